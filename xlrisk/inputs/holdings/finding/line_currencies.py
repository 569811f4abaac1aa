"""The currency of a line's prices, where no Currency gives it: by `fill=`, a column of codes, or the numbers."""

import re

import numpy as np

from ....engine.core.arrays import Settings
from ....engine.core.errors import BadInput
from ...base.currencies import currency_of, major_unit, stated_currency
from ...base.decisions import Decision, ToComplete, Unclear, doubt, listed
from ...cells.grid import shown
from ...lexicon.currency_words import CURRENCY_OF
from ...options.entries import Pair, option_text, written_column
from ...options.values import nearest
from ..amounts.arithmetic import NEAR_THE_MARKET, ratio
from ..amounts.marked_amounts import marked_columns
from ..amounts.market_prices import last_rates
from ..amounts.reconciling import (
    gap,
    held_as_shares,
    line_currencies,
    share_prices_today,
)
from ..amounts.value_currency import in_currency, shown_by_header
from ..table.distinct_cells import lines_where
from ..table.edits import Edit, edited
from ..table.header import AMOUNT_ROLES, NAME_ROLES, UNKNOWN, Evidence, Header
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .implied_currencies import implied_currencies

_CURRENCY_OF_A_LINE = re.compile(rf"(?i)(?:{CURRENCY_OF}) +(.+)")


def other_fillings(entries: tuple[Pair, ...]) -> tuple[Pair, ...]:
    """Return the entries of `fill=` but those for one line, such as `currency of SHOP:CAD`."""
    return tuple(entry for entry in entries if not _CURRENCY_OF_A_LINE.fullmatch(entry[0]))


def with_line_currencies(sheet: Sheet, options: Settings) -> Sheet:
    """Return the sheet with a Currency for each line whose currency is given, or is sure though the table omits it."""
    if sheet.what == "horizons" or not sheet.rows:
        return sheet
    sheet = _with_currencies_in_cells(sheet, options)
    if not sheet.under("currency"):
        sheet = _with_column_of_codes(sheet, options)
    if "fill" in options:
        sheet = _with_given_currencies(sheet, options)
    if "base" in options and not sheet.under("currency"):
        sheet = _with_currency_of_prices(sheet, options)
    return _with_currencies_of_values(_with_currencies_of_ratios(sheet, options), options)


def _with_codes(sheet: Sheet, codes: dict[int, str], reason: str, is_given: bool = False) -> Sheet:
    if not codes:
        return sheet
    columns = sheet.under("currency")
    new_header = Header("Currency", "currency", Evidence.FILLED if is_given else Evidence.CELLS)
    edit = Edit(columns[0].index, columns[0].header, codes) if columns else Edit(sheet.width, new_header, codes)
    each_line = list(dict.fromkeys(f"{sheet.names[line]} is in {code}" for line, code in codes.items()))
    return edited(sheet, [edit], [Decision("Position", f"{listed(each_line)}, {reason}")])


# What the user says.


def _with_given_currencies(sheet: Sheet, options: Settings) -> Sheet:
    """Give each line that `fill=currency of NAME:CODE` names that currency, whatever the table says."""
    columns = [sheet.name_column, *sheet.having(*NAME_ROLES), *sheet.under("id", "type")]
    codes: dict[int, str] = {}
    unmatched = []
    for entry, value in options["fill"]:
        match = _CURRENCY_OF_A_LINE.fullmatch(entry)
        if match is None:
            continue
        code = stated_currency(value)
        if code is None:
            raise BadInput(f"fill gives the currency {shown(value)}; write a code, such as USD")
        is_named = np.any([[text.casefold() == match[1].casefold() for text in column.texts] for column in columns], 0)
        codes |= dict.fromkeys(lines_where(is_named), code)
        if sheet.what == "position" and not is_named.any():
            problem = f"is no line{nearest(match[1], sheet.names)}"
            unmatched.append(doubt("Position", f"fill gives a currency to {shown(match[1])}, which {problem}"))
    sheet = _with_codes(edited(sheet, [], unmatched), codes, "by fill=", is_given=True)
    if codes and "base" not in options and (held_as_shares(sheet) & ~sheet.filled("currency")).any():
        remedy = ToComplete("base=CODE, the currency of those others", "base=USD")
        raise Unclear("fill gives some lines a currency, and others have none", [remedy])
    return sheet


# Cells such as USD 2541.00.


