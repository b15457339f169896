"""Frequency tables, from file to result."""

import numpy as np
import pytest
from scipy import stats

import reporter
from tests.helpers import KNOT, record_of, weibull_speeds


@pytest.mark.parametrize(
    "text",
    [
        "speed (m/s);count\n0-2;500\n2-4;3.000\n4-6;1.500\n6-8;\n",
        'speed (m/s),hours\n0-2,500\n2-4,"3,000"\n4-6,1 500\n',
        "speed (m/s),count\n0-2,10\n2-4,60\n4-6,30\n",
        "from (m/s);to (m/s);frequency\n0;2;0,1\n2;4;0,6\n4;6;0,3\n",
        "Wind speed (m/s)\tFrequency (%)\n1\t10\n3\t60\n5\t30\nTotal\t100\n",
    ],
)
def test_ranges_or_single_speeds_with_counts_or_shares(read_text, text):
    summary = reporter.analyse(read_text(text)).summary
    assert summary.mean_speed == pytest.approx(3.4)
    assert summary.power_density == pytest.approx(0.6125 * (0.1 + 0.6 * 27 + 0.3 * 125))


def test_whole_number_ranges_leave_no_gaps(read_text):
    table = read_text("speed (kn),percent\n<1,10\n1-3,20\n4-6,40\n7-10,30\n")
    assert table.upper / KNOT == pytest.approx([1, 3.5, 6.5, 10.5])
    assert table.lower[1:] == pytest.approx(table.upper[:-1])


def test_units_and_calms(read_text):
    summary = reporter.analyse(read_text("speed (kn),count\ncalm,50\n10,50\n")).summary
    assert (summary.mean_speed, summary.calm_share) == pytest.approx((5 * KNOT, 0.5))


def test_counted_speeds_give_the_same_fits_as_the_speeds_themselves(read_text):
    speeds = weibull_speeds(3000).round()
    rows = "".join(
        f"{v},{n}\n" for v, n in zip(*np.unique(speeds, return_counts=True), strict=True)
    )
    table = reporter.analyse(read_text("speed (m/s),count\n" + rows))
    for ours, dated in zip(table.fits, reporter.analyse(record_of(speeds)).fits, strict=True):
        assert ours.distribution == dated.distribution
        assert (ours.aic, ours.ks, ours.r2) == pytest.approx(
            (dated.aic, dated.ks, dated.r2), rel=1e-4
        )


def test_wide_classes_recover_a_weibull(read_text):
    edges = [0, 2, 4, 6, 9, 13, 30]
    shares = np.diff(stats.weibull_min.cdf(edges, 1.8, scale=6))
    rows = "".join(f"{edges[i]}-{edges[i + 1]},{share:.8f}\n" for i, share in enumerate(shares))
    result = reporter.analyse(read_text("speed (m/s),frequency\n" + rows))
    assert (result.weibull.k, result.weibull.c) == pytest.approx((1.8, 6), rel=1e-4)
    assert result.fits[0].ks_p is None and result.bin_widths == ()


def test_wasp_tab(read_text):
    text = (
        "Site\n55.0 12.0 40.0\n4 1.0 0.0\n 10 70 0 20\n2 1000 0 0 500\n4 0 500 0 500\n6 0 500 0 0\n"
    )
    result = reporter.analyse(read_text(text, "site.tab"))
    assert result.summary.mean_speed == pytest.approx(0.1 * 1 + 0.7 * 4 + 0.2 * 2)
    assert (result.site.height, result.summary.prevailing_direction) == (40, 90)
    assert [sector.mean_speed for sector in result.roses[0].sectors] == pytest.approx(
        [1, 4, None, 2]
    )


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("0-2,0.2\n2-4,0.3\n", "add up to 0.5"),
        ("0-3,0.5\n2-4,0.5\n", "overlap"),
        ("0-2,0\n2-4,0\n", "zero"),
        ("light air,30\n2-4,50\n4-6,10\n", "light air"),
    ],
)
def test_unsound_tables_are_refused(read_text, rows, cause):
    with pytest.raises(reporter.InputError, match=rf"site\.csv: .*{cause}"):
        read_text("speed (m/s),frequency\n" + rows)
