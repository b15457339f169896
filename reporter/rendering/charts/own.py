"""Bars, lines and roses of a template's own figures, in the report's style."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from numbers import Real
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.ticker import MaxNLocator

from reporter.errors import did_you_mean
from reporter.rendering.charts.canvas import (
    FONT_SIZE,
    FULL,
    HALF,
    HEIGHT,
    Plot,
    Ticks,
    bare_axes,
    label,
    legend,
    rules,
    wrapped,
)
from reporter.rendering.charts.look import Array, Look, values
from reporter.rendering.charts.svg import POINTS_PER_INCH, text_width
from reporter.rendering.palette import MUTED, RULE

Key = str | int

_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_MOST_SERIES = 8
_MOST_DOTTED = 40  # points of a line
_NAME_WIDTH = 0.7  # inches that a name under a bar may need before only some are written


@dataclass(frozen=True)
class OwnChart:
    """What a template asks to be drawn. Each series has a value, or None, for each place."""

    places: tuple[Any, ...]
    series: tuple[tuple[str, tuple[float | None, ...]], ...]
    axis: str
    x_axis: str
    quantity: str | None
    width: float

    def scaled(self, look: Look) -> tuple[list[Array], str]:
        """Give the series in their display unit, and the label that names it."""
        factor, unit = {
            "speed": (look.labels.speed_factor, look.labels.speed_unit),
            "share": (100.0, "%"),
        }.get(self.quantity or "", (1.0, ""))
        scaled = [values(own, factor) for _, own in self.series]
        title = f"{self.axis} ({unit})" if self.axis and unit else self.axis or unit
        return [np.where(np.isfinite(own), own, np.nan) for own in scaled], title


def own_chart(
    rows: Iterable[Any],
    x: Key = 0,
    y: Key | Mapping[str, Key] = 1,
    axis: str = "",
    x_axis: str = "",
    quantity: str | None = None,
    half: bool = False,
) -> OwnChart:
    """Pick a chart's figures out of rows. A ValueError says what is wrong with them."""
    if quantity not in (None, "speed", "share"):
        raise ValueError(f'quantity cannot be \'{quantity}\'. Give "speed" or "share", or none')
    if rows is None:
        raise ValueError("this report lacks the chart's rows. Test them with {% if %}")
    listed = list(rows.items() if isinstance(rows, Mapping) else rows)
    keys = y if isinstance(y, Mapping) else {"": y}
    if isinstance(y, list | tuple) or not 0 < len(keys) <= _MOST_SERIES:
        raise ValueError(f'y is one key, or up to {_MOST_SERIES} as {{"Name": "key", …}}')
    series = tuple(
        (str(name), tuple(_number(row, key) for row in listed)) for name, key in keys.items()
    )
    places = tuple(_picked(row, x) for row in listed)
    if x == "month":
        places = tuple(_Month(place) if place in range(1, 13) else place for place in places)
    return OwnChart(places, series, str(axis), str(x_axis), quantity, HALF if half else FULL)


class _Month(int):
    """A month's number, which is shown as its name."""


def _picked(row: Any, key: Key) -> Any:
    if isinstance(row, Mapping):
        if key not in row:
            raise ValueError(
                f"the chart's rows have no '{key}'. {did_you_mean(str(key), map(str, row))}"
            )
        return row[key]
    if not (isinstance(row, list | tuple) and isinstance(key, int) and key < len(row)):
        raise ValueError('a chart\'s rows are pairs such as ("North", 4.2), or have named keys')
    return row[key]


def _number(row: Any, key: Key) -> float | None:
    if (value := _picked(row, key)) is not None and not isinstance(value, Real):
        raise ValueError(
            f"a chart needs numbers, and not {value!r}. Apply no filter that formats them"
        )
    return None if value is None else float(value)


