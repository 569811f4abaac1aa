"""The pricer of a whole book: every trade, priced again in every scenario."""

import hashlib
import pickle
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Literal, TypeVar

import numpy as np

from ..core import limits
from ..core.arrays import Floats
from ..core.cache import Sealed, Unkeyed, cached
from ..core.errors import BadInput, NoAnswer
from ..core.parallel import map_threads
from ..market.state import Market, MarketState
from .blocks import Block
from .greeks import approximate_gains

__all__ = ["Pricing", "Revaluation"]

T = TypeVar("T")
Pricing = Literal["full", "delta", "delta_gamma"]
_GAINS_KEPT = 10_000_000  # More than this are never held at once: each block's are summed, and dropped.
_WORTH_THREADS = 100_000  # In prices.


@cached
def _revalued(work: Unkeyed[T], *key: Any) -> T:
    """So that VaR, ES and contributions share one revaluation."""
    return work.result()


@dataclass(frozen=True)
class Revaluation:
    """Trades age by `years_per_period` for each period of the horizon, which is 0 where time is frozen."""

    market: Market
    blocks: tuple[Block, ...]
    years_per_period: float = 0.0
    pricing: Pricing = "full"

    linear: ClassVar[bool] = False

    @cached_property
    def count(self) -> int:
        return sum(len(block.trades) for block in self.blocks)

    @cached_property
    def work(self) -> float:
        """What one scenario costs, in prices of a European option."""
        return sum(block.instruments.work for block in self.blocks)

    @property
    def has_options(self) -> bool:
        return any(block.instruments.has_optionality for block in self.blocks)

    @cached_property
    def _key(self) -> bytes:
        market = self.market
        parts = (market.levels, market.by_ratio, market.kinds, market.derived, market.curves, self.blocks, self.pricing)
        return hashlib.sha256(pickle.dumps(parts)).digest()

    def check_work(self, scenarios: float) -> None:
        if self.work * scenarios > limits.PRICES:
            raise BadInput(
                f"this call would compute {self.work * scenarios:,.0f} prices (trades x scenarios, in which an "
                f"American option counts 100), and the limit is {limits.PRICES:,}; give fewer paths or rows"
            )

    def by_trade(self, figures: Callable[[Block], Floats]) -> Floats:
        """The rows that each block gives, in the order of the book."""
        return self._in_order([figures(block) for block in self.blocks])

    def _in_order(self, parts: Sequence[Floats]) -> Floats:
        whole = np.empty((self.count, *parts[0].shape[1:]))
        for block, part in zip(self.blocks, parts, strict=True):
            whole[block.trades] = part
        return whole

    @cached_property
    def values(self) -> Floats:
        """Of one unit of each trade, today."""
        return self.by_trade(lambda block: block.values(self.market.today)[:, 0])

    def state(self, moves: Floats, horizon: int) -> MarketState:
        self.check_work(len(moves))
        return self.market.moved(moves, horizon * self.years_per_period)

    def block_gains(self, block: Block, state: MarketState) -> Floats:
        """A row for each of its trades, and a column for each scenario."""
        if self.pricing == "full":
            gains = block.values(state)
            gains -= self.values[block.trades, None]
        else:
            gains = approximate_gains(block, self.market, state, self.pricing == "delta_gamma")
        if not np.isfinite(gains).all():
            raise NoAnswer("a scenario moves the market so far that a trade has no finite price")
        return gains

    def _each_block(self, work: Callable[[Block, Floats], Floats], moves: Floats, horizon: int) -> list[Floats]:
        state, _ = self.state(moves, horizon), self.values

        def priced(block: Block) -> Floats:
            with np.errstate(all="ignore"):
                return work(block, self.block_gains(block, state))

        if self.work * len(moves) < _WORTH_THREADS:
            return [priced(block) for block in self.blocks]
        return map_threads(priced, self.blocks)

    def _kept_gains(self, moves: Floats, horizon: int) -> Sealed:
        work = Unkeyed(lambda: Sealed(self._each_block(lambda block, gains: gains, moves, horizon)))
        return _revalued(work, self._key, moves, horizon * self.years_per_period)

    def gains(self, moves: Floats, horizon: int = 1) -> Floats:
        """From a row of factor moves for each scenario, to each trade's gain per unit of quantity."""
        limits.within(self.count * len(moves), limits.CELLS, "the number of trades times the number of scenarios")
        return self._in_order(self._kept_gains(moves, horizon)).T

    def gains_in_blocks(self, moves: Floats, horizon: int) -> Iterator[tuple[np.ndarray, Floats]]:
        """Some trades' places, and their gains with a row for each. Any size of book can be gone through so."""
        if self.count * len(moves) <= _GAINS_KEPT:
            return zip((block.trades for block in self.blocks), self._kept_gains(moves, horizon), strict=True)
        state = self.state(moves, horizon)
        return ((block.trades, self.block_gains(block, state)) for block in self.blocks)

    def pnl(self, moves: Floats, horizon: int, quantities: Floats) -> Floats:
        """A row of scenario P&L for each row of quantities."""

        def sums(trades: np.ndarray, gains: Floats) -> Floats:
            return np.asarray(quantities[:, trades] @ gains)

        if self.count * len(moves) <= _GAINS_KEPT:
            return np.asarray(sum(sums(*block) for block in self.gains_in_blocks(moves, horizon)))

        def whole() -> Floats:
            size = max(_GAINS_KEPT // max(len(self.market.names), len(self.blocks) * len(quantities), 100), 100)
            parts = np.split(moves, range(size, len(moves), size))
            summed = (self._each_block(lambda block, gains: sums(block.trades, gains), part, horizon) for part in parts)
            return np.hstack([np.asarray(sum(blocks)) for blocks in summed])

        self.check_work(len(moves))
        return _revalued(Unkeyed(whole), self._key, moves, horizon * self.years_per_period, quantities)
