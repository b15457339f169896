"""The air density that goes with each speed, in kg/m³."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from reporter.analysis.fitting.sample import Grouping
from reporter.messages.findings import Finding, finding
from reporter.model.record import Floats, Site

STANDARD_DENSITY = 1.225
_GAS_CONSTANT = 287.05  # J/(kg·K), dry air
_VAPOUR_CONSTANT = 461.5  # J/(kg·K)
_GRAVITY = 9.80665
_LAPSE_RATE = 0.0065  # K/m
_WEATHER = ("temperature", "station_pressure", "humidity", "thermometer_height", "barometer_height")
_PLAUSIBLE = (0.55, 1.7)
_LEAST_MEASURED_SHARE = 0.5


def dry_air_density(pressure: Floats, kelvin: Floats) -> Floats:
    """Give the density in kg/m³ by the ideal gas law, ρ = p/(R·T), with p in hPa and T in K."""
    return 100 * pressure / (_GAS_CONSTANT * kelvin)


def vapour_share(pressure: Floats, kelvin: Floats, humidity: Floats) -> Floats:
    """Give water vapour's share e/p of the pressure, from p in hPa, T in K and humidity φ in %.

    e = φ/100·6.1094·exp(17.625·t/(t + 243.04)) hPa at t °C (Alduchov and Eskridge 1996).
    """
    celsius = kelvin - 273.15
    return humidity / 100 * 6.1094 * np.exp(17.625 * celsius / (celsius + 243.04)) / pressure


def density_at_height(weather: Mapping[str, Floats], height: float) -> Floats:
    """Give the density of moist air in kg/m³ at a height in m, from weather measured at others.

    ρ = p/(R·T)·(1 − (1 − R/Rw)·e/p), as in IEC 61400-12-1. T falls by L = 6.5 K/km, and
    p = p0·(T/T0)^(g/(R·L)), as in ISO 2533. The vapour's share e/p is the same at all heights.
    """
    kelvin, pressure = weather["temperature"] + 273.15, weather["station_pressure"]
    there, at_barometer = (
        kelvin - _LAPSE_RATE * (z - weather["thermometer_height"])
        for z in (height, weather["barometer_height"])
    )
    raised = pressure * (there / at_barometer) ** (_GRAVITY / (_GAS_CONSTANT * _LAPSE_RATE))
    vapour = vapour_share(pressure, kelvin, weather["humidity"])
    return dry_air_density(raised, there) * (1 - (1 - _GAS_CONSTANT / _VAPOUR_CONSTANT) * vapour)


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
    rows: pd.DataFrame, months: Grouping, setting: float | None, site: Site
) -> tuple[Floats, str, list[Finding]]:
    """Give each row's density at the site's height, the name of its source, and any findings.

    It is measured where most rows allow that; the other rows take their calendar month's mean.
    """
    elevation = site.elevation
    fixed, source = fixed_density(setting, elevation)
    if setting is not None:
        return np.full(len(rows), fixed), source, []
    weather = {key: rows[key].to_numpy() for key in _WEATHER}
    kelvin, at_sea_level = weather["temperature"] + 273.15, rows["sea_level_pressure"].to_numpy()
    if elevation is not None:
        column_kelvin = kelvin + _LAPSE_RATE * elevation / 2
        on_ground = at_sea_level * np.exp(-_GRAVITY * elevation / (_GAS_CONSTANT * column_kelvin))
        is_reduced = np.isnan(weather["station_pressure"])
        weather["station_pressure"] = np.where(is_reduced, on_ground, weather["station_pressure"])
        weather["barometer_height"] = np.where(is_reduced, 0, weather["barometer_height"])
    is_unknown = np.isnan(humidity := weather["humidity"])
    weather["humidity"] = np.where(
        is_unknown, 0 if is_unknown.all() else np.nanmean(humidity), humidity
    )
    density = density_at_height(weather, site.height)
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
