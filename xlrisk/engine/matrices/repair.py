"""Repairs that make a matrix positive semi-definite and keep its variances."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.arrays import Floats
from ..core.errors import BadInput, NoAnswer
from ..core.preconditions import require_choice, require_finite, require_level
from ..core.progress import checkpoint
from .covariance import symmetric


def rounding(eigenvalues: np.ndarray) -> float:
    """An eigenvalue smaller than this cannot be told from zero."""
    return 4 * max(len(eigenvalues), 16) * float(np.finfo(float).eps) * max(float(np.abs(eigenvalues).max()), 1.0)


def eigen(matrix: Floats) -> tuple[Floats, Floats]:
    """Eigenvalues, smallest first, and eigenvectors. LAPACK cannot be stopped, so there is a checkpoint each side."""
    checkpoint()
    eigenvalues, vectors = np.linalg.eigh(matrix)
    checkpoint()
    return eigenvalues, vectors


def unit_diagonal(matrix: Floats) -> tuple[Floats, Floats]:
    """The matrix scaled to a correlation, and its standard deviations. An asset of no variance stands alone."""
    require_finite(matrix, "the matrix")
    if (np.diag(matrix) < 0).any():
        raise BadInput(f"the variance in row {int(np.argmin(np.diag(matrix))) + 1} of the matrix is negative")
    sd = np.sqrt(np.diag(matrix))
    inverse = np.divide(1, sd, out=np.zeros_like(sd), where=sd > 0)
    correlation = matrix * np.outer(inverse, inverse)
    np.fill_diagonal(correlation, 1.0)
    return correlation, sd


def is_psd(matrix: Floats, floor: float = 0.0) -> bool:
    """Judged on the correlation, so that an asset in small units counts as much as one in large."""
    checkpoint()
    correlation, sd = unit_diagonal(matrix)
    if matrix[sd == 0].any():
        return False
    # No eigenvalue exceeds the largest absolute row sum, which is far cheaper to find.
    slack = rounding(np.abs(correlation).sum(axis=1))
    try:
        np.linalg.cholesky(correlation + (slack - floor) * np.eye(len(matrix)))
    except np.linalg.LinAlgError:
        return False
    return True


def _rebuild(eigenvalues: Floats, vectors: Floats) -> Floats:
    """The positive part, scaled to a unit diagonal. As a product of a matrix with its transpose, it is PSD."""
    root = vectors[:, eigenvalues > 0] * np.sqrt(eigenvalues[eigenvalues > 0])
    root /= np.linalg.norm(root, axis=1, keepdims=True)
    return root @ root.T


def clip(correlation: Floats) -> Floats:
    """Rebonato and Jäckel (1999): negative eigenvalues become zero."""
    return _rebuild(*eigen(correlation))


def _newton_direction(eigenvalues: Floats, vectors: Floats, gradient: Floats) -> Floats:
    """Conjugate gradients on the generalised Jacobian. Single precision is enough for an inexact Newton step."""
    positive, size = eigenvalues > 0, float(np.linalg.norm(gradient))
    kind: Any = np.float32 if len(gradient) > 100 and eigenvalues[-1] < 1e4 else np.float64
    up, down = vectors[:, positive].astype(kind), vectors[:, ~positive].astype(kind)
    mix = (eigenvalues[positive, None] / (eigenvalues[positive, None] - eigenvalues[~positive])).astype(kind)
    inner = (up @ up.T) ** 2
    ridge = min(1e-7, 0.1 * size)
    diagonal = np.diag(inner) + 2 * np.einsum("ij,ij->i", up**2 @ mix, down**2) + ridge

    def apply(direction: Floats) -> Floats:
        h = direction.astype(kind)
        across = np.einsum("ij,ij->i", up @ (mix * (up.T * h @ down)), down)
        return np.asarray(inner @ h + 2 * across + ridge * direction, dtype=float)

    solution, residual = np.zeros_like(gradient), -gradient
    direction = residual / diagonal
    product = residual @ direction
    for _ in range(200):
        checkpoint()
        image = apply(direction)
        length = product / (direction @ image)
        solution, residual = solution + length * direction, residual - length * image
        if np.linalg.norm(residual) < size * min(1e-2, max(1e-2 * size, 1e-5)):
            break
        previous, product = product, residual @ (residual / diagonal)
        direction = residual / diagonal + product / previous * direction
    return solution


def nearest(correlation: Floats) -> Floats:
    """The nearest correlation matrix (Higham 2002), by Qi and Sun's (2006) Newton method on the dual."""

    def dual(shift: Floats, eigenvalues: Floats, vectors: Floats) -> tuple[float, Floats, Floats, Floats]:
        kept = np.maximum(eigenvalues, 0)
        return float(kept @ kept / 2 - shift.sum()), vectors**2 @ kept - 1, eigenvalues, vectors

    eigenvalues, vectors = eigen(correlation)
    # Moving the whole diagonal leaves the eigenvectors alone, so the best such start costs nothing.
    side = len(correlation)
    shift = np.full(side, np.min((side - np.cumsum(eigenvalues[::-1])) / np.arange(1, side + 1)))
    value, gradient, eigenvalues, vectors = dual(shift, eigenvalues + shift, vectors)
    for _ in range(200):
        if np.abs(gradient).max() < max(1e-10, rounding(eigenvalues)):
            return _rebuild(eigenvalues, vectors)
        step = _newton_direction(eigenvalues, vectors, gradient)
        for _ in range(40):
            trial = dual(shift + step, *eigen(correlation + np.diag(shift + step)))
            if trial[0] <= value + 1e-4 * (gradient @ step) + 1e-13 * abs(value):
                break
            step /= 2
        shift, (value, gradient, eigenvalues, vectors) = shift + step, trial
    raise NoAnswer("the search for the nearest correlation matrix did not converge; method clip always has an answer")


