"""Historical simulation."""

from ..arrays import Floats, age_weights
from ..empirical import Empirical


def fit(
    returns: Floats, side: int = 1, rule: int | None = None, es: str = "beyond", decay: float | None = None
) -> Empirical:
    """`decay` weights by age (Boudoukh, Richardson and Whitelaw 1998). The default rule is then 1, and otherwise 7."""
    if decay is None or decay == 1:
        return Empirical.of(side * returns, rule or 7, es == "exact")
    return Empirical.of(side * returns, rule or 1, es == "exact", age_weights(len(returns), decay))
