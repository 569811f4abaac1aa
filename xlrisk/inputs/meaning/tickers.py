"""Tickers that are spelt as a rate is. RF is the risk-free rate, and Regions Financial."""

import re
from collections.abc import Sequence
from typing import Literal

import numpy as np

from ...engine.core.arrays import Floats
from ..layout.fields import field_of
from ..layout.header_hints import header_unit, names_a_rate
from ..layout.table import Series, Table
from .series_kinds import is_headed_as_a_rate

Holding = Literal["shares", "money"] | None  # How a portfolio holds the columns, if one does.
_TICKER = re.compile("[A-Z]{1,4}")
_ALSO_STOCKS = {"RF", "OAS", "CDS", "CDI"}
_HIGHEST_USUAL_RATE = 15.0


def _has_ticker(series: Series) -> bool:
    return not header_unit(series.notes) and any(map(_TICKER.fullmatch, (series.name, *series.aliases)))


def _has_volume(table: Table, column: int) -> bool:
    """Whether it is a field of something that is traded. A vendor gives a rate's volume as 0."""
    for other in (j for group in table.fields if column in group for j in group):
        series = table.series[other]
        if (field := field_of(series.header)) and field.name == "volume":
            return bool((table.body.leading(series.position) > 0).any())
    return False


def _could_be_a_stock(series: Series, values: Floats) -> bool:
    """It moves on most days. At the level of a rate, it must also have a name that a stock has had, as SOFR has not."""
    known = values[~np.isnan(values)]
    if np.mean(np.diff(known) == 0) > 0.25:
        return False
    level = np.median(known)
    return bool(level > _HIGHEST_USUAL_RATE or (level > 1 and _ALSO_STOCKS & {series.name, *series.aliases}))


def stocks_spelt_as_rates(table: Table, columns: Sequence[int], values: Floats, holding: Holding) -> list[int]:
    """Of the columns headed as rates, the tickers that have a volume, or are held in shares or beside other assets."""
    if holding is None and not table.fields:
        return []
    rates = []
    for j, column in enumerate(columns):
        series = table.series[column]
        if names_a_rate(series.name, series.notes, 0) and is_headed_as_a_rate(
            values[~np.isnan(values[:, j]), j], series
        ):
            rates.append(j)
    is_held = holding == "shares" or (holding == "money" and len(rates) < len(columns))
    tickers = [j for j in rates if _has_ticker(table.series[columns[j]]) and np.nanmin(values[:, j]) > 0]
    held = [j for j in tickers if is_held and _could_be_a_stock(table.series[columns[j]], values[:, j])]
    return [j for j in tickers if j in held or _has_volume(table, columns[j])]
