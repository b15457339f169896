"""Putting one period's fits in order, and saying which to use."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import gamma

from reporter.analysis.fitting.calms import CENSORED_METHOD
from reporter.analysis.fitting.estimators import keeping_mean_and_power
from reporter.analysis.results import Estimate, Fit, Recommendation, finite_or_none

POWER_TOLERANCE = 0.05
_MEAN_TOLERANCE = 0.005
_MEAN_TOO_LOW = 1.03

_SCORES: dict[str, Callable[[Fit], float | None]] = {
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


def quasi_aic(fit: Fit, persistence: float) -> float:
    """Give QAIC = 2n − 2·ln L/τ, for n parameters and values of which τ are worth one.

    Burnham and Anderson 2002, Model Selection and Multimodel Inference, section 2.5.
    """
    return 2 * len(fit.parameters) - 2 * (fit.log_likelihood or 0) / persistence


def ranked(fits: Sequence[Fit], rule: str, persistence: float = 1) -> tuple[Fit, ...]:
    """Order the fits by a rule, and number them.

    Best first. The best shape can be the worst energy, so `energy-aic` puts the fits that miss the
    measured power density after those that keep it, each group in order of QAIC. Failed fits come
    last, unranked.
    """

    def order(fit: Fit) -> tuple[bool, bool, float]:
        score = quasi_aic(fit, persistence) if rule == "energy-aic" else _SCORES[rule](fit)
        return rule == "energy-aic" and fit.status != "ok", score is None, score or 0.0

    sound = sorted((fit for fit in fits if fit.status != "failed"), key=order)
    failed = (fit for fit in fits if fit.status == "failed")
    return *(replace(fit, rank=rank) for rank, fit in enumerate(sound, 1)), *failed


def recommend(
    fits: Sequence[Fit],
    chosen: Estimate | None,
    methods: Sequence[Estimate],
    mean: float,
    mean_cube: float,
) -> Recommendation | None:
    """Choose the family to recommend, from fits in rank order, and a Weibull for other software.

    That software knows no share of calms. So it gets the chosen estimate only if that keeps the
    mean speed and mean cube without one, and otherwise the pair that keeps both.
    """
    by_shape = ranked(fits, "aic")
    if not fits or fits[0].status == "failed":
        return None
    is_adequate = any(fit.distribution == "weibull" and fit.status == "ok" for fit in fits)
    for each in methods:
        # Many light winds read as zero make the measured mean too low, and so the tail too heavy.
        if each.method == CENSORED_METHOD and (each.mean_speed or 0) > _MEAN_TOO_LOW * mean:
            chosen, mean = each, each.mean_speed or mean
    method, (k, c) = "mean-and-power", keeping_mean_and_power(mean, mean_cube)
    if chosen and chosen.k and chosen.c:
        own_mean, own_cube = (chosen.c**n * gamma(1 + n / chosen.k) for n in (1, 3))
        keeps_mean = abs(own_mean / mean - 1) <= _MEAN_TOLERANCE
        if keeps_mean and status_of(own_cube / mean_cube - 1) == "ok":
            method, k, c, mean = chosen.method, chosen.k, chosen.c, own_mean
    first, best_shape = fits[0].distribution, by_shape[0].distribution
    return Recommendation(
        first, best_shape, is_adequate, method, *map(finite_or_none, (k, c, mean))
    )
