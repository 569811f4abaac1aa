"""What a stress scenario does to the market of a book of trades."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..engine.analytics.scenario_pricing import following_prices, following_tenors, inner_tenors_left_behind
from ..engine.core.arrays import Floats, Settings
from ..engine.core.errors import BadInput
from ..engine.market.state import FactorKind, Market
from ..engine.portfolio.conventions import TRADES
from ..engine.portfolio.portfolio import Portfolio
from ..inputs.arguments.factor_shocks import left_still, named_factors, read_factor_shocks, with_other_pairs
from ..inputs.arguments.scenarios import Scenario
from ..inputs.base.decisions import Decision, disclose
from ..inputs.holdings.labels import Labels
from ..inputs.holdings.trade import Trade
from ..inputs.layout.table import Table
from ..inputs.market.factors import factor_names
from ..inputs.market.moves import additive, read_moves
from ..inputs.meaning.levels import read_levels
from .date_ranges import DateRanges
from .factor_sources import MarketFactors
from .priced import price_book

_PRICE: FactorKind = "price"


class _PriceSample(NamedTuple):
    """The held prices and some others: a market of those alone, their columns of the data, and their shared days."""

    market: Market
    columns: list[int]
    prices: Floats


class MarketMoves:
    """A `Mover` whose moves are the factors' log changes or differences."""

    def __init__(self, table: Table, trades: Sequence[Trade], labels: Labels, options: Settings) -> None:
        priced = price_book(table, trades, options)
        if options.get("time") == "roll":
            raise BadInput("time=roll needs a horizon, and a stress scenario strikes at once")
        self._priced = priced
        self._market = priced.market
        self._options = options
        named = named_factors(priced.factors)
        underlyings = {trade.underlying for trade in priced.trades}
        self._meanings = named.meanings
        self.table, self._pairs = with_other_pairs(named.table, priced.factors, underlyings)
        self.source = MarketFactors(priced)
        self.book = Portfolio(
            np.empty((0, len(self._market.names))),
            priced.quantities,
            priced.names,
            revaluation=priced.revaluation,
            conventions=TRADES,
            lines=self.source.lines(labels),
        )
        self._held_prices = np.flatnonzero(self._market.of_kind("price")).tolist()
        self._samples: dict[tuple[int, ...], _PriceSample] = {}

    @cached_property
    def _ranges(self) -> DateRanges:
        quotes = self._priced.quotes
        assert quotes is not None
        no_logarithm = (quotes.values <= 0) & self._market.by_ratio
        values = np.where(no_logarithm, -1.0, quotes.values)  # Its logarithm is no value.
        return DateRanges(replace(quotes, values=additive(values, self._market)), as_logs=False)

    def replayed(self, start: float, end: float) -> tuple[Floats, list[Decision]]:
        replay = self._ranges.replay(start, end)
        return replay.gains, list(replay.decisions)

    def _given(self, scenario: Scenario) -> tuple[Floats, list[Decision]]:
        """Return each factor's move, with NaN where it has no shock."""
        return read_factor_shocks(scenario, self._meanings, self._pairs, self._market, self._options)

    def _other_prices(self, scenario: Scenario) -> list[int]:
        """Return the columns of prices that the scenario shocks and no trade needs, such as an index."""
        factors = self._priced.factors
        headers = factors.headers
        not_prices = {factor.column.index for factor in factors.factors}
        not_prices.update(headers.pairs.values(), headers.repeated, headers.bare_tenors)
        not_prices.update(stray.index for stray in headers.strays)
        not_prices.update(column.index for column in (*headers.vols.values(), *headers.spreads.values()))
        not_prices.update(point.index for curve in headers.curves.values() for point in curve.values())
        return [
            column
            for column, shock in sorted(scenario.shocks.items())
            if column < len(factors.table.series) and column not in not_prices and not shock.in_basis_points
        ]

    def _read_sample(self, others: list[int]) -> _PriceSample:
        factors = self._priced.factors
        held = self._held_prices
        columns = [*(factors.factors[factor].column.index for factor in held), *others]
        as_levels = {"kind": "prices", "change": "diff", "zeros": self._options.get("zeros", "keep")}
        as_levels["calendar"] = self._options.get("calendar")
        if factors.table.dated:
            as_levels["date"] = self._priced.day
        levels = read_levels(factors.table, as_levels, columns)
        absolute = {factors.table.find(name) for name in self._options.get("absolute", ())}
        market = replace(
            self._market,
            names=levels.names,
            kinds=(_PRICE,) * len(columns),
            levels=np.append(self._market.levels[held], levels.last[len(held) :]),
            by_ratio=np.array([column not in absolute for column in columns]),
        )
        history = read_moves(levels, market, self._options)
        assert history.prices is not None
        disclose(history.decisions, self._options)
        return _PriceSample(market, columns, history.prices)

    def _expected_prices(self, scenario: Scenario, others: list[int]) -> tuple[Floats, list[Decision]]:
        """Return the held prices' moves, given every price that is shocked."""
        if tuple(others) not in self._samples:
            self._samples[tuple(others)] = self._read_sample(others)
        sample = self._samples[tuple(others)]
        meaning = {column: [place] for place, column in enumerate(sample.columns)}
        shocks, decisions = read_factor_shocks(scenario, [meaning], {}, sample.market, self._options)
        moves = following_prices(sample.market, sample.prices, shocks)
        return moves[: len(self._held_prices)], decisions

    def shocked(self, scenario: Scenario, follows: bool) -> tuple[Floats, list[Decision]]:
        moves, decisions = self._given(scenario)
        if follows:
            moves = following_tenors(self._market, moves)
            is_unshocked = np.isnan(moves[self._held_prices])
            others = self._other_prices(scenario)
            if is_unshocked.any() and (others or not is_unshocked.all()):
                moves[self._held_prices], of_prices = self._expected_prices(scenario, others)
                decisions += of_prices
        still = np.isnan(moves)
        names = factor_names(np.flatnonzero(still).tolist(), self._market)
        return np.where(still, 0.0, moves), [*decisions, *left_still(names)]

    def left_behind(self, scenario: Scenario) -> list[str]:
        moves, _ = self._given(scenario)
        factors = inner_tenors_left_behind(self._market, moves)
        held_price_moves = bool((np.abs(moves[self._held_prices]) > 0).any())
        if held_price_moves or any(scenario.shocks[column].size for column in self._other_prices(scenario)):
            factors = [*(factor for factor in self._held_prices if np.isnan(moves[factor])), *factors]
        return [self._market.names[factor] for factor in factors]
