"""Turbines' names as a report shows them. Options and the JSON use the names themselves."""

import re
from collections import Counter
from functools import cache

from reporter.turbines.library import library

# A bundled name is MODEL_POWER_ROTOR, and a model's words are often run together.
_PARTS = re.compile(r"(?P<model>.+?)(?:_(?P<power>[\d.]+)(?P<unit>[kM]W)_(?P<rotor>[\d.]+))?")
_SPELLINGS = {
    r"^(Bergey|Bestwind|Entegrity|Fortis|Ghrepower|Jacobs|Kestrel|Pika|Skystream|Vestas)": r"\1 ",
    r"(Excel|Class|^NPS)": r"\1 ",
    r"^(\d{4})(?:COE|CACost|ORCost|ATB|NREL)(?: NREL)?": r"NREL \1",
    r"^BAR (?:BAU[- ])?": "Big Adaptive Rotor ",
    r"(Low|High)SP": r"\1 Specific Power",
    r"BAUa|LBNL-IEA": "Baseline",
    r" [Nn]ormalized| v1|^DOE ": "",
    r"^WTK Validation": "WIND Toolkit",
}
_DESIGN = re.compile(r"Reference|Bespoke|Average|Adaptive|^GE$")  # known by their power


def turbine_title(name: str) -> str:
    """Give a bundled turbine's maker and model, or the name of a user's curve file as words."""
    return _bundled_titles().get(name) or name.replace("_", " ")


@cache
def _bundled_titles() -> dict[str, str]:
    """Title every bundled turbine. Those of one model are told apart by their rotors."""
    titles = {each.name: _title(each.name) for each in library()}
    counts = Counter(titles.values())
    return {
        name: title if counts[title] == 1 else f"{title}, {name.rpartition('_')[2]} m rotor"
        for name, title in titles.items()
    }


def _title(name: str) -> str:
    parts = _PARTS.fullmatch(name)
    assert parts
    model = parts["model"].replace("_", " ")
    for pattern, spelling in _SPELLINGS.items():
        model = re.sub(pattern, spelling, model)
    return f"{model} {parts['power']} {parts['unit']}" if _DESIGN.search(model) else model
