"""The analysis of a frequency table, which has no dates. Each class counts at its middle speed."""

import numpy as np

from reporter.analysis import plausibility
from reporter.analysis.climate.air_density import fixed_density
from reporter.analysis.climate.binned import table_climate
from reporter.analysis.climate.roses import band_speeds, sectors
from reporter.analysis.climate.statistics import Wind, is_calm
from reporter.analysis.fitting.calms import CENSORED_METHOD, chosen_methods
from reporter.analysis.fitting.empirical import EmpiricalDistribution
from reporter.analysis.fitting.rounding import Intervals
from reporter.analysis.fitting.sample import weighted_sample
from reporter.analysis.resource.uncertainty import LongTermMean
from reporter.analysis.resource.verdict import SiteMeans
from reporter.analysis.results import (
    FORMAT_VERSION,
    Climate,
    Extent,
    Measured,
    Overview,
    Rose,
)
from reporter.messages.findings import finding
from reporter.model.record import Floats, FrequencyTable, digest
from reporter.options import AnalysisOptions
from reporter.quality.summary import Quality
from reporter.version import __version__

ASSUMED_COUNT = 8760


class FrequencyTableAnalysis:
    """A frequency table as the inputs of the analysis steps."""

    def __init__(self, table: FrequencyTable, options: AnalysisOptions) -> None:
        self.table, self.options = table, options
        self.density, self.density_source = fixed_density(options.air_density, table.site.elevation)
        self.middles = (table.lower + table.upper) / 2
        self.is_calm = is_calm(self.middles, options.calm_threshold)
        self.is_ranged = bool(np.any(table.upper > table.lower))
        self.lower, self.upper = _class_intervals(table)
        filled = (table.shares > 0) & ~self.is_calm
        self.least_bin_width = float((self.upper - self.lower)[filled].max(initial=0).round(6))
        # Cutting the table's own ranges any finer would invent detail.
        self.keeps_classes = self.is_ranged and options.bin_width <= self.least_bin_width
        self.bin_width = None if self.keeps_classes else options.bin_width
        self.calm_limit = 0.0
        self.weibull_method, self.rayleigh_method = chosen_methods(options, 0, "binned-mle")
        self.reading_options, shares = table.options, table.shares
        self.mean_speed = float(shares @ self.middles)
        self.wind = Wind(self.middles, shares, np.full(len(shares), self.density), self.is_calm)
        self.long_term = LongTermMean(shares / shares.sum())

    def overview(self) -> Overview:
        """Summarise the table and collect the findings about it."""
        table, shares, mean = self.table, self.table.shares, self.mean_speed
        by_sector = self._sector_times()
        summary = Measured(
            valid=table.count,
            coverage=None,
            thin=False,
            mean_speed=mean,
            std_speed=float(shares @ (self.middles - mean) ** 2) ** 0.5,
            max_speed=float(table.upper[shares > 0].max()),
            calm_share=float(shares[self.is_calm].sum() / shares.sum()),
            air_density=self.density,
            power_density=float(self.density / 2 * shares @ self.middles**3),
            prevailing_direction=(
                float(self._centres()[by_sector.argmax()]) if by_sector.any() else None
            ),
        )
        findings = [
            *table.findings,
            finding("table-no-dates"),
            *plausibility.about_summary(summary),
        ]
        if self.options.calms == "censored" or self.options.weibull_method == CENSORED_METHOD:
            findings.append(finding("table-not-censored"))
        if table.count is None:
            findings.append(finding("table-no-count", assumed=ASSUMED_COUNT))
        sha256 = digest(table.lower, table.upper, shares)
        extent = Extent(None, None, None, table.count, None, None, None, table.origins, sha256)
        notes = plausibility.notes(findings)
        return Overview(FORMAT_VERSION, __version__, table.site, extent, summary, notes, Quality())

    def empirical(self) -> EmpiricalDistribution:
        """Build the measured distribution of the whole table."""
        return self._distribution(self.table.shares[None])

    def means(self, whole: EmpiricalDistribution) -> SiteMeans:
        """Give the means that the verdict rests on."""
        return SiteMeans(power_density=float(whole.power_density[0]), mean_speed=self.mean_speed)

    def climate(self, whole: EmpiricalDistribution) -> Climate:
        """Tabulate the share of the time by sector and speed class."""
        return table_climate(self.table, self.lower, self.upper)

    def _distribution(self, shares: Floats) -> EmpiricalDistribution:
        """`shares` has a row for the whole table, or one for each sector."""
        table, totals, moving = self.table, shares.sum(axis=1), shares * ~self.is_calm
        above_calm = moving.sum(axis=1)
        kept = self.middles > 0 if self.middles.any() else self.middles == 0
        sample = weighted_sample(
            self.middles[kept],
            moving[:, kept],
            table.lower[kept],
            table.upper[kept],
            np.round(above_calm * (table.count or ASSUMED_COUNT)),
            float(np.median(self.upper - self.lower)),
        )
        kept &= np.arange(len(kept)) <= np.flatnonzero(table.shares)[-1]
        lower, upper = self.lower[kept], self.upper[kept]
        intervals = Intervals(lower, upper, np.nan_to_num(moving[:, kept] / above_calm[:, None]))
        classes = intervals.between(
            np.unique(np.concatenate([[0, *self.upper[:1]], lower, upper]).round(9))
        )
        mean_cube = shares @ self.middles**3 / totals
        return EmpiricalDistribution(
            sample=sample,
            intervals=intervals,
            histogram=classes if self.keeps_classes else intervals.binned(self.options.bin_width),
            classes=classes,
            calm_share=1 - above_calm / totals,
            mean_cube=mean_cube,
            power_density=self.density / 2 * mean_cube,
            is_counted=table.count is not None,
            is_ranged=self.is_ranged,
        )

    def _sector_times(self) -> Floats:
        shares = self.table.sector_shares
        return np.zeros(0) if shares is None else shares @ ~self.is_calm

    def _centres(self) -> Floats:
        count = len(self._sector_times())
        return (self.table.first_sector + np.arange(count) * 360 / count) % 360

    def roses(self) -> tuple[Rose, ...]:
        """Build the table's wind rose, if it has sectors."""
        times = self._sector_times()
        if self.table.sector_shares is None or not times.any():
            return ()
        moving = self.table.sector_shares * ~self.is_calm
        means = moving @ self.middles / times
        bands = band_speeds(float(self.table.shares @ self.middles))
        empirical = self._distribution(moving)
        found = sectors(self._centres(), times, means, empirical, self.weibull_method, bands)
        return (Rose(None, 0.0, found, bands),)


def _class_intervals(table: FrequencyTable) -> tuple[Floats, Floats]:
    """The speeds that each class stands for. A single speed is taken as a rounded one."""
    is_single = table.lower == table.upper
    gaps = np.diff((table.lower + table.upper) / 2)
    half_step = float(np.median(gaps)) / 2 if len(gaps) else 0.05
    half_steps = np.minimum(np.append(gaps, np.inf), np.append(np.inf, gaps)) / 2
    reach = np.where(is_single, np.minimum(half_steps, half_step), 0)
    return np.maximum(table.lower - reach, 0), table.upper + reach
