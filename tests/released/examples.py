"""Small inputs that between them fill every part of a result."""

import numpy as np
import pandas as pd


def mast(first, days, step="10min"):
    """Twins at 60 m, a lower level, two vanes and the weather, with a spike and a short gap."""
    times = pd.date_range(first, pd.Timestamp(first) + pd.Timedelta(days=days), freq=step)[:-1]
    rng = np.random.default_rng(0)
    top = np.repeat(8 * rng.weibull(2, len(times) // 6 + 1), 6)[: len(times)]
    top += rng.uniform(0.2, 0.8, len(times))
    direction = rng.uniform(0, 350, len(times))
    table = pd.DataFrame(
        {
            "Spd60mN": top,
            "Spd60mS": 0.98 * top,
            "Spd30mN": top * 0.5**0.2,
            "Spd60mNStd": 0.12 * top,
            "Spd60mSStd": 0.11 * top,
            "Spd30mNStd": 0.13 * top,
            "Dir58m": direction,
            "Dir28m": direction + 5,
            "Temperature (C)": rng.uniform(8, 14, len(times)),
            "Station pressure (hPa)": rng.uniform(980, 990, len(times)),
        },
        times.rename("time"),
    )
    table.iloc[100, 0] = 120
    return table.drop(times[200:206]).round(2)


def station(first, days):
    """One anemometer and one vane, read every hour."""
    names = {"Spd60mS": "speed (m/s)", "Dir58m": "direction"}
    return mast(first, days, "h")[list(names)].rename(columns=names)


FREQUENCY_TABLE = (
    "speed from (m/s),speed to (m/s),hours\n"
    "0,2,900\n2,4,2300\n4,6,2400\n6,8,1700\n8,10,900\n10,12,400\n12,14,160\n"
)
