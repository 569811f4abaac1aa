"""Stress scenarios for a trade table, whose names are those of risk factors or whole curves."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import permutations
from typing import NamedTuple, TypeVar

import numpy as np

from ...engine.core.arrays import Floats, Settings
from ...engine.core.errors import BadInput
from ...engine.market.state import Market
from ..base.currencies import pair_of
from ..base.decisions import Decision, doubt, listed
from ..layout.table import Table
from ..market.factors import Factors
from .scenarios import IMPLAUSIBLE_RISE, Scenario, Shock

T = TypeVar("T")
_MOST_NAMED = 8  # So that a note fits in a cell.


class NamedFactors(NamedTuple):
    """The names that stand for risk factors, as the series of a table.

    Each of the `meanings` gives the factors that some series stand for, and a later one overrides an earlier.
    `follows_columns` says that each factor is one held column, so that a bare list can give them in order.
    """

    table: Table
    meanings: list[dict[int, list[int]]]
    follows_columns: bool = False

    def require_lists(self, instead: str) -> None:
        if not self.follows_columns:
            raise BadInput(f"for a trade table, {instead}")


def _with_more_series(table: Table, names: Iterable[str]) -> Table:
    """Return the table with a further series of each name. Such a series is only there to be found by its name."""
    more = [replace(table.series[0], name=name, header=name, aliases=()) for name in names]
    return replace(table, series=(*table.series, *more))


def _factors_by_curve_name(factors: Factors) -> dict[str, list[int]]:
    """Return the factors that each way of naming a whole curve stands for. A currency names all its curves."""
    factors_by_name: dict[str, list[int]] = {}
    for curve in factors.headers.curves:
        points: Sequence[int] = ()
        if curve in factors.curve_names:
            points = factors.curves[factors.curve_names[curve]].rows
        spellings = {curve.currency, str(curve), str(replace(curve, form="")), f"{curve.currency} curve"}
        for spelling in spellings:
            factors_by_name.setdefault(spelling, []).extend(points)
    return factors_by_name


def named_factors(factors: Factors) -> NamedFactors:
    """Return the market, with a further series for each name of a whole curve, such as USD or USD zero.

    The meanings are first those of the whole curves, and then those of the columns themselves.
    """
    table = factors.table
    curves = _factors_by_curve_name(factors)
    new_names = [name for name in curves if not table.knows(name)]
    new_names.sort(key=lambda name: (len(name), name))
    whole_curves = {series: curves[name] for series, name in enumerate(new_names, len(table.series))}
    columns = {factor.column.index: [j] for j, factor in enumerate(factors.factors)}
    return NamedFactors(_with_more_series(table, new_names), [whole_curves, columns])


class OtherPair(NamedTuple):
    """A pair that heads no column. `legs` are the columns that give it, and a single one may be `inverted`."""

    name: str
    legs: dict[int, str]
    inverted: bool


def with_other_pairs(table: Table, factors: Factors, underlyings: Iterable[str]) -> tuple[Table, dict[int, OtherPair]]:
    """Return the table with a further series for each inverse, cross and other spelling of the book's pairs.

    Also return what each of those series is.
    """
    used_columns = {factor.column.index for factor in factors.factors}
    currencies: set[str] = set()
    for used_pair, column in factors.headers.pairs.items():
        if column in used_columns:
            currencies.update(used_pair)
    names = {underlying.upper() for underlying in underlyings}
    for first, second in permutations(currencies, 2):
        names |= {f"{first}{second}", f"{first}/{second}"}

    other_pairs = []
    for name in sorted(names):
        pair = pair_of(name)
        if not pair or table.knows(name):
            continue
        legs = factors.legs(*pair)
        if legs:
            inverted = factors.headers.pairs.get(pair) != legs[0]
            other_pairs.append(OtherPair(name, {j: table.names[j] for j in legs}, inverted))
    by_series = dict(enumerate(other_pairs, len(table.series)))
    return _with_more_series(table, [other.name for other in other_pairs]), by_series


def _by_column(scenario: Scenario, pairs: dict[int, OtherPair]) -> tuple[dict[int, Shock], dict[int, Shock]]:
    """Return the shocks under the market's own columns, and those among them that are of a column's inverse."""
    shocks = {series: shock for series, shock in scenario.shocks.items() if series not in pairs}
    inverted = {}
    for series in sorted(scenario.shocks.keys() & pairs.keys()):
        pair = pairs[series]
        if len(pair.legs) > 1:
            raise BadInput(
                f"{scenario.name} shocks {pair.name}, a cross, and does not say which currency moves; shock "
                f"{' or '.join(pair.legs.values())}, from which it is worked out"
            )
        ((column, name),) = pair.legs.items()
        if column in shocks:
            raise BadInput(f"{scenario.name} shocks {name} a second time, as {pair.name}; keep one")
        shocks[column] = scenario.shocks[series]
        if pair.inverted:
            inverted[column] = shocks[column]
    return shocks, inverted


def for_each_factor(by_series: dict[int, T], meanings: list[dict[int, list[int]]]) -> dict[int, T]:
    """Return each factor's entry, from those of the series. A point's own entry takes the place of its curve's."""
    by_factor = {}
    for meaning in meanings:
        for series, factors in meaning.items():
            if series in by_series:
                by_factor.update(dict.fromkeys(factors, by_series[series]))
    return by_factor


