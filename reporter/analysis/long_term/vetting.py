"""Whether a reference is fit to correct a site's record, and why not."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from reporter.analysis.long_term.correction import LEAST_CONCURRENT_DAYS, Pairing, remaining_error
from reporter.analysis.long_term.reference import HourlyReference, clock_offset, hourly_reference
from reporter.analysis.resource.uncertainty import POWER, LongTermMean
from reporter.analysis.time_series import TimeSeriesAnalysis
from reporter.errors import InputError
from reporter.messages.findings import Finding, finding
from reporter.model.record import DAY, HOUR, Record, Reference
from reporter.options import Limits, QualityOptions
from reporter.quality import check_record
from reporter.quality.step_changes import best_step, step_change

_LEAST_CORRELATION = 0.6
_LEAST_YEARS = 2
_LARGEST_STEP, _STEP_T = 0.05, 3.5
_YEARS_BESIDE_STEP = 3


@dataclass(frozen=True, eq=False)
class Vetted:
    """A reference with its refusal, or else with a pairing that can be corrected."""

    reference: Reference
    refusal: Finding | None
    pairing: Pairing | None = None
    clock_offset: int | None = None  # hours added to the reference's times
    correlation: float | None = None


def vet(reference: Reference, data: TimeSeriesAnalysis | None) -> Vetted:
    """Check a reference, put it on the site's clock and compare the two.

    `data` is None for a site without dates or without a verdict. The reference gets the default
    quality checks, since the site's exclusions and limits are about the site's own sensors.
    """
    name, record = reference.name, reference.record
    if data is None:
        return Vetted(reference, finding("reference-site-unfit", reference=name))
    if record is None:
        return Vetted(reference, finding("reference-unavailable", reference=name))
    if not isinstance(record, Record) or not record.has_dates:
        return Vetted(reference, finding("reference-unusable", reference=name))
    try:
        hourly = hourly_reference(check_record(record, QualityOptions()))
    except InputError:
        return Vetted(reference, finding("reference-unusable", reference=name))
    offset = clock_offset(hourly, data.seconds, data.wind.speeds)
    pairing = Pairing(data.checked.site, data.seconds, data.wind, hourly.delayed(offset))
    if pairing.concurrent_days < LEAST_CONCURRENT_DAYS:
        return Vetted(reference, _little_overlap(name, pairing), pairing)
    refusal = next(_refusals(name, pairing, data.long_term), None)
    return Vetted(reference, refusal, pairing, offset, pairing.correlation)


def _refusals(name: str, pairing: Pairing, uncorrected: LongTermMean) -> Iterator[Finding]:
    reference, long, r = pairing.reference, pairing.reference.latest(), pairing.correlation
    if r < _LEAST_CORRELATION:
        shown = float(np.floor(100 * r) / 100)
        yield finding("reference-uncorrelated", reference=name, r=shown, least=_LEAST_CORRELATION)
    own_years = pairing.wind.durations.sum() / DAY / 365.25
    if long.years < max(_LEAST_YEARS, round(own_years + 1, 1)) or not long.has_every_month:
        yield finding("reference-short", reference=name, years=long.years)
    first_used = min(long.hours[0], pairing.seconds[pairing.is_concurrent][0] // HOUR)
    yield from _steps(name, reference.take(reference.hours >= first_used))
    if not (corrected := pairing.corrected):
        yield finding("reference-out-of-range", reference=name)
        return
    power = pairing.wind.power
    shared = corrected.concurrent.sampling_error(power[pairing.is_concurrent], POWER)
    if remaining_error(shared, r) > uncorrected.error(power, POWER):
        yield _little_overlap(name, pairing)


def _little_overlap(name: str, pairing: Pairing) -> Finding:
    return finding("reference-little-overlap", reference=name, days=int(pairing.concurrent_days))


def _steps(name: str, reference: HourlyReference) -> Iterator[Finding]:
    """The months show a large step even near an end, and the years a small one."""
    seconds, durations = reference.hours * HOUR, np.full(len(reference.hours), float(HOUR))
    for found in step_change(seconds, reference.speeds, durations, Limits().step_change):
        facts = found.facts
        yield finding("reference-step", reference=name, when=facts["month"], size=facts["size"])
    years, means = reference.yearly_means()
    if len(years) >= 2 * _YEARS_BESIDE_STEP and means.min() > 0:
        step = best_step(np.log(means), np.zeros_like(years), _YEARS_BESIDE_STEP)
        if (size := abs(float(np.expm1(step.size)))) > _LARGEST_STEP and step.t > _STEP_T:
            yield finding("reference-step", reference=name, when=str(years[step.place]), size=size)
