"""One currency for all the books of a table, when each is measured alone."""

from collections.abc import Sequence

from ..engine.core.arrays import Settings
from ..engine.core.errors import BadInput, NoAnswer
from ..inputs.holdings.result import Holdings
from ..inputs.holdings.trade import Trade
from ..inputs.layout.table import Table
from ..inputs.market.factor_headers import read_headers
from ..inputs.market.factors import Factors
from .links import read_base


def _has_clear_currencies(trades: Sequence[Trade], factors: Factors) -> bool:
    """A book that has not is refused in its own row."""
    try:
        read_base(trades, factors, {"base": "USD"})
    except BadInput:
        return False
    return True


def with_one_base(table: Table, held: Holdings, options: Settings) -> Settings:
    """Return the options with the base of the whole table. Left to itself, each book would be in its own currency."""
    if held.trades is None:
        return options
    if not held.trades:
        raise NoAnswer("every line of the position has a quantity of 0")
    books: dict[str, list[Trade]] = {}
    for trade in held.trades:
        books.setdefault(trade.book, []).append(trade)
    factors = Factors(table, options, read_headers(table, options))
    trades = [trade for book in books.values() if _has_clear_currencies(book, factors) for trade in book]
    base, _ = read_base(trades, factors, options)
    return {**options, "base": base} if base else options
