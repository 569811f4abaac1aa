"""Tickers that are spelt as a rate is. RF is the risk-free rate, and Regions Financial."""

import math
import re
from collections.abc import Sequence
from typing import Literal

import numpy as np

from ...engine.core.arrays import Floats
from ..base.decisions import Decision, doubt
from ..layout.fields import field_of
from ..layout.header_hints import header_unit, names_a_rate
from ..layout.table import Series, Table
from ..lexicon.series_words import RATES_THAT_ARE_TICKERS
from .series_kinds import AS_PRICES, is_headed_as_a_rate

Holding = Literal["shares", "money"] | None  # How a portfolio holds the columns, if one does.
_TICKER = re.compile("[A-Z]{1,4}")
_HIGHEST_USUAL_RATE = 15.0  # In percent.
_MOST_STILL_DAYS = 0.25  # The share of days on which a stock does not move.
_FEW_STILL_DAYS = 0.08  # A rate that is quoted to a basis point stands still more often.
_LEAST_MOVE_OF_A_STOCK = 0.006  # The median size of a day's return.


def _has_ticker(series: Series) -> bool:
    return not header_unit(series.notes) and any(map(_TICKER.fullmatch, (series.name, *series.aliases)))


def _has_volume(table: Table, column: int) -> bool:
    """Whether it is a field of something that is traded. A vendor gives a rate's volume as 0."""
    for other in (j for group in table.fields if column in group for j in group):
        series = table.series[other]
        field = field_of(series.header)
        if field and field.name == "volume":
            return bool((table.body.leading(series.position, table.length) > 0).any())
    return False


def _could_be_a_stock(series: Series, values: Floats) -> bool:
    """A stock moves on most days. At the level of a rate, it must have a name that a stock has had, as SOFR has not."""
    known = values[~np.isnan(values)]
    if np.mean(np.diff(known) == 0) > _MOST_STILL_DAYS:
        return False
    level = np.median(known)
    return bool(level > _HIGHEST_USUAL_RATE or (level > 1 and RATES_THAT_ARE_TICKERS & {series.name, *series.aliases}))


def _seems_a_rate(series: Series, values: Floats) -> bool:
    return names_a_rate(series.name, series.notes, 0) and is_headed_as_a_rate(values[~np.isnan(values)], series)


def _moves_like_a_stock(values: Floats) -> bool:
    """Return whether it lies above a rate's usual level, or else moves nearly every day, by a stock's usual share."""
    known = values[~np.isnan(values)]
    if np.median(known) > _HIGHEST_USUAL_RATE:
        return True
    moves = np.abs(np.diff(np.log(known)))
    return bool(len(moves) and np.mean(moves == 0) < _FEW_STILL_DAYS and np.median(moves) > _LEAST_MOVE_OF_A_STOCK)


def _stands_among_stocks(table: Table, column: int) -> bool:
    """Return whether the columns beside it have tickers, none of which is a rate's."""
    beside = [table.series[j] for j in (column - 1, column + 1) if 0 <= j < len(table.series)]
    return bool(beside) and all(_has_ticker(one) and not names_a_rate(one.name, one.notes, 0) for one in beside)


def stocks_spelt_as_rates(table: Table, columns: Sequence[int], values: Floats, holding: Holding) -> list[int]:
    """Return the columns that are headed as rates, but are tickers.

    Such a one has a volume, or is held in shares, or is held beside other assets. If it plainly moves as a stock does,
    it need only be held, or stand among stocks at a level that a rate seldom has.
    """
    series = [table.series[column] for column in columns]
    rates = [j for j in range(len(columns)) if series[j].header and _seems_a_rate(series[j], values[:, j])]
    is_held = holding == "shares" or (holding == "money" and len(rates) < len(columns))

    def is_stock(j: int) -> bool:
        if not _has_ticker(series[j]) or not np.nanmin(values[:, j]) > 0:
            return False
        if _has_volume(table, columns[j]):
            return True
        if not _could_be_a_stock(series[j], values[:, j]):
            return False
        has_a_stocks_name = not RATES_THAT_ARE_TICKERS.isdisjoint({series[j].name, *series[j].aliases})
        is_spread = names_a_rate(series[j].name, series[j].notes, math.inf)
        is_plain = has_a_stocks_name and not is_spread and _moves_like_a_stock(values[:, j])
        if holding is not None:
            return is_held or is_plain
        # A table of stocks often has a yield beside them, which moves as much as they do.
        is_high = np.nanmedian(values[:, j]) > _HIGHEST_USUAL_RATE
        return bool(is_plain and is_high and _stands_among_stocks(table, columns[j]))

    return list(filter(is_stock, rates))


def taken_for_a_stock(table: Table, column: int, values: Floats) -> Decision:
    """Return the note that a column is taken for a stock. It is a warning if its values could be a rate's."""
    text = f"{table.names[column]}: taken for the price of an asset, though a rate has that name"
    series = table.series[column]
    is_spread = names_a_rate(series.name, series.notes, math.inf)  # A spread may lie at any level.
    if _has_volume(table, column) or (_moves_like_a_stock(values) and not is_spread):
        return Decision("Kind", text)
    return doubt("Kind", text, AS_PRICES)
