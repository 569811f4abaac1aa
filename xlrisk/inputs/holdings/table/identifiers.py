"""The codes of securities: ISIN, CUSIP, SEDOL and FIGI. One is a name, and nothing in it is a word or a symbol."""

import re
from functools import lru_cache

from ...lexicon.description_words import COUNTRIES_OF_CUSIPS, IDENTIFIER_HEADER
from ...lexicon.words import words_of
from .column_memory import once_for_each_column
from .sheet_column import SheetColumn

_DIGIT = re.compile(r"\d")
_ISIN = re.compile(r"[A-Z]{2}[0-9A-Z]{9}\d")
_CUSIP = re.compile(r"[0-9A-Z]\d\d[0-9A-Z]{5}\d")
_SEDOL = re.compile(r"[0-9B-DF-HJ-NP-TV-Z]{6}\d")
_FIGI = re.compile(r"[B-DF-HJ-NP-TV-Z]{2}G[0-9B-DF-HJ-NP-TV-Z]{8}\d")
_SEDOL_WEIGHTS = (1, 3, 1, 7, 3, 9, 1)
# A code with a letter in it. One of digits alone can be taken for no word.
_MAY_BE_A_CODE = re.compile(r"(?<![\w.])(?=\d{0,11}[A-Z])[0-9A-Z]{6,11}\d(?!\w|\.\d)", re.ASCII)
_ANY_CODE = re.compile(r"(?=.*\d)[0-9A-Z]{6,12}", re.IGNORECASE | re.ASCII)
# One short symbol in ten, such as GS260717C500, ends in what would be its check digit.
_SHORT_OPTION_SYMBOL = re.compile(r"[A-Z]+\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])[CP]\d+")


def _values(code: str) -> list[int]:
    return [int(character, 36) for character in code]


def _doubling_check(values: list[int]) -> bool:
    """Return whether the digits add up to a multiple of 10, once every second value but the last is doubled."""
    doubled = [value * (1 + place % 2) for place, value in enumerate(values[:-1])]
    return (sum(value // 10 + value % 10 for value in doubled) + values[-1]) % 10 == 0


def _is_isin(code: str) -> bool:
    if not _ISIN.fullmatch(code):
        return False
    digits = "".join(map(str, _values(code)))
    return _doubling_check(_values(digits if len(digits) % 2 else f"0{digits}"))  # It doubles from the end.


def is_identifier(code: str) -> bool:
    """Return whether it has the shape and the check digit of one."""
    if not code.isascii():
        return False
    if _SHORT_OPTION_SYMBOL.fullmatch(code):
        return code[:2] in COUNTRIES_OF_CUSIPS and _is_isin(code) and is_identifier(code[2:-1])
    if _SEDOL.fullmatch(code):
        return sum(value * weight for value, weight in zip(_values(code), _SEDOL_WEIGHTS, strict=True)) % 10 == 0
    if (_CUSIP.fullmatch(code) or _FIGI.fullmatch(code)) and _doubling_check(_values(code)):
        return True
    return _is_isin(code)


@lru_cache(maxsize=16384)
def without_identifiers(text: str) -> str:
    """Return a text without the codes in it that their check digits confirm."""
    return _MAY_BE_A_CODE.sub(lambda code: "" if is_identifier(code[0]) else code[0], text).strip()


@once_for_each_column
def worded_texts(column: SheetColumn) -> list[str]:
    """Return each cell's text without its identifiers. Under a header such as CUSIP, their shape is enough."""
    texts = column.texts
    if not _DIGIT.search("".join(column.strings)):
        return texts
    is_headed = IDENTIFIER_HEADER.search(words_of(column.header.text))
    worded = {text: "" if is_headed and _ANY_CODE.fullmatch(text) else without_identifiers(text) for text in set(texts)}
    return list(map(worded.__getitem__, texts))
