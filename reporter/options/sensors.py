"""A sensor as the user describes it, for a file whose headings do not."""

from datetime import date, datetime, time
from typing import Literal, Self

from pydantic import Field, NaiveDatetime, field_validator, model_validator

from reporter.errors import did_you_mean
from reporter.model.units import units_named
from reporter.options.base import Number, Options

_OTHER_UNITS = {
    "temperature": ("C", "F", "K"),
    "pressure": ("hPa", "mbar", "kPa", "Pa", "mmHg", "inHg"),
    "direction": ("deg", "rad"),
    "humidity": ("%",),
    "voltage": ("V",),
    "availability": ("%",),
}


class SensorOptions(Options):
    """One entry of `sensors`. Its dates are on the file's clock, and `end` is not included."""

    column: str = Field(min_length=1)  # of the mean
    quantity: Literal[
        "speed", "direction", "temperature", "pressure", "humidity", "voltage", "availability"
    ] | None = None  # fmt: skip
    height: Number | None = Field(None, ge=0.5, le=500)
    boom: Number | None = Field(None, ge=0, le=360)
    units: str | None = None
    std: str | None = None
    max: str | None = None
    min: str | None = None
    start: NaiveDatetime | None = None
    end: NaiveDatetime | None = None
    ignore: bool = False

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, value: object) -> object:
        if not isinstance(value, dict) or "column" not in value:
            raise ValueError(
                'write each as { column = "Ch1Avg", quantity = "speed", height = 80 }.'
            )
        for key in value.keys() - cls.model_fields.keys():
            hint = did_you_mean(str(key), cls.model_fields)
            raise ValueError(f"'{key}' is not a key of a sensor. {hint}")
        return value

    @field_validator("start", "end", mode="before")
    @classmethod
    def _at_midnight(cls, value: object) -> object:
        is_day = isinstance(value, date) and not isinstance(value, datetime)
        return datetime.combine(value, time()) if is_day else value  # type: ignore[arg-type]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.start and self.end and self.end <= self.start:
            raise ValueError(f"'{self.column}' ends before it starts.")
        if self.units is None:
            return self
        known = _OTHER_UNITS.get(self.quantity or "")
        if known and self.units.removeprefix("°").lower() not in map(str.lower, known):
            raise ValueError(f"give the units of '{self.column}' as one of {', '.join(known)}.")
        if not known and len(units_named(self.units)) != 1:
            raise ValueError(
                f"give the units of '{self.column}' as m/s, kn, km/h or mph, or name its quantity."
            )
        return self
