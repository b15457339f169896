"""The analysis of a record of single values."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from reporter.analysis import plausibility
from reporter.analysis.climate.air_density import air_densities
from reporter.analysis.climate.binned import record_climate
from reporter.analysis.climate.calendar import Split, When, split_record
from reporter.analysis.climate.roses import wind_roses
from reporter.analysis.climate.sectors import sort_into_sectors
from reporter.analysis.climate.statistics import Wind, is_calm, measure
from reporter.analysis.fitting.calms import CENSORED_METHOD, calm_limit, chosen_methods
from reporter.analysis.fitting.empirical import EmpiricalDistribution, empirical_distribution
from reporter.analysis.fitting.ks_bootstrap import Resamples, resample
from reporter.analysis.fitting.persistence import persistence
from reporter.analysis.fitting.rounding import detect_rounding
from reporter.analysis.fitting.sample import Grouping
from reporter.analysis.long_term.correction import Pairing
from reporter.analysis.period.summary import PeriodSummary
from reporter.analysis.resource.shear import measure_shear
from reporter.analysis.resource.uncertainty import LongTermMean, dated_long_term
from reporter.analysis.resource.verdict import (
    ClassLimits,
    SiteMeans,
    dated_means,
    site_verdict,
    undated_means,
)
from reporter.analysis.results import (
    FORMAT_VERSION,
    Climate,
    Extent,
    MeasuredShear,
    Overview,
    ReportPeriod,
    Rose,
    Verdict,
)
from reporter.analysis.series import ValidValues
from reporter.model.record import DAY, digest, epoch_seconds, utc_index
from reporter.model.request import ReportRequest, Span
from reporter.model.timezones import zone
from reporter.options import AnalysisOptions
from reporter.quality import CheckedRecord
from reporter.quality.inventory import instruments
from reporter.version import __version__


class TimeSeriesAnalysis:
    """A checked record as the inputs of the analysis steps."""

    def __init__(self, checked: CheckedRecord, options: AnalysisOptions) -> None:
        rows, site = checked.valid, checked.site
        self.checked, self.options = checked, options
        self.seconds = epoch_seconds(rows.index)
        self.calendar = split_record(self.seconds, checked.step, site)
        densities, self.density_source, self.density_findings = air_densities(
            rows, self.calendar.calendar_months.grouping, options.air_density, site
        )
        speeds = rows["speed"].to_numpy()
        calm = is_calm(speeds, options.calm_threshold)
        self.wind = Wind(speeds, checked.durations, densities, calm)
        self.directions = sort_into_sectors(rows["direction"].to_numpy(), calm)
        self.rounding = detect_rounding(speeds[~calm])
        self.has_dates, self.reading_options = checked.record.has_dates, checked.record.options
        self.levels, self.speed_std = checked.levels, checked.speed_std
        self.bin_width, self.least_bin_width = options.bin_width, 0.0
        treatment = "censored" if options.weibull_method == CENSORED_METHOD else options.calms
        self.calm_limit = calm_limit(self.wind, self.rounding, treatment)
        self.weibull_method, self.rayleigh_method = chosen_methods(options, self.calm_limit, "mle")
        self._splits = self.calendar.splits if self.has_dates else (self.calendar.whole,)
        (self.summary,) = measure(self.wind, self.directions, self.calendar.whole)

    def overview(self) -> Overview:
        """Summarise the record and collect the findings about it."""
        record, site, summary = self.checked.record, self.checked.site, self.summary
        times = utc_index(self.seconds).tz_convert(zone(site.timezone))
        extent = Extent(
            start=times[0].isoformat(),
            end=times[-1].isoformat(),
            step_minutes=self.checked.step / 60,
            valid=summary.valid,
            coverage=summary.coverage,
            days=float(self.wind.durations.sum() / DAY),
            rounding=str(self.rounding.name) if self.rounding.name else None,
            files=record.origins,
            sha256=digest(
                self.seconds, self.wind.speeds, self.checked.valid["direction"].to_numpy()
            ),
            sensors=instruments(record),
        )
        if not record.has_dates:
            summary = replace(summary, coverage=None, thin=False)
            undated = dict.fromkeys(("start", "end", "step_minutes", "coverage", "days"))
            extent = replace(extent, **undated)  # type: ignore[arg-type]
        findings = [
            *record.findings,
            *self.checked.findings,
            *self.density_findings,
            *plausibility.about_summary(summary),
            *plausibility.about_directions(self.wind, self.directions),
            *plausibility.about_values(self.wind, self.rounding),
            *(plausibility.about_times(self.wind, self.calendar) if record.has_dates else ()),
        ]
        notes, quality = plausibility.notes(findings), self.checked.quality
        return Overview(FORMAT_VERSION, __version__, site, extent, summary, notes, quality)

    @cached_property
    def long_term(self) -> LongTermMean:
        """The weights that turn the record's values into long-term means."""
        durations = self.wind.durations
        if self.has_dates:
            return dated_long_term(self.seconds, self.wind.speeds, durations, self.calendar)
        return LongTermMean(durations / durations.sum())

    def empirical(self) -> EmpiricalDistribution:
        """Build the measured distribution of the whole record and, with dates, of each period."""
        groupings = [split.grouping for split in self._splits]
        found = empirical_distribution(self.wind, groupings, self.rounding, self.bin_width)
        return replace(found, calm_limit=self.calm_limit)

    def valid_values(self) -> ValidValues:
        """Give the values from which templates get their hourly, daily and monthly series."""
        wind, directions = self.wind, self.checked.valid["direction"].where(~self.wind.is_calm)
        return ValidValues(
            timezone=self.checked.site.timezone,
            seconds=self.seconds,
            durations=wind.durations,
            speeds=wind.speeds,
            densities=wind.densities,
            directions=directions.to_numpy(),
        )

    def persistence(self) -> float:
        """Estimate how many successive values are worth one independent value."""
        return persistence(self.seconds, self.wind.speeds, self.calendar.months.grouping)

    def weighted(self, long_term: LongTermMean) -> EmpiricalDistribution:
        """Build the distribution of a mean year, in which each value has its long-term weight."""
        whole = [self.calendar.whole.grouping]
        return empirical_distribution(
            self._wind_in(long_term), whole, self.rounding, self.bin_width
        )

    def _wind_in(self, long_term: LongTermMean) -> Wind:
        return replace(self.wind, durations=long_term.weights * self.wind.durations.sum())

    def means(self, whole: EmpiricalDistribution) -> SiteMeans:
        """Give the means that the verdict rests on."""
        if self.has_dates:
            return dated_means(self.wind, self.calendar.calendar_months.grouping)
        return undated_means(self.summary)

    def roses(self) -> tuple[Rose, ...]:
        """Build the wind rose of the whole record and, with dates, of each year."""
        return self._roses(self._splits[:2])

    def _roses(self, splits: Sequence[Split]) -> tuple[Rose, ...]:
        width, method = self.bin_width, self.weibull_method
        method = "mle" if method == CENSORED_METHOD else method  # calms have no direction
        return wind_roses(self.wind, self.directions, splits, self.rounding, width, method)

    def climate(self, year: EmpiricalDistribution) -> Climate:
        """Tabulate the share of a mean year by sector and speed class."""
        return record_climate(self._wind_in(self.long_term), self.directions, self.rounding, year)

    def shear(self) -> MeasuredShear | None:
        """Measure the shear between the mast's levels, if it has several."""
        hours = self.calendar.hours if self.has_dates else None
        return measure_shear(self.levels, self.wind.durations, self.directions, hours)

    def resamples(self) -> dict[int, Resamples | None]:
        """Resample the whole record and each year, which are the first rows of `empirical`."""
        wind, years = self.wind, self.calendar.years.grouping
        speeds, limit = wind.speeds * ~wind.is_calm, self.calm_limit
        used = ~wind.is_calm | bool(limit)
        parts = [used, *(used & (years.labels == year) for year in range(years.size))]
        return {
            row: resample(self.seconds[own], speeds[own], wind.durations[own], self.rounding, limit)
            for row, own in enumerate(parts)
        }

    def period_summary(
        self, request: ReportRequest, verdict: Verdict, limits: ClassLimits, pairing: Pairing | None
    ) -> ReportPeriod:
        """Summarise a scheduled report's period, and compare the verdict with the one before it.

        With the `pairing` that corrects the verdict, the earlier one is corrected too.
        """
        before, start = None, request.period.start.timestamp()
        if (is_earlier := self.seconds < start).any():
            means = dated_means(self.wind, self.calendar.calendar_months.grouping, is_earlier)
            means = pairing.means_before(start, means) if pairing else means
            before = site_verdict(means, limits, running=1)
        summary = PeriodSummary(
            self.checked, self.wind, self.directions, self.seconds, request, self.options
        )
        return replace(summary.result(verdict, before), rose=self._rose_of(request.period))

    def _rose_of(self, span: Span) -> Rose | None:
        limits = span.start.timestamp(), span.end.timestamp()
        inside = Grouping(((self.seconds >= limits[0]) & (self.seconds < limits[1])) * 1, 2)
        split = Split(inside, (When(year=0), When()), np.ones(2))
        return next((rose for rose in self._roses([split]) if rose.year is None), None)
