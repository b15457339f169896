"""Expected values come from SciPy and from numerical integration."""

import warnings

import numpy as np
import pytest
from scipy import integrate, stats

from reporter.analysis.fitting.families import FAMILIES
from reporter.analysis.fitting.families.family import Fitted
from tests.helpers import KNOT, observed_of, ohare_speeds, weibull_speeds

# Our parameters as a SciPy distribution.
AS_SCIPY = {
    "weibull": lambda k, c: stats.weibull_min(k, scale=c),
    "rayleigh": lambda c: stats.rayleigh(scale=c / 2**0.5),
    "inverse-weibull": lambda k, c: stats.invweibull(k, scale=c),
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
    "erlang": lambda shape, scale: stats.erlang(int(shape), scale=scale),
    "exponential": lambda scale: stats.expon(scale=scale),
    "generalized-gamma": lambda shape, power, scale: stats.gengamma(shape, power, scale=scale),
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu)),
    "log-logistic": lambda shape, scale: stats.fisk(shape, scale=scale),
    "pearson-5": lambda shape, scale: stats.invgamma(shape, scale=scale),
    "pearson-6": lambda a, b, scale: stats.betaprime(a, b, scale=scale),
    "beta": lambda a, b, upper: stats.beta(a, b, scale=upper),
    "uniform": lambda upper: stats.uniform(scale=upper),
    "inverse-gaussian": lambda mean, shape: stats.invgauss(mean / shape, scale=shape),
    "truncated-normal": lambda mu, sigma: stats.truncnorm(-mu / sigma, np.inf, mu, sigma),
}
KNOWN = {
    "weibull": (2.2, 7),
    "rayleigh": (6,),
    "inverse-weibull": (4.5, 3),
    "gamma": (3.4, 1.5),
    "erlang": (3, 2),
    "exponential": (4,),
    "generalized-gamma": (1.5, 1.8, 5),
    "lognormal": (1.4, 0.5),
    "log-logistic": (5, 4),
    "pearson-5": (6, 20),
    "pearson-6": (4, 7, 8),
    "beta": (2, 1.5, 15),
    "uniform": (12,),
    "inverse-gaussian": (5, 14),
    "truncated-normal": (4, 3),
    "sqrt-normal": (2.2, 0.6),
    "weibull-mixture": (0.5, 3, 3, 3, 11),
    "max-entropy": (2, -1.5, 0.2, -0.01, 25),
}


@pytest.fixture(autouse=True)
def quiet_numpy():
    with np.errstate(all="ignore"):
        yield


def fit(name, *samples):
    family = FAMILIES[name]
    return Fitted(family, family.fit(observed_of(*samples).sample))


def known(name):
    return Fitted(FAMILIES[name], tuple(np.array([float(value)]) for value in KNOWN[name]))


def draw(name, count=200_000):
    rng, values = np.random.default_rng(3), KNOWN[name]
    if name == "sqrt-normal":
        return AS_SCIPY["truncated-normal"](*values).rvs(count, rng) ** 2
    if name == "weibull-mixture":
        return np.where(rng.random(count) < 0.5, 3, 11) * rng.weibull(3, count)
    if name == "max-entropy":
        r, a1, a2, a3, upper = values
        v = np.linspace(0, upper, 20_001)
        below = integrate.cumulative_trapezoid(
            v**r * np.exp(a1 * v + a2 * v**2 + a3 * v**3), v, initial=0
        )
        return np.interp(rng.random(count), below / below[-1], v)
    return AS_SCIPY[name](*values).rvs(count, rng)


def real_and_made_samples():
    speeds, rng = ohare_speeds(), np.random.default_rng(5)
    samples = [speeds[month].to_numpy() for month in ("2015-02", "2016-08", "2017-03")]
    samples += [
        weibull_speeds(700, k=1.3, c=2.5),
        np.round(rng.lognormal(1.0, 0.4, 700) / KNOT) * KNOT,
        rng.gamma(4, 2, 700),
    ]
    return [sample[sample > 0] for sample in samples]


