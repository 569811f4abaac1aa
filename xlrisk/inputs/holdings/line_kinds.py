"""What instrument each line is, from its Type, its names and the columns that it fills."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from ..base.currencies import currency_of, pair_of
from ..lexicon.words import vocabulary, words_of
from .described import describes_bond, describes_option
from .directions import swap_signs
from .kinds.declaration import Kind, with_article
from .kinds.registry import KINDS, TERMS
from .kinds.terms import COUPON_TYPE, Term
from .lines import is_cash
from .mentions import Mention, mentions
from .symbols import symbol_of
from .trade_sheet import Bools, TradeSheet, each, flags
from .type_words import described_out_of_scope, is_guessed, out_of_scope, type_of, types_priced

_FUND_OF_OPTIONS = vocabulary("covered call|put write|etf|fund")
_ASSET_CLASSES = {"stock", "fixed income"}  # A column of classes may say these of any instrument.


class _Clues(NamedTuple):
    """All that bears on a line's kind, so that lines which are alike are judged once."""

    types: tuple[str, ...]
    named: str  # What its names say: call, put, option, future, bond or nothing.
    strike: bool
    maturity: bool
    coupon: bool
    pays_or_receives: bool
    priced: bool
    zero_coupon: bool


class Reading(NamedTuple):
    """`kind` may also be "option" or "dated", which come with the `problem` that refuses the line."""

    kind: str
    problem: str = ""
    on_future: bool = False
    typed: bool = False


@dataclass(frozen=True)
class Kinds:
    """Each line's reading. Nothing is refused yet, for the line may be a footer, or hold nothing."""

    readings: list[Reading]

    @cached_property
    def names(self) -> list[str]:
        return [reading.kind for reading in self.readings]

    @cached_property
    def _masks(self) -> dict[str, Bools]:
        return {kind: flags(kind.__eq__, self.names) for kind in set(self.names)}

    def among(self, *kinds: str) -> Bools:
        found = np.zeros(len(self.readings), bool)
        for kind in self._masks.keys() & kinds:
            found |= self._masks[kind]
        return found

    @cached_property
    def declarations(self) -> list[Kind]:
        """Those of the instruments that are here, in the order of the registry."""
        return [kind for kind in KINDS.values() if kind.name in self._masks]

    def where(self, test: Callable[[Kind], object]) -> Bools:
        """Return the lines whose declaration passes a test."""
        return self.among(*[kind.name for kind in self.declarations if test(kind)])

    def quoted_in(self, *quantities: str) -> Bools:
        return self.where(lambda kind: kind.quantity in quantities)

    def priced_by(self, term: Term) -> Bools:
        return self.where(lambda kind: term in kind.priced_terms)

    def reading(self, term: Term) -> Bools:
        return self.where(lambda kind: term in kind.read_terms)


@lru_cache(maxsize=16384)
def by_name(text: str) -> str:
    """What a name looks like: an option, a future, a bond, or nothing special."""
    if symbol_of(text):
        return "option"
    if describes_option(text) and not _FUND_OF_OPTIONS.search(words_of(text)):
        return "option"
    if text.startswith(("/", "./")):
        return "future"
    return "bond" if describes_bond(text) else ""


def _by_names(sheet: TradeSheet) -> list[str]:
    found = [symbol.kind if symbol else "" for symbol in sheet.symbols]
    for column in (*sheet.asset_columns, *sheet.under("underlying")):
        said = each(by_name, sheet.texts(column))
        if any(said):
            found = [own if own and first in ("", "future") else first for first, own in zip(found, said, strict=True)]
    return found


def _types(sheet: TradeSheet, columns: list[int], texts: tuple[str, ...]) -> tuple[set[str], str]:
    """The types that a line is given, and the problem with any that is unknown."""
    types: set[str] = set()
    problems: list[str] = []
    classes: list[str] = []
    for column, text in zip(columns, texts, strict=True):
        header = sheet.called(column)
        kind = {"c": "call", "p": "put"}.get(text.lower()) or type_of(text)
        if kind != "unknown":
            types.add(kind)
        elif name := out_of_scope(text):
            problems.insert(0, f'is {name} ("{text}" under {header}), which xlrisk does not price')
        else:
            advice = "call or put" if sheet.fields[column] == "call put" else types_priced()
            broad = "class" in header.lower() or "category" in header.lower()
            (classes if broad else problems).append(f'has "{text[:60]}" under {header}; write {advice}')
    types.discard("")
    # An asset class such as Commodity needs no reading if another column has the instrument.
    return types, next(iter(problems if types else problems + classes), "")


