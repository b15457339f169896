"""The weather files that drive SUEWS and UMEP, two models of urban climate."""

from reporter.readers.formats.description import Format

FORMAT = Format(
    "SUEWS",
    signature=r"(?i)\A%?iy\s+id\s+it\s+imin\s",
    renames={
        "%?iy": "year",
        "id": "day of year",
        "it": "hour",
        "imin": "minute",
        "U": "wind speed (m/s)",
        "Tair": "air temperature (C)",
        "pres": "station pressure (kPa)",
    },
    clock="standard",
    stamps_end=True,
)
