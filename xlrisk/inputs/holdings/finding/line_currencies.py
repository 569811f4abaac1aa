"""The currency of a line's prices, where no Currency gives it: by `fill=`, a column of codes, or the numbers."""

import re

import numpy as np

from ....engine.core.arrays import Floats, Settings
from ....engine.core.errors import BadInput
from ...base.currencies import currency_of, major_unit, stated_currency
from ...base.decisions import Decision, ToComplete, Unclear, doubt, listed
from ...cells.grid import shown
from ...lexicon.currency_words import CURRENCY_OF
from ...market.last_levels import LastRates
from ...options.entries import Pair, option_text, written_column
from ...options.values import nearest
from ..amounts.amount_option import is_asked_for
from ..amounts.arithmetic import NEAR_THE_MARKET, PRODUCT_TOLERANCE, ratio
from ..amounts.held_amounts import names_a_face
from ..amounts.market_prices import last_rates
from ..amounts.reconciling import (
    BEYOND_A_MOVE,
    SAME_DAY,
    Ratios,
    gap,
    held_as_shares,
    is_no_coincidence,
    line_currencies,
    ratios_of,
    share_prices_today,
)
from ..amounts.value_currency import in_currency, shown_by_header
from ..classifier.type_words import type_of
from ..table.distinct_cells import Bools, flags, lines_where
from ..table.edits import Edit, edited
from ..table.header import AMOUNT_ROLES, NAME_ROLES, UNKNOWN, Evidence, Header
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from ..table.symbols import names_a_future

_CURRENCY_OF_A_LINE = re.compile(rf"(?i)(?:{CURRENCY_OF}) +(.+)")
_LEAST_RATE = 0.03  # A rate nearer to 1 than this cannot be told from a price of another hour.
_NEAR_A_RATE = 0.1  # A value of some days ago, over today's worth, is within this share of its exchange rate.
_OTHER_UNITS = np.array([0.001, 0.01, 100, 1000])  # Pence, prices per 100 and thousands.
_SIZES = np.array([2, 4, 5, 10, 20, 25, 50, 250, 500])  # A ratio that is just one of these is a contract's size.
_EXACTLY = 0.001
_CLEARLY_NEARER = 2  # A currency is chosen only if every other leaves over twice the gap.


def other_fillings(entries: tuple[Pair, ...]) -> tuple[Pair, ...]:
    """Return the entries of `fill=` but those for one line, such as `currency of SHOP:CAD`."""
    return tuple(entry for entry in entries if not _CURRENCY_OF_A_LINE.fullmatch(entry[0]))


def with_line_currencies(sheet: Sheet, options: Settings) -> Sheet:
    """Return the sheet with a Currency for each line whose currency is given, or is sure though the table omits it."""
    if sheet.what == "horizons" or not sheet.rows:
        return sheet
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
    columns = [sheet.name_column, *sheet.having(*NAME_ROLES), *sheet.under("id")]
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


def _column_of_values(sheet: Sheet, options: Settings) -> SheetColumn | None:
    """Return the values that are likeliest to be in one currency for all lines."""
    columns = [column for column in sheet.columns if "amount" in options and is_asked_for(column, options)]
    columns = [column for column in columns if column.role != "shares"] or sheet.under("market value", "value")
    columns = [column for column in columns if column.is_numeric and not column.header.is_scaled]
    columns = [column for column in columns if not names_a_face(column)]
    return min(columns, key=lambda column: column.header.unlikeliness, default=None)


def _nearest_currencies(ratios: Floats, paid: str, rates: LastRates) -> tuple[list[str], Floats]:
    """Return the currency whose rate each ratio is nearest, and the gap, which is NaN if another is as likely."""
    held = [code for code in rates.currencies if code != paid and abs(np.log(rates.rate(code, paid))) > _LEAST_RATE]
    held.append(paid)
    gaps = np.nan_to_num(gap(ratios[:, None], np.append(rates.rates(held, paid), np.nan)), nan=np.inf)
    least, next_least = np.sort(gaps, axis=1)[:, :2].T
    return [held[place] for place in gaps.argmin(axis=1)], np.where(_CLEARLY_NEARER * least < next_least, least, np.nan)


