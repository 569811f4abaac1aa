"""Unread columns that may change what a stock is: its side, its currency, or that it is no stock at all."""

from collections import defaultdict

import numpy as np

from ....engine.core.arrays import Settings
from ...base.currencies import currency_of
from ...base.decisions import Decision, doubt, listed
from ...cells.grid import shown
from ...lexicon import column_words as known
from ...lexicon.instrument_words import RIGHTS_BY_LETTER
from ...lexicon.words import words_of
from ...options.entries import option_text
from ..classifier.type_words import type_of
from ..sides.signing import Signed
from ..table.distinct_cells import Bools, flags
from ..table.header import Evidence
from ..table.sheet_column import SheetColumn
from .account import ColumnUses
from .advice import as_labels, with_roles
from .by_header import topic_of
from .cell_evidence import dates_in, holds_words, role_by_cells, words_on
from .hidden_sides import as_sides, hidden_sides, purchase_and_sale, sales_held_long, sides_aliased_away
from .today import today_of
from .untyped_forwards import forward_remedies

_MOST_ALIASES = 4  # As many as the warning names.
_MOST_TYPES = 16  # A column with more distinct cells holds names.
_MOST_WORDS_OF_A_TYPE = 3  # An exchange for options has more in its name.
_LONGEST_TYPE = 40  # In letters. A longer cell is a description.
_LONGEST_LIFE = 1830  # In days. A number further ahead than this is more likely money than an option's expiry.
_LEAST_CONVERSION = 0.02  # A value that is nearer than this to count × price may be in the currency of that price.
_STEP_OF_STRIKES = 0.5  # Listed strikes are multiples of this, and prices that were paid seldom are.
_DAYS_TO_SETTLE = 5  # A trade of today settles within these.


def hidden_meanings(uses: ColumnUses, signed: Signed, options: Settings) -> dict[SheetColumn, Decision]:
    """Return a warning for each column that may hold types, maturities, currencies or sides."""
    suspects = _suspects(uses)
    of_sides = sales_held_long(uses, signed) | sides_aliased_away(uses, signed, options)
    warnings = of_sides | _terms_among_labels(uses, signed, options)
    if not suspects:
        return warnings
    held = signed.values != 0
    untyped = held & _untyped_stocks(uses)
    for column in suspects:
        if column in of_sides and purchase_and_sale(column.texts):
            continue
        warning = (
            _unknown_types(uses, column, untyped)
            or _dates_to_come(uses, column, untyped, options)
            or _terms_of_contracts(uses, column, untyped)
            or _currencies(uses, column, held, options)
            or warnings.get(column)
            or hidden_sides(uses, column, signed)
        )
        if warning:
            warnings[column] = warning
    return warnings


def _terms_among_labels(uses: ColumnUses, signed: Signed, options: Settings) -> dict[SheetColumn, Decision]:
    """Return a warning for each column that is headed as a label, but names a derivative or dates a bond's future."""
    sheet = uses.sheet
    warnings = {}
    groups = [column for column in sheet.having("asset") if column.evidence is Evidence.WORD]  # Instrument Group.
    for column in (*uses.spare, *(column for column in groups if column is not sheet.name_column)):
        if column.field == "label" or column.is_numeric or topic_of(column.header.text) != "label":
            continue
        if not holds_words(column):
            lines = uses.bonds & column.filled
            if lines.any():
                lines &= dates_in(sheet, column) - today_of(options) > _DAYS_TO_SETTLE
            if lines.any():
                text = f"{sheet.places(lines)}: the date to come under {column.title} is not read, and may be a call"
                warnings[column] = doubt("Position", text, as_labels(sheet, column))
        elif _may_hold_types(column):
            lines = (signed.values != 0) & _untyped_stocks(uses) & flags(_says_derivative, column.texts)
            if lines.any():
                warnings[column] = _warning_of_types(uses, column, lines)
    return warnings


def _may_hold_types(column: SheetColumn) -> bool:
    if len(column.strings) > _MOST_TYPES or known.PARTY.search(words_of(column.header.text)):
        return False
    return any(len(text.split()) <= _MOST_WORDS_OF_A_TYPE and _says_derivative(text) for text in column.strings)


