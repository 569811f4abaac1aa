"""The option `alias=`, as it bears on a market: a column answers to its other names, or takes the header we need."""

from dataclasses import replace
from typing import Any

from ...engine.core.arrays import Settings
from ..base.currencies import currency_of, pair_of
from ..base.decisions import Decision, disclose, doubt, listed
from ..layout.table import Series, Table
from ..layout.table_reader import read_table
from ..lexicon.role_words import TRANSLATIONS
from ..options.entries import Pair, option_text
from .factor_headers import clarity_as_factor, owner_of

_LONGEST_CODE_OF_A_WORD = 2  # K may be a code for buy, as well as a ticker.


def read_market(data: Any, options: Settings) -> Table:
    """Return the data that a position is matched with. Aliases come after the layout, which is remembered."""
    table = read_table(data, options)
    if "alias" not in options:
        return table
    aliased = _with_aliases(table, options["alias"])
    disclose(aliased.decisions[len(table.decisions) :], options)
    return aliased


def are_one(first: str, second: str, options: Settings) -> bool:
    """Return whether two names are the same in any letter case, or `alias=` leads from one to the other."""
    return second.casefold() in names_of(first, options)


def names_of(name: str, options: Settings) -> set[str]:
    """Return a name and all its aliases, in lower case."""
    pairs = [{first.casefold(), second.casefold()} for first, second in options.get("alias", ())]
    names = {name.casefold()}
    while more := {other for pair in pairs if pair & names for other in pair} - names:
        names |= more
    return names


def _with_aliases(table: Table, aliases: tuple[Pair, ...]) -> Table:
    """Return the table with these aliases. One may lead to another, as ^GSPC does to SPX, and SPX to SPXW."""
    series = list(table.series)
    decisions: list[Decision] = []
    joined: dict[str, int] = {}

    def column_of(name: str) -> int | None:
        return joined[name.casefold()] if name.casefold() in joined else table.find(name)

    waiting = [pair for pair in aliases if not _translates_a_word(pair)]
    while True:
        unmatched = []
        for first, second in waiting:
            first_column = column_of(first)
            second_column = column_of(second)
            if first_column is not None and second_column is not None:
                if first_column != second_column:
                    decisions.append(_both_are_columns(first, second))
                continue
            column = second_column if first_column is None else first_column
            if column is None:
                unmatched.append((first, second))
                continue
            name = second if second_column is None else first
            series[column], decision = _also_named(series[column], name, is_written_last=second_column is None)
            joined[name.casefold()] = column
            decisions.append(decision)
        if len(unmatched) == len(waiting):
            break
        waiting = unmatched
    decisions += _headers_not_given(table, waiting)
    return replace(table, series=tuple(series), decisions=(*table.decisions, *decisions))


def _translates_a_word(pair: Pair) -> bool:
    """Return whether it says what a side or a type means. In capitals, BOND and CASH may be the tickers of funds."""
    for word, other in (pair, pair[::-1]):
        if word.casefold() in TRANSLATIONS and (not word.isupper() or len(other) <= _LONGEST_CODE_OF_A_WORD):
            return True
    return False


def _both_are_columns(first: str, second: str) -> Decision:
    return doubt("Market", f"alias says that {first} is {second}, but the data has a column for each, and each is kept")


def _also_named(series: Series, name: str, is_written_last: bool) -> tuple[Series, Decision]:
    """Return the series under both names. It is headed by the one that says more clearly which factor it is."""
    clarity = clarity_as_factor(series.name)
    new_clarity = clarity_as_factor(name)
    takes_header = new_clarity > clarity or (new_clarity == clarity > 0 and is_written_last)
    header = name if takes_header else series.name
    other = series.name if takes_header else name
    names = tuple(alias for alias in (*series.aliases, other) if not _would_mislead(alias, header))
    if takes_header:
        renamed = replace(
            series, name=name, header=name, aliases=names, name_in_data=series.name_in_data or series.name
        )
        return renamed, Decision("Market", f"{series.name} is read as {name}, by alias=")
    if _are_inverses(name, header):
        text = f"{header} is read as it is headed; if it holds {name}, write {option_text('alias', (header, name))}"
        return series, doubt("Market", text)
    return replace(series, aliases=names), Decision("Market", f"{name} is {header}, by alias=")


def _are_inverses(first: str, second: str) -> bool:
    pair = pair_of(first)
    return pair is not None and pair_of(second) == pair[::-1]


def _would_mislead(alias: str, header: str) -> bool:
    """A line named JPY is cash, and must not find the prices of USDJPY. Nor must one named JPYUSD."""
    pair = pair_of(header)
    return pair is not None and (currency_of(alias) in pair or _are_inverses(alias, header))


def _headers_not_given(table: Table, unmatched: list[Pair]) -> list[Decision]:
    """Return a warning for aliases that were to head a column, as a curve that lacks a point is priced all the same.

    A pair that is missing is refused when it is needed, and so is a line's name.
    """
    owners = {owner_of(name) for name in table.names} - {""}
    lost = [
        f"{first}:{second}"
        for first, second in unmatched
        if any(clarity_as_factor(name) and not pair_of(name) for name in (first, second))
        if owners.isdisjoint({owner_of(first), owner_of(second)})
    ]
    if not lost:
        return []
    return [doubt("Market", f"the {table.what} has no column of either name in alias={listed(lost)}")]
