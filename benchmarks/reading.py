"""Reading speed beside `pandas.read_csv` given the right options, and how time and memory grow.

Each measurement is a process of its own, so that peak memory is its own too.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

LAYOUTS = {
    "ISO times, commas": {"sep": ",", "decimal": ".", "date_format": "%Y-%m-%d %H:%M:%S"},
    "Day first, semicolons": {"sep": ";", "decimal": ",", "date_format": "%d.%m.%Y %H:%M"},
}
ROWS = 1_000_000
MOST_TIMES_PANDAS = 3
MOST_GROWTH = 12


def write(path: Path, rows: int, layout: str) -> None:
    rng = np.random.default_rng(0)
    times = pd.date_range("2000-01-01", periods=rows, freq="10min" if rows <= ROWS else "min")
    columns = {
        "speed (m/s)": (7 * rng.weibull(2, rows)).round(2),
        "direction": rng.integers(0, 360, rows),
    }
    pd.DataFrame(columns, times.rename("time")).to_csv(path, **LAYOUTS[layout])


def measure(reader: str, path: str, layout: str) -> None:
    from reporter import read

    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    started = time.perf_counter()
    if reader == "pandas":
        times = pd.read_csv(path, index_col=0, parse_dates=True, **LAYOUTS[layout]).index
    else:
        times = read(path).seconds
    seconds = time.perf_counter() - started
    kilobytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before
    assert times.dtype.kind in "Mi"
    print(json.dumps([seconds, kilobytes / 1000, len(times)]))


def child(*arguments: object) -> str:
    return subprocess.check_output([sys.executable, __file__, *map(str, arguments)], text=True)


def measured(reader: str, path: Path, layout: str, rows: int) -> np.ndarray:
    """The median seconds and megabytes of three runs."""
    runs = np.array([json.loads(child("measure", reader, path, layout)) for _ in range(3)])
    assert set(runs[:, 2]) == {rows}
    return np.median(runs[:, :2], axis=0)


def main() -> None:
    is_met = True
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "record.csv")
        for layout in reversed(LAYOUTS):
            child("write", path, ROWS, layout)
            ours, theirs = (measured(reader, path, layout, ROWS) for reader in ("ours", "pandas"))
            ratio = ours[0] / theirs[0]
            print(
                f"{layout}: {ours[0]:.2f} s, {ours[1]:.0f} MB; "
                f"pandas {theirs[0]:.2f} s; ratio {ratio:.2f}"
            )
            is_met &= ratio <= MOST_TIMES_PANDAS
        child("write", path, 10 * ROWS, layout)
        large = measured("ours", path, layout, 10 * ROWS)
    growth = large / ours
    print(f"Ten times the rows: {large[0]:.2f} s, {large[1]:.0f} MB; growth {growth.round(1)}")
    sys.exit(not (is_met and growth.max() <= MOST_GROWTH))


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["write", path, rows, layout]:
            write(Path(path), int(rows), layout)
        case ["measure", reader, path, layout]:
            measure(reader, path, layout)
        case _:
            main()
