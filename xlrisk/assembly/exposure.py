"""Data and a position together: the book that the engine measures."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..engine.core.arrays import Floats, Settings
from ..engine.core.errors import BadInput, RiskError
from ..engine.core.notes import Notes, warn
from ..engine.portfolio.portfolio import Lines, Portfolio, by_asset
from ..inputs.base.decisions import Unclear, disclose, doubt
from ..inputs.holdings.position import Position, columns_of
from ..inputs.holdings.reader import read_position
from ..inputs.holdings.trade import Trade
from ..inputs.layout.table import Table
from ..inputs.layout.table_reader import read_table
from ..inputs.market.factor_headers import read_headers
from ..inputs.meaning.advice import likeliest_column
from ..inputs.meaning.history import History, read_history
from ..inputs.meaning.tickers import Holding
from ..inputs.options.parsing import TRADING
from .links import no_currency_column
from .priced import PricedBook, price_book

_LARGEST_PERCENT = 20  # Changes that are typically larger are money.
_UNNAMED = nullcontext()
_EITHER_MEASURE = ("holdings=shares", "holdings=value")


@dataclass(frozen=True)
class Exposure:
    """`worth` turns a position in each asset into the book's amount of it.

    `unit` is the part of that due to percent. For a trade table, `priced` is set, and the amounts are quantities.
    """

    history: History
    book: Portfolio
    lines: Lines
    worth: Floats
    unit: float
    shares: bool
    priced: PricedBook | None = None

    @property
    def values(self) -> Floats:
        """What each line is worth."""
        if self.priced is not None:
            return self.priced.values
        by_units = self.shares and self.history.form == "diff"
        return self.lines.amounts / self.unit * (self.history.last_prices[list(self.lines.assets)] if by_units else 1)

    def daily_amounts(self) -> Floats | None:
        """What a fixed number of shares was worth going into each period. None if the amounts are fixed instead."""
        if not self.shares or self.history.prices is None or self.history.form == "diff":
            return None
        return self.book.amounts / self.history.last_prices * self.history.prices[:-1]


def _check_sizes(history: History, options: Settings) -> None:
    """Money times a "return" of -250% is a slip of units, and would give a number a hundred times too large."""
    if history.prices is not None or history.form == "pnl":
        return
    returns = history.changes * history.unit
    below = returns < -1
    if below.sum() > (0.01 * below.size if history.form == "log" else 0):
        row, j = np.argwhere(below)[0]
        typical = float(np.nanmean(np.abs(history.changes)))
        remedies = ["units=percent", "kind=pnl"]
        raise Unclear(
            f"{history.place(row, j)} is a return of {returns[row, j]:.0%}, below -100%, so these are percent or money",
            remedies if typical < _LARGEST_PERCENT and history.unit == 1 else remedies[::-1],
        )
    if below.any() or np.nanmean(np.abs(returns)) > 0.1:
        disclose([doubt("Units", "these returns are very large; add units=percent if 0.5 means 0.5%")], options)


def _share_prices(history: History) -> Floats:
    """What a share is worth. An adjusted close gives the returns, but may stand below the close, which gives this."""
    table, prices = history.table, history.last_prices.copy()
    for j, column in enumerate(history.columns):
        if (unadjusted := table.unadjusted(column)) is not None:
            close, own = table.values([unadjusted, column]).values.T
            last = close[~np.isnan(own)][-1]
            prices[j] = last if last > 0 else prices[j]
    return prices


def _check_values_are_current(position: Position, history: History, assets: list[int], options: Settings) -> None:
    """A value that is twice or half the shares' worth is more likely in another currency or unit than out of date."""
    if position.per_share is None or history.prices is None or len(position.per_share) != len(assets):
        return
    with np.errstate(all="ignore"):
        ratios = position.per_share / _share_prices(history)[assets]
    if len(stale := np.flatnonzero((abs(ratios - 1) > 0.05) & (ratios > 0.5) & (ratios < 2))):
        line = stale[np.argmax(abs(ratios[stale] - 1))]
        said = (
            f"{history.names[assets[line]]}'s amount under {position.column} is {ratios[line] - 1:+.0%} from its "
            "shares at the last price, and may be of another day; add holdings=shares to value the shares instead"
        )
        disclose([doubt("Position", said)], options)


