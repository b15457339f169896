"""Living on one turbine: its longest lulls, its worst month, and the load that a battery meets."""

from dataclasses import dataclass

import numpy as np

from reporter.analysis.climate.calendar import HOURS_PER_YEAR, Calendar
from reporter.analysis.climate.statistics import Wind
from reporter.analysis.fitting.sample import Grouping
from reporter.analysis.resource.energy import power_output
from reporter.analysis.resource.heights import Profile
from reporter.analysis.resource.uncertainty import month_weights
from reporter.analysis.resource.verdict import STARTING_SPEED
from reporter.analysis.results import Balance, Energy, Lull, OffGrid
from reporter.model.record import HOUR, Floats, Integers, utc_index
from reporter.model.timezones import zone
from reporter.options import ResourceOptions

WANTED_SHARE = 0.95
_LULLS_LISTED = 3
_LONGEST_GAP_IN_LULL = 2 * HOUR


@dataclass(frozen=True, eq=False)
class Hours:
    """The hours that have values. In a record of longer steps, each step is one of them."""

    starts: Integers  # in seconds since 1970
    lengths: Floats  # in hours, of the time that has values
    months: Grouping  # the calendar month of each


def off_grid_supply(
    seconds: Integers,
    wind: Wind,
    calendar: Calendar,
    timezone: str,
    profile: Profile,
    energy: Energy,
    options: ResourceOptions,
) -> OffGrid:
    """Find the first turbine's lulls and worst month and, given a load, balance it by the hour."""
    first = energy.turbines[0]
    _, rows, labels = np.unique(seconds // HOUR, return_index=True, return_inverse=True)
    by_hour = Grouping(labels, len(rows))
    lengths = by_hour.total(wind.durations) / HOUR
    hours = Hours(seconds[rows], lengths, calendar.calendar_months.grouping.only(rows))
    speeds = profile.at(first.hub_height).speeds
    mean_kw, balance = first.p50_kwh / HOURS_PER_YEAR, None
    if options.load:
        gross = wind.mean(power_output(options.turbines[0], speeds, wind.densities), by_hour)
        # Scaling to P50 applies the losses, and any correction to the long term.
        measured = np.average(gross, weights=_yearly_weights(hours) * lengths)
        net = gross * (mean_kw / measured if measured > 0 else 0.0)
        balance = battery_balance(hours, net, options.load, options.battery or 0.0)
    full = [month for month in first.calendar_months if not month.thin]
    worst = min(full, key=lambda month: month.capacity_factor or 0) if len(full) > 1 else None
    return OffGrid(
        turbine=first.name,
        lulls=longest_lulls(hours, wind.mean(speeds, by_hour), timezone),
        worst_month=worst.month if worst else None,
        worst_month_kwh_per_day=(
            24 * first.rated_kw * (worst.capacity_factor or 0) if worst else None
        ),
        kwh_per_day=24 * mean_kw,
        balance=balance,
    )


def longest_lulls(hours: Hours, speeds: Floats, timezone: str) -> tuple[Lull, ...]:
    """List the longest spells of hourly means under 3 m/s, the longest first.

    Only time with values counts, and a gap of over two hours ends a spell.
    """
    is_light = speeds < STARTING_SPEED
    gaps = hours.starts[1:] - (hours.starts + HOUR * hours.lengths)[:-1]
    goes_on = np.append(False, is_light[:-1] & (gaps <= _LONGEST_GAP_IN_LULL))
    begins = is_light & ~goes_on
    lengths = np.bincount(begins.cumsum()[is_light] - 1, hours.lengths[is_light])
    longest = np.argsort(-lengths, kind="stable")[:_LULLS_LISTED]
    starts = utc_index(hours.starts[begins][longest]).tz_convert(zone(timezone))
    return tuple(map(Lull, (start.isoformat() for start in starts), lengths[longest].tolist()))


def battery_balance(hours: Hours, net_kw: Floats, load: float, battery: float) -> Balance:
    """Balance a turbine's output against a steady load in kWh a day, with a battery in kWh.

    Each hour's surplus charges the battery until it is full, and each shortfall drains it until it
    is empty. A gap has neither load nor output. Calendar months count by their lengths.
    """
    surplus, weights = (net_kw - load / 24) * hours.lengths, _yearly_weights(hours)
    demand = load / 24 * float(weights @ hours.lengths)
    # Within a run of surplus or of shortfall the order does not matter, so runs are added up.
    runs = np.flatnonzero(np.append(True, np.diff(surplus > 0) | (np.diff(weights) != 0)))
    changes = np.add.reduceat(surplus, runs).tolist()

    def share_met(capacity: float) -> float:
        return max(1 - float(weights[runs] @ shortfalls(changes, capacity)) / demand, 0.0)

    low, high = 0.0, float(np.abs(surplus).sum())
    greatest = share_met(high)
    if share_met(low) >= WANTED_SHARE:
        high = low
    while greatest >= WANTED_SHARE and high - low > 1e-4 * high:
        middle = (low + high) / 2
        low, high = (low, middle) if share_met(middle) >= WANTED_SHARE else (middle, high)
    needed = high if greatest >= WANTED_SHARE else None
    return Balance(load, battery, share_met(battery), needed, greatest)


def shortfalls(changes: list[float], capacity: float) -> Floats:
    """Give the kWh that a battery fails to supply at each step, from each step's surplus in kWh.

    It starts with the charge that it ends with, so it brings no energy of its own.
    """
    charge = capacity if sum(changes) > 0 else 0.0
    for _ in range(2):  # the first round finds that charge
        missing = []
        for change in changes:
            charge += change
            missing.append(-charge if charge < 0 else 0.0)
            charge = 0.0 if charge < 0 else capacity if charge > capacity else charge
    return np.array(missing)


def _yearly_weights(hours: Hours) -> Floats:
    """What an hour of each one's calendar month counts for in a year."""
    measured = hours.months.total(hours.lengths)
    return (month_weights(measured / 24) / np.maximum(measured, 1e-9))[hours.months.labels]
