"""Statistics of the values themselves, calms included."""

from dataclasses import dataclass

import numpy as np

from reporter.analysis.climate.calendar import Split
from reporter.analysis.climate.sectors import SECTOR_WIDTH, SECTORS, SectorIndex
from reporter.analysis.fitting.sample import Grouping
from reporter.analysis.results import Measured, finite_or_none
from reporter.model.record import Floats, Mask

THIN_COVERAGE = 0.8


@dataclass(frozen=True, eq=False)
class Wind:
    """The valid values. Each is weighted by the seconds that it stands for."""

    speeds: Floats
    durations: Floats
    densities: Floats
    is_calm: Mask

    @property
    def power(self) -> Floats:
        """Each value's power density, ½ρv³, in W/m²."""
        return self.densities * self.speeds**3 / 2

    def mean(self, values: Floats | Mask, grouping: Grouping) -> Floats:
        """Average the values in each period, weighted by their durations."""
        return grouping.total(self.durations * values) / grouping.total(self.durations)


def is_calm(speeds: Floats, threshold: float) -> Mask:
    """Mark the speeds that are zero or below the threshold, in m/s."""
    return (speeds == 0) | (speeds < threshold)


def measure(wind: Wind, directions: SectorIndex, split: Split) -> list[Measured]:
    """Compute each period's statistics. A pooled one is thin if it lacks a year's values."""
    grouping = split.grouping
    count, seconds = grouping.total(), grouping.total(wind.durations)
    coverage = np.minimum(seconds / split.possible, 1)
    is_thin = seconds < THIN_COVERAGE * (split.possible if split.once is None else split.once)
    mean = wind.mean(wind.speeds, grouping)
    variance = wind.mean((wind.speeds - mean[grouping.labels]) ** 2, grouping) * count / (count - 1)
    highest = np.full(grouping.size, -np.inf)
    np.maximum.at(highest, grouping.labels, wind.speeds)
    by_sector = grouping.only(directions.rows).table(
        directions.sectors, SECTORS, wind.durations[directions.rows] * directions.part
    )
    prevailing = np.where(by_sector.any(axis=1), by_sector.argmax(axis=1) * SECTOR_WIDTH, np.nan)
    others = (wind.mean(values, grouping) for values in (wind.is_calm, wind.densities, wind.power))
    figures = np.column_stack([mean, np.sqrt(variance), highest, *others, prevailing])
    return [
        Measured(int(valid), float(share), bool(thin), *map(finite_or_none, row))
        for valid, share, thin, row in zip(count, coverage, is_thin, figures, strict=True)
    ]
