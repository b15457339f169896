"""Passes over a 10-minute mast of 30 channels, in monthly files and in one file that grows.

The first pass stores the history and reports. The second adds a month and reports. Both are made
for one year and for ten.
"""

import os
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from processes import REPORTER, conclude, measured
from scipy import signal, stats

CONFIG = '[[sites]]\nid = "mast"\nsource = { type = "files", path = "in" }\n'
LAST_MONTH = pd.Period("2020-12")


def month_of_mast(month: pd.Period) -> pd.DataFrame:
    """Six anemometers and three vanes with their statistics, and the weather and battery."""
    rng = np.random.default_rng(month.ordinal)
    times = pd.date_range(month.start_time, month.end_time, freq="10min", name="Timestamp")

    def persistent() -> np.ndarray:
        noise = rng.standard_normal(len(times) + 500)
        return signal.lfilter([np.sqrt(1 - 0.98**2)], [1, -0.98], noise)[500:]

    def scatter(share: float) -> np.ndarray:
        return rng.lognormal(0, share, len(times))

    top, direction = stats.weibull_min(2, scale=8).ppf(stats.norm.cdf(persistent())), persistent()
    columns = {}
    for height in (80, 60, 40):
        for name in (f"Spd{height}mN", f"Spd{height}mS"):
            speeds = top * (height / 80) ** 0.16 * scatter(0.01)
            deviations = speeds / 8 * scatter(0.2)
            columns |= {name: speeds, f"{name}Std": deviations}
            columns[f"{name}Max"] = speeds + 2.5 * deviations
        columns[f"Dir{height - 2}m"] = (240 + 80 * direction + 3 * scatter(0.5)) % 360
        columns[f"Dir{height - 2}mStd"] = 7 * scatter(0.3)
    warmth = 12 + 3 * persistent()
    columns |= {"T2m": warmth, "T78m": warmth - 0.5 * scatter(0.2), "RH2m": 70 + 6 * persistent()}
    columns |= {"RH78m": 68 + 6 * persistent(), "P2m": 990 + 5 * persistent()}
    columns["BattMin"] = 12.8 + 0.1 * persistent()
    return pd.DataFrame(columns, times).round(3)


def add_month(folder: Path, month: pd.Period, is_one_file: bool) -> None:
    path = folder / "in" / ("all.csv" if is_one_file else f"{month}.csv")
    month_of_mast(month).to_csv(path, mode="a", header=not path.exists())
    os.utime(path, (month.end_time.timestamp(),) * 2)


def one_pass(name: str, folder: Path, month: pd.Period) -> tuple[float, float]:
    day = f"{(month + 1).start_time:%Y-%m}-02"
    seconds, size = measured(*REPORTER, "run", "--config", folder / "config.toml", "--as-of", day)
    if not any(folder.glob(f"output/**/*{month}*/report.pdf")):
        raise SystemExit(f"The pass wrote no report on {month}.")
    print(f"{name:44}{seconds:7.1f} s {size:6.0f} MB", flush=True)
    return seconds, size


def both_passes(folder: Path, years: int, is_one_file: bool) -> list[tuple[float, float]]:
    name = f"{years}-year {'file' if is_one_file else 'folder'}"
    (folder / name / "in").mkdir(parents=True)
    (folder / name / "config.toml").write_text(CONFIG)
    for month in pd.period_range(end=LAST_MONTH - 1, periods=12 * years):
        add_month(folder / name, month, is_one_file)
    first = one_pass(f"{name}, the first pass", folder / name, LAST_MONTH - 1)
    add_month(folder / name, LAST_MONTH, is_one_file)
    return [first, one_pass(f"{name}, a month's pass", folder / name, LAST_MONTH)]


def main(folder: Path) -> None:
    small, large = (
        np.array([both_passes(folder, years, is_one_file) for is_one_file in (False, True)])
        for years in (1, 10)
    )
    conclude({"1 GB": large[..., 1].max() < 1000, "growth": (large <= 10 * small).all()})


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
