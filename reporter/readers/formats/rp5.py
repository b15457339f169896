"""The station and airport archives of rp5.ru, in Russian or English."""

from reporter.readers.formats.description import Format

FORMAT = Format(
    "rp5",
    signature=r"(Местное время|Local time).*\bDD\W+Ff\b",
    renames={
        "Ff": "wind speed (m/s)",
        "ff10": "wind gust (m/s)",
        "ff3|Tn|Tx|VV": "",
        "T": "temperature (C)",
        "P[o0]": "station pressure (mmHg)",
        "U": "humidity (%)",
    },
    date_order="dmy",
    is_provider=False,
)
