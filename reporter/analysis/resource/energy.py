"""What a turbine would have produced from the record's own speeds."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from math import ceil, exp, hypot, inf, log
from statistics import NormalDist

import numpy as np

from reporter.analysis.climate.air_density import STANDARD_DENSITY
from reporter.analysis.climate.calendar import HOURS_PER_YEAR, Calendar, Split
from reporter.analysis.climate.statistics import THIN_COVERAGE, Wind
from reporter.analysis.fitting.curves import fitted_families
from reporter.analysis.fitting.families.family import Fitted
from reporter.analysis.resource.heights import ExtrapolatedSpeeds, Profile
from reporter.analysis.resource.losses import YieldErrors, itemised_losses, yield_errors
from reporter.analysis.resource.uncertainty import LongTermMean
from reporter.analysis.results import Energy, Fit, PeriodYield, Range, Yield, finite_or_none
from reporter.messages.findings import Finding, finding
from reporter.model.record import Floats
from reporter.options import ResourceOptions
from reporter.turbines.turbine import Turbine

_DENSITY_STEP = 0.001  # kg/m³: values this alike share one corrected curve
_Z_P90 = NormalDist().inv_cdf(0.9)
_SCORES = (0.5, _Z_P90, 2.0, 3.5)  # normal scores, at which the spread of a yield is worked out
_USUAL_CUT_OUT = 20  # m/s: a curve that ends below this was probably not measured further
_NOTABLE_SHARE = 0.01
_HUB_PER_RADIUS = 2  # for a turbine with no tower of its own
_FIT_GRID = np.linspace(0, 100, 2001)


def power_output(turbine: Turbine, speeds: Floats, densities: Floats) -> Floats:
    """Give a turbine's power in kW at speeds in m/s and densities ρ in kg/m³.

    Each speed of the curve is multiplied by (1.225/ρ)^p, where p rises from 1/3 at 7.5 m/s to 2/3
    at 12.5 m/s (Svenningsen's correction, as windpowerlib applies it). Beyond the curve's ends the
    power is zero.
    """
    exponents = np.interp(turbine.speeds, [7.5, 12.5], [1 / 3, 2 / 3])
    steps = np.round(densities / _DENSITY_STEP).astype(np.int16)
    order, output = np.argsort(steps, kind="stable"), np.empty(len(speeds))
    for rows in np.split(order, np.flatnonzero(np.diff(steps[order])) + 1):
        ratio = round(STANDARD_DENSITY / float(densities[rows].mean()), 9)
        curve = ratio**exponents * turbine.speeds
        output[rows] = np.interp(speeds[rows], curve, turbine.powers, left=0, right=0)
    return output


def p90_over_p50(wind_margin: float, turbine_error: float) -> float:
    """Give the yield that is passed with 90% chance, over the median: exp(−√(m² + (1.2816·σ)²)).

    The margin m is ln(P50/P90) from the wind's uncertainty alone, and σ is the standard deviation
    of ln(yield) from the power curve and the losses. The two are independent and taken as normal.
    """
    return exp(-hypot(wind_margin, _Z_P90 * turbine_error))


@dataclass(frozen=True, eq=False)
class YieldModel:
    """One turbine, put into the record's wind."""

    turbine: Turbine
    hub_height: float
    hub: ExtrapolatedSpeeds
    wind: Wind
    long_term: LongTermMean

    def result(self, losses: float, errors: YieldErrors, calendar: Calendar | None) -> Yield:
        """Compute the yearly yield: the long-term mean power times 8766 hours, less the losses."""
        output = self._output(self.hub.speeds)
        gross = max(self.long_term.mean(output), 0.0)
        margins = {z: self._margin(gross, z * errors.speed) for s in _SCORES for z in (-s, s)}
        wind_margin = abs(margins[-_Z_P90])
        net = (1 - losses) * gross * HOURS_PER_YEAR
        splits = (calendar.calendar_months, calendar.years, calendar.months) if calendar else ()
        periods = [self._periods(output, losses, split) for split in splits] or [(), (), ()]
        return Yield(
            name=self.turbine.name,
            credit=self.turbine.credit,
            rated_kw=self.turbine.rated_power,
            hub_height=self.hub_height,
            basis=self.hub.basis,
            mean_speed=self.long_term.mean(self.hub.speeds),
            gross_kwh=gross * HOURS_PER_YEAR,
            p50_kwh=net,
            p90_kwh=net * p90_over_p50(wind_margin, errors.turbine),
            capacity_factor=net / HOURS_PER_YEAR / self.turbine.rated_power,
            idle_share=min(self.long_term.mean(output <= 0), 1.0),
            calendar_months=periods[0],
            yearly=periods[1],
            monthly=periods[2],
            uncertainties=errors.itemised(wind_margin / _Z_P90),
            uncertainty=finite_or_none(hypot(wind_margin / _Z_P90, errors.turbine)),
            _spread=_spread(margins, errors.turbine),
        )

    def fit_errors(self, models: Mapping[str, Fitted]) -> dict[str, float | None]:
        """Compare each fit's yield with that of the values it was fitted to, at one air density."""
        wind, shares = self.wind, self.wind.durations / self.wind.durations.sum()
        speed_ratio = (shares * self.hub.speeds).sum() / (shares * wind.speeds).sum()

        def output(speeds: Floats) -> Floats:
            densities = np.full(len(speeds), (shares * wind.densities).sum())
            return power_output(self.turbine, speed_ratio * speeds, densities)

        measured = (shares * output(wind.speeds))[~wind.is_calm].sum()
        middles = output((_FIT_GRID[1:] + _FIT_GRID[:-1]) / 2)
        calm = np.array([shares[wind.is_calm].sum()])

        def fitted(model: Fitted) -> float:
            chances = np.diff(model.cdf_above_calm(_FIT_GRID)[0]) * (1 - model.calm_share(calm))
            return float(chances @ middles)

        return {
            name: finite_or_none(fitted(model) / measured - 1)
            for name, model in models.items()
            if measured > 0
        }

    def findings(self) -> Iterator[Finding]:
        """Report what was assumed about the power curve, and a curve that ends early."""
        turbine, last = self.turbine, self.turbine.speeds[-1]
        if turbine.is_unit_assumed:
            yield finding("curve-unit-assumed", turbine=turbine.name, rated=turbine.rated_power)
        if turbine.is_normalised:
            yield finding("curve-normalised", turbine=turbine.name, rated=turbine.rated_power)
        beyond = self.long_term.mean(self.hub.speeds > last)
        if last < _USUAL_CUT_OUT and turbine.powers[-1] > 0 and beyond >= _NOTABLE_SHARE:
            yield finding("curve-ends-early", turbine=turbine.name, speed=last, share=beyond)

    def _margin(self, gross: float, log_change: float) -> float:
        """The change in ln(yield) when every speed's logarithm changes by so much."""
        changed = self.long_term.mean(self._output(exp(log_change) * self.hub.speeds))
        return log(changed / gross) if min(changed, gross) > 0 else -inf

    def _output(self, speeds: Floats) -> Floats:
        return power_output(self.turbine, speeds, self.wind.densities)

    def _periods(self, output: Floats, losses: float, split: Split) -> tuple[PeriodYield, ...]:
        """A gap is not a standstill: a period's mean output stands for all of its hours."""
        seconds = split.possible if split.once is None else split.once
        is_thin = split.grouping.total(self.wind.durations) < THIN_COVERAGE * seconds
        net = (1 - losses) * np.maximum(self.wind.mean(output, split.grouping), 0)
        idle = self.wind.mean(output <= 0, split.grouping)
        figures = np.column_stack([net * seconds / 3600, net / self.turbine.rated_power, idle])
        return tuple(
            PeriodYield(when.year, when.month, bool(thin), *map(finite_or_none, row))
            for when, thin, row in zip(split.keys, is_thin, figures, strict=True)
        )


def _spread(margins: Mapping[float, float], turbine_error: float) -> tuple[Range, ...]:
    """Each normal score's quantile of the yield over the median, by the same sum as for P90."""
    ratios, lower, upper = {0.0: 1.0}, 0.0, 0.0
    for z in _SCORES:
        # Storms stop a turbine, so a stronger wind need not give more.
        lower, upper = max(lower, abs(margins[-z])), max(upper, margins[z])
        ratios[-z] = exp(-hypot(lower, z * turbine_error))
        ratios[z] = exp(hypot(upper, z * turbine_error))
    return tuple(sorted(ratios.items()))


def estimate_energy(
    profile: Profile,
    wind: Wind,
    long_term: LongTermMean,
    speed_error: float,
    calendar: Calendar | None,
    fits: tuple[Fit, ...],
    options: ResourceOptions,
) -> tuple[Energy, tuple[Fit, ...], list[Finding]]:
    """Estimate each turbine's yield. The fits come back with their errors in those yields."""
    families, yields, errors, findings = fitted_families(fits), [], {}, []
    losses, loss_items = itemised_losses(options)
    for turbine in options.turbines:
        hub_height, hub_findings = _hub_height(turbine, options.hub_height, profile.height)
        model = YieldModel(turbine, hub_height, profile.at(hub_height), wind, long_term)
        own_errors = yield_errors(speed_error, model.hub.error, options)
        yields.append(model.result(losses, own_errors, calendar))
        errors[turbine.name] = model.fit_errors(families)
        findings += [*hub_findings, *model.findings()]
    fits = tuple(
        replace(fit, yield_error={name: errors[name].get(fit.distribution) for name in errors})
        for fit in fits
    )
    return Energy(losses, tuple(yields), loss_items), fits, findings


def _hub_height(
    turbine: Turbine, wanted: float | None, height: float
) -> tuple[float, list[Finding]]:
    """The wanted height if the blades allow it, else the turbine's own, else the anemometer's."""
    if wanted and wanted >= turbine.lowest_hub:
        return wanted, []
    if own := turbine.hub_height:
        return own, [finding("hub-too-low", turbine=turbine.name, height=own)] if wanted else []
    if height < turbine.lowest_hub:
        height = 10.0 * ceil(_HUB_PER_RADIUS * turbine.lowest_hub / 10)
    return height, [finding("hub-assumed", turbine=turbine.name, height=height)]
