"""Instruments that are refused by name, so that none passes for the plain one that it resembles."""

import re
from typing import NamedTuple

from ...lexicon.words import vocabulary


class Unpriced(NamedTuple):
    """What a refusal calls an instrument, and the words for it. With `in_a_phrase`, one word alone is a ticker."""

    name: str
    words: re.Pattern[str]
    in_a_phrase: bool = False

    def is_named_by(self, words: str) -> bool:
        if self.in_a_phrase and " " not in words:
            return False
        return self.words.search(words) is not None


SWAPTION = Unpriced("a swaption", vocabulary(en="swaptions?"))
CREDIT_SWAP = Unpriced("a credit default swap", vocabulary(en="cds|cdx|itraxx|credit default"))
WARRANT = Unpriced("a warrant", vocabulary(en="warrants?|wts?|war", de="optionsschein"))
INFLATION = Unpriced("an inflation-linked instrument", vocabulary(en="tips|tii|inflation|linkers?|index linked"))
FLOATER = Unpriced("a floater", vocabulary(en="floaters?|floating|float|frns?|flt|variable|var rate"))
CONVERTIBLE = Unpriced("a convertible", vocabulary(en="convertibles?|conv"))
CALLABLE = Unpriced("a callable or perpetual bond", vocabulary(en="callable|puttable|perpetual|perp"))
AMORTISING = Unpriced(
    "an asset-backed or amortising instrument", vocabulary(en="mbs|abs|cmbs|cmo|clo|mortgage backed|amorti[sz]ing")
)
BARRIER_OPTION = Unpriced(
    "a barrier option", vocabulary(en="barriers?|knock (in|out)|(up|down) (and|&) (in|out)|(one|no) touch")
)
EXOTIC = Unpriced(
    "an exotic option",
    vocabulary(en="exotic|digital (call|put|option)|binary|asian (call|put|option)|lookback|quanto"),
)
CAP = Unpriced("a cap or a floor", vocabulary(en="^(interest rate |ir )?(cap|floor|collar)s?$"))
OTHER_SWAP = Unpriced(
    "a swap other than fixed for floating",
    vocabulary(en="(total return|equity|fx|currency|basis|variance|commodity|asset) swaps?|trs|xccy"),
)

# A Type that no instrument claims is held against these, in this order.
UNPRICED = (
    SWAPTION, CREDIT_SWAP, WARRANT, INFLATION, FLOATER, CONVERTIBLE, CALLABLE, AMORTISING, BARRIER_OPTION, EXOTIC, CAP,
    OTHER_SWAP,
)  # fmt: skip
