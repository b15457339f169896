import json
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest

import reporter
from reporter.demo import RECORD
from tests.helpers import ohare_speeds, record_of, sheltered_speeds, weibull_speeds


def test_the_json_is_the_result(mast, tmp_path):
    path = reporter.render(mast, tmp_path, formats="json")["json"]
    assert json.loads(path.read_text()) == mast.to_dict()


@pytest.mark.slow
def test_the_workbook_has_every_list_as_numbers_and_a_name_as_text(ohare, tmp_path):
    named = replace(ohare, site=replace(ohare.site, name="=1+1"))
    path = reporter.render(named, tmp_path, formats="xlsx")["xlsx"]
    book = openpyxl.load_workbook(path)
    single = {row[0].value: row[1] for row in book["summary"]}
    assert (single["site.name"].value, single["site.name"].data_type) == ("=1+1", "s")
    assert single["summary.mean_speed"].value == pytest.approx(ohare_speeds().mean(), rel=1e-3)
    lists = {key for key, value in ohare.to_dict().items() if isinstance(value, list)}
    assert lists | {"energy.turbines", "roses.sectors", "monthly.fits"} <= set(book.sheetnames)
    assert [cell.value for cell in book["heights"][2]][:3] == ["m", None, "m/s"]
    expected = ohare_speeds()["2016-03"].mean()
    monthly = pd.read_excel(path, "monthly", engine="calamine", skiprows=[1], index_col=[0, 1])
    grid = pd.read_excel(path, "grid mean_speed", engine="calamine", skiprows=[1], index_col=0)
    assert [monthly.mean_speed[2016, 3], grid.March[2016]] == pytest.approx([expected] * 2)


def tab_mean(path):
    """As WAsP's manual lays the file out, with each class at its middle."""
    lines = path.read_text().splitlines()
    sectors, table = np.array(lines[3].split(), float), np.loadtxt(lines[4:], ndmin=2)
    assert sectors.sum() == pytest.approx(100, abs=0.01) and len(sectors) == int(
        lines[2].split()[0]
    )
    middles = table[:, 0] - np.diff(table[:, 0], prepend=0) / 2
    return middles @ table[:, 1:] @ sectors / 1e5


@pytest.mark.slow
@pytest.mark.parametrize("width", [1, 0.5])
def test_a_tab_keeps_the_mean_speed_also_with_many_calms(tmp_path, width):
    calm = sheltered_speeds()
    for record, mean in (
        (reporter.read(RECORD), ohare_speeds().mean()),
        (record_of(calm), calm.mean()),
    ):
        path = reporter.render(reporter.analyse(record, bin_width=width), tmp_path, formats="tab")[
            "tab"
        ]
        assert tab_mean(path) == pytest.approx(mean, rel=0.01)
        assert reporter.analyse(reporter.read(path)).summary.mean_speed == pytest.approx(
            mean, rel=0.01
        )


@pytest.mark.parametrize("offset", [0.1, 0.85])
def test_a_tab_keeps_the_mean_of_speeds_that_cluster_off_the_middles(tmp_path, offset):
    speeds = weibull_speeds(24 * 120, c=4)  # whole months
    speeds[::2] = np.floor(speeds[::2]) + offset
    path = reporter.render(reporter.analyse(record_of(speeds)), tmp_path, formats="tab")["tab"]
    assert tab_mean(path) == pytest.approx(speeds.mean(), rel=0.004)
