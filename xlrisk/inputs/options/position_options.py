"""The options that say how a position is read, how it is priced, and how its figures are split."""

from typing import Any

from ...engine.core.errors import BadInput
from ..base.currencies import currency_of
from ..cells.grid import label, shown
from .option_entry import Option
from .values import as_text, between, choice, items, positive


def _currency(cell: Any, what: str) -> str:
    code = currency_of(label(cell))
    if code is None:
        raise BadInput(f"{what} must be a currency's code, such as USD; got {shown(cell)}")
    return code


def _names(cell: Any, what: str) -> tuple[str, ...]:
    names = items(cell, what)
    if not names:
        raise BadInput(f"{what} must name a column, or several with commas between them; got {shown(cell)}")
    return names


POSITION_OPTIONS = {
    # Any position.
    "amount": Option(
        as_text,
        "Which column of the position table holds the amounts.",
        "a header, or a column's number from 1",
        "found from the headers",
    ),
    "holdings": Option(
        choice("value", "shares", money="value"),
        "Whether positions are money or numbers of shares. Shares are multiplied by the last price.",
        "`value`, `shares`",
        "by the header, or else `value`",
    ),
    "money": Option(
        choice("linear", "exact"),
        "How a log return r becomes money. `linear` is the position times r, and `exact` is the position times exp(r)"
        " - 1.",
        "`linear`, `exact`",
        "`linear`",
    ),
    "base": Option(
        _currency,
        "The currency of the results. A book in several currencies needs it.",
        "a code such as USD",
        "the book's only currency",
    ),
    "by": Option(
        _names,
        "Splits the figures. Several headers, as in `by=Desk, Book`, give subtotals. `class` is the class of risk "
        "factor: Price, FX, Rates, Spread or Volatility.",
        "any headers of the position; `trade`, `book`, `currency`, `class`, `factor`",
        "each line and each book; in `BOOK_PNL`, the total alone",
    ),
    "unshocked": Option(
        choice("still", "follow"),
        "With `follow`, a price that has no shock makes its expected move given the shocked ones. For a trade table, "
        "a curve's other tenors are also interpolated between its shocked ones, and are flat beyond them.",
        "`still`, `follow`",
        "`follow` for a plain table, and `still` for a trade table",
    ),
    # Trades.
    "multiplier": Option(
        positive,
        "The number of units in an option contract, for options whose row in the trade table gives none.",
        "a positive number such as 100",
        "none",
    ),
    "curve": Option(
        as_text,
        "Says which curve the market's columns belong to when their headers are only tenors, such as `10 Yr`.",
        "text such as `USD par %`",
        "none",
    ),
    "rate": Option(
        between(-0.3, 0.3, "[]"),
        "A continuously compounded interest rate for options and forwards whose currency has no curve in the market.",
        "-0.3 to 0.3, such as 0.04",
        "none",
    ),
    "absolute": Option(
        items,
        "The prices whose past moves are applied as differences instead of percentages, as in `absolute=WTI`.",
        "names of the market's columns",
        "none",
    ),
    "time": Option(
        choice("frozen", "roll"),
        "`roll` brings the trades closer to maturity by the horizon, and `frozen` keeps today's date.",
        "`frozen`, `roll`",
        "`frozen`",
    ),
    "pricing": Option(
        choice("full", "delta", "delta_gamma"),
        "`full` prices each trade again in each scenario. `delta` and `delta_gamma` estimate its P&L from the greeks.",
        "`full`, `delta`, `delta_gamma`",
        "`full`",
    ),
    "style": Option(
        choice("european", "american"),
        "When an option may be exercised: at expiry only, or at any time.",
        "`european`, `american`",
        "`european`",
    ),
}
