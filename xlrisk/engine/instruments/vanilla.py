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
    """Return the price of each call or put.

    Parameters
    ----------
    sign : float or ndarray
        1 for a call, and -1 for a put. All the arrays broadcast together, and the result has their shape.
    spot, strike : float or ndarray
        In one currency. The spot may be 0, and the strike must be above 0.
    years : float or ndarray
        The time to expiry. At 0 or less, the option has expired.
    rate, dividend : float or ndarray
        The interest rate and the underlying's yield, as continuous decimals. For an option on a futures price, give
        the rate as the dividend too.
    vol : float or ndarray
        The volatility for a year, as a decimal. It may be 0.
    american : bool
        Whether the options may be exercised early.
    precise : bool
        By default an American price is within 0.02 per 100 of spot. The precise one is far slower.

    Returns
    -------
    ndarray
        The price for one unit of the underlying. An expired option is worth its intrinsic value. An American price is
        never below that, or below the European price.

    Notes
    -----
    A European price is that of Black and Scholes (1973), with Merton's (1973) yield q::

        sign * (S exp(-q T) N(sign * d1) - K exp(-r T) N(sign * d2))
        d1 = (log(S / K) + (r - q + vol**2 / 2) T) / (vol sqrt(T)),  d2 = d1 - vol sqrt(T)

    The premium for early exercise is that of Andersen, Lake and Offengenden (2016). Where negative rates give an option
    two exercise boundaries, it comes from a lattice.
    """
    terms = _terms(sign, spot, strike, years, rate, dividend)
    vols = _vols(vol)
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
    """Return the price that `option_prices` gives, and its derivatives.

    Parameters
    ----------
    sign : float or ndarray
        1 for a call, and -1 for a put. All the arrays broadcast together, and the result has their shape.
    spot, strike : float or ndarray
        In one currency. The spot may be 0, and the strike must be above 0.
    years : float or ndarray
        The time to expiry. At 0 or less, the option has expired.
    rate, dividend : float or ndarray
        The interest rate and the underlying's yield, as continuous decimals. For an option on a futures price, give
        the rate as the dividend too.
    vol : float or ndarray
        The volatility for a year, as a decimal. It may be 0.
    american : bool
        Whether the options may be exercised early.
    precise : bool
        By default an American price is within 0.02 per 100 of spot. The precise one is far slower.

    Returns
    -------
    Greeks
        The arrays price, delta, gamma, vega, theta and rho. Vega and rho are for a change of 1.00, and rho holds the
        dividend still. Theta is for a year that passes. An expired option has only a price and a delta.

    Notes
    -----
    European greeks are the derivatives of the formula of Black and Scholes (1973) and Merton (1973). American ones add
    finite differences of the precise premium for early exercise, whatever `precise` is.
    """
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
    """Return the volatility at which `option_prices` gives each price.

    Parameters
    ----------
    sign : float or ndarray
        1 for a call, and -1 for a put. All the arrays broadcast together, and the result has their shape.
    spot, strike : float or ndarray
        In one currency. The spot may be 0, and the strike must be above 0.
    years : float or ndarray
        The time to expiry. At 0 or less, the option has expired.
    rate, dividend : float or ndarray
        The interest rate and the underlying's yield, as continuous decimals. For an option on a futures price, give
        the rate as the dividend too.
    price : float or ndarray
        The option's price, for one unit of the underlying.
    american : bool
        Whether the options may be exercised early.
    precise : bool
        By default an American price is within 0.02 per 100 of spot. The precise one is far slower.

    Returns
    -------
    ndarray
        The volatility for a year, as a decimal. It is NaN for an expired option, for a price that no volatility
        reaches, and for one at or below the option's value with no volatility. An American option at its intrinsic
        value is among those.

    Notes
    -----
    A European volatility is found by Newton's method on the log of the time value, and an American one by the false
    position of Anderson and Björck (1973).
    """
    terms, prices, shape = _flat(_terms(sign, spot, strike, years, rate, dividend), price)
    if not american:
        return european_vols(terms, prices).reshape(shape)
    from .american import american_prices

    return searched_vols(lambda some, vols: american_prices(some, vols, precise), terms, prices).reshape(shape)
