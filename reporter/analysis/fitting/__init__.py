"""Distributions fitted to the speeds, and the tests that compare them."""
