"""How a record is analysed."""

import math
import re
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import Literal

from pydantic import Field, InstanceOf, ValidationInfo, field_validator

from reporter.errors import did_you_mean
from reporter.options.base import Number, as_mapping
from reporter.options.reading import QualityOptions
from reporter.options.uses import DEFAULT_LOSSES, Share, UseOptions
from reporter.turbines import default_turbines, turbine_named
from reporter.turbines.turbine import Turbine

WeibullMethod = Literal[
    "mle", "binned-mle", "least-squares", "moments", "justus", "lysen", "energy-pattern", "wasp",
    "censored-mle",
]  # fmt: skip
RayleighMethod = Literal["mle", "mean", "least-squares"]
RankRule = Literal["energy-aic", "aic", "bic", "rmse", "ks", "power-density"]
# W/m² at 10 m, where each verdict above off-grid-only starts.
THRESHOLDS = {"marginal": 100.0, "grid-suitable": 150.0, "excellent": 300.0}


class ResourceOptions(UseOptions):
    """The verdict's limits, and the way from the anemometer to a turbine."""

    thresholds: dict[str, Number] = THRESHOLDS
    shear: Number | None = Field(None, ge=0, le=0.6)
    roughness: Number | None = Field(None, ge=0.0001, le=2)
    turbine: tuple[InstanceOf[Turbine], ...] | None = Field(None, max_length=8)
    hub_height: Number | None = Field(None, ge=5, le=300)
    losses: Share = DEFAULT_LOSSES

    @property
    def turbines(self) -> tuple[Turbine, ...]:
        """The chosen turbines, or else the default ones."""
        return default_turbines() if self.turbine is None else self.turbine

    @field_validator("thresholds", mode="before")
    @classmethod
    def _named_thresholds(cls, value: object) -> object:
        pairs = as_mapping(value, "LABEL=W/M2, such as marginal=120")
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

    @field_validator("shear", mode="before")
    @classmethod
    def _fraction(cls, value: object) -> object:
        found = re.fullmatch(r"1/([1-9]\d?)", value.strip()) if isinstance(value, str) else None
        return 1 / int(found[1]) if found else value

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
                doubt = "" if turbine.credit else ", or check the unit of the curve's power"
                raise ValueError(
                    f"the blades of '{turbine.name}' need a hub at {math.ceil(turbine.lowest_hub)} "
                    f"m or higher. Raise it{doubt}."
                )
        return height

    @field_validator("losses")
    @classmethod
    def _total_or_items(cls, value: float, info: ValidationInfo) -> float:
        if info.data.get("loss_items"):
            raise ValueError("give either the total of the losses or their items, and not both.")
        return value


class AnalysisOptions(QualityOptions, ResourceOptions):
    """How a record is checked and analysed."""

    air_density: Number | None = Field(None, ge=0.5, le=1.7)
    calm_threshold: Number = Field(0.0, ge=0, le=3)
    bin_width: Number = Field(1.0, ge=0.1, le=5)
    weibull_method: WeibullMethod | None = None
    rayleigh_method: RayleighMethod = "mle"
    rank_by: RankRule = "energy-aic"
    calms: Literal["auto", "share", "censored"] = "auto"

    @field_validator("calms")
    @classmethod
    def _suits_the_method(cls, value: str, info: ValidationInfo) -> str:
        if value == "share" and info.data.get("weibull_method") == "censored-mle":
            raise ValueError("the Weibull method censored-mle needs censored calms. Drop one.")
        return value
