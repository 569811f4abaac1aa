"""The bounds on an option's price, outside which it has no implied volatility."""

import numpy as np

from .vanilla import option_prices


def broken_bound(
    sign: float, spot: float, strike: float, years: float, rate: float, dividend: float, price: float, american: bool
) -> str:
    """Return why no volatility gives this price, in words that name the nearer bound."""
    if years == 0:
        return "years is 0, and an expired option has no volatility"
    kind = "call" if sign > 0 else "put"
    least = float(option_prices(sign, spot, strike, years, rate, dividend, 0.0, american, precise=True))
    if sign > 0:
        most, meaning_of_most = _upper_bound("the spot", spot, dividend, years, american)
    else:
        most, meaning_of_most = _upper_bound("the strike", strike, rate, years, american)

    if price - least < most - price:
        exercised_at_once = american and least == sign * (spot - strike)
        meaning_of_least = "its intrinsic value" if exercised_at_once else "its value with no volatility"
        return f"the {kind}'s price must be above {least:.10g}, {meaning_of_least}; got {price:.10g}"
    relation = "below" if price >= most else "further below"
    return (
        f"the {kind}'s price must be {relation} {most:.10g}, {meaning_of_most}; got {price:.10g}. Is it for one unit?"
    )


def _upper_bound(name: str, received: float, its_yield: float, years: float, american: bool) -> tuple[float, str]:
    """Return the worth of what the holder receives on exercise, which no price can pass, and what to call it."""
    if american and its_yield > 0:
        return received, name
    return received * np.exp(-its_yield * years), f"the present value of {name}"
