"""The data that all steps share, with its units and time zones."""
