"""`date=`, `start=` and `end=`, against cut tables and brute force."""

import datetime

import numpy as np
import pytest

import xlrisk
from tests import brute_force
from tests.support import call, close, named, refusal, warnings_of
from tests.trades import crossings, oracle
from xlrisk.udfs import FUNCTIONS, examples

PRICES = brute_force.prices(2015)
DATA = brute_force.as_rows(PRICES)
SHARES = {"SP500": 700, "NASDAQ": -150, "WTI": 9000}
POSITION = [["Asset", "Shares"], *map(list, SHARES.items())]
TODAY = datetime.datetime(2018, 6, 29)


def is_dated(value):
    return isinstance(value, list) and len(value) > 50 and isinstance(value[-1][0], datetime.datetime)


def dated_examples():
    for name, function in FUNCTIONS.items():
        if any(map(is_dated, examples.arguments(function))) and name != "MODEL_RANK":
            yield name


@pytest.mark.parametrize("name", list(dated_examples()))
def test_date_is_the_same_as_data_that_end_on_it(name):
    function = FUNCTIONS[name]
    arguments = dict(zip((own.name for own in function.arguments), examples.arguments(function), strict=False))
    first = next(filter(is_dated, arguments.values()))
    today = next(row[0] for row in reversed(first[:-12]) if None not in row)
    if name.startswith("BOOK_"):  # The example's swap has a fixing for its last day only.
        arguments["position"] = [row for row in arguments["position"] if "swap" not in row]
    options = arguments.pop("options", None) or ""
    cut = {
        key: [value[0], *(row for row in value[1:] if row[0] <= today)] if is_dated(value) else value
        for key, value in arguments.items()
    }
    expected = xlrisk.evaluate(name, **cut, options=options).value
    got = xlrisk.evaluate(name, **arguments, options=f"{options}; date={today:%Y-%m-%d}").value
    assert close(got, expected)


@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize(("method", "level", "horizon"), [("hist", 0.95, 1), ("normal", 0.975, 10), ("ewma", 0.99, 5)])
def test_start_and_end_choose_the_changes_and_leave_todays_holdings(method, level, horizon, newest_first):
    data = [DATA[0], *DATA[:0:-1]] if newest_first else DATA
    amounts = {name: count * PRICES.loc[TODAY, name] for name, count in SHARES.items()}
    # 15 August 2015 was a Saturday, so the Friday's close opens the sample.
    pnl = brute_force.pnl_of(PRICES.loc["2015-08-14":"2016-08-31"].pct_change().dropna(), amounts)
    risk = xlrisk.risk(data, level, POSITION, horizon, method, start="2015-08-15", end="2016-08-31", date=TODAY)
    assert (risk.var, risk.es) == pytest.approx(getattr(brute_force, method)(pnl, level, horizon), rel=1e-9)


def test_returns_give_the_same_sample_as_their_prices():
    returns = brute_force.as_rows(PRICES.pct_change().dropna())
    options = "start=2016-03-01; end=2017-03-01"
    of_prices = call("ES_HIST", DATA, 0.95, [[1e6, -2e5, 3e5]], 1, None, options)
    assert call("ES_HIST", returns, 0.95, [[1e6, -2e5, 3e5]], 1, None, f"{options}; kind=returns") == pytest.approx(
        of_prices
    )


def test_a_window_counts_back_from_the_end_and_a_gap_outside_the_sample_is_no_matter():
    gapped = [[*row] for row in DATA]
    for row in gapped[400:]:
        row[1] = None if row[0].day % 2 and row is not gapped[-1] else row[1]
    pnl = brute_force.pnl_of(PRICES.loc[:"2016-06-30"].pct_change().tail(100), {"SP500": 1e6})
    risk = xlrisk.risk(gapped, 0.9, {"SP500": 1e6}, end="2016-06-30", window=100)
    assert (risk.var, risk.es) == pytest.approx(brute_force.hist(pnl, 0.9)) and not risk.warnings


def test_trades_are_priced_today_under_the_shocks_of_the_sample():
    market, today = crossings.MARKET, crossings.MARKET[-4][0]
    book = oracle.Book(market[:-3], crossings.TRADES, "USD")
    pnl = book.gains(np.sqrt(2) * book.market.changes()[100:130]).sum(axis=1)
    options = {"base": "USD", "date": today, "start": market[101][0], "end": market[131][0]}
    risk = xlrisk.risk(market, 0.9, crossings.TRADES, 2, **options)
    assert (risk.var, risk.es) == pytest.approx(brute_force.hist(pnl, 0.9), rel=1e-7)


def test_an_adjusted_close_leaves_shares_at_the_close_of_the_date():
    closes = PRICES["SP500"]
    data = [
        ["Date", "Close", "Adj Close"],
        *([day.to_pydatetime(), close, 0.9 * close] for day, close in closes.items()),
    ]
    check = named(call("DATA_CHECK", data, "holdings=shares; date=2018-06-29", 10))
    assert check["Position net"] == pytest.approx(10 * closes[TODAY])


