"""Unread columns whose cells could be a term that some lines lack. This is asked only on the way to a refusal."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ....engine.core.arrays import Floats
from ....engine.core.errors import BadInput
from ...cells.dates import column_dates, is_date
from ...lexicon.route_words import A_SIZE, NO_SIZE
from ...options.entries import option_text, written_column
from .distinct_cells import Bools, lines_where
from .header import UNKNOWN
from .sheet import Sheet
from .sheet_column import SheetColumn

_SERIALS_OF_MATURITIES = (40_000, 75_000)  # From 2009 to 2105.
_DIGITS_OF_MATURITIES = (20_090_101, 21_051_231)
_HIGHEST_COUPON = 20.0  # In percent.
_HIGHEST_DECIMAL_COUPON = 0.2
_STEPS_OF_COUPONS = (0.125, 0.05)  # Most coupons are a multiple of one of these, as few yields are.
_STEP_OF_STRIKES = 0.5
_DIGITS_OF_A_STRIKE = 3  # One that is no such multiple, such as 1.12, has at most so many significant digits.
_USUAL_SIZES = (1, 2, 5, 10, 20, 25, 50, 100, 200, 250, 500, 1000, 2500, 5000, 10_000, 25_000, 42_000, 100_000, 125_000)
_LEAST_TELLING_SIZE = 10  # A 2 or a 5 may count anything, so its header must say that it is a size.

# How well a column fits a term on some lines. A higher score is better, and None is no fit.
_Fit = Callable[[SheetColumn, Bools], float | None]


def _is_multiple(values: Floats, step: float) -> Bools:
    return np.isclose(values / step, np.round(values / step), rtol=0, atol=1e-6)


def _latest(cells: list[Any]) -> float | None:
    """Return the last of these dates, in any order of day and month that fits them."""
    for order in (None, "dmy", "mdy"):
        try:
            return float(np.max(column_dates(cells, str, order)))
        except BadInput:
            continue
    return None


def may_be_maturity(cell: Any) -> bool:
    """Return whether it is a date, or a serial number or yyyymmdd that is not so round as an amount is."""
    if not isinstance(cell, int | float):
        return is_date(cell)
    is_in_range = any(first <= cell <= last for first, last in (_SERIALS_OF_MATURITIES, _DIGITS_OF_MATURITIES))
    return is_in_range and cell % 1 == 0 and cell % 1000 != 0


def _as_maturity(column: SheetColumn, lines: Bools) -> float | None:
    """Score dates by how late they are, since an issue, a call and the next coupon all come before the maturity."""
    cells = list(dict.fromkeys(column.cells[line] for line in lines_where(lines)))
    return _latest(cells) if all(map(may_be_maturity, cells)) else None


def _as_coupon(column: SheetColumn, lines: Bools) -> float | None:
    values = column.numbers[lines]
    if column.header.may_be_a_quote or not ((values >= 0) & (values <= _HIGHEST_COUPON)).all() or not values.any():
        return None
    percent = 100 * values if values.max() <= _HIGHEST_DECIMAL_COUPON else values
    is_round = np.any([_is_multiple(percent, step) for step in _STEPS_OF_COUPONS], axis=0)
    if column.header.is_unread_bond_term:
        return 2.0
    are_counts = _is_multiple(values, 1).all()  # Such as the payments in a year, or the number of a row.
    return float(is_round.mean()) if is_round.mean() >= 1 / 2 and not are_counts else None


def _as_strike(column: SheetColumn, lines: Bools) -> float | None:
    values = column.numbers[lines]
    if not (values > 0).all() or column.role != UNKNOWN or _as_maturity(column, lines) is not None:
        return None
    is_short = np.array([float(f"{value:.{_DIGITS_OF_A_STRIKE}g}") == value for value in values.tolist()])
    is_round = _is_multiple(values, _STEP_OF_STRIKES)
    if not (is_round | is_short).all():
        return None
    return float(is_round.mean()) - _are_usual_sizes(values)


def _are_usual_sizes(values: Floats) -> bool:
    return bool(np.isin(values, _USUAL_SIZES).all() and (values > 1).any())


def _as_multiplier(column: SheetColumn, lines: Bools) -> float | None:
    values = column.numbers[lines]
    words = column.header.words
    if not _are_usual_sizes(values) or NO_SIZE.search(words):
        return None
    return 1.0 if values.max() >= _LEAST_TELLING_SIZE or A_SIZE.search(words) else None


def _as_underlying(column: SheetColumn, lines: Bools) -> float | None:
    return 1.0 if all(column.knows(column.texts[line]) for line in lines_where(lines)) else None


_FITS: dict[str, _Fit] = {
    "maturity": _as_maturity,
    "coupon": _as_coupon,
    "strike": _as_strike,
    "multiplier": _as_multiplier,
    "underlying": _as_underlying,
}


def fitting_columns(sheet: Sheet, lines: Bools, fields: Sequence[str]) -> dict[str, SheetColumn]:
    """Return the unread column that best fits each field on all these lines. Of two that fit as well, neither."""
    unread = [column for column in sheet.under(UNKNOWN, "other") if column not in sheet.asset_columns]
    chosen: dict[str, SheetColumn] = {}
    for field in filter(_FITS.__contains__, fields):
        scores = {column: _FITS[field](column, lines) for column in unread if column not in chosen.values()}
        best = max((score for score in scores.values() if score is not None), default=None)
        columns = [column for column, score in scores.items() if score is not None and score == best]
        if len(columns) == 1:
            chosen[field] = columns[0]
    return chosen


def as_headers(columns: dict[str, SheetColumn]) -> str:
    """Return the option that gives these columns their fields, such as "headers=Verfall:maturity"."""
    pairs = [(written_column(column.header.text, column.index + 1), field) for field, column in columns.items()]
    return option_text("headers", *pairs)