def _in_shares(position: Position | None, options: Settings) -> bool:
    measure = position.measure if position else None
    if position is None and options.get("holdings") == "shares":
        raise BadInput("holdings=shares needs a position")
    return bool(options.get("holdings", measure) == "shares")


def _holding(position: Position | None, options: Settings) -> Holding:
    if not is_portfolio(position):
        return None
    return "shares" if _in_shares(position, options) else "money"


def require_clear_measure(position: Position | None, options: Settings) -> None:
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
        said = (
            f"changes over several periods are {reading}; to be sure, add {', or '.join(choices)}, or kind=log_returns"
        )
        disclose([doubt("Units", said)], options)


def _check_plain_options(table: Table, options: Settings) -> None:
    for name in TRADING:
        if name in options:
            raise BadInput(f"the option {name} applies to a trade table, and the position is not one")
    if "base" in options:
        disclose(no_currency_column(read_headers(table, options).currencies, options["base"]), options)


def trade_exposure(table: Table, trades: Sequence[Trade], options: Settings) -> Exposure:
    priced = price_book(table, trades, options)
    history, book = priced.with_history(options)
    lines = Lines(tuple(range(len(trades))), book.amounts, priced.books)
    return Exposure(history, book, lines, np.ones(len(trades)), 1.0, False, priced)


def build_exposure(
    table: Table,
    options: Settings,
    position: Position | None,
    columns: Sequence[int],
    amounts: Floats,
    also: Sequence[int] = (),
    among: Sequence[int] | None = None,
    keep_gaps: bool = False,
) -> Exposure:
    """`amounts` of `columns`. The columns in `also` join the book with no amount. For the rest, see `read_history`."""
    if options:
        _check_plain_options(table, options)
    used = sorted({*columns, *also})
    active = [column for column, amount in zip(columns, amounts.tolist(), strict=True) if amount]
    table.require_distinct_assets(active)
    idle = set(used).difference(active, also) if active else set()
    history = read_history(table, options, used, among, keep_gaps, idle, _holding(position, options))
    shares = _in_shares(position, options)
    if position is not None or options.get("scaling") == "overlap" or options.get("money") == "exact":
        history.levels.require_unit()
    if position is not None and position.measure == "holding" and "holdings" not in options:
        said = f'the amounts under "{position.column}" are taken for money; if they are shares, add holdings=shares'
        disclose([doubt("Position", said)] * (history.prices is not None), options)
    unit = 1.0 if position is None else history.unit
    worth = np.array([unit] * len(used))
    if shares and history.prices is None:
        raise BadInput(
            "a position in shares needs prices, to find what they are worth; if it is money, add holdings=value"
        )
    if shares and history.form != "diff":
        worth *= _share_prices(history)
    elif position is not None and history.form == "diff" and not shares:
        warn("with change=diff the position multiplies price differences, so it is a number of units and not money")
    in_money = position is not None and not set(np.abs(amounts).tolist()) <= {0.0, 1.0}
    are_returns = history.are_returns
    # Small returns, none of which is a loss of everything, leave no doubt about their size.
    if in_money and not (are_returns and history.changes.min() * history.unit > -1):
        _check_sizes(history, options)
    place = {column: j for j, column in enumerate(used)}
    assets = [place[column] for column in columns]
    if position is not None and not shares:
        _check_values_are_current(position, history, assets, options)
    lines = Lines(
        tuple(assets), amounts * worth.take(assets), tuple(position.books) if position and position.books else None
    )
    log_unit = _log_unit(history, options)
    if log_unit is None and options.get("scaling") == "overlap":
        warn_of_assumed_compounding(history, options)
    simple_unit = history.unit if log_unit is None and history.compounds else None
    returns = are_returns or (in_money and history.form == "noise" and simple_unit is not None)
    held = by_asset(assets, lines.amounts, len(used))
    book = Portfolio(history.changes, held, history.names, simple_unit, log_unit, history.unit if returns else None)
    return Exposure(history, book, lines, worth, unit, shares)


def read_inputs(data: Any, position: Any, options: Settings) -> tuple[Table, Position | None]:
    table = read_table(data, options)
    return table, read_position(position, options, table.knows)


