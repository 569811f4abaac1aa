"""An unread column that may say buy and sell, in words that are not known, where every line is held long."""

import math
from collections.abc import Iterable
from itertools import permutations

from ....engine.core.arrays import Settings
from ...base.decisions import Decision, doubt, listed
from ...cells.grid import shown
from ...lexicon import column_words as known
from ...lexicon.side_roots import BUYING, PAIRS_OF_LETTERS, SELLING
from ...lexicon.side_words import ALSO_CODES, SIDES, SIGNS_OF_MARKS
from ...lexicon.words import CURRENCIES, words_of
from ...options.entries import option_text
from ..classifier.type_words import type_of
from ..sides.side_column import sign_of
from ..sides.signing import Signed
from ..table.distinct_cells import Bools, flags
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .account import ColumnUses
from .advice import as_labels, with_roles
from .by_header import topic_of
from .cell_evidence import holds_words, role_by_cells, words_on

_MOST_WORDS_OF_A_SIDE = 3  # As in Buy to Open.
_MOST_SPELLINGS = 8  # Of all the sides in a column, and the blank.
_MOST_PHRASES = 16  # Where the words show themselves to be sides: to open, to close, on margin and so on.
_LONGEST_MARK = 2  # In letters. A longer word that only one asset has is more likely its name than its side.
_ROUNDING_OF_WEIGHTS = 0.005
_CODES_OF_SIDES = ({1.0, -1.0}, {1.0, 2.0})  # The second is that of the FIX protocol.


def hidden_sides(uses: ColumnUses, column: SheetColumn, signed: Signed) -> Decision | None:
    """Return a warning if the column parts the lines in two, or has a few words under a header that hints at sides."""
    if signed.column is not None or len(column.strings) > _MOST_SPELLINGS:
        return None
    lines = _held_lines(uses, signed)
    if (signed.values[lines] < 0).any():
        return None

    words = list({text.casefold(): text for text in words_on(column, lines)}.values())
    parts_in_two = len(words) == 2 and column.filled[lines].all() and not _is_of_something_else(column)
    parts_in_two = parts_in_two and not _names_two_codes(uses.sheet, column, words)
    if _is_an_allocation(uses) and not _hints_at_sides(column):
        return None
    if not words or not (_hints_at_sides(column) or parts_in_two) or not _may_be_sides(uses, column, words):
        return None
    return _warning(uses, column, lines, "every line is held long")


def _names_two_codes(sheet: Sheet, column: SheetColumn, words: list[str]) -> bool:
    """Return whether it has a word for each of two lines that are known by codes, as their names would be."""
    are_two_codes = len(set(sheet.names)) == sheet.height == 2 and all(name[-1:].isdigit() for name in sheet.names)
    return are_two_codes and column.role != "type" and min(map(len, words)) > _LONGEST_MARK


def purchase_and_sale(texts: Iterable[str]) -> tuple[str, str] | None:
    """Return the text for a purchase and that for a sale, if the texts are just those two in some language."""
    distinct = set(texts) - {""}
    if len(distinct) != 2:
        return None
    for bought, sold in permutations(distinct):
        are_letters = f"{words_of(bought)} {words_of(sold)}" in PAIRS_OF_LETTERS
        are_words = BUYING.search(words_of(bought)) and SELLING.search(words_of(sold))
        if are_letters or (are_words and not known.DERIVATIVE_ROOT.search(words_of(sold))):
            return bought, sold
    return None


def as_sides(sheet: Sheet, column: SheetColumn, texts: list[str], of_swaps: bool = False) -> str:
    """Return the options that read a column as sides. The user completes them, unless the words show which is which."""
    header = with_roles(sheet, [(column, "side")])
    if all(text in SIGNS_OF_MARKS or abs(sign_of(text)) == 1 for text in texts):
        return header
    if not of_swaps and (pair := purchase_and_sale(texts)):
        return f"{header}; {option_text('alias', (pair[0], 'buy'), (pair[1], 'sell'))}"
    long, short = ("receive", "pay") if of_swaps else ("buy", "sell")
    return f"{header}; alias=WORD:{long}, WORD:{short}, with those words"


def sides_aliased_away(uses: ColumnUses, signed: Signed, options: Settings) -> dict[SheetColumn, Decision]:
    """Return a warning if `alias=` gives one type to both words of a Type, which may have been a buy and a sell."""
    if signed.column is not None or "alias" not in options or (signed.values < 0).any():
        return {}
    warnings = {}
    for column in uses.sheet.having("type"):
        types = {type_of(text) for text in column.texts if text}
        words = [word for word, meaning in options["alias"] if {type_of(meaning)} == types != {"unknown"}]
        if len(words) == 2 and not any(map(_has_another_meaning, words)):
            text = (
                f"every line is held long, but {column.title} may give sides: it has {listed(list(map(shown, words)))}"
            )
            remedy = f"{as_sides(uses.sheet, column, words)}, in place of their aliases"
            warnings[column] = doubt("Position", text, f"{remedy}, or {as_labels(uses.sheet, column)}")
    return warnings


def sales_held_long(uses: ColumnUses, signed: Signed) -> dict[SheetColumn, Decision]:
    """Return a warning for each column whose own cells say that a line is sold, though that line is held long."""
    if signed.column is not None:
        return {}
    warnings = {}
    for column in dict.fromkeys([*uses.spare, *uses.sheet.having("book", "type", "status")]):
        if column.role in ("aside", "label") or not 0 < len(column.strings) <= _MOST_PHRASES:
            continue
        marks = _marks_of_sales(uses, column)
        if not marks:
            continue
        lines = _held_lines(uses, signed)
        sold = lines & (signed.values > 0) & flags(marks.__contains__, column.cells)
        if sold.any():
            warnings[column] = _warning(uses, column, lines, f"{uses.sheet.places(sold)} is held long")
    return warnings


