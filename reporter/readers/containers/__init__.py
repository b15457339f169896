"""From archives, workbooks and JSON to plain text."""
