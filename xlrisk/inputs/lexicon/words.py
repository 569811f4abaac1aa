"""Headers as words, so that they can be matched whatever their case, accents and punctuation."""

import re
import unicodedata
from functools import lru_cache
from typing import Any, cast

from ...engine.core.progress import checkpoint

CURRENCIES = frozenset(
    "usd eur gbp gbx jpy chf cad aud nzd sek nok dkk cny cnh rmb hkd sgd inr krw twd brl mxn zar rub pln czk huf ils "  # noqa: SIM905
    "thb idr myr aed sar".split()
)
# Beside "any word" the space must stay, or a pattern could split a header in exponentially many ways.
_SPACE_BETWEEN_LETTERS = re.compile(r"(?<!\\w[+*]) (?!\\w)")
# A search may start at any digit or ideograph. If "any word" had no bound, it would be quadratic in a run of them.
_LONGEST_WORD = 100


def unaccented(text: str) -> str:
    if text.isascii():
        return text
    # One letter at a time, because sorting a long run of accents is quadratic.
    parts = "".join([unicodedata.normalize("NFKD", letter) for letter in text.replace("ı", "i")])
    return "".join([part for part in parts if not unicodedata.combining(part)])


@lru_cache(maxsize=8192)
def words_of(header: str) -> str:
    """Lower-case words with one space between them: "AdjClose_USD (%)" is "adj close usd %"."""
    checkpoint()  # Every reader of text comes this way, and a table may have thousands of long cells.
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|[A-Z]{2})|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", unaccented(header))
    return " ".join(re.findall(r"[^\W_]+|[%&]", spaced.casefold()))


class _Vocabulary:
    """A pattern that is compiled when it is first used. Compiling them all would slow every start."""

    def __init__(self, patterns: tuple[str, ...], by_language: dict[str, str]) -> None:
        self._patterns = (*patterns, *by_language.values())
        self.by_language = by_language

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        choices = _SPACE_BETWEEN_LETTERS.sub(" ?", unaccented("|".join(self._patterns)))
        choices = choices.replace(r"\w*", rf"\w{{0,{_LONGEST_WORD}}}").replace(r"\w+", rf"\w{{1,{_LONGEST_WORD}}}")
        found = vars(self)[name] = getattr(re.compile(rf"(?<![a-zа-я])(?:{choices})(?![a-zа-я])"), name)
        return found


def vocabulary(*patterns: str, **by_language: str) -> re.Pattern[str]:
    """A pattern for the text of `words_of`, in which a space is optional. Use `search` for a part, and `fullmatch`.

    Each keyword is a language's ISO 639 code, as in `vocabulary(en="weights?", de="gewicht")`. Codes and signs that
    belong to no language go under `codes`.
    """
    return cast("re.Pattern[str]", _Vocabulary(patterns, by_language))


def word_set(**by_language: str) -> frozenset[str]:
    """Exact words, with a bar between them, as in `word_set(en="long|buy", de="kauf")`."""
    return frozenset(word for words in by_language.values() for word in words.split("|"))


def without_currency(words: str) -> str:
    """Of the text of `words_of`: "value in eur" is "value"."""
    kept = [word for word in words.split() if word not in CURRENCIES and word not in ("rs", "us", "元", "円")]
    if len(kept) < len(words.split()) and kept[-1:] in (["in"], ["en"], ["em"]):
        kept.pop()
    return " ".join(kept)
