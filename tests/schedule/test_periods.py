from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reporter.pipeline.due import owed_periods
from reporter.schedule.extent import DataExtent
from reporter.schedule.periods import in_earlier_years, period_labelled, period_on
from reporter.schedule.timetable import Timetable, standard_cron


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
    assert period_labelled(period.label, every, ZoneInfo(name)) == period


@pytest.mark.parametrize("name", ["Europe/Berlin", "America/Sao_Paulo", "America/Havana"])
def test_each_day_comes_once_through_the_clock_changes(name):
    start = datetime(2017, 1, 1, 12, tzinfo=UTC)
    seconds = int(start.timestamp()) + 3600 * np.arange(364 * 24)
    now = (start + timedelta(400)).timestamp()
    periods = owed_periods(
        DataExtent(Timetable("day", ZoneInfo(name), 3), seconds), date.min, now, now, ()
    )
    assert [p.label for p in periods] == [str(date(2017, 1, 1) + timedelta(n)) for n in range(365)]
    assert {(p.end.timestamp() - p.start.timestamp()) / 3600 for p in periods} == {23, 24, 25}


def test_earlier_years_skip_those_without_such_a_period():
    leap_day, week = (
        period_on(date(2024, 2, 29), "day", UTC),
        period_on(date(2026, 12, 31), "week", UTC),
    )
    assert [p.label for p in in_earlier_years(leap_day, "day", UTC, 2019)] == ["2020-02-29"]
    assert [p.label for p in in_earlier_years(week, "week", UTC, 2019)] == ["2020-W53"]


def release(day, every, **timing):
    timetable = Timetable(every, ZoneInfo("Europe/Berlin"), 3, **timing)
    period = period_on(date.fromisoformat(day), every, timetable.zone)
    return f"{timetable.local(timetable.release(period)):%a %Y-%m-%d %H:%M%z}"


@pytest.mark.parametrize(
    ("day", "every", "cron", "expected"),
    [
        ("2024-02-13", "week", "0 6 * * 0", "Sun 2024-02-25 06:00+0100"),
        ("2024-02-13", "week", "0 6 * * 7", "Sun 2024-02-25 06:00+0100"),
        ("2024-02-13", "week", "0 6 * * 1", "Mon 2024-02-19 06:00+0100"),
        ("2024-02-13", "month", "0 6 20 * mon", "Mon 2024-03-04 06:00+0100"),
        ("2024-02-13", "month", "@monthly", "Fri 2024-03-01 00:00+0100"),
        ("2024-03-31", "day", "0 0 * * *", "Mon 2024-04-01 00:00+0200"),
    ],
)
def test_cron_means_what_it_means_in_a_crontab(day, every, cron, expected):
    assert release(day, every, cron=standard_cron(cron)) == expected


def test_a_chosen_time_that_the_clocks_skip_or_repeat_comes_once():
    assert release("2024-03-30", "day", at=time(2, 30)) == "Sun 2024-03-31 03:30+0200"
    assert release("2024-10-26", "day", at=time(2, 30)) == "Sun 2024-10-27 02:30+0200"
