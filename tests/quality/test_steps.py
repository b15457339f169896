import numpy as np
import pandas as pd
import pytest

import reporter
from reporter import quality
from reporter.options import QualityOptions
from tests.helpers import codes, record_of, table_of, weibull_speeds


def check_record(record):
    return quality.check_record(record, QualityOptions())


def test_special_reports_are_left_out():
    routine = pd.date_range("2021-01-01 00:53", periods=240, freq="h")
    special = routine[50:80] + pd.Timedelta("22min")
    speeds = pd.concat(
        [pd.Series([3.0, 5.0] * 120, routine), pd.Series(12.0, special)]
    ).sort_index()
    screened = check_record(record_of(speeds.to_numpy(), times=speeds.index))
    assert screened.valid["speed"].tolist() == [3, 5] * 120 and "extra-reports" in codes(screened)


def test_a_finer_step_does_not_outweigh_a_coarser_one():
    hourly = pd.date_range("2021-01-01", periods=240, freq="h")
    fine = pd.date_range("2021-01-11", periods=1440, freq="10min")
    result = reporter.analyse(record_of([2] * 240 + [8] * 1440, times=hourly.append(fine)))
    assert (result.record.valid, result.summary.mean_speed) == (1680, pytest.approx(5))


def test_impossible_speeds_are_flagged_and_kept_in_the_record():
    screened = check_record(record_of([5, 88, 88, 6, -3, 4, 5]))
    assert screened.valid["speed"].tolist() == [5, 6, 4, 5]
    assert len(table_of(screened.record)) == 7 and screened.findings[0].facts["count"] == 3


@pytest.mark.parametrize(("step", "kind"), [("D", "daily"), ("MS", "monthly")])
def test_averaged_values_are_refused_by_name(step, kind):
    with pytest.raises(reporter.InputError, match=f"these are {kind} values"):
        check_record(record_of(np.maximum(weibull_speeds(60), 1), step=step))
