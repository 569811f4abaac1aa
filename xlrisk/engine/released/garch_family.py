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


class Problem(Sample):
    """A point here has the free coefficients only, for returns of unit spread, with df as its reciprocal."""

    def __init__(self, returns: Floats, spec: Spec) -> None:
        super().__init__(returns, spec)
        self.fixed = dict(spec.fixed)
        self.free = [name for name in spec.names if name not in self.fixed]
        self._places = [spec.names.index(name) for name in self.free]

    def bounds(self) -> list[tuple[float, float]]:
        limits = ((name, *limits_of(self.spec, name)) for name in self.free)
        return [(1 / high, 1 / low) if name == "df" else (low, high) for name, low, high in limits]

    def values_at(self, point: Floats) -> Coefficients:
        values = self.fixed | dict(zip(self.free, map(float, point), strict=True))
        if "df" in self.free:
            values["df"] = 1 / values["df"]
        scaled = rescaled(self.spec, values, 1 / self.unit)
        return {name: (scaled if name in self.fixed else values)[name] for name in self.spec.names}

    def point_of(self, natural: Coefficients) -> Floats:
        return self.point(natural)[self._places]

    def natural(self, point: Floats) -> Coefficients:
        return rescaled(self.spec, self.values_at(point), self.unit) | self.fixed

    def likelihood(self, point: Floats) -> float:
        return max(self.value(point_of(self.spec, self.values_at(point))), -1e30)

    def slack(self, point: Floats) -> Floats:
        """Not negative where the variance is stationary and stays positive."""
        spec, values = self.spec, self.values_at(point)
        pairs = zip(spec.alphas, spec.gammas, strict=True) if spec.model == "gjr" else []
        return np.array([1 - spec.persistence(values), *(values[a] + values[g] for a, g in pairs)])

    def starts(self) -> list[Floats]:
        mean = {"mu": math.fsum(self.x) / len(self.x)}
        return [point_of(self.spec, values | mean)[self._places] for values in starts_of(self.spec)]

    def variances_ahead(self, natural: Coefficients, steps: int, downside: float, paths: int, seed: int) -> Floats:
        means, variances = self.path(natural)
        errors = (self.unit * self.x - means[:-1])[self.skip :]
        state, residuals = State.after(self.spec, errors, variances), errors / np.sqrt(variances[self.skip : -1])
        return variances_ahead(self.spec, natural, state, steps, downside, residuals, paths, seed)
