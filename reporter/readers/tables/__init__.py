"""From a text to a table of cells."""
