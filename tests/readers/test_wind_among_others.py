"""Finding the wind among other speeds, directions, parameters and machines."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from reporter import InputError
from tests.helpers import codes, table_of

TIMES = pd.date_range("2021-01-13", periods=48, freq="h")
WIND = 3.5 + np.arange(48) % 7
OTHER = 0.2 + np.arange(48) * 3 % 5 / 10
VANE = np.arange(48) * 70 % 360
SWELL = (VANE + 90) % 360


def csv(columns):
    return pd.DataFrame({"time": TIMES} | columns).to_csv(index=False)


def long_table(parameter, value, unit):
    wide = pd.DataFrame({"time": TIMES, "wind speed": WIND * 3.6, "wind direction": VANE})
    table = wide.melt("time", var_name=parameter, value_name=value)
    return table.assign(**{unit: ["km/h"] * 48 + ["deg"] * 48}).to_csv(index=False)


def grid():
    rows = [
        [f"2021-01-{13 + day}", name, *values[24 * day :][:24]]
        for day in range(2)
        for name, values in {"RAINFALL": OTHER, "WIND_DIREC": VANE, "WIND_SPEED": WIND}.items()
    ]
    return pd.DataFrame(rows, columns=["date", "item", *range(24)]).to_csv(index=False)


TABLES = {
    "friction": {"friction velocity (m/s)": OTHER, "wind (m/s)": WIND, "dir": VANE},
    "a current": {
        "Velocidad corriente": OTHER,
        "Dirección corriente": SWELL,
        "Viento (m/s)": WIND,
        "Dir viento": VANE,
    },
    "a rotor": {"Rotorgeschwindigkeit": WIND + 6, "Wind [m/s]": WIND, "Windrichtung": VANE},
    "the current wind": {"current wind speed": WIND, "dir": VANE},
    "the speed's own direction": {"DirM": SWELL, "VelV": WIND, "DirV": VANE},
    "visibility and rare gusts": {
        "wind_speed": WIND,
        "Wind_dir": VANE,
        "ff10": [15] + [None] * 47,
        "ff3": [None] * 47 + [16],
        "VV": 50 - VANE % 7,
    },
    "a column of units": {"Speed": WIND * 3.6, "Speed_Units(mph,kph)": "kph", "Direction": VANE},
    "a shaft's bearing": {"wind speed": WIND, "front bearing temp": SWELL / 4, "bearing": VANE},
    "Danish km/h": {"vindhastighed (km/t)": WIND * 3.6, "vindretning": VANE},
    "Italian knots": {"velocità vento (nodi)": WIND * 3600 / 1852, "direzione": VANE},
    "Polish knots": {"prędkość wiatru [węzły]": WIND * 3600 / 1852, "kierunek": VANE},
}
TEXTS = {name: csv(columns) for name, columns in TABLES.items()} | {
    "long, English": long_table("Parameter Name", "Sample Measurement", "Units of Measure"),
    "long, Spanish": long_table("Sensor", "ValorObservado", "UnidadMedida"),
    "a grid of parameters": grid(),
}


@pytest.mark.parametrize("text", TEXTS.values(), ids=TEXTS)
def test_the_wind_is_read(read_text, text):
    data = table_of(read_text(text))
    assert data.index.tz_convert(None).tolist() == TIMES.tolist()
    assert data["speed"].to_numpy() == approx(WIND) and data["direction"].tolist() == VANE.tolist()


@pytest.mark.parametrize(
    ("columns", "code"),
    [
        ({"conveyor speed": OTHER, "wind": WIND}, "speed-chosen"),
        ({"conveyor speed": 20 * OTHER, "wind speed": WIND}, "speed-chosen"),
        ({"Hs": OTHER, "Wv": WIND, "Wd": VANE}, "speed-guessed"),
    ],
)
def test_a_guess_is_said(read_text, columns, code):
    record = read_text(csv(columns))
    assert table_of(record)["speed"].to_numpy() == approx(WIND) and code in codes(record)


def test_metar_groups(read_text):
    data = table_of(read_text(csv({"wind": ["27010KT", "09020G35KT", "VRB02KT", "18005MPS"] * 12})))
    assert data["speed"].to_numpy()[:4] == approx([5.144, 10.289, 1.029, 5], abs=1e-3)
    assert data["direction"].to_numpy()[:4] == approx([270, 90, np.nan, 180], nan_ok=True)


def test_a_height_in_a_nested_cell(read_text):
    level = "{'levelType': 'height_above_ground', 'unit': 'm', 'value': %d}"
    rows = [
        pd.DataFrame({"time": TIMES, "element": "wind_speed", "value": WIND, "level": level % z})
        for z in (2, 30)
    ]
    record = read_text(pd.concat(rows).to_csv(index=False))
    assert sorted(sensor.description.height for sensor in record.sensors) == [2, 30]


def test_the_refusal_names_the_column_that_parts_the_machines(read_text):
    rows = [
        pd.DataFrame({"time": TIMES, "power": WIND**3 + n, "asset": f"T{n}", "speed": WIND + n})
        for n in range(3)
    ]
    text = pd.concat(rows).to_csv(index=False)
    with pytest.raises(InputError, match="--select 'asset=T2'"):
        read_text(text)
    assert table_of(read_text(text, select={"asset": "T2"}))["speed"].to_numpy() == approx(WIND + 2)


def test_only_the_airs_thermometers_are_kept(read_text):
    others = {"TemperatureFirn10m": OTHER - 14, "Temp CM22 (platform)": OTHER + 30}
    air = {"Air Temp 2m": OTHER + 5, "Temperature (C)": OTHER + 4}
    record = read_text(csv({"speed": WIND} | others | air))
    assert [sensor.description.name for sensor in record.sensors] == ["speed", *air]


def test_bare_heights_of_a_profile(read_text):
    record = read_text(csv({f"WS-{z}": WIND + z / 100 for z in (50, 100, 500)}))
    assert [sensor.description.height for sensor in record.sensors] == [50, 100, 500]


def test_renewables_ninja(read_text):
    record = read_text(
        "# Renewables.ninja Wind power (Point API) - 40.500, -3.250 - Version: 1.4\n"
        '# {"params": {"lat": "40.5", "lon": "-3.25", "capacity": "1", "height": "80"}}\n'
        + csv({"electricity": OTHER, "wind_speed": WIND})
    )
    assert (record.site.height, record.site.latitude, record.site.longitude) == (80, 40.5, -3.25)
    assert record.origins[0].kind == "model"


def test_pvgis_as_json_is_model_data(read_text):
    rows = pd.DataFrame({"time(UTC)": TIMES.strftime("%Y%m%d:%H%M"), "T2m": OTHER, "WS10m": WIND})
    record = read_text(f'{{"outputs": {{"tmy_hourly": {rows.to_json(orient="records")}}}}}')
    assert record.origins[0].kind == "model"


@pytest.mark.parametrize(
    "text",
    [
        csv({"speed": WIND, "Elevation": 1000}).replace("\n", "\n,mph,ft\n", 1),
        csv({"speed": WIND, "elevation_ft": 1000}),
        csv({"speed": WIND, "elevation_m": 304.8}),
        "Latitude,Longitude,Elevation (ft)\n48.1,-101.8,1000\n\n" + csv({"speed": WIND}),
    ],
    ids=["unit row", "feet in the name", "metres in the name", "small table"],
)
def test_an_elevation_keeps_its_unit(read_text, text):
    assert read_text(text).site.elevation == approx(304.8)


def test_uscrn(read_text):
    record = read_text(
        "".join(
            f"12345 20210113 00{minute:02} 20210112 17{minute:02}      3 -110.10   33.30     5.5 "
            f"    0.0     10 0     4.0 C 0    80 0 -99.000 -9999.0  1100 0 {speed:6.2f} 0\n"
            for minute, speed in ((5, 1.25), (10, 2.5), (15, 3.75))
        )
    )
    data = table_of(record)
    assert data["speed"].tolist() == [1.25, 2.5, 3.75] and record.site.height == 1.5
    assert data.index[0] == pd.Timestamp("2021-01-13", tz="UTC")
