"""A crash is told from a split, a broken peg from a slip, and a coarse quote from a stale one."""

import numpy as np
import pytest

import xlrisk
from tests.inputs.clean import DAYS, PRICES, dated, table
from tests.support import warnings_of

DATES = DAYS[-500:]
ROW = 300
AFTER = np.arange(500) >= ROW


def walk(volatility, seed=0):
    return 50 * np.exp(np.cumsum(np.random.default_rng(seed).normal(0, 1, 500) * volatility))


def jumped(prices, ratio):
    """The move of that row is exactly the ratio."""
    return np.where(AFTER, prices * ratio * prices[ROW - 1] / prices[ROW], prices)


def said(data, position=None, options=None):
    return warnings_of("VAR_HIST", data, 0.99, position, 1, None, options)


def test_the_fall_of_oil_in_1991_is_no_split():
    from arch.data import wti

    prices = wti.load().dropna().loc["1990":"1991"]
    assert prices.pct_change().min().item() == pytest.approx(-1 / 3, abs=0.002)
    assert xlrisk.evaluate("VAR_HIST", prices, strict=True).warnings == ()


@pytest.mark.parametrize("ratio", [2 / 3, 1 / 2, 1 / 3, 1 / 10, 10, 1 / 100])
def test_a_split_is_found_wherever_it_is_planted(ratio):
    for row in np.random.default_rng(1).integers(1, 499, 12):
        prices = np.where(np.arange(500) >= row, ratio, 1) * PRICES[-500:, 0]
        assert f"at row {row + 2} " in said(dated(DATES, A=prices))


def test_the_same_fall_is_a_split_in_calm_and_a_crash_in_turmoil():
    turmoil = np.where(abs(np.arange(500) - ROW) < 15, 0.09, 0.015)
    assert "split" in said(dated(DATES, A=jumped(walk(0.015), 2 / 3)))
    assert said(dated(DATES, A=jumped(walk(turmoil), 2 / 3))) == ""


@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize(("surge", "is_split"), [(1.5, True), (15, False)])
def test_heavy_volume_marks_a_crash(surge, is_split, newest_first):
    volume = np.random.default_rng(2).integers(900, 1100, 500) * 1000.0
    volume[ROW] *= surge
    header, *rows = dated(DATES, Close=jumped(walk(0.02), 2 / 3), Volume=volume)
    assert ("split" in said([header, *(rows[::-1] if newest_first else rows)])) == is_split


def test_volume_is_found_in_long_form():
    rows = [["Date", "Ticker", "Close", "Volume"]]
    for name, surge in (("FELL", 15), ("SPLIT", 1.5)):
        prices = jumped(walk(0.02, seed=len(name)), 2 / 3)
        rows += [[DATES[i], name, prices[i], 1e6 * (surge if i == ROW else 1) + i] for i in range(500)]
    warnings = said(rows, [["Asset", "Value"], ["FELL", 1e6], ["SPLIT", 1e6]])
    assert "SPLIT jumps" in warnings and "FELL" not in warnings


def test_a_jump_that_the_adjusted_close_lacks_is_a_split_however_wild_the_price():
    adjusted = walk(0.06)
    data = dated(DATES, **{"Close": np.where(AFTER, adjusted, 1.5 * adjusted), "Adj Close": adjusted})
    assert "split" in said(data, None, "column=Close")
    assert "split" not in said(data, None, "column=Adj Close")


def test_a_fall_with_the_whole_market_is_no_split():
    fell = jumped(walk(0.028), 2 / 3)
    for market_move, is_split in ((1.0, True), (0.88, False)):
        data = dated(DATES, A=fell, B=jumped(walk(0.02, 1), market_move), C=jumped(walk(0.02, 2), market_move))
        assert ("split" in said(data, [1, 1, 1])) == is_split


def test_a_peg_that_breaks_is_real_and_a_bad_print_is_not():
    assert "far beyond" in said(dated(DATES, A=jumped(walk(0.0003), 0.86)))
    peg = walk(np.where(AFTER & (np.arange(500) < ROW + 4), 0.012, 0.0003))
    assert "far beyond" in said(dated(DATES, A=np.where(np.arange(500) == ROW, 0.86, 1) * peg))
    floated = jumped(walk(np.where(AFTER, 0.012, 0.0003)), 0.86)[: ROW + 9]
    assert said(dated(DATES[: ROW + 9], A=floated)) == ""


