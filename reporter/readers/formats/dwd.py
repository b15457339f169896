"""The German weather service's hourly and 10-minute files."""

from reporter.messages.phrases import phrase
from reporter.readers.formats.description import NUMBER, Field, Format

FORMAT = Format(
    "DWD",
    signature="MESS_DATUM",
    fields={"speed": Field("F|FF|FF_10", "m/s"), "direction": Field("D|DD|DD_10", "deg")},
    clock="utc",
    facts=(
        rf"^ *\d+; *(?P<elevation>{NUMBER}); *(?P<latitude>{NUMBER}); *(?P<longitude>{NUMBER});"
        rf"\d{{8}};[\d ]*;(?P<name>[^;\n]+)",
        rf"^ *\d+;[^;\d][^;]*;(?: *{NUMBER};){{3}} *(?P<height>{NUMBER}); *\d{{8}};",
    ),
    companions="Geographie|Geraete_Windgeschwindigkeit",
    assumes=phrase("times in UTC, and the station's latest position and height throughout"),
    credit="Deutscher Wetterdienst",
)
