"""Terms that are known and are not priced, in whatever column they stand: an inflation index, a factor, a margin."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ....engine.core.arrays import Floats
from ...base.currencies import pair_of
from ...base.decisions import Decision, doubt
from ...cells.grid import shown
from ...lexicon import column_words as known
from ...lexicon.words import words_of
from ...options.remedies import LastResort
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
_MOST_ACCRUED = 0.06  # A bond's value may include this share of accrued interest.
_SAME_AS_ONE = 1e-6
# No principal has shrunk or grown beyond these. A bare Factor outside them is something else, such as a price's 0.01.
_LIKELY_FACTORS = (0.011, 5)


class _Sign(NamedTuple):
    """Lines that a column shows to be `what`. It is sure if the header, or the form of the cells, leaves no doubt."""

    column: SheetColumn
    lines: Bools
    what: str
    is_sure: bool


def require_no_unpriced_terms(uses: ColumnUses, kinds: Kinds) -> None:
    """Refuse the lines that some column surely shows to be more than the plain instruments they would be priced as."""
    if uses.simple.all():
        return
    for sign in _signs(uses, kinds):
        if sign.is_sure:
            _refuse(uses, sign)
    for column in uses.spare:
        if topic_of(column.header.text) == "notional currency":
            _refuse_second_currency(uses, column)


def _signs(uses: ColumnUses, kinds: Kinds) -> list[_Sign]:
    signs: list[_Sign] = []
    for column in _columns_of_words(uses):
        signs += _signs_in_cells(kinds, column)
        signs += _signs_of_index_and_margin(uses, kinds, column)
    for column in (*uses.spare, *uses.sheet.under("type", "id", terms.UNDERLYING.column)):
        signs += _signs_of_inflation_index(uses, kinds, column)
    for column in uses.spare:
        signs += _signs_in_answers(kinds, column)
        if topic_of(column.header.text) == "factor":
            signs += _signs_of_factor(uses, column)
    return [sign for sign in signs if sign.lines.any()]


def _is_over_terms(column: SheetColumn) -> bool:
    """Return whether its header says that it holds terms, so that it cannot be a mere label."""
    if column.field in ("type", terms.COUPON_TYPE.column, terms.FIXING.column, terms.UNDERLYING.column):
        return True
    words = words_of(column.header.text)
    if known.TYPE_HEADER.fullmatch(words):
        return True
    return known.OF_TERMS.search(words) is not None and topic_of(column.header.text) in ("", "term")


def _is_over_labels(column: SheetColumn) -> bool:
    return topic_of(column.header.text) not in ("", "term") and not _is_over_terms(column)


def _columns_of_words(uses: ColumnUses) -> list[SheetColumn]:
    """Return those that may describe a line's terms. A name, a book and what a line is compared with do not."""
    columns = []
    described = uses.sheet.under("type", terms.COUPON_TYPE.column, terms.FIXING.column)
    for column in (*uses.spare, *described):
        is_of_figures = len(column.strings) > _MOST_WORDS_OF_A_TERM and column not in uses.unknown
        header_words = words_of(column.header.text)
        is_of_another = known.PARTY.search(header_words) or known.COMPARED_WITH.search(header_words)
        if column.strings and column.field != "label" and not is_of_figures and not is_of_another:
            columns.append(column)
    return columns


def _never(kinds: Kinds, other: Unpriced) -> Bools:
    """Return the lines whose instruments must not be this other one."""
    return kinds.where(lambda kind: other in kind.not_if_described_as)


def _cells_where(column: SheetColumn, test: Callable[[str], object]) -> Bools:
    if not any(map(test, column.strings)):
        return np.zeros(len(column.cells), bool)
    return flags(test, column.texts)


def _refuse(uses: ColumnUses, sign: _Sign) -> None:
    column = sign.column

    def problem(line: int) -> str:
        return f"is {sign.what} ({_cell(column, line)} under {column.title}), which xlrisk does not price"

    remedies = []
    if not _is_over_terms(column) and not column.is_numeric:
        option = as_labels(uses.sheet, column)
        remedies.append(LastResort(f"{option} if that column is only a label", option))
    uses.sheet.refuse(sign.lines, problem, remedies)


def _cell(column: SheetColumn, line: int) -> str:
    return f"{column.numbers[line]:g}" if column.is_numeric else shown(column.texts[line])


def _signs_in_cells(kinds: Kinds, column: SheetColumn) -> Iterator[_Sign]:
    """Yield the cells that are wholly a term. Asian under Region is none, and Inflation under Risk may be none."""
    for other, whole_cell in _WHOLE_CELLS.items():
        for text in sorted(text for text in column.strings if whole_cell.fullmatch(words_of(text))):
            is_a_place = known.PLACE_OR_INDUSTRY_CELL.fullmatch(words_of(text))
            if is_a_place and known.PLACE_OR_INDUSTRY.search(words_of(column.header.text)):
                continue
            is_everyday = is_a_place or known.EVERYDAY_CELL.fullmatch(words_of(text))
            is_sure = _is_over_terms(column) or not (is_everyday or _is_over_labels(column))
            lines = np.array([cell == text for cell in column.cells])
            yield _Sign(column, lines & _never(kinds, other), other.name, is_sure)


