"""What the benchmarks of whole processes share."""

import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd
from scipy import signal, stats

REPORTER = (sys.executable, "-m", "reporter")


def measured(*command: object, repeats: int = 1) -> tuple[float, float]:
    """The median seconds, and the peak megabytes of the largest process.

    A child starts with this process's own size as its peak, so about 200 MB is the floor.
    """
    runs = []
    for _ in range(repeats):
        started = time.perf_counter()
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        process = subprocess.Popen(list(map(str, command)), **quiet)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"This failed: {process.args}")
        runs.append((time.perf_counter() - started, usage.ru_maxrss * 1024 / 1e6))
    return median(seconds for seconds, _ in runs), max(size for _, size in runs)


def simulate(path: Path, rows: int, step: str = "h", seed: int = 0, decimals: int = 1) -> Path:
    """Persistent Weibull speeds that end with the year 2020."""
    rng = np.random.default_rng(seed)
    series = signal.lfilter([np.sqrt(1 - 0.93**2)], [1, -0.93], rng.standard_normal(rows))
    speeds = stats.weibull_min(2, scale=rng.uniform(4, 9)).ppf(stats.norm.cdf(series))
    times = pd.date_range(end="2021-01-01", periods=rows + 1, freq=step, name="time")[:-1]
    columns = {"speed (m/s)": speeds.round(decimals), "direction": rng.integers(0, 360, rows)}
    pd.DataFrame(columns, times).to_csv(path)
    return path


def conclude(targets: dict[str, bool]) -> None:
    if missed := [name for name, is_met in targets.items() if not is_met]:
        sys.exit(f"Missed: {', '.join(missed)}.")
