"""Finding the column with each anemometer's standard deviation."""

import re
from collections.abc import Mapping

from reporter.model.record import deviation_key, sensor_keys
from reporter.readers.headings import role_of, words
from reporter.readers.tables.table import Table

_DEVIATION = re.compile(
    r"\b(std|stdev|stddev|sd|sdev|sigma|dev|deviation|standard|standart|sapma\w*"
    r"|\w*abweichung)\b|σ"
)
_NOT_THE_SENSOR = re.compile(r"\b(avg|average|ave|mean|ort|ortalama|wind|of|m s|ms|mps|kn|km h)\b")


def deviation_columns(table: Table, quantities: Mapping[str, int]) -> dict[str, int]:
    """One that is named as its speed is, or else the only one that could be a lone speed's."""
    headings = [words(table.names[c].replace("σ", " sigma ")) for c in range(len(table.names))]
    stems = {c: _stem(name) for c, name in enumerate(headings) if _DEVIATION.search(name)}
    speeds, found = sensor_keys(quantities, "speed"), {}
    for key in speeds:
        own = [c for c, stem in stems.items() if stem == _stem(headings[quantities[key]])]
        if not own and len(speeds) == 1:
            own = [
                column
                for column, stem in stems.items()
                if (role_of(stem) == "speed" and not re.search(r"\d", stem))
                or (not stem and column == quantities[key] + 1)
            ]
        if len(own) == 1 and own[0] not in quantities.values():
            found[deviation_key(key)] = own[0]
    return found


def _stem(name: str) -> str:
    return " ".join(_NOT_THE_SENSOR.sub("", _DEVIATION.sub("", name)).split())
