"""The analysis of a record of single values."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from reporter.analysis import plausibility
from reporter.analysis.assessment import WHOLE_RECORD, assemble
from reporter.analysis.climate.air_density import air_densities
from reporter.analysis.climate.binned import record_climate
from reporter.analysis.climate.calendar import Split, When, split_record
from reporter.analysis.climate.diurnal import daily_cycles
from reporter.analysis.climate.roses import wind_roses
from reporter.analysis.climate.sectors import sort_into_sectors
from reporter.analysis.climate.statistics import Wind, is_calm, measure
from reporter.analysis.fitting.comparison import Comparison, compare
from reporter.analysis.fitting.curves import COMPARED_BIN_WIDTHS
from reporter.analysis.fitting.empirical import empirical_distribution
from reporter.analysis.fitting.ks_bootstrap import Resamples, resample
from reporter.analysis.fitting.rounding import detect_rounding
from reporter.analysis.fitting.sample import Grouping
from reporter.analysis.outlook import Outlook
from reporter.analysis.period_summary import PeriodSummary
from reporter.analysis.resource.shear import measure_shear
from reporter.analysis.resource.turbulence import turbulence
from reporter.analysis.resource.uncertainty import LongTermMean, dated_long_term
from reporter.analysis.resource.verdict import (
    ClassLimits,
    judge_record,
    judge_undated,
    running_share,
)
from reporter.analysis.results import (
    FORMAT_VERSION,
    Assessment,
    Extent,
    Measured,
    Overview,
    Period,
    ReportPeriod,
    Rose,
    Settings,
    Verdict,
)
from reporter.messages.findings import finding
from reporter.model.record import DAY, digest, epoch_seconds, utc_index
from reporter.model.request import ReportRequest
from reporter.model.timezones import zone
from reporter.options import AnalysisOptions
from reporter.quality import CheckedRecord
from reporter.version import __version__


class TimeSeriesAnalysis:
    def __init__(self, checked: CheckedRecord, options: AnalysisOptions) -> None:
        rows, site = checked.valid, checked.site
        self.checked, self.options = checked, options
        self.seconds = epoch_seconds(rows.index)
        self.calendar = split_record(self.seconds, checked.step, site)
        densities, self.density_source, self.density_findings = air_densities(
            rows, self.calendar.calendar_months.grouping, options.air_density, site.elevation
        )
        speeds = rows["speed"].to_numpy()
        calm = is_calm(speeds, options.calm_threshold)
        self.wind = Wind(speeds, checked.durations, densities, calm)
        self.directions = sort_into_sectors(rows["direction"].to_numpy(), calm)
        self.rounding = detect_rounding(speeds[~calm])
        self.scale = ClassLimits(site.height, options.thresholds)

    def overview(self) -> Overview:
        record, site = self.checked.record, self.checked.site
        times = utc_index(self.seconds).tz_convert(zone(site.timezone))
        (summary,) = self._measure(self.calendar.whole)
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
        )
        if not record.has_dates:
            summary = replace(summary, coverage=None, thin=False)
            undated = dict.fromkeys(("start", "end", "step_minutes", "coverage", "days"))
            extent = replace(extent, **undated)  # type: ignore[arg-type]
        findings = [
            *(
                item
                for item in record.findings
                if item.code != "height-from-header" or site == record.site
            ),
            *self.checked.findings,
            *self.density_findings,
            *plausibility.about_summary(summary),
            *plausibility.about_directions(self.wind, self.directions),
            *plausibility.about_values(self.wind, self.rounding),
            *(plausibility.about_times(self.wind, self.calendar) if record.has_dates else ()),
        ]
        return Overview(
            FORMAT_VERSION,
            __version__,
            site,
            extent,
            summary,
            plausibility.notes(findings),
            self.checked.quality,
        )

    def assess(self, request: ReportRequest | None) -> Assessment:
        calendar, wind, options = self.calendar, self.wind, self.options
        settings = Settings(
            air_density_source=self.density_source,
            calm_threshold=options.calm_threshold,
            bin_width=options.bin_width,
            weibull_method=options.weibull_method or "mle",
            rayleigh_method=options.rayleigh_method,
            rank_by=options.rank_by,
            given=self.checked.record.options | options.given(AnalysisOptions),
        )
        if not self.checked.record.has_dates:
            return self._assess_undated(settings)
        groupings = [split.grouping for split in calendar.splits]
        empirical = empirical_distribution(wind, groupings, self.rounding, options.bin_width)
        comparisons = compare(empirical, settings, self._resamples())
        remaining = iter(comparisons[1:])
        yearly, seasonal, monthly, seasonal_by_year, calendar_months = (
            tuple(
                map(_period, split.keys, self._measure(split), islice(remaining, len(split.keys)))
            )
            for split in calendar.splits[1:]
        )
        whole = empirical.take(WHOLE_RECORD)
        days = calendar.calendar_months.grouping.total(wind.durations) / DAY
        roses = self._roses((calendar.whole, calendar.years), settings)
        verdict = judge_record(calendar_months, days, self.scale, running_share(whole))
        years = [period.year for period in yearly if period.year]
        shared = assemble(
            self.overview(),
            settings,
            verdict,
            empirical,
            comparisons,
            roses,
            record_climate(wind, self.directions, self.rounding, whole),
            COMPARED_BIN_WIDTHS,
            years,
        )
        dated = replace(
            shared,
            diurnal=daily_cycles(wind, calendar),
            yearly=yearly,
            seasonal=seasonal,
            monthly=monthly,
            seasonal_by_year=seasonal_by_year,
            calendar_months=calendar_months,
            period=self._period_summary(request, verdict) if request else None,
        )
        return self._outlook().added_to(self._with_turbulence(dated))

    def _outlook(self) -> Outlook:
        wind, calendar, levels = self.wind, self.calendar, self.checked.levels
        shear = measure_shear(levels, wind.durations, self.directions, calendar.hours)
        if self.checked.record.has_dates:
            long_term = dated_long_term(self.seconds, wind.durations, calendar)
            return Outlook(wind, long_term, self.options, calendar, levels, shear)
        shear = shear and replace(shear, by_hour=())
        one_year = LongTermMean(wind.durations / wind.durations.sum())
        return Outlook(wind, one_year, self.options, None, levels, shear)

    def _with_turbulence(self, assessment: Assessment) -> Assessment:
        speed_std = self.checked.speed_std
        if found := speed_std and turbulence(speed_std, self.scale.height, self.directions):
            return replace(assessment, turbulence=found)
        lacking = plausibility.notes([finding("no-turbulence")])
        return replace(assessment, findings=assessment.findings + lacking)

    def _assess_undated(self, settings: Settings) -> Assessment:
        overview, everything = self.overview(), self.calendar.whole
        whole = empirical_distribution(
            self.wind, [everything.grouping], self.rounding, self.options.bin_width
        )
        verdict = judge_undated(overview.summary, self.scale, running_share(whole))
        comparisons, roses = compare(whole, settings, {}), self._roses([everything], settings)
        climate = record_climate(self.wind, self.directions, self.rounding, whole)
        shared = assemble(
            overview, settings, verdict, whole, comparisons, roses, climate, COMPARED_BIN_WIDTHS
        )
        return self._outlook().added_to(shared)

    def _roses(self, splits: Sequence[Split], settings: Settings) -> tuple[Rose, ...]:
        width, method = self.options.bin_width, settings.weibull_method
        return wind_roses(self.wind, self.directions, splits, self.rounding, width, method)

    def _measure(self, split: Split) -> list[Measured]:
        return measure(self.wind, self.directions, split)

    def _resamples(self) -> dict[int, Resamples | None]:
        """For the whole record and each year, which are the first rows of the comparison."""
        wind, years = self.wind, self.calendar.years.grouping
        moving = ~wind.is_calm
        parts = [moving, *(moving & (years.labels == year) for year in range(years.size))]
        return {
            row: resample(self.seconds[own], wind.speeds[own], wind.durations[own], self.rounding)
            for row, own in enumerate(parts)
        }

    def _verdict_before(self, moment: float) -> Verdict | None:
        if not (is_earlier := self.seconds < moment).any():
            return None
        months = self.calendar.calendar_months
        later = len(months.keys)
        grouping = Grouping(np.where(is_earlier, months.grouping.labels, later), later + 1)
        *earlier, _ = self._measure(Split(grouping, (), np.ones(later + 1)))
        days = grouping.total(self.wind.durations)[:later] / DAY
        return judge_record(earlier, days, self.scale, running=1)

    def _period_summary(self, request: ReportRequest, verdict: Verdict) -> ReportPeriod:
        summary = PeriodSummary(self.checked, self.wind, self.directions, self.seconds, request)
        before = self._verdict_before(request.period.start.timestamp())
        return summary.result(verdict, before, self.options.limits.min_recovery)


def _period(when: When, measured: Measured, comparison: Comparison) -> Period:
    weibull = comparison.weibull
    return Period(
        **when._asdict(),
        **vars(measured),
        **vars(comparison),
        weibull_k=weibull.k if weibull else None,
        weibull_c=weibull.c if weibull else None,
        best_fit=next((fit.distribution for fit in comparison.fits if fit.rank == 1), None),
    )
