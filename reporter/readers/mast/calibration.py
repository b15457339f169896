"""Where a logger converts a sensor's signal otherwise than its calibration says."""

import math
from collections.abc import Iterator

from reporter.messages.findings import Finding, finding
from reporter.model.sensors import boom_angle
from reporter.readers.mast.description import Remark
from reporter.readers.mast.task43_model import Calibration, LoggerChannel, Point

_SPEED = 8  # m/s, at which the difference is stated
_ROUNDING = 3e-4  # of that speed: a logger keeps fewer digits than a certificate
_MATTERS = 5e-3  # of that speed, and so 1.5% of the power density
_VANE_TOLERANCE = 2  # degrees


def calibration_remarks(point: Point, channel: LoggerChannel, column: str) -> Iterator[Remark]:
    """Compare a channel with each sensor and mounting that it had. No value is changed."""
    for sensor in point.sensor:
        kinds = (None, point.measurement_type_id)
        own = [each for each in sensor.calibration if each.measurement_type_id in kinds]
        if own and (period := channel.period & sensor.period):
            # A calibration after the sensor was taken down is a check, and was never programmed.
            mounted = sensor.date_from.date().isoformat() if sensor.date_from else "9"
            before = [each for each in own if each.date_of_calibration[:10] <= mounted] or own
            certificate = max(before, key=lambda each: each.date_of_calibration)
            if said := _difference(point, channel, certificate, column):
                yield Remark(point.name, column, period, said)
    for mounting in (
        point.mounting_arrangement if point.measurement_type_id == "wind_direction" else ()
    ):
        dead_band, period = (
            mounting.vane_dead_band_orientation_deg,
            channel.period & mounting.period,
        )
        if period and boom_angle(dead_band, channel.offset) > _VANE_TOLERANCE:
            facts = {"offset": channel.offset or 0.0, "dead_band": dead_band or 0.0}
            yield Remark(
                point.name, column, period, finding("mast-vane-offset", column=column, **facts)
            )


def _difference(
    point: Point, channel: LoggerChannel, certificate: Calibration, column: str
) -> Finding | None:
    """By the certificate, a logged v is (v − offset) / slope × its own slope + its own offset."""
    if not (channel.slope and certificate.slope) or point.measurement_type_id == "wind_direction":
        return None
    is_comparable = channel.offset is not None and certificate.offset is not None
    offset, true_offset = channel.offset or 0.0, certificate.offset or 0.0
    facts = {"slope": channel.slope, "offset": offset}
    facts |= {"true_slope": certificate.slope, "true_offset": true_offset}
    shift = true_offset - offset if is_comparable else 0
    if point.measurement_type_id == "wind_speed":
        share = ((_SPEED - offset) * (certificate.slope / channel.slope - 1) + shift) / _SPEED
        if abs(share) >= _MATTERS:
            return finding("mast-calibration", column=column, share=share, speed=_SPEED, **facts)
        is_same = abs(share) < _ROUNDING
    else:
        is_same = math.isclose(channel.slope, certificate.slope, rel_tol=1e-3) and abs(shift) < 0.01
    return None if is_same else finding("mast-calibration-slight", column=column, **facts)
