"""Limits from the Wind Energy Resource Atlas of the United States (1986)."""

import numpy as np
import pandas as pd
import pytest

import reporter
from reporter.analysis.resource.verdict import ClassLimits, SiteMeans, site_verdict
from reporter.options import THRESHOLDS
from tests.helpers import record_of


@pytest.mark.parametrize(
    ("power", "label", "wind_class"),
    [
        (0, "off-grid-only", 1),
        (99.99, "off-grid-only", 1),
        (100, "marginal", 2),
        (150, "grid-suitable", 3),
        (257, "grid-suitable", 5),
        (300, "excellent", 6),
        (1200, "excellent", 7),
    ],
)
def test_labels_and_classes_at_ten_metres(power, label, wind_class):
    verdict = site_verdict(SiteMeans(power, 5), ClassLimits(10, THRESHOLDS), running=0.5)
    assert (verdict.label, verdict.wind_class) == (label, wind_class)


def test_limits_at_fifty_metres_are_the_atlass():
    verdict = site_verdict(SiteMeans(190, 5), ClassLimits(50, THRESHOLDS), running=0.5)
    assert [band.low for band in verdict.bands] == pytest.approx([0, 200, 300, 600], rel=0.005)
    assert verdict.label == "off-grid-only"


def test_two_winters_and_one_summer_do_not_flatter_a_site():
    times = pd.date_range("2020-10-01", "2022-03-31 23:00", freq="h")
    speeds = np.where(times.month.isin([10, 11, 12, 1, 2, 3]), 6.5, 2.0)
    result = reporter.analyse(record_of(speeds, times=times))
    assert result.summary.power_density > 100
    expected = 0.6125 * (182.25 * 6.5**3 + 183 * 2**3) / 365.25
    assert result.verdict.power_density == pytest.approx(expected)
    assert (result.verdict.label, result.verdict.provisional) == ("off-grid-only", False)


def test_one_stormy_hour_does_not_stand_for_a_month():
    result = reporter.analyse(record_of([3.0] * (59 * 24) + [15.0]))
    assert result.verdict.power_density == pytest.approx(result.summary.power_density, rel=0.3)


@pytest.mark.parametrize(("days", "label"), [(29, "insufficient-data"), (30, "grid-suitable")])
def test_a_verdict_takes_thirty_days(days, label):
    verdict = reporter.analyse(record_of([7.0] * 24 * days)).verdict
    assert (verdict.label, verdict.provisional) == (label, True)
    assert verdict.thin_months == tuple(range(2, 13))
