"""Sensors across files. Each mast is built from a known series, so every mean is a closed form."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import reporter
from reporter.analysis import describe
from reporter.options import AnalysisOptions, validated
from reporter.readers.channels.heading_parts import parse_heading
from tests.helpers import channels_of, codes, persistent

TIMES = pd.date_range("2021-01-01", periods=1440, freq="h", name="time")
WIND = pd.Series(persistent(stats.weibull_min(2, loc=1, scale=7), len(TIMES), 3).round(2), TIMES)
VANE = pd.Series(np.random.default_rng(3).uniform(180, 300, len(TIMES)).round(), TIMES)
FIRST, SECOND = slice(0, 720), slice(720, None)


@pytest.fixture
def read(tmp_path):
    """Reads one file for each pair of rows and columns."""

    def read(*files, **options):
        for number, (rows, columns) in enumerate(files):
            pd.DataFrame(columns, TIMES).iloc[rows].to_csv(tmp_path / f"{number}.csv")
        paths = [tmp_path / f"{number}.csv" for number in range(len(files))]
        return reporter.read(paths, **{"units": "m/s", **options})

    return read


def inspect(record, **options):
    return describe(record, validated(AnalysisOptions, options))


@pytest.mark.parametrize(
    ("heading", "statistic", "height", "boom", "tag"),
    [
        ("Spd80mS", "mean", 80, 180, None),
        ("Spd80mNStd", "std", 80, 0, None),
        ("Spd80mSMax", "max", 80, 180, None),
        ("WS_40m_315_min", "min", 40, 315, None),
        ("Ch3_Anem_59.50m_SSW_Gust_m/s", "max", 59.5, 202.5, "ch 3"),
        ("10 min mean speed at 33 ft (m/s)", "mean", 10.1, None, None),
        ("wind speed B (km/h)", "mean", None, None, "b"),
        ("Wind Dir (10s deg)", "mean", None, None, None),
        ("speed 10 m (0.1 m/s, max)", "max", 10, None, None),
        ("Speed 100 m west boom [m s-1]", "mean", 100, 270, None),
    ],
)
def test_a_heading_is_parsed_into_its_fields(heading, statistic, height, boom, tag):
    parts = parse_heading(heading)
    assert (parts.statistic, parts.height, parts.boom, parts.tag) == (statistic, height, boom, tag)


def test_every_channel_is_kept_in_its_own_unit(read):
    columns = {
        "Spd80mN (kn)": WIND, "Spd80mNStd": WIND / 8, "Spd80mNMax": WIND * 1.5,
        "Spd80mNMin": WIND / 2, "Spd40mN (m/s)": WIND, "Gust40mN": WIND * 2, "Dir78m": VANE,
        "Dir78mStd": 4.0, "Temp 2m (F)": 50 + WIND, "Temp 2m SD": 0.9, "Temp 78m (C)": WIND,
        "RH2m": 60 + WIND, "BattMin": 12 + WIND / 50, "Availability 80m (%)": 100 - WIND,
        "Rain": 0.0,
    }  # fmt: skip
    record = read((slice(None), columns), units=None)
    knot, wind = 1852 / 3600, WIND.mean()
    assert channels_of(record).mean().to_dict() == approx(
        {
            "Spd80mN (kn)": wind * knot, "Spd80mN (kn) std": wind * knot / 8,
            "Spd80mN (kn) max": wind * knot * 1.5, "Spd80mN (kn) min": wind * knot / 2,
            "Spd40mN (m/s)": wind, "Spd40mN (m/s) max": 2 * wind, "Dir78m": VANE.mean(),
            "Dir78m std": 4, "Temp 2m (F)": (18 + wind) / 1.8, "Temp 2m (F) std": 0.5,
            "Temp 78m (C)": wind, "RH2m": 60 + wind, "BattMin min": 12 + wind / 50,
            "Availability 80m (%)": 100 - wind,
        }
    )  # fmt: skip
    listed = {each.name: each for each in inspect(record).record.sensors}
    assert listed["Spd80mN (kn)"].channels == ("mean", "std", "max", "min")
    assert (listed["BattMin"].quantity, listed["RH2m"].quantity) == ("voltage", "humidity")
    assert listed["Dir78m"].end == "2021-03-01T23:00:00+00:00"


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_the_order_of_columns_in_any_file_changes_nothing(read, seed):
    columns = {
        "Spd80mN": WIND, "Spd80mS": WIND * 0.9, "Spd40mN": WIND * 0.5**0.2, "Spd40mS": WIND * 0.7,
        "Spd80mNStd": WIND / 8, "Spd80mSStd": WIND / 4, "Dir78m": VANE, "Dir38m": VANE - 90,
    }  # fmt: skip
    rng = np.random.default_rng(seed)
    cuts = [0, *sorted(rng.choice(range(30, 1400), 3, replace=False)), None]
    files = [
        (slice(start, end), {name: columns[name] for name in rng.permutation(list(columns))})
        for start, end in pairwise(cuts)
    ]
    result = reporter.analyse(read(*files), turbine=[])
    assert result.summary.mean_speed == approx(WIND.mean())
    assert result.shear.exponent == approx(0.2) and result.summary.prevailing_direction > 180
    assert {file.columns["speed"] for file in result.record.files} == {"Spd80mN"}


@pytest.mark.parametrize(
    ("earlier", "later", "height"),
    [
        ("Spd80mN", "WS_80m_360_Avg", 80),
        ("Ch1_Anem_60.00m_N_Avg", "Ch1_Anem_58.50m_N_Avg", 60),
        ("Ch1_Anem_60m_N_Avg", "Ch4_Anem_60m_N_Avg", 60),
        ("Spd80m", "Spd80mN", 80),
    ],
)
def test_a_renamed_or_remounted_sensor_stays_one(read, earlier, later, height):
    files = [
        (rows, {name: WIND, "Spd30mS": WIND / 2})
        for rows, name in ((FIRST, earlier), (SECOND, later))
    ]
    result = inspect(read(*files), exclude=f"{earlier}=2021-03-01..")
    main, _ = result.record.sensors
    assert (main.name, main.earlier_names, result.site.height) == (later, (earlier,), height)
    assert result.summary.mean_speed == approx(WIND[:"2021-02-28"].mean())
    assert "sensor-renamed" in codes(result)


def test_a_stations_one_anemometer_may_have_any_name(read):
    result = inspect(read((FIRST, {"wind speed": WIND}), (SECOND, {"WSPD": WIND})))
    assert len(result.record.sensors) == 1 and result.summary.mean_speed == approx(WIND.mean())


@pytest.mark.parametrize("other", ["Spd80mS", "Spd60mN"])
def test_two_instruments_in_files_of_their_own_are_not_spliced(read, other):
    record = read((slice(None), {"Spd80mN": WIND}), (slice(None), {other: WIND / 2}))
    assert channels_of(record).mean().to_dict() == approx(
        {"Spd80mN": WIND.mean(), other: WIND.mean() / 2}
    )
    assert inspect(record).summary.mean_speed == approx(WIND.mean())


def test_a_raised_anemometer_is_another_level_and_the_unused_time_is_said(read):
    files = (
        (slice(0, 1080), {"speed at 10 m": WIND}),
        (slice(1080, None), {"speed at 30 m": WIND * 1.2}),
    )
    result = inspect(read(*files))
    assert (result.site.height, result.record.valid) == (10, 1080)
    assert any("For 25% of the record" in note.message for note in result.findings)
    assert inspect(read(*files, height=30)).summary.mean_speed == approx(1.2 * WIND[1080:].mean())


def test_the_main_level_is_chosen_from_all_files_together(read):
    lower = {"Spd60m": WIND * 0.9, "Spd40m": WIND * 0.8}
    files = (FIRST, {"Spd80m": WIND, **lower}), (SECOND, lower)
    for order in (files, files[::-1]):
        result = inspect(read(*order))
        assert result.site.height == 60 and result.summary.mean_speed == approx(0.9 * WIND.mean())
    assert inspect(read(*files, height=80)).record.valid == 720
    assert inspect(read(*files[::-1], speed_column="Spd80m")).record.valid == 720
    with pytest.raises(reporter.InputError, match="no single column is called 'Spd90m'"):
        read(*files, speed_column="Spd90m")


def test_a_column_that_says_mean_hides_only_its_own_single_samples(read):
    columns = {"Spd80m": WIND, "Spd40m": WIND * 2, "Spd40m_Avg": WIND / 2}
    assert list(channels_of(read((slice(None), columns)))) == ["Spd80m", "Spd40m_Avg"]


def test_the_later_file_wins_and_its_gaps_replace_nothing(read):
    correction = (WIND + 1).where(TIMES.hour != 5)
    files = (slice(None), {"speed": WIND, "speed sd": 1.0}), (slice(0, 240), {"speed": correction})
    record = read(*files)
    assert channels_of(record)["speed"].sum() == approx(WIND.sum() + 230)
    assert channels_of(record)["speed std"].isna().sum() == 230
    assert next(f.facts for f in record.findings if f.code == "values-replaced") == {"count": 230}
    assert channels_of(read(*files[::-1]))["speed"].sum() == approx(WIND.sum())


def test_a_whole_record_may_be_recalibrated_but_not_replaced_by_another_stations(read):
    whole = (slice(None), {"speed": WIND})
    recalibrated = inspect(read(whole, (slice(None), {"speed": WIND * 1.1})))
    assert recalibrated.summary.mean_speed == approx(1.1 * WIND.mean())
    with pytest.raises(reporter.InputError, match="Give one station"):
        read(whole, (slice(None), {"speed": WIND.to_numpy()[::-1]}))


def test_one_barometer_stays_one_whatever_each_files_weather(read):
    weather = {"speed": WIND, "temperature": 15.0}
    files = (
        (slice(0, 1000), {**weather, "pressure": 975.0}),
        (slice(1000, None), {**weather, "pressure": 990.0}),
    )
    pressure = (1000 * 975 + 440 * 990) / 1440
    found = inspect(read(*files, height=2), skip_checks=["stuck"])  # this weather never changes
    assert found.summary.air_density == approx(100 * pressure / (287.05 * 288.15))


def test_a_flag_that_names_one_anemometer_spares_the_other(read):
    flags = np.where(TIMES.day == 1, "bad", "ok")
    result = inspect(read((FIRST, {"Spd80mN": WIND, "Spd80mS": WIND, "Spd80mS flag": flags})))
    assert {each.name: each.flagged for each in result.quality.sensors} == {
        "Spd80mN": 0,
        "Spd80mS": 24,
    }