def _option(types: set[str], clues: _Clues) -> Reading:
    rights = (types | {clues.named}) & {"call", "put"}
    if other := types & {"bond", "swap", "forward"}:
        return Reading("option", f"is a {min(other)} with an option's terms, which xlrisk does not price")
    if clues.coupon:
        return Reading("option", "is an option with a Coupon; options on bonds and swaps are not priced")
    if len(rights) > 1:
        return Reading("option", "is marked both as a call and as a put, by its symbol or its columns")
    if not rights and not (types & {"option", "futures option"} or clues.named == "option"):
        return Reading("option", "has a Strike, but says neither call nor put, nor forward; write which, under Type")
    if not rights:
        return Reading("option", "is an option, but says neither call nor put; add a column headed Call/Put")
    return Reading(rights.pop(), on_future=bool(types & {"future", "futures option"}))


def _as_stated(name: str, types: set[str], clues: _Clues) -> Reading:
    """An instrument that is never guessed is what its Type says, unless something else on the line says otherwise."""
    others = types - {name, *KINDS[name].variety_of} - _ASSET_CLASSES
    if clues.named in ("call", "put"):  # By its symbol.
        others |= {clues.named} - set(KINDS[name].variety_of)
    if others:
        return Reading(name, f"is marked both as {with_article(name)} and as {with_article(min(others))}")
    return Reading(name)


def _kind(types: set[str], clues: _Clues) -> Reading:
    for name in reversed(KINDS):
        if name in types and not is_guessed(name):
            return _as_stated(name, types, clues)
    says_option = types & {"call", "put", "option", "futures option"} or clues.named in ("call", "put", "option")
    if says_option or (clues.strike and not types & {"forward", "cash"}):
        return _option(types, clues)
    if len(stated := types & {"future", "forward", "swap"}) > 1:
        return Reading("dated", f"is marked both as a {min(stated)} and as a {max(stated)}")
    if stated == {"swap"} and "stock" in types:
        return Reading("swap", "is an equity swap, which xlrisk does not price")
    if stated:
        return Reading(stated.pop())
    if clues.named == "future":
        return Reading("future")
    if clues.pays_or_receives and not types & {"bond", "stock", "cash"}:
        return Reading("swap")
    is_fund = clues.priced and not (clues.maturity or clues.coupon or clues.named)
    if "bond" in types or ("fixed income" in types and not is_fund):
        return Reading("bond")
    if "stock" in types and (clues.maturity or clues.coupon):
        return Reading("dated", "is marked as a stock, but has a Maturity or a Coupon")
    if "stock" not in types and (clues.coupon or clues.named == "bond"):
        return Reading("bond")
    if clues.maturity and clues.zero_coupon and not (types or clues.priced):
        return Reading("bond")
    if clues.maturity:
        return Reading("dated", f"has a Maturity, but no Type that says what it is; write {types_priced()}")
    return Reading("stock")


def _cash_lines(sheet: TradeSheet, readings: list[Reading], columns: list[int]) -> list[int]:
    """A line with prices is never cash. Nor does Cash make it so in a column that holds the kinds of accounts."""
    of_instruments = [j for j in columns if {type_of(text) for text in set(sheet.texts(j))} - {"", "cash"}]
    of_accounts = [j for j in columns if "margin" in map(str.lower, sheet.strings(j))]
    found = []
    for line, reading in enumerate(readings):
        if reading.kind not in ("stock", "dated", "bond") or (reading.kind == "bond" and reading.typed):
            continue
        name = sheet.names[line]
        if sheet.knows(name) or pair_of(name):
            continue
        marked = [j for j in columns if j not in of_accounts and type_of(sheet.texts(j)[line]) == "cash"]
        by_type = marked and (not name or currency_of(name) or set(marked) & set(of_instruments))
        may_be_ticker = of_accounts and currency_of(name) not in (None, "USD")  # NOK is Nokia too.
        if by_type or (not reading.typed and not may_be_ticker and is_cash(sheet, line)):
            found.append(line)
    return found


def _zero_coupons(sheet: TradeSheet) -> Bools:
    """A 0 beside a Multiplier only fills the cell."""
    if not sheet.under("coupon"):
        return np.zeros(len(sheet.rows), bool)
    return flags(bool, sheet.words("coupon")) & ~sheet.filled("coupon") & ~sheet.filled("multiplier")


