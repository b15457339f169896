"""How a file is read, and which of its values are trusted."""

import hashlib
from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import (
    AfterValidator,
    Field,
    NaiveDatetime,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)

from reporter.errors import did_you_mean
from reporter.model.timezones import canonical_zone
from reporter.model.units import units_named
from reporter.options.base import (
    ConfigPath,
    Number,
    Options,
    as_list,
    as_mapping,
    explain,
    first_problem,
)
from reporter.options.checks import CHECKS, Limits
from reporter.options.sensors import SensorOptions

if TYPE_CHECKING:
    CheckName = str
else:
    CheckName = Literal[*(check.name for check in CHECKS if check.can_skip)]
Zone = Annotated[str, AfterValidator(canonical_zone)]
_EXCLUSION_FORM = "write it as START..END or SENSOR=START..END, such as 2024-02-13..2024-02-20."


class ReadOptions(Options):
    """What a file may not say about itself or its site."""

    name: str | None = Field(None, max_length=200)
    units: Literal["m/s", "kn", "km/h", "mph"] | None = None
    timezone: Zone | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    stamps: Literal["start", "end"] | None = None
    step: Number | None = Field(None, ge=1 / 60, le=720)
    speed_column: str | None = None
    direction_column: str | None = None
    time_column: str | None = None
    select: dict[str, str] = Field({})
    height: Number | None = Field(None, ge=0.5, le=500)
    height_from: dict[date, Annotated[Number, Field(ge=0.5, le=500)]] = Field({})
    elevation: Number | None = Field(None, ge=-450, le=6500)
    lat: Number | None = Field(None, ge=-90, le=90)
    lon: Number | None = Field(None, ge=-180, le=180)
    mast: ConfigPath | None = None
    sensors: tuple[SensorOptions, ...] = ()

    @property
    def mast_version(self) -> str | None:
        """The description's file name with a digest of its content, which any edit changes."""
        if self.mast is None:
            return None
        try:
            with self.mast.open("rb") as file:
                digest = hashlib.file_digest(file, "sha256").hexdigest()[:12]
        except OSError:
            digest = "unreadable"
        return f"{self.mast.name} ({digest})"

    def given(self, kind: type[Options]) -> dict[str, str]:
        own = super().given(kind)
        return own | {"mast": str(self.mast_version)} if "mast" in own else own

    @field_validator("units", mode="before")
    @classmethod
    def _any_spelling(cls, value: object) -> object:
        named = units_named(value) if isinstance(value, str) and value[:1].isalpha() else set()
        return named.pop() if len(named) == 1 else value

    @field_validator("height_from", mode="before")
    @classmethod
    def _dated(cls, value: object) -> object:
        pairs = as_mapping(value, "DATE=METRES, such as 2024-06-01=30")
        return dict(sorted((str(day).strip(), height) for day, height in pairs.items()))

    @field_validator("height_from")
    @classmethod
    def _after_a_height(cls, value: dict[date, float], info: ValidationInfo) -> dict[date, float]:
        if value and info.data.get("height") is None:
            raise ValueError("give the height before its first date too, as the height.")
        return value

    @field_validator("sensors", mode="before")
    @classmethod
    def _a_list(cls, value: object) -> object:
        if not isinstance(value, list | tuple):
            raise ValueError('write it as a list: [{ column = "Ch1Avg", quantity = "speed" }].')
        for number, each in enumerate(value, 1):
            try:
                SensorOptions.model_validate(each)
            except ValidationError as error:
                problem = first_problem(error)
                reason = problem["msg"].removeprefix("Value error, ")
                reason = explain(problem, str(problem["loc"][0]), cls) if problem["loc"] else reason
                raise ValueError(f"in entry {number}, {reason}") from None
        return value

    @field_validator("select", mode="before")
    @classmethod
    def _pairs(cls, value: object) -> object:
        pairs = as_mapping(value, "COLUMN=VALUE, such as station=ORD")
        return {column: str(wanted) for column, wanted in pairs.items()}


class Exclusion(Options):
    """A stretch of local time to leave out, with both ends included."""

    start: NaiveDatetime
    end: NaiveDatetime
    sensor: str | None = None

    def __str__(self) -> str:
        period = f"{self.start.isoformat()}..{self.end.isoformat()}"
        return f"{self.sensor}={period}" if self.sensor else period

    @model_validator(mode="before")
    @classmethod
    def _written_out(cls, value: object) -> object:
        if not isinstance(value, str):
            raise ValueError(_EXCLUSION_FORM)
        sensor, _, period = value.rpartition("=")
        first, dots, last = (part.strip() for part in period.partition(".."))
        last = last if dots else first
        try:
            start = datetime.fromisoformat(first or "1700-01-01")
            end = datetime.fromisoformat(last or "2300-01-01")
            if len(last) <= len("2024-02-13"):
                end += timedelta(days=1, seconds=-1)
            is_reversed = end < start
            if not (first or last):
                raise ValueError
        except (ValueError, TypeError, OverflowError):
            raise ValueError(_EXCLUSION_FORM) from None
        if is_reversed:
            raise ValueError("it ends before it starts.")
        return {"start": start, "end": end, "sensor": sensor.strip() or None}


class QualityOptions(Options):
    """Which values to leave out, and which checks to apply with which limits."""

    exclude: tuple[Exclusion, ...] = ()
    skip_checks: tuple[CheckName, ...] = ()
    limits: Limits = Limits()

    _listed = field_validator("skip_checks", mode="before")(as_list)

    @field_validator("exclude", mode="before")
    @classmethod
    def _one_or_many(cls, value: object) -> object:
        return [value] if isinstance(value, str) else value

    @field_validator("limits", mode="before")
    @classmethod
    def _named_limits(cls, value: object) -> object:
        pairs = as_mapping(value, "NAME=VALUE, such as max_speed=60")
        limits = {name.strip().replace("-", "_"): limit for name, limit in pairs.items()}
        for name in limits.keys() - Limits.model_fields.keys():
            raise ValueError(f"'{name}' is not a limit. {did_you_mean(name, Limits.model_fields)}")
        return limits