REPAIRS = {"clip": clip, "higham": nearest}


def near_psd(matrix: Floats, method: str = "clip", floor: float = 0.0) -> Floats:
    """`floor` is the least eigenvalue of the result's correlation matrix. A valid matrix is returned as it is."""
    require_choice(method, REPAIRS, "the repair")
    if floor != 0:
        require_level(floor, "the floor")
    if is_psd(matrix, floor):
        return matrix
    correlation, sd = unit_diagonal(matrix)
    identity = np.eye(len(matrix))
    # A correlation matrix with eigenvalues above the floor is floor * I + (1 - floor) * (any correlation matrix).
    repaired = (1 - floor) * REPAIRS[method]((correlation - floor * identity) / (1 - floor)) + floor * identity
    result = np.clip(symmetric(repaired), -1, 1) * np.outer(sd, sd)
    np.fill_diagonal(result, np.diag(matrix))
    if not is_psd(result, floor - 1e-13 * len(matrix)):
        raise NoAnswer("the repaired matrix failed its check, and is not positive semi-definite")
    return result


@dataclass(frozen=True)
class MatrixCheck:
    """`moves` gives, for each repair, the largest change of an entry and the Frobenius distance."""

    is_psd: bool
    least_eigenvalue: float
    negative: int
    rank: int
    moves: dict[str, tuple[float, float]]


def check(matrix: Floats) -> MatrixCheck:
    correlation, sd = unit_diagonal(matrix)
    scaled = np.linalg.eigvalsh(correlation if sd.all() else matrix / np.outer(*[np.where(sd > 0, sd, 1.0)] * 2))
    changes = {method: near_psd(matrix, method) - matrix for method in REPAIRS}
    return MatrixCheck(
        is_psd(matrix),
        float(np.linalg.eigvalsh(matrix)[0]),
        int(np.sum(scaled < -rounding(scaled))),
        int(np.sum(np.abs(scaled) > rounding(scaled))),
        {method: (float(np.abs(change).max()), float(np.linalg.norm(change))) for method, change in changes.items()},
    )
