"""Lines whose amount is 0, though they hold something, as a future does under Market Value. None is lost in silence."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....engine.core.absurd import Absurd
from ....engine.core.arrays import Floats
from ...base.decisions import Decision, doubt
from ..table.distinct_cells import Bools, flags
from ..table.header import UNKNOWN
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .amount_option import offer
from .arithmetic import numbers_under

_LEAST_WORTH = 1.0  # A value below one unit of money may be printed as 0.
_SAME_BUT_FOR_ROUNDING = 1e-4


class Filled(NamedTuple):
    """Amounts, the place of the column in which each was found, and what is to be said of any that were 0."""

    values: Floats
    sources: NDArray[np.int_]
    decisions: list[Decision]


def with_exposures(sheet: Sheet, column: SheetColumn, values: Floats, was_asked: bool) -> Filled:
    """Return a plain table's values, in which a line with 0 under `column` has its notional, if it states one."""
    sources = np.full(sheet.height, column.index)
    if values.all():
        return Filled(values, sources, [])
    decisions = []
    quantities = numbers_under(sheet, "shares")
    for other in sheet.under("exposure", "notional") if column.field in ("market value", "value") else ():
        lines = (values == 0) & (np.abs(other.numbers) > 0)
        if lines.any() and other.header.currency in (None, column.header.currency):
            values = np.where(lines, _signed_by(quantities, other), values)
            sources = np.where(lines, other.index, sources)
            text = f"{sheet.places(lines)}: 0 under {column.title}, so the amount is that under {other.title}"
            decisions.append(Decision("Position", text))
    if column.role != "shares" and (twin := _exposures_by_their_numbers(sheet, column, values)):
        lines = (values == 0) & (np.abs(twin.numbers) > 0)
        values = np.where(lines, _signed_by(quantities, twin), values)
        sources = np.where(lines, twin.index, sources)
        text = (
            f"{sheet.places(lines)}: 0 under {column.title}, so the amount is taken from {twin.title}, which is the "
            "same on the other lines, as an exposure would be"
        )
        decisions.append(doubt("Position", text, offer(twin)))
    if column.role != "shares":
        decisions += _unvalued(sheet, column, values, was_asked)
    return Filled(values, sources, decisions)


def _signed_by(quantities: Floats, exposures: SheetColumn) -> Floats:
    """Return the exposures, which are short wherever the quantity is."""
    return np.where(quantities < 0, -np.abs(exposures.numbers), exposures.numbers)


def _exposures_by_their_numbers(sheet: Sheet, column: SheetColumn, values: Floats) -> SheetColumn | None:
    """Return a column that differs from the values only where they are 0."""
    is_zero = values == 0
    if is_zero.all() or not is_zero.any():
        return None
    for other in sheet.having(UNKNOWN, "value", "face"):
        if other is column or not other.is_numeric or not (np.abs(other.numbers[is_zero]) > 0).any():
            continue
        if np.allclose(other.numbers[~is_zero], values[~is_zero], rtol=_SAME_BUT_FOR_ROUNDING):
            return other
    return None


def _has_only_figures(sheet: Sheet, column: SheetColumn) -> Bools:
    """Return where every unknown column of numbers is filled. A line that is closed has 0 for its quantity."""
    unknown = [other.numbers for other in sheet.having(UNKNOWN) if other is not column and other.is_numeric]
    if len(unknown) < 2:  # A quantity would have a price beside it.
        return np.zeros(sheet.height, bool)
    return np.asarray((np.abs(unknown) > 0).all(axis=0))


def _unvalued(sheet: Sheet, column: SheetColumn, values: Floats, was_asked: bool) -> list[Decision]:
    """Refuse a line with a quantity and no value. If the user chose the column, it may be written off, so warn."""
    counts = [other for other in sheet.having("shares") if other is not column]
    notionals = numbers_under(sheet, "exposure", "notional")
    if not counts:
        sizes = [other for other in sheet.having("face", "holding") if other is not column]
        has_size = np.any([np.abs(numbers) > 0 for numbers in (notionals, *(other.numbers for other in sizes))], axis=0)
        may_have_size = (values == 0) & ~has_size & _has_only_figures(sheet, column) & flags(sheet.knows, sheet.names)
        return [
            *_held_as_nothing(sheet, (values == 0) & has_size, "a notional", column),
            *_held_as_nothing(sheet, may_have_size, "figures that may be a quantity and a price", column),
        ]

    quantities = np.nan_to_num(counts[0].numbers)
    worth = np.abs(quantities * numbers_under(sheet, "price"))
    is_zero = (values == 0) & (quantities != 0)
    if column.role == "weight" or column.header.is_scaled:
        is_unvalued = (numbers_under(sheet, "market value") == 0) & (np.abs(notionals) > 0)
        return _held_as_nothing(sheet, is_zero & is_unvalued, "a notional", column)  # A small line is rounded to 0.
    has_prices = flags(sheet.knows, sheet.names)
    if not was_asked:
        sheet.refuse(
            is_zero & has_prices, f"has a quantity, but 0 under {column.title}", [offer(counts[0]), offer(column)]
        )
    is_worthless = worth < _LEAST_WORTH
    return _held_as_nothing(sheet, is_zero & ~is_worthless & (has_prices | (worth > 0)), "a quantity", column)


def _held_as_nothing(sheet: Sheet, lines: Bools, what: str, column: SheetColumn) -> list[Decision]:
    if not lines.any():
        return []
    text = (
        f"{sheet.places(lines)} has {what}, but 0 under {column.title}, so its risk is left out; if it is a future or "
        "a swap, give its exposure there"
    )
    return [doubt("Position", Absurd(text))]
