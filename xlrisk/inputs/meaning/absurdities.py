"""Readings that cannot be meant: a level taken for changes, noise for a level, or a column that is no history.

Whoever asks for one gets the figure with a warning, and advice never leads to one.
"""

import re
from collections.abc import Collection
from functools import lru_cache

import numpy as np

from ...engine.core.absurd import Absurd
from ...engine.core.arrays import Floats, Settings
from ...engine.core.errors import BadInput
from ..base.decisions import Decision, doubt
from ..layout.fields import field_of
from ..layout.table import Table
from ..lexicon.series_words import COUNT, RISK_FORECAST
from ..lexicon.words import words_of
from .levels import Levels
from .series_kinds import is_surely_a_level, is_surely_noise, may_be_returns_on_cash

A_FORECAST = "a forecast of risk"
_A_VOLUME = "a volume"
_A_COUNT = "a count"
_RISK_FORECAST = re.compile(RISK_FORECAST)
_NEIGHBOURS = 6  # So many columns on each side are searched for the returns that a cash rate goes with.


@lru_cache(maxsize=8192)
def _headed_as(header: str) -> str:
    if _RISK_FORECAST.search(header):
        return A_FORECAST
    field = field_of(header)
    if field and field.name == "volume":
        return _A_VOLUME
    return _A_COUNT if COUNT.search(words_of(header)) else ""


def other_than_history(header: str, values: Floats) -> str:
    """Return what a column is if its header and its values agree that it is no history, and else an empty string."""
    headed_as = _headed_as(header) if header else ""
    if not headed_as:
        return ""
    known = values[~np.isnan(values)]
    if headed_as == A_FORECAST:
        agrees = bool((known >= 0).all() or (known <= 0).all())
    else:
        agrees = bool((known >= 0).all() and not (known % 1).any())  # Vol may be a volatility, and OI a ticker.
    return headed_as if agrees else ""


def _is_cash(table: Table, column: int, values: Floats) -> bool:
    """Return whether it may be the return on cash, which is smooth: by its header, or as it is small beside others."""
    if may_be_returns_on_cash(values, table.series[column]):
        return True
    for other in range(max(column - _NEIGHBOURS, 0), min(column + _NEIGHBOURS + 1, len(table.series))):
        try:
            beside = table.values([other]).values[:, 0]
        except BadInput:
            continue
        beside = beside[~np.isnan(beside)]
        are_changes = len(beside) and beside.min() < 0 < beside.max() and not is_surely_a_level(beside)
        if are_changes and np.abs(values).mean() < beside.std():
            return True
    return False


def _misfit(levels: Levels, j: int, options: Settings) -> str:
    """Return what is wrong with the kind that the options give to a column, or an empty string."""
    values = levels.values[:, j]
    if levels.has_gaps:
        values = values[~np.isnan(values)]
    name = levels.names[j] if levels.table.headed or len(levels.table.series) > 1 else "the data"
    if levels.kind == "prices":
        option = "kind=prices" if "kind" in options else f"change={options['change']}"
        if is_surely_noise(values):
            return f"{name} jumps about as returns or P&L do, and {option} takes it for a level"
    elif is_surely_a_level(values) and not _is_cash(levels.table, levels.columns[j], values):
        return f"{name} wanders as a level does, and kind={levels.kind} takes it for each period's change"
    return ""


def absurd_readings(levels: Levels, options: Settings, idle: Collection[int]) -> list[Decision]:
    """Return a warning for each column that cannot be what it is taken for. The `idle` ones are not held."""
    is_kind_given = "kind" in options or "change" in options
    decisions = []
    for j, column in enumerate(levels.columns):
        if column in idle:
            continue
        what = other_than_history(levels.table.series[column].header, levels.values[:, j])
        if what:
            text = f"{levels.names[j]} is {what}, and is measured as if it were prices, returns or P&L"
            decisions.append(doubt("Kind", Absurd(text)))
        elif is_kind_given and (text := _misfit(levels, j, options)):
            decisions.append(doubt("Kind", Absurd(text)))
    return decisions
