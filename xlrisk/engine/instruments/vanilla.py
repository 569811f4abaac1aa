"""Calls and puts: prices, greeks and implied volatilities, over arrays that broadcast.

`sign` is 1 for a call and -1 for a put. Rates and dividend yields are continuous, and Black-76 is `dividend=rate`.
No element's result depends on another's. Numba is imported only for an American option.
"""

import numpy as np

from ..core.arrays import Floats
from ..core.errors import BadInput
from .black import Greeks, Terms, european_greeks, european_prices
from .implied import european_vols, searched_vols

__all__ = ["Greeks", "implied_vols", "option_greeks", "option_prices"]

Values = Floats | float


def _terms(*values: Values) -> Terms:
    terms = Terms(*(np.asarray(value, float) for value in values))
    if (np.abs(terms.sign) != 1).any():
        raise BadInput("an option's sign must be 1 for a call or -1 for a put")
    if (terms.spot < 0).any() or (terms.strike <= 0).any():
        raise BadInput("an option needs a strike above 0, and a spot of at least 0")
    return terms._replace(years=np.maximum(terms.years, 0.0))


def _vols(vol: Values) -> Floats:
    vols = np.asarray(vol, float)
    if (vols < 0).any():
        raise BadInput("an option's volatility cannot be negative")
    return vols


def _flat(terms: Terms, last: Values) -> tuple[Terms, Floats, tuple[int, ...]]:
    *columns, spread = np.broadcast_arrays(*terms, np.asarray(last, float))
    return Terms(*(column.ravel() for column in columns)), spread.ravel(), spread.shape


def option_prices(
    sign: Values,
    spot: Values,
    strike: Values,
    years: Values,
    rate: Values,
    dividend: Values,
    vol: Values,
    american: bool = False,
    *,
    precise: bool = False,
) -> Floats:
    """The price of each option.

    Parameters
    ----------
    years : To expiry. At 0 or less, the price is the intrinsic value.
    american : An American price is never below the European, or the intrinsic value.
    precise : The default American price is within 0.02 per 100 of spot. The precise one is far slower.
    """
    terms, vols = _terms(sign, spot, strike, years, rate, dividend), _vols(vol)
    if not american:
        return np.asarray(european_prices(terms, vols))
    from .american import american_prices

    terms, vols, shape = _flat(terms, vols)
    return american_prices(terms, vols, precise).reshape(shape)


def option_greeks(
    sign: Values,
    spot: Values,
    strike: Values,
    years: Values,
    rate: Values,
    dividend: Values,
    vol: Values,
    american: bool = False,
    *,
    precise: bool = False,
) -> Greeks:
    """The price that `option_prices` gives, and its derivatives. An expired option has only a delta."""
    terms, vols, shape = _flat(_terms(sign, spot, strike, years, rate, dividend), _vols(vol))
    if american:
        from .american import american_greeks

        greeks = american_greeks(terms, vols, precise)
    else:
        greeks = european_greeks(terms, vols)
    # Adding zero turns a put's -0.0 into 0.0.
    return Greeks(*((values + 0.0).reshape(shape) for values in greeks))


def implied_vols(
    sign: Values,
    spot: Values,
    strike: Values,
    years: Values,
    rate: Values,
    dividend: Values,
    price: Values,
    american: bool = False,
    *,
    precise: bool = False,
) -> Floats:
    """The volatility at which `option_prices` gives each price.

    Returns
    -------
    NaN for an expired option, for a price that no volatility reaches, and for one at or below the option's value with
    no volatility. An American option at its intrinsic value is among those.
    """
    terms, prices, shape = _flat(_terms(sign, spot, strike, years, rate, dividend), price)
    if not american:
        return european_vols(terms, prices).reshape(shape)
    from .american import american_prices

    return searched_vols(lambda some, vols: american_prices(some, vols, precise), terms, prices).reshape(shape)
