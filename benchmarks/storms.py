"""Does the 50-year wind from a few years' storms agree with Gumbel on a long record's maxima?

Usage: storms.py FILE...

Each file is a long hourly record. Those with 12 years that are 80% complete are used.
"""

import sys

import numpy as np
import pandas as pd
from scipy import stats

import reporter
from reporter.analysis.extremes.storms import fit_storms
from reporter.analysis.resource.uncertainty import Z_90
from reporter.model.record import epoch_seconds
from reporter.options import QualityOptions
from reporter.quality import check_record


def trials(path: str):
    speeds = check_record(reporter.read(path), QualityOptions()).valid["speed"]
    by_year = speeds.groupby(speeds.index.year)
    maxima = by_year.max()[by_year.size() > 0.8 * 8760]
    if len(maxima) < 12:
        return
    gumbel = stats.gumbel_r(*stats.gumbel_r.fit(maxima)).isf(1 / 50)
    for name, length in (("2", 2), ("3", 3), ("5", 5), ("all", len(maxima))):
        for first in range(0, len(maxima) - length + 1, length):
            own = speeds[speeds.index.year.isin(maxima.index[first : first + length])]
            if fit := fit_storms(epoch_seconds(own.index), own.to_numpy(), len(own) / 8766):
                error, margin = np.log(fit.speed(50) / gumbel), Z_90 * fit.error(50)
                yield name, error, np.sinh(margin), abs(error) <= margin


if __name__ == "__main__":
    rows = [row for path in sys.argv[1:] for row in trials(path)]
    table = pd.DataFrame(rows, columns=["years", "bias", "half_width", "held"]).groupby("years")
    summary = table.agg({"bias": "mean", "half_width": "median", "held": ["mean", "size"]})
    print(summary.round(3))
