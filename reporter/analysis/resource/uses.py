"""A rating for each use, from its turbine's net capacity factor at its hub."""

from collections.abc import Sequence
from statistics import NormalDist

import numpy as np

from reporter.analysis.results import Energy, HubClass, Use, Yield
from reporter.options import ResourceOptions
from reporter.options.uses import RATING_LIMITS

_FARM_KW, _UTILITY_KW = 20, 1000  # the rated powers at which those sizes start


def rate_uses(
    energy: Energy | None, hubs: Sequence[HubClass], options: ResourceOptions
) -> tuple[Use, ...]:
    """Rate each turbine as poor, fair or good by the limits for its size, with the odds."""
    yields = energy.turbines if energy else ()
    return tuple(_rated(each, hub, options) for each, hub in zip(yields, hubs, strict=True))


def _rated(found: Yield, hub: HubClass, options: ResourceOptions) -> Use:
    kw, factor, is_own = found.rated_kw, found.capacity_factor, options.turbine is not None
    size = "home" if kw < _FARM_KW else "farm" if kw < _UTILITY_KW else "utility"
    limits = RATING_LIMITS | options.rating_limits
    fair, good = limits[f"{size}-fair"], limits[f"{size}-good"]
    below_fair, below_good = (chance_below(limit, factor, found._spread) for limit in (fair, good))
    chances = {"poor": below_fair, "fair": below_good - below_fair, "good": 1 - below_good}
    return Use(
        use="own" if is_own else size,
        size=size,
        turbine=found.name,
        rated_kw=kw,
        hub_height=found.hub_height,
        requested=is_own or found.hub_height == options.hub_height,
        mean_speed=found.mean_speed,
        p50_kwh=found.p50_kwh,
        capacity_factor=factor,
        fair_from=fair,
        good_from=good,
        rating="good" if factor >= good else "fair" if factor >= fair else "poor",
        probabilities=chances,
        decided=max(chances.values()) > 0.5,
        exceeds_class=hub.exceeded_by is not None,
    )


def chance_below(limit: float, median: float, spread: Sequence[tuple[float, float]]) -> float:
    """Give the chance that a long-term capacity factor lies below a limit.

    `spread` holds rising normal scores z, each with its quantile over the median. Between them,
    the quantile's logarithm is taken as linear in z.
    """
    if median <= 0:
        return 1.0
    scores, ratios = np.array(spread).T
    logs = np.log(np.maximum(ratios, 1e-9))
    score = np.interp(np.log(limit / median), logs, scores, left=-np.inf, right=np.inf)
    return NormalDist().cdf(float(score))
