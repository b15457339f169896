"""One series each of temperature, pressure and humidity, from however many sensors there are."""

import numpy as np

from reporter.messages.findings import Finding, finding
from reporter.model.record import DAY, Floats, Mask, Record
from reporter.model.sensors import Sensor, listing_order
from reporter.options import QualityOptions
from reporter.quality.barometer import faulty_pressures, yearly_drift
from reporter.quality.exclusions import excluded_rows
from reporter.quality.sensors import is_measured_in_time
from reporter.quality.stuck_weather import pegged_temperatures, unchanging

_QUANTITIES = ("temperature", "station_pressure", "sea_level_pressure", "humidity")
_INDIRECT = ("pressure", "altimeter")
_HEIGHTS = {"temperature": "thermometer_height", "station_pressure": "barometer_height"}
_SCREEN_HEIGHT = 2.0  # m, for a thermometer or barometer whose height is not given
_LOWEST_AT_SEA_LEVEL = 985  # hPa: no sea-level pressure stays below this
_OUTDOORS = {"air", "out", "outdoor", "outside", "ext", "external", "ambient", "dry", "aussen"}
_ROOM = (16, 27)  # °C
_ROOM_SPREAD = 5  # K
_ALL_SEASONS = 300 * DAY


def pressure_from_altimeter(setting: Floats, elevation: float) -> Floats:
    """Give the station pressure of an altimeter setting: p = A·(1 − 0.0065·h/288.15)^5.25588.

    Pressures are in hPa and h in m. The setting assumes the standard atmosphere (ISO 2533), so
    unlike a sea-level pressure it is not reduced by the day's temperature.
    """
    return setting * (1 - 0.0065 * elevation / 288.15) ** 5.25588


def weather_series(
    record: Record, options: QualityOptions
) -> tuple[dict[str, Floats], list[Finding]]:
    """Take each quantity from the sensor nearest the site's height, and its gaps from the next.

    The series include the height in m at which each temperature and pressure was measured.
    """
    found = {
        key: np.full(len(record.seconds), np.nan) for key in (*_QUANTITIES, *_HEIGHTS.values())
    }
    excluded = excluded_rows(record, options.exclude)
    sensors, findings = _without_rooms(record, _by_preference(record))
    for sensor in sensors:
        quantity, values = _quantity(sensor), sensor.channels["mean"]
        height = sensor.description.height or _SCREEN_HEIGHT
        if quantity == "altimeter":
            # Without an elevation it is of no more use than a sea-level pressure.
            elevation = record.site.elevation
            quantity = "sea_level_pressure" if elevation is None else "station_pressure"
            values = pressure_from_altimeter(values, elevation or 0)
        values = np.where(excluded[sensor], np.nan, values)
        if not (is_taken := np.isnan(found[quantity]) & ~np.isnan(values)).any():
            continue
        values, said = _without_faults(sensor, quantity, values, record, options)
        findings += said
        found[quantity][is_taken] = values[is_taken]
        if quantity in _HEIGHTS:
            found[_HEIGHTS[quantity]][is_taken] = height
        findings += sensor.findings
    return found, findings


def _by_preference(record: Record) -> list[Sensor]:
    """A heading that says what it measures comes before one that is guessed or derived."""

    def rank(sensor: Sensor) -> tuple[object, ...]:
        own, label = sensor.description, sensor.description.label.split()
        distance = abs((own.height or 0) - record.site.height)
        is_guessed, may_be_indoors = own.quantity in _INDIRECT, _OUTDOORS.isdisjoint(label)
        return is_guessed, distance, may_be_indoors, len(label), listing_order(own)

    return sorted(
        (
            sensor
            for sensor in record.sensors
            if sensor.description.quantity in (*_QUANTITIES, *_INDIRECT)
            and not np.isnan(sensor.channels.get("mean", np.nan)).all()
        ),
        key=rank,
    )


def _quantity(sensor: Sensor) -> str:
    """A pressure at a height on the mast has not been reduced to sea level, nor has a low one."""
    own = sensor.description
    if own.quantity != "pressure":
        return own.quantity
    is_own = own.height or np.nanmedian(sensor.channels["mean"]) < _LOWEST_AT_SEA_LEVEL
    return "station_pressure" if is_own else "sea_level_pressure"


def _without_rooms(record: Record, sensors: list[Sensor]) -> tuple[list[Sensor], list[Finding]]:
    """The air's temperature has a day and a year, and a room's has not.

    A mild sea climate is much like a room, so a thermometer goes only if another varies far more.
    """
    ranges = {
        sensor: np.nanquantile(sensor.channels["mean"], [0.02, 0.98])
        for sensor in sensors
        if sensor.description.quantity == "temperature"
    }
    rooms = [
        sensor
        for sensor, (low, high) in ranges.items()
        if _ROOM[0] <= low
        and high <= _ROOM[1]
        and high - low < _ROOM_SPREAD
        and not sensor.description.height
        and _OUTDOORS.isdisjoint(sensor.description.label.split())
    ]
    widest = max((np.ptp(own) for sensor, own in ranges.items() if sensor not in rooms), default=0)
    if indoors := [sensor for sensor in rooms if widest > 2 * np.ptp(ranges[sensor])]:
        said = [finding("thermometer-indoors", sensor=each.description.name) for each in indoors]
        return [sensor for sensor in sensors if sensor not in indoors], said
    is_doubtful = (
        len(rooms) == len(ranges) and record.has_dates and np.ptp(record.seconds) > _ALL_SEASONS
    )
    return sensors, [
        finding("thermometer-doubtful", sensor=each.description.name)
        for each in rooms[:1]
        if is_doubtful
    ]


def weather_faults(
    quantity: str, values: Floats, record: Record, options: QualityOptions
) -> dict[str, Mask]:
    """Mark a thermometer's or barometer's faulty values, by the kind of fault."""
    rows, found = np.flatnonzero(~np.isnan(values)), {}
    if not (len(rows) and record.has_dates):
        return {}
    own, seconds, skipped = values[rows], record.seconds[rows], options.skip_checks
    is_barometer = "pressure" in quantity or quantity == "altimeter"
    if is_barometer and "barometer" not in skipped:
        found["drift"] = faulty_pressures(own, seconds, options.limits.pressure_jump)
    is_checked = is_barometer or quantity == "temperature"
    if is_checked and "stuck" not in skipped and is_measured_in_time(record):
        found["stuck"] = unchanging(own, seconds, options.limits.stuck_hours)
        if not is_barometer:
            found["stuck"] |= pegged_temperatures(own, seconds)
    masks = {rule: np.zeros(len(values), bool) for rule in found}
    for rule, is_faulty in found.items():
        masks[rule][rows] = is_faulty
    return masks


def _without_faults(
    sensor: Sensor, quantity: str, values: Floats, record: Record, options: QualityOptions
) -> tuple[Floats, list[Finding]]:
    name, findings = sensor.description.name, []
    faults, rows = weather_faults(quantity, values, record, options), ~np.isnan(values)
    for rule, is_faulty in faults.items():
        if count := int(np.count_nonzero(is_faulty & ~np.isnan(values))):
            code = "weather-stuck" if rule == "stuck" else "barometer-fault"
            findings.append(finding(code, sensor=name, count=count))
            values = np.where(is_faulty, np.nan, values)
    if "drift" in faults and (change := yearly_drift(values[rows], record.seconds[rows])):
        findings.append(finding("barometer-drifts", sensor=name, change=change))
    return values, findings
