"""An unread column that may say buy and sell, in words that are not known, where every line is held long."""

import math

from ...base.decisions import Decision, doubt, listed
from ...cells.grid import shown
from ...lexicon import column_words as known
from ...lexicon.words import words_of
from ..classifier.type_words import type_of
from ..sides.signing import Signed
from ..table.sheet_column import SheetColumn
from .account import ColumnUses
from .advice import as_labels, with_roles
from .by_header import topic_of
from .cell_evidence import holds_words, role_by_cells, words_on

_MOST_WORDS_OF_A_SIDE = 3  # As in Buy to Open.
_MOST_SPELLINGS = 8  # Of all the sides in a column, and the blank.
_ROUNDING_OF_WEIGHTS = 0.005
_CODES_OF_SIDES = ({1.0, -1.0}, {1.0, 2.0})  # The second is that of the FIX protocol.


def hidden_sides(uses: ColumnUses, column: SheetColumn, signed: Signed) -> Decision | None:
    """Return a warning if the column parts the lines in two, or has a few words under a header that hints at sides."""
    if signed.column is not None or len(column.strings) > _MOST_SPELLINGS:
        return None
    lines = signed.values != 0
    if uses.kinds is not None:  # Cash may be overdrawn in a book with no shorts.
        lines &= ~uses.kinds.quoted_in("money")
    if (signed.values[lines] < 0).any():
        return None

    words = list({text.casefold(): text for text in words_on(column, lines)}.values())
    parts_in_two = len(words) == 2 and column.filled[lines].all() and not _is_of_something_else(column)
    if _is_an_allocation(uses) and not _hints_at_sides(column):
        return None
    if not words or not (_hints_at_sides(column) or parts_in_two) or not _may_be_sides(uses, column, words):
        return None
    sheet = uses.sheet
    text = f"every line is held long, but {column.title} is not read, and may give sides: it has"
    long, short = ("receive", "pay") if uses.swaps[lines].all() else ("buy", "sell")
    remedy = f"{with_roles(sheet, [(column, 'side')])}; alias=WORD:{long}, WORD:{short}, with those words"
    return doubt("Position", f"{text} {listed(list(map(shown, words)))}", f"{remedy}, or {as_labels(sheet, column)}")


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
    return column.field == "position" or known.SIDE_HEADER.search(words_of(header.text)) is not None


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
    return not any(map(_has_another_meaning, words))


def _has_another_meaning(text: str) -> bool:
    words = words_of(text)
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
