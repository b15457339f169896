"""How much time each row stands for. Special reports and daily values stand for none."""

from dataclasses import dataclass

import numpy as np

from reporter.errors import InputError
from reporter.messages.findings import Finding, finding
from reporter.model.record import DAY, Floats, Integers, Mask, Record
from reporter.model.time_step import routine_readings, step_of_each

_LONGEST_STEP = 0.8 * DAY
_FEW_ROWS = 10


@dataclass(frozen=True, eq=False)
class RowWeights:
    """The time step at each row, and the seconds that the row stands for."""

    seconds: Integers
    steps: Integers  # in force at each row
    weights: Floats  # in seconds
    is_extra: Mask
    usual_step: float
    findings: list[Finding]


def weigh_rows(record: Record, keeps_extras: bool) -> RowWeights:
    """Find the time step at each row and the seconds that it stands for, or refuse daily values."""
    seconds = record.seconds
    is_special = np.zeros(len(seconds), bool) if record.is_special is None else record.is_special
    ordinary = np.flatnonzero(~is_special | is_special.all())
    own_steps = step_of_each(seconds[ordinary]) if record.has_dates else np.full(len(seconds), 3600)
    if record.step and record.has_dates and np.median(own_steps) < _LONGEST_STEP:
        own_steps = np.full(len(ordinary), round(60 * record.step))
    elif len(ordinary) < _FEW_ROWS and any(origin._is_provider for origin in record.origins):
        own_steps = np.minimum(own_steps, 3600)  # an excerpt of a format that is known to be hourly
    steps = own_steps[
        np.maximum(np.searchsorted(ordinary, np.arange(len(seconds)), "right") - 1, 0)
    ]
    if (averaged := steps >= _LONGEST_STEP).mean() > 0.5:
        raise InputError(
            f"{record.label}: these are {'monthly' if np.median(steps) > 20 * DAY else 'daily'} "
            "values. Averaging removes the spread that carries the energy: give hourly or "
            "10-minute values."
        )
    is_routine = np.zeros(len(seconds), dtype=bool)
    is_routine[ordinary] = routine_readings(seconds[ordinary], own_steps)
    is_extra, weights = ~is_routine & ~averaged, np.where(is_routine & ~averaged, steps, 0.0)

    findings = []
    if averaged.any():
        findings.append(finding("daily-values", count=int(averaged.sum())))
    if is_extra.any() and (keeps_extras or any(origin.shares_steps for origin in record.origins)):
        findings.append(finding("shared-steps", count=int(is_extra.sum())))
        weights, is_extra = _shared(weights, is_extra), np.zeros_like(is_extra)
    elif is_extra.any():
        findings.append(finding("extra-reports", count=int(is_extra.sum())))
    distinct, counts = np.unique(steps[is_routine & ~averaged], return_counts=True)
    if len(distinct) > 1:
        findings.append(finding("step-changes", steps=", ".join(f"{s / 60:g}" for s in distinct)))
    return RowWeights(
        seconds, steps, weights, is_extra, float(distinct[(distinct * counts).argmax()]), findings
    )


def _shared(weights: Floats, is_extra: Mask) -> Floats:
    """Each routine reading's time, split evenly between it and the extra ones that follow."""
    owners = np.maximum(np.cumsum(weights > 0) - 1, 0)
    is_counted = (weights > 0) | is_extra
    share = np.bincount(owners, weights) / np.bincount(owners, is_counted)
    return np.where(is_counted, share[owners], 0)
