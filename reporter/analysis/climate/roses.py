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
    roses = []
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
                found = sectors(centres, times[own], means[own], empirical.take(own), method)
                missing = max(round(float(1 - times[own].sum() / moving[period]), 12), 0.0)
                roses.append(Rose(key.year, missing, found))
    return tuple(roses)


def sectors(
    centres: Floats,
    times: Floats,
    mean_speeds: Floats,
    empirical: EmpiricalDistribution,
    method: str,
) -> tuple[Sector, ...]:
    """Give each sector's time and energy shares and its Weibull, from its row of `empirical`."""
    energy = times * np.nan_to_num(empirical.power_density)
    k, c = np.full((2, len(times)), np.nan)
    if len(rows := empirical.fittable):
        k[rows], c[rows] = WEIBULL_METHODS[method](empirical.take(rows))
    return tuple(
        Sector(float(centre), float(share), float(energy_share), *map(finite_or_none, figures))
        for centre, share, energy_share, *figures in zip(
            centres, times / times.sum(), energy / energy.sum(), mean_speeds, k, c, strict=True
        )
    )
