"""Histories that are easily taken for something else. Each figure is worked out here from the cells."""

import datetime

import numpy as np
import pandas as pd
import pytest

import xlrisk
from xlrisk.inputs.layout.month_grid import AS_IT_STANDS, holds_the_columns
from xlrisk.inputs.layout.table_reader import read_table

RNG = np.random.default_rng(21)
DAYS = pd.bdate_range("2021-01-04", periods=600)
PNL = RNG.normal(0, 1000, 600).round()
PRICES = 100 * np.exp(np.cumsum(RNG.normal(0, 0.004, 600)))
YIELDS = (4 + np.cumsum(RNG.normal(0, 0.04, 600))).round(2)
CORPORATE = (YIELDS + 1 + np.cumsum(RNG.normal(0, 0.01, 600))).round(2)
YEARLY = RNG.normal(0.01, 0.05, (40, 12))
MONTHS = pd.date_range("2001-01-01", periods=140, freq="MS")
DIFFERENCES = "kind=prices; change=diff"


def dated(headers, *columns, days=DAYS):
    cells = zip(days.to_pydatetime(), *(np.asarray(column).tolist() for column in columns), strict=True)
    return [["Date", *headers], *map(list, cells)]


def by_year(headers):
    return [["Year", *headers], *([1980 + i, *row] for i, row in enumerate(YEARLY.tolist()))]


def measure(rows, options=None):
    return xlrisk.evaluate("VAR_HIST", rows, 0.95, options=options)


def var(changes):
    return pytest.approx(-np.quantile(changes, 0.05, axis=0))


def warns(result, words):
    return any(words in warning for warning in result.warnings)


@pytest.mark.parametrize("form", ["{}M", "M{}", "T{}", "I II III IV V VI VII VIII IX X XI XII"])
def test_twelve_numbered_columns_stay_twelve_series(form):
    rows = by_year([form.format(i) for i in range(1, 13)] if "{" in form else form.split())
    result = measure(rows)
    assert np.ravel(result.value)[-12:].astype(float) == var(YEARLY)
    assert warns(result, "twelve series")


def test_twelve_amounts_settle_that_numbered_columns_are_series():
    result = xlrisk.evaluate("VAR_HIST", by_year([f"M{i}" for i in range(1, 13)]), 0.95, [[100.0] * 12])
    assert (result.value, result.warnings) == (var(100 * YEARLY.sum(axis=1)), ())


def test_a_position_may_be_in_the_columns_of_a_grid():
    rows = by_year([f"{month:%b}" for month in MONTHS[:12]])
    table = read_table(rows, {})
    assert holds_the_columns(table, ["Jan"], 1) and holds_the_columns(table, None, 12)
    assert not holds_the_columns(table, None, 1)
    assert read_table(rows, {AS_IT_STANDS: True}).values(range(12)).values == pytest.approx(YEARLY)


@pytest.mark.parametrize("header", ["UST 10Y Close", "Bund 10Y Last", "10Y PX_LAST"])
def test_a_field_does_not_hide_a_tenor(header):
    assert warns(measure(dated([header], YIELDS)), "may be a yield")
    assert measure(dated([header], YIELDS), DIFFERENCES).value == var(np.diff(YIELDS))


def test_a_title_a_name_in_long_form_or_a_neighbour_shows_a_yield():
    assert warns(measure([["US 10 Year Treasury Yield", None], *dated(["Close"], YIELDS)]), "its title")
    assert not measure([["Ford, 5 year history", None], *dated(["Close"], PRICES / 10)]).warnings
    assert warns(measure(dated(["10 Yr", "Corp"], YIELDS, CORPORATE), "column=Corp"), "may be a yield")
    rows = dated(["Series", "Value"], ["DGS10"] * 600, YIELDS) + dated([], ["Corp"] * 600, CORPORATE)[1:]
    assert warns(measure(rows), "DGS10 is taken for a price")
    assert warns(measure(rows, "column=Corp"), "may be a yield")


@pytest.mark.parametrize("period", ["W", "M", "Q", "Y"])
@pytest.mark.parametrize("header", ["Running P&L", "GuV lfd."])
def test_a_total_that_starts_again_gives_each_days_pnl(period, header):
    totals = pd.Series(PNL).groupby(DAYS.to_period(period)).cumsum()
    assert measure(dated([header], totals), DIFFERENCES).value == var(PNL[1:])


def test_a_weeks_total_is_not_taken_for_a_days_pnl():
    rows = dated(["WTD P&L"], pd.Series(PNL).groupby(DAYS.to_period("W")).cumsum())
    assert warns(measure(rows), DIFFERENCES)
    result = measure(rows, DIFFERENCES)
    assert (result.value, result.warnings) == (var(PNL[1:]), ())
    assert not measure(dated(["Wtd P&L"], PNL)).warnings


