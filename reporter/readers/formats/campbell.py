"""Campbell Scientific loggers' TOA5 files."""

from reporter.readers.formats.description import Format

FORMAT = Format(
    "Campbell TOA5",
    signature=r'\A"?TOA5',
    facts=(r'\A"?TOA5"?,"?(?P<name>[^",]+)',),
    is_provider=False,
)