def as_trades(position: Any, table: Table, options: Settings, what: str = "position") -> tuple[Trade, ...]:
    """A table of stocks by name is a book of trades too."""
    held = read_position(position, options, table.knows, what, as_trades=True)
    if held is None or held.trades is None:
        raise BadInput(f"{what} must be a table that names its trades, with headers such as Type, Underlying, Quantity")
    return held.trades


def read_trades(data: Any, position: Any, options: Settings) -> tuple[Table, tuple[Trade, ...]]:
    table = read_table(data, options)
    return table, as_trades(position, table, options)


def is_portfolio(position: Position | None) -> bool:
    return position is not None and (position.names is not None or len(position.amounts) > 1)


def portfolio(
    table: Table,
    position: Position | None,
    options: Settings,
    equal: bool = False,
    also: Sequence[int] = (),
    keep_gaps: bool = False,
) -> Exposure:
    """One book. Several columns need an amount each, unless `equal` lets them share one equally.

    With no position at all, columns of P&L are then added up: they are money already.
    """
    if position is not None and position.trades is not None:
        return trade_exposure(table, position.trades, options)
    # A position that names its assets makes the reader's own choice of columns, and its doubts, beside the point.
    columns = () if position is not None and position.names is not None else table.measured(options)
    if position is not None and is_portfolio(position):
        return build_exposure(
            table, options, position, columns_of(position, table), position.amounts, also, None, keep_gaps
        )
    width, amount = len(columns), 1.0 if position is None else float(position.amounts[0])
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
    return replace(exposure, book=exposure.book.holding(ones), lines=replace(exposure.lines, amounts=ones))


def _are_money(history: History, options: Settings) -> bool:
    """Of changes that came with no position."""
    if history.form != "noise" or history.unit != 1:
        return history.form == "pnl" and history.unit == 1
    if history.compounds:
        return False
    money = float(np.abs(history.changes).mean()) > _LARGEST_PERCENT
    if not money:
        said = "these columns are averaged as returns in percent; if they are P&L, which adds up, add kind=pnl"
        disclose([doubt("Units", said)], options)
    return money


def _several(table: Table, options: Settings, columns: Sequence[int], problem: str) -> Unclear:
    choice = f"column={table.option_for(likeliest_column(table, options, columns))}"
    return Unclear(f"the data has {len(columns)} columns of values; {problem}", [choice])


def read_portfolio(data: Any, position: Any, options: Settings, equal: bool = False) -> Exposure:
    return portfolio(*read_inputs(data, position, options), options, equal)


def read_series(data: Any, options: Settings) -> History:
    """For a function of one column."""
    table = read_table(data, options)
    if len(columns := table.measured(options)) > 1:
        raise _several(table, options, columns, "this function takes one")
    return read_history(table, options, columns)


def read_columns_together(table: Table, options: Settings, keep_gaps: bool = False) -> History:
    """For a function of every column, in which nothing is held."""
    columns = table.measured(options, each=True)
    return read_history(table, options, columns, columns, keep_gaps)


@contextmanager
def _prefixed(prefix: str) -> Iterator[None]:
    try:
        with Notes(prefix):
            yield
    except RiskError as error:
        raise (BadInput if isinstance(error, BadInput) else type(error))(prefix + str(error)) from None


def naming(name: str, several: bool) -> AbstractContextManager[None]:
    """Puts a column's name before its warnings and errors, where there are several to tell apart."""
    return _prefixed(f"{name}: ") if several else _UNNAMED


def read_exposures(data: Any, position: Any, options: Settings) -> list[Exposure]:
    """The portfolio; or, with no position or one amount, each column alone on its own rows."""
    table, held = read_inputs(data, position, options)
    if is_portfolio(held):
        return [portfolio(table, held, options)]
    exposures, columns = [], table.measured(options, each=True)
    for column in columns:
        with naming(table.series[column].name, len(columns) > 1):
            amounts = held.amounts if held else np.array([1.0])
            exposures.append(build_exposure(table, options, held, [column], amounts, among=columns))
    if len(columns) > 1 and len({exposure.history.prices is None for exposure in exposures}) > 1:
        read_history(table, options, columns, columns, keep_gaps=True)  # Raises, naming the columns that are mixed.
    return exposures
