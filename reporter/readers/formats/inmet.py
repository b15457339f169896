"""The Brazilian weather service's automatic stations."""

from reporter.readers.formats.description import Format

FORMAT = Format(
    "INMET",
    signature=r"\AREGI.{1,2}O:;",
    clock="utc",
    credit="Instituto Nacional de Meteorologia (INMET), Brazil",
)
