"""From a table's other columns to measurements in SI units."""
