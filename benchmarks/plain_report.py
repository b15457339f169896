"""The yardstick: the report that an analyst would script with the same libraries.

Usage: plain_report.py RECORD.csv OUT.pdf   (columns: time, speed in m/s)

SciPy fits 11 families to the whole record, each year and each month. The PDF has 16 charts and 14
tables of months by years.
"""

import base64
import io
import sys
import warnings

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy import stats
from weasyprint import HTML

FAMILIES = (
    stats.weibull_min, stats.rayleigh, stats.invweibull, stats.gamma, stats.lognorm, stats.invgauss,
    stats.fisk, stats.invgamma, stats.expon, stats.gengamma, stats.betaprime,
)  # fmt: skip
LEAST_VALUES = 100


def picture(speeds: pd.Series, fits: list[tuple]) -> str:
    axes = Figure((7, 3), layout="tight").subplots()
    axes.hist(speeds, range(25), density=True)
    along = np.linspace(0.01, 24, 100)
    for family, parameters in zip(FAMILIES[:4], fits, strict=False):
        axes.plot(along, family.pdf(along, *parameters), label=family.name)
    axes.set(xlabel="Speed (m/s)", ylabel="Density")
    axes.legend(loc="upper right")
    axes.figure.savefig(drawing := io.BytesIO(), format="svg")
    encoded = base64.b64encode(drawing.getvalue()).decode()
    return f'<img width="640" src="data:image/svg+xml;base64,{encoded}">'


def main(source: str, target: str) -> None:
    warnings.simplefilter("ignore")
    speeds = pd.read_csv(source, index_col=0, parse_dates=True).iloc[:, 0]
    speeds = speeds[speeds > 0]
    by_month = speeds.groupby([speeds.index.year, speeds.index.month])
    months = {key: own for key, own in by_month if len(own) >= LEAST_VALUES}
    periods = {"all": speeds} | dict(iter(speeds.groupby(speeds.index.year))) | months
    fits = {key: [each.fit(own, floc=0) for each in FAMILIES] for key, own in periods.items()}
    index = pd.MultiIndex.from_tuples(months)
    tables = [
        pd.DataFrame([(fits[key][place][0], fits[key][place][-1]) for key in months], index)
        for place in range(len(FAMILIES))
    ]
    tables += map(by_month.agg, (["mean", "std"], ["min", "max"], ["count", "median"]))
    parts = [picture(periods[key], fits[key]) for key in list(periods)[:16]]
    parts += [table.unstack(0).round(2).to_html() for table in tables]
    HTML(string="".join(parts)).write_pdf(target)


if __name__ == "__main__":
    main(*sys.argv[1:])
