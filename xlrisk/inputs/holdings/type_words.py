"""What a word under Type says: an instrument that is declared, a family of them, or one that is not priced."""

import re

from ..lexicon.words import vocabulary, words_of
from .kinds.declaration import ON_WHAT
from .kinds.registry import KINDS, cached_until_kinds_change
from .kinds.unpriced import UNPRICED
from .lines import says_cash
from .sides import sign_of

# These leave the instrument open, for the line's other columns to settle.
_FAMILIES = {
    "futures option": vocabulary("fop|fsfop|futures? options?|options? on futures?|opt fut"),
    "option": vocabulary(f"{ON_WHAT}(options?|opt|optn)|opt(stk|idx)"),
    "fixed income": vocabulary("fixed income"),
}
_GUESSED = ("stock", "cash", "future", "forward", "call", "put", "bond", "swap")
_ACCOUNT = vocabulary("margin|financing")
_LEG = "( fixed| fix| float| floating)?( swap| irs| leg)?"
_PAYS = vocabulary(f"(pay|pays|payer|paying){_LEG}|fixed (payer|pay)")
_RECEIVES = vocabulary(f"(rec|recv|rcv|receive|receives|receiver|receiving){_LEG}|fixed (receiver|receive)")
_BOTH_LEGS = re.compile(r"((?:pay|rec)\w* (?:fix|float)\w*) ((?:pay|rec)\w* (?:fix|float)\w*)")


def swap_sign(text: str) -> float:
    """1 for words that say that a swap receives fixed, -1 if it pays fixed, and otherwise 0."""
    words = words_of(text)
    if legs := _BOTH_LEGS.fullmatch(words):
        first, second = swap_sign(legs[1]), swap_sign(legs[2])
        return first if first == second else 0.0
    sign = -1.0 if _PAYS.fullmatch(words) else 1.0 if _RECEIVES.fullmatch(words) else 0.0
    return -sign if "float" in words else sign


@cached_until_kinds_change
def type_of(text: str) -> str:
    """The name of an instrument or a family, or "unknown". Empty for a blank, a side, or the kind of an account."""
    words = words_of(text)
    if not words.strip("0 ") or _ACCOUNT.fullmatch(words):
        return ""
    for family, pattern in _FAMILIES.items():
        if pattern.fullmatch(words):
            return family
    for kind in reversed(KINDS.values()):
        if kind.words.fullmatch(words):
            return kind.name
    if says_cash(words):
        return "cash"
    if swap_sign(text):
        return "swap"
    return "" if abs(sign_of(text)) == 1 else "unknown"


def out_of_scope(text: str) -> str:
    """What an unknown Type is, if it is something that is not priced."""
    return next((other.name for other in UNPRICED if other.is_named_by(words_of(text))), "")


def described_out_of_scope(text: str, kind: str) -> str:
    """What a line's description says that it is, if that is not the plain instrument of its kind."""
    words = words_of(text)
    return next((other.name for other in KINDS[kind].not_if_described_as if other.is_named_by(words)), "")


def types_priced() -> str:
    """Return the names of the instruments, as advice on what to write under Type."""
    *others, last = KINDS
    return f"{', '.join(others)} or {last}"


def is_guessed(kind: str) -> bool:
    """Whether the rules that guess a line's kind know this one. Any other must be stated, or marked by a column."""
    return kind in _GUESSED or kind in _FAMILIES
