"""Airport reports from the Iowa Environmental Mesonet."""

from reporter.messages.phrases import phrase
from reporter.readers.formats.description import Format

FORMAT = Format(
    "IEM ASOS",
    signature=r"^station[,\t]valid\b",
    clock="utc",
    shares_steps=True,  # special and five-minute reports are mixed in without a label
    assumes=phrase("times in UTC, the service's default"),
    credit="Iowa Environmental Mesonet",
)
