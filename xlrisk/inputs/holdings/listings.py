"""A column of prices has one currency, whichever line states it."""

from collections.abc import Callable, Hashable, Sequence
from operator import attrgetter

from ..base.currencies import pair_of
from ..base.decisions import Decision, doubt, listed
from .faults import for_every_line
from .kinds.registry import KINDS
from .trade import Trade

_LISTING = attrgetter("kind", "underlying", "currency")


def in_one_currency(trades: Sequence[Trade], column: Callable[[str], Hashable]) -> tuple[list[Trade], list[Decision]]:
    """Return the trades, in which a blank takes the currency that other lines give its underlying, and any warning.

    `column` tells underlyings apart.
    """
    if len({trade.currency for trade in trades}) < 2:
        return list(trades), []
    stated: dict[Hashable, Trade] = {}

    def state(trade: Trade) -> None:
        if not KINDS[trade.kind].on_a_price or not trade.currency or pair_of(trade.underlying):
            return
        first = stated.setdefault(column(trade.underlying), trade)
        if first.currency != trade.currency:
            raise trade.refusal(
                f"has {trade.underlying} in {trade.currency}, and {first.place} has it in {first.currency}; give both "
                "the currency of its prices, or give each listing its own column of prices"
            )

    for_every_line(state, dict(zip(map(_LISTING, trades), trades, strict=True)).values())
    filled = list(trades)
    amounts = []
    for place, trade in enumerate(trades):
        if trade.currency or not KINDS[trade.kind].on_a_price:
            continue
        other = stated.get(column(trade.underlying))
        if other:
            filled[place] = trade._replace(currency=other.currency)
            if trade.counts == "money":
                amounts.append(f"{trade.name} in {other.currency}")
    if not amounts:
        return filled, []
    text = f"an amount with no Currency is taken to be in that of its asset's other lines: {listed(amounts, 3)}"
    return filled, [doubt("Position", text)]
