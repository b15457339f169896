"""A table's cells to its sensors' channels, in the record's units."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from reporter.errors import InputError
from reporter.messages.findings import Finding, finding
from reporter.model.record import ColumnUse, Floats, Mask
from reporter.model.sensors import SUSPECT, Sensor, SensorDescription
from reporter.model.units import units_named
from reporter.readers.channels.directions import read_directions
from reporter.readers.channels.heading_parts import HeadingParts, describe_sensor, parse_heading
from reporter.readers.channels.quantities import QUANTITIES
from reporter.readers.channels.sensor_columns import SensorColumns
from reporter.readers.channels.speeds import contradiction, read_speeds
from reporter.readers.channels.weather import Written, names_temperature_unit
from reporter.readers.formats.description import Field, Flag, Format
from reporter.readers.headings import role_of, says_gusts, words
from reporter.readers.tables.cells import Cells, joined, mapped, where
from reporter.readers.tables.numbers import parse_numbers
from reporter.readers.tables.table import Body, Table
from reporter.readers.vocabulary import in_english

_POINT_AND_SPEED = re.compile(r"\s*([A-Za-z]{1,3})\s*(\d[\d.,]*.*)|\s*(\d{1,3})°? +(\d[\d.,]*)\s*")
_METAR_WIND = re.compile(r"\s*(\d{3}|VRB)(\d\d\d?)(?:G\d+)?(KT|MPS)\s*")
_UNIT_COLUMN = r"(\w+[ _])?(units?|birim|einheit|unité|unidad|unidade)( ?\(.*\))?"
_FLAG_NAME = re.compile(r"\b(flag|quality|qc|status)\b")
_FLAG_WORDS = (
    r"(?i)^\s*(bad|invalid|suspect|error|erroneous|fail\w*|reject\w*|faulty?|ic(e|ed|ing))\s*$"
)


def flag_columns(table: Table, form: Format) -> dict[str, tuple[list[int], str]]:
    """Find the columns and the pattern of each of a table's flags. Any may flag in plain words."""
    flags = dict(form.flags)
    for name in table.names:
        if _FLAG_NAME.search(words(name)) and (
            role_of(_FLAG_NAME.sub("", words(name))) in ("speed", "wind")
            or _FLAG_NAME.fullmatch(words(name))
        ):
            flags.setdefault(_flag_key("speed", name), Flag((name,), _FLAG_WORDS))
    places = {
        key: [table.matching(re.escape(name)) for name in flag.columns]
        for key, flag in flags.items()
    }
    return {
        key: ([c[0] for c in own], flags[key].pattern) for key, own in places.items() if all(own)
    }


def _flag_key(quantity: str, name: str) -> str:
    """A flag whose heading names a place on the mast is about the sensor there alone."""
    place = parse_heading(name).place
    return f"suspect_{quantity}" + (f" {place}" if place != (None, None, None) else "")


