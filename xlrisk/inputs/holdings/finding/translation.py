"""The option `alias=`, as it bears on cells: a word for a side, a type or a currency, and a name for a pair or a curve.

A name that is another for a column of prices stays as it is, since the market answers to both.
"""

from collections.abc import Callable
from functools import partial

from ...base.currencies import currency_of, pair_of, stated_currency
from ...base.decisions import Decision, doubt, listed
from ...lexicon.holdings_lines import CANCELLED, LOT, SUMMARY, TOTAL, says_cash
from ...lexicon.role_words import TRANSLATIONS
from ...lexicon.words import words_of
from ...market.factor_headers import curve_named
from ...options.entries import Pair, option_text
from ..classifier.type_words import out_of_scope, type_of
from ..kinds.registry import TERMS
from ..sides.side_column import sign_of
from ..sides.swap_legs import swap_sign
from ..table.edits import Edit, edited
from ..table.header import NAME_ROLES, UNKNOWN
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn

Understands = Callable[[str], object]


def translated(sheet: Sheet, aliases: tuple[Pair, ...]) -> Sheet:
    """Return the sheet with each word that has an alias replaced by the one of the two that we know."""
    aliased = {name.casefold() for pair in aliases for name in pair}
    edits = []
    decisions = []
    for column in sheet.columns:
        texts = [text for text in dict.fromkeys(column.texts) if text.casefold() in aliased]
        meanings = _meanings(sheet, column, texts, aliases) if texts else {}
        cells = {line: meanings[text] for line, text in enumerate(column.texts) if text in meanings}
        if column.role in NAME_ROLES:
            cells = {line: name for line, name in cells.items() if not _is_cash(sheet, column.texts[line], line)}
            decisions += _doubts_of_priced_names(sheet, texts, aliases)
        if cells:
            edits.append(Edit(column.index, column.header, cells))
            changes = dict.fromkeys(f"{column.texts[line]} is {meaning}" for line, meaning in cells.items())
            decisions.append(Decision("Position", f"under {column.title}, {listed(list(changes))}, by alias="))
    return edited(sheet, edits, decisions)


def _doubts_of_priced_names(sheet: Sheet, names: list[str], aliases: tuple[Pair, ...]) -> list[Decision]:
    """Return a warning for each name that an alias calls cash or a total, and that is held as it has prices."""
    return [
        doubt(
            "Position",
            f"alias says that {name} is {meaning}, but it has prices, and is held in them; to leave it out",
            option_text("skip", name),
        )
        for name, meaning in _translations(names, aliases, partial(_needs_no_column, sheet)).items()
        if sheet.knows(name) and not curve_named(meaning)
    ]


def is_a_side(text: str) -> bool:
    return abs(sign_of(text)) == 1 or bool(swap_sign(text))


def _is_a_type(text: str) -> bool:
    return type_of(text) not in ("", "unknown") or bool(out_of_scope(text))


def _is_a_right(text: str) -> bool:
    return type_of(text) in ("call", "put")


def _is_a_state(text: str) -> bool:
    return any(words.fullmatch(words_of(text)) for words in (CANCELLED, LOT, SUMMARY))


def _needs_no_column(sheet: Sheet, text: str) -> bool:
    """Return whether a name means something though no column of prices has it: cash, a total or a curve."""
    words = words_of(text)
    return not sheet.knows(text) and bool(says_cash(words) or TOTAL.fullmatch(words) or curve_named(text))


def _is_cash(sheet: Sheet, name: str, line: int) -> bool:
    """Return whether a line that is named for a currency holds it. With terms, it is on a pair or a curve."""
    return bool(currency_of(name)) and not (sheet.filled("maturity")[line] or sheet.filled("strike")[line])


def _translation(text: str, aliases: tuple[Pair, ...], understands: Understands) -> str:
    """Return the alias of a text that is understood, or nothing. Of two that are, the second is meant."""
    for first, second in aliases:
        if first.casefold() == text.casefold() and understands(second):
            is_written_backwards = first.casefold() in TRANSLATIONS and second.casefold() not in TRANSLATIONS
            if not (is_written_backwards and understands(first)):
                return second
        elif second.casefold() == text.casefold() and understands(first):
            is_written_backwards = first.casefold() in TRANSLATIONS and second.casefold() not in TRANSLATIONS
            if is_written_backwards or not understands(second):
                return first
    return ""


def _translations(texts: list[str], aliases: tuple[Pair, ...], understands: Understands) -> dict[str, str]:
    return {text: meaning for text in texts if (meaning := _translation(text, aliases, understands))}


def _meanings(sheet: Sheet, column: SheetColumn, texts: list[str], aliases: tuple[Pair, ...]) -> dict[str, str]:
    """Return what these texts mean in this column. C may be a buy under Side, and a call under Type."""
    field = column.field
    if field in ("side", "pay receive", "position") or column.header.role == "side":
        return _translations(texts, aliases, is_a_side)
    if field == "call put":
        return _translations(texts, aliases, _is_a_right)
    if field == "type":
        unknown = [text for text in texts if len(text) > 1 and type_of(text) == "unknown"]
        return _translations(unknown, aliases, is_a_side) | _translations(texts, aliases, _is_a_type)
    if field == "currency":
        return _translations(texts, aliases, stated_currency)
    if field in ("status", "detail"):
        return _translations(texts, aliases, _is_a_state)
    if column.role in NAME_ROLES or field == "underlying":
        unpriced = [text for text in texts if not pair_of(text)]
        names = _translations(unpriced, aliases, partial(_needs_no_column, sheet))
        names |= _translations(unpriced, aliases, pair_of)
        return {text: name for text, name in names.items() if pair_of(name) or not sheet.knows(text)}
    if field in TERMS and (choose := TERMS[field].choose):
        return _translations(texts, aliases, lambda text: choose(text) is not None)
    if field != UNKNOWN or column.is_numeric:
        return {}
    # Under an unknown header, a word is translated only if that explains the whole column.
    for understands in (is_a_side, _is_a_type, pair_of):
        meanings = _translations(texts, aliases, understands)
        if all(text in meanings or understands(text) for text in set(column.texts) - {""}):
            return meanings
    return {}
