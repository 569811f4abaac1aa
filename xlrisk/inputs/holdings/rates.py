"""Rates and volatilities as decimals. A column has one unit, which the size of its values settles."""

from typing import Any

import numpy as np

from ...engine.core.arrays import Floats
from ..base.decisions import Decision, doubt
from ..lexicon.words import words_of
from .term_units import unit_of
from .trade_sheet import Bools, TradeSheet


def with_percent_sign(cells: list[Any]) -> Bools:
    """Text such as 4.75% has its own unit, and is read as a decimal."""
    return np.array([isinstance(cell, str) and "%" in cell for cell in cells], bool)


def _read(sheet: TradeSheet, field: str, lines: Bools) -> tuple[Floats, Bools, bool]:
    """The values, those among them that have no unit of their own, and whether the header says percent."""
    values = sheet.figures(field, lines)
    bare = ~np.isnan(values)
    if bare.any() and any(map(sheet.strings, sheet.under(field))):
        bare &= ~with_percent_sign(sheet.cells(field, lines))
    return values, bare, "%" in words_of(sheet.header(field))


def _from_percent(values: Floats) -> Floats:
    """Rounded so that 4.2 gives the very number that 0.042 does."""
    return np.round(values / 100, 14)


def read_rates(sheet: TradeSheet, field: str, lines: Bools, decisions: list[Decision]) -> Floats:
    """Coupon, Fixing or Yield: in bp if so headed, in percent if any value is over 0.3, or else decimals."""
    values, bare, headed_percent = _read(sheet, field, lines)
    sizes, header = np.where(bare, np.abs(values), 0), sheet.header(field)
    if unit_of(header) == "basis points":
        sheet.refuse(
            (sizes > 0) & ((sizes < 1) | (sizes > 10_000)),
            lambda line: f"has {values[line]:g} under {header}, which is no likely rate; write it as 4.5%",
        )
        return np.where(bare, np.round(values / 10_000, 14), values)
    if (sizes > 0.3).any():
        sheet.refuse(sizes > 100, lambda line: f"has {values[line]:g} under {header}, which is too large for a rate")
        decisions.append(Decision("Position", f"{header} is in percent"))
        return np.where(bare, _from_percent(values), values)
    if headed_percent:
        sheet.refuse(
            sizes > 0,
            lambda line: (
                f"has {values[line]:g} under {header}, which could be {values[line]:g}% or {100 * values[line]:g}%; "
                "write the column as decimals, under a header with no %"
            ),
        )
    if (sizes > 0.1).any():
        line = int(sizes.argmax())
        text = f"{sheet.place(line)} has {values[line]:g} under {header}, which is taken for {100 * values[line]:g}%"
        decisions.append(doubt("Position", f"{text}; if it is {values[line]:g}%, write {values[line] / 100:g}"))
    return values


def read_vols(sheet: TradeSheet, field: str, lines: Bools, decisions: list[Decision]) -> Floats:
    """In percent if every value is over 3. A mixture is refused."""
    values, bare, headed_percent = _read(sheet, field, lines)
    header = sheet.header(field)

    def has(line: int) -> str:
        return f"has {values[line]:g} under {header}"

    sheet.refuse(values <= 0, lambda line: f"{has(line)}; a volatility is positive, or left empty")
    sheet.refuse(values > 1000, lambda line: f"{has(line)}, which is too large for a volatility")
    large = bare & (values > 3)
    if large.any():
        sheet.refuse(bare & ~large, lambda line: f"{has(line)}, where others are in percent; write them all one way")
        decisions.append(Decision("Position", f"{header} is in percent"))
        return np.where(bare, _from_percent(values), values)
    if headed_percent:
        sheet.refuse(
            bare & (values > 1),
            lambda line: f"{has(line)}, which could be percent or a decimal; write decimals, under a header with no %",
        )
    return values
