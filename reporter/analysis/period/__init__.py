"""A scheduled report's own period."""
