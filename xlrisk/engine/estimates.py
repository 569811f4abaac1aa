"""What a fit reports."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from .arrays import Floats
from .notes import warn


@dataclass(frozen=True)
class Statistic:
    """A test statistic, with its p-value where it has one."""

    value: float
    p_value: float | None = None


@dataclass(frozen=True)
class Estimates:
    """Parameters, with a covariance that is NaN for those that are fixed or on a bound.

    `fitted` counts the parameters that were estimated, and `count` the terms of the likelihood.
    """

    parameters: dict[str, float]
    covariance: Floats
    log_likelihood: float
    fitted: int
    count: int
    residuals: Floats
    details: dict[str, float] = field(default_factory=dict)
    tests: dict[str, Statistic] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    @property
    def standard_errors(self) -> dict[str, float | None]:
        variances = np.diag(self.covariance).tolist()
        return {name: math.sqrt(v) if v >= 0 else None for name, v in zip(self.parameters, variances, strict=True)}

    @property
    def criteria(self) -> dict[str, float]:
        """Akaike's, Schwarz's and Hannan and Quinn's criteria, as totals."""
        penalties = {"AIC": 2, "BIC": math.log(self.count), "HQIC": 2 * math.log(math.log(max(self.count, 3)))}
        return {name: self.fitted * penalty - 2 * self.log_likelihood for name, penalty in penalties.items()}


def covariance_from(hessian: Floats, jacobian: Floats, free: Sequence[bool] | None = None) -> Floats:
    """The inverse observed information, moved by `jacobian` from the optimiser's coordinates to the reported ones."""
    chosen = np.ones(len(hessian), bool) if free is None else np.array(free)
    covariance = np.full((len(jacobian), len(jacobian)), np.nan)
    information = -hessian[np.ix_(chosen, chosen)]
    if not chosen.any():
        return covariance
    if not np.isfinite(information).all() or np.linalg.eigvalsh(information)[0] <= 0:
        warn("no standard errors: the likelihood is flat or not concave at the estimate")
        return covariance
    moved = jacobian[:, chosen] @ np.linalg.inv(information) @ jacobian[:, chosen].T
    return np.where(np.outer(chosen, chosen), moved, covariance)
