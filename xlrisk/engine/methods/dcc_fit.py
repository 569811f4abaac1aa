"""Engle's (2002) DCC(1,1) on GARCH(1,1) margins, fitted in two steps: the covariances that it forecasts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..core.arrays import Floats
from ..core.errors import NoAnswer, require_observations
from ..core.limits import MATRIX_SIDE, within
from ..core.preconditions import require_choice, require_finite, whole_horizon
from ..core.progress import checkpoint
from ..dcc.estimation import fit_dynamics
from ..dcc.objective import log_likelihood
from ..dcc.process import Dynamics, target_of
from ..garch.spec import LEAST_OBSERVATIONS
from ..matrices.repair import eigen
from . import garch
from .named_asset import naming_asset

__all__ = ["DccFit", "fit_dcc", "require_few_enough"]

# A correlation matrix whose least eigenvalue is no greater than this is singular but for rounding.
_LEAST_EIGENVALUE = 1e-8
# An asset is named in that refusal if its loading is over this share of the largest, and only so many are named.
_LEAST_LOADING_SHARE = 1e-3
_MOST_NAMED = 6


@dataclass(frozen=True)
class DccFit:
    """A fitted DCC.

    Attributes
    ----------
    margins : tuple of Garch
        The GARCH(1,1) of each asset.
    residuals : ndarray of shape (periods, assets)
        The standardised residuals that the margins leave.
    target : ndarray of shape (assets, assets)
        The matrix to which Q reverts.
    dynamics : Dynamics
        The parameters a and b, and the degrees of freedom of the joint t.
    """

    margins: tuple[garch.Garch, ...]
    residuals: Floats
    target: Floats
    dynamics: Dynamics

    @property
    def means(self) -> Floats:
        """Each asset's mean return for the next period."""
        return np.array([margin.next_period[0] for margin in self.margins])

    @cached_property
    def correlation(self) -> Floats:
        """The correlation matrix for the next period."""
        return self.dynamics.next_correlation(self.residuals, self.target)

    def covariance(self, horizon: int = 1) -> Floats:
        """Return the covariance matrix of the sum of the next returns."""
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
        """Return the log-likelihood of the returns, in their own units.

        It is the full one, even where the composite one was maximised.
        """
        log_variances = []
        for margin in self.margins:
            _, variances = margin.path
            log_variances.append(float(np.log(variances[:-1]).sum()))
        return log_likelihood(self.residuals, self.dynamics) - sum(log_variances) / 2

    def carried_to(self, changes: Floats) -> "DccFit":
        """Return the fit after another history, with the parameters and the target held."""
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
    least_loading = _LEAST_LOADING_SHARE * loadings.max()
    involved = [name for name, loading in zip(names, loadings, strict=True) if loading > least_loading]
    listed = ", ".join(involved[:_MOST_NAMED])
    if len(involved) > _MOST_NAMED:
        listed += " and others"
    raise NoAnswer(f"DCC needs a correlation matrix that is not singular; of {listed}, one follows from the rest")


def _margin(returns: Floats, name: str, dist: str) -> garch.Garch:
    checkpoint()
    if not np.ptp(returns):
        raise NoAnswer(f"{name} is constant, so it has no volatility or correlation for DCC to follow; leave it out")
    with naming_asset(name):
        return garch.fit(np.ascontiguousarray(returns), dist=dist)


def fit_dcc(changes: Floats, names: Sequence[str], dist: str = "normal", held: Sequence[int] = ()) -> DccFit:
    """Fit a DCC(1,1) in two steps: each asset's GARCH(1,1), and then the parameters of the correlations.

    Parameters
    ----------
    changes : ndarray of shape (periods, assets)
        Returns or P&L, oldest first, in any unit. All must be finite.
    names : sequence of str
        The name of each column, for messages.
    dist : {"normal", "t"}, default "normal"
        The innovations. With the t, each margin is fitted with degrees of freedom of its own, and the forecast has a
        joint t.
    held : sequence of int, default ()
        The columns that decide a, b and the joint df, which the others then share. By default all do. If it names one
        column, all decide a and b, and the df is that column's own.

    Returns
    -------
    DccFit
        Its `correlation` is the next period's, and its `covariance(horizon)` is in the units of `changes`, squared. The
        fit of one asset is its GARCH.

    Raises
    ------
    BadInput
        If there are over 2,000 assets.
    NoAnswer
        If there are fewer than 100 periods, or no more periods than deciding columns; if a column is constant, or a
        deciding one follows from the others; or if a margin cannot be fitted.

    Notes
    -----
    With the standardised residuals z, the correlation matrix is Q scaled to a unit diagonal, where

        Q(t + 1) = (1 - a - b) target + a z(t) z(t)' + b Q(t)

    (Engle 2002). Q starts at the target, which is the sample covariance of z. Above 20 deciding columns, the parameters
    maximise the composite likelihood of all pairs (Pakel, Shephard, Sheppard and Engle 2021).
    """
    require_choice(dist, ("normal", "t"), "DCC's dist")
    require_few_enough(names)
    require_finite(changes)
    deciding = list(held) if len(held) > 1 else list(range(len(names)))
    require_observations(len(changes), max(LEAST_OBSERVATIONS, len(deciding) + 1), "DCC")
    margins = tuple(_margin(returns, name, dist) for returns, name in zip(changes.T, names, strict=True))
    residuals = _residuals(margins)
    dynamics = Dynamics(0.0, 0.0)
    if len(deciding) > 1:
        deciding_names = [names[asset] for asset in deciding]
        _require_full_rank(changes[:, deciding], deciding_names)
        _require_full_rank(residuals[:, deciding], deciding_names)
        dynamics = fit_dynamics(residuals[:, deciding], dist == "t")
    holdings = held or range(len(names))
    if len(holdings) == 1:  # One asset has the figures of its own GARCH.
        margin = margins[holdings[0]]
        dynamics = replace(dynamics, df=margin.values.get("df", math.inf))
    return DccFit(margins, residuals, target_of(residuals), dynamics)