def test_a_change_of_unit_in_differences_is_no_turmoil():
    prices = np.where(AFTER, 100, 1) * walk(0.06)
    assert "far beyond" in said(dated(DATES[: ROW + 8], A=prices[: ROW + 8]), None, "change=diff")


def test_a_yield_near_zero_that_is_read_as_a_price_is_still_warned_of():
    steps = np.append(np.random.default_rng(3).normal(0, 0.005, 480), [0.69, -0.69] * 10)
    assert "change=diff" in said(dated(DATES, A=0.02 * np.exp(np.cumsum(steps))), None, "kind=prices")


@pytest.mark.parametrize("as_returns", [False, True])
def test_a_price_in_eighths_is_not_stale_until_it_stops(as_returns):
    def data(prices):
        return table(["Return"], prices[1:] / prices[:-1] - 1) if as_returns else dated(DATES, A=prices)

    prices = np.round(walk(0.008) * 8 / 5) / 8
    assert "0" * 5 in "".join(str(int(step != 0)) for step in np.diff(prices))
    assert said(data(prices)) == ""
    prices[400:460] = prices[399]
    assert "is stale" in said(data(prices))


def test_a_feed_that_often_stops_is_stale():
    prices = walk(0.01)
    for first in range(20, 480, 25):
        prices[first : first + 6] = prices[first - 1]
    assert "is stale" in said(dated(DATES, A=prices))


def test_one_still_week_matters_only_if_it_is_recent_or_the_history_short():
    for first, is_warned_of in ((500, False), (len(DAYS) - 30, True)):
        prices = PRICES[:, 0].copy()
        prices[first : first + 5] = prices[first - 1]
        assert ("is stale" in said(dated(DAYS, A=prices))) == is_warned_of


@pytest.mark.parametrize("position", [None, [1] * 12])
def test_many_columns_with_one_fault_give_one_warning_that_names_the_worst(position):
    columns = {f"S{k}": jumped(walk(0.01, k), 0.1 if k == 7 else 0.5) for k in range(12)}
    (warning,) = xlrisk.evaluate("VAR_HIST", dated(DATES, **columns), 0.99, position).warnings
    assert warning.startswith("12 warnings are alike (S7, ") and "and 4 more" in warning and "by -90%" in warning


def test_each_asset_has_its_own_volume_under_two_rows_of_headers():
    surges = {"FELL": 15, "SPLIT": 1.5}
    closes = [jumped(walk(0.02, seed=len(name)), 2 / 3) for name in surges]
    volumes = [np.where(np.arange(500) == ROW, surge, 1) * 1e6 + np.arange(500) % 7 for surge in surges.values()]
    rows = [["Price", "Close", "Close", "Volume", "Volume"], ["Ticker", *surges, *surges], ["Date", *[None] * 4]]
    rows += [[day, *values] for day, values in zip(DATES, np.transpose([*closes, *volumes]).tolist(), strict=True)]
    warnings = said(rows, [["Asset", "Value"], ["FELL", 1e6], ["SPLIT", 1e6]])
    assert "SPLIT jumps" in warnings and "FELL" not in warnings


@pytest.mark.parametrize("seed", range(12))
def test_a_fault_among_gaps_is_found_at_any_row_by_any_form_of_change(seed):
    rng = np.random.default_rng(seed)
    prices = walk(0.01, seed)[:80]
    row = rng.choice([1, 2, 40, 78, 79])
    prices[row:] *= rng.choice([0.01, 0.1, 0.5, 10, 100])
    header, *rows = dated(DATES[:80], A=prices, B=walk(0.01, seed + 1)[:80])
    for gap in rng.integers(3, 77, 4):
        rows[gap][rng.integers(1, 3)] = None
    options = rng.choice(["change=simple", "change=log", "change=diff"]) + "; kind=prices"
    assert "checked=A" in warnings_of("COV_MATRIX", [header, *rows], None, options)
