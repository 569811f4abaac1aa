"""What a pricer has left out: a term, a link or the passing of time. Each would give a plausible wrong number."""

from collections.abc import Sequence
from typing import Any

from ..engine.instruments.protocol import Instruments
from ..engine.instruments.trade_arrays import BadDeclaration, TradeArrays
from ..engine.market.state import MarketState
from ..inputs.holdings.kinds.declaration import Kind
from ..inputs.holdings.kinds.terms import CREDIT, MULTIPLIER, UNDERLYING
from ..inputs.holdings.trade import Trade

# These terms bear on a trade through its links or its size, so its pricer need not ask for them.
_APPLIED_TERMS = (UNDERLYING, MULTIPLIER, CREDIT)


def require_terms_used(trades: Sequence[Trade], kinds: Sequence[Kind], asked: set[str]) -> None:
    """Fail if a trade states a term that its declaration promises to price, and its pricer never asked for."""
    for kind in kinds:
        blanks = {term.name: term.blank for term in kind.priced_terms if term not in _APPLIED_TERMS}
        if kind.maturity_in_years or (kind.takes_time_to_run and "maturity" in blanks):
            blanks["years"] = None
        for name in sorted(blanks.keys() - asked):
            for trade in trades:
                if trade.kind == kind.name and trade.term(name) != blanks[name]:
                    raise BadDeclaration(
                        f'the pricer of {trade.place} never reads "{name}", which its declaration says is priced'
                    )


def require_links_used(trades: TradeArrays, kinds: Sequence[Kind]) -> None:
    """Fail if a declaration needs something of the market that its pricer never asked for."""
    for kind in kinds:
        for need in kind.needs:
            if need not in trades.asked_links:
                raise BadDeclaration(
                    f'the pricer of {trades.labels[0]} never reads the market\'s "{need}", which its declaration needs'
                )


class _AgeIsRead(Exception):
    """It ends a valuation that has shown all that was asked of it."""


class _WatchedState(MarketState):
    """A market that stops a pricer as soon as it asks how much time has passed, so that the check costs no prices."""

    def __getattribute__(self, name: str) -> Any:
        if name == "age":
            raise _AgeIsRead
        return super().__getattribute__(name)


def require_ageing(instruments: Instruments, trades: TradeArrays, kinds: Sequence[Kind]) -> None:
    """Fail if a pricer that has a date or a curve takes no notice of time passing."""
    if not any(kind.ages for kind in kinds):
        return
    try:
        instruments.values(_WatchedState(trades.market.rows, trades.market.curves))
    except _AgeIsRead:
        return
    raise BadDeclaration(f"the pricer of {trades.labels[0]} never calls state.left, so no time would pass for it")
