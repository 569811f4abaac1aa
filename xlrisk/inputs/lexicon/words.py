"""How words are declared, and how a header becomes words that match whatever its case, accents and punctuation."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, TypeVar, cast

from ...engine.core.progress import checkpoint

Meaning = TypeVar("Meaning")

# Beside "any word" the space must stay, or a pattern could split a header in exponentially many ways.
_SPACE_BETWEEN_LETTERS = re.compile(r"(?<!\\w[+*]) (?!\\w)")
# A search may start at any digit or ideograph. If "any word" had no bound, it would be quadratic in a run of them.
_LONGEST_WORD = 100
_JOINT_OF_WORDS = re.compile(r"(?<=[a-z])(?=[A-Z][a-z]|[A-Z]{2})|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")  # As in AdjClose.
_WORD = re.compile(r"[^\W_]+|[%&]")


def unaccented(text: str) -> str:
    if text.isascii():
        return text
    # One letter at a time, because sorting a long run of accents is quadratic.
    parts = "".join([unicodedata.normalize("NFKD", letter) for letter in text.replace("ı", "i")])
    return "".join([part for part in parts if not unicodedata.combining(part)])


@lru_cache(maxsize=16384)
def words_of(header: str) -> str:
    """Return lower-case words with one space between them: "AdjClose_USD (%)" is "adj close usd %"."""
    checkpoint()  # Every reader of text comes this way, and a table may have thousands of long cells.
    text = unaccented(header)
    if not text.isupper():  # Tickers and symbols have no joints.
        text = _JOINT_OF_WORDS.sub(" ", text)
    return " ".join(_WORD.findall(text.casefold()))


class Vocabulary:
    """A pattern that is compiled when it is first used. Compiling them all would slow every start."""

    def __init__(self, choices: str, by_language: dict[str, str]) -> None:
        self.choices = choices
        self.by_language = by_language

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        choices = _SPACE_BETWEEN_LETTERS.sub(" ?", unaccented(self.choices))
        choices = choices.replace(r"\w*", rf"\w{{0,{_LONGEST_WORD}}}").replace(r"\w+", rf"\w{{1,{_LONGEST_WORD}}}")
        member = getattr(re.compile(rf"(?<![a-zа-я])(?:{choices})(?![a-zа-я])"), name)
        setattr(self, name, member)
        return member


def vocabulary(*patterns: str, before: str = "", after: str = "", **by_language: str) -> re.Pattern[str]:
    """Return a pattern for the text of `words_of`, in which a space is optional. Use `search` or `fullmatch`.

    Each keyword is a language's ISO 639 code, as in `vocabulary(en="weights?", de="gewicht")`. Codes and signs that
    belong to no language go under `codes`. A word that languages share goes under the first of them. `before` and
    `after` are patterns that stand around the words of every language.
    """
    choices = "|".join([*patterns, *by_language.values()])
    if before or after:
        choices = f"{before}(?:{choices}){after}"
    return cast("re.Pattern[str]", Vocabulary(choices, by_language))


def alternatives(**by_language: str) -> str:
    """Return words as one group, for a parser to put in a pattern of its own: `(?:or|oder)`.

    They are taken exactly as they are written, and in that order. Use this for text that keeps its punctuation.
    """
    return f"(?:{'|'.join(by_language.values())})"


def word_set(**by_language: str) -> frozenset[str]:
    """Return exact words, which are given with a bar between them, as in `word_set(en="long|buy", de="kauf")`."""
    return frozenset(word for words in by_language.values() for word in words.split("|"))


def meaning_by_word(word_sets: Mapping[Meaning, frozenset[str]]) -> dict[str, Meaning]:
    """Return the meaning of each word, from the words of each meaning. No word may have two."""
    meanings: dict[str, Meaning] = {}
    for meaning, words in word_sets.items():
        for word in sorted(words):
            if word in meanings:
                raise ValueError(f'"{word}" means both {meanings[word]} and {meaning}')
            meanings[word] = meaning
    return meanings


CURRENCIES = word_set(
    codes="usd|eur|gbp|gbx|jpy|chf|cad|aud|nzd|sek|nok|dkk|cny|cnh|rmb|hkd|sgd|inr|krw|twd|brl|mxn|zar|rub|pln|czk|huf"
    "|ils|thb|idr|myr|aed|sar"
)
_CURRENCY_WORDS = CURRENCIES | word_set(codes="rs|us", zh="元", ja="円")
_IN = word_set(en="in", fr="en", pt="em")


def without_currency(words: str) -> str:
    """Return the text of `words_of` without its currency: "value in eur" is "value"."""
    every_word = words.split()
    kept = [word for word in every_word if word not in _CURRENCY_WORDS]
    if 0 < len(kept) < len(every_word) and kept[-1] in _IN:
        kept.pop()
    return " ".join(kept)
