"""Power curves: NREL's bundled ones by name, and a user's own from a file."""

from dataclasses import replace
from functools import cache
from pathlib import Path

from reporter.turbines.curve_file import read_curve
from reporter.turbines.library import library_turbine
from reporter.turbines.turbine import Turbine

# A small off-grid one, a farm-sized one and a utility one, each with its hub height.
_DEFAULTS = {
    "Kestrele400nb_2.5kW_4": 18,
    "NPS100C-24_95kW_24.4": 37,
    "IEA_Reference_3.4MW_130": 110,
}


@cache
def default_turbines() -> tuple[Turbine, ...]:
    """Give the turbines that a report shows when none is chosen."""
    return tuple(replace(library_turbine(name), hub_height=hub) for name, hub in _DEFAULTS.items())


def turbine_named(name: str, folder: Path) -> Turbine:
    """Load a turbine from a curve file or the library. A ValueError gives cause and remedy."""
    path = folder / Path(name).expanduser()
    if path.is_file() or path.suffix.lower() in (".csv", ".txt", ".tsv") or Path(name).name != name:
        return read_curve(path)
    found = library_turbine(name)
    return next((each for each in default_turbines() if each.name == found.name), found)
