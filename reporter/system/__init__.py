"""The machine's files, text encodings, environment and process."""
