"""A site's long-term means, corrected against one reference."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from math import hypot, sqrt

import numpy as np
from scipy.special import expit

from reporter.analysis.climate.calendar import split_record
from reporter.analysis.climate.statistics import Wind
from reporter.analysis.long_term.reference import HourlyReference, correlation, daily_means
from reporter.analysis.long_term.regression import Regression, fit_regression
from reporter.analysis.long_term.reweighting import reweighted
from reporter.analysis.resource.uncertainty import (
    DatedLongTermMean,
    LongTermMean,
    dated_long_term,
    shift_error,
)
from reporter.analysis.resource.verdict import SiteMeans, dated_means
from reporter.model.record import DAY, HOUR, Floats, Integers, Mask, Site
from reporter.quality.step_changes import monthly_means

LEAST_CONCURRENT_DAYS = 28
_UNEXPLAINED = 0.7  # of the uncorrected error, before the correlation takes its part
# Deviations of ln(mean speed).
_DRIFT_A_YEAR = 0.001  # of the site against the reference
_ONE_YEAR = 0.05
_LONG_TERM_YEARS = 10
# The rows of `anchor_curves` to meet. A single month's winds may be too narrow for the first set.
_ANCHORS = ([0, 1, 3, 4, 5], [0, 1, 2], [0, 1])


def anchor_curves(speeds: Floats, mean: float) -> Floats:
    """Give v, v³, v² and three smooth steps of v, a row for each. Speeds in m/s.

    The steps are logistic, at 0.6, 1.1 and 1.6 times the long-term mean speed and 0.2 of it wide.
    Any turbine's power curve is close to a weighted sum of these rows.
    """
    steps = expit((speeds / mean - np.array([[0.6], [1.1], [1.6]])) / 0.2)
    return np.vstack([speeds, speeds**3, speeds**2, steps])


def remaining_error(uncorrected: float, daily_correlation: float) -> float:
    """Give what a correction leaves of the deviation σ of ln(mean): 0.7·σ·√(1 − r²)."""
    return _UNEXPLAINED * uncorrected * sqrt(max(1 - daily_correlation**2, 0))


def reference_error(years: float) -> float:
    """Give the deviation of ln(mean speed) that a reference of N years brings with it.

    Site and reference drift apart by 0.1% a year. Under ten years, the reference also misses the
    ten-year mean by 5%·√(1/N − 1/10). The two add in quadrature.
    """
    return hypot(_DRIFT_A_YEAR * years, _ONE_YEAR * sqrt(max(1 / years - 1 / _LONG_TERM_YEARS, 0)))


@dataclass(frozen=True, eq=False)
class CorrectedLongTermMean(LongTermMean):
    """Long-term means, with weights under which the measured wind is that of the long term."""

    is_concurrent: Mask
    concurrent: DatedLongTermMean  # of those values alone, uncorrected
    correlation: float
    years: float
    shift: float  # the `shift_error` of the site against the reference

    def error(self, values: Floats, order: int) -> float:
        """Add up the variances that the reference leaves and brings, and that of a shift."""
        own = self.concurrent.sampling_error(values[self.is_concurrent], order)
        added = hypot(reference_error(self.years), self.shift)
        return hypot(remaining_error(own, self.correlation), order * added)


class Pairing:
    """A site's values beside a reference that is on the same clock."""

    def __init__(
        self, site: Site, seconds: Integers, wind: Wind, reference: HourlyReference
    ) -> None:
        self.site, self.seconds, self.wind, self.reference = site, seconds, wind, reference
        self.is_concurrent, self._paired = reference.at(seconds)
        rows = self.is_concurrent
        self._seconds, self._speeds = seconds[rows], wind.speeds[rows]
        self._durations = wind.durations[rows]

    @property
    def concurrent_days(self) -> float:
        """The days of the site's values that the reference covers."""
        return float(self._durations.sum() / DAY)

    @cached_property
    def days(self) -> list[Floats]:
        """The concurrent daily mean speeds: the reference's, then the site's."""
        return daily_means(self._seconds, self._durations, self._paired.speeds, self._speeds)

    @property
    def correlation(self) -> float:
        """The correlation of the daily means."""
        return correlation(*self.days)

    @cached_property
    def regression(self) -> Regression:
        """The site's speed as a function of the reference's."""
        return fit_regression(self._paired, self._speeds, self._durations)

    @cached_property
    def corrected(self) -> CorrectedLongTermMean | None:
        """The corrected means, or None if the measured winds do not span those of the long term.

        For each of the `anchor_curves`, the long-term mean is the measured one times the model's
        over the long term, divided by the model's over the concurrent hours. The measured values
        are then reweighted to have those means, so any other quantity follows by its own curve.
        """
        seconds, speeds, durations = self._seconds, self._speeds, self._durations
        concurrent = dated_long_term(
            seconds, speeds, durations, split_record(seconds, HOUR, self.site)
        )
        model, long = self.regression, self.reference.latest()
        hours = long.weights()
        curves = partial(anchor_curves, mean=float(np.average(model.predict(long), weights=hours)))
        ratios = model.means(long, hours, curves) / model.means(
            self._paired, concurrent.weights, curves
        )
        quantities = curves(speeds)
        quantities[1] = self.wind.power[self.is_concurrent]  # v³, at each value's air density
        tries = (
            reweighted(concurrent.weights, quantities[rows], ratios[rows]) for rows in _ANCHORS
        )
        if (found := next((each for each in tries if each is not None), None)) is None:
            return None
        weights = np.zeros(len(self.seconds))
        weights[self.is_concurrent] = found
        months, measured = monthly_means(seconds, speeds, durations)
        _, modelled = monthly_means(seconds, model.predict(self._paired), durations)
        shift = shift_error(months, measured / np.maximum(modelled, 1e-9))
        return CorrectedLongTermMean(
            weights, self.is_concurrent, concurrent, self.correlation, long.years, shift
        )

    def means(self, measured: SiteMeans) -> SiteMeans:
        """Put the corrected figures in place of the measured ones, where there are both."""
        if measured.power_density is None or not (own := self.corrected):
            return measured
        power, speed = own.mean(self.wind.power), own.mean(self.wind.speeds)
        return replace(measured, power_density=power, mean_speed=speed)

    def means_before(self, moment: float, measured: SiteMeans) -> SiteMeans:
        """Correct the means of the values before a moment, against the same reference.

        If it covers too few of them, the whole record's correction is applied as a factor.
        """
        if measured.power_density is None:
            return measured
        rows = self.seconds < moment
        wind = Wind(*(each[rows] for each in vars(self.wind).values()))
        earlier = Pairing(self.site, self.seconds[rows], wind, self.reference)
        if earlier.concurrent_days >= LEAST_CONCURRENT_DAYS and earlier.corrected:
            return earlier.means(measured)
        calendar = split_record(self.seconds, HOUR, self.site)
        now = dated_means(self.wind, calendar.calendar_months.grouping)
        factor = (self.means(now).power_density or 0) / (now.power_density or 1)
        return replace(measured, power_density=factor * measured.power_density, mean_speed=None)
