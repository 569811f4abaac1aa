"""Roots and principal components of a covariance matrix, and draws from it."""

from collections.abc import Iterator

import numpy as np

from ..core.arrays import Floats
from ..core.errors import NoAnswer
from ..core.notes import warn
from ..core.preconditions import require_finite
from ..core.progress import checkpoint
from ..losses.distributions import Normal
from .repair import eigen, is_psd, unit_diagonal

_NUMBERS_AT_ONCE = 1_000_000
# A valid matrix that was typed or stored to ten digits may have an eigenvalue as low as this.
_LEAST_TYPED_EIGENVALUE = -1e-9
# Elimination is unstable at a pivot below this.
_LEAST_STABLE_PIVOT = 1e-5
# Below these, an eigenvalue (for each asset) and what is left of a row are rounding error.
_EIGENVALUE_ROUNDING = 1e-14
_ROW_ROUNDING = 1e-9
# Entries of an eigenvector that agree to so many decimals are tied, so that rounding does not choose its sign.
_TIE_DECIMALS = 10
_SHARE_ROUNDING = 1e-12


def require_psd(matrix: Floats, remedy: str = "repair it with NEAR_PSD") -> None:
    """Raise `NoAnswer` unless the matrix is positive semi-definite, to the accuracy of one that was typed."""
    if not is_psd(matrix, _LEAST_TYPED_EIGENVALUE):
        least = np.linalg.eigvalsh(matrix)[0]
        raise NoAnswer(f"the matrix is not positive semi-definite (least eigenvalue {least:.3g}); {remedy}")


def cholesky(matrix: Floats) -> Floats:
    """Return the lower triangular root of a covariance matrix, which may be singular.

    Parameters
    ----------
    matrix : ndarray, shape (assets, assets)
        A symmetric, positive semi-definite matrix. That is not checked: see `repair.is_psd`.

    Returns
    -------
    ndarray, shape (assets, assets)
        The lower triangular L for which L L′ is the matrix. An asset that is a combination of those before it has a
        column of zeros.

    Notes
    -----
    If the matrix is not positive semi-definite, the negative eigenvalues of its correlation matrix are dropped, and
    L L′ differs from it. NaN, infinity or a negative variance raises `BadInput`.
    """
    correlation, sd = unit_diagonal(matrix)
    try:
        root = np.linalg.cholesky(correlation)
        if np.diag(root).min() > _LEAST_STABLE_PIVOT:
            return sd[:, None] * root
    except np.linalg.LinAlgError:
        pass
    return sd[:, None] * _singular_root(correlation)


def _singular_root(correlation: Floats) -> Floats:
    """Return the lower root by orthogonalising the rows of another root, which is stable at a pivot near zero."""
    eigenvalues, vectors = eigen(correlation)
    positive = eigenvalues > _EIGENVALUE_ROUNDING * len(correlation)
    rows = vectors[:, positive] * np.sqrt(eigenvalues[positive])
    basis = np.zeros_like(rows)
    for j, row in enumerate(rows):
        checkpoint()
        for _ in range(2):  # The second pass removes what rounding left of the first.
            row = row - basis[:j] @ row @ basis[:j]
        length = np.linalg.norm(row)
        if length > _ROW_ROUNDING:
            basis[j] = row / length
    return np.tril(rows @ basis.T)


def components(matrix: Floats) -> tuple[Floats, Floats]:
    """Return the principal components of a covariance or correlation matrix.

    Parameters
    ----------
    matrix : ndarray, shape (assets, assets)
        A symmetric matrix.

    Returns
    -------
    eigenvalues : ndarray, shape (assets,)
        Each component's variance, largest first. A negative one is given as 0.
    vectors : ndarray, shape (assets, assets)
        A column of unit length for each component, signed so that its entry of greatest size is positive.

    Notes
    -----
    NaN or infinity raises `BadInput`, and a matrix with no positive eigenvalue raises `NoAnswer`.
    """
    require_finite(matrix, "the matrix")
    eigenvalues, vectors = eigen(matrix)
    eigenvalues = np.maximum(eigenvalues[::-1], 0)
    vectors = vectors[:, ::-1]
    if not eigenvalues[0]:
        raise NoAnswer("the matrix is all zeros, and has no components")
    largest = np.argmax(np.abs(vectors).round(_TIE_DECIMALS), axis=0)
    return eigenvalues, vectors * np.sign(vectors[largest, np.arange(len(matrix))])


def simulation_root(matrix: Floats, explained: float | None = None) -> Floats:
    """Return the Cholesky root, or the fewest principal components that hold the share `explained` of the variance."""
    if explained is None or explained == 1:
        return cholesky(matrix)
    eigenvalues, vectors = components(matrix)
    shares = np.cumsum(eigenvalues) / eigenvalues.sum()
    count = int(np.searchsorted(shares, explained - _SHARE_ROUNDING)) + 1
    root = vectors[:, :count] * np.sqrt(eigenvalues[:count])
    if shares[count - 1] < 1 - _SHARE_ROUNDING:
        varying = np.diag(matrix) > 0
        least_share_kept = np.min(np.sum(root**2, axis=1)[varying] / np.diag(matrix)[varying])
        warn(
            f"{count} of {len(matrix)} components keep {shares[count - 1]:.2%} of the variance; "
            f"the worst-hit asset has lost {1 - least_share_kept:.1%} of its own, so its risk is understated"
        )
    return root


def normal_draws(root: Floats, paths: int, seed: int) -> Iterator[Floats]:
    """Yield normal draws with a mean of zero and the covariance of this root, a batch of rows at a time."""
    rng = np.random.default_rng(seed)
    batch = max(_NUMBERS_AT_ONCE // len(root), 1)
    for done in range(0, paths, batch):
        checkpoint()
        yield rng.standard_normal((min(batch, paths - done), root.shape[1])) @ root.T


def drawn_covariance(root: Floats, paths: int, seed: int) -> Floats:
    """Return the sample covariance of `normal_draws`, without keeping them."""
    total = np.zeros(len(root))
    products = np.zeros((len(root), len(root)))
    for draws in normal_draws(root, paths, seed):
        total += draws.sum(axis=0)
        products += draws.T @ draws
    return (products - np.outer(total, total) / paths) / (paths - 1)


def delta_normal(covariance: Floats, amounts: Floats) -> Normal:
    """Return the loss of a linear portfolio whose returns are normal, with a mean of zero.

    Parameters
    ----------
    covariance : ndarray, shape (assets, assets)
        The covariance matrix Σ of one period's returns, as fractions.
    amounts : ndarray, shape (assets,)
        The money w that is held in each asset, negative for a short position.

    Returns
    -------
    Normal
        The loss in money, with a standard deviation of √(w′Σw).

    Notes
    -----
    The matrix is not checked, and a negative w′Σw is taken as 0. Test a doubtful one with `repair.is_psd` first.
    """
    variance = max(float(amounts @ covariance @ amounts), 0.0)
    return Normal(0.0, variance**0.5)
