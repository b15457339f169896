"""How the wind grows with height: measured on a mast, else as stated."""

from collections.abc import Sequence

import numpy as np

from reporter.analysis.climate.sectors import SECTOR_WIDTH, SECTORS, SectorIndex
from reporter.analysis.fitting.sample import Grouping
from reporter.analysis.results import MeasuredShear, SectorShear, Shear, finite_or_none
from reporter.errors import InputError
from reporter.messages.findings import Finding, finding
from reporter.model.record import Floats, Integers
from reporter.options import ResourceOptions
from reporter.quality.mast_levels import MastLevel

USUAL_EXPONENT = 1 / 7
_LEAST_SPEED = 3.0  # m/s: lighter winds follow no profile
_LEAST_VALUES = 100
_LEAST_IN_GROUP = 30
_LEAST_HEIGHT_RATIO = 1.15
_PLAUSIBLE = (-0.05, 0.6)
LEAST_ROUGHNESS_LENGTHS = 4  # the logarithmic law fails among the obstacles


def measure_shear(
    levels: Sequence[MastLevel], durations: Floats, directions: SectorIndex, hours: Integers | None
) -> MeasuredShear | None:
    """Measure the shear exponent α, overall, by sector and, given `hours`, by hour.

    It is the slope of ln(mean speed) on ln(height), over the times when all levels pass 3 m/s
    and none stands in the tower's shadow.
    """
    heights = np.array([level.height for level in levels])
    if len(levels) < 2 or heights.max() < _LEAST_HEIGHT_RATIO * heights.min():
        return None
    is_used = np.logical_and.reduce([level.speeds > _LEAST_SPEED for level in levels])
    for level in levels:
        is_used &= True if level.is_shadowed is None else ~level.is_shadowed
    if is_used.sum() < _LEAST_VALUES:
        return None
    logs = np.log(heights) - np.log(heights).mean()

    def means(groups: Grouping, rows: Integers) -> tuple[Floats, Floats]:
        """A row of mean speeds for each height, and the counts."""
        groups, rows = groups.only(is_used[rows]), rows[is_used[rows]]
        sums = [groups.total(durations[rows] * level.speeds[rows]) for level in levels]
        return np.array(sums) / groups.total(durations[rows]), groups.total()

    def exponents(speeds: Floats, counts: Floats) -> list[float | None]:
        slopes = logs @ np.log(speeds) / (logs @ logs)
        return list(map(finite_or_none, np.where(counts >= _LEAST_IN_GROUP, slopes, np.nan)))

    every = np.arange(len(durations))
    overall, count = means(Grouping(np.zeros_like(every), 1), every)
    speeds, counts = means(Grouping(directions.sectors, SECTORS), directions.rows)
    counts = counts * directions.part
    by_sector = (
        SectorShear(sector * SECTOR_WIDTH, exponent, round(counts[sector]))
        for sector, exponent in enumerate(exponents(speeds, counts))
    )
    return MeasuredShear(
        exponent=exponents(overall, count)[0] or 0.0,
        count=int(count[0]),
        sensors=tuple(level.name for level in levels),
        heights=tuple(heights.tolist()),
        mean_speeds=tuple(overall[:, 0].tolist()),
        by_sector=tuple(by_sector) if counts.any() else (),
        by_hour=() if hours is None else tuple(exponents(*means(Grouping(hours, 24), every))),
    )


def choose_shear(
    measured: MeasuredShear | None, options: ResourceOptions, height: float
) -> tuple[Shear, list[Finding]]:
    """Choose the profile: a set roughness or exponent, else a plausible measured one, else 1/7."""
    if options.roughness is not None:
        if min(height, options.hub_height or 10) < LEAST_ROUGHNESS_LENGTHS * options.roughness:
            raise InputError(
                f"--roughness cannot be {options.roughness:g} m: the anemometer and the hub must "
                f"stand {LEAST_ROUGHNESS_LENGTHS} times as high. It is about a tenth of the "
                "obstacles' height, such as 0.03 for grass."
            )
        return Shear("roughness", None, options.roughness, measured), []
    if options.shear is not None:
        return Shear("setting", options.shear, None, measured), []
    if measured and _PLAUSIBLE[0] <= measured.exponent <= _PLAUSIBLE[1]:
        return Shear("measured", measured.exponent, None, measured), []
    findings = []
    if measured:
        findings.append(
            finding("shear-implausible", measured=measured.exponent, used=USUAL_EXPONENT)
        )
    return Shear("assumed", USUAL_EXPONENT, None, measured), findings
