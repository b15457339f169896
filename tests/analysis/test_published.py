"""The studies' own tables, from their printed parameters. tests/published cites them."""

import numpy as np
import pandas as pd
import pytest

import reporter
from reporter.analysis.fitting import significance
from reporter.analysis.fitting.estimators import derived_speeds
from reporter.analysis.fitting.families import weibull
from tests.helpers import PUBLISHED


def table(name):
    return pd.read_csv(PUBLISHED / f"{name}.csv")


def derived(printed):
    k, c = printed.get("k", pd.Series(2.0, printed.index)).to_numpy(), printed["c"].to_numpy()
    return derived_speeds(k, c, 0 * c) | {"power_density": 1.225 / 2 * weibull.moment(3, k, c)}


def test_sinop_monthly_speeds():
    printed = table("sinop-monthly")
    for name in ("mean_speed", "std_speed"):
        assert derived(printed)[name] == pytest.approx(printed[name].to_numpy(), abs=0.03)


@pytest.mark.parametrize("family", ["weibull", "rayleigh"])
def test_sinop_yearly_parameters(family):
    printed = table(f"sinop-{family}-yearly").set_index("year")
    if family == "weibull":  # Table 5 swaps two speeds and drops a 3 for a 2
        printed.loc[[2006, 2007], "max_energy_speed"] = [5.46, 5.09]
        printed.loc[2014, "mean_speed"] = 3.06
    ours = derived(printed)
    for name in ("mean_speed", "std_speed", "most_probable_speed", "max_energy_speed"):
        assert ours[name] == pytest.approx(printed[name].to_numpy(), abs=0.03)
    assert ours["power_density"] == pytest.approx(printed["power_density"].to_numpy(), rel=0.01)


def test_bababurnu_seasons():
    printed = table("bababurnu-seasonal")
    ours = derived(printed)
    assert ours["mean_speed"] == pytest.approx(printed["mean_speed"].to_numpy(), rel=0.01)
    assert ours["power_density"] == pytest.approx(printed["power_density"].to_numpy(), rel=0.031)


@pytest.mark.parametrize(
    "row", list(table("gelibolu-tests").itertuples()), ids=lambda r: r.distribution
)
@pytest.mark.parametrize("test", ["chi2", "ks", "ad"])
def test_gelibolu_p_values_follow_from_its_statistics(row, test):
    p_of, critical = {
        "chi2": (lambda x: significance.chi2_p(x, 11), significance.chi2_critical(11)),
        "ks": (lambda x: significance.ks_p(x, 744), significance.ks_critical(744)),
        "ad": (significance.ad_p, significance.AD_CRITICAL),
    }[test]
    statistic, printed = getattr(row, test), getattr(row, f"{test}_p")
    half_digit = 0.5 * 10 ** (np.floor(np.log10(statistic)) - 2)  # three digits are printed
    lowest, highest = p_of(statistic + half_digit), p_of(statistic - half_digit)
    # The paper prints 0 for small values, at the largest for A² = 9.13, where p is 3e-5.
    # Its other values lie up to 3% from SciPy's exact distribution, so it approximates too.
    slack = 5e-5 if printed == 0 else 0.03 * printed + 1e-8
    assert lowest - slack <= printed <= highest + slack
    assert float(f"{critical:.3g}") == getattr(row, f"{test}_critical")
    assert significance.decision(float(p_of(statistic))) == getattr(row, f"{test}_decision")


def test_sinop_frequency_table_gives_40_watts():
    result = reporter.analyse(reporter.read(PUBLISHED / "sinop-frequency.csv"))
    assert result.summary.power_density == pytest.approx(40, abs=0.5)
    assert (result.verdict.label, result.verdict.provisional) == ("off-grid-only", True)
    assert result.weibull.method == "binned-mle" and result.monthly == ()


def test_karabuk_frequency_table_has_a_mean_of_one_metre_a_second():
    result = reporter.analyse(reporter.read(PUBLISHED / "karabuk-frequency.csv"))
    assert result.summary.mean_speed == pytest.approx(1.01, abs=0.005)
    assert (result.verdict.label, result.verdict.nearly_idle) == ("off-grid-only", True)
    assert {rank.bin_width for rank in result.bin_widths} == {0.1, 0.5, 1.0}
