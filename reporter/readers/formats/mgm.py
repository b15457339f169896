"""The Turkish weather service's hourly files."""

from reporter.messages.phrases import phrase
from reporter.readers.formats.description import Field, Format

FORMAT = Format(
    "MGM",
    signature=r"(?i)^.stasyon_No\W.stasyon_Ad.\WYIL\WAY\WG.N\WSAAT",
    fields={
        "speed": Field("R.ZGAR_(Y.N._VE_)?HIZI.*", "m/s"),
        "direction": Field("R.ZGAR_Y.N."),
    },
    clock="utc",
    assumes=phrase("speeds in m/s and times in UTC"),
    credit="Turkish State Meteorological Service (MGM)",
)
