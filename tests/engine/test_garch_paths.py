"""GARCH's multi-period paths and ARCH(p), against arch."""

import tracemalloc

import numpy as np
import pytest
from arch import arch_model, univariate
from scipy import stats

from tests.support import call, refusal, returns, three_assets
from xlrisk.engine.core import limits
from xlrisk.engine.core.errors import NoAnswer
from xlrisk.engine.core.progress import Stopped, stopped_when
from xlrisk.engine.garch.innovations import Innovations
from xlrisk.engine.methods import garch

X = 100 * returns()[-1500:]
SHAPES = {"normal": {}, "t": {"df": 7.0}, "skewt": {"df": 8.0, "skew": -0.25}, "ged": {"shape": 1.4}}
FIRST = {
    "garch": {"omega": 0.04, "alpha": 0.15, "beta": 0.8},
    "gjr": {"omega": 0.04, "alpha": 0.02, "gamma": 0.25, "beta": 0.8},
    "egarch": {"omega": -0.01, "alpha": 0.15, "gamma": -0.2, "beta": 0.93},
    "aparch": {"omega": 0.05, "alpha": 0.12, "gamma": 0.7, "beta": 0.84, "delta": 1.2},
}
GJR = {"model": "gjr", "mu": 0.03, **FIRST["gjr"]}


def coefficients(model, p, q):
    """In arch's order. With two lags, the second takes a third of the weight."""
    found = {}
    for name, value in FIRST[model].items():
        lags = {"alpha": p, "gamma": p, "beta": q}.get(name, 1)
        if lags == 2:
            found |= {name: 2 * value / 3, f"{name}2": value / 3}
        elif lags:
            found[name] = value
    return found


def peer(data, model, dist, p, q, lags=None):
    vol, o = {"gjr": "GARCH"}.get(model, model.upper()), 0 if model == "garch" else p
    return arch_model(data, mean="AR" if lags else "Constant", lags=lags, vol=vol, p=p, o=o, q=q, dist=dist)


def peer_sums(data, model, dist, p, q, means, horizon, count=100_000):
    made = peer(data, model, dist, p, q, [int(name[3:]) for name in means if name != "mu"])
    made.distribution = type(made.distribution)(seed=5)
    fixed = made.fix([*means.values(), *coefficients(model, p, q).values(), *SHAPES[dist].values()])
    return fixed.forecast(horizon=horizon, method="simulation", simulations=count).simulations.values[-1].sum(axis=1)


def assert_quantile(figure, losses, level):
    """The peer's rate of exceedance is within four standard errors of two independent simulations."""
    assert abs(np.mean(losses > figure) - (1 - level)) < 4 * np.sqrt(level * (1 - level) * (1e-5 + 1 / len(losses)))


@pytest.mark.parametrize("dist", SHAPES)
@pytest.mark.parametrize("model", FIRST)
@pytest.mark.parametrize(
    ("p", "q", "means", "horizon", "level"),
    [
        (1, 1, {"mu": 0.05}, 10, 0.99),
        (2, 2, {"mu": -0.02, "phi1": 0.3, "phi3": -0.2}, 6, 0.975),
        (2, 0, {"mu": 0}, 3, 0.95),
    ],
)
def test_paths_agree_with_archs(model, dist, p, q, means, horizon, level):
    sums = peer_sums(X, model, dist, p, q, means, horizon)
    for side in (1, -1):
        fitted = garch.fit(
            X, side, model=model, dist=dist, p=p, q=q, **means, **coefficients(model, p, q), **SHAPES[dist]
        )
        loss, losses = fitted.simulated(horizon), -side * sums
        assert_quantile(loss.var(level), losses, level)
        assert loss.mean == pytest.approx(losses.mean(), abs=4 * losses.std() / len(losses) ** 0.5)
        if model == "egarch" and "df" in SHAPES[dist]:
            with pytest.raises(NoAnswer, match="ES is infinite"):
                loss.es(level)
        else:
            excess = np.maximum(losses - (var := np.quantile(losses, level)), 0) / (1 - level)
            assert loss.es(level) == pytest.approx(var + excess.mean(), abs=4 * excess.std() * 2e-5**0.5)


@pytest.mark.parametrize(
    ("dist", "density", "shape"),
    [
        ("t", univariate.StudentsT, {"df": 2.5}),
        ("skewt", univariate.SkewStudent, {"df": 5.0, "skew": -0.4}),
        ("skewt", univariate.SkewStudent, {"df": 30.0, "skew": 0.8}),
        ("ged", univariate.GeneralizedError, {"shape": 1.1}),
        ("ged", univariate.GeneralizedError, {"shape": 6.0}),
    ],
)
def test_innovations_are_archs_quantiles(dist, density, shape):
    scores = np.linspace(-5, 5, 777)
    right = density().ppf(stats.norm.cdf(scores), list(shape.values()))
    assert Innovations(dist, shape).at(scores) == pytest.approx(right, rel=1e-4, abs=2e-5)


def options_of(settings):
    return "kind=pnl; " + "; ".join(f"{name}={value}" for name, value in settings.items())


