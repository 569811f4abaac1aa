"""What a portfolio has. The report chooses its sheets, blocks, settings and labels by that alone."""

from collections.abc import Iterable
from enum import Flag, auto
from typing import TypeVar

from ...inputs.holdings.result import Holdings
from ...inputs.layout.table import Table

Part = TypeVar("Part")


class Has(Flag):
    """What there is to report on, and equally what a part of the report needs.

    A part that needs `Has.FACTORS | Has.DATES` appears if `Has.FACTORS | Has.DATES in has`. A live workbook can be
    pasted over, so the parts that every report has look for books and a limit with formulas instead.
    """

    ANYTHING = 0  # Every portfolio meets this need.
    BOOKS = auto()
    TERMS = auto()  # Lines with terms to price, such as a maturity, which an asset and an amount cannot describe.
    FACTORS = auto()  # Risk factors, which are not simply the lines' own prices.
    GREEKS = auto()
    BASE_CURRENCY = auto()  # Its figures are money in one currency, and cannot be returns.
    DATES = auto()
    LIMIT = auto()
    PRICES_TO_COME = auto()  # A template's prices will be pasted over, so formulas must find their worst runs.


def contents_of(data: Table, position: Holdings | None, limit: float | None) -> Has:
    """Return what a portfolio has. Nothing else in the reports asks what it holds."""
    has = Has.ANYTHING
    if position is not None and position.trades is not None:
        # Whatever is priced from a market has all of these, whichever its instruments are.
        has |= Has.TERMS | Has.FACTORS | Has.GREEKS | Has.BASE_CURRENCY
    if position is not None and any(position.books or ()):
        has |= Has.BOOKS
    if data.series[0].calendar.dates is not None:
        has |= Has.DATES
    if limit is not None:
        has |= Has.LIMIT
    return has


def suited(entries: Iterable[tuple[Has, Part]], has: Has) -> list[Part]:
    """Return the parts whose needs are met, in their order. Each entry is what a part needs, and the part."""
    return [part for needs, part in entries if needs in has]
