"""The steps of an analysis, in order."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from reporter.analysis import plausibility
from reporter.analysis.climate.diurnal import daily_cycles
from reporter.analysis.climate.periods import period_results
from reporter.analysis.extremes.survival import class_findings, estimate_extremes, hub_classes
from reporter.analysis.fitting import curves
from reporter.analysis.fitting.comparison import compare
from reporter.analysis.fitting.estimators import estimates_by_method
from reporter.analysis.fitting.ks_bootstrap import Resamples
from reporter.analysis.fitting.ranking import recommend
from reporter.analysis.frequency_table import FrequencyTableAnalysis
from reporter.analysis.long_term.choice import choose_reference
from reporter.analysis.period.conditions import compare_conditions
from reporter.analysis.resource.economics import estimate_economics
from reporter.analysis.resource.energy import estimate_energy
from reporter.analysis.resource.heights import Profile, height_levels
from reporter.analysis.resource.next_steps import next_steps
from reporter.analysis.resource.off_grid import off_grid_supply
from reporter.analysis.resource.shear import choose_shear
from reporter.analysis.resource.turbulence import turbulence
from reporter.analysis.resource.uses import rate_uses
from reporter.analysis.resource.verdict import ClassLimits, running_share, site_verdict
from reporter.analysis.results import Assessment, Settings
from reporter.analysis.time_series import TimeSeriesAnalysis
from reporter.model.record import Reference
from reporter.model.request import ReportRequest
from reporter.options import AnalysisOptions


def build_assessment(
    data: TimeSeriesAnalysis | FrequencyTableAnalysis,
    options: AnalysisOptions,
    request: ReportRequest | None,
    references: Sequence[Reference],
    common_height: float | None,
    resamples: Mapping[int, Resamples | None],
) -> Assessment:
    """Run every step that the data allow, and gather the results.

    `data` answers what differs between a record and a table. Only a record can be `dated`.
    The periods that have `resamples`, by their rows, get the adjusted test.
    """
    overview, wind, long_term = data.overview(), data.wind, data.long_term
    series = data if isinstance(data, TimeSeriesAnalysis) else None
    dated = series if series and series.has_dates else None
    height = overview.site.height
    settings = Settings(
        air_density_source=data.density_source,
        calm_threshold=options.calm_threshold,
        bin_width=data.bin_width,
        weibull_method=data.weibull_method,
        rayleigh_method=data.rayleigh_method,
        rank_by=options.rank_by,
        calms="censored" if data.calm_limit else "share",
        calm_limit=data.calm_limit or None,
        persistence=series.persistence() if series and options.calms != "share" else 1.0,
        given=data.reading_options | options.given(AnalysisOptions),
    )

    # Distributions. Row 0 is the whole record, and the periods of a dated one follow it.
    empirical = data.empirical()
    whole = empirical.whole
    year = dated.weighted(dated.long_term) if dated else whole
    comparisons = compare(empirical, settings, resamples)
    overall, fits = comparisons[0], comparisons[0].fits
    weibulls, rayleighs = estimates_by_method(whole) if fits else ((), ())

    # Periods and turbulence.
    calendar, periods, intensity = None, {}, None
    if dated:
        calendar = dated.calendar
        periods = period_results(wind, dated.directions, calendar, comparisons[1:])
    if dated and dated.speed_std:
        intensity = turbulence(dated.speed_std, height, dated.directions)
    years = [period.year for period in periods.get("yearly", ()) if period.year]
    findings = [*plausibility.about_omissions(bool(fits), bool(dated and not intensity))]

    # The verdict. From here on, `long_term` is corrected if a reference is fit for it.
    means, limits = data.means(whole), ClassLimits(height, options.thresholds)
    choice = choose_reference(references, dated, means, limits)
    findings += choice.findings
    pairing, long_term_year = choice.pairing, year
    if dated and pairing and pairing.corrected:
        long_term, means = pairing.corrected, pairing.means(means)
        long_term_year = dated.weighted(long_term)
    errors = None if means.power_density is None else long_term.errors(wind)
    verdict = site_verdict(means, limits, running_share(long_term_year), errors)

    # Other heights and energy, which need enough data for a verdict.
    shear, shear_findings = choose_shear(series.shear() if series else None, options, height)
    findings += shear_findings
    profile = Profile(shear, height, wind.speeds, series.levels if series else ())
    compared = options.model_copy(update={"hub_height": common_height or options.hub_height})
    heights = height_levels(profile, wind, long_term, errors, compared) if errors else ()
    energy = None
    if errors and options.turbines:
        energy, fits, energy_findings = estimate_energy(
            profile, wind, long_term, errors.speed, calendar, fits, options
        )
        findings += energy_findings

    # What the turbines are good for.
    extremes = estimate_extremes(series, verdict.mean_speed, energy) if series else None
    hubs = extremes.hubs if extremes else hub_classes(energy, options.turbines, None)
    findings += class_findings(hubs)
    uses, off_grid = rate_uses(energy, hubs, options), None
    economics = estimate_economics(energy, options)
    is_off_grid = verdict.label == "off-grid-only" and bool(uses) and uses[0].size != "utility"
    if dated and energy and (options.load or is_off_grid):
        zone = overview.site.timezone
        off_grid = off_grid_supply(
            dated.seconds, wind, dated.calendar, zone, profile, energy, options
        )
    findings += plausibility.about_uses(uses, off_grid, economics, options)
    steps = next_steps(verdict, overview, uses, off_grid, economics, pairing is not None)

    # A scheduled report's own period.
    period = None
    if dated and request:
        period = dated.period_summary(request, verdict, limits, pairing)
        own, usual = compare_conditions(dated, profile, energy, request.period)
        period = replace(period, conditions=own, record_conditions=usual)

    notes = plausibility.notes(findings, after=overview.findings)
    return Assessment(
        **vars(replace(overview, findings=notes)),
        verdict=replace(verdict, next_steps=steps),
        settings=settings,
        weibull=overall.weibull,
        rayleigh=overall.rayleigh,
        recommendation=recommend(
            fits, overall.weibull, weibulls, overview.summary.mean_speed or 0, whole.mean_cube[0]
        ),
        fits=fits,
        weibull_methods=weibulls,
        rayleigh_methods=rayleighs,
        frequency=curves.speed_classes(whole, overall, year),
        bin_widths=curves.ranks_by_bin_width(whole, fits, data.least_bin_width),
        roses=data.roses(),
        _curves=curves.curves(empirical, comparisons, years, weibulls),
        _climate=data.climate(year),
        _values=dated.valid_values() if dated else None,
        shear=shear,
        heights=heights,
        turbulence=intensity,
        energy=energy,
        uses=uses,
        off_grid=off_grid,
        economics=economics,
        long_term=choice.result,
        diurnal=daily_cycles(wind, calendar) if calendar else (),
        extremes=extremes,
        period=period,
        **periods,
    )
