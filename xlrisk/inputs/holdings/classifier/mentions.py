"""Derivatives that a line mentions outside its Type: Put under Instrument, or a name such as WTI Crude Options."""

from functools import lru_cache
from typing import NamedTuple

from ...base.decisions import Decision, doubt, listed
from ...cells.grid import shown
from ...lexicon import instrument_words as known
from ...lexicon.words import words_of
from ..kinds.registry import KINDS, cached_until_kinds_change
from ..table.column_memory import once_for_each_column
from ..table.distinct_cells import Bools, flags
from ..table.header import UNKNOWN
from ..table.identifiers import worded_texts
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .type_words import is_guessed, type_of


class Mention(NamedTuple):
    """An instrument that a cell mentions. It is `alone` if the cell holds nothing else."""

    kind: str
    column: SheetColumn
    alone: bool


def mentions(sheet: Sheet) -> dict[int, Mention]:
    """Return each line's mention. A name with prices has none, and under an unknown header the word must be alone."""
    by_line: dict[int, Mention] = {}
    for column in sheet.under("asset", "name", UNKNOWN):
        mentioning = _mentioning_texts(column)
        if not mentioning:
            continue
        for line, text in enumerate(worded_texts(column)):
            if text not in mentioning or sheet.knows(column.texts[line]):
                continue
            kind = _kind_alone(text)
            alone = bool(kind)
            if not alone and column.field != UNKNOWN:
                kind = _kind_in_name(text, _first_priced_name(sheet, line))
            # An option on a future mentions both.
            if kind and (line not in by_line or kind in ("call", "put") or by_line[line].kind == "future"):
                by_line[line] = Mention(kind, column, alone)
    return by_line


def held_as_stocks(sheet: Sheet, stocks: Bools, counted: bool) -> list[Decision]:
    """Return a warning for the `stocks` that mention a derivative, unless holding it so is right.

    A future that is given in money moves as a stock does. A count may be of barrels, or of contracts.
    """
    return [*_named_as_derivatives(sheet, stocks, counted), *_typed_as_derivatives(sheet, stocks & (not counted))]


def _typed_as_derivatives(sheet: Sheet, stocks: Bools) -> list[Decision]:
    """Return a warning for an unknown Type with a derivative's word in it. Beside a count, any unknown Type has one."""
    warnings = []
    for column in sheet.under("type"):
        lines = stocks & flags(_is_unknown_derivative, column.texts)
        if lines.any():
            text = f"{sheet.places(lines)}: {shown(column.texts[int(lines.argmax())])} under {column.title} is held"
            warnings.append(doubt("Position", f"{text} as a stock, so its amount is taken for its exposure"))
    return warnings


def _is_unknown_derivative(text: str) -> bool:
    words = words_of(text)
    if type_of(text) != "unknown" or known.SUSPECT_TYPES.of(words):
        return False
    return bool(known.ANY_DERIVATIVE.search(words)) and not known.FUND_OF_DERIVATIVES.search(words)


def _named_as_derivatives(sheet: Sheet, stocks: Bools, counted: bool) -> list[Decision]:
    doubtful = ("swap", "future", "forward") if counted else ("swap",)
    kinds = {line: mention.kind for line, mention in mentions(sheet).items() if mention.kind in doubtful}
    lines = [line for line in kinds if stocks[line]]
    if not lines:
        return []
    places = listed([sheet.place(line) for line in lines], 3)
    names = " or a ".join(sorted({kinds[line] for line in lines}))
    text = f"{places}: a {names} is held as a stock, so its amount is taken for"
    if counted:
        return [doubt("Position", f"{text} units of its price, and not contracts", "the columns Type and Multiplier")]
    return [doubt("Position", f"{text} its exposure to its price")]


@once_for_each_column
def _mentioning_texts(column: SheetColumn) -> set[str]:
    return set(filter(_may_mention, set(worded_texts(column)))) if column.strings else set()


@cached_until_kinds_change
def _may_mention(text: str) -> bool:
    words = words_of(text)
    if known.ANY_DERIVATIVE.search(words):
        return True
    return any(kind.words.fullmatch(words) for kind in KINDS.values() if not is_guessed(kind.name))


def _first_priced_name(sheet: Sheet, line: int) -> str:
    texts = (column.texts[line] for column in sheet.columns if column.strings)
    return next(filter(sheet.knows, texts), "")


def _kind_alone(text: str) -> str:
    """Return the derivative that is the whole of a text, or an empty string."""
    kind = type_of(text)
    if kind in ("stock", "cash", "bond", "fixed income"):
        return ""
    if kind != "unknown":
        return kind
    if words_of(text) in known.SWAPTIONS:
        return "option"
    return "swap" if known.ANY_SWAP.fullmatch(words_of(text)) else ""


@lru_cache(maxsize=16384)
def _kind_in_name(text: str, asset: str) -> str:
    """Return the derivative that ends a name, or follows the asset's. Option Care Health and Forward Air are stocks."""
    words = words_of(text)
    asset_words = words_of(asset)
    if known.FUND_OR_COMPANY.search(words):
        return ""
    if known.OPTION_ON.search(words):
        ending = words
    elif asset_words and words.startswith(f"{asset_words} "):
        ending = words.removeprefix(asset_words)
    else:
        ending = words.rpartition(" ")[2]
    rights = set(known.RIGHT.findall(ending))
    return str(rights.pop()) if len(rights) == 1 else known.DERIVATIVES.of(ending)
