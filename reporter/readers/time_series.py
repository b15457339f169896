"""One table of observations to rows in UTC and SI units."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from reporter.errors import InputError, NoSpeedsError
from reporter.messages.findings import Finding, finding
from reporter.model.record import Mask, Origin, has_speed
from reporter.model.units import units_named
from reporter.options import ReadOptions
from reporter.readers.channels.columns import Columns, choose_columns
from reporter.readers.channels.values import SensorReader, flag_columns
from reporter.readers.forecast_values import source_columns, without_forecasts
from reporter.readers.formats.description import Format
from reporter.readers.identifiers import identifiers
from reporter.readers.mast.clock import LoggedTimes, on_logger_clock
from reporter.readers.mast.columns import DescribedTable
from reporter.readers.mast.description import MastDescription, Period
from reporter.readers.reading import Reading
from reporter.readers.site_metadata import SiteMetadata
from reporter.readers.tables.cells import distinct, is_blank, where
from reporter.readers.tables.rows import is_data, names_speed, names_time, split_line, tidy
from reporter.readers.tables.table import Body, Table
from reporter.readers.timestamps.intervals import are_ends, interval_lengths, numbers_hours
from reporter.readers.timestamps.parse import read_stamps
from reporter.readers.timestamps.to_utc import (
    UtcTimes,
    require_sane_span,
    shown,
    stated_zone,
    strays,
    to_utc,
)
from reporter.system.encoding import fold

_MOST_UNTIMED_ROWS = 0.05
_FEW_UNTIMED_ROWS = 0.01
_FOOTER_ROWS = 5
_TIMED_ROW = re.compile(r'^"?\d+[-/.]\d+[-/.]\d+\W+\d\d?:\d\d', re.MULTILINE)
_MOST_LINES_EXAMINED = 5000
_MOST_COLUMNS_EXAMINED = 30


def read_series(
    file: str,
    table: Table,
    form: Format,
    facts: SiteMetadata,
    options: ReadOptions,
    mast: MastDescription | None = None,
) -> list[Reading]:
    """Read a table with a row for each time, and report every sensor that it holds.

    It gives one reading, or one for each set of sensors that the mast has had in those rows.
    """
    described = DescribedTable(table, mast, options) if mast else None
    columns = described.columns(form) if described else choose_columns(table, form, options)
    facts = described.with_site(facts) if described else facts
    flagging = {column for own, _ in flag_columns(table, form).values() for column in own}
    sources = source_columns(table, columns)
    drops = {c: cell for name, cell in form.drops.items() for c in table.matching(name)}
    wanted = sorted({*columns.all(), *flagging, *sources.values(), *drops})
    body = _selected(table, table.body(wanted), columns)
    for column, cell in drops.items():
        body = body.only(~where(body.columns[column], re.compile(cell).fullmatch))
    findings = [
        *table.findings,
        *columns.findings,
        *([finding("last-row-cut", file=file)] if body.last_row_cut else []),
    ]
    if not len(body):
        raise NoSpeedsError("the file has column names but no rows. Give a file with wind speeds.")
    if above := len(_TIMED_ROW.findall(table.title)):
        findings.append(finding("rows-above", count=above))
    if columns.time:
        body, moments, date_order = _timed(table, body, columns, form, facts, options, mast)
    elif mast and any(each.period != Period() for each in mast.installations):
        raise InputError(
            "it has no times, and the mast's description has dates. Give both or neither."
        )
    else:
        body, date_order = _without_footer(table, body), None
        moments = UtcTimes(3600 * np.arange(len(body)), None, [finding("no-times")])
    _refuse_several_stations(table, body, columns)

    body, forecasts = without_forecasts(body, sources, columns)
    findings += forecasts + moments.findings
    if is_model := _names_model(table, form, columns) or bool(mast and mast.is_model):
        findings.append(finding("model-data"))
    is_model = is_model or finding("model-data") in forecasts
    if form.assumes:
        findings.append(finding("format-assumes", format=form.name, what=form.assumes))
    stretches = [(np.ones(len(body), dtype=bool), columns.sensors)]
    if described:
        clock = moments.seconds if moments.on_logger is None else moments.on_logger
        stretches = described.stretches(columns, clock)
        findings += described.findings(columns, clock, np.any([own for own, _ in stretches], 0))
    time = " + ".join(table.names[column] for column in columns.time.values())
    readings: list[Reading] = []
    for rows, own in stretches:
        reader = SensorReader(
            table, body.only(rows), form, options.units, facts.height, columns.roles.parts
        )
        if not has_speed(sensors := reader.read(own)).any():
            continue
        origin = Origin(
            file=file,
            format=form.name,
            rows=len(reader.body),
            units=reader.units,
            columns={"time": time} if columns.time else {},
            timezone=moments.own_zone,
            credit=form.credit,
            kind="model" if is_model else "typical-year" if moments.is_typical_year else "measured",
            station=facts.station,
            name=facts.name,
            latitude=facts.latitude,
            longitude=facts.longitude,
            elevation=facts.elevation,
            shares_steps=form.shares_steps,
            _is_provider=form.is_provider,
            _uses=columns.uses(reader.uses, flagging),
            _identifiers=identifiers(table, columns.stations),
        )
        said = (*(() if readings else findings), *reader.findings)
        special = reader.flags.get("special")
        seconds = moments.seconds[rows]
        readings.append(
            Reading(seconds, tuple(sensors), origin, said, special, moments.clock, date_order)
        )
    if len(readings) == 1 and not form.is_provider:
        _refuse_mixed_rows(table, body, columns, readings[0])
    if not readings:
        raise NoSpeedsError(
            f"the column '{sensors[0].description.name}' holds no wind speeds. Give a file with "
            "measurements, or choose another column with --speed-column."
        )
    return readings


def _timed(
    table: Table,
    body: Body,
    columns: Columns,
    form: Format,
    facts: SiteMetadata,
    options: ReadOptions,
    mast: MastDescription | None,
) -> tuple[Body, UtcTimes, str | None]:
    order = options.date_order or form.date_order
    order = order or ("mdy" if "MM/DD/YYYY" in " ".join(table.names).upper() else None)
    stamps = read_stamps(
        {role: body.columns[c] for role, c in columns.time.items()}, order, table.title
    )
    keep = ~np.isnan(stamps.seconds)
    findings = stamps.findings + _untimed_rows(table, body, columns, keep)
    seconds = stamps.seconds[keep].astype(np.int64)
    if not form.is_provider and (is_stray := strays(seconds)).any():
        example = shown(seconds[is_stray][0])
        findings.append(finding("stray-times", count=int(is_stray.sum()), example=example))
        keep[keep], seconds = ~is_stray, seconds[~is_stray]
    require_sane_span(seconds)
    heading = " ".join(table.heading(column) for column in columns.time.values())
    stated_end, is_hours = are_ends(table, heading, form, options), numbers_hours(heading, form)
    times = LoggedTimes(seconds, stamps.offsets[keep], np.array(bool(stated_end)), form.step)
    if mast:
        zone = stated_zone(heading, form, facts)
        times, said = on_logger_clock(times, mast, zone, stated_end, options.stamps is not None)
        findings += said
    if is_end := bool(times.are_ends.any()):
        findings = [item for item in findings if item.code != "hour-24"]
        findings += [] if form.hour_ending else [finding("stamps-end")]
    seconds = seconds - 3600 * times.are_ends if is_end and is_hours else seconds
    placed = to_utc(seconds, times.offsets, heading, form, facts, options.timezone)
    if is_end and not is_hours:  # in UTC, since the clocks may change within an interval
        lengths = interval_lengths(placed.seconds, options.step, times.step)
        placed = replace(placed, seconds=placed.seconds - lengths * times.are_ends)
    placed = replace(placed, findings=findings + placed.findings, on_logger=times.seconds)
    return body.only(keep), placed, stamps.date_order


def _selected(table: Table, body: Body, columns: Columns) -> Body:
    for column, wanted in columns.selected.items():
        codes, texts = distinct(body.columns[column])
        is_wanted = np.array([fold(text) == fold(wanted) for text in texts], dtype=bool)
        if texts and not is_wanted.any():
            commonest = (
                texts[code] for code, _ in Counter(codes[:100_000].tolist()).most_common(8)
            )
            raise InputError(
                f"no row has '{wanted}' in the column '{table.names[column]}'. Give --select "
                f"one of its values: {', '.join(commonest)}."
            )
        body = body.only(is_wanted[codes])
    return body


def _without_footer(table: Table, body: Body) -> Body:
    """Without times to show it, a closing row such as 'Mean, 4.1' is known by its label."""
    lines = table.lines(body.line_numbers[-_FOOTER_ROWS:].tolist())
    is_total = [
        bool(re.match(r"\W*(mean|average|avg|total|sum|max|min|ort)", fold(line))) for line in lines
    ]
    return body.only(np.append(np.ones(len(body) - len(is_total), dtype=bool), ~np.array(is_total)))


def _refuse_several_stations(table: Table, body: Body, columns: Columns) -> None:
    stations = {
        c: sorted(
            {
                fold(cell): cell.strip() for cell in distinct(body.columns[c])[1] if cell.strip()
            }.values()
        )
        for c in columns.stations
    }
    stations = {column: names for column, names in stations.items() if names}
    # A station that was renamed keeps its number, so one constant column settles it.
    if stations and all(len(names) > 1 for names in stations.values()):
        column, names = next(iter(stations.items()))
        raise InputError(
            f"the column '{table.names[column]}' names {len(names)} stations "
            f"({', '.join(names[:6])}). Choose one: --select '{table.names[column]}={names[0]}'."
        )


def _names_model(table: Table, form: Format, columns: Columns) -> bool:
    """Tell whether the title, or the heading of every speed, shows a weather model's output."""
    if (pattern := form.model_if) is None:
        return False
    cups = (table.names[each.first] for each in columns.sensors if each.quantity == "speed")
    return bool(re.search(pattern, table.title)) or all(re.search(pattern, name) for name in cups)


