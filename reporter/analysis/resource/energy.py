"""What a turbine would have produced from the record's own speeds."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import exp, hypot, log
from statistics import NormalDist

import numpy as np

from reporter.analysis.climate.air_density import STANDARD_DENSITY
from reporter.analysis.climate.calendar import HOURS_PER_YEAR, Calendar, Split
from reporter.analysis.climate.statistics import THIN_COVERAGE, Wind
from reporter.analysis.fitting.families.family import Fitted
from reporter.analysis.outlook_results import PeriodYield, Yield
from reporter.analysis.resource.shear import ExtrapolatedSpeeds
from reporter.analysis.resource.uncertainty import LongTermMean
from reporter.analysis.results import finite_or_none
from reporter.messages.findings import Finding, finding
from reporter.model.record import Floats
from reporter.turbines.turbine import Turbine

_DENSITY_STEP = 0.001  # kg/m³: values this alike share one corrected curve
_Z_P90 = NormalDist().inv_cdf(0.9)
_TURBINE_ERROR = 0.05  # of the power curve and the losses together, by judgement
_USUAL_CUT_OUT = 20  # m/s: a curve that ends below this was probably not measured further
_NOTABLE_SHARE = 0.01
_FIT_GRID = np.linspace(0, 100, 2001)


def power_output(turbine: Turbine, speeds: Floats, densities: Floats) -> Floats:
    """In kW, and zero beyond the curve's ends.

    Each speed of the curve is multiplied by (1.225/ρ)^p, where p rises from 1/3 at 7.5 m/s to 2/3
    at 12.5 m/s (Svenningsen's correction, as windpowerlib applies it).
    """
    exponents = np.interp(turbine.speeds, [7.5, 12.5], [1 / 3, 2 / 3])
    steps = np.round(densities / _DENSITY_STEP).astype(np.int16)
    order, output = np.argsort(steps, kind="stable"), np.empty(len(speeds))
    for rows in np.split(order, np.flatnonzero(np.diff(steps[order])) + 1):
        ratio = round(STANDARD_DENSITY / float(densities[rows].mean()), 9)
        curve = ratio**exponents * turbine.speeds
        output[rows] = np.interp(speeds[rows], curve, turbine.powers, left=0, right=0)
    return output


@dataclass(frozen=True, eq=False)
class YieldModel:
    """One turbine, put into the record's wind."""

    turbine: Turbine
    hub_height: float
    hub: ExtrapolatedSpeeds
    wind: Wind
    long_term: LongTermMean

    def result(self, losses: float, speed_error: float, calendar: Calendar | None) -> Yield:
        output = self._output(self.hub.speeds)
        gross = max(self.long_term.mean(output), 0.0)
        lull = exp(-_Z_P90 * hypot(speed_error, self.hub.error))
        low = self.long_term.mean(self._output(lull * self.hub.speeds))
        net = (1 - losses) * gross * HOURS_PER_YEAR
        is_running = min(low, gross) > 0
        share = exp(-hypot(log(gross / low), _Z_P90 * _TURBINE_ERROR)) if is_running else 0.0
        splits = (calendar.calendar_months, calendar.years, calendar.months) if calendar else ()
        periods = [self._periods(output, losses, split) for split in splits] or [(), (), ()]
        return Yield(
            self.turbine.name,
            self.turbine.credit,
            self.turbine.rated_power,
            self.hub_height,
            self.hub.basis,
            self.long_term.mean(self.hub.speeds),
            gross * HOURS_PER_YEAR,
            net,
            net * share,
            net / HOURS_PER_YEAR / self.turbine.rated_power,
            min(self.long_term.mean(output <= 0), 1.0),
            *periods,
        )

    def fit_errors(self, models: Mapping[str, Fitted]) -> dict[str, float | None]:
        """Each fit's yield against that of the values it was fitted to, at one air density."""
        wind, shares = self.wind, self.wind.durations / self.wind.durations.sum()
        lift = (shares * self.hub.speeds).sum() / (shares * wind.speeds).sum()

        def output(speeds: Floats) -> Floats:
            densities = np.full(len(speeds), (shares * wind.densities).sum())
            return power_output(self.turbine, lift * speeds, densities)

        measured = (shares * output(wind.speeds))[~wind.is_calm].sum()
        middles = output((_FIT_GRID[1:] + _FIT_GRID[:-1]) / 2) * shares[~wind.is_calm].sum()
        return {
            name: finite_or_none(np.diff(model.cdf(_FIT_GRID)[0]) @ middles / measured - 1)
            for name, model in models.items()
            if measured > 0
        }

    def findings(self) -> Iterator[Finding]:
        turbine, last = self.turbine, self.turbine.speeds[-1]
        if turbine.is_unit_assumed:
            yield finding("curve-unit-assumed", turbine=turbine.name)
        if turbine.is_normalised:
            yield finding("curve-normalised", turbine=turbine.name, rated=turbine.rated_power)
        beyond = self.long_term.mean(self.hub.speeds > last)
        if last < _USUAL_CUT_OUT and turbine.powers[-1] > 0 and beyond >= _NOTABLE_SHARE:
            yield finding("curve-ends-early", turbine=turbine.name, speed=last, share=beyond)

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
