"""Mail: addresses, messages and the SMTP server."""
