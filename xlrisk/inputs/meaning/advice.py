"""Advice that takes the whole table into account.

A column alone may point to a remedy that would spoil the others: a risk-free rate beside returns looks like a level to
be differenced. So when a table of several columns is refused, each is read alone, to find which is the trouble.
"""

from collections.abc import Sequence

import numpy as np

from ...engine.core.arrays import Floats, Settings
from ...engine.core.errors import BadInput, RiskError
from ..base.decisions import Unclear, UnclearKind
from ..layout.choice import MOST_OFFERED
from ..layout.fields import RANKS, field_of
from ..layout.header_hints import header_hint, names_a_rate
from ..layout.table import Table
from .absurdities import A_FORECAST, other_than_history
from .levels import Levels, read_levels
from .series_kinds import AS_PRICES, DIFFERENCES, ZEROS_ARE_BLANKS, is_surely_a_level
from .yields import has_a_tenor, have_like_steps, is_at_a_rates_level, move_together

_MOST_TRIED = 60  # Columns. Each is read again, and a refusal should not take long.
_WIDEST_BACKTEST = 8  # In columns. A wider table is of assets.
_FEWEST_FOR_A_BOUND = 30
_MOST_EXCEEDED = 0.2  # The share of changes, up or down, that are larger than their VaR at 90%.
_WIDEST_BOUND = 6  # In standard deviations of the changes.
_SAME_WAY = 0.8  # The share of rows.


def _alone(table: Table, options: Settings, column: int) -> Levels | None:
    try:
        return read_levels(table, options, [column])
    except RiskError:
        return None


def _could_be(kind: str, table: Table, column: int, others: list[Levels]) -> bool:
    """Whether a column that does not show its kind could have that of the others."""
    try:
        values = table.values([column]).values
    except BadInput:
        return False
    if kind == "prices":
        series = table.series[column]
        return bool(np.nanmin(values) > 0) and not (
            names_a_rate(series.name, series.notes, float(np.nanmedian(values))) or field_of(series.name)
        )
    return bool(np.nanmax(np.abs(values)) <= max(np.nanmax(np.abs(other.values)) for other in others))


def _likeliest(readable: dict[int, Levels]) -> int:
    """Return a price before returns that were worked out from it, and a close before an open."""

    def rank(column: int) -> tuple[bool, int]:
        levels = readable[column]
        field = field_of(levels.names[0])
        if field is None or (field.owner and field.is_price):
            field_rank = len(RANKS)
        elif field.is_price:
            field_rank = RANKS[field.name]
        else:
            field_rank = len(RANKS) + 1
        return levels.kind != "prices", field_rank

    return min(readable, key=rank)


def _readable_alone(table: Table, options: Settings, columns: Sequence[int]) -> dict[int, Levels]:
    read = {column: _alone(table, options, column) for column in columns[:_MOST_TRIED]}
    return {column: levels for column, levels in read.items() if levels is not None}


def _values(table: Table, columns: Sequence[int]) -> dict[int, Floats]:
    """Return the values of those columns that are all numbers, on common rows."""
    legible = [column for column in columns if table.body.is_readable(table.series[column].position)]
    if not legible:
        return {}
    try:
        values = table.values(legible).values.T
    except BadInput:
        return {}
    return {column: own for column, own in zip(legible, values, strict=True) if not np.isnan(own).all()}


def _bounds(bound: Floats, changes: Floats) -> bool:
    """Return whether one column is a forecast of the other's risk: of one sign, of its size, and seldom exceeded."""
    both = ~np.isnan(bound + changes)
    bound = bound[both]
    changes = changes[both]
    if len(bound) < _FEWEST_FOR_A_BOUND or bound.min() * bound.max() <= 0 or changes.min() * changes.max() >= 0:
        return False
    sizes = np.abs(bound)
    is_seldom_exceeded = np.mean(np.abs(changes) > sizes) < _MOST_EXCEEDED
    if not is_seldom_exceeded or np.median(sizes) > _WIDEST_BOUND * changes.std() or is_surely_a_level(changes):
        return False
    # A price moves the same way as its own returns.
    return bool(np.mean(np.sign(np.diff(bound)) == np.sign(changes[1:])) < _SAME_WAY)


def _no_histories(table: Table, values: dict[int, Floats]) -> dict[int, str]:
    """Return what each column is that holds no history: a forecast of risk, a volume, a count or a flag."""
    found = {}
    for column, own in values.items():
        series = table.series[column]
        is_named_level = header_hint(series.header) == "prices" or names_a_rate(series.name, series.notes, 0)
        if what := other_than_history(series.header, own):
            found[column] = what
        elif set(own[~np.isnan(own)].tolist()) == {0.0, 1.0}:
            found[column] = "a flag"
        elif not is_named_level and len(values) <= _WIDEST_BACKTEST and any(_bounds(own, x) for x in values.values()):
            found[column] = f"like {A_FORECAST}"
    return found


def likeliest_column(table: Table, options: Settings, columns: Sequence[int]) -> int:
    """Return the column to offer, where a function takes only one."""
    no_histories = _no_histories(table, _values(table, columns[:_MOST_TRIED]))
    columns = [column for column in columns if column not in no_histories] or columns
    readable = _readable_alone(table, options, columns)
    return _likeliest(readable) if readable else columns[0]


