"""Repairs that make a matrix positive semi-definite and keep its variances."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..core.arrays import Floats
from ..core.errors import BadInput, NoAnswer
from ..core.preconditions import require_choice, require_finite, require_level
from ..core.progress import checkpoint
from .covariance import symmetric

# Single precision pays above this many assets, and keeps enough digits while the eigenvalues are below this size.
_SINGLE_PRECISION_SIDE = 100
_SINGLE_PRECISION_EIGENVALUE = 1e4
# The Jacobian may be singular, so at most this is added to its diagonal.
_MOST_RIDGE = 1e-7
# The residual that is left in a Newton direction, as a share of the gradient. It tightens as the gradient shrinks.
_LOOSEST_RESIDUAL = 1e-2
_TIGHTEST_RESIDUAL = 1e-5
_MOST_STEPS = 200
_MOST_HALVINGS = 40
# The search ends when each diagonal entry is this close to 1.
_DIAGONAL_TOLERANCE = 1e-10
# A step is taken if it wins this share of the decrease that its slope promises, to within rounding.
_SUFFICIENT_DECREASE = 1e-4
_ROUNDING = 1e-13


def rounding(eigenvalues: np.ndarray) -> float:
    """Return the size below which one of these eigenvalues cannot be told from zero."""
    side = max(len(eigenvalues), 16)  # A small matrix gets the allowance of one of this side.
    largest = max(float(np.abs(eigenvalues).max()), 1.0)
    return 4 * side * float(np.finfo(float).eps) * largest


def eigen(matrix: Floats) -> tuple[Floats, Floats]:
    """Return the eigenvalues, smallest first, and the eigenvectors.

    LAPACK cannot be stopped, so there is a checkpoint on each side of it.
    """
    checkpoint()
    eigenvalues, vectors = np.linalg.eigh(matrix)
    checkpoint()
    return eigenvalues, vectors


def unit_diagonal(matrix: Floats) -> tuple[Floats, Floats]:
    """Return the matrix scaled to a correlation, and its standard deviations. An asset of no variance stands alone."""
    require_finite(matrix, "the matrix")
    if (np.diag(matrix) < 0).any():
        raise BadInput(f"the variance in row {int(np.argmin(np.diag(matrix))) + 1} of the matrix is negative")
    sd = np.sqrt(np.diag(matrix))
    inverse = np.divide(1, sd, out=np.zeros_like(sd), where=sd > 0)
    correlation = matrix * np.outer(inverse, inverse)
    np.fill_diagonal(correlation, 1.0)
    return correlation, sd


def is_psd(matrix: Floats, floor: float = 0.0) -> bool:
    """Return whether a symmetric matrix is positive semi-definite, so that it gives no portfolio a negative variance.

    Parameters
    ----------
    matrix : ndarray, shape (assets, assets)
        A covariance or correlation matrix. Its symmetry is not checked.
    floor : float, default 0
        The least that an eigenvalue of its correlation matrix may be.

    Returns
    -------
    bool
        Whether no such eigenvalue is below `floor` by more than rounding. It is judged on the correlations, so that an
        asset in small units counts as much as one in large. An asset with no variance must have no covariance.

    Notes
    -----
    NaN, infinity or a negative variance raises `BadInput`.
    """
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
    """Return a matrix's positive part, scaled to a unit diagonal. As a root times its transpose, it is PSD."""
    positive = eigenvalues > 0
    root = vectors[:, positive] * np.sqrt(eigenvalues[positive])
    root /= np.linalg.norm(root, axis=1, keepdims=True)
    return root @ root.T


def clip(correlation: Floats) -> Floats:
    """Return the correlation matrix with its negative eigenvalues made zero (Rebonato and Jäckel 1999)."""
    return _rebuild(*eigen(correlation))


def _newton_direction(eigenvalues: Floats, vectors: Floats, gradient: Floats) -> Floats:
    """Return an inexact Newton step on the dual, by preconditioned conjugate gradients on the generalised Jacobian."""
    positive = eigenvalues > 0
    gradient_norm = float(np.linalg.norm(gradient))
    single_is_enough = len(gradient) > _SINGLE_PRECISION_SIDE and eigenvalues[-1] < _SINGLE_PRECISION_EIGENVALUE
    precision: Any = np.float32 if single_is_enough else np.float64
    kept = vectors[:, positive].astype(precision)
    dropped = vectors[:, ~positive].astype(precision)
    mix = (eigenvalues[positive, None] / (eigenvalues[positive, None] - eigenvalues[~positive])).astype(precision)
    inner = (kept @ kept.T) ** 2
    ridge = min(_MOST_RIDGE, 0.1 * gradient_norm)
    diagonal = np.diag(inner) + 2 * np.einsum("ij,ij->i", kept**2 @ mix, dropped**2) + ridge

    def jacobian_times(direction: Floats) -> Floats:
        rounded = direction.astype(precision)
        across = np.einsum("ij,ij->i", kept @ (mix * (kept.T * rounded @ dropped)), dropped)
        return np.asarray(inner @ rounded + 2 * across + ridge * direction, dtype=float)

    tolerance = gradient_norm * min(_LOOSEST_RESIDUAL, max(_LOOSEST_RESIDUAL * gradient_norm, _TIGHTEST_RESIDUAL))
    solution = np.zeros_like(gradient)
    residual = -gradient
    direction = residual / diagonal
    product = residual @ direction
    for _ in range(_MOST_STEPS):
        checkpoint()
        image = jacobian_times(direction)
        length = product / (direction @ image)
        solution = solution + length * direction
        residual = residual - length * image
        if np.linalg.norm(residual) < tolerance:
            break
        previous_product = product
        product = residual @ (residual / diagonal)
        direction = residual / diagonal + product / previous_product * direction
    return solution


