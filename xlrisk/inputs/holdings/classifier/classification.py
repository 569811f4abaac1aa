"""The step that gives each line its kind, from its Type, its names and the columns that it fills."""

import re
from typing import NamedTuple

import numpy as np

from ...base.currencies import currency_of, pair_of
from ...lexicon.instrument_words import RIGHTS_BY_LETTER
from ...lexicon.words import words_of
from ..kinds.registry import KINDS
from ..kinds.terms import Term
from ..lines.cash_lines import is_cash
from ..sides.swap_legs import swap_signs
from ..table.distinct_cells import Bools, each, flags, lines_where
from ..table.identifiers import worded_texts
from ..table.option_text import Symbol
from ..table.sheet import LONGEST_QUOTED, Sheet
from ..table.sheet_column import SheetColumn
from .described import kind_by_name
from .funds import holds_units
from .kind_rules import Clues, kind_as_mentioned, kind_of
from .line_kinds import Kinds, LineKind
from .line_texts import described_bonds, line_symbols, naming_columns
from .mentions import mentions
from .remarks import exotic_payoff, stocks_with_remarks
from .type_words import out_of_scope, type_of, type_texts, types_priced


class _StatedTypes(NamedTuple):
    """The types that a line is given, and the problem with any that is unknown."""

    types: set[str]
    problem: str


def classify(sheet: Sheet) -> Kinds:
    """Return the kind of each line."""
    type_columns = sheet.under("type", "call put")

    def judge(line_clues: tuple) -> LineKind:
        clues = Clues(*line_clues)
        types, problem = _stated_types(type_columns, clues.type_texts)
        kind = kind_of(types, clues)
        return kind._replace(problem=problem or kind.problem, is_typed=bool(types - {"cash"}))

    symbols = line_symbols(sheet)
    bonds = described_bonds(sheet)
    clues_by_line = _clues(sheet, type_columns, _kinds_by_names(sheet, symbols.by_line, bonds.lines))
    kinds = each(judge, clues_by_line)

    if mentioned := mentions(sheet):
        has_terms = sheet.filled("multiplier") | sheet.filled("strike")
        for line, mention in mentioned.items():
            clues = Clues(*clues_by_line[line])
            types, problem = _stated_types(type_columns, clues.type_texts)
            is_dated_deal = mention.alone and clues.has_maturity and not clues.has_prices
            kind = None if problem else kind_as_mentioned(mention, types, clues, bool(has_terms[line]) or is_dated_deal)
            if kind:
                kinds[line] = kind._replace(is_typed=kinds[line].is_typed)

    remarks = {line: symbols.by_line[line][0] for line in stocks_with_remarks(sheet, symbols.by_line)}
    for line in remarks:
        kinds[line] = LineKind("stock", is_typed=kinds[line].is_typed)
        symbols.by_line[line] = ()
    for line, own in enumerate(symbols.by_line):
        if own and kinds[line].name in ("call", "put") and (payoff := exotic_payoff(own)):
            problem = f'is an exotic option ("{payoff}" in its description), which xlrisk does not price'
            kinds[line] = kinds[line]._replace(problem=problem)

    for line in _lines_of_cash(sheet, kinds, type_columns):
        kinds[line] = LineKind("cash", is_typed=True)

    for line, kind in enumerate(kinds):
        if kind.name == "bond" and not bonds.lines[line] and holds_units(sheet, line):
            kinds[line] = kind._replace(name="stock")

    for variety in KINDS.values():
        for marker, words in variety.marked_by.items():
            for line in lines_where(_lines_marked(sheet, marker, words)):
                if kinds[line].name in variety.variety_of:
                    kinds[line] = kinds[line]._replace(name=variety.name)
    columns_of_terms = [*symbols.other_columns, *bonds.other_columns]
    return Kinds(sheet, kinds, symbols.by_line, bonds.lines, columns_of_terms, remarks)


