"""The Dutch weather service's hourly files."""

from reporter.messages.phrases import phrase
from reporter.readers.formats.description import NUMBER, Field, Format

FORMAT = Format(
    "KNMI",
    signature=r"YYYYMMDD\W+HH?\W+(DD\W+)?F[HF]\b|^#? *STN\W+YYYYMMDD\W+HH?\W",
    fields={
        "speed": Field("FH|FF", "0.1 m/s"),
        "direction": Field("DD", "deg"),
        "temperature": Field("T", "C", 0.1),
        "sea_level_pressure": Field("P", scale=0.1),
        "humidity": Field("U"),
    },
    clock="utc",
    hour_ending=True,
    assumes=phrase("speeds in tenths of m/s"),
    facts=(
        rf"^# *\d{{3}}:? +(?P<longitude>{NUMBER}) +(?P<latitude>{NUMBER})"
        rf" +(?P<elevation>{NUMBER}) +(?P<name>.+)",
    ),
    credit="Royal Netherlands Meteorological Institute (KNMI)",
)