def test_a_stress_values_shares_on_the_date_and_may_replay_later_days():
    moves = PRICES.loc["2018-12-21"] / PRICES.loc["2018-10-03"] - 1
    expected = sum(count * PRICES.loc[TODAY, name] * moves[name] for name, count in SHARES.items())
    stressed = xlrisk.stress(DATA, POSITION, [["Autumn", "2018-10-03", "2018-12-21"]], date=TODAY)
    assert stressed.pnl[0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("date=2018-06-30", "add date=2018-06-29"),
        ("date=2001-01-02", "before the first value"),
        ("date=2031-01-02", "add date=2018-12-28"),
        ("start=2016", "whole date"),
        ("start=2017-01-03; end=2016-01-04", "must be before"),
        ("start=2008-01-02; end=2008-12-31", "no change between"),
        ("start=2018-07-02; date=2018-06-29", "no change between"),
    ],
)
def test_dates_that_choose_nothing_are_refused(options, words):
    assert words in refusal("VAR_HIST", DATA, 0.99, POSITION, 1, None, options)


@pytest.mark.parametrize("option", ["date", "start", "end"])
def test_undated_data_are_refused(option):
    undated = [row[1:] for row in DATA]
    assert "column of dates" in refusal("VAR_HIST", undated, 0.99, POSITION, 1, None, f"{option}=2018-06-29")


def test_a_sample_that_the_data_only_partly_cover_is_warned_of():
    formula = ("VAR_HIST", DATA, 0.95, POSITION, 1, None)
    assert "begin on 2015-01-02" in warnings_of(*formula, "start=2014-06-30; end=2015-12-31")
    assert "end on 2018-06-29" in warnings_of(*formula, "date=2018-06-29; end=2018-12-31")
    assert not warnings_of(*formula, "start=2015-01-01; end=2015-12-31")


@pytest.mark.parametrize("name", ["RISK_CONTRIB", "BOOK_VALUE"])
def test_in_long_form_too_shares_are_worth_the_close_and_not_the_adjusted_close(name):
    data = [["Date", "Ticker", "Close", "Adj Close"]]
    for adjustment, (day, closes) in zip(np.linspace(0.8, 1, len(PRICES)), PRICES.iterrows(), strict=True):
        data += [[day.to_pydatetime(), ticker, close, adjustment * close] for ticker, close in closes.items()]
    rows = xlrisk.evaluate(name, data=data, position=POSITION, date=TODAY).value
    assert named(rows)["SP500"] == pytest.approx(700 * PRICES.loc[TODAY, "SP500"])


@pytest.mark.parametrize("options", ["date=2018-06-29", "date=2018-06-29; end=2017-12-29"])
def test_shares_that_are_valued_at_an_old_price_are_warned_of(options):
    data = [DATA[0], *([*row[:3], None] if row[0] > datetime.datetime(2018, 5, 31) else row for row in DATA[1:])]
    for formula in (("VAR_HIST", data, 0.95, POSITION, 1, None), ("STRESS_PNL", data, POSITION, [["WTI", -0.1]])):
        assert "WTI has no price after 2018-05-31" in warnings_of(*formula, options)


@pytest.mark.parametrize("kind", [[], ["stock"]])
def test_a_line_that_was_traded_after_the_date_is_warned_of(kind):
    header = ["Trade Date", "Underlying", "Quantity", "Type"] if kind else ["Trade Date", "Asset", "Quantity"]
    blotter = [header, ["2016-03-01", "SP500", 100, *kind], ["2018-09-03", "WTI", 900, *kind]]
    formula = ("VAR_HIST", DATA, 0.95, blotter, 1, None)
    assert "row 3 (WTI): traded after date=2018-06-29" in warnings_of(*formula, "date=2018-06-29")
    assert "traded after" not in warnings_of(*formula, "date=2018-09-04")


@pytest.mark.parametrize("day", ["2016-12", "Dec 2016", "2016Q4", "2016-Q4", "2016-W50", "201612"])
def test_a_month_or_a_quarter_is_no_start_or_end(day):
    assert "whole date" in refusal("VAR_HIST", DATA, 0.95, POSITION, 1, None, f"end={day}")


@pytest.mark.parametrize(("order", "day"), [("dmy", "2017-02-03"), ("mdy", "2017-03-02")])
@pytest.mark.parametrize("option", ["date", "start", "end"])
def test_the_order_of_day_and_month_applies_to_the_options(option, order, day):
    formula = ("VAR_HIST", DATA, 0.95, POSITION, 1, None)
    assert call(*formula, f"{option}=03/02/2017; dates={order}") == call(*formula, f"{option}={day}")


def test_a_close_that_cannot_be_read_is_warned_of():
    data = [["Date", "Ticker", "Close", "Adj Close"]]
    for day, closes in PRICES.tail(150).iterrows():
        data += [[day.to_pydatetime(), ticker, 1.1 * close, close] for ticker, close in closes.items()]
    data[31][2] = "halted"
    assert "SP500 is valued at its adjusted close" in warnings_of("VAR_HIST", data, 0.95, POSITION)
