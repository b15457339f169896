"""Does one year's 90% interval hold the mean of the record's other years?

Usage: intervals.py RECORD...   Each RECORD is a file or a quoted pattern: one site, many years.

Every complete year is analysed alone. The script fails unless 85% to 95% of the intervals of power
density hold, with a median half-width of at most 30%. Shorter stretches are tried for information.
"""

import glob
import sys
from pathlib import Path

import numpy as np
import pandas as pd

import reporter
from reporter.model.record import utc_index
from reporter.model.timezones import zone

COMPLETE = 0.9
LEAST_YEARS = 3
PARTS = {"Whole years": 12, "Six months": 6, "Three months": 3, "One month": 1}


def trials(pattern: str) -> list[dict]:
    record = reporter.read(sorted(glob.glob(pattern)) or pattern)  # noqa: PTH207
    years = [year for year in analysed(record).yearly if year.coverage >= COMPLETE]
    if len(years) < LEAST_YEARS:
        sys.exit(f"{pattern}: this takes {LEAST_YEARS} complete years, and has {len(years)}.")
    local, found = utc_index(record.seconds).tz_convert(zone(record.site.timezone)), []
    for year in years:
        others = [(each.power_density, each.mean_speed) for each in years if each is not year]
        power, speed = np.mean(others, axis=0)
        for part, months in PARTS.items():
            is_inside = (local.year == year.year) & ((local.month - year.year) % 12 < months)
            verdict = analysed(record.take(is_inside)).verdict
            if verdict.interval_90:
                (low, high), (slow, fast) = verdict.interval_90, verdict.mean_speed_interval_90
                found.append(
                    {
                        "record": Path(pattern).name[:32],
                        "part": part,
                        "power": low <= power <= high,
                        "speed": slow <= speed <= fast,
                        "width": (high - low) / 2 / verdict.power_density,
                    }
                )
    return found


def analysed(record):
    return reporter.analyse(record, air_density=1.225, turbine=[])


def line(name: str, rows: pd.DataFrame) -> str:
    held = f"{rows.power.sum():3} ({rows.power.mean():4.0%}) {rows.speed.sum():3}"
    return f"{name:34}{len(rows):6} {held} ({rows.speed.mean():4.0%}) {rows.width.median():10.1%}"


def main(patterns: list[str]) -> None:
    if not patterns:
        sys.exit(__doc__)
    table = pd.DataFrame([trial for pattern in patterns for trial in trials(pattern)])
    years = table[table.part == "Whole years"]
    print(f"{'':34}Trials Power held Speed held Half-width")
    for name, rows in [*years.groupby("record"), *table.groupby("part", sort=False)]:
        print(line(name, rows))
    if not (0.85 <= years.power.mean() <= 0.95 and years.width.median() <= 0.3):
        sys.exit("The whole years' intervals miss their target.")


if __name__ == "__main__":
    main(sys.argv[1:])
