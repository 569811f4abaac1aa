"""The pricer of any instruments: every trade, priced again in every scenario."""

import hashlib
import pickle
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Literal, Self, TypeVar

import numpy as np

from ..core import limits
from ..core.arrays import Floats, Integers
from ..core.cache import Sealed, Unkeyed, cached
from ..core.errors import BadInput, NoAnswer
from ..core.parallel import cores, map_threads
from ..market.state import Market, MarketState
from .blocks import Block
from .greeks import approximate_gains, has_gamma
from .pricing import CROSS_TERMS, FactorSet

__all__ = ["Pricing", "Revaluation"]

T = TypeVar("T")
Pricing = Literal["full", "delta", "delta_gamma"]

_GAINS_KEPT = 10_000_000  # More than this are never held at once: each block's are summed, and dropped.
_WORTH_THREADS = 100_000  # In prices.
_FEWEST_SCENARIOS_AT_ONCE = 100
_MOST_SCENARIOS_AT_ONCE = 100_000


@cached
def _revalued(work: Unkeyed[T], *key: Any) -> T:
    """So that VaR, ES and contributions share one revaluation."""
    return work.result()


@dataclass(frozen=True)
class Revaluation:
    """A `Pricer` of blocks of trades in a market.

    Trades age by `years_per_period` for each period of the horizon, which is 0 where time is frozen.
    """

    market: Market
    blocks: tuple[Block, ...]
    years_per_period: float = 0.0
    pricing: Pricing = "full"
    linear: ClassVar[bool] = False
    needs_stretched_shocks: ClassVar[bool] = True

    @cached_property
    def count(self) -> int:
        return sum(len(block.trades) for block in self.blocks)

    @cached_property
    def work(self) -> float:
        """What one scenario costs, in prices of a European option."""
        return sum(block.instruments.work for block in self.blocks)

    @property
    def has_options(self) -> bool:
        return any(has_gamma(block, self.market.today) for block in self.blocks)

    @property
    def volatility_factors(self) -> list[int]:
        return list(np.flatnonzero(self.market.of_kind("vol")).tolist())

    @cached_property
    def _key(self) -> bytes:
        market = self.market
        parts = (market.levels, market.by_ratio, market.kinds, market.derived, market.curves, self.blocks, self.pricing)
        return hashlib.sha256(pickle.dumps(parts)).digest()

    @property
    def fingerprint(self) -> bytes:
        return self._key + repr(self.years_per_period).encode()

    def can_price(self, factor_count: int, quantities_shape: tuple[int, ...]) -> bool:
        return factor_count == len(self.market.names) and quantities_shape == (self.count,)

    def factor_names(self, instrument_names: tuple[str, ...]) -> tuple[str, ...]:
        return self.market.names

    def instruments_to_price(self, quantities: Floats) -> list[int]:
        """Return all of them, as a block is priced whole."""
        return list(range(len(quantities)))

    def factors_of(self, quantities: Floats) -> list[int]:
        return list(range(len(self.market.names)))

    def lone_instrument(self, quantities: Floats) -> None:
        return None

    def check_work(self, scenarios: float) -> None:
        if self.work * scenarios > limits.PRICES:
            raise BadInput(
                f"this call would compute {self.work * scenarios:,.0f} prices (trades x scenarios, in which an "
                f"American option counts 100), and the limit is {limits.PRICES:,}; give fewer paths or rows"
            )

    def without_time(self) -> Self:
        return replace(self, years_per_period=0.0)

    def by_trade(self, figures: Callable[[Block], Floats]) -> Floats:
        """Return the rows that each block gives, in the order of the trades."""
        return self._in_order([figures(block) for block in self.blocks])

    def _in_order(self, parts: Sequence[Floats]) -> Floats:
        whole = np.empty((self.count, *parts[0].shape[1:]))
        for block, part in zip(self.blocks, parts, strict=True):
            whole[block.trades] = part
        return whole

    @cached_property
    def values(self) -> Floats:
        """Today's value of one unit of each trade."""
        return self.by_trade(lambda block: block.values(self.market.today)[:, 0])

    def unit_values(self, instruments: Sequence[int]) -> Floats:
        return self.values[list(instruments)]

    def state(self, moves: Floats, horizon: int) -> MarketState:
        self.check_work(len(moves))
        return self.market.moved(moves, horizon * self.years_per_period)

    def block_gains(self, block: Block, state: MarketState) -> Floats:
        """Return a row for each of the block's trades, with a column for each scenario."""
        if self.pricing == "full":
            gains = block.values(state)
            gains -= self.values[block.trades, None]
        else:
            gains = approximate_gains(block, self.market, state, self.pricing == "delta_gamma")
        if not np.isfinite(gains).all():
            raise NoAnswer("a scenario moves the market so far that a trade has no finite price")
        return gains

    def _each_block(
        self, blocks: Sequence[Block], state: MarketState, use: Callable[[Block, Floats], Floats]
    ) -> list[Floats]:
        """Return what `use` makes of each block's gains."""
        _ = self.values  # They are found once, before any thread asks for them.

        def priced(block: Block) -> Floats:
            with np.errstate(all="ignore"):
                return use(block, self.block_gains(block, state))

        if self.work * state.rows.shape[1] < _WORTH_THREADS:
            return [priced(block) for block in blocks]
        return map_threads(priced, blocks)

    def _gains_of(self, blocks: Sequence[Block], state: MarketState) -> list[Floats]:
        return self._each_block(blocks, state, lambda block, gains: gains)

    def _kept_gains(self, moves: Floats, horizon: int) -> Sealed:
        work = Unkeyed(lambda: Sealed(self._gains_of(self.blocks, self.state(moves, horizon))))
        return _revalued(work, self._key, moves, horizon * self.years_per_period)

    def gains(self, moves: Floats, horizon: int = 1) -> Floats:
        """Return each trade's gain per unit of quantity, shaped (scenarios, trades)."""
        limits.within(self.count * len(moves), limits.CELLS, "the number of trades times the number of scenarios")
        return self._in_order(self._kept_gains(moves, horizon)).T

    def gains_in_blocks(self, moves: Floats, horizon: int) -> Iterator[tuple[Integers, Floats]]:
        """Yield some trades' places, and their gains with a row for each. Any number can be gone through so."""
        if self.count * len(moves) <= _GAINS_KEPT:
            yield from zip((block.trades for block in self.blocks), self._kept_gains(moves, horizon), strict=True)
            return
        state = self.state(moves, horizon)
        largest = max(len(block.trades) for block in self.blocks)
        at_once = min(cores(), max(_GAINS_KEPT // (largest * len(moves)), 1))
        for first in range(0, len(self.blocks), at_once):
            blocks = self.blocks[first : first + at_once]
            yield from zip((block.trades for block in blocks), self._gains_of(blocks, state), strict=True)

    def pnl(self, moves: Floats, horizon: int, quantities: Floats) -> Floats:
        """Return a row of scenario P&L for each row of quantities."""
        if self.count * len(moves) <= _GAINS_KEPT:
            blocks = self.gains_in_blocks(moves, horizon)
            return np.asarray(sum(quantities[:, trades] @ gains for trades, gains in blocks))
        self.check_work(len(moves))
        work = Unkeyed(lambda: self._pnl_in_passes(moves, horizon, quantities))
        return _revalued(work, self._key, moves, horizon * self.years_per_period, quantities)

    def _pnl_in_passes(self, moves: Floats, horizon: int, quantities: Floats) -> Floats:
        """Some scenarios at a time, so that neither their market nor the blocks' sums outgrow the memory."""
        rows_held = max(len(self.market.names), len(self.blocks) * len(quantities))
        at_once = min(max(_GAINS_KEPT // rows_held, _FEWEST_SCENARIOS_AT_ONCE), _MOST_SCENARIOS_AT_ONCE)
        passes = []
        for some_moves in np.split(moves, range(at_once, len(moves), at_once)):
            state = self.state(some_moves, horizon)
            by_block = self._each_block(self.blocks, state, lambda block, gains: quantities[:, block.trades] @ gains)
            passes.append(np.asarray(sum(by_block)))
        return np.hstack(passes)

    def pnl_by_factors(
        self, moves: Floats, horizon: int, quantities: Floats, sets: Sequence[FactorSet]
    ) -> Iterator[tuple[str, Floats]]:
        """Yield the P&L of each set's moves alone; of time passing, if it does; and last of the cross terms."""
        scenarios = len(moves)
        needs = [set(block.factors.tolist()) for block in self.blocks]
        moved_blocks = [[k for k, needed in enumerate(needs) if not needed.isdisjoint(factors)] for _, factors in sets]
        work = sum(self.blocks[k].instruments.work for moved in moved_blocks for k in moved)
        self.check_work(scenarios * work / self.work)

        moving = self.state(moves, horizon)
        still = self.state(np.zeros((1, len(self.market.names))), horizon)
        ageing = [quantities[block.trades] @ self.block_gains(block, still) for block in self.blocks]
        state = replace(moving, rows=np.repeat(still.rows, scenarios, axis=1))
        unexplained = self.pnl(moves, horizon, quantities[None])[0] - sum(ageing)
        for (name, factors), moved in zip(sets, moved_blocks, strict=True):
            rows = list(factors)
            state.rows[rows] = moving.rows[rows]
            self.market.derive(state.rows)
            pnl = np.zeros(scenarios)
            for k in moved:
                block = self.blocks[k]
                pnl += quantities[block.trades] @ self.block_gains(block, state) - ageing[k]
            state.rows[rows] = still.rows[rows]
            unexplained -= pnl
            yield name, pnl
        if self.years_per_period:
            yield "Time", np.zeros(scenarios) + sum(ageing)
        yield CROSS_TERMS, unexplained