def _with_currencies_in_cells(sheet: Sheet, options: Settings) -> Sheet:
    """Read the currencies beside amounts. One that is on every line may be the statement's, so it is the column's."""
    base = options.get("base", "")
    marked = marked_columns(sheet, options)
    if not marked:
        return sheet
    edits = []
    of_lines = []
    for column, codes in marked.items():
        named = set(codes.values())
        if column.field == "currency":
            edits.append(Edit(column.index, column.header, codes))
        elif len(named) > 1:
            of_lines.append(codes)
        elif base and named != {base} and column.header.currency is None and column.field != UNKNOWN:
            edits += [Edit(column.index, in_currency(column.header, code), {}) for code in named if currency_of(code)]
    if not of_lines or sheet.under("currency"):
        return edited(sheet, edits)

    codes = max(of_lines, key=len)
    named = set(codes.values())
    agree = all(other.items() <= codes.items() for other in of_lines)
    if unsure := sorted(code for code in named if not currency_of(code)):
        text = f"the table has amounts in {listed(sorted(named))}, and nothing is converted, as {unsure[0]} is not sure"
        return edited(sheet, edits, [doubt("Position", f"{text}; give each line's code under Currency")])
    has_rates = np.isfinite(last_rates(sheet, options).rates(sorted(named), base or min(named))).all()
    is_in_one_currency = any(column.header.currency is not None for column in sheet.amount_columns)
    if agree and (has_rates or not (base or is_in_one_currency)):
        return _with_codes(edited(sheet, edits), codes, "as the currency beside its amount shows")
    lacking = "gives one line two of them" if has_rates else "the market lacks their exchange rates"
    text = f"the table has amounts in {listed(sorted(named))}, but {lacking}; nothing is converted"
    return edited(sheet, edits, [doubt("Position", text)])


# A column of codes under no header that says so.


def _has_only_currencies(column: SheetColumn) -> bool:
    if column.has_only_numbers or column.has_only_dates or column.header.meaning:
        return False
    may_be_currencies = column.field == UNKNOWN or column.role in (*AMOUNT_ROLES, "price")
    return may_be_currencies and any(map(stated_currency, list(column.strings)[:3])) and not column.is_numeric


def _with_column_of_codes(sheet: Sheet, options: Settings) -> Sheet:
    """Take a column of currencies for the Currency if it has no header of its own. Else offer its signs or names."""
    columns = [column for column in sheet.columns if _has_only_currencies(column) and column is not sheet.name_column]
    shares = lines_where(held_as_shares(sheet)) if columns else []
    codes = {column: tuple(stated_currency(column.texts[line]) or "" for line in shares) for column in columns}
    columns = [column for column in columns if shares and all(codes[column])]
    if not columns:
        return sheet
    column = max(columns, key=lambda column: len(set(codes[column])))
    named = list(dict.fromkeys(codes[column]))
    of_values = next(filter(None, (other.header.currency for other in sheet.amount_columns)), None)
    base = options.get("base") or major_unit(of_values or named[0])
    if set(named) == {base}:
        return sheet
    can_convert = bool(np.isfinite(last_rates(sheet, options).rates(named, base)).all())
    # A header over two columns, as Value is over a code and a number, is the number's. One that repeats is a unit's.
    titles = [other.header.text for other in sheet.columns]
    has_own_header = column.header.text and column.field == UNKNOWN and titles.count(column.header.text) == 1
    if can_convert and not has_own_header and len({codes[other] for other in columns}) == 1:
        edits = [Edit(other.index, other.header.read_as("label", Evidence.CELLS), {}) for other in columns]
        edits.append(Edit(column.index, Header(column.header.text or "Currency", "currency", Evidence.CELLS), {}))
        return edited(sheet, edits, [Decision("Position", f"column {column.index + 1} has each line's currency")])
    are_codes = all(text[:2].isupper() and currency_of(text) for text in set(column.texts) - {""})
    if are_codes or (not can_convert and sheet.having("market value", "value")):
        return sheet
    written = written_column(column.header.text if has_own_header else "", column.index + 1)
    text = f"{column.title} is not read, and names the currencies {listed(named)}; nothing is converted"
    remedy = option_text("headers", (written, "currency")) + ("" if "base" in options else f"; base={base}")
    return edited(sheet, [], [doubt("Position", text, remedy)])


# What the numbers show.


def _with_currency_of_prices(sheet: Sheet, options: Settings) -> Sheet:
    """Give the currency of a header such as Price (GBp) to the lines whose prices in the market are in that unit."""
    base = options["base"]
    columns = [column for column in sheet.under("price") if column.header.currency not in (None, "", base)]
    if len(columns) != 1:
        return sheet
    code = columns[0].header.currency or ""
    ratios = ratio(share_prices_today(sheet, options), columns[0].numbers)
    if_in_base = gap(ratios, last_rates(sheet, options).rate(code, base))
    lines = (gap(ratios, 1.0) < NEAR_THE_MARKET) & ~(if_in_base < gap(ratios, 1.0))
    return _with_codes(sheet, dict.fromkeys(lines_where(lines), code), f"as {columns[0].title} shows")


def _with_currencies_of_values(sheet: Sheet, options: Settings) -> Sheet:
    """Give a header such as Value ($) its currency, if some line has a value and no quantity to show that."""
    if not sheet.under("currency"):
        return sheet
    edits = []
    for column in sheet.under("market value", "value", "exposure"):
        if column.header.currency is None and (column.filled & ~sheet.filled("shares")).any():
            code = shown_by_header(column.header, set(line_currencies(sheet)) - {""}, options.get("base", ""))
            if code is not None:
                edits.append(Edit(column.index, in_currency(column.header, code), {}))
    return edited(sheet, edits)


def _with_currencies_of_ratios(sheet: Sheet, options: Settings) -> Sheet:
    """Give each line the currency that its value proves, and warn of those that it only suggests."""
    implied = implied_currencies(sheet, options)
    if implied is None:
        return sheet
    return edited(_with_codes(sheet, implied.proved, implied.proof), [], implied.doubts)
