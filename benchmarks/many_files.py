"""A first pass over 3,000 daily files, against one over a single file with the same rows.

Usage: many_files.py [DAYS]. It times whole processes, by their processor time.
"""

import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

CONFIG = '[[sites]]\nid = "a"\nformats = ["json"]\nsource = { type = "files", path = "in" }\n'


def record(days: int, is_mast: bool) -> pd.DataFrame:
    rng = np.random.default_rng(0)
    step, rows = ("10min", 144 * days) if is_mast else ("h", 24 * days)
    times = pd.date_range("2015-01-01", periods=rows, freq=step, name="time")
    speeds, directions = 7 * rng.weibull(2, rows), rng.uniform(0, 360, rows)
    columns = {"speed (m/s)": speeds, "direction": directions}
    if is_mast:
        columns = {f"Dir{height}m": directions for height in (78, 58, 38)}
        for name in (f"Spd{height}m{boom}" for height in (80, 60, 40) for boom in "NS"):
            columns |= {name: speeds, f"{name}Std": speeds / 8, f"{name}Max": 1.4 * speeds}
    return pd.DataFrame(columns, times).round(2)


def first_pass(parts: list[pd.DataFrame]) -> float:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in").mkdir()
        Path(folder, "config.toml").write_text(CONFIG)
        for number, part in enumerate(parts, 1):
            part.to_csv(path := Path(folder, f"in/{number}.csv"))
            os.utime(path, (number, number))
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        call = [sys.executable, "-m", "reporter", "run", "--config", f"{folder}/config.toml"]
        subprocess.run(call, check=True, capture_output=True)
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


if __name__ == "__main__":
    days = int(sys.argv[1]) if sys.argv[1:] else 3000
    for is_mast in (False, True):
        whole = record(days, is_mast)
        one = first_pass([whole])
        many = first_pass([part for _, part in whole.groupby(whole.index.date)])
        kind = "10-minute mast, 21 channels" if is_mast else "hourly station"
        print(f"{kind}: {days:,} files {many:.1f} s, one file {one:.1f} s, {many / one:.1f} times")
