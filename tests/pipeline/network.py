"""Several sites in one config."""

import json

from tests.helpers import weibull_speeds, write_csv
from tests.station import JANUARY

SCALES = {"mast": 5, "hill": 8, "vale": 3, "cape": 7}


def add_sites(station, more="", top="", own="", formats='["json"]', hours=JANUARY):
    tables = ""
    for number, (name, scale) in enumerate(SCALES.items()):
        speeds = weibull_speeds(hours, c=scale, seed=number)
        write_csv(station.folder / "in" / f"{name}.csv", speeds)
        tables += f'[[sites]]\nid = "{name}"\nlat = {40 + number}\nlon = {28 - number}\n'
    station.config.write_text(
        f"{top}\n[defaults]\nformats = {formats}\nstale_days = 999\nheight = 10\n{own}\n"
        f'source = {{ type = "files", path = "in/{{id}}*" }}\n{tables}{more}\n',
        encoding="utf-8",
    )


def results(station):
    found = (station.folder / "output").glob("*/*/report.json")
    return {f"{p.parent.parent.name}/{p.parent.name}": json.loads(p.read_text()) for p in found}
