"""Whether a turbine would survive: the highest winds, the 50-year wind and each hub's class."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime

import numpy as np

from reporter.analysis.climate.calendar import HOURS_PER_YEAR
from reporter.analysis.extremes.speed_classes import (
    SPECIAL,
    StormRatio,
    hub_class,
    ten_minute_factor,
)
from reporter.analysis.extremes.storms import StormFit, fit_storms
from reporter.analysis.resource.uncertainty import interval
from reporter.analysis.results import Energy, Extremes, HubClass
from reporter.analysis.time_series import TimeSeriesAnalysis
from reporter.messages.findings import Finding, finding
from reporter.messages.phrases import AND, listed, phrase
from reporter.model.record import DAY, Floats, Integers, has_speed
from reporter.model.sensors import is_near
from reporter.model.timezones import zone
from reporter.quality import CheckedRecord
from reporter.quality.gusts import confirmed_gusts, credible_gusts
from reporter.turbines.turbine import Turbine

_RETURN_PERIOD = 50  # years
_LEAST_YEARS = 1.8  # two, with a tenth missing
_LEAST_DAYS_OF_A_MONTH = 20
_LONGEST_STEP = 3 * 3600
_PLOTTED_PERIODS = np.geomspace(0.2, 100, 20)


def estimate_extremes(
    series: TimeSeriesAnalysis, mean_speed: float | None, energy: Energy | None
) -> Extremes:
    """Find the highest winds, estimate the 50-year wind, and give each hub its speed class.

    `mean_speed` is the long-term one at the anemometer. The 50-year wind rises to a hub in the same
    proportion as the mean does.
    """
    checked, speeds = series.checked, series.wind.speeds
    fit, reason = _storm_fit(series)
    speed = fit.speed(_RETURN_PERIOD) if fit else None
    per_mean = None
    bounds = _interval(fit, _RETURN_PERIOD) if fit else None
    if speed and bounds and mean_speed:
        # A turbine must at least survive what has been measured.
        storms = np.maximum([speed, *bounds], speeds.max())
        per_mean = StormRatio(*storms * ten_minute_factor(checked.step / 60) / mean_speed)
    hubs = hub_classes(energy, series.options.turbines, per_mean)
    leading = _leading(hubs, series.options.hub_height, series.options.turbine is not None)
    highest_mean, mean_at = _highest(speeds, series.seconds, checked)
    gusts = _gusts(series)
    gust, gust_at = _highest(gusts, checked.seconds, checked)
    in_strongest = np.isin(checked.seconds, series.seconds[speeds == highest_mean])
    return Extremes(
        highest_mean=highest_mean or 0.0,
        highest_mean_at=mean_at,
        highest_gust=gust,
        highest_gust_at=gust_at,
        gust_missed=gust is not None and bool(np.isnan(gusts[in_strongest]).all()),
        speed_50_years=speed,
        interval_90=bounds,
        method="independent-storms" if fit else None,
        reason=reason,
        storms=len(fit.peaks) if fit else None,
        turbine_class=leading.turbine_class if leading else None,
        hub_height=leading.hub_height if leading else None,
        hubs=hubs,
        _measured=tuple((fit.years / rank, float(v)) for rank, v in enumerate(fit.peaks, 1))
        if fit
        else (),
        _fitted=tuple((t, fit.speed(t), *_interval(fit, t)) for t in _PLOTTED_PERIODS.tolist())
        if fit
        else (),
    )


def class_findings(hubs: Sequence[HubClass]) -> Iterator[Finding]:
    """Warn of the hubs that have more wind than their turbines, or any class, are designed for."""
    heights: dict[str, set[float]] = defaultdict(set)
    for hub in (each for each in hubs if each.exceeded_by):
        code = "beyond-all-classes" if hub.turbine_class == SPECIAL else "beyond-class"
        heights[code].add(hub.hub_height)
    for code, own in heights.items():
        yield finding(
            code,
            heights=listed([phrase("{height} m", height=float(at)) for at in sorted(own)], AND),
        )


def _storm_fit(series: TimeSeriesAnalysis) -> tuple[StormFit | None, str | None]:
    """The fit, or the reason why there is none."""
    durations, checked = series.wind.durations, series.checked
    if not series.has_dates:
        return None, "no-dates"
    if any(origin.kind != "measured" for origin in checked.record.origins):
        return None, "not-measured"
    years = float(durations.sum()) / 3600 / HOURS_PER_YEAR
    if years < _LEAST_YEARS:
        return None, "too-short"
    by_month = series.calendar.calendar_months.grouping.total(durations)
    if by_month.min() < _LEAST_DAYS_OF_A_MONTH * DAY:
        return None, "season-missing"
    if checked.step > _LONGEST_STEP:
        return None, "step-too-long"
    fit = fit_storms(series.seconds, series.wind.speeds, years)
    return fit, None if fit else "no-storms"


def _interval(fit: StormFit, period: float) -> tuple[float, float]:
    return interval(fit.speed(period), fit.error(period))


def hub_classes(
    energy: Energy | None, turbines: Sequence[Turbine], per_mean: StormRatio | None
) -> tuple[HubClass, ...]:
    """Class each turbine's hub, by its mean speed alone if the 50-year wind is not known."""
    if energy is None:
        return ()
    return tuple(
        hub_class(found, turbine.speed_class, per_mean)
        for found, turbine in zip(energy.turbines, turbines, strict=True)
    )


def _leading(hubs: Sequence[HubClass], wanted: float | None, is_own: bool) -> HubClass | None:
    """The user's first turbine, else one at the user's hub height, else the highest."""
    if is_own or not hubs:
        return hubs[0] if hubs else None
    return max(hubs, key=lambda hub: (hub.hub_height == wanted, hub.hub_height))


def _gusts(series: TimeSeriesAnalysis) -> Floats:
    """The highest credible gust at the report's height, for each of the sensors' rows."""
    checked = series.checked
    used = {each.name for each in checked.quality.sensors if each.used}
    every = [cup for cup in checked.sensors if cup.quantity == "speed"]
    cups = [cup for cup in every if cup.sensor.description.is_chosen] or [
        cup for cup in every if cup.name in used or is_near(cup.height or 0, checked.site.height)
    ]
    confirmed = confirmed_gusts([(cup.sensor, cup.valid) for cup in every])
    gusts = [own for cup, own in zip(every, confirmed, strict=True) if cup in cups]
    means, rows = np.fmax.reduce([cup.valid for cup in cups]), has_speed(checked.record.sensors)
    for sensor in checked.record.sensors:
        own = sensor.description
        is_there = not own.height or is_near(own.height, checked.site.height)
        if own.quantity == "speed" and not sensor.is_anemometer and is_there:
            gusts.append(credible_gusts(sensor.take(rows), means))
    return np.fmax.reduce(gusts)


def _highest(
    speeds: Floats, seconds: Integers, checked: CheckedRecord
) -> tuple[float | None, str | None]:
    if np.isnan(speeds).all():
        return None, None
    row = int(np.nanargmax(speeds))
    moment = datetime.fromtimestamp(int(seconds[row]), zone(checked.site.timezone))
    return float(speeds[row]), moment.isoformat() if checked.record.has_dates else None
