"""Brokers' statements and blotters, against the VaR of the amounts that each one means."""

import datetime
import json
import re

import numpy as np
import pytest

import xlrisk
from tests import support
from xlrisk.cli.calc_command import calc

NAMES = ["AAPL", "MSFT", "XOM"]
WALK = np.exp(np.cumsum(np.random.default_rng(3).normal(0, 0.01, (400, 3)), axis=0))
PRICES = WALK / WALK[-1] * [100, 200, 50]
DAYS = [day.astype(datetime.datetime) for day in np.busday_offset("2021-01-04", range(400)).astype("datetime64[s]")]
LONG, SHORT = [1e4, 4e3, 0], [1e4, -4e3, 0]


def dated(headers, values):
    return [["Date", *headers], *([day, *row] for day, row in zip(DAYS, np.c_[values].tolist(), strict=True))]


def cells(text):
    def cell(word):
        return float(word) if re.fullmatch(r"-?[\d.]+", word) else word or None

    return [[cell(word) for word in line.split(",")] for line in text.split("|")]


def var(pnl):
    return pytest.approx(-np.quantile(pnl, 0.01))


def holding(amounts):
    return var((PRICES[1:] / PRICES[:-1] - 1) @ amounts)


def measured(text, names=NAMES, **options):
    return xlrisk.evaluate("VAR_HIST", dated(names, PRICES), 0.99, cells(text), **options)


SIDES = [
    ("Type", "Margin", "Short"),
    ("Position Type", "Long Equity", "Short Equity"),
    ("Type", "BUY - MARKET", "SELL - LIMIT"),
    ("Trans Code", "BTO", "STO"),
    ("Typ", "Köp", "Sälj"),
    ("C/V", "C", "V"),
    ("Sign", "+", "-"),
    ("Is Short", "FALSE", "TRUE"),
]
NO_SIDES = [("Term", "Long", "Short"), ("Recommendation", "Buy", "Sell"), ("Style", "L", "S")]
READ = [
    *((f"Ticker,{head},Quantity|AAPL,{a},100|MSFT,{b},20", SHORT) for head, a, b in SIDES),
    *((f"Ticker,{head},Quantity|AAPL,{a},100|MSFT,{b},20", LONG) for head, a, b in NO_SIDES),
    *((f"Ticker,{head}|AAPL,100|MSFT,20", LONG) for head in ("Long Qty", "Shs", "Share Balance", "Qtde")),
    *(
        (f"Ticker,Quantity,Price,{head}|AAPL,100,100,5000|MSFT,20,200,2000", LONG)
        for head in ("Buy Value", "Acquisition Value", "Avg Daily Value Traded")
    ),
    *(
        (f"Ticker,Side,Quantity,Status|AAPL,Buy,100,Filled|MSFT,Sell,20,Filled|XOM,Buy,500,{status}", SHORT)
        for status in ("Working", "Failed", "CXL")
    ),
    ("Symbol,Quantity,Price,Amount|AAPL,100,90,-9000|MSFT,-20,210,4200", SHORT),
    ("Instrument,Trans Code,Quantity,Price,Amount|AAPL,Buy,100,90,-9000|MSFT,Buy,20,210,-4200", LONG),
    ("Pos.,Ticker,Stück|1,AAPL,100|2,MSFT,20|3,XOM,10", [1e4, 4e3, 500]),
    ("Date,Type,Symbol,Quantity|2018-01-03,Buy,AAPL,100|2018-01-04,Sell,MSFT,20|2018-03-01,Dividend,AAPL,9", SHORT),
    ("Account,Ticker,Value|A,AAPL,6000|B,AAPL,4000|A,MSFT,-4000|Total,AAPL,10000|Total,MSFT,-4000", SHORT),
    ("Ticker,Value|AAPL,10000|MSFT,-4000|Total,6000|Top holdings,|Ticker,Value|AAPL,10000", SHORT),
    ("Ticker,Investment|AAPL,10000|MSFT,4000", LONG),
    ("1,AAPL,10000|2,MSFT,4000", LONG),
    ("Name,Qty,Current Value,P&L|AAPL,100,10000,5|MSFT,20,4000,1|Investment,13994,Current Value,14000", LONG),
]
REFUSED = [
    ("Ticker,Benchmark,Value|AAPL,XOM,10000|MSFT,XOM,4000|ZZZZ,XOM,100", "ZZZZ"),
    ("Ticker,Value|**AAPL**,10000|MSFT,4000", "no column"),
    ("Ticker,Value|AAPL**,10000|MSFT,4000", "no column"),
    ("Fund,Ticker,Value|XOM,YYYY,10000|XOM,ZZZZ,100", "YYYY"),
    ("Ticker,Account,Value|AAPL,A,5000|,B,5000|MSFT,A,4000", "names no asset"),
    ("Security,Shares,Value|AAPL,100,10000|Securities Sold Short,,|MSFT,20,4000", "title of short positions"),
    ("Ticker,Quantity,Price,Market Value|AAPL,100,100,10000|MSFT,-20,0,0", "amount=Quantity"),
    ("Ticker,Bought,Sold|AAPL,150,50|MSFT,0,20", "holdings=shares"),
    ("Symbol,Side,Order Qty,Filled Qty|AAPL,Buy,300,100|MSFT,Sell,20,20", "add amount=Filled Qty"),
    ("Date,Type,Symbol,Quantity|2018-01-03,Buy,AAPL,100|2018-01-04,Sell,MSFT,20|2018-03-01,Split,AAPL,9", "Split"),
    ("Period,Ticker,Value|2018Q1,AAPL,9000|2018Q2,AAPL,10000", "several days"),
    ("Date,Ticker,L/S,Qty|3 Jan,AAPL,Long,9|3 Jan,XOM,Short,3|4 Jan,AAPL,Long,9|4 Jan,XOM,Short,4", "several days"),
    ("Ticker,Description,Quantity|AAPL,Stock,100|XOM,XOM JAN 19 2019 55 C,50", "is an option"),
    ("Ticker,Instrument Type,Quantity|AAPL,EQ,100|XOM,CE,50", "is a call with no Maturity"),
    ("Ticker,Description,Value|AAPL,Stock,100|XOM,XOM 3.043% 03/01/2026,50", "is a bond"),
]  # fmt: skip


