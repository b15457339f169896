"""What all options share: their types, and the sentence that explains a mistake."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ValidationError,
    ValidationInfo,
)
from pydantic_core import ErrorDetails

from reporter.errors import InputError, did_you_mean


def _number(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("it must be a number.")
    return value


def as_list(value: object) -> object:
    """Split a text at commas and spaces, in lower case. Other values pass unchanged."""
    return value.lower().replace(",", " ").split() if isinstance(value, str) else value


def as_mapping(value: object, form: str) -> Mapping[str, object]:
    """Turn NAME=VALUE texts into a mapping. `form` shows the user how to write them."""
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
    """The base of all settings, which are frozen and refuse unknown keys."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        str_strip_whitespace=True,
        defer_build=True,  # a command uses few of them
    )

    def given(self, kind: type["Options"]) -> dict[str, str]:
        """Return the options of that kind which differ from their defaults, as text."""
        own = {key: getattr(self, key) for key in kind.model_fields if key != "name"}
        return {key: _text(v) for key, v in own.items() if v != kind.model_fields[key].default}


def _text(value: object) -> str:
    if isinstance(value, Options) and type(value).__str__ is Options.__str__:
        value = value.given(type(value))
    if isinstance(value, dict):
        return ", ".join(f"{key}={_text(item)}" for key, item in value.items())
    if isinstance(value, tuple):
        return ", ".join(map(_text, value))
    return f"{value:.10g}" if isinstance(value, float) else str(value)


Model = TypeVar("Model", bound=Options)


def flag(key: str) -> str:
    """Spell a setting's key as its flag: 'date_order' as '--date-order'."""
    return "--" + key.replace("_", "-")


def validated(
    model: type[Model], values: Mapping[str, Any], spell: Callable[[str], str] = str
) -> Model:
    """Build options from the values that are set. `spell` writes a key as the user typed it."""
    try:
        return model.model_validate({k: v for k, v in values.items() if v is not None})
    except ValidationError as error:
        problem = first_problem(error)
        raise InputError(explain(problem, spell(str(problem["loc"][0])), model)) from None


def first_problem(error: ValidationError) -> ErrorDetails:
    """Pick the validation problem to tell the user about."""
    # A misspelt key is also a missing one; the misspelling is the cause.
    return min(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")


def explain(problem: ErrorDetails, key: str, model: type[BaseModel]) -> str:
    """Word a validation problem as a sentence about the key."""
    if problem["type"] == "extra_forbidden":
        return f"'{key}' is not a setting. {did_you_mean(key, model.model_fields)}"
    if problem["type"] == "missing":
        return f"'{key}' is missing. Add it."
    reason = problem["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    reason = reason.partition(", unable to parse")[0]
    is_unshown = key.endswith(("url", "env", "turbine", "reference", "sensors")) or isinstance(
        problem["input"], dict
    )
    given = "is not valid" if is_unshown else f"cannot be {_as_typed(problem['input'])!r}"
    return f"{key} {given}: {reason.rstrip('.')}{'' if '?' in reason else '.'}"


def _as_typed(value: object) -> object:
    if isinstance(value, list | tuple) and len(value) == 1 and isinstance(value[0], str):
        return value[0]
    return str(value) if isinstance(value, Path) else value