def scipy_log_likelihood(name, speeds):
    if name == "erlang":
        return max(
            stats.gamma.logpdf(speeds, n, scale=speeds.mean() / n).mean() for n in range(1, 60)
        )
    if name == "truncated-normal":
        grid = [(mu, s) for mu in np.linspace(-9, 9, 19) for s in np.linspace(0.5, 6, 12)]
        return max(AS_SCIPY[name](*point).logpdf(speeds).mean() for point in grid)
    distribution = AS_SCIPY[name](*KNOWN[name]).dist
    fixed = {"fscale": 1.01 * speeds.max()} if name == "beta" else {}
    with warnings.catch_warnings(action="ignore"):
        return distribution.logpdf(speeds, *distribution.fit(speeds, floc=0, **fixed)).mean()


def test_every_family_is_covered():
    assert set(KNOWN) == set(FAMILIES) and len(FAMILIES) == 18


@pytest.mark.slow
@pytest.mark.parametrize("name", AS_SCIPY)
def test_likelihood_is_no_worse_than_scipys(name):
    samples = real_and_made_samples()
    for speeds, *ours in zip(samples, *fit(name, *samples).values, strict=True):
        assert (
            AS_SCIPY[name](*ours).logpdf(speeds).mean() >= scipy_log_likelihood(name, speeds) - 1e-4
        )


@pytest.mark.parametrize("name", AS_SCIPY)
def test_density_distribution_and_moments_match_scipy(name):
    ours, theirs, speeds = known(name), AS_SCIPY[name](*KNOWN[name]), np.linspace(1, 11, 21)
    assert ours.log_pdf(speeds)[0] == pytest.approx(theirs.logpdf(speeds))
    assert ours.cdf(speeds)[0] == pytest.approx(theirs.cdf(speeds))
    assert [ours.moment(n)[0] for n in (1, 2, 3)] == pytest.approx(
        [theirs.moment(n) for n in (1, 2, 3)]
    )


@pytest.mark.parametrize("name", FAMILIES)
def test_known_parameters_are_recovered(name):
    found = np.concatenate(fit(name, draw(name)).values)
    count = 4 if name == "max-entropy" else None  # its bound lies beyond all the data
    # Beta's bound is set 1% above the data, which shifts its shapes.
    tolerance = 0.1 if name == "beta" else 0.04
    assert found[:count] == pytest.approx(KNOWN[name][:count], rel=tolerance)


@pytest.mark.parametrize("name", FAMILIES)
def test_fitted_density_integrates_to_one_and_to_its_cdf_and_mean(name):
    speeds = real_and_made_samples()[0]
    model = fit(name, speeds)

    def area(upper, order=0):
        def integrand(v):
            return v**order * np.exp(model.log_pdf(np.array([v]))[0, 0])

        edges = [0, *(e for e in (5, speeds.max(), 1.01 * speeds.max()) if e < upper), upper]
        return sum(integrate.quad(integrand, *edges[i : i + 2])[0] for i in range(len(edges) - 1))

    assert area(np.inf) == pytest.approx(1, abs=1e-6)
    assert area(6.0) == pytest.approx(model.cdf(np.array([6.0]))[0, 0], abs=1e-6)
    assert area(np.inf, order=1) == pytest.approx(model.moment(1)[0], rel=1e-5)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("inverse-weibull", (3, 2)),
        ("log-logistic", (2.5, 4)),
        ("pearson-5", (3, 9)),
        ("pearson-6", (4, 2, 3)),
    ],
)
def test_a_heavy_tail_has_no_third_moment(name, values):
    model = Fitted(FAMILIES[name], tuple(np.array([float(value)]) for value in values))
    assert np.isnan(model.moment(3)[0])


def test_the_mixture_does_not_collapse_onto_one_rounded_value():
    speeds = np.concatenate([np.full(300, 3.0), np.round(weibull_speeds(400)) + 1])
    model = fit("weibull-mixture", speeds)
    assert np.exp(model.log_pdf(np.linspace(0.1, 20, 2000))).max() < 0.7
