"""Terms that are known and are not priced, in whatever column they stand: an inflation index, a factor, a margin."""

import re
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ...base.currencies import pair_of
from ...base.decisions import Decision, doubt
from ...cells.grid import shown
from ...lexicon import column_words as known
from ...lexicon.words import words_of
from ..classifier.line_kinds import Kinds
from ..kinds import terms, unpriced
from ..kinds.unpriced import Unpriced
from ..table.distinct_cells import Bools, flags
from ..table.identifiers import worded_texts
from ..table.sheet_column import SheetColumn
from .account import ColumnUses
from .advice import as_labels, effect_of
from .by_header import topic_of
from .cell_evidence import holds_words

_WHOLE_CELLS = {
    unpriced.INFLATION: known.INFLATION_CELL,
    unpriced.FLOATER: known.FLOATING_CELL,
    unpriced.EXOTIC: known.EXOTIC_CELL,
}
_ASKED_BY_HEADERS = (*_WHOLE_CELLS, unpriced.CONVERTIBLE, unpriced.AMORTISING, unpriced.BARRIER_OPTION)
_PLUS_A_MARGIN = re.compile(r"\+ ?\d")
_MOST_WORDS_OF_A_TERM = 200  # A column with more distinct cells, under a harmless header, holds figures or names.
_SAME_AS_ONE = 1e-6
# No principal has shrunk or grown beyond these. A bare Factor outside them is something else, such as a price's 0.01.
_LIKELY_FACTORS = (0.011, 5)


def require_no_unpriced_terms(uses: ColumnUses, kinds: Kinds) -> None:
    """Refuse the lines that some column shows to be more than the plain instruments that they would be priced as."""
    if uses.simple.all():
        return
    for column in _columns_of_words(uses):
        for other in _WHOLE_CELLS:
            _refuse_by_cells(kinds, column, other)
        _refuse_index_and_margin(uses, kinds, column)
    for column in (*uses.spare, *uses.sheet.under("type", "id", terms.UNDERLYING.column)):
        _refuse_inflation_index(uses, kinds, column)
    for column in uses.spare:
        _refuse_by_answer(kinds, column)
        if topic_of(column.header.text) == "factor":
            _refuse_factor(uses, column)
        if topic_of(column.header.text) == "notional currency":
            _refuse_second_currency(uses, column)


def _columns_of_words(uses: ColumnUses) -> list[SheetColumn]:
    """Return those that may describe a line's terms. A name, a book and what a line is compared with do not."""
    columns = []
    described = uses.sheet.under("type", terms.COUPON_TYPE.column, terms.FIXING.column)
    for column in (*uses.spare, *described):
        is_of_figures = len(column.strings) > _MOST_WORDS_OF_A_TERM and column not in uses.unknown
        header_words = words_of(column.header.text)
        is_of_another = known.PARTY.search(header_words) or known.COMPARED_WITH.search(header_words)
        if column.strings and not is_of_figures and not is_of_another:
            columns.append(column)
    return columns


def _never(kinds: Kinds, other: Unpriced) -> Bools:
    """Return the lines whose instruments must not be this other one."""
    return kinds.where(lambda kind: other in kind.not_if_described_as)


def _cells_where(column: SheetColumn, test: Callable[[str], object]) -> Bools:
    if not any(map(test, column.strings)):
        return np.zeros(len(column.cells), bool)
    return flags(test, column.texts)


def _refuse(kinds: Kinds, lines: Bools, what: str, column: SheetColumn) -> None:
    def problem(line: int) -> str:
        return f"is {what} ({shown(column.texts[line])} under {column.title}), which xlrisk does not price"

    kinds.sheet.refuse(lines, problem)


def _refuse_by_cells(kinds: Kinds, column: SheetColumn, other: Unpriced) -> None:
    lines = _cells_where(column, lambda text: _WHOLE_CELLS[other].fullmatch(words_of(text)))
    if lines.any():
        _refuse(kinds, lines & _never(kinds, other), other.name, column)


def _refuse_inflation_index(uses: ColumnUses, kinds: Kinds, column: SheetColumn) -> None:
    """Refuse a swap that has one among its words, and a bond or a swap with a figure under one, as under Base CPI."""
    header_words = words_of(column.header.text)
    if known.PARTY.search(header_words):
        return
    lines = _never(kinds, unpriced.INFLATION)
    if known.INFLATION_INDEX.search(header_words) and column.is_numeric and topic_of(column.header.text) != "factor":
        _refuse(kinds, lines & column.filled, unpriced.INFLATION.name, column)
    elif (lines & uses.swaps).any() and known.INFLATION_INDEX.search(" ".join(column.strings).lower()):
        names_one = flags(lambda text: known.INFLATION_INDEX.search(words_of(text)), worded_texts(column))
        _refuse(kinds, lines & uses.swaps & names_one, unpriced.INFLATION.name, column)