def _refuse_mixed_rows(table: Table, body: Body, columns: Columns, reading: Reading) -> None:
    """If many times have two speeds, name the column that tells their rows apart, if one does."""
    try:
        reading.in_time_order(may_refuse=True)
    except InputError:
        unused = [c for c, name in enumerate(table.names) if name and c not in columns.all()]
        whole = table.body([*unused[:_MOST_COLUMNS_EXAMINED], *columns.measured])
        whole = whole.only(np.isin(whole.line_numbers, body.line_numbers))
        times = len(np.unique(reading.seconds))
        for column in unused[:_MOST_COLUMNS_EXAMINED] if len(whole) == len(reading.seconds) else []:
            codes, names = distinct(whole.columns[column])
            pairs = len(np.unique(reading.seconds * len(names) + codes))
            if pairs > 0.98 * len(whole) and len(names) <= 3 * len(whole) / times:
                name, values = table.names[column], sorted(each.strip() for each in names)
                raise InputError(
                    f"times repeat for each value of '{name}' ({', '.join(values[:6])}). "
                    f"Choose one: --select '{name}={values[-1]}'."
                ) from None


def _untimed_rows(table: Table, body: Body, columns: Columns, timed: Mask) -> list[Finding]:
    """Empty rows and a repeated header are harmless. A few others are said, and many refused."""
    if timed.all():
        return []
    untimed = body.only(~timed)
    own = [*columns.time.values(), *columns.measured]
    rows = np.flatnonzero(~timed)[
        ~np.logical_and.reduce([is_blank(untimed.columns[c]) for c in own])
    ]
    examined = rows[:_MOST_LINES_EXAMINED]
    lines = dict(
        zip(examined.tolist(), table.lines(body.line_numbers[examined].tolist()), strict=True)
    )
    above = set(table.lines(range(1, table.body_start + 1)))
    headers = [
        row
        for row, line in lines.items()
        if line in above or _is_header(table, line, body.line_numbers[row])
    ]
    rows = np.setdiff1d(rows, headers)
    if not len(rows) and timed.any():
        return []
    row = int(rows[0]) if len(rows) else 0
    amid = np.sum(rows < len(timed) - np.argmax(timed[::-1]))
    if (
        not timed.any()
        or amid > _MOST_UNTIMED_ROWS * len(timed) + _FOOTER_ROWS
        or len(rows) > len(timed) / 2 + _FOOTER_ROWS
    ):
        example = " ".join(body.columns[c][row].as_py().strip() for c in columns.time.values())
        raise InputError(
            f"{len(rows):,} of {len(timed):,} rows have no readable time, such as '{example[:40]}' "
            f"on line {body.line_numbers[row]}. Write times as 2024-02-13 14:00, or name the "
            "column with --time-column."
        )
    code = (
        "many-rows-skipped"
        if amid > _FEW_UNTIMED_ROWS * len(timed) + _FOOTER_ROWS
        else "rows-skipped"
    )
    return [finding(code, count=len(rows), example=lines.get(row, "").strip()[:40])]


def _is_header(table: Table, line: str, number: int) -> bool:
    """Files pasted together repeat their header, which is harmless only if it is the same."""
    names = tidy(split_line(line, table.separator))
    if (
        all(own in ("", name) for own, name in zip(table.names, names, strict=False))
        and len(names) > 1
    ):
        return True
    has_other_unit = any(
        units_named(cell) and own and units_named(cell) != own
        for column, cell in enumerate(names[: len(table.names)])
        for own in [units_named(table.heading(column))]
    )
    if (has_other_unit or (names_time(names) and names_speed(names))) and not is_data(names):
        raise InputError(
            f"line {number} starts a second table with other columns or units. "
            "Save each table as a file of its own and give them all."
        )
    return False