@dataclass
class SensorReader:
    """Reads the sensors of one table. `units`, `findings` and `uses` fill up as it goes."""

    table: Table
    body: Body
    form: Format
    chosen_unit: str | None
    height: float | None  # of the anemometers, if the file gives it outside their headings
    parts: list[HeadingParts]
    units: str = ""
    uses: dict[int, ColumnUse] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    _described_units: dict[int, str] = field(default_factory=dict)

    def read(self, columns: list[SensorColumns]) -> list[Sensor]:
        """Read every sensor. An unreadable anemometer stops none of the others."""
        sensors, errors, context = [], [], _unit_context(self.table)
        has_vane = any(each.quantity == "direction" for each in columns)
        for each in columns:
            self._settle_unit(each)
            try:
                sensors += self._wind(each, context, has_vane) or [self._other(each)]
            except InputError as error:
                if each.is_chosen:
                    raise
                errors.append(error)
                name = self.table.names[each.first]
                self.findings.append(finding("column-unreadable", column=name))
                self._leave_out(each.first, "its cells or its unit cannot be read")
        if errors and not any(sensor.is_anemometer for sensor in sensors):
            raise errors[0]
        is_alone = sum(sensor.is_anemometer for sensor in sensors) == 1
        return [self._with_flag(sensor, is_alone) for sensor in sensors]

    @cached_property
    def flags(self) -> dict[str, Mask]:
        """The rows that carry each of the table's flags."""
        return {
            key: where(joined([self.body.columns[c] for c in own], ":"), re.compile(pattern).search)
            for key, (own, pattern) in flag_columns(self.table, self.form).items()
        }

    def _settle_unit(self, own: SensorColumns) -> None:
        """A description is of the logger, so a unit in an export's own heading wins over it."""
        if not (sensor := own.installation) or not sensor.unit:
            return
        name, unit = self.table.names[own.first], sensor.unit
        named = units_named(self._heading(own.first)) if own.quantity == "speed" else set()
        if len(named) == 1 and named != units_named(unit):
            if not sensor.is_unit_set:
                said = finding("mast-units-differ", column=name, named=min(named), described=unit)
                self.findings += [] if self.chosen_unit else [said]
                return
            self.findings.append(finding("units-overridden", chosen=unit, named=min(named)))
        if own.quantity == "signal_quality":
            heading = "availability" if unit in ("%", "availability") else self._heading(own.first)
            heading += " %" * (unit == "%")
        elif own.quantity == "temperature" and names_temperature_unit(self._heading(own.first)):
            heading = f"({unit})" if sensor.is_unit_set else self._heading(own.first)
        else:
            heading = f"({unit})" if own.quantity == "speed" else f"{name} ({unit})"
        self._described_units |= dict.fromkeys(own.channels.values(), heading)

    def _with_flag(self, sensor: Sensor, is_alone: bool) -> Sensor:
        quantity, name = sensor.description.quantity, sensor.description.name
        keys = [_flag_key(quantity, name), f"suspect_{quantity}"]
        keys += [key for key in self.flags if is_alone and key.startswith(keys[1])]
        if rows := [self.flags[key] for key in keys if key in self.flags]:
            return replace(sensor, channels={**sensor.channels, SUSPECT: rows[0].astype(float)})
        return sensor

    def _column(self, quantity: str, column: int) -> tuple[Cells, str, float]:
        """Its cells, its heading with any unit that the format gives it, and its scale."""
        if column in self._described_units:
            return self.body.columns[column], self._described_units[column], 1
        place = self.form.fields.get(quantity)
        if place is None or not re.fullmatch(place.column, self.table.names[column], re.I):
            place = Field("")
        cells = _part(self.body.columns[column], place.part)
        return cells, f"{self._heading(column)} {place.unit}".strip(), place.scale

    def _heading(self, column: int) -> str:
        """With the unit that a provider's short name or another script gives."""
        heading = self.table.heading(column)
        english = in_english(heading)
        adds_unit = units_named(english) and not units_named(heading)
        return english if adds_unit or ("(" in english and "(" not in heading) else heading

    def _use(self, column: int, own: SensorDescription, statistic: str, unit: str) -> None:
        name, unit_or_none = self.table.names[column], unit or None
        used = ColumnUse(column + 1, name, own.quantity, statistic, unit_or_none, own.height)
        self.uses.setdefault(column, used)

    def _leave_out(self, column: int, reason: str) -> None:
        self.uses[column] = ColumnUse(column + 1, self.table.names[column], reason=reason)

    def _described(self, own: SensorColumns) -> SensorDescription:
        headings = {key: self.table.names[column] for key, column in own.channels.items()}
        height = self.height if own.quantity == "speed" else None
        parts, numbers = self.parts[own.first], {p.height for p in self.parts if p.is_height_bare}
        if height and parts.is_height_bare and len(numbers) == 1:  # a stated height beats a guess
            parts = replace(parts, height=None)
        found = describe_sensor(own.quantity, self.table.names[own.first], headings, height, parts)
        if sensor := own.installation:
            named = parse_heading(sensor.name)
            has_boom = own.quantity in ("speed", "direction") and sensor.boom is not None
            found = replace(
                found, label=named.label, tag=named.tag, listed_until=sensor.listed_until
            )
            found = replace(found, boom=sensor.boom) if has_boom else found
            if sensor.height:
                found = replace(found, height=sensor.height, height_basis="mast")
        return replace(found, is_chosen=own.is_chosen)

    def _wind(self, own: SensorColumns, context: str, has_vane: bool) -> list[Sensor]:
        """An anemometer, and the vane that its components or its cells may hold too."""
        if own.quantity != "speed":
            return []
        (cells, heading, _), described = self._column("speed", own.first), self._described(own)
        directions = None
        if _holds_both(self.table.head(own.first)):
            if not has_vane or self.form.fields:
                directions = read_directions(mapped(cells, lambda cell: _both(cell)[0]), "")[0]
            cells = mapped(cells, lambda cell: _both(cell)[1])
        speeds = read_speeds(cells, heading, context, self.chosen_unit)
        channels, findings = {"mean": speeds.values}, speeds.findings
        if own.northward is not None:
            northward = self._column("speed", own.northward)
            u, v = speeds.values, read_speeds(*northward[:2], context, self.chosen_unit).values
            channels["mean"] = np.hypot(u, v)
            directions = None if has_vane else np.degrees(np.arctan2(-u, -v)).round(9) % 360
            names = [self.table.names[column] for column in (own.first, own.northward)]
            findings.append(finding("components", u=names[0], v=names[1]))
            height, name = described.height, " + ".join(names)
            described = describe_sensor(
                "speed", name, {**dict(described.headings), "mean": name}, height
            )
            self._use(own.first, described, "eastward", speeds.unit)
            self._use(own.northward, described, "northward", speeds.unit)
        self._use(own.first, described, "mean", speeds.unit)
        for statistic, column in list(own.channels.items())[1:]:
            cells, own_heading, _ = self._column("speed", column)
            with suppress(InputError):
                named = own_heading if units_named(own_heading) else heading
                read = read_speeds(cells, named, context, self.chosen_unit)
                if reason := contradiction(statistic, read.values, channels["mean"]):
                    self._leave_out(column, reason)
                    name = self.table.names[column]
                    findings.append(
                        finding("statistic-contradicted", column=name, mean=described.name)
                    )
                else:
                    channels[statistic] = read.values
                    self._use(column, described, statistic, read.unit)
        kept = tuple(each for each in described.headings if each[0] in channels)
        described = replace(described, headings=kept)
        self.units = self.units or speeds.unit
        cup = replace(described, stated_unit=speeds.stated_unit, assumed_unit=speeds.assumed_unit)
        found = [Sensor(cup, channels, tuple(findings))]
        if directions is not None:
            headings = (("mean", described.name),)
            vane = replace(described, quantity="direction", headings=headings, is_chosen=False)
            found.append(Sensor(vane, {"mean": directions}))
        return found

    def _other(self, own: SensorColumns) -> Sensor:
        described, channels = self._described(own), dict[str, Floats]()
        first, heading, scale = self._column(own.quantity, own.first)
        unit, said = "°", list[Finding]()
        if kind := QUANTITIES.get(own.quantity):
            written = parse_numbers(first).values * scale
            settled, said = kind.unit(
                Written(written, _with_cells_unit(heading, first), self._others)
            )
            if self.form.fields:  # the format has settled the unit
                said = []
            if settled is None:
                self._leave_out(own.first, "its unit cannot be told")
                self.findings += said
                return Sensor(described, dict.fromkeys(own.channels, written * np.nan))
            unit = settled
        for statistic, column in own.channels.items():
            cells = first if column == own.first else self.body.columns[column]
            self._use(column, described, statistic, unit)
            if statistic == "std":
                # A deviation has its mean's scale, and not its zero.
                slope = (
                    _slope(written / scale, channels["mean"]) if kind and "mean" in channels else 1
                )
                values = parse_numbers(cells).values * slope
                channels[statistic] = np.where((values >= 0) & (values < 360), values, np.nan)
            elif kind:
                values = written if column == own.first else parse_numbers(cells).values * scale
                channels[statistic] = kind.convert(values, unit)
            else:
                channels[statistic], about = read_directions(cells, heading)
                self.findings += about if statistic == "mean" else []
                if any(item.code == "direction-unusable" for item in about):
                    self._leave_out(column, "it is not in degrees or compass letters")
        if own.quantity == "signal_quality" and unit:
            described = replace(described, stated_unit="%")
        return Sensor(described, channels, tuple(said))

    @cached_property
    def _others(self) -> str:
        headings = map(self._heading, range(len(self.table.names)))
        return " ; ".join([*headings, self.chosen_unit or ""])