@pytest.mark.parametrize(("text", "amounts"), READ)
def test_a_statement_is_read_as_what_it_holds(text, amounts):
    assert measured(text).value == holding(amounts)


@pytest.mark.parametrize(("text", "reason"), REFUSED)
def test_a_statement_that_could_mislead_is_refused(text, reason):
    with pytest.raises(xlrisk.RiskError, match=reason):
        measured(text)


def test_na_is_a_ticker_if_it_has_prices():
    assert measured("Ticker,Value|AAPL,10000|NA,-4000", ["AAPL", "NA", "XOM"]).value == holding(SHORT)


def test_differences_take_the_quantity_and_not_the_value():
    result = measured("Ticker,Shares,Market Value|AAPL,100,10000|MSFT,-20,-4000", change="diff")
    assert result.value == var(np.diff(PRICES, axis=0) @ [100, -20, 0])


def test_shares_are_worth_their_close_though_the_returns_are_adjusted():
    data = dated(["AAPL Close", "AAPL Adj Close"], np.c_[PRICES[:, 0], 0.8 * PRICES[:, 0]])
    assert xlrisk.evaluate("VAR_HIST", data, 0.99, cells("Ticker,Shares|AAPL,100")).value == holding([1e4, 0, 0])


PNL = np.random.default_rng(4).standard_t(4, 400) * 1000 + 50


@pytest.mark.parametrize(
    ("header", "sign"),
    [("Net income (loss)", 1), ("Win/Loss", 1), ("Stop Loss Strategy", 1), ("(Gain)/Loss", -1), ("NetLoss", -1)],
)
def test_the_header_gives_the_sign_of_a_loss(header, sign):
    assert xlrisk.evaluate("VAR_HIST", dated([header], sign * PNL)).value == var(PNL)


