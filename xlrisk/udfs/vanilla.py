"""One option from its terms."""

from typing import Any

from ..api import vanilla
from ..api.calls import relayed
from ..engine.core.arrays import Settings
from ..inputs.options.option_table import OPTIONS
from .layout import number_or_rows
from .registry import section

worksheet = section("Books of trades")

_SHARED: Settings = {
    "required": 6,
    "options": ("style",),
    "readers": {"style": OPTIONS["style"].read},
    "call_put": "call or put; C or P.",
    "spot": "The price of the underlying: a stock, a currency or a future.",
    "strike": "The strike, in the units of the spot.",
    "years": "Time to expiry in years, such as (expiry - today) / 365.",
    "rate": "The continuous interest rate: 0.05 is 5%.",
    "dividend": "A continuous yield. For a currency, the foreign rate; for a future, the same as rate. Default 0.",
}


@worksheet(
    '"put", 100, 105, 0.5, 0.04, 0.25, 0.01',
    outputs=("price", "greeks"),
    vol="Volatility for a year: 0.2 is 20%.",
    **_SHARED,
)
def option_price(
    call_put: Any, spot: Any, strike: Any, years: Any, rate: Any, vol: Any, dividend: Any, options: Settings
) -> Any:
    """The price of a European or American call or put on one unit, or its greeks.

    `output=greeks` gives rows Price, Delta, Gamma, Vega, Theta and Rho, with a column for each option. Vega and rho are
    for a change of 1.00 (100 points), and theta is for a year. Rho keeps the dividend yield fixed, so for an option on
    a future it differs from Black-76's rho.

    Any argument may be a range. A column of strikes with a row of expiries, for example, gives a grid. A rate of 1 or
    more, or a volatility over 3, is refused as a likely slip, unless it is text such as "350%".
    """
    greeks = options.get("output") == "greeks"
    style = options.get("style", "european")
    priced = relayed(
        vanilla.option_price(call_put, spot, strike, years, rate, vol, dividend, style=style, greeks=greeks)
    )
    if greeks:
        return priced.table()
    return number_or_rows(priced.values.reshape(priced.shape))


@worksheet(
    '"put", 100, 105, 0.5, 0.04, 9, 0.01', price="The option's price, for one unit of the underlying.", **_SHARED
)
def option_implied_vol(
    call_put: Any, spot: Any, strike: Any, years: Any, rate: Any, price: Any, dividend: Any, options: Settings
) -> Any:
    """The volatility at which OPTION_PRICE gives a price.

    If no volatility gives the price, the error says which bound the price breaks. An American option priced at its
    intrinsic value has no single implied volatility. Any argument may be a range, and a price in it that has no
    volatility gives #N/A and a warning.
    """
    style = options.get("style", "european")
    implied = relayed(vanilla.implied_volatility(call_put, spot, strike, years, rate, price, dividend, style=style))
    return number_or_rows(implied.values.reshape(implied.shape))
