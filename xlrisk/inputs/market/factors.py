"""The risk factors that some trades need. Each request finds its columns, and gives a row of the engine's `State`."""

import os.path
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from ...engine.core.arrays import Settings
from ...engine.core.errors import BadInput
from ...engine.market.state import NO_CURVE, ONE, ZERO, Derived, FactorKind, Market, ZeroCurve
from ..base.currencies import major_unit, pair_of, units_in_major
from ..base.decisions import ToComplete, Unclear, listed
from ..layout.table import Table
from ..options.values import nearest
from .factor_headers import CurveName, FactorColumn, Headers, owner_key, spread_key
from .unread_factors import curve_aliases, pair_aliases

_USUAL_CROSSES = ("USD", "EUR")


@dataclass(frozen=True)
class Factor:
    column: FactorColumn
    kind: FactorKind
    by_ratio: bool


def factor_names(chosen: Sequence[int], market: Market) -> list[str]:
    """Return the factors' names for a message, in which a whole curve is one entry."""
    names = {j: market.names[j] for j in chosen}
    for curve in market.curves:
        if len(curve.rows) > 1 and set(curve.rows) <= names.keys():
            first, *others = curve.rows
            last = [names.pop(row) for row in others][-1]
            shared = os.path.commonprefix([names[first], last]).rpartition(" ")[0]
            names[first] += f" to {last.removeprefix(shared).strip()}"
    return list(names.values())


