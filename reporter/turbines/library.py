"""The curves of NREL's turbine-models, as scripts/copy_turbines.py bundles them."""

import difflib
import json
import re
from functools import cache
from pathlib import Path

from reporter.turbines.turbine import Turbine

_CREDIT = "NREL turbine-models (BSD licence)"
_LISTING = "'wind-reporter turbines' lists them; a curve of your own is a CSV file."


@cache
def library() -> tuple[Turbine, ...]:
    """Load the bundled turbines."""
    entries = json.loads(Path(__file__).with_name("library.json").read_bytes())
    return tuple(
        Turbine(**entry | {key: tuple(entry[key]) for key in ("speeds", "powers")}, credit=_CREDIT)
        for entry in entries
    )


def library_turbine(name: str) -> Turbine:
    """Find a bundled turbine by its name, or by any part of it that fits no other."""
    known, wanted = {_bare(each.name): each for each in library()}, _bare(name)
    found = [known[wanted]] if wanted in known else [known[key] for key in known if wanted in key]
    if len(found) == 1:
        return found[0]
    if found and wanted:
        names = ", ".join(each.name for each in found[:6])
        raise ValueError(f"it fits {len(found)} turbines, such as {names}. Name one in full.")
    starts = {key[: len(wanted)]: each for key, each in known.items()}
    nearest = difflib.get_close_matches(wanted, starts, n=1, cutoff=0.7)
    hint = f"The nearest is {starts[nearest[0]].name}. " if nearest else ""
    raise ValueError(f"no turbine has that name. {hint}{_LISTING}")


def _bare(name: str) -> str:
    return re.sub(r"[^a-z0-9.]", "", name.lower())
