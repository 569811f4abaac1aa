"""A currency forward that is written as two legs. It is restated as a pair, a quantity and a strike."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ....engine.core.arrays import Floats
from ...base.currencies import is_minor, pair_of, stated_currency
from ...base.decisions import Decision
from ...lexicon import route_words as known
from ...lexicon.words import words_of
from ..classifier.type_words import out_of_scope
from ..table.distinct_cells import Bools, each, flags, lines_where
from ..table.edits import Edit, edited
from ..table.header import LABEL, UNKNOWN, Evidence, header_of
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .leg_lines import with_legs_joined

_WORD_OR_NUMBER = re.compile(r"\d+|[^\W\d]+")
_SIGNS = {"bought": 1.0, "sold": -1.0}
# The legs say all that these could, and perhaps of the pair the other way up.
_SAID_BY_THE_LEGS = (
    "underlying", "strike", "side", "pay receive", "currency", "shares", "notional", "amount", "position",
    "underlying price", "notional currency", "type",
)  # fmt: skip


class _Leg(NamedTuple):
    """The columns of one leg. Its `sign` is 0 where its header does not say whether it is bought."""

    sign: float
    currency: SheetColumn
    amount: SheetColumn
    side: SheetColumn | None


@lru_cache(maxsize=4096)
def _leg_and_part(header_words: str) -> tuple[str, str] | None:
    """Return ("bought", "currency") for Buy Ccy, and None for a header that is of no leg."""
    words = _WORD_OR_NUMBER.findall(header_words)
    for cut in range(1, len(words)):
        start = " ".join(words[:cut])
        end = " ".join(words[cut:])
        for leg, part in ((start, end), (end, start)):
            if known.FX_LEGS.of(leg) and known.PARTS_OF_A_LEG.of(part):
                return known.FX_LEGS.of(leg), known.PARTS_OF_A_LEG.of(part)
    return None


def _columns_of_legs(sheet: Sheet) -> dict[tuple[str, str], SheetColumn]:
    return {key: column for column in sheet.columns if (key := _leg_and_part(column.header.words))}


def _is_no_forward(text: str) -> bool:
    return bool(known.AN_OPTION.search(words_of(text)) or out_of_scope(text))


def _two_legs(columns: dict[tuple[str, str], SheetColumn]) -> list[_Leg]:
    for names in (("bought", "sold"), ("first", "second")):
        if all((name, part) in columns for name in names for part in ("currency", "amount")):
            return [
                _Leg(
                    _SIGNS.get(name, 0), columns[name, "currency"], columns[name, "amount"], columns.get((name, "side"))
                )
                for name in names
            ]
    return []


def _forwards(sheet: Sheet, legs: list[_Leg]) -> Bools:
    """Return the lines that exchange two currencies once, and that do not also give a pair, an amount and a strike."""
    first, second = (np.array(leg.currency.texts) for leg in legs)
    lines = (first != "") & (second != "") & (first != second)
    lines &= ~sheet.filled("call put") & ~sheet.filled("coupon")
    for column in sheet.columns:
        if (_leg_and_part(column.header.words) or ("", ""))[1] == "interest":
            lines &= ~column.filled
        elif column.strings and column.field != "book":  # Any column may say what the product is.
            lines &= ~flags(_is_no_forward, column.texts)
    for column in sheet.under("type"):
        lines &= flags(lambda text: not text or known.TYPE_OF_FX_FORWARD.fullmatch(words_of(text)), column.texts)
    has_amount = sheet.filled("shares") | sheet.filled("notional")
    return np.asarray(lines & ~(sheet.filled("underlying") & sheet.filled("strike") & has_amount))


def _currencies(sheet: Sheet, leg: _Leg, lines: Bools) -> list[str]:
    texts = leg.currency.texts
    codes = each(lambda text: stated_currency(text) or "", texts)
    sheet.refuse(
        lines & flags(lambda code: not code or is_minor(code), codes),
        lambda line: f'has "{texts[line]}" under {leg.currency.title}; write a code, such as USD',
    )
    return codes


def _stated_signs(sheet: Sheet, leg: _Leg, lines: Bools) -> Floats:
    """Return 1 where the leg's header or its side says that it is bought, -1 for sold, and 0 where neither says."""
    side = leg.side
    if leg.sign or side is None:
        return np.full(sheet.height, float(leg.sign))
    signs = np.array(each(lambda text: _SIGNS.get(known.FX_LEGS.of(words_of(text)), 0.0), side.texts))
    sheet.refuse(
        lines & side.filled & (signs == 0),
        lambda line: f'has "{side.texts[line]}" under {side.title}; write pay or receive',
    )
    return signs


