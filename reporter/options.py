"""The settings that the command line, the config and the Python API share."""

import math
import re
from collections.abc import Callable, Mapping
from datetime import datetime, timedelta
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    InstanceOf,
    NaiveDatetime,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)
from pydantic_core import ErrorDetails

from reporter.errors import InputError, did_you_mean
from reporter.timezones import canonical_zone
from reporter.turbines import default_turbines, turbine_named
from reporter.turbines.turbine import Turbine
from reporter.units import units_named

Format = Literal["pdf", "html", "json"]
WeibullMethod = Literal[
    "mle", "binned-mle", "least-squares", "moments", "justus", "lysen", "energy-pattern", "wasp"
]
RayleighMethod = Literal["mle", "mean", "least-squares"]
Check = Literal["provider-flag", "dead", "icing", "stuck", "spike", "special-report", "step-change"]
# W/m² at 10 m, where each verdict above off-grid-only starts.
THRESHOLDS = {"marginal": 100.0, "grid-suitable": 150.0, "excellent": 300.0}
_EXCLUSION_FORM = "write it as START..END or SENSOR=START..END, such as 2024-02-13..2024-02-20."
RankRule = Literal["energy-aic", "aic", "bic", "rmse", "ks", "power-density"]


def _number(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("it must be a number.")
    return value


def _as_list(value: object) -> object:
    return value.lower().replace(",", " ").split() if isinstance(value, str) else value


def _as_mapping(value: object, form: str) -> Mapping[str, object]:
    if isinstance(value, Mapping):
        return value
    pairs = value if isinstance(value, list | tuple) else [value]
    if not all(isinstance(pair, str) and "=" in pair for pair in pairs):
        raise ValueError(f"write it as {form}.")
    return dict(str(pair).split("=", 1) for pair in pairs)


def _beside_config(path: Path, info: ValidationInfo) -> Path:
    return (info.context or Path()) / path.expanduser()


Number = Annotated[float, BeforeValidator(_number)]
ConfigPath = Annotated[Path, AfterValidator(_beside_config)]


class Options(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, str_strip_whitespace=True
    )


class ReadOptions(Options):
    """What a file may not say about itself or its site."""

    name: str | None = Field(None, max_length=200)
    units: Literal["m/s", "kn", "km/h", "mph"] | None = None
    timezone: str | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    speed_column: str | None = None
    direction_column: str | None = None
    time_column: str | None = None
    select: dict[str, str] = {}
    height: Number | None = Field(None, ge=0.5, le=500)
    elevation: Number | None = Field(None, ge=-450, le=6500)
    lat: Number | None = Field(None, ge=-90, le=90)
    lon: Number | None = Field(None, ge=-180, le=180)

    @field_validator("units", mode="before")
    @classmethod
    def _any_spelling(cls, value: object) -> object:
        named = units_named(value) if isinstance(value, str) and value[:1].isalpha() else set()
        return named.pop() if len(named) == 1 else value

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, value: str | None) -> str | None:
        return None if value is None else canonical_zone(value)

    @field_validator("select", mode="before")
    @classmethod
    def _pairs(cls, value: object) -> object:
        pairs = _as_mapping(value, "COLUMN=VALUE, such as station=ORD")
        return {column: str(wanted) for column, wanted in pairs.items()}


class Limits(Options):
    max_speed: Number = Field(75, gt=0, le=150)  # above a tropical cyclone's 10-minute means
    spike_jump: Number = Field(15, gt=0)
    stuck_hours: Number = Field(24, gt=0)
    dead_days: Number = Field(45, gt=0)
    icing_temperature: Number = Field(2, ge=-30, le=10)
    step_change: Number = Field(0.12, gt=0)
    min_recovery: Number = Field(0.9, ge=0, le=1)  # of a scheduled report's period


class Exclusion(Options):
    """Local times, with both ends included."""

    start: NaiveDatetime
    end: NaiveDatetime
    sensor: str | None = None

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
    exclude: tuple[Exclusion, ...] = ()
    skip_checks: tuple[Check, ...] = ()
    limits: Limits = Limits()

    _listed = field_validator("skip_checks", mode="before")(_as_list)

    @field_validator("exclude", mode="before")
    @classmethod
    def _one_or_many(cls, value: object) -> object:
        return [value] if isinstance(value, str) else value

    @field_validator("limits", mode="before")
    @classmethod
    def _named_limits(cls, value: object) -> object:
        pairs = _as_mapping(value, "NAME=VALUE, such as max_speed=60")
        limits = {name.strip().replace("-", "_"): limit for name, limit in pairs.items()}
        for name in limits.keys() - Limits.model_fields.keys():
            raise ValueError(f"'{name}' is not a limit. {did_you_mean(name, Limits.model_fields)}")
        return limits