@pytest.mark.parametrize("side", [1, -1])
def test_the_formula_takes_paths_where_the_model_is_asymmetric(side):
    losses, options = -side * peer_sums(X, "gjr", "normal", 1, 1, {"mu": 0.03}, 10), options_of(GJR)
    var = call("GARCH_VAR", X, 0.99, side, 10, None, options)
    assert_quantile(var, losses, 0.99)
    assert call("GARCH_VAR", X, 0.99, side, 10, None, f"{options}; scaling=simulate") == var
    assert call("GARCH_VAR", X, 0.99, side, 10, None, f"{options}; relative=true") == pytest.approx(var + side * 0.3)
    assert call("GARCH_VAR", X, 0.99, side, 10, None, f"{options}; seed=1") != var
    assert dict(call("STRESSED_VAR", X, 0.99, side, 10, "garch", f"{options}; window=1500"))["VaR"] == pytest.approx(
        var
    )


def test_plain_garch_keeps_its_closed_form_unless_asked():
    values = {"mu": 0.03, **FIRST["garch"]}
    variance = peer(X, "garch", "normal", 1, 1).fix(list(values.values())).forecast(horizon=5).variance.sum().sum()
    closed = stats.norm.ppf(0.999) * variance**0.5 - 0.15
    assert call("GARCH_VAR", X, 0.999, 1, 5, None, options_of(values)) == pytest.approx(closed)
    simulated = call("GARCH_VAR", X, 0.999, 1, 5, None, options_of(values | {"scaling": "simulate"}))
    assert_quantile(simulated, -peer_sums(X, "garch", "normal", 1, 1, {"mu": 0.03}, 5), 0.999)


def test_exact_money_converts_each_path():
    growth = np.expm1(peer_sums(X, "gjr", "normal", 1, 1, {"mu": 0.03}, 20) / 100)
    options = options_of(GJR).replace("pnl", "log_returns; units=percent; money=exact")
    for side in (1, -1):
        assert_quantile(call("GARCH_VAR", X, 0.95, side * 1e6, 20, None, options), -side * 1e6 * growth, 0.95)
    assert call("GARCH_ES", X, 0.95, 1e6, 20, None, options) == pytest.approx(
        -1e6 * np.sort(growth)[:5000].mean(), 0.03
    )
    assert "ES is infinite" in refusal("GARCH_ES", X, 0.95, -1e6, 20, None, options)


@pytest.mark.parametrize("options", ["dist=t; scaling=simulate", "model=gjr; dist=skewt"])
def test_components_are_the_slopes_of_the_simulated_figure(options):
    data, held, options = three_assets(), np.array([2e6, -1e6, 5e5]), f"{options}; paths=40000"
    table = call("RISK_CONTRIB", data, 0.975, [held.tolist()], 5, "garch", options)
    for name, column in (("GARCH_VAR", 4), ("GARCH_ES", 8)):
        up, down = (
            np.array([call(name, data, 0.975, [(held * (1 + s * e)).tolist()], 5, None, options) for e in np.eye(3)])
            for s in (0.03, -0.03)
        )
        assert [row[column] for row in table[1:4]] == pytest.approx((up - down) / 0.06, abs=0.03 * table[4][column])


def test_the_tables_interval_surrounds_the_simulated_figure():
    options = "kind=pnl; scaling=simulate; dist=t; paths=5000"
    header, row = call("RISK_TABLE", X, 0.975, -1, 5, "garch", f"{options}; interval=0.9; resamples=40")
    var, found = call("GARCH_VAR", X, 0.975, -1, 5, None, options), dict(zip(header, row, strict=True))
    assert 0.5 * var < found["VaR lower"] < found["VaR"] == var < found["VaR upper"] < 1.5 * var


def test_rolling_windows_keep_the_paths_and_the_seed():
    options = "kind=pnl; scaling=simulate; paths=2000; seed=3"
    each = [call("GARCH_VAR", X[first : first + 300], 0.95, 1, 4, None, options) for first in range(4)]
    assert dict(call("STRESSED_VAR", X[:303], 0.95, 1, 4, "garch", f"{options}; window=300"))["VaR"] == pytest.approx(
        max(each)
    )


@pytest.mark.parametrize("options", ["model=gjr", "dist=skewt", "scaling=simulate"])
def test_paths_count_toward_the_limit(options, monkeypatch):
    monkeypatch.setattr(limits, "SIMULATED_VALUES", 10_000)
    assert "10,010 values" in refusal("GARCH_VAR", X, 0.99, 1, 10, None, f"kind=pnl; {options}; paths=1001")


def test_long_paths_take_little_memory_and_can_be_stopped():
    fitted, asked = garch.fit(X, paths=10_000, **GJR), []
    tracemalloc.start()
    fitted.over(1000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8_000_000  # A tenth of all the draws.
    with pytest.raises(Stopped), stopped_when(lambda: asked.append(1) or len(asked) > 10):
        fitted.over(999)


@pytest.mark.parametrize("dist", SHAPES)
@pytest.mark.parametrize(("model", "p"), [("garch", 1), ("garch", 4), ("gjr", 2), ("egarch", 2), ("aparch", 1)])
def test_arch_p_reaches_archs_likelihood(model, p, dist):
    found, made = garch.estimate(X, model=model, dist=dist, p=p, q=0), peer(X, model, dist, p, 0)
    theirs, at_ours = made.fit(disp="off"), made.fix(list(found.parameters.values()))
    # arch starts its recursion from another variance, which moves the first p terms.
    assert found.log_likelihood == pytest.approx(at_ours.loglikelihood, abs=1)
    assert at_ours.loglikelihood > theirs.loglikelihood - 0.05
    ahead = at_ours.forecast(horizon=6 if model == "garch" else 1).variance.to_numpy()[-1]
    assert garch.fit(X, model=model, dist=dist, p=p, q=0).variances_ahead(6)[: len(ahead)] == pytest.approx(ahead)
