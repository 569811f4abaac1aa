"""The kernel's value is arch's, and its derivatives are its differences, for every recursion with every density."""

import itertools

import numpy as np
import pytest

from tests.garch import oracle
from tests.support import returns
from xlrisk.engine.garch._kernel import vectors
from xlrisk.engine.garch.sample import Sample
from xlrisk.engine.garch.spec import DISTRIBUTIONS, MODELS, Spec

ORDERS = [(1, 1, ()), (2, 0, ()), (1, 2, (1,)), (3, 2, (1, 4))]
SPECS = [Spec(model, dist, *orders) for model, dist, orders in itertools.product(MODELS, DISTRIBUTIONS, ORDERS)]
RANGES = {
    "mu": (-0.2, 0.2),
    "phi": (-0.2, 0.2),
    "omega": (0.02, 0.2),
    "alpha": (0.03, 0.07),
    "gamma": (-0.02, 0.1),
    "beta": (0.2, 0.35),
    "delta": (1.2, 2.6),
    "df": (3, 20),
    "skew": (-0.5, 0.5),
    "shape": (1.1, 2.8),
}


def drawn(spec):
    rng = np.random.default_rng(SPECS.index(spec))
    first = rng.integers(4000)
    x = 100 * returns()[first : first + 203]
    return x, {name: rng.uniform(*RANGES[name.rstrip("1234")]) for name in spec.names}


def differences(function, point, step=1e-6):
    return np.array([function(point + move) - function(point - move) for move in step * np.eye(len(point))]) / (
        2 * step
    )


@pytest.mark.parametrize("spec", SPECS, ids=str)
def test_the_likelihood_and_the_path_are_archs(spec):
    x, values = drawn(spec)
    sample, model, given = Sample(x, spec), oracle.peer(x, spec), list(values.values())
    errors, variances = oracle.variances_of(model, x, spec, given)
    ours = sample.value(sample.point(values)) - len(errors) * np.log(sample.unit)
    assert ours == pytest.approx(oracle.likelihood(model, x, spec, given), rel=1e-11)
    means, path = (row[sample.skip : -1] for row in sample.path(values))
    np.testing.assert_allclose([x[sample.skip :] - means, path], [errors, variances], rtol=1e-10, atol=1e-12)


@pytest.mark.parametrize("spec", SPECS, ids=str)
def test_derivatives_are_differences(spec):
    x, values = drawn(spec)
    sample = Sample(x, spec)
    point = sample.point(values)
    gradient, hessian = sample.derivatives(point)
    np.testing.assert_allclose(gradient, differences(sample.value, point), rtol=1e-6, atol=1e-5)
    np.testing.assert_allclose(hessian, differences(lambda at: sample.derivatives(at)[0], point), rtol=1e-5, atol=1e-4)


@pytest.mark.parametrize("count", [1, 15, 16, 17, 250, 1000])
@pytest.mark.parametrize("size", [1e-9, 1.0, 1e13])
def test_a_sum_of_logs_is_taken_through_products_that_never_overflow(count, size):
    values = size * np.random.default_rng(count).uniform(1, 10, count)
    assert vectors.sum_of_logs.py_func(values) == pytest.approx(np.log(values).sum(), rel=1e-13)