def _choosing(table: Table, options: Settings, column: int) -> str:
    """Return the remedy that measures one column, with what that column needs when it is alone."""
    choice = f"column={table.option_for(column)}"
    try:
        read_levels(table, options, [column])
    except Unclear as refusal:
        return "; ".join([choice, *refusal.remedies[:1]])
    except RiskError:
        pass
    return choice


def _are_all_differenced(table: Table, values: dict[int, Floats], troubled: list[int], prices: list[int]) -> bool:
    """Return whether the columns that pass for prices behave like the troubled ones, which move by differences."""

    def is_like(price: int, other: int) -> bool:
        are_low = is_at_a_rates_level(values[price]) and is_at_a_rates_level(values[other])
        if are_low and (has_a_tenor(table.series[price]) or move_together(values[price], values[other])):
            return True
        # With no header to go by, a level that crosses zero shows what those of its size and step are.
        series = table.series[other]
        crosses_zero = np.nanmin(values[other]) <= 0 and not names_a_rate(series.name, series.notes, 0)
        return bool(are_low and crosses_zero and have_like_steps(values[price], values[other]))

    if not values.keys() >= {*troubled, *prices}:
        return False
    like = list(troubled)
    for _ in range(2):  # A long yield may be like the short one only by way of those between them.
        like += [price for price in prices if price not in like and any(is_like(price, other) for other in like)]
    return set(like) >= set(prices)


def _only_sinks_to_zero(table: Table, column: int, values: Floats) -> bool:
    """Return whether it could be a price that was rounded to 0. A running total starts there, and a rate is named."""
    series = table.series[column]
    known = values[~np.isnan(values)]
    may_be_a_rate = names_a_rate(series.name, series.notes, 0) or has_a_tenor(series)
    return bool(known.min() == 0 < known[0] and is_surely_a_level(known) and not may_be_a_rate)


def _for_the_whole_table(
    error: Unclear, table: Table, values: dict[int, Floats], readable: dict[int, Levels], troubled: list[int]
) -> str:
    """Return the remedy that suits every column, or an empty string. A kind= applies to them all."""
    kinds = {levels.kind.replace("noise", "returns") for levels in readable.values()}
    if len(kinds) > 1:
        return ""
    (kind,) = kinds
    if kind == "prices" and troubled and error.remedies:
        if error.remedies[0] == DIFFERENCES and _are_all_differenced(table, values, troubled, list(readable)):
            return DIFFERENCES
        are_mostly_prices = len(readable) > len(troubled) or error.remedies[0] == ZEROS_ARE_BLANKS
        if are_mostly_prices and all(j in values and _only_sinks_to_zero(table, j, values[j]) for j in troubled):
            return ZEROS_ARE_BLANKS
    if all(_could_be(kind, table, column, list(readable.values())) for column in troubled):
        return f"kind={kind}"
    return ""


def advised(error: BadInput, table: Table, options: Settings, columns: Sequence[int], may_choose: bool) -> BadInput:
    """Return the error, with the remedies that suit all the `columns`. `may_choose` allows `column=` among them."""
    if len(columns) < 2:
        return error
    tried = list(dict.fromkeys(columns[:_MOST_TRIED]))
    values = _values(table, tried)
    no_histories = _no_histories(table, values)
    histories = [column for column in tried if column not in no_histories]
    if may_choose and no_histories and histories and isinstance(error, UnclearKind):
        column, what = next(iter(no_histories.items()))
        offered = dict.fromkeys([likeliest_column(table, options, histories), *histories])
        choices = [_choosing(table, options, j) for j in list(offered)[:MOST_OFFERED]]
        return Unclear(f"{error.problem}, and {table.names[column]} is {what}", choices)

    readable = _readable_alone(table, options, columns)
    troubled = [column for column in tried if column not in readable]
    kinds = {levels.kind.replace("noise", "returns") for levels in readable.values()}
    if not readable or (not troubled and len(kinds) == 1):
        return error
    offers = {column: levels for column, levels in readable.items() if column in histories}
    choice = [f"column={table.option_for(_likeliest(offers))}"] if may_choose and offers else []
    if not isinstance(error, Unclear):
        return Unclear(f"{error}; mend that column, or choose another", choice) if choice else error
    if not isinstance(error, UnclearKind):
        # A second choice that differences one column would spoil the others.
        remedies = [*error.remedies[:1], *(one for one in error.remedies[1:] if DIFFERENCES not in one or not choice)]
        return Unclear(error.problem, [*remedies, *choice])

    whole = _for_the_whole_table(error, table, values, readable, troubled)
    if whole == DIFFERENCES:  # Any one of them alone would be taken for a price.
        return Unclear(error.problem, [whole])
    if whole:
        return Unclear(error.problem, [whole, *choice])
    if len(troubled) > 2 * len(readable):  # Such as a curve, with one tenor that does not say what it is.
        return Unclear(error.problem, [*error.remedies, *choice])
    if not choice:
        advice = "give it a range of its own"
        if AS_PRICES in error.remedies and "prices" in kinds:
            advice += f", or add {AS_PRICES} if it is a price"
        return BadInput(f"{error.problem}, unlike the other assets held; {advice}")
    if troubled and error.remedies:
        choice.append(_choosing(table, options, troubled[0]))
    return Unclear(error.problem, choice)
