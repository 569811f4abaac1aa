"""Data and a position together: the portfolio that the engine measures."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple, cast

import numpy as np

from ..engine.core.arrays import Floats, Settings
from ..engine.core.errors import BadInput
from ..engine.core.notes import warn
from ..engine.portfolio.conventions import TRADES
from ..engine.portfolio.lines import Lines, by_asset
from ..engine.portfolio.portfolio import Portfolio
from ..inputs.base.decisions import Unclear, disclose, doubt
from ..inputs.holdings.labels import NO_LABELS, Labels
from ..inputs.holdings.result import Holdings
from ..inputs.holdings.trade import Trade
from ..inputs.layout.month_grid import AS_IT_STANDS, holds_the_columns
from ..inputs.layout.table import Table
from ..inputs.layout.table_reader import read_table
from ..inputs.market.aliases import read_market
from ..inputs.market.factor_headers import read_headers
from ..inputs.meaning.advice import likeliest_column
from ..inputs.meaning.history import History
from ..inputs.meaning.history_reader import read_history
from ..inputs.meaning.tickers import Holding
from ..inputs.options.parsing import TRADING
from .factor_sources import FactorSource, MarketFactors, OwnColumns
from .held_in_market import held_columns, read_held, refusing_every_line
from .own_amounts import (
    LARGEST_PERCENT,
    check_one_currency,
    check_prices_are_current,
    check_sizes,
    check_stated_values,
    no_currency_column,
    share_prices,
)

if TYPE_CHECKING:
    from .priced import PricedBook

_EITHER_MEASURE = ("holdings=shares", "holdings=value")


@dataclass(frozen=True)
class Exposure:
    """A portfolio, with the data that it was made from.

    `worth` turns a position in each instrument into the portfolio's amount of it. `shares` says that the position
    counted shares, which were valued at today's prices.
    """

    history: History
    book: Portfolio
    source: FactorSource
    worth: Floats
    shares: bool = False

    @property
    def lines(self) -> Lines:
        return self.book.listed

    @property
    def priced(self) -> "PricedBook | None":
        return self.source.priced

    @property
    def values(self) -> Floats:
        """What each line is worth. Under differences, the amount of a share is still a count."""
        values = self.book.line_values
        if self.shares and self.history.form == "diff":
            return values * self.history.last_prices[list(self.lines.assets)]
        return values

    @property
    def as_scenarios(self) -> Portfolio:
        """The portfolio as a scenario of dates prices it, in which log returns always become money exactly."""
        if self.history.form == "log":
            return replace(self.book, log_unit=self.history.unit)
        return self.book

    def daily_amounts(self) -> Floats | None:
        """What a fixed number of shares was worth going into each period. None if the amounts are fixed instead."""
        if not self.shares or self.history.prices is None or self.history.form == "diff":
            return None
        return self.book.amounts / self.history.last_prices * self.history.prices[:-1]


def _in_shares(position: Holdings | None, options: Settings) -> bool:
    measure = position.measure if position else None
    if position is None and options.get("holdings") == "shares":
        raise BadInput("holdings=shares needs a position")
    return bool(options.get("holdings", measure) == "shares")


def _holding(position: Holdings | None, options: Settings) -> Holding:
    if not is_portfolio(position):
        return None
    return "shares" if _in_shares(position, options) else "money"


def require_clear_measure(position: Holdings | None, options: Settings) -> None:
    """For a file, whose header is all that says what its amounts are."""
    if position is not None and position.measure == "holding" and "holdings" not in options:
        raise Unclear(f'positions headed "{position.column}" could be money or shares', _EITHER_MEASURE)


def _log_unit(history: History, options: Settings) -> float | None:
    if options.get("money") != "exact":
        return None
    if history.form == "noise":
        warn("money=exact takes these changes for log returns; add kind=log_returns or kind=returns to be sure")
    elif history.form == "simple":
        warn("money=exact changes nothing here, as simple returns are already exact; for prices, add change=log")
        return None
    elif history.form != "log":
        raise BadInput("money=exact applies to log returns, not to P&L or differences")
    return history.unit


def warn_of_assumed_compounding(history: History, options: Settings) -> None:
    """For whatever joins several periods' changes into one."""
    if history.form == "noise":
        reading = "compounded as simple returns" if history.compounds else "added as P&L"
        choices = ["kind=returns", "kind=pnl"] if history.compounds else ["kind=pnl", "kind=returns; units=percent"]
        text = (
            f"changes over several periods are {reading}; to be sure, add {', or '.join(choices)}, or kind=log_returns"
        )
        disclose([doubt("Units", text)], options)