def _signs_of_inflation_index(uses: ColumnUses, kinds: Kinds, column: SheetColumn) -> Iterator[_Sign]:
    """Yield the swaps that have one among their words, and the bonds or swaps with a figure under Base CPI."""
    header_words = words_of(column.header.text)
    if known.PARTY.search(header_words) or column.field == "label":
        return
    lines = _never(kinds, unpriced.INFLATION)
    if known.INFLATION_INDEX.search(header_words) and column.is_numeric and topic_of(column.header.text) != "factor":
        is_sure = known.BASE_OF_AN_INDEX.search(header_words) is not None
        yield _Sign(column, lines & column.filled, unpriced.INFLATION.name, is_sure)
    elif (lines & uses.swaps).any() and known.INFLATION_INDEX.search(" ".join(column.strings).lower()):
        names_one = flags(lambda text: known.INFLATION_INDEX.search(words_of(text)), worded_texts(column))
        yield _Sign(column, lines & uses.swaps & names_one, unpriced.INFLATION.name, _is_over_terms(column))


def _signs_in_answers(kinds: Kinds, column: SheetColumn) -> Iterator[_Sign]:
    """Yield the lines that say yes under a header such as Is Floater."""
    question = known.ASKING.sub("", words_of(column.header.text)).strip()
    for other in _ASKED_BY_HEADERS:
        if other.words.fullmatch(question) or (other in _WHOLE_CELLS and _WHOLE_CELLS[other].fullmatch(question)):
            says_yes = flags(lambda text: words_of(text) in known.YES, column.texts)
            is_sure = not known.PLACE_OR_INDUSTRY_CELL.fullmatch(question)
            yield _Sign(column, says_yes & _never(kinds, other), other.name, is_sure)


@lru_cache(maxsize=4096)
def names_a_rate(text: str) -> bool:
    """Return whether it names a floating rate, such as SOFR."""
    return bool(known.RATE_INDEXES.of(words_of(text)))


def _signs_of_index_and_margin(uses: ColumnUses, kinds: Kinds, column: SheetColumn) -> Iterator[_Sign]:
    """Yield the bonds that have both. A fixed coupon may float only later, and a mere Spread may be a quote."""
    if column not in uses.spare or not uses.bonds.any():
        return
    lines = _never(kinds, unpriced.FLOATER) & _cells_where(column, names_a_rate)
    if not lines.any():
        return
    lines &= ~flags(lambda text: known.FIXED_RATE.search(words_of(text)), uses.sheet.words("coupon type"))
    what = "a floater, with an index and a margin"
    may_be_terms = not _is_over_labels(column)
    if column not in uses.unknown:
        if topic_of(column.header.text) == "label":
            yield _Sign(column, lines, unpriced.FLOATER.name, False)
        return
    yield _Sign(column, lines & flags(_PLUS_A_MARGIN.search, column.texts), what, may_be_terms)
    for other in uses.spare:
        topic = topic_of(other.header.text)
        if known.MARGIN.search(words_of(other.header.text)) and topic != "statistic":
            is_sure = _is_over_terms(column) or (may_be_terms and topic != "spread")
            yield _Sign(column, lines & other.filled, what, is_sure)


def _signs_of_factor(uses: ColumnUses, column: SheetColumn) -> Iterator[_Sign]:
    """Yield the lines whose principal is scaled. A stated value shows whether the face that is held is so already."""
    factors = column.numbers
    is_one = np.isclose(factors, 1, rtol=0, atol=_SAME_AS_ONE) | (factors == 100)
    lines = (uses.bonds | uses.swaps) & (factors > 0) & ~is_one
    implied = _implied_factors(uses)
    is_scaled_already = np.abs(implied - 1) < np.abs(implied - factors)
    is_sure = ~is_scaled_already
    if words_of(column.header.text) in known.BARE_FACTOR:
        least, most = _LIKELY_FACTORS
        lines &= uses.bonds & (least < factors) & (factors < most)
        is_sure &= (np.abs(implied / np.where(lines, factors, 1) - 1) < _MOST_ACCRUED) & (
            np.abs(factors - 1) > _MOST_ACCRUED
        )
    what = "on a principal that is indexed or paid down"
    yield _Sign(column, lines & is_sure, what, True)
    yield _Sign(column, lines & ~is_sure, what, False)


def _implied_factors(uses: ColumnUses) -> Floats:
    """Return each stated value over face x price, or NaN."""
    values = uses.sheet.having("market value")
    prices = uses.sheet.under("price", "bond price")
    if uses.amounts is None or not (values and prices):
        return np.full(uses.sheet.height, np.nan)
    unscaled = np.abs(uses.amounts.values * prices[0].numbers / 100)
    return np.abs(values[0].numbers) / np.where(unscaled > 0, unscaled, np.nan)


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
    """Return a warning for each column that shows that lines may not be the plain ones they are priced as."""
    if uses.simple.all():
        return {}
    warnings: dict[SheetColumn, Decision] = {}
    for column, lines, what, _ in _signs(uses, kinds):
        cell = _cell(column, int(lines.argmax()))
        text = f"{uses.sheet.places(lines)} is priced as plain, but may be {what} ({cell} under {column.title})"
        warnings.setdefault(
            column, doubt("Position", text, f"{as_labels(uses.sheet, column)} if it is plain", effect_of(lines))
        )

    bonds = _never(kinds, unpriced.FLOATER)
    if not bonds.any():
        return warnings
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
