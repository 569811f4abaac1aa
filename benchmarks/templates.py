"""Every formula of every template, on 5,000 days of 50 assets: python benchmarks/templates.py [TEMPLATE ...]

Each template is built on the large history, and the calls that it makes are recorded. Each is then timed alone, from
nested lists with serial dates and with nothing cached, as the least of some rounds. Numba is loaded by then.
"""

import datetime
import sys
import time
from dataclasses import dataclass, replace
from typing import Any
from unittest import mock

import numpy as np

from xlrisk import samples
from xlrisk.engine.core.cache import FITS
from xlrisk.inputs.cells.dates import to_serial
from xlrisk.reports import templates
from xlrisk.reports.desk import build, desk_templates
from xlrisk.udfs.registry import Function, NotAvailable, Outcome, Rows

NAMES = ("desk_report", "book_report", "backtest", "tail_study", "correlation", "demo")
DAYS, ASSETS, ROUNDS, SHOWN = 5000, 50, 3, 15


@dataclass(frozen=True)
class Formula:
    function: Function
    arguments: tuple[Any, ...]

    def __str__(self) -> str:
        shown = [f"{len(a)}×{len(a[0])}" if isinstance(a, list) else repr(a or "") for a in self.arguments]
        return f"{self.function.name}({', '.join(shown)})"


def large_history() -> Rows:
    """The sample's three real series, and stocks that have a beta to the first and heavy-tailed moves of their own."""
    header, *rows = samples.prices()
    rows, rng, count = rows[-DAYS - 1 :], np.random.default_rng(0), ASSETS + 1 - len(header)
    market = np.diff(np.log([row[1] for row in rows]), prepend=np.log(rows[0][1]))
    moves = market[:, None] * rng.uniform(0.5, 1.5, count) + 0.01 * rng.standard_t(5, (len(rows), count))
    stocks = np.round(100 * np.exp(moves.cumsum(axis=0)), 4).tolist()
    names = [f"STOCK{number}" for number in range(count)]
    return [header + names, *(row + more for row, more in zip(rows, stocks, strict=True))]


def large_book() -> tuple[Rows, Rows]:
    """The sample market made longer, and its trades, with a holding in enough more stocks to fill the columns."""
    with mock.patch.object(samples, "_DAYS", DAYS):
        market = samples.market()
    more = ASSETS + 1 - len(market[0])
    market = [row + stocks[-more:] for row, stocks in zip(market, large_history(), strict=True)]
    blanks = [None] * (len(samples.TRADES[0]) - 7)
    stocks = [[name, "Equities", "stock", name, 500.0, None, "USD", *blanks] for name in market[0][-more:]]
    return market, samples.TRADES + stocks


def as_excel_passes(value: Any) -> Any:
    if isinstance(value, list):
        return [as_excel_passes(part) for part in value]
    if isinstance(value, NotAvailable):
        return str(value)
    return to_serial(value) if isinstance(value, datetime.date) else value


def formulas_of(name: str, history: Rows) -> list[Formula]:
    """The calls that a template makes, once the history and a position in each asset are pasted over its own."""
    holdings = [*samples.HOLDINGS, *([asset, 20_000.0 + 1000 * i] for i, asset in enumerate(history[0][4:]))]
    found, evaluate = [], Function.evaluate

    def recording(function: Function, *arguments: Any) -> Outcome:
        found.append(Formula(function, tuple(map(as_excel_passes, arguments))))
        outcome = evaluate(function, *arguments)
        # The correlation template shows this one refusal on purpose.
        if outcome.error is not None and "repair it with NEAR_PSD" not in outcome.why:
            sys.exit(f"{found[-1]} failed: {outcome.error}")
        return outcome

    if name == "desk_report":  # It makes a table of its own, which puts each position in a book.
        booked = [[*row, f"Book {i % 5}" if i else "Book"] for i, row in enumerate(holdings)]
        positions = mock.patch.object(
            desk_templates, "build", lambda desk, **settings: build(replace(desk, positions=booked), **settings)
        )
    elif name == "book_report":
        market, trades = large_book()
        positions = mock.patch.multiple(samples, market=lambda: market, TRADES=trades)
    else:
        positions = mock.patch.object(samples, "HOLDINGS", holdings)
    prices = mock.patch.object(samples, "prices", lambda **_: history)
    with positions, prices, mock.patch.object(Function, "evaluate", recording):
        templates.build(name)
    return found


def seconds(formulas: list[Formula]) -> float:
    """For these formulas in turn, from an empty cache."""
    FITS.clear()
    start = time.perf_counter()
    for formula in formulas:
        formula.function.evaluate(*formula.arguments)
    return time.perf_counter() - start


def main(names: list[str]) -> None:
    history, timings = large_history(), []
    print("| Template | Formulas | All in turn, s |\n|---|---|---|")
    for name in names:
        formulas = formulas_of(name, history)
        timings += [(min(seconds([formula]) for _ in range(ROUNDS)), name, str(formula)) for formula in formulas]
        print(f"| {name} | {len(formulas)} | {seconds(formulas):.2f} |", flush=True)
    print("\n| Template | Formula | Alone, s |\n|---|---|---|")
    for taken, name, text in sorted(timings, reverse=True)[:SHOWN]:
        print(f"| {name} | `{text}` | {taken:.2f} |")


if __name__ == "__main__":
    main(sys.argv[1:] or list(NAMES))