def _refuse_by_answer(kinds: Kinds, column: SheetColumn) -> None:
    """Refuse the lines that say yes under a header such as Is Floater."""
    question = known.ASKING.sub("", words_of(column.header.text)).strip()
    for other in _ASKED_BY_HEADERS:
        if other.words.fullmatch(question) or (other in _WHOLE_CELLS and _WHOLE_CELLS[other].fullmatch(question)):
            says_yes = flags(lambda text: words_of(text) in known.YES, column.texts)
            _refuse(kinds, says_yes & _never(kinds, other), other.name, column)


@lru_cache(maxsize=4096)
def names_a_rate(text: str) -> bool:
    """Return whether it names a floating rate, such as SOFR."""
    return bool(known.RATE_INDEXES.of(words_of(text)))


def _refuse_index_and_margin(uses: ColumnUses, kinds: Kinds, column: SheetColumn) -> None:
    """Refuse a bond that has both. One that says that its coupon is fixed may float only later."""
    if column not in uses.unknown or not uses.bonds.any():
        return
    lines = _never(kinds, unpriced.FLOATER) & _cells_where(column, names_a_rate)
    if not lines.any():
        return
    has_margin = flags(_PLUS_A_MARGIN.search, column.texts)
    for other in uses.spare:
        if known.MARGIN.search(words_of(other.header.text)) and topic_of(other.header.text) != "statistic":
            has_margin |= other.filled
    says_fixed = flags(lambda text: known.FIXED_RATE.search(words_of(text)), uses.sheet.words("coupon type"))
    _refuse(kinds, lines & has_margin & ~says_fixed, "a floater, with an index and a margin", column)


def _refuse_factor(uses: ColumnUses, column: SheetColumn) -> None:
    factors = column.numbers
    is_one = np.isclose(factors, 1, rtol=0, atol=_SAME_AS_ONE) | (factors == 100)
    lines = (uses.bonds | uses.swaps) & (factors > 0) & ~is_one
    if words_of(column.header.text) in known.BARE_FACTOR:
        least, most = _LIKELY_FACTORS
        lines &= uses.bonds & (least < factors) & (factors < most)
    uses.sheet.refuse(
        lines,
        lambda line: (
            f"has {factors[line]:g} under {column.title}, and a principal that is indexed or paid down is not priced"
        ),
    )


def _refuse_second_currency(uses: ColumnUses, column: SheetColumn) -> None:
    """Refuse a trade on a pair whose amount is said to be in the second currency, as it would be read in the first."""
    pairs = list(map(pair_of, uses.sheet.names))
    in_second = [pair is not None and pair[1] == text.upper() for pair, text in zip(pairs, column.texts, strict=True)]
    uses.sheet.refuse(
        np.array(in_second) & ~uses.simple,
        lambda line: (
            f"has {column.texts[line]} under {column.title}, but a pair's amount is read in its first currency; "
            "divide it by the Strike"
        ),
    )


def unplain_bonds(uses: ColumnUses, kinds: Kinds) -> dict[SheetColumn, Decision]:
    """Return a warning for each column that shows bonds not to be plain, where they may yet be priced nearly right."""
    bonds = _never(kinds, unpriced.FLOATER)
    if not bonds.any():
        return {}
    warnings = {}
    for column in (*_columns_of_words(uses), *uses.sheet.asset_columns):
        lines = bonds & _unplain_cells(uses, column)
        if lines.any():
            word = shown(column.texts[int(lines.argmax())])
            text = f"{uses.sheet.places(lines)}: {word} under {column.title} is left out, and the bond is priced as a"
            text += " plain one, with a fixed coupon and one repayment"
            remedy = "" if column in uses.sheet.asset_columns else f"{as_labels(uses.sheet, column)}, if it is one"
            warnings[column] = doubt("Position", text, remedy, effect_of(lines))
    return warnings


def _unplain_cells(uses: ColumnUses, column: SheetColumn) -> Bools:
    if column in uses.sheet.asset_columns:
        return _cells_where(column, lambda text: "+" in text and names_a_rate(text))
    if column.field == terms.COUPON_TYPE.column:
        return _cells_where(column, _is_no_plain_coupon)
    if not holds_words(column):
        return np.zeros(len(column.cells), bool)
    return _cells_where(column, lambda text: known.UNPLAIN_CELL.fullmatch(words_of(text)))


def _is_no_plain_coupon(text: str) -> bool:
    return bool(text) and not known.PLAIN_TERM.fullmatch(words_of(text))
