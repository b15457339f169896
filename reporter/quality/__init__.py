"""Checks that flag values. Nothing is deleted from the record."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.errors import InputError
from reporter.findings import Finding, finding
from reporter.quality.steps import DAY, routine_readings, step_of_each
from reporter.record import Floats, Record, epoch_seconds

# Above the strongest 10-minute mean winds of tropical cyclones at land stations.
FASTEST_SPEED = 75.0
_LONGEST_STEP = 0.8 * DAY


@dataclass(frozen=True, eq=False)
class Screened:
    """A record, and those of its rows that passed every check."""

    record: Record
    valid: pd.DataFrame
    durations: Floats  # the seconds that each valid row stands for
    findings: tuple[Finding, ...]


def screen(record: Record) -> Screened:
    files = ", ".join(origin.file for origin in record.origins[:3]) or record.site.name
    measured = record.data[record.data["speed"].notna()]
    in_range = measured["speed"].between(0, FASTEST_SPEED).to_numpy()
    if in_range.sum() <= len(measured) / 2:
        raise InputError(
            f"{files}: most speeds are missing or outside 0 to {FASTEST_SPEED:g} m/s. "
            "Check the unit (--units) and the column (--speed-column)."
        )
    plausible = measured[in_range]
    seconds = epoch_seconds(plausible.index)
    steps = step_of_each(seconds)
    if (averaged := steps >= _LONGEST_STEP).mean() > 0.5:
        raise InputError(
            f"{files}: these are {'monthly' if np.median(steps) > 20 * DAY else 'daily'} values. "
            "Averaging removes the spread that carries the energy: give hourly or 10-minute values."
        )
    routine = routine_readings(seconds, steps) & ~averaged

    findings = []
    if not in_range.all():
        findings.append(finding("out-of-range", count=int((~in_range).sum()), limit=FASTEST_SPEED))
    if averaged.any():
        findings.append(finding("daily-values", count=int(averaged.sum())))
    if extra := int((~routine & ~averaged).sum()):
        findings.append(finding("extra-reports", count=extra))
    if len(distinct := np.unique(steps[routine])) > 1:
        findings.append(finding("step-changes", steps=", ".join(f"{s / 60:g}" for s in distinct)))
    return Screened(record, plausible[routine], steps[routine].astype(float), tuple(findings))