def _signed_amounts(sheet: Sheet, legs: list[_Leg], lines: Bools) -> tuple[Floats, Floats]:
    """Return what each leg receives, which is negative for the one that pays."""
    amounts = []
    for leg in legs:
        title = leg.amount.title
        is_scaled = leg.amount.header.is_scaled or bool(leg.amount.header.unit)
        sheet.refuse(lines & is_scaled, f"has its amount under {title}; write it in full")
        amounts.append(sheet.figures_in(leg.amount, lines))
        sheet.refuse(lines & np.isnan(amounts[-1]), f"has no amount under {title}")
    first, second = amounts
    sheet.refuse(lines & ((first == 0) != (second == 0)), "exchanges an amount for nothing")

    of_first, of_second = (_stated_signs(sheet, leg, lines) for leg in legs)
    signs = np.sign(of_first - of_second)
    by_amounts = (of_first == 0) & (of_second == 0) & (first * second < 0)
    signs = np.where(by_amounts, np.sign(first), signs)
    sheet.refuse(lines & (first != 0) & (signs == 0), "must have one leg that is bought and one that is sold")
    bought = np.where(signs > 0, first, second)
    sheet.refuse(lines & (bought < 0), "has a negative amount in the leg that is bought")
    return signs * np.abs(first), -signs * np.abs(second)


def _as_pair(sheet: Sheet, amounts: dict[str, float]) -> tuple[str, float, float | None]:
    """Return the pair, the quantity and the strike. The pair is the market's, or else has its dearer currency first."""
    first, second = sorted(amounts, key=lambda code: abs(amounts[code]))
    if sheet.knows(second + first) and not sheet.knows(first + second):
        first, second = second, first
    pair = first + second if pair_of(first + second) else f"{first}/{second}"
    return pair, amounts[first], -amounts[second] / amounts[first] if amounts[first] else None


def _delivery_as_maturity(sheet: Sheet, lines: Bools) -> list[Edit]:
    """A Value Date is when a forward matures, but another kind of trade only begins then."""
    days = [column for column in sheet.columns if known.DAY_OF_DELIVERY.fullmatch(column.header.words)]
    if sheet.under("maturity") or len(days) != 1 or (days[0].filled & ~lines).any():
        return []
    return [Edit(days[0].index, days[0].header.read_as("maturity", Evidence.WHOLE_HEADER), {})]


def with_legs_as_pairs(sheet: Sheet) -> Sheet:
    """Return the sheet with a Type, an Underlying, a Quantity and a Strike for each forward that has two legs."""
    sheet = with_legs_joined(sheet, may_add_legs=not _two_legs(_columns_of_legs(sheet)))
    columns = _columns_of_legs(sheet)
    legs = _two_legs(columns)
    if not legs or not (lines := _forwards(sheet, legs)).any():
        return sheet
    first_codes, second_codes = (_currencies(sheet, leg, lines) for leg in legs)
    first_amounts, second_amounts = _signed_amounts(sheet, legs, lines)
    sheet.refuse(lines & (np.array(first_codes) == np.array(second_codes)), "has one currency in both its legs")

    cells: dict[str, dict[int, Any]] = {"Type": {}, "Underlying": {}, "Quantity": {}, "Strike": {}}
    for line in lines_where(lines):
        amounts = {first_codes[line]: float(first_amounts[line]), second_codes[line]: float(second_amounts[line])}
        for by_line, cell in zip(cells.values(), ("forward", *_as_pair(sheet, amounts)), strict=True):
            by_line[line] = cell

    blanks = dict.fromkeys(lines_where(lines))
    of_legs = list(columns.values())
    rates = [column for column in sheet.under(UNKNOWN, "other") if known.AGREED_RATE.fullmatch(column.header.words)]
    of_legs += [column for column in rates if not (column.filled & ~lines).any()]  # One amount over the other.
    others = [column for column in sheet.under(*_SAID_BY_THE_LEGS) if column not in of_legs]
    edits = [Edit(column.index, column.header, blanks) for column in others]
    edits += [Edit(column.index, column.header.read_as(LABEL, Evidence.WHOLE_HEADER), {}) for column in of_legs]
    edits += _delivery_as_maturity(sheet, lines)
    width = sheet.width
    for title, by_line in cells.items():
        header = header_of(title)
        existing = [column for column in others if column.field == header.field]
        if existing:
            edits.append(Edit(existing[0].index, existing[0].header, by_line))
        else:
            edits.append(Edit(width, header, by_line))
            width += 1
    text = f"{sheet.rows_named(blanks)}: {legs[0].amount.title} and {legs[1].amount.title} are the legs of a forward"
    return edited(sheet, edits, [Decision("Position", text)])