def _suspects(uses: ColumnUses) -> list[SheetColumn]:
    """Return the columns that may say more than was read. One with no header could not have said it."""
    columns = [column for column in uses.unknown if column.header.text]
    columns += [column for column in uses.spare if topic_of(column.header.text) == "settlement date"]
    columns += filter(holds_words, uses.sheet.under("position", "side", "short"))
    if uses.kinds is None:  # Trades refuse an unknown Type.
        columns += uses.sheet.having("type")
    return list(dict.fromkeys(columns))


def _untyped_stocks(uses: ColumnUses) -> Bools:
    """Return the lines that are held as stocks, though no column says what they are."""
    sheet = uses.sheet
    if uses.kinds is not None:
        return uses.kinds.among("stock") & ~flags(bool, [line.is_typed for line in uses.kinds.lines])
    untyped = np.ones(sheet.height, bool)
    for column in sheet.having("type"):
        untyped &= flags(lambda text: type_of(text) in ("", "unknown", "cash"), column.texts)
    return untyped


def _is_no_known_type(text: str) -> bool:
    return type_of(text) == "unknown" and not known.OWN_PRICE_TYPE.search(words_of(text))


def _says_derivative(text: str) -> bool:
    words = words_of(text)
    is_a_name = len(text) > _LONGEST_TYPE or known.NAMES_A_COMPANY.search(words)
    return not is_a_name and type_of(text) == "unknown" and known.DERIVATIVE_ROOT.search(words) is not None


def _unknown_types(uses: ColumnUses, column: SheetColumn, untyped: Bools) -> Decision | None:
    """Return a warning if a column of types has a word that is not known, and that may mean a derivative."""
    if not untyped.any() or not holds_words(column):
        return None
    is_headed = known.TYPE_HEADER.search(words_of(column.header.text)) is not None
    if not (is_headed or column.role == "type" or uses.is_unread(column)):
        return None

    lines = untyped & flags(_says_derivative, column.texts)
    if is_headed and not lines.any():
        lines = untyped & flags(_is_no_known_type, column.texts)
        is_counted = uses.amounts is not None and uses.amounts.measure == "shares"  # As contracts are.
        if lines.any() and not (is_counted and _stands_among_instruments(column)):
            lines &= _have_unread_figures(uses) | _share_a_name_with_another_type(uses, column)
    if not lines.any():
        return None
    return _warning_of_types(uses, column, lines)


def _warning_of_types(uses: ColumnUses, column: SheetColumn, lines: Bools) -> Decision:
    sheet = uses.sheet
    words = words_on(column, lines)
    text = f"{sheet.places(lines)}: {listed(list(map(shown, words)))} under {column.title} is no known type"
    aliases = option_text("alias", *((word, "TYPE") for word in words[:_MOST_ALIASES]))
    remedy = f"{aliases}, with a type such as stock, call, put or future"
    if column.role != "type":
        remedy = f"{with_roles(sheet, [(column, 'type')])}; {remedy}"
    may_be_sides = len(words) == len(set(column.texts)) == 2 and not any(map(_says_derivative, words))
    if may_be_sides:
        text += ", nor a known side"
        remedy += f", or {as_sides(sheet, column, words)}"
    remedy += f", or {as_labels(sheet, column)}"
    return doubt("Position", f"{text}, so the line is held as a stock", remedy)


def _stands_among_instruments(column: SheetColumn) -> bool:
    """Return whether some of its words say stock, so that the others are instruments too, and not styles or sectors."""
    return any(known.A_STOCK.fullmatch(words_of(text)) for text in column.strings)


def _have_unread_figures(uses: ColumnUses) -> Bools:
    """Return the lines with a Maturity and no Coupon, or with a number or a date in an unread column."""
    lines = uses.sheet.filled("maturity") & ~uses.sheet.filled("coupon")
    for column in uses.unknown:
        if not holds_words(column) and uses.is_unread(column):
            lines |= column.filled
    return lines


def _share_a_name_with_another_type(uses: ColumnUses, column: SheetColumn) -> Bools:
    """Return the lines whose name stands beside several types, as a stock's does beside its options."""
    types_by_name = defaultdict(set)
    for name, text in zip(uses.sheet.names, column.texts, strict=True):
        types_by_name[name].add(text)
    return flags(lambda name: len(types_by_name[name]) > 1, uses.sheet.names)