def _check_plain_options(table: Table, position: Holdings | None, options: Settings) -> None:
    for name in TRADING:
        if name in options:
            raise BadInput(f"the option {name} applies to a trade table, and the position is not one")
    names_currencies = position is not None and position.labels.currency_header
    if "base" in options and not names_currencies:
        disclose(no_currency_column(read_headers(table, options).currencies, options["base"]), options)


def trade_exposure(table: Table, trades: Sequence[Trade], options: Settings, labels: Labels = NO_LABELS) -> Exposure:
    from .priced import price_book  # The instruments load only when trades are held.

    priced = price_book(table, trades, options)
    history, pricer = priced.with_history(options)
    source = MarketFactors(priced)
    lines = source.lines(labels)
    book = Portfolio(history.changes, lines.amounts, priced.names, revaluation=pricer, conventions=TRADES, lines=lines)
    return Exposure(history, book, source, np.ones(len(trades)))


def _check_measure(position: Holdings | None, history: History, shares: bool, options: Settings) -> None:
    """Check that the amounts and the changes can be multiplied."""
    if position is not None or options.get("scaling") == "overlap" or options.get("money") == "exact":
        history.levels.require_unit()
    if position is None:
        return
    if position.measure == "holding" and "holdings" not in options and history.prices is not None:
        text = f'the amounts under "{position.column}" are taken for money; if they are shares, add holdings=shares'
        disclose([doubt("Position", text)], options)
    if shares and history.prices is None:
        problem = "a position in shares needs prices, to find what they are worth; if it is money"
        raise Unclear(problem, ["holdings=value"])
    if history.form == "diff" and not shares:
        warn("with change=diff the position multiplies price differences, so it is a number of units and not money")


def _linear_portfolio(history: History, lines: Lines, in_money: bool, options: Settings) -> Portfolio:
    are_returns = history.are_returns
    # Small returns, none of which is a loss of everything, leave no doubt about their size.
    if in_money and not (are_returns and history.changes.min() * history.unit > -1):
        check_sizes(history, options)
    log_unit = _log_unit(history, options)
    if log_unit is None and options.get("scaling") == "overlap":
        warn_of_assumed_compounding(history, options)
    simple_unit = history.unit if log_unit is None and history.compounds else None
    taken_for_returns = in_money and history.form == "noise" and simple_unit is not None
    return_unit = history.unit if are_returns or taken_for_returns else None
    amounts = by_asset(lines.assets, lines.amounts, len(history.names))
    return Portfolio(history.changes, amounts, history.names, simple_unit, log_unit, return_unit, lines=lines)


def build_exposure(
    table: Table,
    options: Settings,
    position: Holdings | None,
    columns: Sequence[int],
    amounts: Floats,
    also: Sequence[int] = (),
    among: Sequence[int] | None = None,
    keep_gaps: bool = False,
) -> Exposure:
    """Return `amounts` of `columns`. Those in `also` join with no amount. For the rest, see `read_history`."""
    if options:
        _check_plain_options(table, position, options)
    used = sorted({*columns, *also})
    active = [column for column, amount in zip(columns, amounts.tolist(), strict=True) if amount]
    table.require_distinct_assets(active)
    idle = set(used).difference(active, also) if active else set()
    history = read_history(table, options, used, among, keep_gaps, idle, _holding(position, options))
    shares = _in_shares(position, options)
    _check_measure(position, history, shares, options)

    unit = 1.0 if position is None else history.unit
    worth = np.array([unit] * len(used))
    if shares and history.form != "diff":
        check_prices_are_current(history)
        worth *= share_prices(history)
    place = {column: j for j, column in enumerate(used)}
    assets = [place[column] for column in columns]
    labels = NO_LABELS if position is None else position.labels
    books = tuple(position.books) if position and position.books else None
    lines = Lines(tuple(assets), amounts * worth.take(assets), books, labels, labels.id_header, unit)

    in_money = position is not None and not set(np.abs(amounts).tolist()) <= {0.0, 1.0}
    book = _linear_portfolio(history, lines, in_money, options)
    if position is not None:
        check_stated_values(position, history, assets, shares, options)
    if position is not None and shares:
        check_one_currency(position, history, assets, options)
    source = OwnColumns(history, assets, labels, shares, options.get("base", ""))
    return Exposure(history, book, source, worth, shares)


