"""Vaisala's (formerly Second Wind's) Triton sodars."""

from reporter.readers.formats.description import Format

FORMAT = Format(
    "Triton", signature=r"\A\W*Triton\b|Quality \(Station Height \d+ ?m\)", is_provider=False
)
