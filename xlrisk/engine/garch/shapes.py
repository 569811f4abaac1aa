"""The quantiles and partial moments of the skewed t and the generalised error distribution, with unit variance."""

import math
from dataclasses import dataclass

from scipy.special import gammaincc, gammainccinv, stdtr, stdtrit

from ..core.preconditions import require_level
from ..losses.distributions import t_density
from ..losses.forecast import Forecast

__all__ = ["ShapedInnovation", "ged_unit", "hansen_constants"]


def hansen_constants(df: float, skew: float) -> tuple[float, float, float]:
    """Return Hansen's (1994) a and b, and the scale that gives a t unit variance."""
    unit = math.sqrt(1 - 2 / df)
    shift = 4 * skew * t_density(0.0, df) / unit * (df - 2) / (df - 1)
    return shift, math.sqrt(1 + 3 * skew**2 - shift**2), unit


def ged_unit(shape: float) -> float:
    """Return the scale that gives the generalised error distribution unit variance."""
    return math.sqrt(math.gamma(1 / shape) / math.gamma(3 / shape))


def _t_moments(order: int, below: float, df: float) -> list[float]:
    """Return E[T^k; T < below] for each k up to `order`, each from the one two before it. It is NaN from k = df."""
    edge = t_density(below, df) * (df + below * below)
    moments = [float(stdtr(df, below))]
    for k in range(1, order + 1):
        if k < df:
            earlier = (k - 1) * df * moments[k - 2] if k > 1 else 0.0
            moments.append((earlier - below ** (k - 1) * edge) / (df - k))
        else:
            moments.append(math.nan)
    return moments


def _skewed_moment(order: int, below: float, df: float, skew: float) -> float:
    """Return E[z^order; z < below] of the skewed t."""
    a, b, unit = hansen_constants(df, skew)

    def side(width: float, end: float) -> float:
        """Return the moment of b z up to b z + a = end, where z is (width unit T - a) / b, as on a side of the mode."""
        moments = _t_moments(order, end / (width * unit), df)
        terms = (
            math.comb(order, k) * (width * unit) ** k * (-a) ** (order - k) * moment for k, moment in enumerate(moments)
        )
        return width * sum(terms)

    end = b * below + a
    total = side(1 - skew, min(end, 0.0))
    if end > 0:  # It reaches past the mode.
        total = total + side(1 + skew, end) - side(1 + skew, 0.0)
    return total / b**order


def _skewed_var(level: float, df: float, skew: float) -> float:
    """Return the VaR of a gain that has the skewed t distribution."""
    a, b, unit = hansen_constants(df, skew)
    if 1 - level < (1 - skew) / 2:  # The quantile is left of the mode.
        width = 1 - skew
        tail = 1 - level
    else:  # It is found from the right tail, which the negative width mirrors.
        width = -1 - skew
        tail = level
    return (a - width * unit * float(stdtrit(df, tail / abs(width)))) / b


def _ged_moment(order: int, below: float, shape: float) -> float:
    """Return E[z^order; z < below] of the generalised error distribution."""
    unit = ged_unit(shape)
    positive_half = 0.5 * unit**order * math.gamma((order + 1) / shape) / math.gamma(1 / shape)
    share_beyond = float(gammaincc((order + 1) / shape, (abs(below) / unit) ** shape))
    sign_of_falls = (-1) ** order
    if below < 0:
        return positive_half * (sign_of_falls * share_beyond)
    return positive_half * (sign_of_falls + 1 - share_beyond)


@dataclass(frozen=True)
class ShapedInnovation(Forecast):
    """The loss of one unit of an innovation. `shape` has the distribution's own coefficients."""

    dist: str
    shape: tuple[float, ...]
    side: int

    @property
    def _is_t(self) -> bool:
        return self.dist in ("t", "skewt")

    @property
    def _skew(self) -> float:
        return self.shape[1] if self.dist == "skewt" else 0.0

    @property
    def _power(self) -> float:
        """The GED's shape. The normal is the GED with a shape of 2."""
        return self.shape[0] if self.shape else 2.0

    def partial_moment(self, order: int, below: float) -> float:
        """Return E[z^order; z < below] of the innovation z itself, whatever the side."""
        if self._is_t:
            return _skewed_moment(order, below, df=self.shape[0], skew=self._skew)
        return _ged_moment(order, below, self._power)

    def var(self, level: float) -> float:
        require_level(level)
        if self._is_t:
            # A short position's gain has the other skew.
            return _skewed_var(level, df=self.shape[0], skew=self.side * self._skew)
        size = float(gammainccinv(1 / self._power, 2 * min(level, 1 - level))) ** (1 / self._power)
        return math.copysign(ged_unit(self._power) * size, level - 0.5)

    def es(self, level: float) -> float:
        # The mean is 0, so the part of it above a point is minus the part below.
        return -self.partial_moment(1, -self.side * self.var(level)) / (1 - level)

    @property
    def mean(self) -> float:
        return 0.0

    @property
    def light_tailed(self) -> bool:
        return not self._is_t