def read_inputs(data: Any, position: Any, options: Settings) -> tuple[Table, Holdings | None]:
    table = read_market(data, options)
    held = read_held(position, table, options)
    if held is not None and holds_the_columns(table, held.names, len(held.amounts)):
        table = read_market(data, {**options, AS_IT_STANDS: True})
    return table, held


class Trades(NamedTuple):
    trades: tuple[Trade, ...]
    labels: Labels
    holdings: Holdings


def as_trades(position: Any, table: Table, options: Settings, what: str = "position", for_risk: bool = True) -> Trades:
    """Return each line as a trade. A table of stocks by name is a book of trades too."""
    held = read_held(position, table, options, what, as_trades=True, for_risk=for_risk)
    if held is None or held.names is None:
        raise BadInput(f"{what} must be a table that names its trades, with headers such as Type, Underlying, Quantity")
    return Trades(cast("tuple[Trade, ...]", held.trades), held.labels, held)


def is_portfolio(position: Holdings | None) -> bool:
    return position is not None and (position.names is not None or len(position.amounts) > 1)


def portfolio(
    table: Table,
    position: Holdings | None,
    options: Settings,
    equal: bool = False,
    also: Sequence[int] = (),
    keep_gaps: bool = False,
) -> Exposure:
    """Return one portfolio. Several columns need an amount each, unless `equal` lets them share one equally.

    With no position at all, columns of P&L are then added up: they are money already.
    """
    if position is not None and position.trades is not None:
        with refusing_every_line(table, options, position):
            return trade_exposure(table, position.trades, options, position.labels)
    # A position that names its assets makes the reader's own choice of columns, and its doubts, beside the point.
    columns = () if position is not None and position.names is not None else table.measured(options)
    if position is not None and is_portfolio(position):
        held = held_columns(position, table, options)
        return build_exposure(table, options, position, held, position.amounts, also, None, keep_gaps)
    width = len(columns)
    amount = 1.0 if position is None else float(position.amounts[0])
    if width > 1 and (not equal or _in_shares(position, options)):
        raise _several(table, options, columns, "give a position with an amount for each, or choose one")
    if width > 1 and position is not None:
        warn(f"the one amount is shared equally among the {width} assets")
    exposure = build_exposure(
        table, options, position, columns, np.full(width, amount / width), also, columns, keep_gaps
    )
    if width == 1 or position is not None or not _are_money(exposure.history, options):
        return exposure
    ones = np.ones(width)
    added_up = replace(exposure.book, amounts=ones, lines=replace(exposure.lines, amounts=ones))
    return replace(exposure, book=added_up)


def _are_money(history: History, options: Settings) -> bool:
    """Of changes that came with no position."""
    if history.form != "noise" or history.unit != 1:
        return history.form == "pnl" and history.unit == 1
    if history.compounds:
        return False
    money = float(np.abs(history.changes).mean()) > LARGEST_PERCENT
    if not money:
        text = "these columns are averaged as returns in percent; if they are P&L, which adds up, add kind=pnl"
        disclose([doubt("Units", text)], options)
    return money


def _several(table: Table, options: Settings, columns: Sequence[int], problem: str) -> Unclear:
    choice = f"column={table.option_for(likeliest_column(table, options, columns))}"
    return Unclear(f"the data has {len(columns)} columns of values; {problem}", [choice])


def read_portfolio(data: Any, position: Any, options: Settings, equal: bool = False) -> Exposure:
    return portfolio(*read_inputs(data, position, options), options, equal)


def read_series(data: Any, options: Settings) -> History:
    """For a function of one column."""
    table = read_table(data, options)
    columns = table.measured(options)
    if len(columns) > 1:
        raise _several(table, options, columns, "this function takes one")
    return read_history(table, options, columns)


def read_columns_together(table: Table, options: Settings, keep_gaps: bool = False) -> History:
    """For a function of every column, in which nothing is held."""
    columns = table.measured(options, each=True)
    return read_history(table, options, columns, columns, keep_gaps)
