"""Stress scenarios for a trade table, whose names are those of risk factors or whole curves."""

import math
from collections.abc import Iterable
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
from .scenarios import Scenario, Shock

T = TypeVar("T")
_IMPLAUSIBLE_RISE = 5  # As a decimal, +500%.
_MOST_NAMED = 8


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


def named_factors(factors: Factors) -> NamedFactors:
    """The market, with a further series for each name of a whole curve, such as USD or USD zero.

    Also the factors that each series stands for: first for the whole curves, and then for the columns themselves.
    """
    table, curves = factors.table, dict[str, list[int]]()
    for name in factors.headers.curves:
        rows = factors.curves[factors.curve_names[name]].rows if name in factors.curve_names else ()
        for text in {name.currency, str(name), str(replace(name, form="")), f"{name.currency} curve"}:
            curves.setdefault(text, []).extend(rows)
    names = sorted((name for name in curves if not table.knows(name)), key=lambda name: (len(name), name))
    more = (replace(table.series[0], name=name, header=name, aliases=()) for name in names)
    wholes = {len(table.series) + k: curves[name] for k, name in enumerate(names)}
    columns = {factor.column.index: [j] for j, factor in enumerate(factors.factors)}
    return NamedFactors(replace(table, series=(*table.series, *more)), [wholes, columns])


class OtherPair(NamedTuple):
    """A pair that heads no column. `legs` are the columns that give it, and a single one may be `inverted`."""

    name: str
    legs: dict[int, str]
    inverted: bool


def with_other_pairs(table: Table, factors: Factors, underlyings: Iterable[str]) -> tuple[Table, dict[int, OtherPair]]:
    """With a further series for each inverse, cross and other spelling of the pairs that move the book."""
    used = {factor.column.index for factor in factors.factors}
    codes = {code for pair, column in factors.headers.pairs.items() if column in used for code in pair}
    spellings = {mark.join(pair) for pair in permutations(codes, 2) for mark in ("", "/")}
    found: dict[int, OtherPair] = {}
    for name in sorted(spellings | set(map(str.upper, underlyings))):
        if (pair := pair_of(name)) and not table.knows(name) and (legs := factors.legs(*pair)):
            inverted = factors.headers.pairs.get(pair) != legs[0]
            found[len(table.series) + len(found)] = OtherPair(name, {j: table.names[j] for j in legs}, inverted)
    more = (replace(table.series[0], name=own.name, header=own.name, aliases=()) for own in found.values())
    return replace(table, series=(*table.series, *more)), found


def _by_column(scenario: Scenario, pairs: dict[int, OtherPair]) -> tuple[dict[int, Shock], dict[int, Shock]]:
    """The shocks under the market's own columns, and those among them that are of a column's inverse."""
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
    """A point's own entry takes the place of its curve's."""
    return {
        j: by_series[series]
        for meaning in meanings
        for series in meaning
        if series in by_series
        for j in meaning[series]
    }


def _move(shock: Shock, market: Market, factor: int, options: Settings, scenario: str, inverted: bool) -> float:
    """Of the factor, or else of its inverse."""
    name, level, rule = market.names[factor], float(market.levels[factor]), options.get("shocks")
    level = 1 / level if inverted else level
    if not shock.size:
        return 0.0
    if market.kinds[factor] in ("rate", "spread"):
        if not shock.in_basis_points:
            raise BadInput(f"{scenario} shocks {name}, a rate or a spread, so write the shock in basis points, as 50bp")
        return shock.size
    if shock.in_basis_points or (rule == "diff" and market.kinds[factor] == "vol" and not shock.in_percent):
        raise BadInput(f"{scenario} shocks {name}, whose shock is relative: write 20% for a rise of a fifth")
    share = shock.size if shock.in_percent or rule != "percent" else shock.size / 100
    if rule == "diff" and not shock.in_percent:
        if not market.by_ratio[factor]:
            return shock.size
        share = shock.size / level
    if not market.by_ratio[factor]:
        return share * abs(level)
    if share < -1 or (share == -1 and market.kinds[factor] == "fx"):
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
    shocks = {j: scenario.others for j, kind in enumerate(market.kinds) if kind == "price" and scenario.others}
    own, inverted = (for_each_factor(by_series, meanings) for by_series in _by_column(scenario, pairs))
    shocks |= own
    moves = np.full(len(market.names), np.nan)
    decisions = []
    for j, shock in shocks.items():
        moves[j] = _move(shock, market, j, options, scenario.name, j in inverted) * (-1 if j in inverted else 1)
        if "shocks" not in options and not shock.in_percent and shock.size >= _IMPLAUSIBLE_RISE:
            said = f"a shock of {shock.size:g} is taken for {shock.size:+.0%}; if it is percent, add shocks=percent"
            decisions.append(doubt("Shocks", said))
    return moves, decisions


def left_still(names: list[str]) -> list[Decision]:
    if not names:
        return []
    return [Decision("Shocks", f"no shock, so still: {listed(names, _MOST_NAMED)}")]
