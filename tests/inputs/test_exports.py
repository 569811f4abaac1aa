"""Made-up tables in the shapes of real exports. Each gives its figure, worked out apart, as a file and as a range."""

import csv
import datetime
import json
import re
from pathlib import Path

import numpy as np
import pytest

from tests.inputs.routes import as_range, first_remedy, opened, report, run, serial
from tests.support import call, named, refusal, warnings_of, write_csv

CASES = Path(__file__).parent / "cases"
CLOSE, WITH_HOLIDAYS, HOLDINGS = 0.0425362, 0.0427209, 907.3204


def pasted(path):
    """As a sheet holds a CSV file: plain numbers and ISO dates become numbers, and the rest stays text."""

    def cell(text):
        if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
            return serial(datetime.datetime.fromisoformat(text))
        return float(text) if re.fullmatch(r"-?\d+(\.\d+)?(e-?\d+)?", text) else text or None

    with path.open(encoding="utf-8-sig", newline="") as stream:
        return as_range([[cell(text) for text in row] for row in csv.reader(stream)])


@pytest.fixture
def path_of(tmp_path):
    def find(name):
        if name.endswith(".json"):
            return write_csv(tmp_path / f"{name[:-5]}.csv", json.loads((CASES / name).read_text()))
        return CASES / name

    return find


@pytest.fixture(params=["file", "range"])
def load(request, path_of):
    def read(name):
        if request.param == "file":
            return opened(path_of(name))
        return json.loads((CASES / name).read_text()) if name.endswith(".json") else pasted(CASES / name)

    return read


def var(data, options=None, position=None):
    return call("VAR_HIST", data, 0.99, position, 1, None, options)


def to(places, figures):
    """The figures are known to this many decimal places."""
    return pytest.approx(figures, abs=0.5 * 10**-places)


@pytest.mark.parametrize(
    ("name", "options", "right"),
    [
        ("ws_date_not_first.json", "column=close", CLOSE),
        ("ws_ohlcv.json", None, CLOSE),
        ("ws_footer.json", None, CLOSE),
        ("ws_count_then_date.json", None, CLOSE),
        ("price_cap_volume.csv", None, CLOSE),
        ("extra_fields.csv", None, CLOSE),
        ("portuguese_fields.csv", None, CLOSE),
        ("ohlcv_no_header.csv", None, CLOSE),
        ("epoch_seconds.csv", "column=close", CLOSE),
        ("side_table.csv", "column=Close Price", CLOSE),
        ("preamble_with_date.csv", None, WITH_HOLIDAYS),
    ],
)
def test_one_figure(load, name, options, right):
    assert var(load(name), options) == to(7, right)


def test_the_close_is_the_last_figure_of_fields_under_unix_times(load):
    assert np.ravel(var(load("epoch_seconds.csv")))[-1] == to(7, CLOSE)


@pytest.mark.parametrize("name", ["ohlc_with_averages.csv", "ohlcv_no_header.csv", "epoch_seconds.csv"])
def test_a_report_does_not_hold_fields_as_a_portfolio(name):
    assert report(CASES / name)["var"] == to(7, CLOSE)


@pytest.mark.parametrize("name", ["ohlc_with_averages.csv", "ohlcv_no_header.csv", "epoch_seconds.csv"])
def test_nor_do_contributions(load, name):
    assert call("RISK_CONTRIB", load(name), 0.99)[-1][2] == to(7, CLOSE)


def test_a_live_quote_above_the_dates_is_left_out(load):
    data = load("ws_time_in_first_row.json")
    assert var(data) == to(7, CLOSE)
    assert "row 2" in warnings_of("VAR_HIST", data)


def test_long_form_of_returns(load):
    assert var(load("long_returns.csv"))[0] == to(7, [0.0267642, 0.0267299])


def test_a_second_table_is_left_out(load):
    data = load("stacked_tables.csv")
    assert var(data)[0] == to(4, [1.9869, 2.3274])
    assert "left out" in str(call("DATA_CHECK", data))


@pytest.mark.parametrize(
    ("name", "remedy", "right"),
    [
        ("overnight_rate.csv", "kind=prices; change=diff", to(4, 0.0543)),
        ("zero_for_holiday.csv", "zeros=missing", to(7, WITH_HOLIDAYS)),
    ],
)
def test_a_refusal_offers_the_remedy(load, name, remedy, right):
    assert first_remedy(refusal("VAR_HIST", load(name))) == remedy
    assert var(load(name), remedy) == right


def test_advice_on_returns_beside_a_rate_does_not_difference_them(load):
    data = load("factors_with_rf.csv")
    assert np.ravel(var(data, first_remedy(refusal("VAR_HIST", data))))[0] == to(4, 1.9869)


def test_months_as_six_digits(load):
    check = named(call("DATA_CHECK", load("yyyymm.csv")))
    assert (check["First date"], check["Last date"]) == (datetime.datetime(1990, 1, 1), datetime.datetime(2003, 4, 1))


@pytest.mark.parametrize(
    ("held", "prices"),
    [
        ("amount_is_quantity.csv", "isin_prices.csv"),
        ("fund_holdings.csv", "isin_prices.csv"),
        ("broker_a.csv", "ticker_prices.csv"),
    ],
)
def test_holdings(load, held, prices):
    assert var(load(prices), position=load(held)) == to(4, HOLDINGS)


def test_a_cash_line_is_named(load):
    assert "CASHX**" in str(call("DATA_CHECK", load("ticker_prices.csv"), None, load("broker_a.csv")))


def test_an_old_workbook_is_read_or_is_to_be_saved_again():
    done = run("calc", "VAR_HIST", CASES / "unsorted_directory.xls")
    assert ".xlsx" in done.err if done.code else float(done.out) == to(7, CLOSE)


def test_a_bond_or_a_future_in_money_with_its_own_prices_is_an_asset(load):
    held = [["Asset", "Type", "Value"], ["ACME", "Equity", 6e4], ["BOLT", "Bond", 4e4], ["OILF", "Future", 1e4]]
    assert var(load("trades/market.csv"), position=held) == to(4, 3444.5640)