def _with_cells_unit(heading: str, cells: Cells) -> str:
    """The heading, and a unit that the cells carry, as '41 °F' does."""
    units = (
        re.search(r"(?i)\d\s*([°º℉℃]\s?[cf]?|[cf])\s*$", cell) for cell in cells[:50].to_pylist()
    )
    return next((f"{heading} {found[1]}" for found in units if found), heading)


def _slope(written: Floats, converted: Floats) -> float:
    written, converted = (values[~np.isnan(converted)] for values in (written, converted))
    return float(np.ptp(converted) / np.ptp(written)) if len(written) and np.ptp(written) else 1


def _unit_context(table: Table) -> str:
    """The text that may name the unit where the heading does not: the nearest that names any."""
    in_column = {cell for c in table.matching(_UNIT_COLUMN) for cell in table.head(c)}
    if len({frozenset(units_named(cell)) for cell in in_column} - {frozenset()}) > 1:
        raise InputError("the unit column names several speed units. Convert the speeds to one.")
    last_lines = table.text[-500:].split("\n")[-5:]
    footer = [line for line in last_lines[1:] if not re.search(r"\d", line)]
    gusts = [table.heading(c) for c, name in enumerate(table.names) if says_gusts(name)]
    places = ("\n".join(in_column), "\n".join(gusts), table.title, "\n".join(footer))
    return next((text for text in places if units_named(text)), table.title)


def _part(cells: Cells, part: int | None) -> Cells:
    return (
        cells
        if part is None
        else mapped(cells, lambda cell: "".join(cell.split(",")[part : part + 1]))
    )


def _holds_both(cells: list[str]) -> bool:
    return sum(bool(_both(cell)[0]) for cell in cells) > len(cells) / 2


def _both(cell: str) -> tuple[str, str]:
    """The direction and speed in a cell such as 'NE 5.7' or '27012KT'."""
    if coded := _METAR_WIND.fullmatch(cell[:40]):
        return coded[1], f"{coded[2]} {coded[3]}"
    found = _POINT_AND_SPEED.fullmatch(cell[:40])
    return (found[1] or found[3], found[2] or found[4]) if found else ("", cell)