@pytest.mark.parametrize("memory", [0, 0.5, 0.8, 0.95, 1])
def test_a_level_about_zero_does_not_start_again(memory):
    for shocks in np.random.default_rng(1).normal(size=(10, 600)):
        level = shocks.copy()
        for i in range(1, 600):
            level[i] += memory * level[i - 1]
        assert measure(dated(["Cumulative P&L"], level), DIFFERENCES).value == var(np.diff(level))


def test_the_sign_of_a_total_of_losses():
    losses = 1e6 - np.cumsum(PNL)
    assert measure(dated(["Loss"], losses), DIFFERENCES).value == var(PNL[1:])
    assert warns(measure(dated(["Cumulative loss"], losses - 2e6), DIFFERENCES), "mostly negative")


@pytest.mark.parametrize("header", ["Total Return", "Performance", "Wertentwicklung"])
def test_a_return_since_the_first_day_is_not_differenced(header):
    with pytest.raises(xlrisk.BadInput, match="head it Index") as refusal:
        measure(dated([header], 100 * (PRICES / PRICES[0] - 1)))
    assert "change=diff" not in str(refusal.value)


@pytest.mark.parametrize("header", ["Perdita", "Verlies", "Perda", "Strata", "損失", "Убыток"])
def test_losses_in_other_languages(header):
    assert measure(dated([header], -PNL)).value == var(PNL)


@pytest.mark.parametrize(
    "header", ["Utile/Perdita", "Winst en verlies", "Lucro (Prejuízo)", "Zysk/Strata", "Kâr/Zarar"]
)
def test_a_gain_beside_a_loss_is_pnl(header):
    assert measure(dated([header], PNL)).value == var(PNL)


@pytest.mark.parametrize("spread_of_volume", [1, 0.1])
@pytest.mark.parametrize("share", [0, 0.5, 0.85])
def test_bars_are_known_though_many_are_flat(share, spread_of_volume):
    rng = np.random.default_rng(2)
    opens = np.append(100, PRICES[:-1]) + rng.normal(0, 0.05, 600)
    bars = np.array([opens, PRICES, np.maximum(opens, PRICES) + 0.1, np.minimum(opens, PRICES) - 0.1])
    bars = np.where(rng.random(600) < share, PRICES, bars)
    rows = dated([], *bars, rng.lognormal(14, spread_of_volume, 600).round())[1:]
    assert measure(rows).value == var(PRICES[1:] / PRICES[:-1] - 1)


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    "spoilt",
    [lambda day: datetime.datetime(2026, day.month, day.year % 100), lambda day: day.month + day.year / 10_000],
)
def test_months_that_a_spreadsheet_spoilt(spoilt, step):
    rows = [[spoilt(day), pnl] for day, pnl in zip(MONTHS, PNL.tolist(), strict=False)]
    assert measure([["Date", "P&L"], *rows[::step]], "window=60").value == var(PNL[80:140])


def test_falling_days_put_newest_first_first():
    rows = [[f"{day:%d.%m.}", price] for day, price in zip(DAYS, PRICES.tolist(), strict=True)]
    with pytest.raises(xlrisk.BadInput, match="add order=newest_first"):
        measure([["Date", "Close"], *rows[::-1]])


@pytest.mark.parametrize("ratio", [5 / 4, 4 / 3, 5 / 2])
def test_other_splits_in_a_calm(ratio):
    assert warns(measure(dated(["Close"], PRICES / np.where(np.arange(600) < 300, 1, ratio))), "split")


@pytest.mark.parametrize(("volume", "is_split"), [(2.7, True), (12, False)])
def test_a_fall_in_turmoil_is_a_split_unless_it_is_traded_heavily(volume, is_split):
    moves = np.diff(np.log(PRICES), prepend=np.log(100))
    moves[301:320] *= 12
    moves[300] = np.log(0.955 / 1.5)
    volumes = np.random.default_rng(3).uniform(9e5, 11e5, 600).round()
    volumes[300] *= volume
    assert warns(measure(dated(["Close", "Volume"], 100 * np.exp(np.cumsum(moves)), volumes)), "split") == is_split


def test_one_zero_does_not_vouch_for_many_dashes():
    rows = dated(["P&L"], PNL)
    rows[5][1] = 0.0
    for row in rows[10::15]:
        row[1] = "-"
    assert warns(measure(rows), "zeros=keep")


def test_losses_on_one_date_are_not_to_be_deleted():
    rows = dated(["Loss"], np.abs(PNL))
    rows[9][0] = rows[8][0]
    with pytest.raises(xlrisk.BadInput, match="leave the dates out"):
        measure(rows)
    assert measure([row[1:] for row in rows]).value == var(-np.abs(PNL))
