"""What a turbine's yield is judged by: rating limits, losses, uncertainties, a load and prices."""

import re
from collections.abc import Collection
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, field_validator

from reporter.errors import did_you_mean
from reporter.options.base import Number, Options, as_mapping

# The net capacity factors from which a use is fair and good.
RATING_LIMITS = {
    "home-fair": 0.10, "home-good": 0.20,
    "farm-fair": 0.15, "farm-good": 0.25,
    "utility-fair": 0.25, "utility-good": 0.35,
}  # fmt: skip
DEFAULT_LOSSES = 0.1
# Each is a share of what the others leave, and "other" brings their total to DEFAULT_LOSSES.
LOSS_ITEMS = {
    "availability": 0.03,
    "electrical": 0.02,
    "performance": 0.02,
    "environment": 0.01,
    "wakes": 0.0,
    "curtailment": 0.0,
    "other": 1 - (1 - DEFAULT_LOSSES) / (0.97 * 0.98 * 0.98 * 0.99),
}
# Standard deviations: the first two of the speed, and the others of the yield.
UNCERTAINTIES = {"measurement": 0.0, "terrain": 0.0, "power-curve": 0.04, "losses": 0.03}


def _from_percentage(value: object) -> object:
    found = re.fullmatch(r"(\d+\.?\d*) ?%", value.strip()) if isinstance(value, str) else None
    return float(found[1]) / 100 if found else value


def _in_range(value: float) -> float:
    if not 0 <= value <= 0.9:
        raise ValueError("give a share from 0 to 0.9, such as 0.12, or write 12%.")
    return value


Share = Annotated[Number, BeforeValidator(_from_percentage), AfterValidator(_in_range)]


def _named(value: object, names: Collection[str], example: str) -> dict[str, object]:
    pairs = as_mapping(value, f"NAME=SHARE, such as {example}")
    given = {name.strip().replace("_", "-"): share for name, share in pairs.items()}
    for name in given.keys() - set(names):
        raise ValueError(f"there is no '{name}'. {did_you_mean(name, names)}")
    return given


class UseOptions(Options):
    """How yields are rated, reduced and valued. The tables hold only what the user has set."""

    rating_limits: dict[str, Share] = Field({})
    loss_items: dict[str, Share] = Field({})
    uncertainties: dict[str, Share] = Field({})
    load: Number | None = Field(None, gt=0, le=1e7)
    battery: Number | None = Field(None, ge=0, le=1e9)
    cost: Number | None = Field(None, gt=0, le=1e15)
    price: Number | None = Field(None, gt=0, le=1e9)
    currency: str | None = Field(None, min_length=1, max_length=12)

    @field_validator("rating_limits", mode="before")
    @classmethod
    def _named_rating_limits(cls, value: object) -> object:
        return _named(value, RATING_LIMITS, "home-fair=12%")

    @field_validator("rating_limits")
    @classmethod
    def _fair_before_good(cls, given: dict[str, float]) -> dict[str, float]:
        limits = RATING_LIMITS | given
        for use in ("home", "farm", "utility"):
            fair, good = limits[f"{use}-fair"], limits[f"{use}-good"]
            if not 0 < fair < good:
                shown = f"{use}-fair {fair:g}, {use}-good {good:g}"
                raise ValueError(f"they must rise from above 0, and would be {shown}.")
        return given

    @field_validator("loss_items", mode="before")
    @classmethod
    def _named_losses(cls, value: object) -> object:
        return _named(value, LOSS_ITEMS, "wakes=5%")

    @field_validator("uncertainties", mode="before")
    @classmethod
    def _named_uncertainties(cls, value: object) -> object:
        return _named(value, UNCERTAINTIES, "measurement=2%")

    @field_validator("battery")
    @classmethod
    def _serves_a_load(cls, value: float | None, info: ValidationInfo) -> float | None:
        if value is not None and info.data.get("load") is None:
            raise ValueError("a battery needs a load. Give that too, in kWh a day.")
        return value
