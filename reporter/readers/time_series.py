"""One table of observations to rows in UTC and SI units."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.errors import InputError, NoSpeedsError
from reporter.messages.findings import Finding, finding
from reporter.model.record import COLUMNS, Mask, Origin, has_speed, utc_index
from reporter.options import ReadOptions
from reporter.readers.channels.columns import Columns, choose_columns
from reporter.readers.channels.values import flag_columns, read_quantities
from reporter.readers.formats.description import Format
from reporter.readers.headings import height_named
from reporter.readers.site_metadata import SiteMetadata
from reporter.readers.tables.cells import distinct, is_blank
from reporter.readers.tables.rows import is_data, names_speed, names_time, split_line, tidy
from reporter.readers.tables.table import Body, Table
from reporter.readers.timestamps.parse import read_stamps
from reporter.readers.timestamps.to_utc import (
    UtcTimes,
    require_sane_span,
    shown,
    strays,
    to_utc,
)
from reporter.system.encoding import fold

_MOST_UNTIMED_ROWS = 0.05
_FOOTER_ROWS = 5
_TIMED_ROW = re.compile(r'^"?\d+[-/.]\d+[-/.]\d+\W+\d\d?:\d\d', re.MULTILINE)
_MOST_LINES_EXAMINED = 5000


@dataclass(frozen=True, eq=False)
class Reading:
    """One table's rows, in file order. Times may repeat."""

    data: pd.DataFrame
    origin: Origin
    findings: tuple[Finding, ...]

    @property
    def has_dates(self) -> bool:
        return "time" in self.origin.columns


def read_series(
    file: str, table: Table, form: Format, facts: SiteMetadata, options: ReadOptions
) -> Reading:
    columns = choose_columns(table, form, options)
    flagging = {column for own, _ in flag_columns(table, form).values() for column in own}
    body = _selected(table, table.body(sorted(columns.all() | flagging)), columns)
    findings = [
        *columns.findings,
        *([finding("last-row-cut", file=file)] if body.last_row_cut else []),
    ]
    if not len(body):
        raise NoSpeedsError("the file has column names but no rows. Give a file with wind speeds.")
    if above := len(_TIMED_ROW.findall(table.title)):
        findings.append(finding("rows-above", count=above))
    if columns.time:
        body, moments = _timed(table, body, columns, form, facts, options)
    else:
        body = _without_footer(table, body)
        moments = UtcTimes(3600 * np.arange(len(body)), None, [finding("no-times")])
    _refuse_several_stations(table, body, columns)

    quantities = read_quantities(table, body, columns, form, options.units)
    data = pd.DataFrame(quantities.values, index=utc_index(moments.seconds))
    data = data.reindex(columns=list(dict.fromkeys([*COLUMNS, *data.columns])))
    names = {key: table.names[column] for key, column in columns.quantities.items()}
    if "u" in names:
        names["speed"] = names["direction"] = f"{names.pop('u')} + {names.pop('v')}"
    if not has_speed(data).any():
        raise NoSpeedsError(
            f"the column '{names['speed']}' holds no wind speeds. Give a file with measurements, "
            "or choose another column with --speed-column."
        )
    heights = _heights(names, facts)
    if columns.time:
        names = {"time": " + ".join(table.names[c] for c in columns.time.values()), **names}
    findings += moments.findings + quantities.findings
    is_model = form.model_if is not None and re.search(form.model_if, table.title)
    is_typical = any(item.code == "typical-year" for item in findings)
    if is_model:
        findings.append(finding("model-data"))
    if form.assumes:
        findings.append(finding("format-assumes", format=form.name, what=form.assumes))
    origin = Origin(
        file=file,
        format=form.name,
        rows=len(data),
        units=quantities.units,
        columns=names,
        heights=heights,
        timezone=moments.own_zone,
        credit=form.credit,
        kind="model" if is_model else "typical-year" if is_typical else "measured",
        station=facts.station,
        name=facts.name,
        latitude=facts.latitude,
        longitude=facts.longitude,
        elevation=facts.elevation,
        shares_steps=form.shares_steps,
    )
    return Reading(data, origin, tuple(findings))


def _heights(names: dict[str, str], facts: SiteMetadata) -> dict[str, float]:
    found = {
        key: height_named(name) for key, name in names.items() if key.startswith(("speed", "dir"))
    }
    if reanalysis := re.fullmatch(r"(?i)u(10|100|50) \+ v\1", names["speed"]):
        found["speed"] = float(reanalysis[1])
    return {
        key: height
        for key, named in found.items()
        if (height := named or (facts.height if key.startswith("speed") else None))
    }


def _timed(
    table: Table,
    body: Body,
    columns: Columns,
    form: Format,
    facts: SiteMetadata,
    options: ReadOptions,
) -> tuple[Body, UtcTimes]:
    order = options.date_order or ("mdy" if "MM/DD/YYYY" in " ".join(table.names).upper() else None)
    stamps = read_stamps(
        {role: body.columns[c] for role, c in columns.time.items()}, order, table.title
    )
    keep = ~np.isnan(stamps.seconds)
    findings = stamps.findings + _untimed_rows(table, body, columns, keep)
    seconds = stamps.seconds[keep].astype(np.int64)
    if not (form.credit or form.is_typical_year) and (is_stray := strays(seconds)).any():
        example = shown(seconds[is_stray][0])
        findings.append(finding("stray-times", count=int(is_stray.sum()), example=example))
        keep[keep], seconds = ~is_stray, seconds[~is_stray]
    require_sane_span(seconds)
    if form.hour_ending:
        findings = [item for item in findings if item.code != "hour-24"]
    heading = " ".join(table.heading(column) for column in columns.time.values())
    placed = to_utc(seconds, stamps.offsets[keep], heading, form, facts, options.timezone)
    return body.only(keep), UtcTimes(placed.seconds, placed.own_zone, findings + placed.findings)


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


def _untimed_rows(table: Table, body: Body, columns: Columns, timed: Mask) -> list[Finding]:
    """Empty rows and a repeated header are harmless. A few others are said, and many refused."""
    if timed.all():
        return []
    untimed = body.only(~timed)
    own = [*columns.time.values(), *columns.quantities.values()]
    rows = np.flatnonzero(~timed)[
        ~np.logical_and.reduce([is_blank(untimed.columns[c]) for c in own])
    ]
    examined = rows[:_MOST_LINES_EXAMINED]
    lines = dict(
        zip(examined.tolist(), table.lines(body.line_numbers[examined].tolist()), strict=True)
    )
    headers = [
        row for row, line in lines.items() if _is_header(table, line, body.line_numbers[row])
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
    return [finding("rows-skipped", count=len(rows), example=lines.get(row, "").strip()[:40])]


def _is_header(table: Table, line: str, number: int) -> bool:
    """Files pasted together repeat their header, which is harmless only if it is the same."""
    names = tidy(split_line(line, table.separator))
    if (
        all(own in ("", name) for own, name in zip(table.names, names, strict=False))
        and len(names) > 1
    ):
        return True
    if names_time(names) and names_speed(names) and not is_data(names):
        raise InputError(
            f"line {number} starts a second table with other columns. "
            "Save each table as a file of its own and give them all."
        )
    return False
