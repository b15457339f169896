"""The long-term correction against a reference: measure, correlate, predict."""
