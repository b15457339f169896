"""Compare the quality checks' flags with a mast's own fault log.

Usage: python benchmarks/fault_log.py DATA LOG
LOG is a CSV file with the columns Sensor, Start and Stop, as brightwind's cleaning files are.
Sensor is the start of a heading, or All. An entry includes its start and not its stop.
"""

import sys

import numpy as np
import pandas as pd

import reporter
from reporter.model.record import Record, utc_index
from reporter.options import QualityOptions
from reporter.quality import check_record


def main(data: str, log: str) -> None:
    """Print, for each sensor, the logged values that are flagged and the others that are."""
    record = reporter.read(data)
    assert isinstance(record, Record)
    checked, entries = check_record(record, QualityOptions()), pd.read_csv(log)
    times = utc_index(checked.seconds).tz_localize(None)
    print(f"{'Sensor':12}{'Logged':>8}{'Found':>8}{'Others':>8}{'of good':>9}")
    for sensor in checked.sensors:
        is_logged, is_flagged = np.zeros(len(times), bool), sensor.reasons > 0
        for name, start, stop in entries[["Sensor", "Start", "Stop"]].to_numpy():
            if name == "All" or sensor.name.startswith(name):
                is_logged |= (times >= pd.Timestamp(start)) & (times < pd.Timestamp(stop))
        found, others = (is_flagged & is_logged).sum(), (is_flagged & ~is_logged).sum()
        share = others / (~is_logged).sum()
        print(f"{sensor.name:12}{is_logged.sum():8}{found:8}{others:8}{share:9.2%}")


if __name__ == "__main__":
    main(*sys.argv[1:])
