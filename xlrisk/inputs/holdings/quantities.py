"""How much of each trade is held. Lines may fill different columns, as shares under Shares and bonds under Face."""

from dataclasses import dataclass

import numpy as np

from ...engine.core.arrays import Floats, Settings
from ..base.decisions import Unclear
from ..lexicon.words import words_of
from .amounts import asked_for, long_less_short, offers
from .header_roles import is_scaled
from .kinds.registry import TERMS
from .term_headers import currency_named
from .trade_sheet import Bools, TradeSheet

COUNTS = ("shares", "face", "position", "holding", "notional")
MONEY = ("market value", "value", "exposure", "amount")


@dataclass(frozen=True)
class Quantities:
    """`values` are unsigned by any Side, and NaN where a line has none. `columns` say where each was found, or -1."""

    values: Floats
    columns: np.ndarray
    header: str

    def under(self, sheet: TradeSheet, *fields: str) -> Bools:
        return self.among(sheet.under(*fields))

    def among(self, columns: list[int]) -> Bools:
        found = np.zeros(len(self.values), bool)
        for column in columns:
            found |= self.columns == column
        return found


def _has_digits(sheet: TradeSheet, column: int) -> bool:
    """A column headed Position may hold Long and Short."""
    return sheet.is_numeric(column) or any(map(str.isdigit, "".join(sheet.texts(column))))


def _repeats_market_value(sheet: TradeSheet, column: int) -> bool:
    """As a fund's Notional Value does."""
    own = sheet.numbers(column)
    return any(np.allclose(own, sheet.numbers(j), rtol=1e-4, equal_nan=True) for j in sheet.under("market value"))


def quantity_terms() -> list[str]:
    """Return the columns of the terms that may stand in for Quantity."""
    return [column for column, term in TERMS.items() if term.is_quantity]


def _count_columns(sheet: TradeSheet) -> list[int]:
    columns = [j for j in sheet.under(*COUNTS, *quantity_terms()) if _has_digits(sheet, j)]
    counts = [j for j in columns if sheet.fields[j] != "notional" or not _repeats_market_value(sheet, j)]
    if not counts and sheet.what == "trade":
        counts = [j for j, header in enumerate(sheet.headers) if words_of(header) in ("change", "trade")]
    return counts or columns


def _merged(sheet: TradeSheet, columns: list[int]) -> tuple[Floats, np.ndarray]:
    values, found = np.full(len(sheet.rows), np.nan), np.full(len(sheet.rows), -1)
    for column in columns:
        own = sheet.figures_in(column)
        held, filled = np.abs(values) > 0, np.abs(own) > 0
        if (differ := held & filled & ~np.isclose(np.abs(values), np.abs(own), rtol=1e-9)).any():
            line = int(differ.argmax())
            both = [int(found[line]), column]
            names = " and ".join(map(sheet.called, both))
            raise Unclear(f"{sheet.place(line)} has two quantities, under {names}", offers(sheet, both))
        take = np.where(held, own < 0, ~np.isnan(own))
        values, found = np.where(take, own, values), np.where(take & ~held, column, found)
    return values, found


def value_columns(sheet: TradeSheet, fields: tuple[str, ...]) -> list[int]:
    """Columns of money, the surest first: by field, and the line's own currency before a named one."""
    columns = [j for j in sheet.under(*fields) if _has_digits(sheet, j)]
    return sorted(columns, key=lambda j: (fields.index(sheet.fields[j]), currency_named(sheet.headers[j]) is not None))


def read_quantities(sheet: TradeSheet, options: Settings) -> Quantities:
    """A line with nothing in any column of quantities has its money, which only a stock or cash may go by."""
    wanted = options.get("amount")
    if wanted and (sheet.what == "position" or wanted.casefold() in map(str.casefold, sheet.headers)):
        counts = [asked_for(sheet, wanted)]
    else:
        counts = _count_columns(sheet)
        if not counts and (netted := long_less_short(sheet, options)) and netted.measure != "value":
            return Quantities(netted.values, np.full(len(sheet.rows), sheet.having("long")[0]), netted.header)
    values, found = _merged(sheet, counts)
    for column in value_columns(sheet, MONEY) if np.isnan(values).any() else ():
        own = sheet.figures_in(column, np.isnan(values))
        values, found = np.where(np.isnan(own), values, own), np.where(np.isnan(own), found, column)
    used = [j for j in dict.fromkeys([*counts, *sheet.under(*MONEY)]) if (found == j).any()]
    for column in (j for j in used if is_scaled(sheet.headers[j])):
        problem = f"has its amount under {sheet.called(column)}; write it in full, and not in thousands or millions"
        sheet.refuse((found == column) & (values != 0), problem)
    return Quantities(values, found, " and ".join(sheet.called(j) for j in [j for j in used if j in counts] or used))


def in_money(sheet: TradeSheet, held: Quantities, stocks: Bools, contracts: Bools, options: Settings) -> Bools:
    """The stocks that are given in money. `contracts` are the lines whose quantity must be a count."""
    notional, holdings = held.under(sheet, "notional"), options.get("holdings")
    money = held.under(sheet, "market value", "value", "exposure")
    if holdings == "shares":
        return stocks & money
    if holdings == "value":
        money |= held.under(sheet, "position", "holding", "notional", "amount")
    elif sheet.under("shares"):
        money |= notional | held.under(sheet, "amount")
    unclear = (stocks & ~money & held.under(sheet, "notional", "amount")) | (contracts & notional)
    if unclear.any():
        line = int(unclear.argmax())
        problem = f"{sheet.place(line)} has its amount under {sheet.called(held.columns[line])}"
        if stocks[line]:
            raise Unclear(f"{problem}, which could be money or shares", ["holdings=value", "holdings=shares"])
        raise Unclear(
            f"{problem}, and needs a count of contracts under Quantity; if it is that count", ["holdings=shares"]
        )
    return stocks & money


def require_quantities(sheet: TradeSheet, held: Quantities, may_be_money: Bools, options: Settings) -> None:
    sheet.refuse(np.isnan(held.values), "has no Quantity; write 0 for none")
    sheet.refuse(held.under(sheet, "weight"), "is given as a weight, and a trade table needs a Quantity")
    faces = held.among([j for j in sheet.under("value") if {"par", "face"} & set(words_of(sheet.headers[j]).split())])
    faces &= sheet.filled("maturity") & ~sheet.filled("strike") & (sheet.what == "position")
    sheet.refuse(
        ~may_be_money & ~faces & held.under(sheet, "market value", "value", "exposure"),
        lambda line: f"has no Quantity, and {sheet.called(held.columns[line])} does not say how much of it is held",
    )
    if (unsure := ~may_be_money & (faces | held.under(sheet, "amount"))).any() and sheet.what == "position":
        column = int(held.columns[unsure.argmax()])
        if options.get("amount", "").casefold() not in (sheet.headers[column].casefold(), str(column + 1)):
            problem = f"{sheet.place(int(unsure.argmax()))} has no Quantity; if {sheet.called(column)} is its quantity"
            raise Unclear(problem, offers(sheet, [column]))
