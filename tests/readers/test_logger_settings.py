"""Units and heights that loggers give outside their headings."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.helpers import codes

TIMES = pd.date_range("2021-01-13", periods=24, freq="10min", name="Time Stamp")
WIND = 3.0 + np.arange(24) % 7


def rows(columns, separator=","):
    return pd.DataFrame(columns, TIMES).to_csv(sep=separator)


def sensors(record, quantity):
    return {s.description.height: s for s in record.sensors if s.description.quantity == quantity}


def test_blocks_below_the_table_may_outnumber_its_rows(read_text):
    blocks = "\n[System]\nname=Ridge\naltitude=412\n"
    blocks += "[Top;wind_speed]\nunit=km/h\nsensor_height=60\n"
    blocks += "[Foot;wind_speed]\nunit=m/s\nsensor_height=20\n"
    blocks += "".join(f"[A{n}]\nunit=V\nrate=1 s\n" for n in range(30))
    record = read_text(
        rows({"Top;wind_speed;Avg": WIND * 3.6, "Foot;wind_speed;Avg": WIND}) + blocks
    )
    cups = sensors(record, "speed")
    assert cups[60].channels["mean"] == approx(WIND)
    assert cups[20].channels["mean"] == approx(WIND)
    assert (record.site.name, record.site.elevation) == ("Ridge", 412)
    assert not {"rows-skipped", "units-assumed"} & codes(record)


def test_english_units_put_heights_in_feet(read_text):
    title = (
        "Site Elevation,1000\nLatitude,40.5\nLongitude,99.5\nUnits,English\n"
        "[Channel01],\nDescription,NRG #40 Maximum Anemometer\nHeight,100\nUnits,mph\n"
        "[Channel02],\nDescription,Wind Direction Vane\nHeight,90\nUnits,Degrees\n\n"
    )
    record = read_text(title + rows({"Average Speed": WIND, "Average Direction": WIND * 30}))
    assert sensors(record, "speed")[30.5].channels["mean"] == approx(WIND * 0.44704)
    assert (record.site.elevation, record.site.longitude) == (304.8, None)


def test_numbered_channels_take_their_quantity_from_their_blocks(read_text):
    settings = [("NRG #40 Anem. m/s", 50, "m/s"), ("NRG #40 Anem. m/s", 30, "m/s")]
    settings += [("#200P Wind Vane", 48, "deg"), ("No SCM Installed", 0, "-----")]
    title = "".join(
        f"Channel #\t{n}\nDescription\t{kind}\nHeight\t{height} m\nUnits\t{unit}\n\n"
        for n, (kind, height, unit) in enumerate(settings, 1)
    )
    columns = {"CH1Avg": WIND, "CH1SD": WIND / 8, "CH2Avg": WIND - 1, "CH3Avg": WIND * 30}
    record = read_text(title + rows({**columns, "CH4Avg": 0}, "\t"))
    cups = sensors(record, "speed")
    assert set(cups) == {30, 50}
    assert cups[50].channels["std"] == approx(WIND / 8)
    assert sensors(record, "direction")[48].channels["mean"] == approx(WIND * 30)


@pytest.mark.parametrize("step", [1, 1.609344, 0.44704, 0.868976])
def test_davis_speeds_show_their_unit_by_their_steps(read_text, step):
    text = (
        "                  Temp     Hi    Low  Wind        Wind    Hi    Hi\n"
        "  Date    Time     Out   Temp   Temp Speed   Dir   Run Speed   Dir\n"
    )
    for time, mph in zip(TIMES, WIND, strict=True):
        text += f"{time:%d/%m/%y  %H:%M}    8.2    8.4    8.1 {mph * step:5.1f}   WNW  0.50"
        text += f" {(mph + 3) * step:5.1f}    NW\n"
    record = read_text(text, date_order="dmy")
    assert sensors(record, "speed")[None].channels["mean"] == approx(WIND * 0.44704, abs=0.05)
    assert set(sensors(record, "direction")[None].channels["mean"]) == {292.5}
    assert "format-assumes" in codes(record)
