"""The inputs from which `format-1-network/` was written. Its README says how."""

import numpy as np
import pandas as pd

from tests.helpers import KNOT

START = pd.Timestamp("2021-01-01")
CORRECTED_DAYS = ("2021-01-05", "2021-01-06")
CORRECTION = 0.5  # m/s, added to every anemometer's mean on those days
SPEEDS = ["Spd80mN", "Spd80mS", "Spd60mN", "Spd40mN"]
WEATHER = ["Temperature", "Pressure"]
NORTH_FIRST = [*SPEEDS, *(f"{name}Std" for name in SPEEDS), "Dir78m", "Dir38m", *WEATHER]
SOUTH_FIRST = [
    "Spd80mS", "Spd80mSStd", "Spd80mN", "Spd80mNStd", "Spd40mN", "Spd40mNStd",
    "Spd60mN", "Spd60mNStd", "Dir38m", "Dir78m", *WEATHER,
]  # fmt: skip
LOWEST_FIRST = [
    *WEATHER, "Dir38m", "Dir78m", "Spd40mN", "Spd60mN", "Spd80mN", "Spd80mS",
    "Spd40mNStd", "Spd60mNStd", "Spd80mNStd", "Spd80mSStd",
]  # fmt: skip

CONFIG = """\
{smtp}
[defaults]
formats = ["json"]
stale_days = 99999
recipients = ["a@example.org"]

[[sites]]
id = "mast"
source = {{ type = "files", path = "in/*" }}
recipients = ["a@example.org", "b@example.org"]

[[sites]]
id = "airport"
source = {{ {service} }}

[[portfolios]]
id = "both"
formats = ["json"]
recipients = ["a@example.org"]
"""


def mast(first, last):
    """What the logger measured on those days, before the correction."""
    times = pd.date_range(first, f"{last} 23:50", freq="10min", name="time")
    n = np.asarray((times - START) // pd.Timedelta(minutes=10))
    speed, deviation = 4 + 7 * n % 101 / 10, 0.5 + n % 10 / 100
    columns = {
        "Spd80mN": speed,
        "Spd80mS": speed - 0.15,
        "Spd60mN": speed - 0.5,
        "Spd40mN": speed - 1.1,
        "Spd80mNStd": deviation,
        "Spd80mSStd": deviation + 0.1,
        "Spd60mNStd": deviation + 0.2,
        "Spd40mNStd": deviation + 0.3,
        "Dir78m": 13 * n % 360,
        "Dir38m": (13 * n + 10) % 360,
        "Temperature": 5 + n % 144 / 20,
        "Pressure": 980 + n % 50 / 5,
    }
    return pd.DataFrame(columns, times).round(2)


def corrected_mast(first, last):
    """What the store should hold for those days."""
    table = mast(first, last)
    table.loc[slice(*CORRECTED_DAYS), SPEEDS] += CORRECTION
    return table.round(2)


def january_files():
    """By name, in the order in which they arrived."""
    return {
        "a.csv": mast("2021-01-01", "2021-01-10")[NORTH_FIRST],
        "b.csv": mast("2021-01-11", "2021-01-20")[SOUTH_FIRST],
        "c.csv": mast("2021-01-21", "2021-01-31")[LOWEST_FIRST],
        "d.csv": corrected_mast(*CORRECTED_DAYS)[NORTH_FIRST],
    }


def airport(first, last):
    """The service's hourly speeds in m/s, which are whole knots."""
    times = pd.date_range(first, f"{last} 23:00", freq="h")
    hours = np.asarray((times - START) // pd.Timedelta(hours=1))
    return pd.Series((3 + 5 * hours % 17) * KNOT, times.tz_localize("UTC"))


def write_config(folder, post, weather):
    text = CONFIG.format(smtp=post.settings(), service=weather.source("iem"))
    (folder / "config.toml").write_text(text)
    return folder / "config.toml"
