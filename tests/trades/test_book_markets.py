"""How a market is read."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support import warnings_of
from tests.trades import oracle
from tests.trades.sample_books import (
    BOLT,
    RATES,
    SHORT,
    TRADES,
    USD,
    agrees,
    bond,
    column,
    option,
    pnl,
    recast,
    refused,
    stock,
    swap,
    table,
    total,
    valued,
    warned,
    with_cell,
    without,
    world,
)

PAR = ["USD par 3M %", "USD par 1Y %", "USD par 2Y %", "USD par 10Y %", "USD par 30Y %"]


def headed(headers):
    return [[dict(zip(PAR, headers, strict=True)).get(name, name) for name in world()[0]], *world()[1:]]


@pytest.mark.parametrize("header", ["EUR/USD", "EURUSD=X", "EURUSD Curncy", "eurusd"])
def test_vendors_headers_for_a_pair(header):
    agrees(recast(SHORT, "EURUSD", header), BOLT, SHORT)


@pytest.mark.parametrize("header", ["EUR", "DEXUSEU"])
def test_a_header_that_does_not_say_which_way_it_is_quoted_is_refused(header):
    assert f"{header} does not say which way" in refused(recast(SHORT, "EURUSD", header), BOLT)


@pytest.mark.parametrize(
    "headers",
    [
        ["3 Mo", "1 Yr", "2 Yr", "10 Yr", "30 Yr"],
        ["3M", "12M", "2Y", "10Y", "30Y"],
        ["DGS3MO", "DGS1", "DGS2", "DGS10", "DGS30"],
        ["USGG3M Index", "USGG12M Index", "USGG2YR Index", "USGG10YR Index", "USGG30YR Index"],
    ],
    ids=lambda headers: headers[3],
)
def test_bare_tenors_need_the_curve_option(headers):
    assert "curve=USD par %" in refused(headed(headers), RATES)
    agrees(headed(headers), RATES, world(), f"{USD}; curve=USD par %")


def test_a_curve_must_say_zero_or_par():
    market = headed([name.replace(" par", "") for name in PAR])
    assert "curve=USD par %" in refused(market, RATES)
    assert "zero or par" in refused(market, RATES, f"{USD}; curve=USD %")


def test_treasury_yields_called_zeros_are_warned_of():
    market = headed(["DGS3MO", "DGS1", "DGS2", "DGS10", "DGS30"])
    assert "par yield" in warnings_of("BOOK_VALUE", market, RATES, f"{USD}; curve=USD zero %")


@pytest.mark.parametrize("row", [3, -1])
@pytest.mark.parametrize(
    ("market", "name"), [(SHORT, "USD zero 5Y %"), (world(), PAR[2]), (world(), PAR[3])], ids=[0, 1, 2]
)
def test_a_blank_tenor_is_interpolated_that_day(market, name, row):
    holed = with_cell(market, name, row, None)
    agrees(holed, RATES, holed)


def test_a_rate_of_zero_is_a_rate():
    market = with_cell(with_cell(SHORT, "USD zero 6M %", -1, 0.0), "USD zero 2Y %", 5, 0.0)
    agrees(market, RATES, market)


def test_date_sets_today_and_leaves_out_later_rows():
    trades = table(option(), bond(Price=99.0), stock("BOLT", Currency="EUR"))
    agrees(SHORT, trades, SHORT[:-7], f"{USD}; date={SHORT[-8][0]:%F}")
    assert "date=2025-06-27" in refused(SHORT, trades, f"{USD}; date=2025-06-28")


def test_today_is_the_last_row_with_all_that_is_needed():
    market = with_cell(SHORT, "EURUSD", -1, None)
    agrees(market, BOLT, SHORT[:-1])
    assert "EURUSD" in warned(market, BOLT)
    agrees(market, table(option()), SHORT)


def test_rate_stands_in_for_a_curve_but_not_in_the_risk_of_a_bond():
    market = without(SHORT, *(name for name in SHORT[0] if " zero " in name))
    assert "rate=R, the USD rate" in refused(market, table(option()))
    agrees(market, table(option()), market, f"{USD}; rate=0.03", rate=0.03)
    assert_allclose(valued(market, RATES, f"{USD}; rate=0.03"), oracle.values(market, RATES, "USD", rate=0.03), 0, 1e-6)
    for line in (bond(), swap()):
        assert "cannot stand in" in refused(market, table(line), f"{USD}; rate=0.03")


def test_absolute_takes_differences_of_a_price():
    market = with_cell(SHORT, "BOLT", 10, -37.6)
    trades = table({"Type": "future", "Underlying": "BOLT", "Quantity": 3, "Multiplier": 1000, "Currency": "USD"})
    assert "absolute=BOLT" in refused(market, trades)
    assert_allclose(
        pnl(market, trades, 4, f"{USD}; absolute=BOLT"), 2 * 3000 * np.diff(column(market, "BOLT")), 0, 1e-7
    )


def test_base_is_required_for_two_currencies_and_never_refused():
    assert "base=USD" in refused(SHORT, TRADES, "")
    assert total(SHORT, table(stock()), "") == total(SHORT, table(stock()), USD) == 10_000


def with_adjusted_close():
    """ACME's closes, and adjusted closes that have other returns and end 10% lower. Also the same in plain form."""
    shares = np.linspace(0.8, 0.9, len(SHORT) - 1)
    adjusted = (column(SHORT, "ACME") * shares).tolist()
    market = recast(SHORT, "ACME", "ACME Close")
    market = [[*row, cell] for row, cell in zip(market, ["ACME Adj Close", *adjusted], strict=True)]
    return market, adjusted


@pytest.mark.parametrize("back", [0, 5])
def test_the_close_is_the_spot_and_the_adjusted_close_gives_the_shocks(back):
    (market, adjusted), rows = with_adjusted_close(), SHORT[: len(SHORT) - back]
    scale, levels = column(rows, "ACME")[-1] / adjusted[-1 - back], iter(adjusted)
    plain = recast(rows, "ACME", change=lambda _: scale * next(levels))
    agrees(market, table(stock(), option("put")), plain, f"{USD}; date={rows[-1][0]:%F}")
    agrees([market[0], *market[:0:-1]], table(stock(), option("put")), plain, f"{USD}; date={rows[-1][0]:%F}")


def test_an_adjusted_close_that_stands_in_for_the_close_is_warned_of():
    market = with_cell(with_adjusted_close()[0], "ACME Close", -1, None)
    assert total(market, table(stock())) == pytest.approx(9000)
    assert "no close today" in warned(market, table(stock()))
