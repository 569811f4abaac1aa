"""The copula's correlation matrix and degrees of freedom, from ranks."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import gammaln, stdtrit

from ..core.arrays import Floats
from ..core.cache import cached
from ..core.notes import warn
from ..core.preconditions import require_choice, require_finite
from ..core.progress import checkpoint
from ..matrices.covariance import average_ranks, kendall, spearman
from ..matrices.repair import eigen, is_psd, near_psd

_DF_RANGE = (2.0, 200.0)


@cached
def rank_correlation(returns: Floats, names: Sequence[str], corr: str) -> Floats:
    require_finite(returns)
    require_choice(corr, ("spearman", "spearman_raw", "kendall"), "corr")
    if corr == "kendall":
        matrix = np.sin(np.pi / 2 * kendall(returns, names))
    else:
        matrix = spearman(returns, names)
        if corr == "spearman":
            matrix = 2 * np.sin(np.pi / 6 * matrix)
    np.fill_diagonal(matrix, 1.0)
    if is_psd(matrix):
        return matrix
    repaired = near_psd(matrix, "higham")
    warn(
        "the rank correlation matrix was not PSD and was repaired; no entry moved over "
        f"{abs(repaired - matrix).max():.2g}"
    )
    return repaired


@cached
def fit_copula_df(returns: Floats, correlation: Floats) -> float:
    """Maximum pseudo-likelihood with the correlation held (McNeil, Frey and Embrechts 2015)."""
    from scipy.optimize import minimize_scalar

    require_finite(returns)
    count, width = returns.shape
    halves = np.array([2 * average_ranks(column) for column in returns.T]).astype(int).T
    probabilities = np.maximum(np.arange(2 * count + 1), 1) / (2 * (count + 1))
    eigenvalues, vectors = eigen(correlation)
    if eigenvalues[0] < 1e-3:
        warn("the correlation matrix is almost singular, so the t copula's fitted df is rough; consider giving df")
    whiten = vectors / np.sqrt(np.maximum(eigenvalues, 1e-3))

    def deviance(log_df: float) -> float:
        checkpoint()
        df = math.exp(log_df)
        scores = stdtrit(df, probabilities)[halves]
        joint = (df + width) * np.log1p(np.sum((scores @ whiten) ** 2, axis=1) / df).sum()
        constant = gammaln((df + width) / 2) + (width - 1) * gammaln(df / 2) - width * gammaln((df + 1) / 2)
        return float(joint - (df + 1) * np.log1p(scores**2 / df).sum() - 2 * count * constant)

    df = math.exp(minimize_scalar(deviance, bounds=np.log(_DF_RANGE), options={"xatol": 1e-6}).x)
    if not 1.001 * _DF_RANGE[0] < df < 0.999 * _DF_RANGE[1]:
        warn(f"the t copula's df stopped at its limit of {df:.0f}")
    return df
