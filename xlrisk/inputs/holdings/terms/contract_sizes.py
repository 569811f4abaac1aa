"""The size of a contract that has no Multiplier of its own. It is taken from evidence, and never assumed."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ....engine.core.arrays import Floats
from ...base.decisions import Decision, ToComplete, doubt
from ...lexicon.description_words import COIN, INDEX
from ...lexicon.words import words_of
from ..classifier.line_kinds import Kinds
from ..kinds.terms import MULTIPLIER
from ..table.distinct_cells import Bools, each, flags
from ..table.option_text import SHARES_IN_US_OPTION
from ..table.sheet import Sheet
from ..table.symbols import other_size
from .missing_terms import header_remedies
from .price_units import PER_CONTRACT

_SAME_SIZE = 0.02  # A price is rounded to a cent, so the size that it implies is a little off.
_ROUND_SIZES = np.array([1, 2, 2.5, 5])[:, None] * 10.0 ** np.arange(-2, 7)
_NAME_OF_A_FUTURE = re.compile(r"[A-Z0-9]{1,4}(?:=F|[FGHJKMNQUVXZ]\d\d?|\d!)(?:[. ]\w+)?")
_HOME_OF_100_SHARES = ("", "USD")

_STOCK = "stocks"
_FUTURE = "futures"


@lru_cache(maxsize=16384)
def _sort_of(name: str) -> str:
    """Return what an underlying is, as far as its name shows."""
    words = words_of(name)
    if _NAME_OF_A_FUTURE.fullmatch(name):
        return _FUTURE
    if name.startswith(("^", ".", "$")) or INDEX.search(words):
        return "indices"
    return "coins" if COIN.fullmatch(words) else _STOCK


@dataclass(frozen=True)
class OptionSizes:
    """What a table shows of its options' sizes. `counts` are the quantities, and the rest are from `Contracts`."""

    kinds: Kinds
    counts: Floats
    underlyings: list[str]
    currencies: list[str]
    on_future: Bools
    on_pair: Bools
    decisions: list[Decision]

    @property
    def _sheet(self) -> Sheet:
        return self.kinds.sheet

    @cached_property
    def _sorts(self) -> np.ndarray:
        sorts = np.array(each(_sort_of, self.underlyings), object)
        for column in self._sheet.under("type"):
            says_index = flags(lambda text: INDEX.fullmatch(words_of(text).partition(" ")[0]), column.texts)
            sorts[says_index] = "indices"
        sorts[self.on_pair] = "currencies"
        sorts[self.on_future] = _FUTURE
        return sorts

    @cached_property
    def _implied(self) -> Floats:
        """The round size that makes Quantity x Price each line's stated value, or NaN where there is none."""
        implied = np.full(self._sheet.height, np.nan)
        for values in self._sheet.under("market value", "value"):
            for prices in sorted(self._sheet.under("price"), key=lambda column: column.header.staleness):
                if prices.header.meaning == PER_CONTRACT:  # It gives the value whatever the size is.
                    continue
                with np.errstate(all="ignore"):
                    ratios = np.abs(values.numbers / (self.counts * prices.numbers))
                for size in _ROUND_SIZES.ravel():
                    implied[np.isnan(implied) & (np.abs(ratios / size - 1) <= _SAME_SIZE)] = size
        return implied

    def _warn(self, lines: Bools, problem: str) -> None:
        if lines.any():
            self.decisions.append(doubt("Position", f"{self._sheet.places(lines)}: {problem}"))

    def by_symbols(self, blank: Bools, given: float | None) -> Floats:
        """Return the size that the symbols of the `blank` lines state or imply, and NaN for any other line."""
        symbols = self.kinds.symbols
        if not (blank & flags(bool, symbols)).any():
            return np.full(len(blank), np.nan)
        sizes = np.array([next((symbol.size for symbol in own if symbol.size), np.nan) for own in symbols])
        is_code = np.array([any(symbol.is_code for symbol in own) for own in symbols])
        is_us_listed = flags(_HOME_OF_100_SHARES.__contains__, self.currencies) & ~np.isin(
            self._sorts, ("coins", _FUTURE)
        )
        is_trusted = is_code | is_us_listed | (sizes != SHARES_IN_US_OPTION)
        if given is not None:  # A line with its terms in columns may count shares, whatever its description is like.
            is_trusted &= is_code | ~self._sheet.filled("strike")
        sizes = np.where(blank & is_trusted & ~self.on_future, sizes, np.nan)
        if given is not None:
            differs = np.abs(sizes - given) > 0
            self._warn(differs, f"its symbol gives a multiplier of {sizes[differs.argmax()]:g}, and not {given:g}")
        return sizes

    def by_values(self, blank: Bools) -> Floats:
        """Return 100 where a stated value confirms it. Other sizes are taken only if no one option could give them."""
        if not blank.any():
            return np.full(len(blank), np.nan)
        sizes = np.where(blank, self._implied, np.nan)
        is_usual = sizes == SHARES_IN_US_OPTION
        if is_usual.any():
            text = f"{self._sheet.places(is_usual)}: a multiplier of 100, as the stated value confirms"
            self.decisions.append(Decision("Position", text))
        unusual = ~np.isnan(sizes) & ~is_usual
        if len(set(sizes[unusual])) < 2:
            return np.where(is_usual, sizes, np.nan)
        self._warn(unusual, "the multiplier is taken from the stated value, over Quantity x Price")
        return sizes

    def warn_of_one_size(self, lines: Bools, sizes: Floats, option: str) -> None:
        """Warn where an option gives one size to contracts that have many. A stated value that confirms it will do."""
        if not lines.any():
            return
        size = sizes[lines.argmax()]
        unconfirmed = lines & (self._implied != sizes)
        advice = "give each its size in a column headed Multiplier"
        on_futures = unconfirmed & (self._sorts == _FUTURE)
        self._warn(on_futures, f"{option} gives {size:g} to options on futures, whose sizes differ; {advice}")
        sorts = sorted(set(self._sorts[lines]))
        if len(sorts) > 1 and not on_futures.any():
            problem = f"{option} gives {size:g} to options on {' and on '.join(sorts)} alike; {advice}"
            self._warn(unconfirmed & (self._sorts != _STOCK), problem)

    def remedies(self, blank: Bools) -> list[str]:
        """Return the options that could size the `blank` lines, the surest first."""
        remedies = []
        implied = set(self._implied[blank & ~np.isnan(self._implied)].tolist())
        is_one_underlying = len(set(np.array(self.underlyings)[blank])) == 1
        if len(implied) == 1 and (is_one_underlying or not np.isnan(self._implied[blank]).any()):
            remedies.append(f"multiplier={implied.pop():.10g}")
        remedies += header_remedies(self.kinds, blank, MULTIPLIER)
        if remedies:
            return remedies
        is_us_stock = (self._sorts == _STOCK) & flags(_HOME_OF_100_SHARES.__contains__, self.currencies)
        is_us_stock &= ~flags(
            lambda own: any(other_size(symbol) or symbol.root[-1:].isdigit() for symbol in own), self.kinds.symbols
        )
        if is_us_stock[blank].all():
            return [f"multiplier={SHARES_IN_US_OPTION:g}", "multiplier=1"]
        return [ToComplete("multiplier=M, the size of one contract", example="multiplier=1")]
