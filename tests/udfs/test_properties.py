"""What holds for every method."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate

from tests.support import call, col, refusal, returns, three_assets
from xlrisk.engine.measurement.model import Model
from xlrisk.engine.methods.catalogue import METHODS
from xlrisk.engine.portfolio.portfolio import Portfolio
from xlrisk.udfs import FUNCTIONS
from xlrisk.udfs.risk import FORMULAS

every_method = pytest.mark.parametrize("method", METHODS)
X = returns()[-1000:]


def name(method, measure="VAR"):
    return FORMULAS[method].pattern.format(measure)


@every_method
@given(
    seed=st.integers(0, 10**6),
    df=st.floats(5, 12),
    level=st.floats(0.95, 0.995),
    unit=st.sampled_from([1e-6, 37.0, 1e8]),
)
def test_es_is_at_least_var_and_units_do_not_matter(method, seed, df, level, unit):
    x, options = np.random.default_rng(seed).standard_t(df, 800), "kind=pnl" + "; paths=4000" * (method == "mc")
    var, es, scaled = (
        FUNCTIONS[name(method, m)].evaluate(col(data), level, None, 1, None, options)
        for m, data in (("VAR", x), ("ES", x), ("VAR", x * unit))
    )
    if var.error is not None:
        assert method == "cf" and scaled.error is not None
        return
    assert es.value >= var.value
    assert scaled.value == pytest.approx(unit * var.value, rel=1e-6)


@every_method
def test_position_side_levels_and_columns(method):
    var = call(name(method), X)
    assert call(name(method), X, 0.99, 1e6) == pytest.approx(1e6 * var)
    assert call(name(method), X, 0.99, -2) == pytest.approx(2 * call(name(method), -X), rel=1e-6)
    assert call(name(method), X, 0.99, 0) == 0
    assert call(name(method), -X, 0.99, 1, 1, None, "kind=losses") == var
    assert call(name(method), returns(), 0.99, 1, 1, None, "window=1000") == var
    (low,), (high,) = call(name(method), X, [0.975, 0.99])
    assert low < high == var
    if not METHODS[method].joint:
        assets, amounts = three_assets(), np.array([2e6, -1e6, 5e5])
        assert call(name(method), assets, 0.99, 5) == [
            [pytest.approx(5 * call(name(method), column)) for column in assets.T]
        ]
        assert call(name(method), assets, 0.99, amounts) == pytest.approx(
            call(name(method), assets @ amounts), rel=1e-6
        )


@pytest.mark.parametrize(
    ("method", "settings"),
    [(method, {}) for method in ("normal", "t", "cf", "ewma", "garch", "gpd", "gev", "pot")]
    + [("garch", {"dist": dist}) for dist in ("t", "skewt", "ged")]
    + [("fhs", {"tail": "gpd"})],
)
@pytest.mark.parametrize("amount", [3.0, -3.0])
def test_es_is_the_integral_of_var(method, settings, amount):
    loss = Model(METHODS[method], settings).forecast(Portfolio(returns()[-2000:, None], np.array([amount]), ("x",)))
    # In logs of the tail probability, down to the smallest that a level can express.
    area = integrate.quad(lambda t: loss.var(1 - 0.025 * np.exp(-t)) * np.exp(-t), 0, 31, limit=200, full_output=1)[0]
    assert loss.es(0.975) == pytest.approx(area, rel=1e-6)


@pytest.mark.parametrize("decay", ["", "; decay=0.99"])
def test_exact_historical_es_is_the_integral_of_its_step_quantile(decay):
    levels = 0.9725 + 0.0275 * (np.arange(2000) + 0.5) / 2000
    loss = Model(METHODS["hist"], {"rule": 1} | ({"decay": 0.99} if decay else {})).forecast(
        Portfolio(X[:, None], np.ones(1), ("x",))
    )
    steps = [loss.var(level) if level < 0.999 else _weighted_worst(decay, level) for level in levels]
    assert call("ES_HIST", X, 0.9725, 1, 1, 1, "es=exact" + decay) == pytest.approx(np.mean(steps), rel=5e-4)


def _weighted_worst(decay, level):
    weights = (0.99 if decay else 1.0) ** np.arange(len(X))[::-1]
    return -np.quantile(X, 1 - level, weights=weights, method="inverted_cdf")


@pytest.mark.parametrize("method", ["normal", "t", "cf", "mc", "copula"])
def test_the_mean_grows_with_the_horizon_and_the_spread_with_its_root(method):
    one, spread = (call(name(method), X, 0.99, 1, 1, None, options) for options in (None, "relative=true"))
    assert call(name(method), X, 0.99, 1, 10) == pytest.approx(10 * (one - spread) + 10**0.5 * spread)
    assert call(name(method), X, 0.99, 1, 10, None, "relative=true") == pytest.approx(10**0.5 * spread)


@pytest.mark.parametrize("method", ["hist", "ewma", "gpd", "gev", "pot"])
def test_a_method_without_a_mean_scales_by_the_root(method):
    assert call(name(method, "ES"), X, 0.99, 1, 9) == pytest.approx(3 * call(name(method, "ES"), X))


@every_method
def test_too_little_data_is_refused(method):
    assert refusal(name(method), [[0.01]], 0.99, 1, 1, None, "kind=returns").startswith("#NUM! ")


@every_method
def test_a_rolling_forecast_is_a_fresh_fit_and_never_looks_ahead(method):
    data, amounts = three_assets()[-712:].copy(), [2e6, -1e6, 5e5]
    options = "paths=5000" if method in ("mc", "copula") else None
    rows = call("ROLLING_VAR", data, 0.99, amounts, 700, method, options)[1:]
    for day in (0, 5, 11):
        fresh = [
            call(name(method, measure), data[day : day + 700], 0.99, amounts, 1, None, options)
            for measure in ("VAR", "ES")
        ]
        assert rows[day][2:4] == pytest.approx(fresh, rel=1e-12)
    for refit in (1, 4):
        settings = f"{options or ''}; refit={refit}"
        before = call("ROLLING_VAR", data, 0.99, amounts, 700, method, settings)[1:]
        for day in (0, 3, 6):
            changed = data.copy()
            changed[700 + day] = [-0.05, 0.0, -0.03]
            after = call("ROLLING_VAR", changed, 0.99, amounts, 700, method, settings)[1:]
            assert [row[2:4] for row in after[: day + 1]] == [row[2:4] for row in before[: day + 1]]
            # The change does reach later forecasts, unless it is in the partial block that GEV drops.
            assert after[-1][2:4] != before[-1][2:4] or method == "gev"


JUNK = st.sampled_from(
    [
        None,
        "",
        "x",
        "#REF!",
        True,
        -1,
        0,
        0.5,
        3,
        1e308,
        float("nan"),
        [],
        [[]],
        [[None]],
        [[1, 2], [3]],
        [["a", "b"]],
        [0.1, -0.2, 0.1],
        "a=b",
        [["a", 1], ["b", None]],
    ]
)


@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)
@given(choices=st.data())
def test_junk_gets_a_number_or_a_reason_and_never_an_exception(function, choices):
    """The log fixture fails this test if anything unexpected was raised."""
    from xlrisk.udfs.examples import arguments

    given = [*arguments(function), *[None] * len(function.arguments)][: len(function.arguments)]
    if function.name == "MODEL_RANK":
        given[0], given[3], given[4] = given[0][:200], 150, "normal"
    if given:
        given[choices.draw(st.integers(0, len(given) - 1))] = choices.draw(JUNK)
    value = function.evaluate(*given).cell
    cells = [cell for row in value for cell in row] if isinstance(value, list) else [value]
    assert all(np.isfinite(cell) for cell in cells if isinstance(cell, float))
    assert "unexpectedly" not in str(cells[0])
