"""A swap or a currency forward that has a line for each leg. The lines are joined into one trade, or are refused."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...base.currencies import pair_of, stated_currency
from ...base.decisions import Decision, doubt
from ...lexicon import route_words as known
from ...lexicon.words import words_of
from ..classifier.type_words import type_of
from ..sides.side_column import sign_of
from ..sides.swap_legs import swap_sign
from ..table.edits import Edit, edited
from ..table.header import UNKNOWN, header_of
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn

_AMOUNTS = ("notional", "shares", "face", "amount", "position")
_OF_ONE_LEG = ("market value", "value", "price")  # What one leg is worth says nothing of the trade.
_OF_THE_FLOATING_LEG = ("fixing", "underlying", "start", "leg spread", "other", UNKNOWN)
_LEG_HEADERS = ("Buy Currency", "Buy Amount", "Sell Currency", "Sell Amount")


def _id_columns(sheet: Sheet) -> list[SheetColumn]:
    unread = [column for column in sheet.under(UNKNOWN, "other") if known.TRADE_NUMBER.search(column.header.words)]
    return [column for column in (*sheet.under("id"), *unread) if not known.NO_TRADE_NUMBER.search(column.header.words)]


def _groups(sheet: Sheet, columns: list[SheetColumn]) -> Iterator[list[int]]:
    """Yield the lines that share an entry of one of these columns, and a maturity."""
    days = sheet.under("maturity")
    days = days or [column for column in sheet.columns if known.DAY_OF_DELIVERY.fullmatch(column.header.words)]
    for column in columns if days else ():
        if len(set(column.texts)) == sheet.height:
            continue
        lines_by_key: dict[tuple[str, str], list[int]] = {}
        for line, key in enumerate(zip(column.texts, days[0].texts, strict=True)):
            if all(key):
                lines_by_key.setdefault(key, []).append(line)
        yield from (lines for lines in lines_by_key.values() if len(lines) > 1)


def _texts(sheet: Sheet, line: int, *fields: str) -> list[str]:
    return [column.texts[line] for column in sheet.under(*fields) if column.texts[line]]


def _are_swaps(sheet: Sheet, lines: list[int]) -> bool:
    return all("swap" in map(type_of, _texts(sheet, line, "type")) for line in lines)


def _are_forwards(sheet: Sheet, lines: list[int]) -> bool:
    types = ([words_of(text) for text in _texts(sheet, line, "type")] for line in lines)
    return all(any(map(known.TYPE_OF_FX_FORWARD.fullmatch, words)) for words in types)


def _currency(sheet: Sheet, line: int) -> str:
    codes = map(stated_currency, _texts(sheet, line, "notional currency", "currency"))
    return next(filter(None, codes), "")


def _amount(sheet: Sheet, line: int) -> float:
    columns = [column for column in sheet.under(*_AMOUNTS) if not (column.header.is_scaled or column.header.unit)]
    return next((float(column.numbers[line]) for column in columns if abs(column.numbers[line]) > 0), np.nan)


def _sign(sheet: Sheet, line: int) -> float:
    """Return 1 for a leg that is received and -1 for one that is paid, by its side or else by its amount."""
    for text in _texts(sheet, line, "pay receive", "side"):
        verb = words_of(text).partition(" ")[0]
        if sign := swap_sign(verb) or sign_of(text):
            return float(np.sign(sign)) if sign < 0 or _amount(sheet, line) > 0 else np.nan
    return float(np.sign(_amount(sheet, line)))


def _rate_of_leg(sheet: Sheet, line: int) -> str:
    """Return "fixed" or "floating", by a cell that says so, or else by whether the line has a Coupon."""
    columns = [column for column in sheet.columns if column.strings]
    stated = {known.RATE_OF_A_LEG.of(words_of(column.texts[line])) for column in columns} - {""}
    if len(stated) == 1:
        return stated.pop()
    return "fixed" if any(column.filled[line] for column in sheet.under("coupon")) else "floating"


def _are_legs(sheet: Sheet, lines: list[int]) -> bool:
    """Return whether these lines, which share an Id, are parts of a trade and not whole trades."""
    currencies = {_currency(sheet, line) for line in lines} - {""}
    if _are_swaps(sheet, lines):
        is_two_way = {_sign(sheet, line) for line in lines} >= {1.0, -1.0}
        rates = {_rate_of_leg(sheet, line) for line in lines}
        return len(rates) > 1 or (is_two_way and (len(currencies) > 1 or rates == {"floating"}))
    if len(currencies) < 2 or not _are_forwards(sheet, lines):
        return False
    names = {text for line in lines for text in _texts(sheet, line, "underlying", "asset")}
    are_on_prices = any(sheet.knows(name) and not pair_of(name) and not stated_currency(name) for name in names)
    return not are_on_prices and all(set(pair) == currencies for pair in map(pair_of, names) if pair)


def _obstacle(sheet: Sheet, lines: list[int]) -> str:
    """Return why these legs make no trade that is priced, or an empty string if they make one."""
    if len(lines) > 2:
        return f"it has {len(lines)} legs"
    first, second = lines
    if _are_swaps(sheet, lines):
        if _currency(sheet, first) != _currency(sheet, second):
            return "a swap of two currencies is not priced"
        if _rate_of_leg(sheet, first) == _rate_of_leg(sheet, second):
            return "it has no fixed rate"
        if abs(_amount(sheet, first)) != abs(_amount(sheet, second)):
            return "its legs do not have one notional"
    if _sign(sheet, first) * _sign(sheet, second) != -1:
        return "it does not have one amount that is paid and one that is received"
    return ""


def require_no_legs(sheet: Sheet) -> None:
    """Refuse all the legs that were not joined, so that none is left to be priced as a whole trade."""
    problems: dict[int, str] = {}
    for lines in _groups(sheet, _id_columns(sheet)):
        if _are_legs(sheet, lines):
            cause = _obstacle(sheet, lines) or "they cannot be joined"
            problems |= dict.fromkeys(lines, f"is one leg of a trade that has a line for each, and {cause}")
    sheet.refuse(np.isin(np.arange(sheet.height), list(problems)), problems.__getitem__)


def _swap_edits(sheet: Sheet, fixed: int, floating: int) -> Iterator[Edit]:
    for column in sheet.under(*_OF_THE_FLOATING_LEG):
        if column.texts[floating] and not column.filled[fixed]:
            yield Edit(column.index, column.header, {fixed: column.cells[floating]})


def _floating_coupons(sheet: Sheet, fixed: int, floating: int) -> Iterator[Decision]:
    for column in sheet.under("coupon"):
        if column.filled[floating] and column.texts[floating] != column.texts[fixed]:
            problem = f"the floating leg's {column.title} is left out, as it could be a Fixing or a spread"
            yield doubt("Position", f"{sheet.place(floating)}: {problem}")


def _forward_edits(sheet: Sheet, bought: int, sold: int) -> Iterator[Edit]:
    """Yield both legs as columns of the bought one's line."""
    cells: list[Any] = []
    for line in (bought, sold):
        cells += [_currency(sheet, line), abs(_amount(sheet, line))]
    for place, (title, cell) in enumerate(zip(_LEG_HEADERS, cells, strict=True), sheet.width):
        yield Edit(place, header_of(title), {bought: cell})
    for column in sheet.under("strike"):
        yield Edit(column.index, column.header, {bought: None})


