"""Which periods are due, and the loop that wakes a pass."""
