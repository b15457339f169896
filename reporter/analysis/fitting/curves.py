"""The whole record's speed distribution beside its fits: tables, and curves for the charts."""

from collections.abc import Mapping, Sequence

import numpy as np

from reporter.analysis.climate.calendar import HOURS_PER_YEAR
from reporter.analysis.fitting.comparison import Comparison
from reporter.analysis.fitting.empirical import EmpiricalDistribution
from reporter.analysis.fitting.families import FAMILIES
from reporter.analysis.fitting.families.family import Fitted
from reporter.analysis.fitting.goodness_of_fit import binned_measures
from reporter.analysis.results import (
    BinnedRank,
    Curve,
    Curves,
    Estimate,
    Fit,
    Shape,
    SpeedClass,
    finite_or_none,
)
from reporter.model.record import Floats

_COMPARED_BIN_WIDTHS = (0.1, 0.5, 1.0)
_CURVE_POINTS = 120


def speed_classes(
    whole: EmpiricalDistribution, comparison: Comparison, year: EmpiricalDistribution
) -> tuple[SpeedClass, ...]:
    """Tabulate measured and fitted shares of all the time. The first class is the calms.

    The hours are those of `year`, in which each calendar month counts by its length.
    """
    edges, calm = whole.histogram.edges, float(whole.calm_share[0])
    shares = np.append(calm, (1 - calm) * whole.histogram.shares[0])
    below = np.minimum(shares.cumsum(), 1)
    best = next(iter(fitted_families(comparison.fits).values()), None)
    fitted = [
        np.diff(_reported_below(model, edges, calm), prepend=0) if model else shares * np.nan
        for model in (_as_weibull(comparison.weibull), _as_weibull(comparison.rayleigh), best)
    ]
    hours = _above(year) * HOURS_PER_YEAR
    known = np.column_stack([np.append(0, edges[:-1]), edges, shares, below, _above(whole), hours])
    return tuple(
        SpeedClass(*row, *map(finite_or_none, models))
        for row, models in zip(known.tolist(), np.column_stack(fitted), strict=True)
    )


def _reported_below(model: Fitted, speeds: Floats, calm_share: float) -> Floats:
    """The fitted share of all the time at or below each speed, with the calms at zero."""
    calm = model.calm_share(np.array([calm_share]))[0]
    return calm + (1 - calm) * model.cdf_above_calm(speeds)[0]


def _above(own: EmpiricalDistribution) -> Floats:
    calm = own.calm_share[0]
    above = 1 - np.append(calm, (1 - calm) * own.histogram.shares[0]).cumsum()
    return np.where(above > 1e-12, above, 0)


def ranks_by_bin_width(
    whole: EmpiricalDistribution, fits: Sequence[Fit], least_width: float
) -> tuple[BinnedRank, ...]:
    """Rank the fits by RMSE, which depends on the bins, at each width from `least_width` up."""
    ranks: list[BinnedRank] = []
    for width in (each for each in _COMPARED_BIN_WIDTHS if each >= least_width):
        histogram = whole.intervals.binned(width)
        scores = {
            name: binned_measures(
                model.cdf_above_calm(histogram.edges), histogram, len(model.values)
            )
            for name, model in fitted_families(fits).items()
        }
        for rank, name in enumerate(sorted(scores, key=lambda n: scores[n]["rmse"][0]), 1):
            figures = (
                finite_or_none(scores[name][key][0]) for key in ("r2", "rmse", "correlation")
            )
            ranks.append(BinnedRank(width, name, rank, *figures))
    return tuple(ranks)


def curves(
    empirical: EmpiricalDistribution,
    comparisons: Sequence[Comparison],
    years: Sequence[int],
    methods: Sequence[Estimate],
) -> Curves:
    """Sample the measured and fitted distributions for the charts.

    Row 0 of `empirical` and `comparisons` is the whole record, and the years follow it.
    """
    edges, shares = empirical.histogram.edges, empirical.histogram.shares
    speeds = np.linspace(0, edges[-1], _CURVE_POINTS + 1)
    speeds[0] = speeds[1] / 10

    # Censored calms are drawn, spread evenly up to their limit.
    limit = empirical.calm_limit
    calm_bins = np.diff(np.minimum(edges / limit, 1)) if limit else 0.0

    def below(row: int) -> Floats:
        return np.append(0, shares[row].cumsum())

    def curve(model: Fitted, row: int = 0) -> Curve:
        calm = empirical.calm_share[row]
        return Curve(
            _series(model.time_share(calm) * np.exp(model.log_pdf(speeds)[0])),
            _series(_reported_below(model, speeds, calm)),
            _series(calm + (1 - calm) * below(row) - _reported_below(model, edges, calm)),
        )

    def shape(row: int) -> Shape:
        calm, own = empirical.calm_share[row], comparisons[row]
        weibull, rayleigh = _as_weibull(own.weibull), _as_weibull(own.rayleigh)
        return Shape(
            _series(((1 - calm) * shares[row] + calm * calm_bins) / np.diff(edges)),
            _series(calm + (1 - calm) * below(row)),
            curve(weibull, row) if weibull else None,
            curve(rayleigh, row) if rayleigh else None,
        )

    return Curves(
        speeds=tuple(speeds.tolist()),
        edges=tuple(edges.tolist()),
        whole=shape(0),
        years={year: shape(row) for row, year in enumerate(years, 1)},
        families={
            name: curve(model) for name, model in fitted_families(comparisons[0].fits).items()
        },
        methods={each.method: curve(model) for each in methods if (model := _as_weibull(each))},
    )


def _series(values: Floats) -> tuple[float | None, ...]:
    return tuple(map(finite_or_none, values.tolist()))


def fitted_families(fits: Sequence[Fit]) -> Mapping[str, Fitted]:
    """Rebuild the models of the fits that succeeded, by name and in the same order."""
    return {
        fit.distribution: Fitted(
            FAMILIES[fit.distribution],
            tuple(np.array([v]) for v in fit.parameters.values()),
            fit._calm_limit,
        )
        for fit in fits
        if fit.status != "failed"
    }


def _as_weibull(estimate: Estimate | None) -> Fitted | None:
    if estimate is None or estimate.c is None:
        return None
    return Fitted(
        FAMILIES["weibull"], (np.array([estimate.k]), np.array([estimate.c])), estimate._calm_limit
    )
