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


def require_psd(matrix: Floats, remedy: str = "repair it with NEAR_PSD") -> None:
    """Allows the error of a valid matrix that was typed or stored to ten digits."""
    if not is_psd(matrix, -1e-9):
        least = np.linalg.eigvalsh(matrix)[0]
        raise NoAnswer(f"the matrix is not positive semi-definite (least eigenvalue {least:.3g}); {remedy}")


def cholesky(matrix: Floats) -> Floats:
    """The lower root. In a singular matrix, a zero pivot gives a zero column."""
    correlation, sd = unit_diagonal(matrix)
    try:
        root = np.linalg.cholesky(correlation)
        if np.diag(root).min() > 1e-5:
            return sd[:, None] * root
    except np.linalg.LinAlgError:
        pass
    # Elimination is unstable at a pivot near zero. Orthogonalising the rows of any root is not.
    eigenvalues, vectors = eigen(correlation)
    keep = eigenvalues > 1e-14 * len(matrix)
    rows = vectors[:, keep] * np.sqrt(eigenvalues[keep])
    basis = np.zeros_like(rows)
    for j, row in enumerate(rows):
        checkpoint()
        for _ in range(2):
            row = row - basis[:j] @ row @ basis[:j]
        if (length := np.linalg.norm(row)) > 1e-9:
            basis[j] = row / length
    return sd[:, None] * np.tril(rows @ basis.T)


def components(matrix: Floats) -> tuple[Floats, Floats]:
    """Eigenvalues, largest first, and eigenvectors as columns whose largest entry is positive."""
    require_finite(matrix, "the matrix")
    eigenvalues, vectors = eigen(matrix)
    eigenvalues, vectors = np.maximum(eigenvalues[::-1], 0), vectors[:, ::-1]
    if not eigenvalues[0]:
        raise NoAnswer("the matrix is all zeros, and has no components")
    largest = np.argmax(np.abs(vectors).round(10), axis=0)
    return eigenvalues, vectors * np.sign(vectors[largest, np.arange(len(matrix))])


def simulation_root(matrix: Floats, explained: float | None = None) -> Floats:
    """The Cholesky root, or the fewest principal components that hold the share `explained` of the variance."""
    if explained is None or explained == 1:
        return cholesky(matrix)
    eigenvalues, vectors = components(matrix)
    shares = np.cumsum(eigenvalues) / eigenvalues.sum()
    count = int(np.searchsorted(shares, explained - 1e-12)) + 1
    root = vectors[:, :count] * np.sqrt(eigenvalues[:count])
    if shares[count - 1] < 1 - 1e-12:
        varying = np.diag(matrix) > 0
        kept = np.min(np.sum(root**2, axis=1)[varying] / np.diag(matrix)[varying])
        warn(
            f"{count} of {len(matrix)} components keep {shares[count - 1]:.2%} of the variance; "
            f"the worst-hit asset has lost {1 - kept:.1%} of its own, so its risk is understated"
        )
    return root


def normal_draws(root: Floats, paths: int, seed: int) -> Iterator[Floats]:
    """Zero-mean draws, a batch of rows at a time."""
    rng, batch = np.random.default_rng(seed), max(_NUMBERS_AT_ONCE // len(root), 1)
    for done in range(0, paths, batch):
        checkpoint()
        yield rng.standard_normal((min(batch, paths - done), root.shape[1])) @ root.T


def drawn_covariance(root: Floats, paths: int, seed: int) -> Floats:
    """The sample covariance of `normal_draws`, without keeping them."""
    total, products = np.zeros(len(root)), np.zeros((len(root), len(root)))
    for draws in normal_draws(root, paths, seed):
        total += draws.sum(axis=0)
        products += draws.T @ draws
    return (products - np.outer(total, total) / paths) / (paths - 1)


def delta_normal(covariance: Floats, amounts: Floats) -> Normal:
    return Normal(0.0, max(float(amounts @ covariance @ amounts), 0.0) ** 0.5)
