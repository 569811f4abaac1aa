"""Innovations of unit variance from normal scores, by the inverse distribution function.

A t quantile costs a microsecond and a simulation needs millions, so they are interpolated in a table. Its error is
about 1e-5, far below the noise of any simulation.
"""

import numpy as np
from scipy.special import gammainccinv, ndtr, stdtrit

from ..core.arrays import Floats
from .shapes import ged_unit, hansen_constants
from .spec import Coefficients

__all__ = ["Innovations"]

_REACH = 8
_PER_UNIT = 128
_SCORES = np.arange(-_REACH * _PER_UNIT, _REACH * _PER_UNIT + 1) / _PER_UNIT


def _skewed_t(df: float, skew: float) -> Floats:
    """Return the quantile of Hansen's (1994) skewed t at each score of the table.

    Each side is found from its own tail, whose small probability keeps its digits.
    """
    shift, spread, unit = hansen_constants(df, skew)
    sign = np.where(ndtr(_SCORES) < (1 - skew) / 2, -1.0, 1.0)
    width = 1 + sign * skew
    halves = -sign * width * unit * stdtrit(df, ndtr(-sign * _SCORES) / width)
    return np.asarray((halves - shift) / spread)


def _generalised_error(shape: float) -> Floats:
    """Return the quantile of the generalised error distribution at each score of the table."""
    sizes = gammainccinv(1 / shape, 2 * ndtr(-np.abs(_SCORES))) ** (1 / shape)
    return np.asarray(np.sign(_SCORES) * ged_unit(shape) * sizes)


class Innovations:
    """The distribution `dist`, with the shape that `values` gives it."""

    def __init__(self, dist: str, values: Coefficients) -> None:
        self._normal = dist == "normal"
        if dist == "ged":
            self._knots = _generalised_error(values["shape"])
        elif self._normal:
            self._knots = _SCORES
        else:
            self._knots = _skewed_t(values["df"], values.get("skew", 0.0))
        self._rises = np.append(np.diff(self._knots), 0.0)

    def at(self, scores: Floats) -> Floats:
        """Return the innovations that have the ranks of these standard normal scores."""
        if self._normal:
            return scores
        places = (np.clip(scores, -_REACH, _REACH) + _REACH) * _PER_UNIT
        below = places.astype(np.intp)
        return np.asarray(self._knots[below] + (places - below) * self._rises[below])
