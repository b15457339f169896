"""NRG Systems loggers' text exports."""

import re
from dataclasses import replace

from reporter.readers.formats.description import Field, Format
from reporter.readers.tables.table import Table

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
    is_provider=False,
)

_KINDS = {"m/s": "Anem", "mph": "Anem", "deg": "Vane"}


def _as_symphonie(table: Table) -> Table:
    """LOGR headings give only channel and unit. Kind and height are listed above the table."""
    heights = {}
    for block in re.split(r"(?m)^Channel:\s*", table.title)[1:]:
        set_height = re.search(r"(?m)^Height:\s*([0-9]+\.?[0-9]*)", block)
        described = re.search(r"(?m)^Description:(.*)", block)
        # "NRG 200M Vane" is a model, so only a small m makes a height.
        named = re.findall(
            r"(?<![\d.])([0-9]{1,3}(?:\.[0-9]+)?) ?m(?![a-z/])", described[1] if described else ""
        )
        height = float(set_height[1] if set_height else 0) or float(named[-1] if named else 0)
        heights[block.partition("\n")[0].strip()] = f"{height:g}m_" if height else ""
    names = []
    for name in table.names:
        if found := re.fullmatch(r"(?i)Ch(\d+)_([a-z]+)_(.+)", name):
            channel, statistic, unit = found.groups()
            kind, unit = _KINDS.get(unit.lower(), "Analog"), re.sub("(?i)^deg_", "", unit)
            name = f"Ch{channel}_{kind}_{heights.get(channel, '')}{statistic}_{unit}"
        names.append(name)
    return table.renamed(names)


LOGR = replace(
    FORMAT,
    name="NRG LOGR",
    signature=r"\ANRG Systems Data Logger",
    fields={
        **FORMAT.fields,
        "speed": Field(r"Ch\d+_Anem_.*Avg_.*"),
        "direction": Field(r"Ch\d+_Vane_.*Avg_.*"),
    },
    prepare=_as_symphonie,
    facts=(r"^Site:\s*(?P<name>.+)",),
)
