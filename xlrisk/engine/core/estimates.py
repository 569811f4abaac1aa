"""What a fit reports."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from .arrays import Floats
from .messages import SLIGHT
from .notes import warn
from .results import Rows, Tabular

# In a matrix with a unit diagonal, an eigenvalue below this is rounding error.
_LEAST_EIGENVALUE = 1e-13


@dataclass(frozen=True)
class Statistic:
    """A test statistic, with its p-value where it has one."""

    value: float
    p_value: float | None = None


def cells_of(test: Statistic | None) -> tuple[float | None, float | None]:
    """Return the value and the p-value, for a table."""
    if test is None:
        return None, None
    return test.value, test.p_value


@dataclass(frozen=True, repr=False)
class Estimates(Tabular):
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
        """Each parameter's standard error, or None if it has none."""
        variances = np.diag(self.covariance).tolist()
        return {
            name: math.sqrt(variance) if variance >= 0 else None
            for name, variance in zip(self.parameters, variances, strict=True)
        }

    @property
    def criteria(self) -> dict[str, float]:
        """Akaike's, Schwarz's and Hannan and Quinn's criteria, as totals."""
        penalties = {"AIC": 2, "BIC": math.log(self.count), "HQIC": 2 * math.log(math.log(max(self.count, 3)))}
        return {name: self.fitted * penalty - 2 * self.log_likelihood for name, penalty in penalties.items()}

    def table(self) -> Rows:
        errors = {name: "" if error is None else error for name, error in self.standard_errors.items()}
        rows: Rows = [["Name", "Estimate", "Standard error", "p-value"]]
        rows += [[name, value, errors[name], ""] for name, value in self.parameters.items()]
        figures = self.details | {"observations": self.details.get("observations", self.count)}
        figures |= {"log-likelihood": self.log_likelihood} | self.criteria
        rows += [[name, value, "", ""] for name, value in figures.items()]
        rows += [[name, test.value, "", test.p_value] for name, test in self.tests.items()]
        if not self.tests:
            return [row[:3] for row in rows]  # There is no p-value to show.
        return rows


def _is_definite(matrix: Floats) -> bool:
    """Return whether a matrix is positive definite by more than rounding, whatever the units of its rows."""
    if not np.isfinite(matrix).all() or matrix.diagonal().min() <= 0:
        return False
    scales = np.sqrt(matrix.diagonal())
    eigenvalues = np.linalg.eigvalsh(matrix / scales / scales[:, None])
    return bool(eigenvalues[0] > _LEAST_EIGENVALUE)


def covariance_from(hessian: Floats, jacobian: Floats, free: Sequence[bool] | None = None) -> Floats:
    """Return the covariance of the estimates, which is the inverse of the observed information.

    `jacobian` moves it from the optimiser's coordinates to the reported ones. It is NaN for a parameter that is not
    `free`, and NaN throughout, with a warning, if the likelihood is not concave.
    """
    is_free = np.ones(len(hessian), bool) if free is None else np.array(free)
    unknown = np.full((len(jacobian), len(jacobian)), np.nan)
    information = -hessian[np.ix_(is_free, is_free)]
    if not is_free.any():
        return unknown
    if not _is_definite(information):
        warn("no standard errors: the likelihood is flat or not concave at the estimate", effect=SLIGHT)
        return unknown
    covariance = jacobian[:, is_free] @ np.linalg.inv(information) @ jacobian[:, is_free].T
    return np.where(np.outer(is_free, is_free), covariance, unknown)