def _marks_of_sales(uses: ColumnUses, column: SheetColumn) -> set[str]:
    """Return the cells that say sold. Under a header that is known, others must say bought, or they must say Short."""
    if column.strings == {"+", "-"}:
        return {"-"}
    words = {text: words_of(text) for text in column.strings}
    is_unknown = column in uses.unknown
    letters = set(words.values()) - {""}
    for bought, sold in map(str.split, PAIRS_OF_LETTERS) if is_unknown or column.role == "type" else ():
        if letters == {bought, sold}:
            return {text for text in words if words[text] == sold}

    if is_unknown and (shorts := _lone_shorts(words)):
        return shorts
    if column.role == "book":
        return {text for text in words if words[text] in known.SHORT_ACCOUNT}
    phrases = {text for text in words if len(words[text].split()) <= _MOST_WORDS_OF_A_SIDE}
    phrases = {text for text in phrases if not known.NAMES_A_COMPANY.search(words[text])}
    sales = {text for text in phrases if SELLING.search(words[text]) and not known.DERIVATIVE_ROOT.search(words[text])}
    has_purchases = any(BUYING.search(words[text]) for text in phrases - sales)
    stand_alone = is_unknown and len(letters) == 1 and column is not uses.sheet.name_column
    return sales if has_purchases or stand_alone else set()


def _lone_shorts(words: dict[str, str]) -> set[str]:
    """Return the cells that are words for a short. One that is also a code counts only if no other stands beside it."""
    shorts = {text for text in words if len(words[text]) > 1 and sign_of(text) < 0}
    stands_alone = len(set(words.values()) - {""}) == 1
    return {text for text in shorts if stands_alone or words[text] not in ALSO_CODES}


def _held_lines(uses: ColumnUses, signed: Signed) -> Bools:
    lines = signed.values != 0
    if uses.kinds is not None:  # Cash may be overdrawn in a book with no shorts.
        lines &= ~uses.kinds.quoted_in("money")
    return lines


def _warning(uses: ColumnUses, column: SheetColumn, lines: Bools, opening: str) -> Decision:
    sheet = uses.sheet
    words = listed(list(map(shown, words_on(column, lines))))
    text = f"{opening}, but {column.title} may give sides: it has {words}"
    remedy = as_sides(sheet, column, words_on(column, lines), of_swaps=bool(uses.swaps[lines].all()))
    return doubt("Position", text, f"{remedy}, or {as_labels(sheet, column)}")


def _is_an_allocation(uses: ColumnUses) -> bool:
    """Return whether the amounts are weights that add up to the whole, as they do if all are long."""
    if uses.amounts is None or uses.amounts.role != "weight":
        return False
    total = float(uses.amounts.values.sum())
    return any(math.isclose(total, whole, rel_tol=_ROUNDING_OF_WEIGHTS) for whole in (1, 100))


def _hints_at_sides(column: SheetColumn) -> bool:
    header = column.header
    if topic_of(header.text) or header.mentions_type:
        return False
    words = words_of(header.text)
    return column.field == "position" or bool(known.SIDE_HEADER.search(words) or SELLING.search(words))


def _is_of_something_else(column: SheetColumn) -> bool:
    if column.role == "type":
        return not column.header.is_bare_type
    return bool(topic_of(column.header.text))


def _may_be_sides(uses: ColumnUses, column: SheetColumn, words: list[str]) -> bool:
    if column.is_numeric:
        codes = set(column.numbers[column.filled].tolist())
        may_be_figures = min(codes, default=1) > 0 and (uses.sheet.height == 2 or not uses.simple.all())
        return codes in _CODES_OF_SIDES and not may_be_figures
    if not holds_words(column) or role_by_cells(column):
        return False
    if column in uses.unknown and uses.simple.all() and not uses.is_unread(column):
        return False
    if any(text in uses.sheet.names or _is_a_name(uses, column, text) for text in words):
        return False
    if all(words_of(text) in known.NO for text in words):
        return False
    if not _hints_at_sides(column):
        are_answers = all(words_of(text) in known.YES | known.NO for text in words)
        if are_answers or any(text.isupper() and text.lower() in CURRENCIES for text in words):
            return False
    return not any(map(_has_another_meaning, words))


def _has_another_meaning(text: str) -> bool:
    words = words_of(text)
    if SIDES.of(words):
        return False
    is_a_type = len(text) > 1 and type_of(text) != "unknown"
    return is_a_type or bool(known.OWN_PRICE_TYPE.search(words) or known.PLAIN_TERM.fullmatch(words))


def _is_a_name(uses: ColumnUses, column: SheetColumn, text: str) -> bool:
    """Return whether it is long, has a digit, or reads as a company's name: Acme Widgets beside the ticker ACME."""
    words = words_of(text)
    if len(words.split()) > _MOST_WORDS_OF_A_SIDE or any(map(str.isdigit, words)):
        return True
    ticker = words_of(uses.sheet.names[column.texts.index(text)])
    spells_its_ticker = len(ticker) > 2 and words.startswith(ticker[:3])
    return spells_its_ticker or (" " in words and known.NAMES_A_COMPANY.search(words) is not None)
