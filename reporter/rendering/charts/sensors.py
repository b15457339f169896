"""Charts of a report's period, sensor by sensor."""
