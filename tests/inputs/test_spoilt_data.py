"""Spoilt data gets an answer and a warning, an error under `strict=true`, and the clean figure from its remedy."""

import datetime

import numpy as np
import pytest

import xlrisk
from tests.inputs.clean import DAYS, PRICES, changes, dated, hist_var, table
from tests.inputs.routes import first_remedy
from tests.support import call, refusal, same, warnings_of

TRADED, SPX = DAYS[-1500:], PRICES[-1500:, 0]
CLEAN = dated(TRADED, A=SPX)
EVERY_DAY = [datetime.datetime(2021, 1, 4) + datetime.timedelta(i) for i in range(698)]
WEEKDAY = np.array([day.weekday() < 5 for day in EVERY_DAY])
STEPS = np.random.default_rng(4).normal(0, 0.01, 698)
CARRIED = 100 * np.exp(np.cumsum(STEPS * WEEKDAY))
LIVE = [*CLEAN, [TRADED[-1] + datetime.timedelta(hours=15), 0.9 * SPX[-1]]]


def rows(*spans):
    return [CLEAN[0], *(CLEAN[i + 1] for span in spans for i in span)]


def jumped(ratio):
    return dated(TRADED, A=np.where(np.arange(1500) >= 400, ratio * SPX, SPX))


def slipped(value):
    return table(["Return"], np.where(np.arange(1499) == 400, value, changes(SPX)))


SPOILT = {
    "a hole": (rows(range(480), range(520, 1500)), "dates are absent"),
    "months, then days": (rows(range(0, 1260, 21), range(1260, 1500)), "frequency changes"),
    "days, then weeks": (rows(range(1000), range(1000, 1500, 5)), "frequency changes"),
    "a live quote": (LIVE, "second row"),
    "carried weekends": (dated(EVERY_DAY, A=CARRIED), "weekends repeat Friday"),
    "a stale price": (dated(TRADED, A=np.r_[SPX[:700], [SPX[699]] * 8, SPX[708:]]), "stale"),
    "a return in percent among decimals": (slipped(0.9), "row 402"),
    "a footer": ([*CLEAN, [None, None], ["Today", 2000.0]], "left out"),
} | {f"a jump of {ratio}": (jumped(ratio), "row 402") for ratio in (0.47, 0.01, 2, 12, 35, 40, 150)}


@pytest.mark.parametrize("name", SPOILT)
def test_a_warning_which_strict_makes_an_error(name):
    data, says = SPOILT[name]
    assert says in warnings_of("VAR_NORMAL", data)
    assert says in refusal("VAR_NORMAL", data, 0.99, None, 1, None, "strict=true")


def test_a_hole_of_years_is_named_beside_its_jump():
    assert "dates are absent" in warnings_of("EWMA_VAR", rows(range(480), range(1480, 1500)))


def test_strict_passes_clean_data():
    assert call("VAR_HIST", CLEAN, 0.99, None, 1, None, "strict=true") == same(hist_var(changes(SPX)))


@pytest.mark.parametrize("values", [CARRIED, np.append(0, changes(CARRIED))], ids=["prices", "returns"])
def test_the_remedy_for_carried_weekends(values):
    data = dated(EVERY_DAY, A=values)
    assert first_remedy(warnings_of("VAR_HIST", data)) == "calendar=weekdays"
    result = xlrisk.evaluate("VAR_HIST", data, calendar="weekdays")
    moves = changes(values[WEEKDAY]) if values is CARRIED else values[WEEKDAY]
    assert (result.value, result.warnings) == (same(hist_var(moves)), ())


def test_a_market_that_trades_at_weekends_is_quiet():
    assert warnings_of("VAR_HIST", dated(EVERY_DAY, A=100 * np.exp(STEPS.cumsum()))) == ""


def test_the_remedy_for_a_live_quote():
    remedy = first_remedy(warnings_of("VAR_HIST", LIVE))
    right = hist_var(changes(np.append(SPX[:-1], LIVE[-1][1])))
    assert call("VAR_HIST", LIVE, 0.99, None, 1, None, remedy) == same(right)


def test_zeros_are_missing_or_are_kept():
    holiday = np.arange(1500) % 50 == 25
    values = np.where(holiday, 0, SPX)
    skipped = xlrisk.evaluate("VAR_HIST", dated(TRADED, A=values), zeros="missing")
    assert skipped.value == same(hist_var(changes(SPX[~holiday]))) and not skipped.warnings
    kept = xlrisk.evaluate("VAR_HIST", dated(TRADED, A=values), zeros="keep", kind="prices", change="diff")
    assert kept.value == same(hist_var(np.diff(values)))


def test_a_month_of_one_day():
    end = TRADED.index(datetime.datetime(2018, 11, 1))
    monthly = (0.95, None, 1, None, "period=month")
    assert "the last month, to 2018-11-01, has 1 of" in warnings_of("VAR_NORMAL", rows(range(end + 1)), *monthly)
    assert warnings_of("VAR_NORMAL", rows(range(end)), *monthly) == ""
    assert "last month" in refusal("VAR_NORMAL", rows(range(end + 1)), *monthly[:-1], "period=month; strict=true")


def test_a_long_position_that_loses_more_than_it_holds():
    oil = dated(DAYS, WTI=PRICES[:, 2])
    stretched = xlrisk.evaluate("VAR_HIST", oil, 0.99, 1e6, 500)
    assert stretched.value > 1e6 and "more than" in " ".join(stretched.warnings)
    assert warnings_of("VAR_HIST", oil, 0.99, -1e6, 500) == warnings_of("VAR_HIST", oil, 0.99, 1e6, 10) == ""


def test_heavy_shrinkage():
    rng = np.random.default_rng(2)
    returns = rng.normal(0, 0.01, (500, 1)) + rng.normal(0, 0.005, (500, 10))
    assert warnings_of("COV_MATRIX", returns, None, "shrink=ledoit_wolf") == ""
    returns[250, 9] = 1.0
    assert "Ledoit-Wolf" in warnings_of("COV_MATRIX", returns, None, "shrink=ledoit_wolf")


def test_strict_passes_a_line_of_cash_which_has_no_risk():
    held = [["Asset", "Value"], ["A", 1e6], ["Cash", 5e4]]
    assert call("VAR_HIST", CLEAN, 0.99, held, 1, None, "strict=true") == call("VAR_HIST", CLEAN, 0.99, held[:2])