class _DualPoint(NamedTuple):
    """A shift of the matrix's diagonal, the shifted matrix's eigensystem, and the dual function there."""

    shift: Floats
    eigenvalues: Floats
    vectors: Floats
    value: float
    gradient: Floats  # The diagonal of the shifted matrix's positive part, less 1.


def _dual_at(shift: Floats, eigenvalues: Floats, vectors: Floats) -> _DualPoint:
    positive_part = np.maximum(eigenvalues, 0)
    value = float(positive_part @ positive_part / 2 - shift.sum())
    gradient = vectors**2 @ positive_part - 1
    return _DualPoint(shift, eigenvalues, vectors, value, gradient)


def nearest(correlation: Floats) -> Floats:
    """Return the nearest correlation matrix (Higham 2002), by Qi and Sun's (2006) Newton method on the dual."""
    eigenvalues, vectors = eigen(correlation)
    # Moving the whole diagonal leaves the eigenvectors alone, so the best such start costs nothing.
    side = len(correlation)
    shift = np.full(side, np.min((side - np.cumsum(eigenvalues[::-1])) / np.arange(1, side + 1)))
    point = _dual_at(shift, eigenvalues + shift, vectors)
    for _ in range(_MOST_STEPS):
        if np.abs(point.gradient).max() < max(_DIAGONAL_TOLERANCE, rounding(point.eigenvalues)):
            return _rebuild(point.eigenvalues, point.vectors)
        step = _newton_direction(point.eigenvalues, point.vectors, point.gradient)
        for _ in range(_MOST_HALVINGS):
            shift = point.shift + step
            trial = _dual_at(shift, *eigen(correlation + np.diag(shift)))
            enough = point.value + _SUFFICIENT_DECREASE * (point.gradient @ step) + _ROUNDING * abs(point.value)
            if trial.value <= enough:
                break
            step /= 2
        point = trial._replace(shift=point.shift + step)
    raise NoAnswer("the search for the nearest correlation matrix did not converge; method clip always has an answer")


REPAIRS = {"clip": clip, "higham": nearest}


def near_psd(matrix: Floats, method: str = "clip", floor: float = 0.0) -> Floats:
    """Return a positive semi-definite matrix that is close to `matrix`, and has the same variances.

    Parameters
    ----------
    matrix : ndarray, shape (assets, assets)
        A symmetric covariance or correlation matrix.
    method : {"clip", "higham"}, default "clip"
        How its correlations are repaired. "clip" makes the negative eigenvalues zero, and rescales to a unit diagonal
        (Rebonato and Jäckel 1999). "higham" finds the correlation matrix that is nearest in the Frobenius norm
        (Higham 2002), by Qi and Sun's (2006) Newton method.
    floor : float, default 0
        The least eigenvalue of the result's correlation matrix, from 0 to below 1.

    Returns
    -------
    ndarray, shape (assets, assets)
        The repaired matrix, in the same units. One that needs no repair is returned itself, and is not copied.

    Notes
    -----
    NaN, infinity or a negative variance raises `BadInput`. The result is checked, and `NoAnswer` is raised if it fails
    or if the search does not converge.
    """
    require_choice(method, REPAIRS, "the repair")
    if floor != 0:
        require_level(floor, "the floor")
    if is_psd(matrix, floor):
        return matrix
    correlation, sd = unit_diagonal(matrix)
    identity = np.eye(len(matrix))
    # A correlation matrix with eigenvalues above the floor is floor * I + (1 - floor) * (any correlation matrix).
    above_floor = (correlation - floor * identity) / (1 - floor)
    repaired = (1 - floor) * REPAIRS[method](above_floor) + floor * identity
    result = np.clip(symmetric(repaired), -1, 1) * np.outer(sd, sd)
    np.fill_diagonal(result, np.diag(matrix))
    if not is_psd(result, floor - _ROUNDING * len(matrix)):
        raise NoAnswer("the repaired matrix failed its check, and is not positive semi-definite")
    return result


@dataclass(frozen=True)
class MatrixCheck:
    """Whether a matrix is valid, and how far each repair would move it.

    `negative` counts its negative eigenvalues. `moves` gives, for each repair, the largest change of an entry and the
    Frobenius distance.
    """

    is_psd: bool
    least_eigenvalue: float
    negative: int
    rank: int
    moves: dict[str, tuple[float, float]]


def check(matrix: Floats) -> MatrixCheck:
    """Return the findings on a matrix. Its rank and signs are judged on the correlations, whatever the units."""
    correlation, sd = unit_diagonal(matrix)
    if sd.all():
        scaled = correlation
    else:  # An asset of no variance must keep its zero, and any covariances that it wrongly has.
        scales = np.where(sd > 0, sd, 1.0)
        scaled = matrix / np.outer(scales, scales)
    eigenvalues = np.linalg.eigvalsh(scaled)
    zero = rounding(eigenvalues)

    moves = {}
    for method in REPAIRS:
        change = near_psd(matrix, method) - matrix
        moves[method] = float(np.abs(change).max()), float(np.linalg.norm(change))
    return MatrixCheck(
        is_psd=is_psd(matrix),
        least_eigenvalue=float(np.linalg.eigvalsh(matrix)[0]),
        negative=int(np.sum(eigenvalues < -zero)),
        rank=int(np.sum(np.abs(eigenvalues) > zero)),
        moves=moves,
    )