def _dates_to_come(uses: ColumnUses, column: SheetColumn, untyped: Bools, options: Settings) -> Decision | None:
    """Return a warning if a line that is held as a stock has a date after today, as a derivative would."""
    if holds_words(column) or not (untyped & column.filled).any():
        return None
    sheet = uses.sheet
    days_ahead = dates_in(sheet, column) - today_of(options)
    lines = untyped & (days_ahead > _DAYS_TO_SETTLE)
    if not lines.any() or (column.is_numeric and (days_ahead[lines] > _LONGEST_LIFE).any()):
        return None
    if column.is_numeric and column in uses.unknown and not uses.is_unread(column):
        return None
    text = f"{sheet.places(lines)}: the line is held as a stock, but has a date to come under {column.title}"
    # A line with a Maturity, prices of its own and no Type would still be held as a stock.
    remedy = f"{with_roles(sheet, [(column, 'maturity')])}; fill=type:TYPE, with a type such as call, put or future"
    remedy = next(iter(forward_remedies(sheet)), remedy)
    remedy += f", or {as_labels(sheet, column)}"
    return doubt("Position", f"{text}, which is not read", remedy)


def _terms_of_contracts(uses: ColumnUses, column: SheetColumn, untyped: Bools) -> Decision | None:
    """Return a warning if a line that is held as a stock has an unread figure that may be a strike or an expiry.

    It may be one by its header, or because the line has a Maturity, or a C or a P in another unread column, or by
    where it is filled.
    """
    if column not in uses.unknown or not (untyped & column.filled).any():
        return None
    lines = untyped & column.filled
    if not known.CONTRACT_HEADER.search(words_of(column.header.text)):
        may_be_contracts = uses.sheet.filled("maturity") & ~uses.sheet.filled("coupon")
        for other in uses.unknown:
            if other.strings and all(text.lower() in RIGHTS_BY_LETTER for text in other.strings):
                may_be_contracts |= other.filled
        lines &= may_be_contracts | _like_strikes(uses, column)
        if not (lines.any() and column.is_numeric and uses.is_unread(column)):
            return None
    text = f"{uses.sheet.places(lines)}: the line is held as a stock, but {column.title} is not read, and may hold"
    remedy = f"{with_roles(uses.sheet, [(column, 'ROLE')])}, such as strike, or {as_labels(uses.sheet, column)}"
    return doubt("Position", f"{text} a term of an option", remedy)


def _like_strikes(uses: ColumnUses, column: SheetColumn) -> Bools:
    """Return the lines with a round number, whose name also stands with none, as options stand beside their stock."""
    if not column.is_numeric or column.filled.all() or (column.numbers[column.filled] % _STEP_OF_STRIKES != 0).any():
        return np.zeros(uses.sheet.height, bool)
    without_one = {name for name, filled in zip(uses.sheet.names, column.filled, strict=True) if not filled}
    return flags(without_one.__contains__, uses.sheet.names)


def _currencies(uses: ColumnUses, column: SheetColumn, held: Bools, options: Settings) -> Decision | None:
    """Return a warning if the only column of currencies is unread, and some line would have to be converted."""
    sheet = uses.sheet
    if column.role == "type" or sheet.having("currency") or role_by_cells(column) != "currency":
        return None
    if uses.kinds is not None and sheet.quote_currencies:  # Beside a pair, it may be the currency of the amount.
        return None
    codes = {currency_of(text) or text for text in words_on(column, held)}
    if "base" in options:
        codes.add(options["base"])
    elif _are_in_one_currency(uses):
        return None
    if len(codes) < 2:
        return None
    text = f"{column.title} is not read, and has the currencies {listed(words_on(column, held))}; nothing is converted"
    remedy = f"{with_roles(sheet, [(column, 'currency')])}, or {as_labels(sheet, column)}"
    return doubt("Position", text, remedy)


def _are_in_one_currency(uses: ColumnUses) -> bool:
    """Return whether the amounts are, by their header, or because they are values that differ from count × price."""
    amounts = uses.amounts
    if amounts is None or amounts.header.currency is not None or amounts.role == "weight":
        return True
    counts = uses.sheet.having("shares", "face")
    prices = uses.sheet.having("price")
    if amounts.measure != "value" or not (counts and prices):
        return False
    in_own_currency = np.abs(counts[0].numbers * prices[0].numbers)
    return bool((np.abs(np.abs(amounts.values) - in_own_currency) > _LEAST_CONVERSION * in_own_currency).any())
