"""Unread columns that may change what a stock is: its side, its currency, or that it is no stock at all."""

from collections import defaultdict

import numpy as np

from ....engine.core.arrays import Floats, Settings
from ...base.currencies import currency_of
from ...base.decisions import Decision, doubt, listed
from ...cells.grid import shown
from ...lexicon import column_words as known
from ...lexicon.words import words_of
from ..classifier.type_words import type_of
from ..sides.signing import Signed
from ..table.distinct_cells import Bools, flags
from ..table.sheet_column import SheetColumn
from .account import ColumnUses
from .advice import as_labels, with_roles
from .by_header import topic_of
from .cell_evidence import dates_in, holds_words, role_by_cells, words_on
from .today import today_of

_MOST_WORDS_OF_A_SIDE = 3
_LONGEST_TYPE = 40  # In letters. A longer cell is a description.
_CODES_OF_SIDES = ({1.0, -1.0}, {1.0, 2.0})  # The second is that of the FIX protocol.
_LONGEST_LIFE = 1830  # In days. A number further ahead than this is more likely money than an option's expiry.
_LEAST_CONVERSION = 0.02  # A value that is nearer than this to count × price may be in the currency of that price.
_DAYS_TO_SETTLE = 5  # A trade of today settles within these.


def hidden_meanings(uses: ColumnUses, signed: Signed, options: Settings) -> dict[SheetColumn, Decision]:
    """Return a warning for each column that may hold types, maturities, currencies or sides."""
    held = signed.values != 0
    untyped = held & _untyped_stocks(uses)
    warnings: dict[SheetColumn, Decision] = {}
    for column in uses.sheet.having("type") if uses.kinds is None else ():  # Trades refuse an unknown Type.
        if warning := _unknown_types(uses, column, untyped):
            warnings[column] = warning
    for column in uses.unknown:
        if not column.header.text:  # No header could have said more.
            continue
        warning = (
            _unknown_types(uses, column, untyped)
            or _dates_to_come(uses, column, untyped, options)
            or _currencies(uses, column, held, options)
            or _two_words(uses, column, signed)
        )
        if warning:
            warnings[column] = warning
    return warnings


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
    sheet = uses.sheet
    is_headed = known.TYPE_HEADER.search(words_of(column.header.text)) is not None
    if not (is_headed or column.role == "type" or uses.is_unread(column)):
        return None

    lines = untyped & flags(_says_derivative, column.texts)
    if is_headed and not lines.any():
        lines = untyped & flags(_is_no_known_type, column.texts)
        if lines.any() and not _stands_among_instruments(column):
            lines &= _have_unread_figures(uses) | _share_a_name_with_another_type(uses, column)
    if not lines.any():
        return None

    words = words_on(column, lines)
    text = f"{sheet.places(lines)}: {listed(list(map(shown, words)))} under {column.title} is no known type"
    remedy = "alias=WORD:TYPE, with a type such as stock, call, put or future"
    if column.role != "type":
        remedy = f"{with_roles(sheet, [(column, 'type')])}; {remedy}"
    remedy += f", or {as_labels(sheet, column)}"
    return doubt("Position", f"{text}, so the line is held as a stock", remedy)


def _stands_among_instruments(column: SheetColumn) -> bool:
    """Return whether some of its words say stock, so that the others are instruments too, and not styles or sectors."""
    return any(known.A_STOCK.fullmatch(words_of(text)) for text in column.strings)


def _have_unread_figures(uses: ColumnUses) -> Bools:
    """Return the lines with a number or a date in an unread column, which may be a strike or a maturity."""
    lines = np.zeros(uses.sheet.height, bool)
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
    if not uses.is_unread(column):
        return None
    text = f"{sheet.places(lines)}: the line is held as a stock, but has a date to come under {column.title}"
    remedy = f"{with_roles(sheet, [(column, 'maturity')])}, or {as_labels(sheet, column)}"
    return doubt("Position", f"{text}, which is not read", remedy)


def _currencies(uses: ColumnUses, column: SheetColumn, held: Bools, options: Settings) -> Decision | None:
    """Return a warning if the only column of currencies is unread, and some line would have to be converted."""
    sheet = uses.sheet
    if sheet.having("currency") or role_by_cells(column) != "currency":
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


def _two_words(uses: ColumnUses, column: SheetColumn, signed: Signed) -> Decision | None:
    """Return a warning if no line is short, and an unread column parts the lines in two, as buy and sell would."""
    if signed.column is not None or len(column.strings) > 2 * _MOST_WORDS_OF_A_SIDE or topic_of(column.header.text):
        return None
    lines = _may_have_sides(uses, signed.values)
    if (signed.values[lines] < 0).any() or not column.filled[lines].all():
        return None
    words = words_on(column, lines)
    if len(words) != 2 or not _may_be_sides(uses, column, words):
        return None
    sheet = uses.sheet
    text = f"every line is held long, but {column.title} is not read, and its {' and '.join(map(shown, words))}"
    remedy = f"{with_roles(sheet, [(column, 'side')])}; alias=WORD:buy, WORD:sell, with those words"
    return doubt("Position", f"{text} may be sides", f"{remedy}, or {as_labels(sheet, column)}")


def _may_have_sides(uses: ColumnUses, amounts: Floats) -> Bools:
    """Return the lines that are held and are not cash, which may be overdrawn in a book with no shorts."""
    if uses.kinds is None:
        return amounts != 0
    return (amounts != 0) & ~uses.kinds.quoted_in("money")


def _may_be_sides(uses: ColumnUses, column: SheetColumn, words: list[str]) -> bool:
    if column.is_numeric:
        codes = set(column.numbers[column.filled].tolist())
        may_count_lines = uses.sheet.height == 2 and min(codes) > 0
        return codes in _CODES_OF_SIDES and not may_count_lines and not (uses.bonds | uses.swaps).any()
    if not holds_words(column) or role_by_cells(column):
        return False
    if not uses.is_unread(column) and uses.simple.all():
        return False
    if any(text in uses.sheet.names or known.PLAIN_TERM.fullmatch(words_of(text)) for text in words):
        return False
    are_types = all(type_of(text) != "unknown" or known.OWN_PRICE_TYPE.search(words_of(text)) for text in words)
    return not (are_types and min(map(len, words)) > 1) and not any(_is_a_name(uses, column, text) for text in words)


def _is_a_name(uses: ColumnUses, column: SheetColumn, text: str) -> bool:
    """Return whether it is long, has a digit, or reads as a company's name: Acme Widgets beside the ticker ACME."""
    words = words_of(text)
    if len(words.split()) > _MOST_WORDS_OF_A_SIDE or any(map(str.isdigit, words)):
        return True
    ticker = words_of(uses.sheet.names[column.texts.index(text)])
    spells_its_ticker = len(ticker) > 2 and words.startswith(ticker[:3])
    return spells_its_ticker or (" " in words and known.NAMES_A_COMPANY.search(words) is not None)
