from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reporter.schedule.periods import finished_periods, period_on


@pytest.mark.parametrize(
    ("every", "label", "first", "after"),
    [
        ("day", "2024-12-31", "2024-12-31", "2025-01-01"),
        ("week", "2025-W01", "2024-12-30", "2025-01-06"),
        ("month", "2024-12", "2024-12-01", "2025-01-01"),
        ("quarter", "2024-Q4", "2024-10-01", "2025-01-01"),
        ("year", "2024", "2024-01-01", "2025-01-01"),
    ],
)
def test_labels_and_limits(every, label, first, after):
    period = period_on(date(2024, 12, 31), every, UTC)
    assert (period.label, str(period.start.date()), str(period.end.date())) == (label, first, after)


@given(
    st.dates(date(2000, 1, 1), date(2030, 1, 1)),
    st.sampled_from(["day", "week", "month", "quarter", "year"]),
    st.sampled_from(["Europe/Berlin", "America/Sao_Paulo", "Asia/Kathmandu"]),
)
def test_periods_follow_each_other_without_gap_or_overlap(day, every, name):
    period = period_on(day, every, ZoneInfo(name))
    following = period_on(period.end.date(), every, ZoneInfo(name))
    assert period.start.date() <= day < period.end.date()
    assert following.start == period.end and following.label > period.label


@pytest.mark.parametrize("name", ["Europe/Berlin", "America/Sao_Paulo", "America/Havana"])
def test_each_day_comes_once_through_the_clock_changes(name):
    start = datetime(2017, 1, 1, 12, tzinfo=UTC)
    seconds = int(start.timestamp()) + 3600 * np.arange(364 * 24)
    periods = finished_periods(seconds, "day", ZoneInfo(name), start + timedelta(400))
    assert [p.label for p in periods] == [str(date(2017, 1, 1) + timedelta(n)) for n in range(365)]
    assert {(p.end.timestamp() - p.start.timestamp()) / 3600 for p in periods} == {23, 24, 25}
