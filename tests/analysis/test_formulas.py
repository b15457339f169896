"""The formulas that money rests on, against closed forms and SciPy."""

import numpy as np
from pytest import approx
from scipy import stats

from reporter.analysis.climate.air_density import dry_air_density, standard_density
from reporter.analysis.resource.energy import p90_over_p50
from reporter.analysis.resource.heights import log_law, power_law
from reporter.analysis.resource.turbulence import normal_turbulence


def test_sixteen_times_the_height_doubles_the_speed_at_an_exponent_of_a_quarter():
    assert power_law(np.array([5.0]), 10, 160, 0.25) == approx([10])


def test_the_log_law_counts_decades_above_the_roughness_length():
    assert log_law(np.array([4.0]), 10, 100, 0.1) == approx([6])


def test_p90_is_the_first_decile_of_both_errors_together():
    margin = 0.12 * stats.norm.ppf(0.9)
    assert p90_over_p50(margin, turbine_error=0.05) == approx(stats.lognorm(0.13).ppf(0.1))


def test_normal_turbulence_of_category_a_at_15_metres_per_second():
    assert normal_turbulence(15, 0.16) == approx(0.16 * (0.75 * 15 + 5.6) / 15)


def test_densities_are_those_of_the_iso_2533_atmosphere():
    assert dry_air_density(1013.25, 288.15) == approx(1.225, abs=1e-4)
    assert standard_density(1000) == approx(1.1116, abs=1e-4)
