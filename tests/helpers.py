import gzip
import html
import re
import subprocess
import sys
import time
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pdfplumber
from scipy import signal, stats

from reporter.analysis.climate.statistics import Wind
from reporter.analysis.fitting.empirical import empirical_distribution
from reporter.analysis.fitting.rounding import detect_rounding
from reporter.analysis.fitting.sample import Grouping
from reporter.demo import RECORD
from reporter.model.record import Record, Site, epoch_seconds, utc_index
from reporter.model.sensors import Sensor, SensorDescription, listing_order

ROOT = Path(__file__).parent.parent
PUBLISHED = ROOT / "tests" / "published"
ODD_NAME = '<b>Çeşme & "Co" $x^$ {{7*7}}</b>'
KNOT = 1852 / 3600


def weibull_speeds(count, k=2.0, c=6.0, seed=0):
    return (c * np.random.default_rng(seed).weibull(k, count)).round(1)


def persistent(distribution, hours, seed, correlation=0.93):
    """Speeds with the given distribution, from a Gaussian AR(1) series."""
    noise = np.random.default_rng(seed).standard_normal(hours + 200)
    series = signal.lfilter([np.sqrt(1 - correlation**2)], [1, -correlation], noise)[200:]
    return distribution.ppf(stats.norm.cdf(series))


def record_of(speeds, start="2021-01-01", step="h", times=None, site=None, **columns):
    if times is None:
        times = pd.date_range(start, periods=len(speeds), freq=step)
    index = pd.DatetimeIndex(times, tz="UTC")
    data = pd.DataFrame({"speed": speeds, **columns}, index, dtype=float)
    described = Site(**{"name": "Test", "height": 10.0, "timezone": "UTC", **(site or {})})
    sensors = (Sensor(SensorDescription(key, key), {"mean": data[key].to_numpy()}) for key in data)
    return Record(described, epoch_seconds(index), tuple(sensors), is_height_set=True)


def table_of(record):
    """The means of the record's first sensor of each quantity, by time."""
    ordered = sorted(record.sensors, key=lambda sensor: listing_order(sensor.description))
    columns = {each.description.quantity: each.channels.get("mean") for each in ordered[::-1]}
    first = dict.fromkeys(["speed", "direction", "temperature"], np.nan)
    return pd.DataFrame(first | columns, utc_index(record.seconds), dtype=float)


def channels_of(record):
    """Every channel, under its sensor's name and, but for the mean, its statistic."""
    columns = {
        f"{each.description.name} {statistic}".removesuffix(" mean"): values
        for each in record.sensors
        for statistic, values in each.channels.items()
    }
    return pd.DataFrame(columns, utc_index(record.seconds))


def observed_of(*samples, bin_width=1.0):
    """One row for each sample."""
    speeds = np.concatenate(samples).astype(float)
    labels = np.repeat(np.arange(len(samples)), [len(each) for each in samples])
    ones = np.ones(len(speeds))
    wind = Wind(speeds, ones, 1.225 * ones, speeds == 0)
    rounding = detect_rounding(speeds[speeds > 0])
    return empirical_distribution(wind, [Grouping(labels, len(samples))], rounding, bin_width)


def write_csv(path, speeds, start="2021-01-01", step="h", heading="speed (m/s)"):
    times = pd.date_range(start, periods=len(speeds), freq=step)
    directions = np.random.default_rng(1).integers(0, 36, len(speeds)) * 10
    frame = pd.DataFrame({"time": times, heading: speeds, "direction": directions})
    path.parent.mkdir(parents=True, exist_ok=True)
    frame.to_csv(path, index=False)
    return path


@cache
def ohare_speeds():
    """The demo record by UTC time, parsed without the product's readers."""
    with gzip.open(RECORD) as file:
        rows = np.loadtxt(file, dtype=int)
    rows = rows[rows[:, 8] >= 0]
    parts = pd.DataFrame(rows[:, :4], columns=["year", "month", "day", "hour"])
    return pd.Series(rows[:, 8] / 10, pd.to_datetime(parts))


def command(*arguments, **options):
    call = [sys.executable, "-m", "reporter", *map(str, arguments)]
    return subprocess.run(call, capture_output=True, text=True, **{"cwd": ROOT, **options})


def codes(result):
    return {note.code for note in findings_of(result)}


def findings_of(result):
    """A record keeps the findings about each sensor with that sensor."""
    sensors = result.sensors if isinstance(result, Record) else ()
    return [*result.findings, *(note for sensor in sensors for note in sensor.findings)]


def sheltered_speeds():
    """Like a sheltered airport: half calm, whole knots, and nothing reported under 3 knots."""
    rng = np.random.default_rng(7)
    knots = np.maximum(np.round(3.5 / rng.weibull(3.3, 9000)), 3)
    return np.where((rng.random(9000) < 0.5) | (knots > 15), 0, knots * KNOT).round(1)


def mast_table(days=45):
    """Ten-minute means. The north booms' shear exponent is 0.2, and the south ones' 0.1."""
    times = pd.date_range("2021-01-01", periods=144 * days, freq="10min", name="time")
    top = persistent(stats.weibull_min(2, scale=9), len(times), 5)
    columns = {
        "Spd80mN": top,
        "Spd80mS": top * 0.99,
        "Spd30mS": top * (30 / 80) ** 0.1,
        "Spd30mN": top * (30 / 80) ** 0.2,
        "Spd80mNStd": top * 0.12,
        "Dir78m": np.random.default_rng(5).uniform(0, 360, len(times)),
    }
    return pd.DataFrame(columns, times).round(3)


def text_of(page):
    """The words of an HTML page."""
    bare = re.sub(r"<style>.*?</style>|</?span[^>]*>", "", page, flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", bare)).split())


def pdf_pages(path):
    with pdfplumber.open(path) as document:
        return [" ".join(page.extract_text().split()) for page in document.pages]


def eventually(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found