def _move(shock: Shock, market: Market, factor: int, rule: str | None, scenario: str, inverted: bool) -> float:
    """Return the move of the factor, or else of its inverse: a log ratio if it moves by ratio, and else a difference.

    `rule` is the option `shocks`, if it is given.
    """
    name = market.names[factor]
    kind = market.kinds[factor]
    by_ratio = market.by_ratio[factor]
    level = float(market.levels[factor])
    if inverted:
        level = 1 / level
    if not shock.size:
        return 0.0
    if kind in ("rate", "spread"):
        if not shock.in_basis_points:
            raise BadInput(f"{scenario} shocks {name}, a rate or a spread, so write the shock in basis points, as 50bp")
        return shock.size

    is_difference = rule == "diff" and not shock.in_percent
    if shock.in_basis_points or (is_difference and kind == "vol"):
        raise BadInput(f"{scenario} shocks {name}, whose shock is relative: write 20% for a rise of a fifth")
    if is_difference and not by_ratio:
        return shock.size
    if is_difference:
        share = shock.size / level
    elif rule == "percent" and not shock.in_percent:
        share = shock.size / 100
    else:
        share = shock.size
    if not by_ratio:
        return share * abs(level)

    # A price may go to zero. An exchange rate may not, as its inverse is used too.
    if share < -1 or (share == -1 and kind == "fx"):
        raise BadInput(
            f"{scenario} takes {name} below zero; write a fall of 20% as -20%, or as -20 with shocks=percent"
        )
    return math.log1p(share) if share > -1 else -math.inf


def read_factor_shocks(
    scenario: Scenario,
    meanings: list[dict[int, list[int]]],
    pairs: dict[int, OtherPair],
    market: Market,
    options: Settings,
) -> tuple[Floats, list[Decision]]:
    """Return each factor's move, or NaN if it has no shock. All assets goes to the prices, and to nothing else."""
    rule = options.get("shocks")
    shocks = {}
    if scenario.others is not None:
        shocks = {j: scenario.others for j, kind in enumerate(market.kinds) if kind == "price"}
    by_column, inverted_by_column = _by_column(scenario, pairs)
    shocks |= for_each_factor(by_column, meanings)
    inverted = for_each_factor(inverted_by_column, meanings)
    moves = np.full(len(market.names), np.nan)
    decisions = []
    for j, shock in shocks.items():
        move = _move(shock, market, j, rule, scenario.name, j in inverted)
        moves[j] = -move if j in inverted else move
        if rule is None and not shock.in_percent and shock.size >= IMPLAUSIBLE_RISE:
            text = f"a shock of {shock.size:g} is taken for {shock.size:+.0%}; if it is percent, add shocks=percent"
            decisions.append(doubt("Shocks", text))
    return moves, decisions


def left_still(names: list[str]) -> list[Decision]:
    """Return the note that names what a scenario does not move, if there is anything."""
    if not names:
        return []
    return [Decision("Shocks", f"no shock, so still: {listed(names, _MOST_NAMED)}")]
