"""On hundreds of real windows, no model's log-likelihood is below arch's. XLRISK_DRAWS=10 tries more."""

import contextlib
import itertools
import os

import numpy as np
import pytest

from tests.garch import oracle
from tests.support import call, returns
from xlrisk.engine.core.errors import BadInput, NoAnswer
from xlrisk.engine.core.notes import Notes
from xlrisk.engine.garch import fitting
from xlrisk.engine.garch.sample import Sample
from xlrisk.engine.garch.spec import DISTRIBUTIONS, MODELS, Spec
from xlrisk.engine.released import garch_kernel as kernel
from xlrisk.engine.released import garch_plain as plain
from xlrisk.engine.released.garch_family import Problem

pytestmark = pytest.mark.filterwarnings("ignore")
WINDOWS = oracle.windows((250, 1000), 120 // int(os.environ.get("XLRISK_DRAWS", "1")))
HIGHER = [
    Spec("garch", "normal", 2, 2),
    Spec("garch", "t", 3, 0),
    Spec("gjr", "t", 2, 1, (1,)),
    Spec("egarch", ar=(1,)),
]


def hold_to_arch(spec, windows):
    for x in windows:
        model, ours = oracle.peer(x, spec), fitting.fit(x, spec)
        if ours.values.get("df", 0) < 500:
            assert oracle.likelihood(model, x, spec, list(ours.values.values())) == pytest.approx(ours.log_likelihood)
        assert ours.log_likelihood >= oracle.likelihood(model, x, spec, oracle.best_of_arch(model, x, spec)) - 1e-6


@pytest.mark.parametrize(("model", "turn"), list(itertools.product(MODELS, range(len(DISTRIBUTIONS)))))
def test_each_model_on_every_window_with_the_densities_in_turn(model, turn):
    assert len(WINDOWS) > 200
    hold_to_arch(Spec(model, DISTRIBUTIONS[turn]), WINDOWS[turn :: len(DISTRIBUTIONS)])


@pytest.mark.parametrize("dist", ["normal", "t"])
def test_plain_garch_on_every_window(dist):
    hold_to_arch(Spec(dist=dist), WINDOWS)


@pytest.mark.parametrize("spec", HIGHER, ids=str)
def test_higher_orders_and_lags(spec):
    hold_to_arch(spec, WINDOWS[::12])


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("unit", [0.01, 1e4])
def test_holding_a_coefficient_at_its_estimate_changes_nothing(model, unit):
    x, free = unit * 100 * returns("WTI")[:1200], Spec(model, "skewt", ar=(2,))
    best = fitting.fit(x, free)
    for name, value in best.values.items():
        held = fitting.fit(x, Spec(model, "skewt", ar=(2,), fixed=((name, value),)))
        assert held.log_likelihood == pytest.approx(best.log_likelihood, abs=1e-4), name
        assert held.next_period == pytest.approx(best.next_period, rel=2e-3), name


@pytest.mark.parametrize(
    ("model", "fixed"),
    [
        ("garch", {"beta": 0.97}),
        ("gjr", {"gamma": -0.1}),
        ("gjr", {"alpha": 0.3}),
        ("aparch", {"alpha": 0.4, "delta": 2}),
    ],
)
def test_no_allowed_move_improves_a_fit_that_presses_on_its_limits(model, fixed):
    x, spec = 100 * returns()[2000:2800], Spec(model, fixed=tuple(fixed.items()))
    problem = Problem(x, spec)
    point, (low, high) = problem.point_of(fitting.fit(x, spec).values), np.array(problem.bounds()).T
    assert problem.slack(point).min() > -1e-12
    moves = np.clip(point + 1e-3 * np.random.default_rng(0).normal(size=(400, len(point))), low, high)
    assert max(problem.likelihood(at) for at in moves if problem.slack(at).min() >= 0) < problem.likelihood(point)


def test_fixed_coefficients_that_allow_no_model_are_refused():
    with pytest.raises(NoAnswer, match="explosive"):
        fitting.fit(returns(), Spec(fixed=(("alpha", 0.3), ("beta", 0.8))))
    with pytest.raises(BadInput, match="from 0 to 1"):
        fitting.fit(returns(), Spec(fixed=(("alpha", -0.1),)))


@pytest.mark.parametrize("options", ["model=egarch; dist=ged", "model=aparch; ar=1", "model=gjr; dist=skewt; p=2"])
def test_a_rolling_forecast_is_a_fresh_fit(options):
    x = returns()[:640]
    rolled = call("ROLLING_VAR", x, 0.975, -1e6, 600, "garch", options)[1:]
    for day in (0, 33, 39):
        assert rolled[day][2] == pytest.approx(call("GARCH_VAR", x[day : day + 600], 0.975, -1e6, 1, None, options))


@pytest.mark.parametrize("dist", ["normal", "t"])
def test_the_released_entries_give_archs_likelihood(dist):
    x, spec, out = 100 * returns()[:900], Spec(dist=dist), np.zeros((2, 9))
    kernel.fit_windows(x, 800, 100, np.nan, *((0.01, 0.4) if dist == "t" else (0.0, 0.0)), False, out)
    rows = plain.search(x, 800, 100, 2, spec)
    np.testing.assert_allclose(out, rows, rtol=1e-6)
    fitted = plain.read(rows[1], x[100:], spec)
    given = list(fitted.values.values())
    assert fitted.log_likelihood == pytest.approx(oracle.likelihood(oracle.peer(x[100:], spec), x[100:], spec, given))
    assert fitted.next_period[1] == pytest.approx(Sample(x[100:], spec).path(fitted.values)[1][-1])


def test_a_power_is_fitted_to_changes_that_are_quoted_coarsely():
    """Many are exactly 0, so that the likelihood has one deep cusp there."""
    for x in WINDOWS[:12]:
        coarse = np.round(x / x.std() * 2) / 2
        assert fitting.fit(coarse, Spec("aparch")).log_likelihood >= fitting.fit(coarse, Spec()).log_likelihood - 1e-4


def test_an_egarch_that_is_likelier_where_it_has_no_maximum_says_so():
    """Where the filter is unstable, rounding steers the search. So this counts windows, and names none."""

    def doubts(spec):
        count = 0
        for first in range(0, 4000, 200):
            with Notes() as heard, contextlib.suppress(NoAnswer):
                fitting.fit(returns()[first : first + 250], spec)
            count += any("unreliable" in note for note in heard)
        return count

    assert doubts(Spec("egarch", p=2, q=2)) >= 5
    assert doubts(Spec("egarch")) == doubts(Spec("gjr", p=2, q=2)) == 0
