"""The choice among a site's references, and the account of it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from reporter.analysis.climate.calendar import HOURS_PER_YEAR
from reporter.analysis.long_term.correction import Pairing
from reporter.analysis.long_term.vetting import Vetted, vet
from reporter.analysis.resource.verdict import ClassLimits, SiteMeans, site_verdict
from reporter.analysis.results import LongTerm, ReferenceYear, Uncorrected
from reporter.analysis.time_series import TimeSeriesAnalysis
from reporter.messages.findings import Finding, finding
from reporter.model.record import HOUR, Reference

_DISAGREEMENT = 0.1  # in power density
_NOTABLE_OFFSET = 3  # hours: less is the weather's own travel, or another way to stamp the hour


@dataclass(frozen=True, eq=False)
class Choice:
    """The reference that corrects the site, if any does, and what the reader is told."""

    pairing: Pairing | None = None
    result: LongTerm | None = None
    findings: tuple[Finding, ...] = ()


def choose_reference(
    references: Sequence[Reference],
    data: TimeSeriesAnalysis | None,
    measured: SiteMeans,
    limits: ClassLimits,
) -> Choice:
    """Vet the references, and take the best correlated of those that pass.

    `data` is None for a site without dates.
    """
    if not references:
        return Choice()
    data = None if measured.power_density is None else data
    vetted = [vet(each, data) for each in references]
    best, *others = sorted(vetted, key=lambda each: (bool(each.refusal), -(each.correlation or 0)))
    findings, result = [each.refusal for each in vetted if each.refusal], _summary(best)
    if best.refusal or not (data and best.pairing):
        return Choice(None, result, tuple(findings))
    if abs(best.clock_offset or 0) >= _NOTABLE_OFFSET:
        hours = abs(best.clock_offset or 0)
        findings.append(finding("reference-clock", reference=best.reference.name, hours=hours))
    corrected = best.pairing.means(measured)
    findings += _disagreements(best.reference.name, corrected, others, measured)
    before = site_verdict(measured, limits, 1, data.long_term.errors(data.wind))
    result = replace(
        result,
        method=best.pairing.regression.method,
        speed_factor=(corrected.mean_speed or 0) / (measured.mean_speed or 1),
        power_factor=(corrected.power_density or 0) / (measured.power_density or 1),
        uncorrected=Uncorrected(**{key: vars(before)[key] for key in Uncorrected.__annotations__}),
        **_for_charts(best.pairing),
    )
    return Choice(best.pairing, result, tuple(findings))


def _summary(vetted: Vetted) -> LongTerm:
    pairing, record = vetted.pairing, vetted.reference.record
    credits = dict.fromkeys(each.credit for each in (record.origins if record else ()))
    return LongTerm(
        applied=vetted.refusal is None,
        reason=vetted.refusal.message if vetted.refusal else None,
        reference=vetted.reference.name,
        credit="; ".join(filter(None, credits)) or None,
        correlation=vetted.correlation,
        clock_offset_hours=vetted.clock_offset,
        concurrent_days=pairing.concurrent_days if pairing else None,
        years=pairing.reference.latest().years if pairing else None,
    )


def _disagreements(
    name: str, corrected: SiteMeans, others: Sequence[Vetted], measured: SiteMeans
) -> Iterator[Finding]:
    for other in others:
        if other.pairing and not other.refusal:
            used, rival = corrected.power_density, other.pairing.means(measured).power_density
            if used and rival and max(used, rival) / min(used, rival) > 1 + _DISAGREEMENT:
                names = {"reference": name, "other": other.reference.name}
                yield finding("references-disagree", power=used, other_power=rival, **names)


def _for_charts(pairing: Pairing) -> dict[str, Any]:
    long = pairing.reference.latest()
    years, means = long.yearly_means()
    start, end = pairing.seconds[pairing.is_concurrent][[0, -1]] / HOUR / HOURS_PER_YEAR + 1970
    _, concurrent = pairing.reference.at(pairing.seconds)
    durations = pairing.wind.durations[pairing.is_concurrent]
    return {
        "reference_mean_speed": float(np.average(long.speeds, weights=long.weights())),
        "reference_concurrent_speed": float(np.average(concurrent.speeds, weights=durations)),
        "reference_years": tuple(map(ReferenceYear, years.tolist(), means.tolist())),
        "_days": tuple(zip(*(each.tolist() for each in pairing.days), strict=True)),
        "_concurrent": (float(start), float(end)),
    }
