"""Putting one period's fits in order, and saying which to use."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from reporter.analysis.results import Fit, Recommendation

POWER_TOLERANCE = 0.05

_SCORES: dict[str, Callable[[Fit], float | None]] = {
    "energy-aic": lambda fit: fit.aic,
    "aic": lambda fit: fit.aic,
    "bic": lambda fit: fit.bic,
    "rmse": lambda fit: fit.rmse,
    "ks": lambda fit: fit.ks,
    "power-density": lambda fit: (
        None if fit.power_density_error is None else abs(fit.power_density_error)
    ),
}


def status_of(power_density_error: float | None) -> str:
    """Say whether a fit's relative error in power density is within the tolerance."""
    if power_density_error is None:
        return "power-undefined"
    return "ok" if abs(power_density_error) <= POWER_TOLERANCE else "power-off"


def ranked(fits: Sequence[Fit], rule: str) -> tuple[Fit, ...]:
    """Order the fits by a rule, and number them.

    Best first. The best shape can be the worst energy, so `energy-aic` puts the fits that miss the
    measured power density after those that keep it. Failed fits come last, unranked.
    """

    def order(fit: Fit) -> tuple[bool, bool, float]:
        score = _SCORES[rule](fit)
        return rule == "energy-aic" and fit.status != "ok", score is None, score or 0.0

    sound = sorted((fit for fit in fits if fit.status != "failed"), key=order)
    failed = (fit for fit in fits if fit.status == "failed")
    return *(replace(fit, rank=rank) for rank, fit in enumerate(sound, 1)), *failed


def recommend(fits: Sequence[Fit]) -> Recommendation | None:
    """Choose the family to recommend, from fits in rank order."""
    by_shape = ranked(fits, "aic")
    if not fits or fits[0].status == "failed":
        return None
    is_adequate = any(fit.distribution == "weibull" and fit.status == "ok" for fit in fits)
    return Recommendation(fits[0].distribution, by_shape[0].distribution, is_adequate)
