"""What a book of trades is worth, and its P&L in each scenario."""

from typing import Any

from ..api import books
from ..api.calls import relayed
from ..engine.core.arrays import Settings
from .layout import blank_where_absent, labelled_rows
from .registry import Rows, section

worksheet = section("Books of trades")
_HELP = {
    "data": "The market: dates, then a column for each price, currency pair, point of a curve, spread and volatility.",
    "position": "A trade table, with headers such as Type, Underlying, Quantity, Maturity and Strike.",
}


@worksheet('Market, Trades, "base=USD"', required=2, options=books.VALUE_OPTIONS, **_HELP)
def book_value(data: Any, position: Any, options: Settings) -> Rows:
    """Today's value and greeks of each trade, each book and the total, in the base currency.

    Cash gamma is for a rise of 1%, vega for a point of volatility, theta for a calendar day, and DV01 is the gain if
    zero rates fall 1bp. Then come the volatility, the spread and the FX rate that were used. `by=factor` gives the
    exposure to each risk factor. `by=Sector`, or any other header, gives groups in place of the trades. The last
    column, Row type, tells lines from groups and the total.
    """
    return blank_where_absent(relayed(books.book_value(data, position, options=options)).table())


@worksheet('Market, Trades, 1, "base=USD"', required=2, options=books.PNL_OPTIONS, readers=books.PNL_READERS, **_HELP)
def book_pnl(data: Any, position: Any, horizon: Any, options: Settings) -> Rows:
    """The P&L of today's book under each historical shock, priced in full. A gain is positive.

    Over several periods, each shock is multiplied by the square root of the horizon. With `scaling=overlap`, actual
    changes of that length are used instead. `by=trade`, `factor`, `class`, `currency` or any header of the position
    gives the parts, with no total.
    """
    pnl = relayed(books.book_pnl(data, position, horizon, options=options))
    header = [pnl.timeline.title, *pnl.names]
    return [header, *labelled_rows(pnl.timeline.cells(), pnl.values.tolist())]