def with_legs_joined(sheet: Sheet, may_add_legs: bool) -> Sheet:
    """Return the sheet with one line for each such trade: a swap's fixed leg, or a forward's bought one.

    A forward's legs become columns, so `may_add_legs` is false for a table that has such columns of its own.
    """
    if not sheet.under("type"):
        return sheet
    edits: list[Edit] = []
    doubts: list[Decision] = []
    kept_by_dropped: dict[int, int] = {}
    joined: set[int] = set()
    for lines in _groups(sheet, _id_columns(sheet) or sheet.under("asset", "name")):
        if joined.intersection(lines) or not _are_legs(sheet, lines) or _obstacle(sheet, lines):
            continue
        if _are_swaps(sheet, lines):
            kept, dropped = sorted(lines, key=lambda line: _rate_of_leg(sheet, line) != "fixed")
            edits += _swap_edits(sheet, kept, dropped)
            doubts += _floating_coupons(sheet, kept, dropped)
        elif may_add_legs:
            dropped, kept = sorted(lines, key=lambda line: _sign(sheet, line))
            edits += _forward_edits(sheet, kept, dropped)
        else:
            continue
        kept_by_dropped[dropped] = kept
        joined.update(lines)
    if not joined:
        return sheet
    blanks = dict.fromkeys(kept_by_dropped.values())
    edits += [Edit(column.index, column.header, blanks) for column in sheet.under(*_OF_ONE_LEG)]
    note = Decision("Position", f"{sheet.rows_named(kept_by_dropped)}: a leg that is joined to the other of its trade")
    return edited(sheet, edits, doubts[:1]).without(kept_by_dropped, note)
