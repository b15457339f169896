"""From a table's time cells to moments in UTC."""
