"""Lines that are given as an amount of money: cash, and stocks with a value in place of their shares."""

from typing import Literal

from ..base.currencies import PENCE
from ..base.decisions import Decision, doubt, listed
from .prices import currency_in_name
from .term_headers import currency_named
from .trade import Trade


def as_money(trade: Trade, header: str, is_weight: bool = False) -> Trade:
    """The trade with a quantity that is money: in its own currency, unless the `header` over it names another."""
    named = "" if is_weight else currency_named(header)
    counts: Literal["money", "converted"] = "money" if named is None else "converted"
    return trade._replace(counts=counts, amount_currency=named or "", market_value=None)


def as_cash(trade: Trade, label: str, header: str, is_value: bool, is_weight: bool = False) -> Trade:
    """`label` is what the line calls itself, such as EUR CASH. `is_value` says that the amount is a valuation."""
    own = currency_in_name(label)
    cash = trade._replace(kind="cash", underlying="", price=None, currency=own or trade.currency)
    has_own_value = trade.market_value is not None and trade.price not in (None, 1, 100)
    if has_own_value and not (is_value or own):  # A fund whose shares are not worth 1.
        cash = cash._replace(quantity=abs(trade.market_value or 0) * (1 if trade.quantity > 0 else -1))
    cash = as_money(cash, header, is_weight)
    if cash.counts == "money" and is_value and own and own != trade.currency:
        # Euros that are valued in a statement of dollars.
        return cash._replace(counts="converted", amount_currency=trade.currency)
    return cash


def pence_doubts(trades: list[Trade]) -> list[Decision]:
    """Brokers price in pence but value in pounds, so an amount in pence may be a hundred times too small."""
    names = [trade.name for trade in trades if trade.currency == PENCE and trade.counts == "money"]
    if not names:
        return []
    text = f"the amounts of {listed(names)} are taken to be in pence; if they are pounds, give the shares instead"
    return [doubt("Position", text)]
