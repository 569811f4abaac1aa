"""The quantiles and partial moments of the skewed t and the generalised error distribution, with unit variance."""

import math
from dataclasses import dataclass

from scipy.special import gammaincc, gammainccinv, stdtr, stdtrit

from ..core.preconditions import require_level
from ..losses.distributions import t_density
from ..losses.forecast import Forecast

__all__ = ["ShapedInnovation", "ged_unit", "hansen_constants"]


def hansen_constants(df: float, skew: float) -> tuple[float, float, float]:
    """Hansen's (1994) a and b, and the scale that gives a t unit variance."""
    unit = math.sqrt(1 - 2 / df)
    shift = 4 * skew * t_density(0.0, df) / unit * (df - 2) / (df - 1)
    return shift, math.sqrt(1 + 3 * skew**2 - shift**2), unit


def ged_unit(shape: float) -> float:
    """The scale that gives unit variance."""
    return math.sqrt(math.gamma(1 / shape) / math.gamma(3 / shape))


def _t_moments(order: int, below: float, df: float) -> list[float]:
    """E[T^k; T < below] for each k up to `order`, each from the one two before it."""
    edge = t_density(below, df) * (df + below * below)
    moments = [float(stdtr(df, below))]
    for k in range(1, order + 1):
        earlier = (k - 1) * df * moments[k - 2] if k > 1 else 0.0
        moments.append((earlier - below ** (k - 1) * edge) / (df - k) if k < df else math.nan)
    return moments


def _skewed_moment(order: int, below: float, df: float, skew: float) -> float:
    a, b, unit = hansen_constants(df, skew)

    def side(width: float, end: float) -> float:
        """On one side of the mode, z is (width unit T - a) / b. This is the moment up to b z + a = end."""
        moments = enumerate(_t_moments(order, end / (width * unit), df))
        return width * sum(math.comb(order, k) * (width * unit) ** k * (-a) ** (order - k) * m for k, m in moments)

    end = b * below + a
    left = side(1 - skew, min(end, 0.0))
    return (left + side(1 + skew, end) - side(1 + skew, 0.0) if end > 0 else left) / b**order


def _ged_moment(order: int, below: float, shape: float) -> float:
    unit = ged_unit(shape)
    half = 0.5 * unit**order * math.gamma((order + 1) / shape) / math.gamma(1 / shape)
    beyond = float(gammaincc((order + 1) / shape, (abs(below) / unit) ** shape))
    return half * ((-1) ** order * beyond if below < 0 else (-1) ** order + 1 - beyond)


@dataclass(frozen=True)
class ShapedInnovation(Forecast):
    """The loss of one unit of an innovation. `shape` has the distribution's own coefficients."""

    dist: str
    shape: tuple[float, ...]
    side: int

    @property
    def _df_and_skew(self) -> tuple[float, float] | None:
        return (self.shape[0], self.shape[1] if self.dist == "skewt" else 0.0) if self.dist in ("t", "skewt") else None

    @property
    def _power(self) -> float:
        """The normal is the GED with a shape of 2."""
        return self.shape[0] if self.shape else 2.0

    def partial_moment(self, order: int, below: float) -> float:
        if t := self._df_and_skew:
            return _skewed_moment(order, below, *t)
        return _ged_moment(order, below, self._power)

    def var(self, level: float) -> float:
        require_level(level)
        if t := self._df_and_skew:
            df, skew = t[0], self.side * t[1]  # A short position's gain has the other skew.
            a, b, unit = hansen_constants(df, skew)
            width, tail = (1 - skew, 1 - level) if 1 - level < (1 - skew) / 2 else (-1 - skew, level)
            return (a - width * unit * float(stdtrit(df, tail / abs(width)))) / b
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
        return self._df_and_skew is None
