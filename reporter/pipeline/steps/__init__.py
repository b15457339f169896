"""The steps of a pass, a file for each."""
