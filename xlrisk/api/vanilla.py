"""Calls and puts from their terms: prices, greeks and implied volatilities."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ..engine.core.arrays import Floats, Integers
from ..engine.core.errors import NoAnswer
from ..engine.core.notes import warn
from ..engine.core.results import Labelled, Rows
from ..engine.instruments.price_bounds import broken_bound
from ..engine.instruments.vanilla import implied_vols, option_greeks, option_prices
from ..inputs.arguments.option_terms import read_terms
from ..inputs.cells.grid import is_absent
from ..inputs.options.option_table import OPTIONS
from ..inputs.options.values import argument, flag
from .calls import keeps_warnings

__all__ = ["OptionFigures", "implied_volatility", "option_price"]

Style = Literal["european", "american"]
# A higher implied volatility more likely comes from the price of a contract, or from days given as years.
_DOUBTFUL_VOL = 3.0


@dataclass(frozen=True, eq=False, repr=False)
class OptionFigures(Labelled):
    """Figures of one or more options. `figures["Delta"]` is a row, and `float(figures)` is the only figure.

    Attributes
    ----------
    names : "Price", then any greeks; or "Volatility".
    values : A row for each name, and a column for each option.
    shape : The rows and columns in which the options were given. `values` takes them row by row.
    """

    names: tuple[str, ...]
    values: Floats
    shape: tuple[int, ...]

    def __float__(self) -> float:
        if self.values.size != 1:
            raise TypeError(f"there are {self.values.size} figures; use values or to_frame()")
        return float(self.values[0, 0])

    def __getitem__(self, name: str) -> Floats:
        if name not in self.names:
            raise KeyError(name)
        return self.values[self.names.index(name), :]

    def table(self) -> Rows:
        count = self.values.shape[1]
        header = ["Value"] if count == 1 else [f"Option {i + 1}" for i in range(count)]
        rows = zip(self.names, self.values.tolist(), strict=True)
        return [["Name", *header], *([name, *row] for name, row in rows)]


def _is_american(style: Any) -> bool:
    return bool(argument(style, "style", OPTIONS["style"].read) == "american")


def _read_terms(
    call_put: Any, spot: Any, strike: Any, years: Any, rate: Any, dividend: Any, **last: Any
) -> list[Floats]:
    """Return the terms as arrays of one shape, in the engine's order. The last is the volatility or the price."""
    if is_absent(dividend):
        dividend = 0.0
    return read_terms(call_put=call_put, spot=spot, strike=strike, years=years, rate=rate, dividend=dividend, **last)


@keeps_warnings
def option_price(
    call_put: Any,
    spot: Any,
    strike: Any,
    years: Any,
    rate: Any,
    vol: Any,
    dividend: Any = 0.0,
    *,
    style: Style = "european",
    greeks: bool = False,
) -> OptionFigures:
    """The price of a call or a put on one unit of its underlying.

    A European price is Black, Scholes and Merton's. An American one adds the premium for early exercise of Andersen,
    Lake and Offengenden (2016), or of a lattice where negative rates give it two boundaries.

    Parameters
    ----------
    call_put : "call" or "put", or "C" or "P". This and each number may be a list or rows; they broadcast.
    spot, strike : In one currency.
    years : The time to expiry. At 0, the price is the intrinsic value.
    rate, vol : Decimals, for a year. The rate is continuous. A rate of 1 or more, or a volatility over 3, is refused as
        a slip, unless it is text such as "350%".
    dividend : A continuous yield. Give the foreign rate for a currency, and `rate` for a future (Black-76).
    style : "european" or "american".
    greeks : Adds Delta, Gamma, Vega, Theta and Rho, per 1.00 and per year. Rho keeps the dividend yield fixed.

    Returns
    -------
    The price of each option, and its greeks if they were asked for.
    """
    signs, spots, strikes, lives, rates, dividends, vols = _read_terms(
        call_put, spot, strike, years, rate, dividend, vol=vol
    )
    american = _is_american(style)
    if flag(greeks, "greeks"):
        figures = option_greeks(signs, spots, strikes, lives, rates, dividends, vols, american, precise=True)._asdict()
    else:
        figures = {"price": option_prices(signs, spots, strikes, lives, rates, dividends, vols, american, precise=True)}
    names = tuple(name.title() for name in figures)
    values = np.array([figure.ravel() for figure in figures.values()])
    return OptionFigures(names, values, signs.shape)


def _why_unsolved(terms: list[Floats], unsolved: Integers, american: bool) -> str:
    """Return why the first of the `unsolved` options has no implied volatility, and how many others have none."""
    first = unsolved[0]
    sign, spot, strike, years, rate, dividend, price = (float(values.flat[first]) for values in terms)
    reason = broken_bound(sign, spot, strike, years, rate, dividend, price, american)
    count = terms[0].size
    if count == 1:
        return reason
    return f"no volatility gives {len(unsolved)} of the {count} prices; at option {first + 1}, {reason}"


@keeps_warnings
def implied_volatility(
    call_put: Any,
    spot: Any,
    strike: Any,
    years: Any,
    rate: Any,
    price: Any,
    dividend: Any = 0.0,
    *,
    style: Style = "european",
) -> OptionFigures:
    """The volatility at which `option_price` gives a price.

    Parameters
    ----------
    call_put, spot, strike, years, rate, dividend, style : As for `option_price`.
    price : Of an option on one unit, not of a contract.

    Returns
    -------
    A decimal, for a year. Among several options it is NaN, with a warning, where no volatility gives the price.

    Raises
    ------
    NoAnswer : If no price has a volatility. It gives the bound that is broken. An American option at its intrinsic
        value has none, since every volatility up to some level gives that price.
    """
    terms = _read_terms(call_put, spot, strike, years, rate, dividend, price=price)
    american = _is_american(style)
    signs, spots, strikes, lives, rates, dividends, prices = terms
    vols = implied_vols(signs, spots, strikes, lives, rates, dividends, prices, american, precise=True).ravel()
    unsolved = np.flatnonzero(np.isnan(vols))
    if len(unsolved):
        reason = _why_unsolved(terms, unsolved, american)
        if len(unsolved) == len(vols):
            raise NoAnswer(reason)
        warn(reason)
    if (vols > _DOUBTFUL_VOL).any():
        warn(f"an implied volatility is {np.nanmax(vols):,.0%}; check that the price is for one unit, and check years")
    return OptionFigures(("Volatility",), vols[None, :], signs.shape)
