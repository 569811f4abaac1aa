"""Quantiles, variances ahead and standard errors of the family, against arch."""

import gc

import numpy as np
import pytest
from arch import univariate
from scipy import integrate

from tests.garch import oracle
from tests.support import returns
from xlrisk import evaluate
from xlrisk.engine.core.optimise import hessian_from_values
from xlrisk.engine.garch.persistence import expected_persistence
from xlrisk.engine.garch.spec import Spec
from xlrisk.engine.methods import garch
from xlrisk.engine.released.garch_family import ArchInnovation, Problem

SHAPES = [
    ("normal", univariate.Normal, ()),
    ("t", univariate.StudentsT, (4.5,)),
    ("skewt", univariate.SkewStudent, (3.5, -0.4)),
    ("skewt", univariate.SkewStudent, (40.0, 0.9)),
    ("ged", univariate.GeneralizedError, (1.1,)),
    ("ged", univariate.GeneralizedError, (6.0,)),
]


@pytest.mark.parametrize(("dist", "density", "shape"), SHAPES)
@pytest.mark.parametrize("side", [1, -1])
def test_quantiles_and_partial_moments(dist, density, shape, side):
    ours, given = ArchInnovation(dist, shape, side), np.array(shape)
    for level in (0.2, 0.6, 0.975, 0.9999):
        assert ours.var(level) == pytest.approx(-side * density().ppf(1 - level if side > 0 else level, given))
    for order in range(3):
        for below in (-2.5, -0.1, 0.0, 1.3):
            assert ours.partial_moment(order, below) == pytest.approx(density().partial_moment(order, below, given))


@pytest.mark.parametrize("spec", [Spec(p=3, q=0), Spec("gjr", p=2, q=2), Spec("egarch", q=2), Spec("aparch")], ids=str)
def test_variances_ahead(spec):
    """On the same resampled residuals, where there is no closed form."""
    x = 100 * returns("WTI")[:1500]
    values, rng = garch.fit_garch(x, spec).values, np.random.default_rng(3)
    model = oracle.peer(x, spec)
    errors, variances = oracle.variances_of(model, x, spec, list(values.values()))
    how = {"method": "simulation", "simulations": 500, "rng": lambda size: rng.choice(errors / variances**0.5, size)}
    own, guard = np.array([values[name] for name in spec.variance_names]), np.tile([1e-12, 1e12], (len(x), 1))
    how = how if spec.model in ("egarch", "aparch") else {}
    expected = model.volatility.forecast(own, errors, 1.0, guard, horizon=7, **how).forecasts[-1]
    np.testing.assert_allclose(garch.Garch(x, spec, values, paths=500, seed=3).variances_ahead(7), expected, rtol=1e-5)
    np.testing.assert_allclose(Problem(x, spec).variances_ahead(values, 7, 0.5, 500, 3), expected, rtol=1e-5)


@pytest.mark.parametrize(
    ("settings",),
    [
        ({"model": "gjr", "dist": "skewt", "ar": (1,)},),
        ({"model": "aparch", "dist": "t", "mean": 0.01, "omega": 0.06},),
        ({"model": "egarch", "mean": 0.01, "omega": 0.05},),
        ({"model": "egarch", "mean": 0.01},),
    ],
)
def test_standard_errors_are_from_differences_of_archs_likelihood(settings):
    x, spec = 100 * returns("WTI")[:2500], garch.specify(**settings)
    found, model = garch.estimate(x, **settings), oracle.peer(x, spec)
    free = [j for j, name in enumerate(spec.names) if name not in dict(spec.fixed)]
    point, axes = np.array(list(found.parameters.values())), np.eye(len(spec.names))[free]
    steps = 1e-4 * np.maximum(np.abs(point[free]), 0.1)
    hessian = hessian_from_values(lambda move: oracle.likelihood(model, x, spec, point + move @ axes), 0 * steps, steps)
    expected = np.sqrt(np.diag(np.linalg.inv(-hessian)))
    np.testing.assert_allclose(np.sqrt(np.diag(found.covariance))[free], expected, rtol=2e-3)


@pytest.mark.parametrize(("dist", "density", "shape"), SHAPES)
@pytest.mark.parametrize(("model", "delta"), [("gjr", 2.0), ("aparch", 0.6), ("aparch", 2.3)])
def test_persistence_is_the_expected_news_plus_beta(dist, density, shape, model, delta):
    def news(z):
        height = np.exp(density().loglikelihood(np.array(shape), np.array([z]), np.ones(1)))
        return height * ((0.05 + 0.4 * (z < 0)) * z * z if model == "gjr" else 0.05 * (abs(z) - 0.4 * z) ** delta)

    spec = Spec(model, dist)
    values = {"alpha": 0.05, "gamma": 0.4, "beta": 0.7, "delta": delta} | dict(
        zip(spec.shape_names, shape, strict=True)
    )
    expected = 0.7 + integrate.quad(news, -np.inf, 0)[0] + integrate.quad(news, 0, np.inf)[0]
    assert expected_persistence(spec, values) == pytest.approx(expected, rel=1e-4)


def test_the_long_run_volatility_of_a_skewed_gjr_is_where_its_forecast_ends():
    x = returns()[-1000:]
    found, model = garch.estimate(x, model="gjr", dist="skewt"), garch.fit(x, model="gjr", dist="skewt")
    assert found.details["long-run volatility"] == pytest.approx(model.variances_ahead(5000)[-1] ** 0.5)


def test_an_explosive_aparch_warns_though_its_coefficients_sum_to_less_than_one():
    result = evaluate("GARCH_VAR", returns(), model="aparch", delta=2, alpha=0.09, gamma=0.9, beta=0.9)
    assert any("explosive (persistence 1.063)" in warning for warning in result.warnings)


@pytest.mark.parametrize("collects", [True, False])
def test_loading_the_kernel_leaves_the_garbage_collector_as_it_was(collects):
    (gc.enable if collects else gc.disable)()
    try:
        garch._fitting.__wrapped__()
        assert gc.isenabled() == collects
    finally:
        gc.enable()
