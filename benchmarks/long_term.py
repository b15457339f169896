"""Do the intervals hold a station's own long-term power density, with and without a reference?

Usage: long_term.py FOLDER [corrected|uncorrected]

FOLDER holds a file NAME.csv.gz of hourly values for each long record.

corrected: each record is cut to 12 and to 3 months, and corrected against the record whose daily
means correlate best with it. The truth is its own mean over up to 19 full years that they share.
uncorrected: windows of 1 to 8 years are compared with the other full years within 15 years of them.
The constants for drift and steps were chosen on every second record, which is called "tuned".
"""

import sys
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

import reporter
from reporter.analysis.climate.calendar import split_record
from reporter.analysis.long_term.vetting import vet
from reporter.analysis.resource.uncertainty import POWER, Z_90, dated_long_term
from reporter.analysis.resource.verdict import ClassLimits, band_probabilities
from reporter.analysis.time_series import TimeSeriesAnalysis
from reporter.model.record import Reference, epoch_seconds, utc_index
from reporter.options import THRESHOLDS, AnalysisOptions
from reporter.quality import check_record

OPTIONS = AnalysisOptions(air_density=1.225)
LIMITS = ClassLimits(10, THRESHOLDS)
FULL_YEAR_HOURS, LEAST_YEARS, WINDOWS = 7900, 8, 4


def full_years(times: pd.DatetimeIndex) -> list[int]:
    counts = times.year.value_counts().sort_index()
    return counts.index[counts >= FULL_YEAR_HOURS].tolist()


def power_density(speeds: pd.Series) -> float:
    return 1.225 / 2 * (speeds**3).groupby(speeds.index.month).mean().mean()


def trial(estimate: float, error: float, truth: float) -> dict:
    label = LIMITS.label(estimate)
    return {
        "held": abs(np.log(estimate / truth)) <= Z_90 * error,
        "width": np.sinh(Z_90 * error),
        "error": abs(estimate / truth - 1),
        "chance": band_probabilities(estimate, error, LIMITS.bands)[label],
        "right": label == LIMITS.label(truth),
    }


def summary(trials: pd.DataFrame, by: list[str]) -> str:
    table = trials.groupby(by).agg(
        trials=("held", "size"),
        held=("held", "mean"),
        half_width=("width", "median"),
        error_90=("error", lambda errors: errors.quantile(0.9)),
    )
    return table.round(3).to_string()


def corrected_trials(records: dict, speeds: dict):
    days = pd.DataFrame({name: own.resample("D").mean() for name, own in speeds.items()})
    alike = days.corr(min_periods=LEAST_YEARS * 365)
    for number, (name, own) in enumerate(speeds.items()):
        others = alike[name].drop(name).dropna()
        if others.empty or others.max() < 0.6:
            continue
        other = others.idxmax()
        years = full_years(own.index.intersection(speeds[other].index))[-19:]
        if len(years) < LEAST_YEARS:
            continue
        truth, times = (
            power_density(own[own.index.year.isin(years)]),
            utc_index(records[name].seconds),
        )
        long = records[other].take(utc_index(records[other].seconds).year.isin(years))
        for year, months in product(np.roll(years, 5 * number)[:WINDOWS], (12, 3)):
            is_inside = (times.year == year) & (
                (times.month - 1 - 3 * (year + number)) % 12 < months
            )
            checked = check_record(records[name].take(is_inside), OPTIONS)
            data = TimeSeriesAnalysis(checked, OPTIONS)
            vetted, power = vet(Reference(other, long), data), data.wind.power
            used = data.long_term if vetted.refusal else vetted.pairing.corrected
            about = {
                "close": others.max() >= 0.9,
                "months": months,
                "refused": bool(vetted.refusal),
            }
            for kind, mean in (("corrected", used), ("uncorrected", data.long_term)):
                yield (
                    about
                    | {"kind": kind}
                    | trial(mean.mean(power), mean.error(power, POWER), truth)
                )


def uncorrected_trials(records: dict, speeds: dict):
    for number, (name, own) in enumerate(speeds.items()):
        years, year_of, seconds = full_years(own.index), own.index.year, epoch_seconds(own.index)
        yearly = pd.Series({year: power_density(own[year_of == year]) for year in years})
        for length in (1, 2, 3, 5, 8):
            for first in range(0, len(years) - length + 1, 1 if length < 3 else 2):
                window = years[first : first + length]
                rest = yearly.drop(window)
                rest = rest[abs(rest.index - np.mean(window)) <= 15]
                if len(rest) < 5 or window[-1] - window[0] > length:
                    continue
                rows = year_of.isin(window)
                values, calendar = (
                    own.to_numpy()[rows],
                    split_record(seconds[rows], 3600, records[name].site),
                )
                mean = dated_long_term(
                    seconds[rows], values, np.full(len(values), 3600.0), calendar
                )
                power = 1.225 / 2 * values**3
                about = {"tuned": number % 2 == 0, "years": length, "shifts": mean.shift > 0}
                for kind, error in (
                    ("whole", mean.error),
                    ("no drift or step", mean.sampling_error),
                ):
                    yield (
                        about
                        | {"kind": kind}
                        | trial(mean.mean(power), error(power, POWER), rest.mean())
                    )


@np.errstate(all="ignore")
def main(folder: str, part: str = "") -> None:
    paths = sorted(Path(folder).glob("*.csv.gz"))
    records = {path.name: reporter.read(path, height=10) for path in paths}
    speeds = {name: check_record(own, OPTIONS).valid["speed"] for name, own in records.items()}
    speeds = {
        name: own for name, own in speeds.items() if len(full_years(own.index)) >= LEAST_YEARS
    }
    print(f"{len(speeds)} records")
    if part != "uncorrected":
        trials = pd.DataFrame(corrected_trials(records, speeds))
        print(summary(trials, ["close", "months", "kind"]))
        print(trials[trials.kind == "corrected"].groupby("close").refused.agg(["sum", "size"]))
    if part != "corrected":
        trials = pd.DataFrame(uncorrected_trials(records, speeds))
        print(summary(trials, ["tuned", "years", "kind"]))
        print(summary(trials[trials.shifts], ["tuned", "kind"]))
        unsure = trials[trials.chance < 0.85].groupby(["tuned", "kind"])
        print(
            unsure.agg(trials=("right", "size"), stated=("chance", "mean"), right=("right", "mean"))
        )


if __name__ == "__main__":
    main(*sys.argv[1:]) if sys.argv[1:] else sys.exit(__doc__)
