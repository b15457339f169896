"""NRG Systems loggers' text exports."""

from reporter.readers.formats.description import Field, Format

FORMAT = Format(
    "NRG SymphoniePRO",
    signature=r"\ANRG|SymphoniePRO",
    fields={
        "speed": Field(r"Ch\d+_Anem_.*_Avg_.*"),
        "direction": Field(r"Ch\d+_Vane_.*_Avg_.*"),
        "temperature": Field(r"Ch\d+_.*_Avg_[CF]"),
        "station_pressure": Field(r"Ch\d+_.*_Avg_(hPa|kPa|mb)"),
        "humidity": Field(r"Ch\d+_.*_Avg_%RH"),
        "voltage": Field(r"Ch\d+_.*_Avg_V"),
    },
)