def bars(chart: OwnChart, look: Look) -> Figure:
    """Draw a bar for each row, side by side where there are several series."""
    series, title = chart.scaled(look)
    plot = Plot(look, chart.x_axis, title, chart.width)
    x, slot, ticks = _x_axis(chart, look, plot, is_scale=False)
    width = 0.8 * slot / len(series)
    colours = _fills(look, len(series))
    for number, ((name, _), own) in enumerate(zip(chart.series, series, strict=True)):
        lefts = x - 0.4 * slot + number * width
        boxes = [
            [(left, 0), (left, top), (left + width, top), (left + width, 0)]
            for left, top in zip(lefts, own, strict=True)
            if not np.isnan(top)
        ]
        plot.axes.add_collection(PolyCollection(boxes, facecolor=colours[number], lw=0, label=name))
    return _finished(plot, series, ticks)


def lines(chart: OwnChart, look: Look) -> Figure:
    """Draw a line for each series. A missing value leaves a gap."""
    series, title = chart.scaled(look)
    plot = Plot(look, chart.x_axis, title, chart.width)
    x, _, ticks = _x_axis(chart, look, plot, is_scale=True)
    order, styles = np.argsort(x), look.lines([name for name, _ in chart.series], _MOST_SERIES)
    for own, style in zip((own[order] for own in series), styles, strict=True):
        is_few, gaps = len(own) <= _MOST_DOTTED, np.pad(np.isnan(own), 1, constant_values=True)
        plot.axes.plot(x[order], own, **style, linewidth=1.2 if is_few else 0.7)
        is_dotted = is_few | (gaps[:-2] & gaps[2:])  # a value between two gaps has no line
        plot.axes.plot(
            x[order][is_dotted],
            own[is_dotted],
            "o",
            color=style["color"],
            ms=2.6 if is_few else 0.8,
        )
    return _finished(plot, series, ticks)


def rose(chart: OwnChart, look: Look) -> Figure:
    """Draw a petal for each row, whose place is a direction in degrees, clockwise from north."""
    series, title = chart.scaled(look)
    if not all(isinstance(place, Real) for place in chart.places):
        raise ValueError("a rose needs directions in degrees as its x")
    if any((own < 0).any() for own in series):
        raise ValueError("a rose cannot show values below zero. Draw bars")
    height = HEIGHT if chart.width == HALF else 2.6
    figure, axes = bare_axes(chart.width, height)
    centre, radius = np.array([chart.width / 2, height / 2]), height / 2 - 0.29

    def points(degrees: Any, length: float) -> Array:
        angles = np.radians(degrees)
        return centre + length * np.column_stack([np.sin(angles), np.cos(angles)])

    directions = np.array(chart.places, dtype=float) % 360
    distinct = np.unique(directions)
    sector = np.diff(np.r_[distinct, distinct[:1] + 360]).min(initial=90)
    rings = MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(0, _limits(series)[1])[1:]
    scale, colours = radius / rings[-1], _fills(look, len(series))
    for number, ((name, _), own) in enumerate(zip(chart.series, series, strict=True)):
        arc = np.linspace(-0.45, 0.45, 7) * sector * (1 - number / len(series))
        petals = [
            np.vstack([centre, points(direction + arc, scale * length)])
            for direction, length in zip(directions, np.nan_to_num(own), strict=True)
        ]
        axes.add_collection(
            PolyCollection(petals, facecolor=colours[number], lw=0, label=name), False
        )
    rules(axes, [points([angle, angle + 180], radius) for angle in range(0, 180, 45)], RULE, 0)
    slants = np.arange(45, 360, 90)
    near = np.abs((directions - slants[:, None] + 180) % 360 - 180) <= sector
    emptiest = slants[(near * np.nan_to_num(series).max(axis=0)).max(axis=1, initial=0).argmin()]
    for ring in rings:
        axes.add_artist(Circle(tuple(centre), scale * ring, fill=False, ec=RULE, lw=0.5, zorder=0))
        ((x, y),) = points([emptiest], scale * ring)
        label(figure, x, y, look.labels.significant(ring), size=6)
    for angle in range(0, 360, 90):
        ((x, y),) = points([angle], radius + 0.08)
        axes.text(x, y, look.labels.compass(angle), ha="center", va="center")
    label(figure, centre[0], 0.08, title, color=MUTED)
    legend(figure, axes)
    return figure


KINDS: dict[str, Callable[[OwnChart, Look], Figure]] = {"bars": bars, "lines": lines, "rose": rose}


