"""Every family fitted to every period, measured and ranked."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from reporter.analysis.fitting.censored import fit_family
from reporter.analysis.fitting.empirical import EmpiricalDistribution
from reporter.analysis.fitting.estimators import estimate_rayleigh, estimate_weibull
from reporter.analysis.fitting.families import FAMILIES
from reporter.analysis.fitting.families.family import Family, Fitted
from reporter.analysis.fitting.families.mixture import WEIBULL_MIXTURE
from reporter.analysis.fitting.goodness_of_fit import all_measures
from reporter.analysis.fitting.ks_bootstrap import Resamples, adjusted_test
from reporter.analysis.fitting.ranking import ranked, status_of
from reporter.analysis.fitting.significance import decision
from reporter.analysis.results import Estimate, Fit, Settings, finite_or_none
from reporter.system.second_core import in_background

_DECISIONS = {
    "chi2_decision": "chi2_p",
    "ks_decision": "ks_p",
    "ad_decision": "ad_p",
}


@dataclass(frozen=True)
class Comparison:
    """One period's fits. A period with too few values has none."""

    weibull: Estimate | None = None
    rayleigh: Estimate | None = None
    fits: tuple[Fit, ...] = ()


def compare(
    empirical: EmpiricalDistribution, settings: Settings, resamples: Mapping[int, Resamples | None]
) -> list[Comparison]:
    """Fit and rank every family for each row. Rows with resamples also get the adjusted KS test."""
    found = [Comparison()] * len(empirical)
    rows = empirical.fittable
    if not len(rows):
        return found
    enough = empirical.take(rows)
    own_resamples = [resamples.get(row) for row in rows.tolist()]

    def fits_of(family: Family) -> list[Fit]:
        fitted = fit_family(family, enough.sample, enough.censored_calms)
        return _fits(fitted, enough, own_resamples)

    # The mixture takes about as long as all the other families together.
    with in_background(lambda: fits_of(WEIBULL_MIXTURE)) as mixtures:
        done = {each: fits_of(each) for each in FAMILIES.values() if each is not WEIBULL_MIXTURE}
        by_family = [done.get(each) or mixtures() for each in FAMILIES.values()]
    weibulls = estimate_weibull(enough, settings.weibull_method)
    rayleighs = estimate_rayleigh(enough, settings.rayleigh_method)
    for row, weibull, rayleigh, *fits in zip(rows, weibulls, rayleighs, *by_family, strict=True):
        found[row] = Comparison(
            _if_found(weibull),
            _if_found(rayleigh),
            ranked(fits, settings.rank_by, settings.persistence),
        )
    return found


def _if_found(estimate: Estimate) -> Estimate | None:
    return None if estimate.c is None or estimate.power_density is None else estimate


def _fits(
    fitted: Fitted, empirical: EmpiricalDistribution, resamples: list[Resamples | None]
) -> list[Fit]:
    family = fitted.family
    measures = all_measures(fitted, empirical)
    table, parameters = np.column_stack(list(measures.values())), np.column_stack(fitted.values)
    is_sound = (
        np.isfinite(parameters).all(axis=1)
        & np.isfinite(measures["log_likelihood"] + measures["rmse"])
        & (empirical.sample.distinct > len(family.parameters))
    )
    fits = []
    for row, own_resamples in enumerate(resamples):
        if not is_sound[row]:
            fits.append(Fit(family.name, None, "failed", dict.fromkeys(family.parameters)))
            continue
        found: dict[str, Any] = dict(
            zip(measures, map(finite_or_none, table[row].tolist()), strict=True)
        )
        found |= {name: decision(found.get(p)) for name, p in _DECISIONS.items()}
        if found.get("chi2_df"):
            found["chi2_df"] = int(found["chi2_df"])
        found["_calm_limit"] = fitted.calm_limit
        named = dict(zip(family.parameters, parameters[row].tolist(), strict=True))
        fit = Fit(family.name, None, status_of(found["power_density_error"]), named, **found)
        fits.append(with_adjusted_test(fit, own_resamples))
    return fits


def with_adjusted_test(fit: Fit, resamples: Resamples | None) -> Fit:
    """Add the adjusted KS test to a fit, if it has parameters and its period has resamples."""
    if not resamples or None in fit.parameters.values():
        return fit
    values = tuple(np.array([value]) for value in fit.parameters.values())
    outcome = adjusted_test(Fitted(FAMILIES[fit.distribution], values, fit._calm_limit), resamples)
    distance, critical, p = map(finite_or_none, outcome)
    return replace(
        fit,
        ks_adjusted=distance,
        ks_critical_adjusted=critical,
        ks_p_adjusted=p,
        ks_decision_adjusted=decision(p),
    )