class Factors:
    """The risk factors that have been asked for. No other column is ever read.

    A request that cannot be met raises the rest of a sentence about a trade.
    """

    def __init__(self, table: Table, options: Settings, headers: Headers) -> None:
        self.table = table
        self.headers = headers
        self._options = options
        self._rate = options.get("rate")
        self.factors: list[Factor] = []
        self.derived = [Derived(1.0), Derived(0.0)]
        self.curves = [ZeroCurve((0.0,), (ZERO,))]
        self.curve_names: dict[CurveName, int] = {}
        self.flat_curve = NO_CURVE
        self._rows: dict[object, int] = {}
        self._absolute = {self._absolute_column(name) for name in options.get("absolute", ())}
        groups = [
            headers.vols.values(),
            headers.spreads.values(),
            *(points.values() for points in headers.curves.values()),
        ]
        self._not_prices = {column.index for group in groups for column in group}

    def in_market_order(self) -> "Factors":
        """Return these factors in the market's order, with nothing derived. Requests must be made again."""
        fresh = Factors(self.table, self._options, self.headers)
        for factor in sorted(self.factors, key=lambda factor: factor.column.index):
            fresh._factor(factor.column, factor.kind)
        return fresh

    def _absolute_column(self, name: str) -> int:
        column = self.table.find(name)
        if column is None or column in self.headers.pairs.values():
            raise BadInput(f'absolute names "{name}", which is no column of prices{nearest(name, self.table.names)}')
        return column

    def _factor(self, column: FactorColumn, kind: FactorKind) -> int:
        if column.index not in self._rows:
            if column.index in self.headers.repeated:
                raise BadInput(f"needs {self.table.names[column.index]}, for which the data has two columns")
            by_ratio = kind in ("price", "fx", "vol") and column.index not in self._absolute
            self._rows[column.index] = len(self.factors)
            self.factors.append(Factor(column, kind, by_ratio))
        return self._rows[column.index]

    def _derived(self, derived: Derived) -> int:
        if derived == Derived(1.0):
            return ONE
        if derived.scale == 1 and len(derived.times) == 1 and not derived.over:
            return derived.times[0]
        if derived not in self._rows:
            self.derived.append(derived)
            self._rows[derived] = -len(self.derived)
        return self._rows[derived]

    def factors_of(self, row: int) -> tuple[int, ...]:
        """Return the factors that move a row."""
        if row >= 0:
            return (row,)
        return self.derived[-1 - row].times + self.derived[-1 - row].over

    def price(self, name: str) -> int:
        pair = pair_of(name)
        if pair:
            return self.exchange(*pair)
        column = self.table.find(name)
        if column is None:
            hint = nearest(name, self.table.names) if self.table.headed else ", which has no headers"
            raise BadInput(f'has the underlying "{name}", which is no column of the data{hint}')
        if column in self._not_prices:
            raise BadInput(f'has the underlying "{name}", which is a rate, a spread or a volatility, and no price')
        return self._factor(FactorColumn(column, 1.0), "price")

    def _route(self, first: str, second: str) -> list[str] | None:
        """Return the fewest currencies that lead from one to the other, by way of the usual ones if possible."""
        routes = {first: [first]}
        pairs = self.headers.pairs
        queue = [first]
        for code in queue:
            linked = {other for pair in pairs if code in pair for other in pair}.difference(routes)
            for other in sorted(linked, key=lambda other: (other not in _USUAL_CROSSES, other != "USD", other)):
                routes[other] = [*routes[code], other]
                queue.append(other)
        return routes.get(second)

    def _quoted_pair(self, step: tuple[str, str]) -> tuple[str, str]:
        """Return the pair or its inverse. If the data has both, the same one is used whichever way it is crossed."""
        return min(pair for pair in (step, step[::-1]) if pair in self.headers.pairs)

    def exchange(self, first: str, second: str) -> int:
        """Return the row of one currency's price in another, inverted or crossed as is needed."""
        scale = units_in_major(second) / units_in_major(first)
        first = major_unit(first)
        second = major_unit(second)
        route = self._route(first, second)
        if route is None:
            raise self._missing_pair(first, second)
        times = []
        over = []
        for step in pairwise(route):
            pair = self._quoted_pair(step)
            row = self._factor(FactorColumn(self.headers.pairs[pair], 1.0), "fx")
            if pair == step:
                times.append(row)
            else:
                over.append(row)
        return self._derived(Derived(scale, tuple(times), tuple(over)))

    def legs(self, first: str, second: str) -> list[int]:
        """Return the columns from which a pair is worked out, if any."""
        route = self._route(first, second) or []
        return [self.headers.pairs[self._quoted_pair(step)] for step in pairwise(route)]

    def _missing_pair(self, first: str, second: str) -> Unclear:
        problem = f"needs {first}{second}, which no pair in the data gives"
        names, remedies = pair_aliases(self.table, self.headers, (first, second))
        if names:
            problem += f"; {listed(names)} does not say which way it is quoted, as a pair such as USDJPY does"
        return Unclear(problem, remedies)

    def vol(self, underlying: str) -> int:
        """Return the row of an underlying's volatility, or `ONE` if the market has none."""
        column = self.table.find(underlying)
        names = [underlying] if column is None else [underlying, self.table.names[column]]
        vol_column = next(filter(None, (self.headers.vols.get(owner_key(name)) for name in names)), None)
        return ONE if vol_column is None else self._factor(vol_column, "vol")

    def spread(self, credit: str) -> int:
        column = self.headers.spreads.get(spread_key(credit))
        if column is None:
            raise BadInput(f'has the Credit "{credit}", and the data has no column headed "{credit} spread %" or bp')
        return self._factor(column, "spread")

    def curve(self, asked: CurveName, may_be_flat: bool) -> int:
        """Return the number of the curve. If it is missing, `rate=` stands in for it where `may_be_flat`."""
        matches = [name for name in self.headers.curves if name.answers_to(asked)]
        matches = [name for name in matches if name.words == asked.words] or matches
        if len(matches) > 1:
            raise BadInput(
                f"needs the {asked} curve, and the data has {listed(sorted(map(str, matches)))}; keep one, or for a "
                "bond or a swap name it as the Underlying"
            )
        if not matches:
            return self._flat(asked, may_be_flat)
        if matches[0] not in self.curve_names:
            tenors, columns = zip(*sorted(self.headers.curves[matches[0]].items()), strict=True)
            self.curve_names[matches[0]] = len(self.curves)
            self.curves.append(ZeroCurve(tenors, tuple(self._factor(column, "rate") for column in columns)))
        return self.curve_names[matches[0]]

    def _flat(self, asked: CurveName, allowed: bool) -> int:
        if self._rate is None or not allowed:
            code = asked.currency or "USD"
            which = f"the {asked}" if asked.currency else "a"
            problem = f"needs {which} curve, under headers such as {code} zero 5Y %"
            if self._rate is not None:
                problem += "; rate= cannot stand in for it, as a curve that never moves would show no risk"
            remedies = [f"curve={code} par %", f"curve={code} zero %"] if self.headers.bare_tenors else []
            if not remedies:
                names, remedies = curve_aliases(self.table, self.headers, code)
                if names:
                    problem += f"; {listed(names, 3)} may be that curve"
            if allowed:
                whose = f"the {asked.currency}" if asked.currency else "the interest"
                remedies.append(ToComplete(f"rate=R, {whose} rate as a decimal", example="rate=0.01"))
            raise Unclear(problem, remedies)
        if self.flat_curve == NO_CURVE:
            self.derived.append(Derived(self._rate))
            self.flat_curve = len(self.curves)
            self.curves.append(ZeroCurve((0.0,), (-len(self.derived),)))
        return self.flat_curve