def _fills(look: Look, count: int) -> list[str]:
    others = (style["color"] for style in look.lines(range(count), _MOST_SERIES))
    return [look.bar, *others]


def _limits(series: Sequence[Array]) -> tuple[float, float]:
    """From zero, so that heights can be compared."""
    held = np.nan_to_num(series)
    low, high = float(held.min(initial=0)), float(held.max(initial=0))
    return (low, high) if high > low else (0.0, 1.0)


def _finished(plot: Plot, series: Sequence[Array], ticks: Ticks | None) -> Figure:
    low, high = _limits(series)
    plot.axes.set_ylim(1.06 * low, 1.06 * high)
    return plot.finished(ticks)


def _x_axis(
    chart: OwnChart, look: Look, plot: Plot, is_scale: bool
) -> tuple[Array, float, Ticks | None]:
    """Set the plot's width, and give each row's place, the room that it has and the ticks.

    Times lie on a scale, as do numbers if `is_scale`. All else is a row of names.
    """
    places = chart.places
    is_timed = len(places) > 1 and all(isinstance(p, str) and _ISO_DATE.match(p) for p in places)
    if is_timed:
        moments = [datetime.fromisoformat(place).replace(tzinfo=None) for place in places]
        x = np.asarray(dates.date2num(moments))  # type: ignore[no-untyped-call]
    elif is_scale and len(places) > 1 and all(type(place) in (int, float) for place in places):
        x = np.array(places, dtype=float)
    else:
        plot.axes.set_xlim(-0.6, max(len(places), 1) - 0.4)
        return np.arange(len(places), dtype=float), 1.0, _name_ticks(chart, look)
    steps = np.diff(np.unique(x))
    slot = float(steps.min()) if len(steps) else 1.0
    low, high = x.min() - 0.6 * slot, x.max() + 0.6 * slot
    plot.axes.set_xlim(low, high)
    if is_timed:
        return x, slot, _time_ticks(look, low, high, slot, chart.width)
    is_counted = all(type(place) is int for place in places) and np.ptp(x) < 2.2 * chart.width
    return x, slot, {float(place): str(place) for place in places} if is_counted else None


def _name_ticks(chart: OwnChart, look: Look) -> Ticks:
    def name(place: Any) -> str:
        if isinstance(place, _Month):
            return look.labels.month_short(place)
        return look.labels.significant(place) if isinstance(place, float | None) else str(place)

    names = [name(place) for place in chart.places]
    slot = (chart.width - 0.65) / (len(names) + 0.2)
    words = (text_width(word, FONT_SIZE) for text in names for word in text.split())
    needed = min(max(words, default=0) / POINTS_PER_INCH + 0.02, _NAME_WIDTH)
    every = int(np.ceil(needed / slot))
    return {
        float(place): wrapped(names[place], max(0.88 * every * slot, needed))
        for place in range(0, len(names), every)
    }


def _time_ticks(look: Look, low: float, high: float, slot: float, width: float) -> Ticks:
    """Round times, none finer than the rows' own step of `slot` days."""
    most = int(1.3 * width)
    locator: Any = dates.AutoDateLocator(minticks=most // 2, maxticks=most + 1)  # type: ignore[no-untyped-call]
    moments = dates.num2date(locator.tick_values(*dates.num2date([low, high])))  # type: ignore[no-untyped-call]
    for is_round, least_slot in (
        (lambda at: (at.hour, at.minute) == (0, 0), 0.9),
        (lambda at: at.day == 1, 28),
        (lambda at: at.month == 1, 365),
    ):
        moments = [at for at in moments if slot < least_slot or is_round(at)]

    def text(at: datetime) -> str:
        if at.hour or at.minute:
            return f"{at:%H:%M}"
        if any(each.day != 1 or each.hour for each in moments):
            return look.labels.short_day(at)
        if len(moments) > 1 and all(each.month == 1 for each in moments):
            return str(at.year)
        return f"{look.labels.month_short(at.month)} {at.year}"

    ticks = {float(dates.date2num(at)): text(at) for at in moments}  # type: ignore[no-untyped-call]
    return {place: name for place, name in ticks.items() if low <= place <= high}
