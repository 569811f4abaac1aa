"""Each line's amount, with the sign of its side."""

from typing import NamedTuple

import numpy as np

from ....engine.core.arrays import Floats
from ...base.decisions import Decision, ToComplete, doubt, listed
from ...cells.grid import shown
from ...lexicon.side_words import NO_SIDE
from ...lexicon.words import words_of
from ...options.entries import option_text, written_column
from ..table.distinct_cells import Bools, lines_where
from ..table.header import UNKNOWN
from ..table.sheet import LONGEST_QUOTED, Sheet
from ..table.sheet_column import SheetColumn
from .side_column import find_sides, lists_trades
from .swap_legs import signed_swaps

_MOST_WORDS_FOR_SIDES = 6  # Buy and sell, to open and to close, and a few more.


class Signed(NamedTuple):
    """Amounts with their signs.

    Attributes
    ----------
    values : The amounts. A positive swap receives fixed.
    column : The place of the column that gave the sides, if one did.
    source : The decision that says so.
    passed_over : A warning, if a column of sides could not be read and was not needed.
    """

    values: Floats
    column: int | None = None
    source: tuple[Decision, ...] = ()
    passed_over: tuple[Decision, ...] = ()


def with_sides(sheet: Sheet, amounts: Floats, swaps: Bools | None = None) -> Signed:
    """Return the amounts with their signs. The `swaps` pay or receive, and the other lines are long or short."""
    if swaps is None or not swaps.any():
        return _long_or_short(sheet, amounts, sheet)
    values = signed_swaps(sheet, amounts, swaps)
    if swaps.all():
        return Signed(values)
    others = _long_or_short(sheet.without(lines_where(swaps)), amounts[~swaps], sheet)
    values[~swaps] = others.values
    return others._replace(values=values)


def _long_or_short(sheet: Sheet, amounts: Floats, whole_table: Sheet) -> Signed:
    """Return the signed amounts of lines that are no swaps. A negative amount that is marked short stays short."""
    column, signs = find_sides(sheet)
    if column is None:
        return Signed(amounts)
    texts = column.texts

    is_unknown = np.isnan(signs)
    if is_unknown.any():
        knows_no_word = not np.nan_to_num(signs).any()
        if sheet.form.reads_loosely and knows_no_word and _signs_stand_alone(sheet, texts, amounts):
            return Signed(amounts, passed_over=(_unread_sides(column),))
        advice = "write long, short, buy or sell, or leave that column out if it gives no sides"
        remedies = _aliases_of_sides(column, is_unknown)
        sheet.refuse(is_unknown, lambda line: f'has "{texts[line]}" under {column.title}; {advice}', remedies)

    is_negative_long = (signs > 0) & (amounts < 0)
    if is_negative_long.any():
        if column.role == "book":
            return Signed(amounts)
        # A blotter may print the cash that was paid: negative for each buy, and positive for each sale.
        are_cash_flows = (amounts * signs <= 0).all() and lists_trades(sheet)
        if not are_cash_flows:
            sheet.refuse(
                is_negative_long, lambda line: f'is negative, but marked "{texts[line]}"; mend its sign or its side'
            )

    values = np.where(signs == 0, amounts, signs * np.abs(amounts))
    if sheet.form.reads_loosely:
        may_be_wrong = _may_not_be_sides(column, amounts * signs)
    else:
        may_be_wrong = whole_table.columns[column.index].role == UNKNOWN
    is_doubtful = may_be_wrong and bool((values != amounts).any())
    source = Decision("Position", f"the signs are those of {column.title}")
    if is_doubtful:
        as_label = option_text("headers", (written_column(column.header.text, column.index + 1), "label"))
        text = f"{source.text}, which turns {sheet.places(values != amounts)}"
        source = doubt("Position", text, f"{as_label} if it gives no sides")
    return Signed(values, column.index, (source,))


def _aliases_of_sides(column: SheetColumn, is_unknown: Bools) -> list[str]:
    """Return the remedy for unknown words. Only the user knows which is which, so it is tried with all as buys."""
    words = list(dict.fromkeys(column.texts[line] for line in lines_where(is_unknown)))
    if len(words) > _MOST_WORDS_FOR_SIDES:
        return []
    blanks = option_text("alias", *((word, "SIDE") for word in words))
    example = option_text("alias", *((word, "buy") for word in words))
    return [ToComplete(f"{blanks}, with buy or sell for each SIDE", example)]


def _signs_stand_alone(sheet: Sheet, texts: list[str], amounts: Floats) -> bool:
    """Return whether unknown words add nothing: all are such as Hold, or the longs have one and the shorts another."""
    if all(NO_SIDE.fullmatch(words_of(text)) for text in set(texts) - {""}):
        return True
    # Dated lines, or an Amount, may be of trades, whose signs are those of the cash that was paid.
    if sheet.having("date", "trade date", "amount") and not sheet.having("shares", "market value"):
        return False
    of_longs = {text for text, amount in zip(texts, amounts, strict=True) if amount > 0}
    of_shorts = {text for text, amount in zip(texts, amounts, strict=True) if amount < 0}
    return len(of_longs) <= 1 and len(of_shorts) == 1 and of_longs != of_shorts


def _unread_sides(column: SheetColumn) -> Decision:
    words = listed([shown(word) for word in dict.fromkeys(filter(None, column.texts))])
    problem = f"{column.title[:LONGEST_QUOTED]} has {words}, and no long, short, buy or sell"
    return doubt("Position", f"{problem}, so each amount keeps its own sign")


def _may_not_be_sides(column: SheetColumn, amounts_times_signs: Floats) -> bool:
    """Return whether its header leaves that open. B and S may be classes of shares, as may a type that turns all."""
    if column.role == "type" and all(len(text) < 2 for text in column.strings):
        return column.header.has_class_as_last_word or bool((amounts_times_signs < 0).all())
    return bool(column.header.text) and column.role in (UNKNOWN, "aside")
