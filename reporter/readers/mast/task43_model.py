"""The parts of the IEA Wind Task 43 WRA Data Model that are read. Other keys are passed over."""

import re
from datetime import datetime
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from reporter.readers.mast.description import Period
from reporter.system.encoding import fold


def _keyword(text: str) -> str:
    return re.sub(r"\W+", "_", fold(text)).strip("_")


Keyword = Annotated[str, AfterValidator(_keyword)]  # of the schema's lists, however it is typed


class _Part(BaseModel):
    model_config = ConfigDict(
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        str_strip_whitespace=True,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _without_nulls(cls, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        return {key: item for key, item in value.items() if item not in (None, "")}


class Dated(_Part):
    """Anything that holds from one date to another."""

    date_from: datetime | None = None
    date_to: datetime | None = None

    @property
    def period(self) -> Period:
        """Those dates."""
        return Period.between(self.date_from, self.date_to)


class ColumnName(_Part):
    """One column of the logger's files."""

    column_name: str
    statistic_type_id: Keyword
    is_ignored: bool = False


class LoggerChannel(Dated):
    """What is programmed into the logger for one measurement point."""

    slope: float | None = None
    offset: float | None = None
    measurement_units_id: str | None = None
    height_m: float | None = None
    logger_stated_boom_orientation_deg: float | None = None
    column_name: tuple[ColumnName, ...] = ()


class Calibration(_Part):
    """A sensor's certificate."""

    measurement_type_id: Keyword | None = None
    slope: float | None = None
    offset: float | None = None
    date_of_calibration: str = ""


class Instrument(Dated):
    """The physical sensor at a point."""

    calibration: tuple[Calibration, ...] = ()


class Arrangement(Dated):
    """How a sensor is mounted."""

    boom_orientation_deg: float | None = None
    vane_dead_band_orientation_deg: float | None = None


class Point(_Part):
    """One quantity at one place on the mast."""

    name: str
    measurement_type_id: Keyword
    height_m: float | None = None
    height_reference_id: Keyword = "ground_level"
    logger_measurement_config: tuple[LoggerChannel, ...] = ()
    sensor: tuple[Instrument, ...] = ()
    mounting_arrangement: tuple[Arrangement, ...] = ()


class Logger(Dated):
    """A logger's clock, or a model's."""

    offset_from_utc_hrs: float | None = Field(None, ge=-14, le=14)
    averaging_period_minutes: float | None = Field(None, ge=0, le=50_000)
    timestamp_is_end_of_period: bool | None = None


class Profiler(Dated):
    """How a lidar or sodar stands."""

    device_datum_plane_height_m: float | None = None


class Location(_Part):
    """One mast, lidar or sodar."""

    name: str = ""
    latitude_ddeg: float | None = Field(None, ge=-90, le=90)
    longitude_ddeg: float | None = Field(None, ge=-180, le=180)
    measurement_station_type_id: Keyword = "mast"
    logger_main_config: tuple[Logger, ...] = ()
    models: tuple[Logger, ...] = Field((), alias="model_config")
    vertical_profiler_properties: tuple[Profiler, ...] = ()
    measurement_point: tuple[Point, ...] = ()


class Plant(_Part):
    """A whole file."""

    plant_type: str | None = None
    measurement_location: tuple[Location, ...] = Field(min_length=1)
