"""The words for instruments: those that are priced, and those that are refused by name."""

import re
from functools import cache, lru_cache

from ..lexicon.words import vocabulary, words_of
from .lines import says_cash
from .sides import sign_of

_ON = "((equity|stock|index|fx|currency|commodity|etf|equity and index|listed|otc|vanilla) )?"
_TYPES = {
    "call": vocabulary(f"{_ON}(options? )?calls?( options?)?|ce"),
    "put": vocabulary(f"{_ON}(options? )?puts?( options?)?|pe"),
    "futures option": vocabulary("fop|fsfop|futures? options?|options? on futures?|opt fut"),
    "option": vocabulary(f"{_ON}(options?|opt|optn)|opt(stk|idx)"),
    "future": vocabulary(r"(?!managed)(\w+ )?futures?|fut|fut(stk|idx)"),
    "forward": vocabulary(f"{_ON}(forwards?|fwd|outright)|ndf"),
    "swap": vocabulary(
        "(vanilla )?(interest rate |ir |rates? )?((pay|payer|receive|receiver) (fixed )?)?(swaps?|irs)|ois"
    ),
    "bond": vocabulary(
        "((government|corporate|municipal|treasury|govt|corp|sovereign|fixed rate|fixed|zero coupon|t) )?"
        "(bonds?|notes?|bills?)|treasury|treasuries|gilts?|anleihen?|obligations?"
    ),
    "fixed income": vocabulary("fixed income"),
    "stock": vocabulary(
        "((common|ordinary|preferred|us|foreign|international) )?(stocks?|equity|equities|shares?)|stk|eq|cs|common",
        "etfs?|etn|etp|adr|gdr|reit|index|((mutual|closed end|bond|equity|index) )?funds?|aktien?",
        "etfs & closed end funds",
    ),
}
_ACCOUNT = vocabulary("margin|financing")
_OUT_OF_SCOPE = {
    "a swaption": vocabulary("swaptions?"),
    "a credit default swap": vocabulary("cds|cdx|itraxx|credit default"),
    "a warrant": vocabulary("warrants?|wts?|war|optionsschein"),
    "an inflation-linked instrument": vocabulary("tips|tii|inflation|linkers?|index linked"),
    "a floater": vocabulary("floaters?|floating|float|frns?|flt|variable|var rate"),
    "a convertible": vocabulary("convertibles?|conv"),
    "a callable or perpetual bond": vocabulary("callable|puttable|perpetual|perp"),
    "an asset-backed or amortising instrument": vocabulary("mbs|abs|cmbs|cmo|clo|mortgage backed|amorti[sz]ing"),
    "a barrier option": vocabulary("barriers?|knock (in|out)|(up|down) (and|&) (in|out)|(one|no) touch"),
    "an exotic option": vocabulary("exotic|digital (call|put|option)|binary|asian (call|put|option)|lookback|quanto"),
    "a cap or a floor": vocabulary("^(interest rate |ir )?(cap|floor|collar)s?$"),
    "a swap other than fixed for floating": vocabulary(
        "(total return|equity|fx|currency|basis|variance|commodity|asset) swaps?|trs|xccy"
    ),
}
# The refusals that a description is enough for. A fund may well be named for TIPS, and a swap has a floating leg.
_DESCRIBED = {
    "bond": ("inflation", "floater", "convertible", "callable", "asset-backed", "credit default", "swap"),
    "swap": ("swaption", "credit default", "inflation", "amortising", "other than fixed"),
    "option": ("swaption", "warrant", "barrier", "exotic"),
}
_WARRANT = vocabulary("warrants?|wts|optionsschein")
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


@lru_cache(maxsize=1024)
def type_of(text: str) -> str:
    """A key of `_TYPES`, "cash" or "unknown". Empty for a blank, a side, or the kind of an account."""
    words = words_of(text)
    if not words.strip("0 ") or _ACCOUNT.fullmatch(words):
        return ""
    if kind := next((kind for kind, pattern in _TYPES.items() if pattern.fullmatch(words)), ""):
        return kind
    if says_cash(words):
        return "cash"
    if swap_sign(text):
        return "swap"
    return "" if abs(sign_of(text)) == 1 else "unknown"


def out_of_scope(text: str) -> str:
    """What an unknown Type is, if it is something that is not priced."""
    return next((name for name, pattern in _OUT_OF_SCOPE.items() if pattern.search(words_of(text))), "")


@cache
def _refused_by_description(kind: str) -> list[str]:
    marks = _DESCRIBED.get("option" if kind in ("call", "put") else kind, ())
    return [name for name in _OUT_OF_SCOPE if any(mark in name for mark in marks)]


def described_out_of_scope(text: str, kind: str) -> str:
    """What a line's description says that it is, if that is not the plain instrument of its kind."""
    words = words_of(text)
    if kind == "stock":
        return "a warrant" if " " in words and _WARRANT.search(words) else ""
    return next((name for name in _refused_by_description(kind) if _OUT_OF_SCOPE[name].search(words)), "")
