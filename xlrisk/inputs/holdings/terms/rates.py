"""Rates and volatilities as decimals. A column has one unit, which the size of its values settles."""

from typing import Any, NamedTuple

import numpy as np

from ....engine.core.arrays import Floats
from ...base.decisions import Decision, doubt
from ...options.entries import option_text, written_column
from ..table.distinct_cells import Bools
from ..table.sheet import Sheet

# As decimals, rates are seldom over 10%, and never over 30%. As percentages, they are never over 100%.
_LARGEST_USUAL_RATE = 0.1
LARGEST_DECIMAL_RATE = 0.3
_LARGEST_PERCENT_RATE = 100
_BASIS_POINTS_IN_ONE = 10_000
# As decimals, volatilities are never over 300%. As percentages, they are never over 1,000%.
_LARGEST_DECIMAL_VOL = 3
_LARGEST_PERCENT_VOL = 1000
_LEAST_VOL = 0.001  # Even a pegged currency has more. Yahoo prints 0.00001 where it finds none.
_DECIMALS = 14  # So that 4.2 in percent gives the very number that 0.042 does.


class _Stated(NamedTuple):
    """A field's values. Those that are `bare` have no unit of their own, as the text 4.75% has."""

    values: Floats
    bare: Bools
    title: str

    def on(self, line: int) -> str:
        return f"has {self.values[line]:g} under {self.title}"

    def divided_by(self, unit: float) -> Floats:
        return np.where(self.bare, np.round(self.values / unit, _DECIMALS), self.values)


def with_percent_sign(cells: list[Any]) -> Bools:
    """Return where a cell is text such as 4.75%, which is read as a decimal."""
    return np.array([isinstance(cell, str) and "%" in cell for cell in cells], bool)


def _stated(sheet: Sheet, field: str, lines: Bools) -> _Stated:
    values = sheet.figures(field, lines)
    bare = ~np.isnan(values)
    if bare.any() and any(column.strings for column in sheet.under(field)):
        bare &= ~with_percent_sign(sheet.cells(field, lines))
    return _Stated(values, bare, sheet.title(field))


def _outweighed(sheet: Sheet, stated: _Stated, sizes: Floats) -> list[Decision]:
    """Return a warning if the rates that look like decimals are on as much of the book as those that say percent."""
    small = (sizes > 0) & (sizes < _LARGEST_USUAL_RATE)
    if not small.any():
        return []
    columns = [column for column in sheet.under("face", "notional", "shares") if column.filled[sizes > 0].all()]
    amounts = np.nan_to_num(np.abs(columns[0].numbers)) if columns else np.ones(sheet.height)
    if amounts[small].sum() < amounts[sizes > LARGEST_DECIMAL_RATE].sum():
        return []
    line = int(small.argmax())
    other = int(sizes.argmax())
    text = (
        f"{sheet.place(line)} {stated.on(line)}, which is taken for {stated.values[line]:g}%, as "
        f"{sheet.row_named(other)} has {stated.values[other]:g}; write each with a percent sign"
    )
    return [doubt("Position", text)]


def read_rates(sheet: Sheet, field: str, lines: Bools, decisions: list[Decision]) -> Floats:
    """Return a Coupon, a Fixing or a Yield. It is in basis points if so headed, and in percent if any is large."""
    stated = _stated(sheet, field, lines)
    values = stated.values
    if not stated.bare.any():
        return values
    sizes = np.where(stated.bare, np.abs(values), 0)

    if sheet.header(field).unit == "basis points":
        unlikely = (sizes > 0) & ((sizes < 1) | (sizes > _BASIS_POINTS_IN_ONE))
        sheet.refuse(unlikely, lambda line: f"{stated.on(line)}, which is no likely rate; write it as 4.5%")
        return stated.divided_by(_BASIS_POINTS_IN_ONE)
    if (sizes > LARGEST_DECIMAL_RATE).any():
        sheet.refuse(sizes > _LARGEST_PERCENT_RATE, lambda line: f"{stated.on(line)}, which is too large for a rate")
        decisions.append(Decision("Position", f"{stated.title} is in percent"))
        if not sheet.header(field).says_percent:
            decisions.extend(_outweighed(sheet, stated, sizes))
        return stated.divided_by(100)
    if sheet.header(field).says_percent:
        sheet.refuse(
            sizes > 0,
            lambda line: (
                f"{stated.on(line)}, which could be {values[line]:g}% or {100 * values[line]:g}%; "
                "write the column as decimals, under a header with no %"
            ),
        )
    if (sizes > _LARGEST_USUAL_RATE).any():
        line = int(sizes.argmax())
        text = f"{sheet.place(line)} {stated.on(line)}, which is taken for {100 * values[line]:g}%"
        decisions.append(doubt("Position", f"{text}; if it is {values[line]:g}%, write {values[line] / 100:g}"))
    return values


def _without_placeholders(sheet: Sheet, stated: _Stated, decisions: list[Decision]) -> _Stated:
    """Return the volatilities without those that a vendor prints where it found none, if a Price can stand in."""
    is_placeholder = (stated.values >= 0) & (stated.values < _LEAST_VOL)
    if not is_placeholder.any():
        return stated
    is_dropped = is_placeholder & sheet.filled("price")
    for lines, outcome in ((is_dropped, "so its Price is used"), (is_placeholder & ~is_dropped, "but is used")):
        if lines.any():
            text = f"{stated.on(int(lines.argmax()))}, which looks like a placeholder for a volatility, {outcome}"
            decisions.append(doubt("Position", f"{sheet.places(lines)} {text}"))
    return _Stated(np.where(is_dropped, np.nan, stated.values), stated.bare & ~is_dropped, stated.title)


def _to_go_by_price(sheet: Sheet, field: str, lines: Bools) -> list[str]:
    """Return the option that sets a column of volatilities aside, if each of these lines has a Price instead."""
    if not lines.any() or not sheet.filled("price")[lines].all():
        return []
    labels = [(written_column(column.header.text, column.index + 1), "label") for column in sheet.under(field)]
    return [option_text("headers", *labels)]


def read_vols(sheet: Sheet, field: str, lines: Bools, decisions: list[Decision]) -> Floats:
    """Return volatilities. They are in percent if all are large, and a mixture is refused."""
    stated = _without_placeholders(sheet, _stated(sheet, field, lines), decisions)
    values = stated.values
    sheet.refuse(values <= 0, lambda line: f"{stated.on(line)}; a volatility is positive, or left empty")
    by_price = _to_go_by_price(sheet, field, ~np.isnan(values))
    too_large = "which is too large for a volatility"
    sheet.refuse(values > _LARGEST_PERCENT_VOL, lambda line: f"{stated.on(line)}, {too_large}", by_price)

    is_large = stated.bare & (values > _LARGEST_DECIMAL_VOL)
    if is_large.any():
        problem = "where others are in percent; write them all one way"
        sheet.refuse(stated.bare & ~is_large, lambda line: f"{stated.on(line)}, {problem}", by_price)
        decisions.append(Decision("Position", f"{stated.title} is in percent"))
        return stated.divided_by(100)
    if sheet.header(field).says_percent:
        problem = "which could be percent or a decimal; write decimals, under a header with no %"
        sheet.refuse(stated.bare & (values > 1), lambda line: f"{stated.on(line)}, {problem}")
    return values