def _as_mentioned(sheet: TradeSheet, said: Mention, types: set[str], clues: _Clues, has_terms: bool) -> Reading | None:
    """A line that its Type leaves open is what it mentions. A future with no terms may be a quantity of its asset."""
    if types - {"stock", "fixed income", "future", "option", "futures option"}:
        return None
    if said.kind in ("future", "forward", "swap"):
        if types - {"stock", "fixed income"} or (types and not said.alone) or (said.kind != "swap" and not has_terms):
            return None
        if said.kind == "swap" and clues.priced and not clues.coupon:
            if not said.alone:  # A fund may be named for the swap by which it tracks its index.
                return None
            problem = f"is a swap on a price, by its {sheet.called(said.column)}, which xlrisk does not price"
            advice = "give it as a forward, or give its exposure in money, or clear that cell if it is no swap"
            return Reading("swap", f"{problem}; {advice}")
    reading = _kind(types | {said.kind}, clues)
    source = f' (its {sheet.called(said.column)} says "{said.kind}")'
    return reading._replace(problem=reading.problem and reading.problem + source)


def _lines_marked(sheet: TradeSheet, column: Term | str, words: re.Pattern[str] | None) -> Bools:
    columns = sheet.under(column.column) if isinstance(column, Term) else sheet.asset_columns
    marked = np.zeros(len(sheet.rows), bool)
    for j in columns:
        if words is None:
            marked |= sheet.filled_in(j)
        else:
            marked |= flags(lambda text: words.search(words_of(text)), sheet.texts(j))
    return marked


def _with_varieties(sheet: TradeSheet, readings: list[Reading]) -> list[Reading]:
    """Return the readings, in which a line that a column marks as a variety of its instrument is that variety."""
    readings = list(readings)
    for kind in KINDS.values():
        for column, words in kind.marked_by.items():
            for line in np.flatnonzero(_lines_marked(sheet, column, words)).tolist():
                if readings[line].kind in kind.variety_of:
                    readings[line] = readings[line]._replace(kind=kind.name)
    return readings


def read_kinds(sheet: TradeSheet) -> Kinds:
    columns = sheet.under("type", "call put")

    def read(entries: tuple) -> Reading:
        clues = _Clues(*entries)
        types, problem = _types(sheet, columns, clues.types)
        reading = _kind(types, clues)
        return reading._replace(problem=problem or reading.problem, typed=bool(types - {"cash"}))

    clues = zip(
        zip(*map(sheet.types, columns), strict=True) if columns else [()] * len(sheet.rows),
        _by_names(sheet),
        *(sheet.filled(field).tolist() for field in ("strike", "maturity", "coupon")),
        (swap_signs(sheet) != 0).tolist(),
        each(sheet.knows, sheet.names),
        _zero_coupons(sheet).tolist(),
        strict=True,
    )
    entries = list(clues)
    readings = each(read, entries)
    if mentioned := mentions(sheet):
        has_terms = sheet.filled("multiplier") | sheet.filled("strike")
        for line, said in mentioned.items():
            own = _Clues(*entries[line])
            types, problem = _types(sheet, columns, own.types)
            if not problem and (reading := _as_mentioned(sheet, said, types, own, bool(has_terms[line]))):
                readings[line] = reading._replace(typed=readings[line].typed)
    for line in _cash_lines(sheet, readings, columns):
        readings[line] = Reading("cash", typed=True)
    return Kinds(_with_varieties(sheet, readings))


def require_priceable(sheet: TradeSheet, kinds: Kinds) -> None:
    """Refuse a line of no clear kind, or one whose description or terms make it something that is not priced."""
    problems = [reading.problem for reading in kinds.readings]
    sheet.refuse(flags(bool, problems), problems.__getitem__)
    for column in (*sheet.asset_columns, *sheet.under(COUPON_TYPE.column)):
        described = list(zip(sheet.texts(column), kinds.names, strict=True))
        names = each(lambda entry: "" if sheet.knows(entry[0]) else described_out_of_scope(*entry), described)
        problems = [name and f"is {name}, by its {sheet.called(column)}, which xlrisk does not price" for name in names]
        sheet.refuse(flags(bool, problems), problems.__getitem__)
    for term in TERMS.values():
        if sheet.under(term.column):
            _refuse_forbidden(sheet, kinds, term)


def _refuse_forbidden(sheet: TradeSheet, kinds: Kinds, term: Term) -> None:
    forbidding = kinds.where(lambda kind: term in kind.forbidden)
    if not forbidding.any():
        return

    def problem(line: int) -> str:
        what = KINDS[kinds.names[line]].forbidden[term]
        return f"is {what}, by its {sheet.header(term.column)}, which xlrisk does not price"

    sheet.refuse(forbidding & sheet.filled(term.column), problem)
