"""Faults that users of other risk tools have met."""

import numpy as np
import pytest
from scipy import stats

from tests.support import call, close, col, named, refusal, returns, warnings_of
from xlrisk import samples


@pytest.mark.parametrize("unit", [1e-4, 100, 1e7])
def test_garch_is_the_same_fit_in_any_unit(unit):
    decimals, scaled = (named(call("GARCH_FIT", returns()[-1000:] * factor)) for factor in (1, unit))
    assert (scaled["alpha"], scaled["beta"]) == pytest.approx((decimals["alpha"], decimals["beta"]), rel=1e-7)
    assert scaled["omega"] == pytest.approx(decimals["omega"] * unit**2, rel=1e-7)
    assert (
        decimals["log-likelihood"]
        > named(call("GARCH_FIT", returns()[-1000:], None, "alpha=0.2; beta=0.7"))["log-likelihood"] + 1
    )


def test_garch_refuses_zeros_and_short_samples():
    assert "#NUM! GARCH needs at least 100 observations that vary" in refusal("GARCH_VAR", np.zeros(300))
    assert refusal("GARCH_VAR", returns()[:13]) == "#NUM! GARCH needs at least 100 observations; got 13"


def test_a_days_var_does_not_know_that_day():
    calm = np.resize([0.005, -0.005], 300)
    crash = np.append(calm, -0.1)
    assert call("ROLLING_VAR", crash, 0.99, 1, 250, "ewma")[-1][1:3] == pytest.approx(
        [-0.1, 0.005 * stats.norm.ppf(0.99)]
    )
    assert call("EWMA_VAR", crash, 0.99, 1, 1, None, "output=series")[-1][0] == pytest.approx(
        0.005 * stats.norm.ppf(0.99)
    )


def test_scale_and_standard_deviation_are_named_for_what_they_are():
    table = named(call("T_FIT", np.random.default_rng(0).standard_t(4, 50_000) * 0.01 / 2**0.5, 4))
    assert (table["sd"], table["scale"]) == pytest.approx((0.01, 0.01 / 2**0.5), rel=0.01)
    assert call("DIST_VAR", "t", "sd=0.01; df=4") == pytest.approx(stats.t.ppf(0.99, 4) * 0.01 / 2**0.5)


def test_percent_and_money_are_never_capped():
    assert call("VAR_HIST", 1e6 * returns()) == pytest.approx(-np.quantile(1e6 * returns(), 0.01))
    assert call("VAR_HIST", 100 * returns()) > 3


def test_index_levels_are_read_as_prices():
    assert call("VAR_HIST", [row[1:] for row in samples.prices("SP500")[1:]]) == pytest.approx(
        -np.quantile(returns(), 0.01)
    )


def test_newest_first_with_dates():
    moves = np.append(np.resize([0.005, -0.005], 230), np.resize([0.03, -0.03], 20))
    assert call("EWMA_VOL", [[45000 + day, move] for day, move in enumerate(moves.tolist())][::-1]) == pytest.approx(
        0.0254, abs=5e-5
    )


def test_cornish_fisher_outside_its_domain():
    skewed = np.random.default_rng(0).gamma(4 / 9, size=20_000) - 4 / 9
    assert stats.skew(skewed) == pytest.approx(3, abs=0.2)
    assert "#NUM! Cornish-Fisher is outside its domain" in refusal("VAR_CF", skewed)


def test_the_rank_does_not_slip():
    losses = col(range(1, 101))
    assert call("VAR_HIST", losses, 0.95, 1, 1, 1, "kind=losses") == 96
    assert call("VAR_HIST", losses, 0.95, 1, 1, 7, "kind=losses") == pytest.approx(95.05)


def test_no_observation_in_the_tail():
    assert refusal("VAR_HIST", returns()[:20], 0.999).startswith("#NUM! no observation in the tail")


def test_a_year_with_no_exception():
    table = call("VAR_BACKTEST", returns()[:250], np.ones(250))
    assert (named(table)["Kupiec"], named(table, 2)["Kupiec"]) == pytest.approx((5.0252, 0.02498), abs=5e-5)
    assert named(table)["Zone"] == "green"


@pytest.mark.parametrize(("method", "entries"), [("clip", [0.7395, 0.0938]), ("higham", [0.7607, 0.1573])])
def test_a_repaired_matrix_is_psd(method, entries):
    repaired = call("NEAR_PSD", [[1, 1, 0], [1, 1, 1], [0, 1, 1]], method)
    assert close(repaired[0][1:], entries, 0, 5e-5)
    assert np.linalg.eigvalsh(repaired)[0] > -1e-14


def test_heavy_tailed_maxima_have_a_positive_shape():
    assert named(call("GEV_FIT", np.random.default_rng(0).standard_t(3, 20_000)))["xi"] == pytest.approx(
        1 / 3, abs=0.08
    )


def test_evar_at_the_edge_of_the_sample():
    assert call("EVAR", 1e6 * returns()[:100]) == -1e6 * returns()[:100].min()
    assert "worst loss" in warnings_of("EVAR", 1e6 * returns()[:100])


def test_gaps_are_skipped_and_a_stale_run_is_reported():
    rows = samples.prices("SP500", "NASDAQ", since=2015)
    late = [row[:2] + [None] if 0 < i <= 500 else row for i, row in enumerate(rows)]
    assert call("VAR_HIST", late)[0][1] == call("VAR_HIST", [row[2:] for row in rows[501:]])
    assert call("VAR_HIST", late, 0.99, [1, 1]) == call("VAR_HIST", rows[501:], 0.99, [1, 1])
    flat = [[row[0], rows[300][1] if 300 < i <= 320 else row[1]] for i, row in enumerate(rows)]
    assert "does not move for 20 periods from row 302" in warnings_of("VAR_T", flat)
    assert named(call("DATA_CHECK", flat))["Stale runs"] == 1


@pytest.mark.parametrize("options", [None, "kind=prices", "change=log"])
def test_a_negative_oil_price(options):
    oil = col([25.0, 22.8, 20.1, 19.9, 19.9, 18.0, -37.0, 10.0, 13.8, 16.5])
    for message in (refusal("VAR_NORMAL", oil, 0.99, 1, 1, None, options), refusal("PRICE_RETURNS", oil, "log")):
        assert "row 7" in message and "change=diff" in message
    assert call("PRICE_RETURNS", [18, -37, 10], "diff") == [[-55], [47]]
    assert call("VAR_NORMAL", oil, 0.5, 1, 1, None, "change=diff") == pytest.approx(8.5 / 9)


def test_a_var_column_of_negative_numbers():
    assert "sign convention" in refusal("VAR_BACKTEST", returns()[:250], np.full(250, -0.02))
