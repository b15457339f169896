"""Weather models' values at a point: ERA5 as CSV, PVGIS, Renewables.ninja and NetCDF files."""

from reporter.readers.formats.description import NUMBER, Format

_ERA5 = {"t2m": "temperature 2 m (K)", "sp": "surface pressure (Pa)"}

FORMATS = (
    Format(
        "NetCDF",
        signature=r"\ANetCDF\b",
        renames=_ERA5,
        model_if=r"(?i)\ANetCDF grid|ECMWF|\bERA-?[5I]|MERRA|reanalysis|\bWRF\b|\bNEWA\b",
        is_provider=False,
    ),
    Format(
        "ERA5",
        signature=r"(?i)\A(?!.*speed).*\bvalid_time\b.*\b[uv]100?\b",
        renames=_ERA5 | {"([uv])(100?)": r"\1 \2 m (m/s)"},
        clock="utc",
        model_if="",
        credit="Copernicus Climate Change Service, ERA5",
    ),
    Format(
        "PVGIS",
        signature=r"^time(\(UTC\))?[,\t].*\bT2m[,\t].*\bWS10m\b",
        renames={"WS10m": "WS10m (m/s)"},
        clock="utc",
        model_if="",
        is_typical_year=True,
        credit="European Commission, PVGIS",
    ),
    Format(
        "Renewables.ninja",
        signature=r"\A\W*Renewables\.ninja\b",
        renames={"wind_speed": "wind_speed (m/s)"},
        facts=(
            rf'"lat"\W+?(?P<latitude>{NUMBER})',
            rf'"lon"\W+?(?P<longitude>{NUMBER})',
            rf'"height"\W+?(?P<height>{NUMBER})',
        ),
        clock="utc",
        model_if="",
        credit="Renewables.ninja",
    ),
)
