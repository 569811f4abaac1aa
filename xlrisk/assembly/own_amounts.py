"""Amounts that are held in their own prices: what a share is worth, and the slips of units that are looked for."""

import numpy as np

from ..engine.core.arrays import Floats, Settings
from ..engine.core.notes import warn
from ..inputs.base.currencies import pair_of
from ..inputs.base.decisions import Decision, Unclear, disclose, doubt, listed
from ..inputs.cells.dates import spelled
from ..inputs.holdings.result import Holdings
from ..inputs.meaning.history import History
from ..inputs.meaning.levels import LARGEST_TYPICAL_RETURN

LARGEST_PERCENT = 20  # Changes that are typically larger are money.
_LOG_RETURNS_BELOW_ONE = 0.01  # A log return can be under -100%, but not this share of them.
_LONGEST_HOLIDAY = 11  # In days from one close to the next, as over a Golden Week.
_OTHER_CURRENCY = 100  # Prices that differ by this factor may be in dollars and in yen.
_SLIP_OF_UNITS = 20  # Pence are 100 to the pound, and a price seldom moves by a fifth of that.


def check_sizes(history: History, options: Settings) -> None:
    """Money times a "return" of -250% is a slip of units, and would give a number a hundred times too large."""
    if history.prices is not None or history.form == "pnl":
        return
    returns = history.changes * history.unit
    below = returns < -1
    allowed = _LOG_RETURNS_BELOW_ONE * below.size if history.form == "log" else 0
    if below.sum() > allowed:
        row, j = np.argwhere(below)[0]
        remedies = ["kind=pnl", "units=percent"]
        if np.nanmean(np.abs(history.changes)) < LARGEST_PERCENT and history.unit == 1:
            remedies.reverse()
        raise Unclear(
            f"{history.place(row, j)} is a return of {returns[row, j]:.0%}, below -100%, so these are percent or money",
            remedies,
        )
    if below.any() or np.nanmean(np.abs(returns)) > LARGEST_TYPICAL_RETURN:
        disclose([doubt("Units", "these returns are very large; add units=percent if 0.5 means 0.5%")], options)


def share_prices(history: History) -> Floats:
    """Return what a share is worth today. An adjusted close gives the returns, but may stand below the close."""
    table = history.table
    dates = history.levels.dates
    prices = history.last_prices.copy()
    for j, column in enumerate(history.columns):
        both = table.beside_close(column)
        if both is None:
            continue
        closes, adjusted = both.values.T
        is_used = ~np.isnan(adjusted)
        if dates is not None and both.dates is not None:
            is_used &= both.dates // 1 <= dates[-1] // 1
        close = closes[is_used][-1]
        if close > 0:
            prices[j] = close
        else:
            warn(f"{history.names[j]} has no close today, so its adjusted close stands in")
    return prices


def check_prices_are_current(history: History) -> None:
    """Warn of shares that are valued at a price from well before today, which the sample's own rows may not show."""
    levels = history.levels
    if levels.dates is None or not levels.has_gaps:
        return
    for j in np.flatnonzero(np.isnan(levels.values[-1])).tolist():
        last_day = levels.dates[~np.isnan(levels.values[:, j])][-1]
        if levels.dates[-1] - last_day > _LONGEST_HOLIDAY:
            warn(f"{levels.names[j]} has no price after {spelled(last_day // 1)}, and its shares are valued at that")


def _differs_in_units(position: Holdings, history: History, assets: list[int]) -> bool:
    """Warn if the table and the data differ on a share's worth as pounds and pence do. The data may well be right."""
    differs = False
    for title, stated in position.stated_prices.items():
        if len(stated) != len(assets):
            continue
        with np.errstate(all="ignore"):
            ratios = np.abs(stated / history.last_prices[assets])
            gaps = np.abs(np.log(ratios))
        far = np.isfinite(gaps) & (gaps > np.log(_SLIP_OF_UNITS))
        for line in np.flatnonzero(far & (position.amounts != 0))[:1].tolist():
            warn(
                f"by its {title}, a share of {history.names[assets[line]]} is worth {ratios[line]:.3g} times its last "
                "price in the data, which is the one used; check for pence, thousands or a split"
            )
            differs = True
    return differs


def check_stated_values(
    position: Holdings, history: History, assets: list[int], in_shares: bool, options: Settings
) -> None:
    """Warn if a line's stated value is not its shares at today's price."""
    is_warned_of = in_shares and _differs_in_units(position, history, assets)
    stated = position.per_share
    if stated is None or history.prices is None or len(stated.by_value) != len(assets):
        return
    if in_shares and history.form == "diff":
        return
    # The reader of tables loads only for a table.
    from ..inputs.holdings.amounts.value_gaps import prices_in_hundredths, value_gaps

    names = [history.names[asset] for asset in assets]
    prices = share_prices(history)[assets]
    warnings = []
    if in_shares and "base" in options and not position.labels.currency_header:
        warnings = prices_in_hundredths(names, stated, prices, options["base"])
    if not warnings and not is_warned_of:
        warnings = value_gaps(names, stated, prices, in_shares)
    disclose(warnings, options)


def check_one_currency(position: Holdings, history: History, assets: list[int], options: Settings) -> None:
    """Warn of shares that are added with no currency, if the market has exchange rates and the table hints at several.

    The hints are prices of very different sizes, and a foreign header. Stated values have a warning of their own.
    """
    if "base" in options or position.labels.currency_header or len(assets) < 2 or history.prices is None:
        return
    prices = history.last_prices[assets]
    from ..inputs.holdings.table.header import UNKNOWN, header_of
    from ..inputs.market.last_levels import LastRates

    is_foreign = not position.column.isascii() or bool(position.column and header_of(position.column).role == UNKNOWN)
    if not is_foreign and not prices.max() >= _OTHER_CURRENCY * prices.min():
        return
    if not any(pair_of(history.names[asset]) for asset in assets):  # Pairs have a warning of their own.
        disclose(no_currency_column(set(LastRates(history.table).currencies), ""), options)


def no_currency_column(currencies: set[str], base: str) -> list[Decision]:
    """Return the warning for a table that gives no currency, if the market has others than the base."""
    if len(currencies | {base} - {""}) < 2:
        return []
    taken = f"taken to be in {base}" if base else "added as they stand"
    text = f"no Currency is given, so prices are {taken}, though the market has {listed(sorted(currencies))}"
    return [doubt("Position", text, "fill=currency:CODE if all the lines are in one")]
