"""Work grows in proportion to the number of books, and can be stopped."""

import datetime
import sys
import tracemalloc

import numpy as np
import pytest

import xlrisk
from xlrisk.engine.core.progress import Stopped, stopped_when

NAMES = ["AAA", "BBB", "CCC"]
DAYS = [datetime.datetime.fromisoformat(str(day)) for day in np.busday_offset("2025-01-02", np.arange(120))]
PRICES = 100 * np.exp(np.cumsum(np.random.default_rng(1).normal(0, 0.01, (len(DAYS), 3)), axis=0))
MARKET = [["Date", *NAMES], *([day, *row] for day, row in zip(DAYS, PRICES.tolist(), strict=True))]
SHOCK = [["Scenario", *NAMES], ["down", -0.1, -0.2, 0.05]]


def positions(count):
    return [["Book", "Asset", "Shares"], *([f"b{i}", NAMES[i % 3], 100.0 + i] for i in range(count))]


def trades(count):
    return [["Book", "Underlying", "Quantity", "Type"], *([*line, "stock"] for line in positions(count)[1:])]


CALLS = {
    "contributions": lambda book: xlrisk.contributions(MARKET, 0.99, book),
    "stress": lambda book: xlrisk.stress(MARKET, book, SHOCK),
    "value": lambda book: xlrisk.book_value(MARKET, book),
    "pnl": lambda book: xlrisk.book_pnl(MARKET, book, by="book"),
}
KNOW_OF_BOOKS = ("lines.py", "grouping.py", "books.py", "book_names.py", "attribution.py", "part_risk.py")


def lines_run(work):
    """In the modules that know of books."""
    count = 0

    def on_line(frame, event, argument):
        nonlocal count
        count += 1
        return on_line

    def on_call(frame, event, argument):
        return on_line if frame.f_code.co_filename.endswith(KNOW_OF_BOOKS) else None

    before = sys.gettrace()
    sys.settrace(on_call)
    try:
        work()
    finally:
        sys.settrace(before)
    return count


@pytest.mark.parametrize("table", [positions, trades])
@pytest.mark.parametrize("function", CALLS.values(), ids=CALLS)
def test_four_times_the_books_take_four_times_the_steps(function, table):
    assert lines_run(lambda: function(table(400))) < 4.5 * lines_run(lambda: function(table(100)))


def test_the_pnl_of_each_book_needs_no_table_of_books_by_trades():
    count = 3000
    tracemalloc.start()
    try:
        found = xlrisk.book_pnl(MARKET, trades(count), by="book")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 8 * count**2 / 3
    gains = PRICES[-1] * (PRICES[1:] / PRICES[:-1] - 1)
    assert found.values == pytest.approx(gains[:, np.arange(count) % 3] * (100 + np.arange(count)))


def test_each_book_may_have_a_subtotal():
    rows = [["Book", "Asset", "Value"]]
    for book in range(500):
        rows += [[f"b{book}", "AAA", 100.1 + book], [f"b{book}", "BBB", -50.0], [f"b{book} total", None, 50.1 + book]]
    expected = [-0.1 * (100.1 + book) + 0.2 * 50 for book in range(500)]
    assert xlrisk.stress(MARKET, rows, SHOCK).by_book[0] == pytest.approx(expected)


@pytest.mark.parametrize("table", [positions, trades])
@pytest.mark.parametrize("name", ["contributions", "stress"])
def test_a_stop_is_heard_at_each_book(name, table):
    asked = iter(range(1000))
    with stopped_when(lambda: next(asked) == 150), pytest.raises(Stopped):
        CALLS[name](table(200))