def _clues(sheet: Sheet, type_columns: list[SheetColumn], named: list[str]) -> list[tuple]:
    """Return the members of `Clues` for each line. A bare tuple is much quicker to make, and few of them differ."""
    texts_by_column = [type_texts(sheet, column) for column in type_columns]
    members = zip(
        zip(*texts_by_column, strict=True) if type_columns else [()] * sheet.height,
        named,
        sheet.filled("strike").tolist(),
        sheet.filled("maturity").tolist(),
        sheet.filled("coupon").tolist(),
        _zero_coupons(sheet).tolist(),
        (swap_signs(sheet) != 0).tolist(),
        each(sheet.knows, sheet.names),
        strict=True,
    )
    return list(members)


def _kinds_by_names(sheet: Sheet, symbols: list[tuple[Symbol, ...]], bonds: Bools) -> list[str]:
    """Return what the first name of each line to say anything says. A future gives way, as it may be an underlying."""
    kinds = [own[0].kind if own else "" for own in symbols]
    if all(kinds):
        return kinds
    for line in lines_where(bonds):
        kinds[line] = kinds[line] or "bond"
    for column in naming_columns(sheet):
        by_column = each(kind_by_name, worded_texts(column))
        if any(by_column):
            kinds = [new if new and old in ("", "future") else old for old, new in zip(kinds, by_column, strict=True)]
    return kinds


def _zero_coupons(sheet: Sheet) -> Bools:
    """Return the lines with 0 under Coupon. Beside a Multiplier, a 0 only fills the cell."""
    if not sheet.under("coupon"):
        return np.zeros(sheet.height, bool)
    return flags(bool, sheet.words("coupon")) & ~sheet.filled("coupon") & ~sheet.filled("multiplier")


def _stated_types(columns: list[SheetColumn], texts: tuple[str, ...]) -> _StatedTypes:
    types: set[str] = set()
    problems: list[str] = []
    problems_of_classes: list[str] = []
    for column, text in zip(columns, texts, strict=True):
        kind = RIGHTS_BY_LETTER.get(text.lower()) or type_of(text)
        if kind != "unknown":
            types.add(kind)
        elif unpriced := out_of_scope(text):
            problems.insert(0, f'is {unpriced} ("{text}" under {column.title}), which xlrisk does not price')
        else:
            advice = "call or put" if column.field == "call put" else types_priced()
            problem = f'has "{text[:LONGEST_QUOTED]}" under {column.title}; write {advice}'
            if column.header.mentions_class:
                problems_of_classes.append(problem)
            else:
                problems.append(problem)
    types.discard("")
    # An asset class such as Commodity needs no reading if another column has the instrument.
    if not types:
        problems += problems_of_classes
    return _StatedTypes(types, problems[0] if problems else "")


def _lines_of_cash(sheet: Sheet, kinds: list[LineKind], type_columns: list[SheetColumn]) -> list[int]:
    """Return the lines that are cash. Cash does not make one so in a column that holds the kinds of accounts."""
    of_instruments = {column for column in type_columns if set(map(type_of, set(column.texts))) - {"", "cash"}}
    of_accounts = {column for column in type_columns if "margin" in map(str.lower, column.strings)}
    lines = []
    for line, kind in enumerate(kinds):
        if kind.name not in ("stock", "dated", "bond") or (kind.name == "bond" and kind.is_typed):
            continue
        name = sheet.names[line]
        if sheet.knows(name) or pair_of(name):
            continue
        saying_cash = {column for column in type_columns if type_of(column.texts[line]) == "cash"} - of_accounts
        is_typed_as_cash = saying_cash and (not name or currency_of(name) or saying_cash & of_instruments)
        may_be_ticker = of_accounts and currency_of(name) not in (None, "USD")  # NOK is Nokia too.
        if is_typed_as_cash or (not kind.is_typed and not may_be_ticker and is_cash(sheet, line)):
            lines.append(line)
    return lines


def _lines_marked(sheet: Sheet, marker: Term | str, words: re.Pattern[str] | None) -> Bools:
    """Return the lines that one entry of a declaration's `marked_by` marks."""
    columns = sheet.under(marker.column) if isinstance(marker, Term) else sheet.asset_columns
    marked = np.zeros(sheet.height, bool)
    for column in columns:
        if words is None:
            marked |= column.filled
        else:
            marked |= flags(lambda text: words.search(words_of(text)), worded_texts(column))
    return marked
