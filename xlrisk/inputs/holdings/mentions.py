"""Derivatives that a line mentions outside its Type: Put under Instrument, or a name such as WTI Crude Options."""

from functools import lru_cache
from typing import NamedTuple

from ..base.decisions import Decision, doubt, listed
from ..lexicon.words import vocabulary, words_of
from .kinds.registry import KINDS
from .trade_sheet import Bools, TradeSheet
from .type_words import is_guessed, type_of

_WORD = vocabulary("options?|opt|optn|fop|calls?|puts?|swaps?|swaptions?|irs|cds|trs|futures?|fut|forwards?|fwd|ndf")
_FUND = vocabulary("covered call|put write|buy write|etf|etn|etc|etp|ucits|funds?|trust|inc|corp|plc|ltd")
_KINDS = {
    "option": vocabulary("options?|swaptions?"),
    "swap": vocabulary("swaps?|cds|trs"),
    "future": vocabulary("futures?"),
    "forward": vocabulary("forwards?"),
}
_SWAP = vocabulary(r"(\w+ )?swaps?|cds|trs")
_UNPRICED = dict.fromkeys(("swaption", "swaptions"), "option")
_RIGHT = vocabulary("(call|put)s?")
_OPTION_ON = vocabulary("((call|put) )?options? on|(call|put)s? on")


class Mention(NamedTuple):
    """`alone` says that the cell holds the name of the instrument, and nothing else."""

    kind: str
    column: int
    alone: bool


@lru_cache(maxsize=16384)
def _in_name(text: str, asset: str) -> str:
    """The word must end the name, or follow the asset's, for Option Care Health and Forward Air are stocks."""
    words, asset = words_of(text), words_of(asset)
    if _FUND.search(words):
        return ""
    said = words.rpartition(" ")[2]
    if _OPTION_ON.search(words):
        said = words
    elif asset and words.startswith(f"{asset} "):
        said = words.removeprefix(asset)
    if len(rights := set(_RIGHT.findall(said))) == 1:
        return str(rights.pop())
    return next((kind for kind, pattern in _KINDS.items() if pattern.search(said)), "")


def _alone(text: str) -> str:
    kind = type_of(text)
    if kind == "unknown":
        return _UNPRICED.get(words_of(text), "swap" if _SWAP.fullmatch(words_of(text)) else "")
    return "" if kind in ("stock", "cash", "bond", "fixed income") else kind


def mentions(sheet: TradeSheet) -> dict[int, Mention]:
    """By line. A name with prices of its own says nothing, and under an unknown header the word must stand alone."""
    found: dict[int, Mention] = {}
    stated_words = [kind.words for kind in KINDS.values() if not is_guessed(kind.name)]

    def may_mention(text: str) -> bool:
        words = words_of(text)
        if _WORD.search(words):
            return True
        return bool(stated_words) and any(pattern.fullmatch(words) for pattern in stated_words)

    for column in sheet.under("asset", "name", ""):
        if not any(map(may_mention, sheet.strings(column))):
            continue
        for line, text in enumerate(sheet.texts(column)):
            if not may_mention(text) or sheet.knows(text):
                continue
            kind = _alone(text)
            alone = bool(kind)
            if not kind and sheet.fields[column]:
                priced = (sheet.texts(j)[line] for j in range(sheet.width) if sheet.strings(j))
                kind = _in_name(text, next(filter(sheet.knows, priced), ""))
            if kind and (line not in found or kind in ("call", "put") or found[line].kind == "future"):
                found[line] = Mention(kind, column, alone)
    return found


def held_as_stocks(sheet: TradeSheet, stocks: Bools, counted: bool) -> list[Decision]:
    """A future that is given in money moves as a stock does. A count may be of barrels, or of contracts."""
    doubtful = ("swap", "future", "forward") if counted else ("swap",)
    found = {line: said for line, said in mentions(sheet).items() if stocks[line] and said.kind in doubtful}
    if not found:
        return []
    places, kinds = [sheet.place(line) for line in found], sorted({said.kind for said in found.values()})
    amount = "units of its price, and not contracts" if counted else "its exposure to its price"
    text = f"{listed(places, 3)}: a {' or a '.join(kinds)} is held as a stock, so its amount is taken for {amount}"
    return [doubt("Position", text, "the columns Type and Multiplier" if counted else "")]
