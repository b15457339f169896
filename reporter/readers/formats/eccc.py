"""Environment and Climate Change Canada's hourly files."""

from reporter.readers.formats.description import Format

FORMAT = Format(
    "Environment Canada",
    signature=r"Wind Dir \(10s deg\)",
    clock="standard",
    credit="Environment and Climate Change Canada",
)
