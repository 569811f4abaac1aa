"""Normal and Student t losses, in closed form."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtri, stdtr, stdtrit

from ..core.arrays import Floats
from ..core.errors import BadInput, NoAnswer
from ..core.preconditions import require_above, require_level, require_location, require_spread
from .forecast import Forecast

LOG_ROOT_2PI = 0.5 * math.log(2 * math.pi)


def normal_density(z: float) -> float:
    """Return the standard normal density at `z`."""
    return math.exp(-0.5 * z * z - LOG_ROOT_2PI)


def t_constant(eta: Any) -> tuple[Any, Any, Any]:
    """Return ln Γ((df + 1)/2) - ln Γ(df/2) - ln(df/2)/2, and its first two derivatives in eta = 1/df.

    This is what the t's log density adds to the normal's at 0. Differences of gamma functions lose all their digits
    as df grows, so df is stepped up to 14 and an asymptotic series is summed there. `eta` may be an array.
    """
    if type(eta) is np.ndarray:
        # An array takes every step, so that no entry's rounding depends on the others.
        product, series, slope, curve = t_constant_parts(eta, 1.0)
        return 0.5 * np.log(product) + series, slope, curve
    product, series, slope, curve = t_constant_parts(eta, eta)
    return 0.5 * math.log(product) + series, slope, curve


def t_constant_parts(eta: Any, largest: float) -> tuple[Any, Any, Any, Any]:
    """Return a product and a series, such that `t_constant` is ln(product)/2 + series, and then its two derivatives.

    The GARCH kernel compiles this, so keep it to arithmetic. `largest` is an upper bound on eta.
    """
    product: Any
    product, slope, curve, lift = 1.0, 0.0, 0.0, 0.0
    below = 1.0  # 1 + lift * eta
    while (14.0 - lift) * largest > 1.0:
        at, above = 1.0 + (lift + 1.0) * eta, 1.0 + (lift + 2.0) * eta
        a, b, c = lift / below, (lift + 1.0) / at, (lift + 2.0) / above
        product *= below * above / (at * at)
        slope += 0.5 * (a + c) - b
        curve += b * b - 0.5 * (a * a + c * c)
        lift, below = lift + 2.0, above
    shrink = 1.0 / below
    e = eta * shrink
    x = e * e
    series = e * (
        -1 / 4 + x * (1 / 24 + x * (-1 / 20 + x * (17 / 112 + x * (-31 / 36 + x * (691 / 88 - x * 5461 / 52)))))
    )
    first = -1 / 4 + x * (1 / 8 + x * (-1 / 4 + x * (17 / 16 + x * (-31 / 4 + x * (691 / 8 - x * 5461 / 4)))))
    second = e * (1 / 4 + x * (-1 + x * (51 / 8 + x * (-62 + x * (3455 / 4 - x * 16383)))))
    return product, series, slope + first * shrink**2, curve + second * shrink**4 - 2 * lift * first * shrink**3


def t_density(z: float, df: float) -> float:
    """Return the density of the standard t at `z`."""
    return math.exp(t_constant(1 / df)[0] - LOG_ROOT_2PI - 0.5 * (df + 1) * math.log1p(z * z / df))


def t_quantile(tail: float, df: float) -> float:
    """Return the value that a standard t exceeds with probability `tail`."""
    require_above(df, 0, "df")
    if not 0 < tail <= 1:  # 1 - level may round to 1.
        raise BadInput(f"the tail must be above 0 and below 1; got {tail}")
    z = -float(stdtrit(df, tail))
    # Older SciPy stops near 1e-8. One Newton step gives every version the same digits.
    density = t_density(z, df)
    if density > 0:
        return z + (float(stdtr(df, -z)) - tail) / density
    return z


def t_figures(df: Floats, level: float) -> Floats:
    """Return the VaR and the ES of the standard t, as two rows, with NaN where ES is infinite."""
    tail = 1 - level
    df = np.where(df > 1, df, np.nan)
    log_density_at_zero = t_constant(1 / df)[0] - LOG_ROOT_2PI

    def density(z: Floats) -> Floats:
        return np.asarray(np.exp(log_density_at_zero - 0.5 * (df + 1) * np.log1p(z * z / df)))

    z = -stdtrit(df, tail)
    z += (stdtr(df, -z) - tail) / density(z)
    return np.array([z, density(z) / tail * (df + z * z) / (df - 1)])


@dataclass(frozen=True)
class Normal(Forecast):
    """A normally distributed loss.

    Parameters
    ----------
    location : float
        The mean loss. For returns with a mean of mu, that of a long position is -mu.
    sd : float
        The standard deviation, in the units of `location`. It may be 0, for a loss that is certain.

    Notes
    -----
    With z the normal quantile at the level p, and φ the normal density::

        VaR = location + sd z
        ES  = location + sd φ(z) / (1 - p)

    A NaN, or a negative `sd`, raises `BadInput`.
    """

    location: float
    sd: float

    def __post_init__(self) -> None:
        require_location(self.location)
        require_spread(self.sd, "the standard deviation")

    def var(self, level: float) -> float:
        require_level(level)
        return self.location + self.sd * float(ndtri(level))

    def es(self, level: float) -> float:
        require_level(level)
        return self.location + self.sd * normal_density(float(ndtri(level))) / (1 - level)

    @property
    def mean(self) -> float:
        return self.location


@dataclass(frozen=True)
class StudentT(Forecast):
    """A loss that is `location + scale * T`, where T has Student's t distribution.

    Parameters
    ----------
    location : float
        The centre of the loss, which is its mean where `df` is above 1.
    scale : float
        0 or more, in the units of `location`. The standard deviation is larger: scale * sqrt(df / (df - 2)).
    df : float
        The degrees of freedom: finite, and above 0. They need not be whole.

    Notes
    -----
    With q the quantile of T at the level p, and f its density::

        VaR = location + scale q
        ES  = location + scale f(q) (df + q²) / ((df - 1) (1 - p))

    For `df` of 1 or less ES is infinite, and `es` raises `NoAnswer`.
    """

    location: float
    scale: float
    df: float

    def __post_init__(self) -> None:
        require_location(self.location)
        require_spread(self.scale, "the scale")
        require_above(self.df, 0, "df")

    def var(self, level: float) -> float:
        require_level(level)
        return self.location + self.scale * t_quantile(1 - level, self.df)

    def es(self, level: float) -> float:
        require_level(level)
        require_t_mean(self.df)
        z = t_quantile(1 - level, self.df)
        return self.location + self.scale * t_density(z, self.df) / (1 - level) * (self.df + z * z) / (self.df - 1)

    @property
    def mean(self) -> float:
        return self.location

    @property
    def light_tailed(self) -> bool:
        return False


def require_t_mean(df: float) -> None:
    """Raise `NoAnswer` unless a t with these degrees of freedom has a mean, and so an ES."""
    if df <= 1:
        raise NoAnswer(f"ES is infinite: the t has {df:.3g} degrees of freedom (df), and must have more than 1")


def unit_t(df: float) -> StudentT:
    """Return the t with mean 0 and variance 1."""
    require_above(df, 2, "the df of a t of unit variance")
    return StudentT(0.0, math.sqrt(1 - 2 / df), df)