class OutlookOptions(Options):
    """The verdict's limits, and the way from the anemometer to a turbine."""

    thresholds: dict[str, Number] = THRESHOLDS
    shear: Number | None = Field(None, ge=0, le=0.6)
    roughness: Number | None = Field(None, ge=0.0001, le=2)
    turbine: tuple[InstanceOf[Turbine], ...] | None = Field(None, max_length=8)
    hub_height: Number | None = Field(None, ge=5, le=300)
    losses: Number = 0.1

    @property
    def turbines(self) -> tuple[Turbine, ...]:
        return default_turbines() if self.turbine is None else self.turbine

    @field_validator("thresholds", mode="before")
    @classmethod
    def _named_thresholds(cls, value: object) -> object:
        pairs = _as_mapping(value, "LABEL=W/M2, such as marginal=120")
        given = {label.strip().replace("_", "-"): low for label, low in pairs.items()}
        for label in given.keys() - THRESHOLDS.keys():
            raise ValueError(f"no verdict starts at '{label}'. {did_you_mean(label, THRESHOLDS)}")
        return THRESHOLDS | given

    @field_validator("thresholds")
    @classmethod
    def _rising(cls, lows: dict[str, float]) -> dict[str, float]:
        if any(low >= high for low, high in pairwise([0, *lows.values()])):
            shown = ", ".join(f"{label} {low:g}" for label, low in lows.items())
            raise ValueError(f"they must rise from above 0, and would be {shown}.")
        return lows

    @field_validator("roughness")
    @classmethod
    def _one_profile(cls, value: float | None, info: ValidationInfo) -> float | None:
        if value is not None and info.data.get("shear") is not None:
            raise ValueError("give either a shear exponent or a roughness length, and not both.")
        return value

    @field_validator("turbine", mode="before")
    @classmethod
    def _curves(cls, value: object, info: ValidationInfo) -> object:
        found: dict[str, Turbine] = {}
        for name in value if isinstance(value, list | tuple) else [value]:
            if not isinstance(name, str | PathLike):
                raise ValueError("give a turbine's name or a CSV file, or a list of them.")
            try:
                turbine = turbine_named(str(name).strip(), info.context or Path())
            except ValueError as error:
                raise ValueError(f"with '{name}', {error}") from None
            if found.setdefault(turbine.name, turbine) != turbine:
                raise ValueError(f"two curves are named '{turbine.name}'. Rename one file.")
        return tuple(found.values())

    @field_validator("hub_height")
    @classmethod
    def _clears_the_ground(cls, height: float | None, info: ValidationInfo) -> float | None:
        for turbine in info.data.get("turbine") or ():
            if height is not None and height < turbine.lowest_hub:
                raise ValueError(
                    f"the blades of '{turbine.name}' need a hub at {math.ceil(turbine.lowest_hub)} "
                    "m or higher. Raise it, or check the unit of the curve's power."
                )
        return height

    @field_validator("losses", mode="before")
    @classmethod
    def _percentage(cls, value: object) -> object:
        found = re.fullmatch(r"(\d+\.?\d*) ?%", value.strip()) if isinstance(value, str) else None
        return float(found[1]) / 100 if found else value

    @field_validator("losses")
    @classmethod
    def _share(cls, value: float) -> float:
        if not 0 <= value <= 0.9:
            raise ValueError("give a share from 0 to 0.9, such as 0.12, or write 12%.")
        return value


class AnalysisOptions(QualityOptions, OutlookOptions):
    air_density: Number | None = Field(None, ge=0.5, le=1.7)
    calm_threshold: Number = Field(0.0, ge=0, le=3)
    bin_width: Number = Field(1.0, ge=0.1, le=5)
    weibull_method: WeibullMethod | None = None
    rayleigh_method: RayleighMethod = "mle"
    rank_by: RankRule = "energy-aic"


class RenderOptions(Options):
    formats: tuple[Format, ...] = Field(get_args(Format), min_length=1)
    templates: ConfigPath | None = None

    _formats = field_validator("formats", mode="before")(_as_list)


Model = TypeVar("Model", bound=Options)


def flag(key: str) -> str:
    return "--" + key.replace("_", "-")


def validated(
    model: type[Model], values: Mapping[str, Any], spell: Callable[[str], str] = str
) -> Model:
    """The options from the values that are set. `spell` writes a key as the user typed it."""
    try:
        return model.model_validate({k: v for k, v in values.items() if v is not None})
    except ValidationError as error:
        problem = first_problem(error)
        raise InputError(explain(problem, spell(str(problem["loc"][0])), model)) from None


def first_problem(error: ValidationError) -> ErrorDetails:
    # A misspelt key is also a missing one; the misspelling is the cause.
    return min(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")


def explain(problem: ErrorDetails, key: str, model: type[BaseModel]) -> str:
    if problem["type"] == "extra_forbidden":
        return f"'{key}' is not a setting. {did_you_mean(key, model.model_fields)}"
    if problem["type"] == "missing":
        return f"'{key}' is missing. Add it."
    reason = problem["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    is_unshown = key.endswith(("url", "env", "turbine")) or isinstance(problem["input"], dict)
    given = "is not valid" if is_unshown else f"cannot be {problem['input']!r}"
    return f"{key} {given}: {reason.rstrip('.')}{'' if '?' in reason else '.'}"