def test_a_running_total_may_count_losses_or_start_again_each_year(tmp_path):
    years = np.array([day.year for day in DAYS])
    year_to_date = np.concatenate([np.cumsum(PNL[years == year] + 500) for year in np.unique(years)])
    for header, totals, pnl in (("Cumulative Loss", 1e6 - np.cumsum(PNL), PNL), ("YTD P&L", year_to_date, PNL + 500)):
        result = xlrisk.evaluate("VAR_HIST", dated([header], totals), 0.997, kind="prices", change="diff")
        assert result.value == pytest.approx(-np.quantile(pnl[1:], 0.003))
        data, over_new_year = dated([header], totals), [["Winter", DAYS[240], DAYS[280]]]
        replayed = xlrisk.stress(data, 1, over_new_year, kind="prices", change="diff")
        assert replayed.pnl[0] == pytest.approx(pnl[241:281].sum())
        file = support.write_csv(tmp_path / "totals.csv", data)
        done = support.xlrisk("report", file, "--kind", "prices", "--options", "change=diff", "--json")
        assert json.loads(done.stdout)["var"] == var(pnl[1:])


def test_a_covariance_of_percent_is_not_taken_for_decimals_in_silence():
    returns = 100 * (PRICES[1:, :2] / PRICES[:-1, :2] - 1)
    result = xlrisk.evaluate("COV_MATRIX", [["A (%)", "B (%)"], *returns.tolist()], labels=True)
    matrix = result.value
    assert "multiply it by 0.0001" in result.warnings[0]
    assert "divide it by 10,000" in xlrisk.evaluate("COV_VAR", matrix, 0.99, [[1e6, 0]]).warnings[0]


@pytest.mark.parametrize(
    ("headers", "clock"),
    [
        (["rownames", "time"], np.c_[np.arange(1, 401), 1980 + np.arange(400) / 52]),
        (["rownames", "time"], np.c_[np.arange(1, 401), np.arange(1, 401)]),
        (["year", "quarter"], np.c_[1920 + np.arange(400) // 4, 1 + np.arange(400) % 4]),
    ],
)
def test_columns_that_tell_the_time_are_not_assets(headers, clock):
    data = [[*headers, "value"], *np.c_[clock, PRICES[:, 0]].tolist()]
    assert xlrisk.evaluate("VAR_HIST", data).value == holding([1, 0, 0])


def test_calc_takes_a_remedy_straight_after_its_last_argument(tmp_path, capsys):
    (path := tmp_path / "a.csv").write_text("Level\n" + "\n".join(map(str, PRICES[:, 0].tolist())))
    calc("VAR_HIST", [str(path), "0.99", "kind=prices;", "change=diff"])
    assert float(capsys.readouterr().out) == var(np.diff(PRICES[:, 0]))


@pytest.mark.parametrize("fields", [["Close"], ["Open", "Close"]])
def test_tickers_over_the_dates_of_blocks_that_share_their_days(fields):
    data = [[cell for name in NAMES for cell in (name, *[None] * len(fields))], ["Date", *fields] * 3]
    for day, row in zip(DAYS, PRICES.tolist(), strict=True):
        data.append([cell for price in row for cell in (day, *[price + 1, price][-len(fields) :])])
    assert xlrisk.evaluate("VAR_HIST", data, 0.99, cells("MSFT,-4000|AAPL,10000")).value == holding(SHORT)


@pytest.mark.parametrize("dates", [True, False])
def test_a_result_is_data_for_the_next_call(dates):
    returns = xlrisk.returns([row[not dates :] for row in dated(NAMES, PRICES)])
    assert xlrisk.risk(returns, 0.99, SHORT).var == holding(SHORT)


def test_a_value_of_another_day_than_the_prices_warns():
    data, stale = dated(NAMES, PRICES), cells("Ticker,Shares,Market Value|AAPL,100,8500|MSFT,20,4000")
    returns = PRICES[1:] / PRICES[:-1] - 1
    assert "AAPL's amount under Market Value is -15%" in xlrisk.risk(data, 0.95, stale).warnings[0]
    revalued = xlrisk.risk(data, 0.95, stale, holdings="shares")
    assert (revalued.var, revalued.warnings) == (pytest.approx(-np.quantile(returns @ LONG, 0.05)), ())
    assert not xlrisk.risk(data, 0.95, cells("Ticker,Shares,Market Value|AAPL,100,10100|MSFT,20,4000")).warnings
