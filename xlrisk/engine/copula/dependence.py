"""The copula's correlation matrix and degrees of freedom, from ranks."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import gammaln, stdtrit

from ..core.arrays import Floats
from ..core.bounds import OnBound
from ..core.cache import cached
from ..core.notes import warn
from ..core.preconditions import require_choice, require_finite
from ..core.progress import checkpoint
from ..matrices.covariance import average_ranks, kendall, spearman
from ..matrices.repair import eigen, is_psd, near_psd

_LEAST_DF = 2.0
_MOST_DF = 200.0
_LOG_DF_TOLERANCE = 1e-6
# The search only nears its limits, so a df outside this range is taken to be on one.
_CLEAR_OF_LIMITS = (1.001 * _LEAST_DF, 0.999 * _MOST_DF)
# A smaller eigenvalue is raised to this, or its direction alone would decide the fit.
_SLIGHT_REPAIR = 0.02  # Less than the sampling error of a correlation from ten years of days.
_LEAST_EIGENVALUE = 1e-3


@cached
def rank_correlation(returns: Floats, names: Sequence[str], corr: str) -> Floats:
    """Return the copula's correlation matrix from rank correlations, repaired with a warning if it is not PSD."""
    require_finite(returns)
    require_choice(corr, ("spearman", "spearman_raw", "kendall"), "corr")
    if corr == "kendall":
        matrix = np.sin(np.pi / 2 * kendall(returns, names))
    elif corr == "spearman":
        matrix = 2 * np.sin(np.pi / 6 * spearman(returns, names))
    else:
        matrix = spearman(returns, names)
    np.fill_diagonal(matrix, 1.0)
    if is_psd(matrix):
        return matrix
    repaired = near_psd(matrix, "higham")
    largest_move = abs(repaired - matrix).max()
    text = f"the rank correlation matrix was not PSD and was repaired; no entry moved over {largest_move:.2g}"
    if largest_move < _SLIGHT_REPAIR:
        warn(OnBound(text))
    else:
        warn(text, effect=float(largest_move))
    return repaired


@cached
def fit_copula_df(returns: Floats, correlation: Floats) -> float:
    """Return the t copula's df, by pseudo-likelihood with the correlation held (McNeil, Frey and Embrechts 2015)."""
    from scipy.optimize import minimize_scalar

    require_finite(returns)
    count, width = returns.shape
    # Twice an average rank is a whole number, so each step needs only one table of quantiles for all the assets.
    doubled_ranks = np.array([2 * average_ranks(column) for column in returns.T]).astype(int).T
    probabilities = np.maximum(np.arange(2 * count + 1), 1) / (2 * (count + 1))
    eigenvalues, vectors = eigen(correlation)
    if eigenvalues[0] < _LEAST_EIGENVALUE:
        warn("the correlation matrix is almost singular, so the t copula's fitted df is rough; consider giving df")
    whiten = vectors / np.sqrt(np.maximum(eigenvalues, _LEAST_EIGENVALUE))

    def deviance(log_df: float) -> float:
        checkpoint()
        df = math.exp(log_df)
        scores = stdtrit(df, probabilities)[doubled_ranks]
        joint = (df + width) * np.log1p(np.sum((scores @ whiten) ** 2, axis=1) / df).sum()
        constant = gammaln((df + width) / 2) + (width - 1) * gammaln(df / 2) - width * gammaln((df + 1) / 2)
        marginal = (df + 1) * np.log1p(scores**2 / df).sum()
        return float(joint - marginal - 2 * count * constant)

    best = minimize_scalar(deviance, bounds=np.log([_LEAST_DF, _MOST_DF]), options={"xatol": _LOG_DF_TOLERANCE})
    df = math.exp(best.x)
    if not _CLEAR_OF_LIMITS[0] < df < _CLEAR_OF_LIMITS[1]:
        text = f"the t copula's df stopped at its limit of {df:.0f}"
        warn(OnBound(text) if df >= _CLEAR_OF_LIMITS[1] else text)  # At the upper limit the copula is the Gaussian.
    return df
