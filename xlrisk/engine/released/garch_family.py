"""Released names for a model on one sample, in terms of its free coefficients. They stand on the one kernel."""

import math

import numpy as np

from ..core.arrays import Floats
from ..garch.fitting import fit
from ..garch.forecasting import State, variances_ahead
from ..garch.plans import limits_of, point_of, rescaled, starts_of
from ..garch.sample import Sample, covariance
from ..garch.shapes import ShapedInnovation as ArchInnovation
from ..garch.spec import Coefficients, Spec

__all__ = ["ArchInnovation", "Problem", "covariance", "fit"]

_LEAST_LIKELIHOOD = -1e30  # An optimiser needs a finite value, even where the model is impossible.


class Problem(Sample):
    """The likelihood of one model on one sample, for an optimiser to search.

    A point here has the free coefficients only, for returns of unit spread, with df as its reciprocal. The natural
    coefficients are in the returns' own unit.
    """

    def __init__(self, returns: Floats, spec: Spec) -> None:
        super().__init__(returns, spec)
        self.fixed = dict(spec.fixed)
        self.free = [name for name in spec.names if name not in self.fixed]
        self._free_places = [spec.names.index(name) for name in self.free]

    def bounds(self) -> list[tuple[float, float]]:
        """Return the least and the greatest value of each entry of a point."""
        bounds = []
        for name in self.free:
            low, high = limits_of(self.spec, name)
            if name == "df":
                bounds.append((1 / high, 1 / low))
            else:
                bounds.append((low, high))
        return bounds

    def values_at(self, point: Floats) -> Coefficients:
        """Return every coefficient, for returns of unit spread."""
        values = self.fixed | dict(zip(self.free, map(float, point), strict=True))
        if "df" in self.free:
            values["df"] = 1 / values["df"]
        # Only the fixed coefficients were given in the returns' own unit.
        scaled = rescaled(self.spec, values, 1 / self.unit)
        return {name: scaled[name] if name in self.fixed else values[name] for name in self.spec.names}

    def point_of(self, natural: Coefficients) -> Floats:
        return self.point(natural)[self._free_places]

    def natural(self, point: Floats) -> Coefficients:
        return rescaled(self.spec, self.values_at(point), self.unit) | self.fixed

    def likelihood(self, point: Floats) -> float:
        whole_point = point_of(self.spec, self.values_at(point))
        return max(self.value(whole_point), _LEAST_LIKELIHOOD)

    def slack(self, point: Floats) -> Floats:
        """Return constraints that are not negative where the variance is stationary and stays positive."""
        values = self.values_at(point)
        slack = [1 - self.spec.persistence(values)]
        if self.spec.model == "gjr":
            for alpha, gamma in zip(self.spec.alphas, self.spec.gammas, strict=True):
                slack.append(values[alpha] + values[gamma])
        return np.array(slack)

    def starts(self) -> list[Floats]:
        """Return the points from which to search."""
        mean = {"mu": math.fsum(self.x) / len(self.x)}
        return [point_of(self.spec, values | mean)[self._free_places] for values in starts_of(self.spec)]

    def variances_ahead(self, natural: Coefficients, steps: int, downside: float, paths: int, seed: int) -> Floats:
        """Return the expected variance of each of the next `steps` periods."""
        means, variances = self.path(natural)
        errors = (self.unit * self.x - means[:-1])[self.skip :]
        state = State.after(self.spec, errors, variances)
        residuals = errors / np.sqrt(variances[self.skip : -1])
        return variances_ahead(self.spec, natural, state, steps, downside, residuals, paths, seed)
