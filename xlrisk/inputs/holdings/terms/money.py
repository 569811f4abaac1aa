"""Lines that are given as an amount of money: cash, and stocks with a value in place of their shares."""

from ...base.currencies import PENCE, is_minor, major_unit, units_in_major
from ...base.decisions import Decision, doubt, listed
from ..lines.cash_lines import currency_in_name
from ..table.header import Header
from ..trade import Trade

_PRICES_OF_CASH = (None, 1, 100)  # Cash is priced at par, if at all.


def as_money(trade: Trade, header: Header, is_weight: bool = False) -> Trade:
    """Return the trade with a quantity that is money: in its own currency, unless the header over it names another."""
    currency = "" if is_weight else header.currency
    if currency is None:
        return trade._replace(counts="money", amount_currency="", market_value=None)
    return trade._replace(counts="converted", amount_currency=currency, market_value=None)


def as_cash(trade: Trade, name: str, header: Header, is_value: bool, is_weight: bool = False) -> Trade:
    """Return the trade as cash. `name` is what the line calls itself, and `is_value` says that it was valued."""
    named_currency = currency_in_name(name)
    cash = trade._replace(kind="cash", underlying="", price=None, currency=named_currency or trade.currency)

    is_fund = trade.price not in _PRICES_OF_CASH and not is_value and not named_currency
    if is_fund and trade.market_value is not None:  # Its shares are not worth 1.
        sign = 1 if trade.quantity > 0 else -1
        cash = cash._replace(quantity=abs(trade.market_value or 0) * sign)

    cash = as_money(cash, header, is_weight)
    if cash.counts == "money" and is_value and named_currency not in ("", trade.currency):
        # Euros that are valued in a statement of dollars.
        return cash._replace(counts="converted", amount_currency=trade.currency)
    return cash


def pence_doubts(trades: list[Trade]) -> list[Decision]:
    """Return a warning for amounts in each minor unit. Brokers price in pence but value in pounds."""
    warnings = []
    for code in sorted(filter(is_minor, {trade.currency for trade in trades})):
        names = [trade.name for trade in trades if trade.currency == code and trade.counts == "money"]
        major = major_unit(code)
        units = f"{code}, of which {units_in_major(code):,} make one {major}; if they are {major}"
        if code == PENCE:
            units = "pence; if they are pounds"
        if names:
            text = f"the amounts of {listed(names)} are taken to be in {units}, give the shares instead"
            warnings.append(doubt("Position", text))
    return warnings
