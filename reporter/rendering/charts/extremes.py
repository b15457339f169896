"""The chart of the strongest winds."""
