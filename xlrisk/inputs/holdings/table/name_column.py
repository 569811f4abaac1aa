"""Which column names the lines, and each line's name."""

from collections.abc import Sequence
from typing import NamedTuple

from ...base.currencies import pair_of
from .header import AMOUNT_ROLES, LABEL, NAME_ROLES, UNKNOWN, Evidence
from .sheet_column import Knows, SheetColumn
from .symbols import symbol_of

_ROLES_LIKELIEST_FIRST = (*NAME_ROLES, UNKNOWN, "other")  # An id is "other".
_ROLES_OF_NO_NAMES = ("underlying", "currency", "aside", "side", "call put")
_RANKS_LOST_BY_NUMBERS = 3  # This puts numbers under an unknown header after words under any header.
_FIELDS_THAT_MAY_HIDE_NAMES = (UNKNOWN, "other", "id", "book", "holding", "position")


class _Merit(NamedTuple):
    """How likely a column is to name the lines. The earlier reasons outweigh the later."""

    is_no_label: bool
    is_given_as_assets: bool
    has_priced_names: bool
    is_headed_as_assets: bool
    priced_names: int
    rank_of_header: int
    is_last_column_of_words: bool


def likeliest_name_column(columns: Sequence[SheetColumn], knows: Knows) -> SheetColumn:
    """Return the column with the most names that have prices; of several, the one whose header says so."""
    has_asset_column = any(column.role == "asset" for column in columns)
    last_of_words = max((column.index for column in columns if not column.is_numeric), default=len(columns) - 2)

    def merit(column: SheetColumn) -> _Merit:
        role = column.role
        holds_figures = column.is_numeric and role not in NAME_ROLES
        if holds_figures and role in ("currency", *AMOUNT_ROLES):
            priced_names = 0
        else:
            priced_names = sum(map(knows, set(column.texts)))

        # An option's underlying has prices, as may a benchmark, or the fund that holds every line.
        names_the_holder = role == "book" and has_asset_column and len(set(column.texts)) < len(column.texts)
        are_letters = role == "type" and all(len(text) < 2 for text in column.strings)  # C is a bank's ticker too.
        is_possible = priced_names > 0 and not (names_the_holder or are_letters) and role not in _ROLES_OF_NO_NAMES
        if has_asset_column and not is_possible:
            priced_names = 0

        rank = _ROLES_LIKELIEST_FIRST.index(role) if role in _ROLES_LIKELIEST_FIRST else len(_ROLES_LIKELIEST_FIRST)
        if holds_figures:
            rank += _RANKS_LOST_BY_NUMBERS
        return _Merit(
            is_no_label=role != LABEL,
            is_given_as_assets=role == "asset" and column.evidence is Evidence.GIVEN,
            has_priced_names=is_possible,
            is_headed_as_assets=is_possible and role == "asset",
            priced_names=priced_names,
            rank_of_header=-rank,
            is_last_column_of_words=column.index == last_of_words,
        )

    return max(columns, key=merit)


def unheaded_asset_column(columns: Sequence[SheetColumn], knows: Knows) -> SheetColumn | None:
    """Return the column that names what each trade is on, in a table where no header says which does."""
    if not any(column.field in _FIELDS_THAT_MAY_HIDE_NAMES for column in columns):
        return None
    likeliest = likeliest_name_column(columns, knows)
    if likeliest.field in (
        "credit",
        "currency",
        "type",
        "side",
        "call put",
        LABEL,
    ):  # A spread has a column in the market too.
        return None
    names_assets = any(knows(text) or pair_of(text) or symbol_of(text) for text in set(likeliest.texts))
    return likeliest if names_assets or not likeliest.header.text else None


def priced_names(preferred: list[str], others: Sequence[SheetColumn], knows: Knows) -> list[str]:
    """Return the `preferred` names. One without prices gives way to the line's first other name that has some."""
    names = preferred
    for column in others:
        names = [
            other if not knows(name) and knows(other) else name for name, other in zip(names, column.texts, strict=True)
        ]
    return names


def first_texts(columns: Sequence[SheetColumn], height: int) -> list[str]:
    """Return the first text that each line has in these columns."""
    if not columns:
        return [""] * height
    if len(columns) == 1:
        return columns[0].texts
    return [next(filter(None, texts), "") for texts in zip(*(column.texts for column in columns), strict=True)]
