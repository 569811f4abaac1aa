"""`xlrisk batch` and `xlrisk calc` on a trade table, against a loop over QuantLib and against the formulas."""

import numpy as np
import pytest

from tests.cli import books
from tests.cli.books import BOOKS, MARKET, NAMES, TRADES, near
from tests.support import call, csv_rows, named, same, xlrisk
from tests.trades import oracle
from xlrisk.batch.jobs import Batch
from xlrisk.inputs.cells.grid import grid


def printed(*arguments):
    done = xlrisk(*arguments)
    assert done.returncode == 0, done.stderr
    return csv_rows(done.stdout)


def trades_of(book):
    return [TRADES[0], *(row for row in TRADES[1:] if row[1] == book)]


def test_each_book_has_its_row_in_the_one_base(tmp_path):
    table = printed("batch", *books.files(tmp_path), "--horizon", 10, "--options", "base=EUR", "--workers", 2)
    assert [row[0] for row in table[1:]] == ["Equities", "Rates", "FX"]
    for name, _, var, es, days, exceptions, *_ in table[1:]:
        own = np.array(BOOKS) == name
        assert [var, es] == near(books.var_and_es(books.trade_pnl(10, "EUR")[:, own].sum(axis=1)))
        assert (days, exceptions) == (250, books.exceptions(books.trade_pnl(1, "EUR")[:, own].sum(axis=1)))
        assert var == same(call("VAR_HIST", MARKET, 0.99, trades_of(name), 10, None, "base=EUR"))


@pytest.mark.parametrize(
    ("method", "options"), [("fhs", "filter=ewma"), ("normal", "time=roll"), ("hist", "scaling=overlap")]
)
def test_other_methods_and_options_give_the_formulas_figures(tmp_path, method, options):
    rates, options = trades_of("Rates"), f"base=USD; {options}"
    flags = ("--method", method, "--horizon", 5, "--window", 480, "--options", options, "--workers", 1)
    _, row = printed("batch", *books.files(tmp_path, trades=rates), *flags)
    assert row[2:4] == same(call("RISK_TABLE", MARKET, 0.99, rates, 5, method, options)[1][1:3])
    assert (row[4], row[10]) == (20, "")


def test_books_in_different_currencies_need_a_base(tmp_path):
    trades = [TRADES[0], TRADES[1], ["BOLT shares", "Europe", *TRADES[2][2:]]]
    done = xlrisk("batch", *books.files(tmp_path, trades=trades), "--workers", 1)
    assert done.returncode and "base=" in done.stderr and not done.stdout


def test_a_book_that_cannot_be_priced_fails_alone(tmp_path):
    trades = [*TRADES[:2], ["Lost", "=Other", "stock", "ZETA", *TRADES[1][4:]]]
    _, good, bad = printed("batch", *books.files(tmp_path, trades=trades), "--options", "base=USD", "--workers", 1)
    assert good[2] == near(books.var_and_es(books.trade_pnl()[:, 0])[0])
    assert (bad[0], bad[2]) == ("'=Other", "") and "ZETA" in bad[10]


def test_a_saved_row_is_not_reused_when_a_term_changes():
    def key(trades, options="base=USD"):
        work = Batch(grid(MARKET), grid(trades), "hist", 0.99, 1, 250, options)
        return work.job(0).key(work.plan)

    calls = [TRADES[0], TRADES[4]]
    struck = [TRADES[0], [5300.0 if cell == 5200.0 else cell for cell in TRADES[4]]]
    assert key(calls) == key(calls)
    assert len({key(calls), key(struck), key(calls, "base=USD; pricing=delta"), key(calls, "base=USD; time=roll")}) == 4


def test_calc_takes_a_market_and_trades(tmp_path):
    market, _, trades = books.files(tmp_path)
    ((var,),) = printed("calc", "VAR_HIST", market, 0.99, trades, 10, "base=USD")
    assert var == near(books.var_and_es(books.trade_pnl(10).sum(axis=1))[0])
    assert var == same(call("VAR_HIST", MARKET, 0.99, TRADES, 10, None, "base=USD"))
    values = named(printed("calc", "BOOK_VALUE", market, trades, "base=USD"))
    assert [values[name] for name in NAMES] == near(oracle.values(MARKET, TRADES, "USD").tolist())
    pnl = printed("calc", "BOOK_PNL", market, trades, "base=USD", "by=trade")
    assert np.array([row[1:] for row in pnl[1:]]) == near(books.trade_pnl())


def test_calc_prices_an_option_at_a_negative_rate():
    ((price,),) = printed("calc", "OPTION_PRICE", "put", 100, 105, 0.5, -0.01, 0.25)
    assert price == pytest.approx(oracle.european(-1, 100, 105, 0.5, -0.01, 0, 0.25))
