"""Windographer's text exports."""

from reporter.readers.formats.description import Format

FORMAT = Format("Windographer", signature=r"\ACreated .* by Windographer", is_provider=False)
