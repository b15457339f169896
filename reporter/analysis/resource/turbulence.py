"""Turbulence intensity: a 10-minute deviation of speed over its mean."""

import numpy as np

from reporter.analysis.climate.sectors import SECTOR_WIDTH, SECTORS, SectorIndex
from reporter.analysis.fitting.sample import Grouping
from reporter.analysis.results import SectorIntensity, SpeedIntensity, Turbulence, finite_or_none
from reporter.analysis.results.resource import TurbulenceFit
from reporter.model.record import Floats
from reporter.quality.mast_levels import SpeedStd

# The reference intensities of IEC 61400-1's categories, from the least demanding up.
CATEGORIES = {"C": 0.12, "B": 0.14, "A": 0.16, "A+": 0.18}
_LEAST_SPEED = 3  # m/s, as the middle of a bin
_CHECKED_SPEEDS = (5, 20)  # m/s
_LEAST_VALUES = 10
_LEAST_IN_BIN = 50
_FULL_BIN = 200
# Shares by which a month's result, and any record's, may differ from the long term's.
_MONTHS_DOUBT, _LEAST_DOUBT = 0.15, 0.03
_VALUES_IN_DAY = 144
_NINTH_DECILE = 1.28  # deviations above the mean


def turbulence(speed_std: SpeedStd, height: float, directions: SectorIndex) -> Turbulence | None:
    """Compute the turbulence intensity σ/v by speed and sector, and its IEC 61400-1 category.

    The representative intensity is the mean plus 1.28 standard deviations. Too few values give
    None.
    """
    intensity = speed_std.deviations / speed_std.speeds
    # A deviation of zero is a logger's blank, and one above the mean speed its fault.
    is_used = (speed_std.speeds >= _LEAST_SPEED - 0.5) & (intensity > 0) & (intensity < 1)
    if is_used.sum() < _LEAST_VALUES:
        return None
    bins = np.floor(speed_std.speeds[is_used] + 0.5).astype(np.int64)
    by_speed = tuple(
        SpeedIntensity(*own, speed, {c: normal_turbulence(speed, i) for c, i in CATEGORIES.items()})
        for speed, own in enumerate(
            _groups(Grouping(bins, int(bins.max()) + 1), intensity[is_used])
        )
        if own[1] is not None
    )
    is_turning = (is_used & (speed_std.speeds >= _CHECKED_SPEEDS[0]))[directions.rows]
    sectors = Grouping(directions.sectors[is_turning], SECTORS)
    by_sector = tuple(
        SectorIntensity(*own, sector * SECTOR_WIDTH)
        for sector, own in enumerate(
            _groups(sectors, intensity[directions.rows[is_turning]], directions.part)
        )
    )
    at_15 = next((each for each in by_speed if each.speed == 15), None)
    fit = _fit(by_speed, int(is_used.sum()) / _VALUES_IN_DAY)
    return Turbulence(
        sensor=speed_std.name,
        height=height,
        mean_at_15=at_15.mean if at_15 else None,
        representative_at_15=at_15.representative if at_15 else None,
        category=_category(fit.reference_intensity) if fit else None,
        by_speed=by_speed,
        by_sector=by_sector if any(each.mean for each in by_sector) else (),
        fit=fit,
    )


def normal_turbulence(speed: float, reference_intensity: float) -> float:
    """Give σ/v by IEC 61400-1's normal turbulence model: Iref·(0.75 + 5.6/v), v in m/s."""
    return reference_intensity * (0.75 + 5.6 / speed)


def _groups(
    groups: Grouping, values: Floats, part: float = 1
) -> list[tuple[int, float | None, float | None]]:
    """Each group's count, mean and representative value."""
    entries = groups.total()
    counts, means = entries * part, groups.total(values) / entries
    squares = groups.total((values - means[groups.labels]) ** 2) / entries
    means[counts < _LEAST_VALUES] = np.nan
    high = means + _NINTH_DECILE * np.sqrt(squares * counts / (counts - 1))
    return [
        (round(n), finite_or_none(a), finite_or_none(b))
        for n, a, b in zip(counts, means, high, strict=True)
    ]


def _fit(by_speed: tuple[SpeedIntensity, ...], days: float) -> TurbulenceFit | None:
    """Fit a line to the representative σ against speed, and compare it with the categories.

    The speeds checked are fixed and a full bin's weight is capped, so a longer record moves the
    result only by what it has measured. Line and curves are straight in σ, so the ends decide.
    """
    low, high = _CHECKED_SPEEDS
    bins = [each for each in by_speed if low <= each.speed <= high]
    if len(bins) < 3 or not any(b.speed == 15 and b.count >= _LEAST_IN_BIN for b in bins):
        return None
    speeds = np.array([each.speed for each in bins])
    deviations = speeds * np.array([each.representative for each in bins])
    weights = np.sqrt(np.minimum([each.count for each in bins], _FULL_BIN))
    slope, offset = map(float, np.polyfit(speeds, deviations, 1, w=weights))
    needs = {v: (slope + offset / v) / normal_turbulence(v, 1) for v in _CHECKED_SPEEDS}
    needed = max(needs.values())
    limit = next((each for each in CATEGORIES.values() if needed <= each), CATEGORIES["A+"])
    nearest = min(CATEGORIES.values(), key=lambda each: abs(needed / each - 1))
    doubt = max(_LEAST_DOUBT, _MONTHS_DOUBT * (30 / days) ** 0.5)
    sides = (_category(nearest), _category(nearest + 0.01))
    return TurbulenceFit(
        from_speed=low,
        to_speed=high,
        highest_bin=int(speeds.max()),
        slope=slope,
        offset=offset,
        reference_intensity=needed,
        deciding_speed=max(needs, key=needs.__getitem__),
        margin=1 - needed / limit,
        between=sides if abs(needed / nearest - 1) < doubt else (),
    )


def _category(reference_intensity: float) -> str:
    """The least demanding one that covers it."""
    return next((c for c, own in CATEGORIES.items() if reference_intensity <= own), "above A+")
