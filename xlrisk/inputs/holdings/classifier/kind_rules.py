"""The rules that say what one line is, from the clues that it gives."""

from typing import NamedTuple

from ..kinds.declaration import with_article
from ..kinds.registry import KINDS
from .line_kinds import LineKind
from .mentions import Mention
from .type_words import is_guessed, types_priced

_ASSET_CLASSES = {"stock", "fixed income"}  # A column of classes may say these of any instrument.
_RIGHTS = {"call", "put"}
_OPTION_FAMILIES = {"option", "futures option"}
_LINEAR_DERIVATIVES = {"future", "forward", "swap"}


class Clues(NamedTuple):
    """All that bears on a line's kind, so that lines which are alike are judged once."""

    type_texts: tuple[str, ...]
    named: str  # What its names say: call, put, option, future, bond or nothing.
    has_strike: bool
    has_maturity: bool
    has_coupon: bool
    has_zero_coupon: bool
    pays_or_receives: bool
    has_prices: bool


def kind_of(types: set[str], clues: Clues) -> LineKind:
    """Return the kind of a line whose columns of types say `types`."""
    for name in reversed(KINDS):
        if name in types and not is_guessed(name):
            return _as_stated(name, types, clues)

    says_option = bool(types & (_RIGHTS | _OPTION_FAMILIES)) or clues.named in ("call", "put", "option")
    if says_option or (clues.has_strike and not types & {"forward", "cash"}):
        return _as_option(types, clues)

    stated = types & _LINEAR_DERIVATIVES
    if len(stated) > 1:
        return LineKind("dated", f"is marked both as a {min(stated)} and as a {max(stated)}")
    if stated == {"swap"} and "stock" in types:
        return LineKind("swap", "is an equity swap, which xlrisk does not price")
    if stated:
        return LineKind(stated.pop())
    if clues.named == "future":
        return LineKind("future")
    if clues.pays_or_receives and not types & {"bond", "stock", "cash"}:
        return LineKind("swap")
    return _as_bond_or_stock(types, clues)


def kind_as_mentioned(mention: Mention, types: set[str], clues: Clues, has_terms: bool) -> LineKind | None:
    """Return the kind that a line mentions, if its Type leaves that open. `has_terms` is for a Multiplier or Strike."""
    if types - _ASSET_CLASSES - _OPTION_FAMILIES - {"future"}:
        return None
    if mention.kind in _LINEAR_DERIVATIVES:
        if types - _ASSET_CLASSES or (types and not mention.alone):
            return None
        if mention.kind != "swap" and not has_terms:  # It may be a quantity of its asset.
            return None
        if mention.kind == "swap" and clues.has_prices and not clues.has_coupon:
            if not mention.alone:  # A fund may be named for the swap by which it tracks its index.
                return None
            problem = f"is a swap on a price, by its {mention.column.title}, which xlrisk does not price"
            advice = "give it as a forward, or give its exposure in money, or clear that cell if it is no swap"
            return LineKind("swap", f"{problem}; {advice}")
    kind = kind_of(types | {mention.kind}, clues)
    if not kind.problem:
        return kind
    return kind._replace(problem=f'{kind.problem} (its {mention.column.title} says "{mention.kind}")')


def _as_stated(name: str, types: set[str], clues: Clues) -> LineKind:
    """Return an instrument that is never guessed, unless something else on the line contradicts its Type."""
    others = types - {name, *KINDS[name].variety_of} - _ASSET_CLASSES
    if clues.named in _RIGHTS:  # By its symbol.
        others |= {clues.named} - set(KINDS[name].variety_of)
    if others:
        return LineKind(name, f"is marked both as {with_article(name)} and as {with_article(min(others))}")
    return LineKind(name)


def _as_option(types: set[str], clues: Clues) -> LineKind:
    others = types & {"bond", "swap", "forward"}
    if others:
        return LineKind("option", f"is a {min(others)} with an option's terms, which xlrisk does not price")
    if clues.has_coupon:
        return LineKind("option", "is an option with a Coupon; options on bonds and swaps are not priced")
    rights = (types | {clues.named}) & _RIGHTS
    if len(rights) > 1:
        return LineKind("option", "is marked both as a call and as a put, by its symbol or its columns")
    if rights:
        return LineKind(rights.pop(), on_future=bool(types & {"future", "futures option"}))
    if types & _OPTION_FAMILIES or clues.named == "option":
        return LineKind("option", "is an option, but says neither call nor put; add a column headed Call/Put")
    return LineKind("option", "has a Strike, but says neither call nor put, nor forward; write which, under Type")


def _as_bond_or_stock(types: set[str], clues: Clues) -> LineKind:
    has_bond_terms = clues.has_maturity or clues.has_coupon
    is_fund = clues.has_prices and not (has_bond_terms or clues.named)
    if "bond" in types or ("fixed income" in types and not is_fund):
        return LineKind("bond")
    if "stock" in types:
        if has_bond_terms:
            return LineKind("dated", "is marked as a stock, but has a Maturity or a Coupon")
        return LineKind("stock")
    if clues.has_coupon or clues.named == "bond":
        return LineKind("bond")
    if not clues.has_maturity:
        return LineKind("stock")
    if clues.has_zero_coupon and not (types or clues.has_prices):
        return LineKind("bond")
    return LineKind("dated", f"has a Maturity, but no Type that says what it is; write {types_priced()}")
