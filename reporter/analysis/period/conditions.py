"""A period's shear, turbulence and yields, worked out in the same way as the whole record's."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reporter.analysis.resource.energy import power_output
from reporter.analysis.resource.heights import Profile
from reporter.analysis.resource.shear import measure_shear
from reporter.analysis.results import Conditions, Energy
from reporter.analysis.time_series import TimeSeriesAnalysis
from reporter.model.record import Floats, Mask
from reporter.model.request import Span
from reporter.quality.mast_levels import LEAST_SHARE

_LEAST_TURBULENT_SPEED = 5  # m/s


def compare_conditions(
    series: TimeSeriesAnalysis, profile: Profile, energy: Energy | None, span: Span
) -> tuple[Conditions | None, Conditions]:
    """Give the conditions in a span of time, and those of the whole record as measured.

    Each yield is for a time of the period's length, so a gap is not a standstill.
    """
    outputs, limits = [], (span.start.timestamp(), span.end.timestamp())
    for found, turbine in zip(
        energy.turbines if energy else (), series.options.turbines, strict=False
    ):
        output = power_output(turbine, profile.at(found.hub_height).speeds, series.wind.densities)
        outputs.append((found.rated_kw, (1 - (energy.losses if energy else 0)) * output))
    hours = (limits[1] - limits[0]) / 3600
    is_inside = (series.seconds >= limits[0]) & (series.seconds < limits[1])
    own = _conditions(series, is_inside, outputs, hours) if is_inside.any() else None
    return own, _conditions(series, np.ones_like(is_inside), outputs, hours)


def _conditions(
    series: TimeSeriesAnalysis, rows: Mask, outputs: Sequence[tuple[float, Floats]], hours: float
) -> Conditions:
    durations, intensity = series.wind.durations, None
    levels = [replace(each, speeds=np.where(rows, each.speeds, np.nan)) for each in series.levels]
    # A level that failed early in the period would leave the shear only the days before that.
    levels = [each for each in levels if np.mean(~np.isnan(each.speeds[rows])) >= LEAST_SHARE]
    shear = measure_shear(levels, durations, series.directions, None)
    if std := series.speed_std:
        ratios = std.deviations / std.speeds
        is_used = rows & (std.speeds >= _LEAST_TURBULENT_SPEED) & (ratios > 0) & (ratios < 1)
        intensity = float(ratios[is_used].mean()) if is_used.any() else None
    powers = [max(float(np.average(kw[rows], weights=durations[rows])), 0) for _, kw in outputs]
    return Conditions(
        shear_exponent=shear.exponent if shear else None,
        turbulence_intensity=intensity,
        capacity_factors=tuple(kw / rated for kw, (rated, _) in zip(powers, outputs, strict=True)),
        net_kwh=tuple(kw * hours for kw in powers),
    )
