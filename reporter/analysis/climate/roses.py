"""How often, how strongly and with how much energy the wind blows from each sector."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reporter.analysis.climate.calendar import Split
from reporter.analysis.climate.sectors import SECTOR_WIDTH, SECTORS, SectorIndex
from reporter.analysis.climate.statistics import Wind
from reporter.analysis.fitting.empirical import EmpiricalDistribution, empirical_distribution
from reporter.analysis.fitting.estimators import WEIBULL_METHODS
from reporter.analysis.fitting.rounding import Rounding
from reporter.analysis.fitting.sample import Grouping
from reporter.analysis.results import Rose, Sector, finite_or_none
from reporter.model.record import Floats

_BANDS = 6


def band_speeds(mean_speed: float) -> tuple[float, ...]:
    """Give the speeds at which a rose's bands start, in whole m/s. The last band has no end."""
    width = max(round(0.45 * mean_speed), 1)
    return tuple(float(width * band) for band in range(_BANDS))


def wind_roses(
    wind: Wind,
    directions: SectorIndex,
    splits: Sequence[Split],
    rounding: Rounding,
    bin_width: float,
    method: str,
) -> tuple[Rose, ...]:
    """Build a rose for each period that has directions. Shares are of the winds that have one."""
    rows = directions.rows
    if not len(rows):
        return ()
    directed = Wind(
        wind.speeds[rows],
        wind.durations[rows] * directions.part,
        wind.densities[rows],
        wind.is_calm[rows],
    )
    roses, bands = [], band_speeds(float(np.average(wind.speeds, weights=wind.durations)))
    for split in splits:
        cells = Grouping(
            split.grouping.labels[rows] * SECTORS + directions.sectors,
            split.grouping.size * SECTORS,
        )
        empirical = empirical_distribution(directed, [cells], rounding, bin_width)
        sample = replace(empirical.sample, count=empirical.sample.count * directions.part)
        empirical = replace(empirical, sample=sample)
        times, means = cells.total(directed.durations), directed.mean(directed.speeds, cells)
        moving = split.grouping.total(wind.durations * ~wind.is_calm)
        for period, key in enumerate(split.keys):
            own = np.arange(SECTORS) + period * SECTORS
            if times[own].any():
                centres = np.arange(0.0, 360.0, SECTOR_WIDTH, dtype=np.float64)
                found = sectors(centres, times[own], means[own], empirical.take(own), method, bands)
                missing = max(round(float(1 - times[own].sum() / moving[period]), 12), 0.0)
                roses.append(Rose(key.year, missing, found, bands))
    return tuple(roses)


def sectors(
    centres: Floats,
    times: Floats,
    mean_speeds: Floats,
    empirical: EmpiricalDistribution,
    method: str,
    bands: Sequence[float],
) -> tuple[Sector, ...]:
    """Give each sector's time and energy shares and its Weibull, from its row of `empirical`."""
    energy = times * np.nan_to_num(empirical.power_density)
    k, c = np.full((2, len(times)), np.nan)
    if len(rows := empirical.fittable):
        k[rows], c[rows] = WEIBULL_METHODS[method](empirical.take(rows))
    shares, below = times / times.sum(), empirical.intervals.below(np.array(bands[1:]))
    in_bands = shares[:, None] * np.maximum(np.diff(below, prepend=0, append=1), 0)
    return tuple(
        Sector(
            direction=float(centres[row]),
            share=float(shares[row]),
            energy_share=float(energy[row] / energy.sum()),
            mean_speed=finite_or_none(mean_speeds[row]),
            weibull_k=finite_or_none(k[row]),
            weibull_c=finite_or_none(c[row]),
            speed_shares=tuple(np.nan_to_num(in_bands[row]).tolist()),
        )
        for row in range(len(times))
    )
