"""The DCC likelihood and its maximum."""

import csv
import math

import numpy as np
import pytest
from scipy import optimize

import xlrisk
from tests.dcc import plain
from tests.support import REFERENCE, call, named, needs_reference, refusal, three_assets
from xlrisk.engine.core.notes import Notes
from xlrisk.engine.dcc.estimation import fit_dynamics
from xlrisk.engine.dcc.objective import MOST_IN_FULL, Likelihood, log_likelihood
from xlrisk.engine.dcc.process import Dynamics

Z = 100 * plain.simulated(4, 301, 1)
POINTS = [(0.04, 0.9, math.inf), (0.2, 0.3, 5.0), (0.01, 0.985, 40.0)]


@needs_reference
def test_rmgarch():
    with (REFERENCE / "books" / "figures.csv").open(encoding="utf-8") as stream:
        published = {row[0]: (float(row[4]), float(row[6])) for row in csv.reader(stream) if "rmgarch.dcc" in row[0]}
    returns = 100 * np.loadtxt(REFERENCE / "books" / "stata_stocks.csv", delimiter=",", skiprows=1, usecols=(1, 2))
    found = named(call("DCC_CORR", returns, None, "kind=returns; units=percent; output=fit"))
    assert list(found) == ["a", "b", "log-likelihood"]
    for figure, name in zip(found.values(), ("a", "b", "loglik"), strict=True):
        expected, tolerance = published[f"rmgarch.dcc.{name}"]
        assert figure == pytest.approx(expected, abs=tolerance)


@pytest.mark.parametrize("point", POINTS)
@pytest.mark.parametrize(("kind", "oracle"), [("full", plain.likelihood), ("composite", plain.composite)])
def test_the_likelihood_and_its_gradient(kind, oracle, point):
    value, gradient = getattr(Likelihood(Z), kind)(Dynamics(*point))
    assert value == pytest.approx(oracle(Z, *point), rel=1e-11)
    steps = np.diag([1e-6, 1e-6, 1e-3])
    slopes = [(oracle(Z, *(point + step)) - oracle(Z, *(point - step))) / (2 * step.sum()) for step in steps]
    assert gradient == pytest.approx(slopes, rel=1e-5, abs=1e-6)


@pytest.mark.parametrize("assets", [MOST_IN_FULL, MOST_IN_FULL + 1])
@pytest.mark.parametrize("df", [math.inf, 6.0])
def test_the_reported_likelihood_is_the_full_one_at_any_size(assets, df):
    z = 100 * plain.simulated(assets, 150, 2)
    assert log_likelihood(z, Dynamics(0.03, 0.9, df)) == pytest.approx(plain.likelihood(z, 0.03, 0.9, df), rel=1e-11)


@pytest.mark.parametrize("student", [False, True])
def test_scipy_finds_the_same_maximum(student):
    z = 100 * plain.simulated(3, 300, 3, 0.08, 0.85, 7)
    size = 2 + student
    best = optimize.minimize(
        lambda point: -plain.likelihood(z, *point) if point[0] + point[1] < 1 else 1e9,
        [0.08, 0.8, 7][:size],
        method="Nelder-Mead",
        options={"xatol": 1e-4, "fatol": 1e-7},
    )
    found = fit_dynamics(z, student)
    assert [found.a, found.b, found.df][:size] == pytest.approx(best.x, rel=1e-3)


@pytest.mark.parametrize("first", range(0, 750, 150))
def test_no_point_of_a_grid_beats_the_fit_to_a_short_window(first):
    window = three_assets()[first : first + 250, 1:]
    z = (window - window.mean(axis=0)) / window.std(axis=0)
    full = Likelihood(z).full
    grid = [(a, (1 - a) * (1 - gap)) for a in np.geomspace(1e-3, 0.4, 20) for gap in np.geomspace(1e-3, 1, 20)]
    assert full(fit_dynamics(z, False))[0] >= max(full(Dynamics(*point))[0] for point in grid) - 1e-4


@pytest.mark.parametrize(
    ("assets", "days", "df"), [(5, 4000, math.inf), (5, 4000, 7), (100, 2000, math.inf), (30, 3000, 7)]
)
def test_simulated_parameters_are_recovered(assets, days, df):
    returns = plain.simulated(assets, days, 4, df=df)
    found = xlrisk.dcc_fit(returns, "normal" if df == math.inf else "t", kind="returns")
    assert found.a == pytest.approx(0.04, abs=0.006) and found.b == pytest.approx(0.92, abs=0.015)
    assert found.df is None if df == math.inf else found.df == pytest.approx(df, abs=1)


@pytest.mark.parametrize("assets", [4, MOST_IN_FULL + 4])
@pytest.mark.parametrize("dist", ["normal", "t"])
def test_neither_the_order_nor_the_units_of_columns_matter(assets, dist):
    returns, rng = plain.simulated(assets, 400, 5, df=8), np.random.default_rng(0)
    order, units = rng.permutation(assets), 10.0 ** rng.integers(-2, 7, assets)
    expected = xlrisk.dcc_covariance(returns, dist, kind="pnl").values * np.outer(units, units)
    found = xlrisk.dcc_covariance((returns * units)[:, order], dist, kind="pnl").values
    assert found == pytest.approx(expected[np.ix_(order, order)], rel=1e-6, abs=0)


def test_correlations_that_do_not_move_are_held_constant():
    """The sign of each day's product is the opposite of the day before's, which no positive a can follow."""
    with Notes() as heard:
        assert fit_dynamics(np.tile([[1.0, 1], [1, -1], [-1, -1], [-1, 1]], (100, 1)), False) == Dynamics(0, 0)
    assert "held constant" in heard[0]


@pytest.mark.parametrize("name", ["DCC_COV", "DCC_CORR", "DCC_VAR"])
@pytest.mark.parametrize("assets", [3, MOST_IN_FULL + 1])
def test_what_cannot_be_fitted_is_named(name, assets):
    returns = plain.simulated(assets, 200, 7)

    def reason(column):
        return refusal(name, [[*(f"S{i}" for i in range(assets)), "Odd"], *np.column_stack([returns, column]).tolist()])

    assert "Odd is constant" in reason(np.zeros(200))
    assert "singular; of S1, Odd, one" in reason(-2 * returns[:, 1])
    assert "singular; of S0, S2, Odd, one" in reason(returns[:, 0] + returns[:, 2])
    assert "at least 100 observations" in refusal(name, returns[:99])
