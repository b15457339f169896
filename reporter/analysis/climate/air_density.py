"""The air density that goes with each speed, in kg/m³."""

import numpy as np
import pandas as pd

from reporter.analysis.fitting.sample import Grouping
from reporter.messages.findings import Finding, finding
from reporter.model.record import Floats

STANDARD_DENSITY = 1.225
_GAS_CONSTANT = 287.05  # J/(kg·K), dry air
_GRAVITY = 9.80665
_LAPSE_RATE = 0.0065  # K/m
_PLAUSIBLE = (0.55, 1.7)
_LEAST_MEASURED_SHARE = 0.5


def dry_air_density(pressure: Floats, kelvin: Floats) -> Floats:
    """Give the density in kg/m³ by the ideal gas law, ρ = p/(R·T), with p in hPa and T in K."""
    return 100 * pressure / (_GAS_CONSTANT * kelvin)


def standard_density(elevation: float) -> float:
    """Give the density in kg/m³ at z m in the ISO 2533 atmosphere: 1.225·(1 − L·z/T0)^4.2559."""
    return STANDARD_DENSITY * (1 - _LAPSE_RATE * elevation / 288.15) ** 4.2559


def fixed_density(setting: float | None, elevation: float | None) -> tuple[float, str]:
    """Give the density and its source where no weather is measured."""
    if setting is not None:
        return setting, "setting"
    if elevation is not None:
        return standard_density(elevation), "elevation"
    return STANDARD_DENSITY, "standard"


def air_densities(
    rows: pd.DataFrame, months: Grouping, setting: float | None, elevation: float | None
) -> tuple[Floats, str, list[Finding]]:
    """Give each row's density, the name of its source, and any findings.

    It is measured where most rows allow that; the other rows take their calendar month's mean.
    """
    fixed, source = fixed_density(setting, elevation)
    if setting is not None:
        return np.full(len(rows), fixed), source, []
    kelvin = rows["temperature"].to_numpy() + 273.15
    pressure, at_sea_level = (rows[f"{at}_pressure"].to_numpy() for at in ("station", "sea_level"))
    if elevation is not None:
        column_kelvin = kelvin + _LAPSE_RATE * elevation / 2
        reduced = at_sea_level * np.exp(-_GRAVITY * elevation / (_GAS_CONSTANT * column_kelvin))
        pressure = np.where(np.isnan(pressure), reduced, pressure)
    density = dry_air_density(pressure, kelvin)
    is_known = (density > _PLAUSIBLE[0]) & (density < _PLAUSIBLE[1])
    if is_known.mean() < _LEAST_MEASURED_SHARE:
        is_unused = np.isfinite(at_sea_level + kelvin).mean() >= _LEAST_MEASURED_SHARE
        unused = [finding("sea-level-pressure-unused")] if is_unused and elevation is None else []
        return np.full(len(rows), fixed), source, unused
    known = months.only(is_known)
    monthly = np.nan_to_num(
        known.total(density[is_known]) / known.total(), nan=density[is_known].mean()
    )
    return np.where(is_known, density, monthly[months.labels]), "measured", []
