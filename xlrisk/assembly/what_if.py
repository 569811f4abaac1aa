"""A position and a trade, as one portfolio with two rows of amounts."""

from typing import Any, NamedTuple

import numpy as np

from ..engine.core.arrays import Floats, Settings
from ..engine.core.errors import BadInput
from ..engine.core.notes import Notes, warn
from ..engine.measurement.model import Model
from ..engine.portfolio.conventions import TRADES
from ..engine.portfolio.lines import by_asset
from ..inputs.cells.grid import is_absent
from ..inputs.holdings.result import Holdings
from ..inputs.holdings.trade import has_foreign_money
from ..inputs.layout.table import Table
from ..inputs.options.parsing import without
from .exposure import Exposure, as_trades, portfolio, trade_exposure
from .held_in_market import held_columns, read_held, refusing_every_line


class BeforeAndAfter(NamedTuple):
    """All that is held or traded, and its amounts shaped (before and after, instruments)."""

    exposure: Exposure
    amounts: Floats


def _required(value: Any, table: Table, options: Settings, what: str) -> Holdings:
    held = read_held(value, table, options, what)
    if held is None:
        raise BadInput(f"{what} is required, and is empty")
    return held


def _in_market(table: Table, position: Any, trade: Any, options: Settings) -> BeforeAndAfter:
    old, _, held = as_trades(position, table, options)
    new, _, change = as_trades(trade, table, options, "trade")
    with refusing_every_line(table, options, held, change):
        exposure = trade_exposure(table, (*old, *new), options)
    after = exposure.book.amounts
    before = np.where(np.arange(len(after)) < len(old), after, 0.0)
    return BeforeAndAfter(exposure, np.array([before, after]))


def _needs_exchange_rates(table: Table, position: Any, trade: Any, options: Settings) -> bool:
    """A header or a line of cash may name another currency than the base, though only the other table has a column."""
    try:
        with Notes():
            lines = (*as_trades(position, table, options).trades, *as_trades(trade, table, options, "trade").trades)
    except BadInput:
        return False
    return has_foreign_money(lines, options["base"])


def _warn_of_assumed_unit(change: Holdings, in_shares: bool, options: Settings) -> None:
    """A trade that says neither shares nor money is in the position's unit. Beside a currency it may well be money."""
    if "holdings" in options:
        return
    is_headed = change.column in change.labels
    may_be_money = in_shares and change.measure is None and (is_headed or "base" in options)
    if may_be_money or change.measure == "holding":
        unit = "shares" if in_shares else "money"
        warn(f"the trade's amounts are taken for {unit}, as the position's are; head them Shares or Value to be sure")


def _in_own_prices(table: Table, held: Holdings, change: Holdings, options: Settings) -> BeforeAndAfter:
    is_traded = change.amounts != 0  # A line of zero must cost no day.
    columns = np.array(held_columns(change, table, options, "trade"))[is_traded].tolist()
    exposure = portfolio(table, held, options, also=columns)
    says_measure = "holdings" not in options and change.measure in ("shares", "value")
    if says_measure and (change.measure == "shares") != exposure.shares:
        raise BadInput("the position and the trade must both be in shares, or both in money")
    _warn_of_assumed_unit(change, exposure.shares, options)
    assets = [list(exposure.history.columns).index(column) for column in columns]
    before = exposure.book.amounts
    after = before + by_asset(assets, change.amounts[is_traded], len(before)) * exposure.worth
    return BeforeAndAfter(exposure, np.array([before, after]))


def _warn_of_other_conventions(model: Model) -> None:
    """For a plain position, which a trade has drawn into a market."""
    if model.rules.scales or model.with_defaults_of(TRADES) is not model:
        warn(
            "the trade needs a market, so both figures have the conventions of trades, and the first may differ from "
            "the position's own"
        )


def _with_skips_of_trade(table: Table, trade: Any, options: Settings) -> Settings:
    """Return the options, with the entries of `skip=` that the trade has, which the position need not have too."""
    from ..inputs.holdings.reader import lines_skipped  # It is large, and only `skip=` needs it here.
    from ..inputs.holdings.skipping import MATCHED_ELSEWHERE, named_entries

    if isinstance(trade, str | int | float) or is_absent(trade):
        return options
    with Notes():
        skipped = lines_skipped(trade, options, table.knows, "trade", as_trades=False)
    if skipped is None:
        return options
    return options | {MATCHED_ELSEWHERE: set(named_entries(options)).difference(skipped.unmatched)}


def read_before_and_after(table: Table, position: Any, trade: Any, model: Model, options: Settings) -> BeforeAndAfter:
    """If either needs a market to price it, both are priced in one."""
    if "skip" in options:
        options = _with_skips_of_trade(table, trade, options)
    with Notes() as heard:
        held = _required(position, table, options, "position")
        change = _required(trade, table, options, "trade")
    position_is_plain, trade_is_plain = (holdings.trades is None for holdings in (held, change))
    if not (position_is_plain and trade_is_plain):
        if position_is_plain:
            _warn_of_other_conventions(model)
        return _in_market(table, position, trade, options)
    names_currencies = "base" in options and (held.labels.currency_header or change.labels.currency_header)
    if names_currencies and _needs_exchange_rates(table, position, trade, without(options, "strict")):
        return _in_market(table, position, trade, options)
    for message in heard.with_notes():
        warn(message)
    return _in_own_prices(table, held, change, options)