def _explained(found: Ratios, is_open: Bools, paid: str, rates: LastRates) -> tuple[dict[int, str], dict[int, str]]:
    """Return the currencies of the open lines' prices if the values are in `paid`: the sure ones, and the likely.

    One is sure if the line's own Price shows the rate, or if the market's prices explain every line to the day.
    """
    by_price, price_gaps = _nearest_currencies(found.to_price, paid, rates)
    by_market, market_gaps = _nearest_currencies(found.to_market, paid, rates)
    is_of_today = (market_gaps < SAME_DAY)[is_open].all() and is_no_coincidence(found.to_market[is_open])
    moves = gap(found.to_market, 1.0)
    # A rate that is within a move of 1 is likely only if it is met closely, and most lines are at today's prices.
    is_mostly_of_today = np.median(np.nan_to_num(market_gaps[is_open], nan=np.inf)) < SAME_DAY
    is_likely = np.where(
        moves > BEYOND_A_MOVE, market_gaps < _NEAR_A_RATE, is_mostly_of_today & (market_gaps < SAME_DAY)
    )
    is_quoted_alike = gap(found.to_price, found.to_market) < NEAR_THE_MARKET
    sure = {}
    likely = {}
    for line in lines_where(is_open):
        if is_of_today:
            sure[line] = by_market[line]
        elif is_quoted_alike[line] and price_gaps[line] < PRODUCT_TOLERANCE:
            sure[line] = by_price[line]
        elif is_likely[line] and by_market[line] != paid:
            likely[line] = by_market[line]
    return sure, likely


def _may_show_a_rate(sheet: Sheet, found: Ratios) -> Bools:
    """Return the stocks whose ratio is no unit and no contract's size. A future's value is only its gain."""
    ratios = np.where(gap(found.to_price, found.to_market) < NEAR_THE_MARKET, found.to_price, found.to_market)[:, None]
    lines = ~np.isnan(found.to_market) & ~flags(names_a_future, sheet.names)
    lines &= ~(gap(ratios, _OTHER_UNITS) < _NEAR_A_RATE).any(axis=1) & ~(gap(ratios, _SIZES) < _EXACTLY).any(axis=1)
    for column in sheet.under("type"):
        lines &= flags(lambda text: type_of(text) in ("", "unknown", "stock"), column.texts)
    return lines


def _with_currencies_of_ratios(sheet: Sheet, options: Settings) -> Sheet:
    """Give a currency to each line with none whose value is its quantity × price × one of the market's rates."""
    values = _column_of_values(sheet, options)
    if values is None:
        return sheet
    # A Currency that is the same on every line may be that of the values. It is doubted, but never overruled.
    stated = set(line_currencies(sheet))
    has_one_currency = len(stated) == 1 and "" not in stated
    is_open = ~sheet.filled("currency") | has_one_currency
    if not is_open.any():
        return sheet
    rates = last_rates(sheet, options)
    found = ratios_of(sheet, values, rates, options) if rates.currencies else None
    if found is None or not (is_open & (gap(found.to_market, 1.0) > _LEAST_RATE)).any():
        return sheet
    is_open &= _may_show_a_rate(sheet, found)
    if not is_open.any():
        return sheet

    base = options.get("base", "")
    named = base if values.header.currency == "" else values.header.currency
    likeliest = sorted(rates.currencies, key=lambda code: code != "USD")
    if has_one_currency:
        if not (gap(found.to_market, 1.0) < _LEAST_RATE).any():  # The values are then all in another currency.
            return sheet
        named = major_unit(stated.pop())
    candidates = [named] if named else list(dict.fromkeys(filter(None, [base, *sorted(stated), *likeliest])))
    readings = {paid: _explained(found, is_open, paid, rates) for paid in candidates}

    def lines_explained(paid: str) -> list[int]:
        return [sum(code != paid for code in codes.values()) for codes in readings[paid]]

    paid = max(readings, key=lines_explained)
    sure, likely = readings[paid]
    if has_one_currency:
        likely |= {line: code for line, code in sure.items() if code != paid}
    elif set(sure.values()) - {paid}:
        sheet = _with_codes(sheet, sure, f"as quantity x price x the exchange rate = {values.title} shows")
    if not likely:
        return sheet
    entries = list(dict.fromkeys((f"currency of {sheet.names[line]}", code) for line, code in likely.items()))
    text = (
        f"the value of {sheet.places(flags(likely.__contains__, range(sheet.height)))} is near its shares' worth times "
        f"the rate of {listed(sorted(set(likely.values())))} in {paid}, whose risk is left out; if it is priced in that"
    )
    return edited(
        sheet, [], [doubt("Position", text, option_text("fill", *entries) + ("" if base else f"; base={paid}"))]
    )
