"""Tickers that are spelt as a rate is. RF is the risk-free rate, and Regions Financial."""

import re
from collections.abc import Sequence
from typing import Literal

import numpy as np

from ...engine.core.arrays import Floats
from ..layout.fields import field_of
from ..layout.header_hints import header_unit, names_a_rate
from ..layout.table import Series, Table
from ..lexicon.series_words import RATES_THAT_ARE_TICKERS
from .series_kinds import is_headed_as_a_rate

Holding = Literal["shares", "money"] | None  # How a portfolio holds the columns, if one does.
_TICKER = re.compile("[A-Z]{1,4}")
_HIGHEST_USUAL_RATE = 15.0  # In percent.
_MOST_STILL_DAYS = 0.25  # The share of days on which a stock does not move.


def _has_ticker(series: Series) -> bool:
    return not header_unit(series.notes) and any(map(_TICKER.fullmatch, (series.name, *series.aliases)))


def _has_volume(table: Table, column: int) -> bool:
    """Whether it is a field of something that is traded. A vendor gives a rate's volume as 0."""
    for other in (j for group in table.fields if column in group for j in group):
        series = table.series[other]
        field = field_of(series.header)
        if field and field.name == "volume":
            return bool((table.body.leading(series.position) > 0).any())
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


def stocks_spelt_as_rates(table: Table, columns: Sequence[int], values: Floats, holding: Holding) -> list[int]:
    """Return the columns that are headed as rates, but are tickers.

    Such a one has a volume, or is held in shares, or is held beside other assets.
    """
    if holding is None and not table.fields:
        return []
    series = [table.series[column] for column in columns]
    rates = [j for j in range(len(columns)) if _seems_a_rate(series[j], values[:, j])]
    is_held = holding == "shares" or (holding == "money" and len(rates) < len(columns))
    tickers = [j for j in rates if _has_ticker(series[j]) and np.nanmin(values[:, j]) > 0]
    held = [j for j in tickers if is_held and _could_be_a_stock(series[j], values[:, j])]
    return [j for j in tickers if j in held or _has_volume(table, columns[j])]
