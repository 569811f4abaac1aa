"""Engle's (2002) DCC(1,1) on GARCH(1,1) margins, fitted in two steps: the covariances that it forecasts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..core.arrays import Floats
from ..core.errors import NoAnswer, require_observations
from ..core.limits import MATRIX_SIDE, within
from ..core.notes import Notes
from ..core.preconditions import require_choice, require_finite, whole_horizon
from ..core.progress import checkpoint
from ..dcc.estimation import fit_dynamics
from ..dcc.objective import log_likelihood
from ..dcc.process import Dynamics, target_of
from ..garch.spec import LEAST_OBSERVATIONS
from ..matrices.repair import eigen
from . import garch

__all__ = ["DccFit", "fit_dcc", "require_few_enough"]

_LEAST_EIGENVALUE = 1e-8  # Of a correlation matrix.
_MOST_NAMED = 6


@dataclass(frozen=True)
class DccFit:
    """A margin for each asset, and the `residuals` that they leave, with a row for each period."""

    margins: tuple[garch.Garch, ...]
    residuals: Floats
    target: Floats
    dynamics: Dynamics

    @property
    def means(self) -> Floats:
        return np.array([margin.next_period[0] for margin in self.margins])

    @cached_property
    def correlation(self) -> Floats:
        """For the next period."""
        return self.dynamics.next_correlation(self.residuals, self.target)

    def covariance(self, horizon: int = 1) -> Floats:
        """Of the sum of the next returns."""
        variances = np.column_stack([margin.variances_ahead(whole_horizon(horizon)) for margin in self.margins])
        return self.dynamics.total_covariance(self.correlation, self.target, np.sqrt(variances))

    def pair_correlations(self) -> Floats:
        """Return each period's correlations, from the periods before it, shaped (pairs, periods).

        The pairs are the first asset with each later one, then the second, and so on.
        """
        pairs = np.triu_indices(len(self.margins), 1)
        matrices = self.dynamics.correlations(self.residuals, self.target)
        return np.array([matrix[pairs] for matrix in matrices]).T

    def log_likelihood(self) -> float:
        """Of the returns, in their own units. It is the full one, even where the composite one was maximised."""
        scales = sum(float(np.log(margin.path[1][:-1]).sum()) for margin in self.margins) / 2
        return log_likelihood(self.residuals, self.dynamics) - scales

    def carried_to(self, changes: Floats) -> "DccFit":
        """After another history, with the parameters and the target held."""
        margins = tuple(margin.carried_to(returns) for margin, returns in zip(self.margins, changes.T, strict=True))
        return replace(self, margins=margins, residuals=_residuals(margins))


def _residuals(margins: Sequence[garch.Garch]) -> Floats:
    return np.column_stack([margin.residuals for margin in margins])


def require_few_enough(names: Sequence[str]) -> None:
    within(len(names), MATRIX_SIDE, "the number of assets in DCC's correlation matrix")


def _require_full_rank(values: Floats, names: Sequence[str]) -> None:
    eigenvalues, vectors = eigen(np.asarray(np.corrcoef(values, rowvar=False)))
    if eigenvalues[0] > _LEAST_EIGENVALUE:
        return
    loadings = np.abs(vectors[:, 0])
    involved = [name for name, loading in zip(names, loadings, strict=True) if loading > 1e-3 * loadings.max()]
    listed = ", ".join(involved[:_MOST_NAMED]) + (" and others" if len(involved) > _MOST_NAMED else "")
    raise NoAnswer(f"DCC needs a correlation matrix that is not singular; of {listed}, one follows from the rest")


def _margin(returns: Floats, name: str, dist: str) -> garch.Garch:
    checkpoint()
    if not np.ptp(returns):
        raise NoAnswer(f"{name} is constant, so it has no volatility or correlation for DCC to follow; leave it out")
    try:
        with Notes(f"{name}: "):
            return garch.fit(np.ascontiguousarray(returns), dist=dist)
    except NoAnswer as error:
        raise NoAnswer(f"{name}: {error}") from None


def fit_dcc(changes: Floats, names: Sequence[str], dist: str = "normal", held: Sequence[int] = ()) -> DccFit:
    """Each margin by its own likelihood, and then the correlations' parameters.

    Parameters
    ----------
    changes : A row for each period, and a column for each of `names`.
    dist : "normal" or "t". With the t, each margin is fitted with a df of its own, and the forecast has a joint one.
    held : The columns that decide a, b and df, which the others then share. Default: all.

    Returns
    -------
    The fit. That of one asset is its GARCH. A constant column, or a singular matrix, raises `NoAnswer`.
    """
    require_choice(dist, ("normal", "t"), "DCC's dist")
    require_few_enough(names)
    require_finite(changes)
    deciding = list(held) if len(held) > 1 else list(range(len(names)))
    require_observations(len(changes), max(LEAST_OBSERVATIONS, len(deciding) + 1), "DCC")
    margins = tuple(_margin(returns, name, dist) for returns, name in zip(changes.T, names, strict=True))
    residuals, dynamics = _residuals(margins), Dynamics(0.0, 0.0)
    if len(deciding) > 1:
        for values in (changes, residuals):
            _require_full_rank(values[:, deciding], [names[asset] for asset in deciding])
        dynamics = fit_dynamics(residuals[:, deciding], dist == "t")
    if len(held or names) == 1:
        dynamics = replace(dynamics, df=margins[held[0] if held else 0].values.get("df", math.inf))
    return DccFit(margins, residuals, target_of(residuals), dynamics)
