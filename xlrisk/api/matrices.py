"""What is done with a given matrix: its check and repair, its root, its components, and draws from it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from ..engine.core import limits
from ..engine.core.arrays import Floats, Settings
from ..engine.core.results import Labelled, Rows, name_value
from ..engine.matrices import repair, roots
from ..engine.matrices.variance_shares import cumulative_shares, variance_shares
from ..inputs.arguments.matrix import Matrix, read_matrix
from ..inputs.options.option_table import OPTIONS
from ..inputs.options.values import argument, choice
from .calls import keeps_warnings, read_keywords

REPAIR_OPTIONS = ("floor", "decimal")
DRAW_OPTIONS = ("seed", "repair", "explained", "decimal")


@dataclass(frozen=True, eq=False, repr=False)
class SquareMatrix(Labelled):
    """A matrix with a row and a column for each asset.

    NumPy takes it as an array, and so does any function here that takes a matrix. The labels that it came with, if any,
    are `top`, `side` and `corner`.
    """

    values: Floats
    top: tuple[str, ...] = ()
    side: tuple[str, ...] = ()
    corner: str = ""

    @classmethod
    def like(cls, given: Matrix, values: Floats) -> "SquareMatrix":
        """Return these values under the labels of the matrix that was given."""
        return cls(values, tuple(given.top or ()), tuple(given.side or ()), given.corner)

    @property
    def as_read(self) -> Matrix:
        return Matrix(self.values, list(self.top) or None, list(self.side) or None, self.corner)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.as_read.names)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.array(self.values, dtype=dtype)

    def table(self) -> Rows:
        names = list(self.names)
        return Matrix(self.values, names, names, "Name").dressed(self.values)


def _read(matrix: Any, what: str = "matrix", decimal: str | None = None) -> Matrix:
    """Return the matrix that an argument holds.

    A result is checked as any other matrix is, since a Cholesky root is a `SquareMatrix` and is not symmetric.
    """
    if not isinstance(matrix, SquareMatrix):
        return read_matrix(matrix, what, decimal)
    return replace(matrix.as_read, values=read_matrix(matrix.values, what).values)


def valid_matrix(matrix: Any, what: str = "matrix") -> Matrix:
    """Return the matrix that an argument holds, which must be positive semi-definite."""
    given = _read(matrix, what)
    roots.require_psd(given.values)
    return given


@keeps_warnings
def nearest_psd(matrix: Any, method: Literal["clip", "higham"] = "clip", **options: Any) -> SquareMatrix:
    """A positive semi-definite matrix near the one given.

    Parameters
    ----------
    matrix : A symmetric covariance or correlation matrix, with or without labels.
    method : "clip" raises the negative eigenvalues (Rebonato and Jäckel), and "higham" finds the nearest (Higham 2002).
    **options : `floor` is the least eigenvalue of the repaired correlation matrix. Default 0.

    Returns
    -------
    The repaired matrix, with the same variances and labels. A valid one is unchanged.
    """
    read = read_keywords(options, REPAIR_OPTIONS)
    name = argument(method, "method", choice(*repair.REPAIRS), "clip")
    given = _read(matrix, decimal=read.get("decimal"))
    return SquareMatrix.like(given, repair.near_psd(given.values, name, read.get("floor", 0.0)))


@dataclass(frozen=True, eq=False, repr=False)
class PsdCheck(Labelled):
    """Whether a matrix is positive semi-definite, and how far it is from that.

    The count of negative eigenvalues is `negative`. For each repair, `moves` has the largest change of an entry and the
    Frobenius distance.
    """

    is_psd: bool
    least_eigenvalue: float
    negative: int
    rank: int
    moves: Mapping[str, tuple[float, float]]

    def table(self) -> Rows:
        figures = {"PSD": "yes" if self.is_psd else "no", "Least eigenvalue": self.least_eigenvalue}
        figures |= {"Negative eigenvalues": self.negative, "Rank": self.rank}
        for method, (largest, distance) in self.moves.items():
            figures |= {f"Largest move, {method}": largest, f"Distance, {method}": distance}
        return name_value(figures)


@keeps_warnings
def psd_check(matrix: Any) -> PsdCheck:
    """Whether a matrix is positive semi-definite, as a valid covariance matrix must be.

    Parameters
    ----------
    matrix : A symmetric covariance or correlation matrix, with or without labels.

    Returns
    -------
    `is_psd`, the least eigenvalue, the number of negative ones, the rank, and how far each repair of `nearest_psd`
    would move the matrix.
    """
    check = repair.check(_read(matrix).values)
    return PsdCheck(check.is_psd, check.least_eigenvalue, check.negative, check.rank, check.moves)


@keeps_warnings
def cholesky(matrix: Any) -> SquareMatrix:
    """The Cholesky factor: the lower triangular L for which L L' is the matrix.

    Parameters
    ----------
    matrix : A symmetric covariance or correlation matrix, with or without labels. It may be singular, but must be
        positive semi-definite.

    Returns
    -------
    L, with the same labels.
    """
    given = valid_matrix(matrix)
    return SquareMatrix.like(given, roots.cholesky(given.values))


@dataclass(frozen=True, eq=False, repr=False)
class Components(Labelled):
    """The principal components of a matrix.

    In `loadings` there is a row for each of the `eigenvalues`, largest first, and a column for each of the `names`.
    """

    names: tuple[str, ...]
    eigenvalues: Floats
    loadings: Floats

    @property
    def shares(self) -> Floats:
        """Each component's share of the total variance."""
        return variance_shares(self.eigenvalues)

    def table(self) -> Rows:
        figures = np.column_stack([self.eigenvalues, self.shares, cumulative_shares(self.eigenvalues), self.loadings])
        header = ["Component", "Eigenvalue", "Share", "Cumulative", *self.names]
        return [header, *([f"PC{number}", *row] for number, row in enumerate(figures.tolist(), 1))]


@keeps_warnings
def principal_components(matrix: Any) -> Components:
    """The principal components of a covariance or correlation matrix.

    Parameters
    ----------
    matrix : A symmetric covariance or correlation matrix, with or without labels. It must be positive semi-definite.

    Returns
    -------
    `eigenvalues`, largest first, and `loadings`, with a unit eigenvector in each row.
    """
    given = valid_matrix(matrix)
    eigenvalues, vectors = roots.components(given.values)
    return Components(tuple(given.names), eigenvalues, vectors.T)


@dataclass(frozen=True, eq=False, repr=False)
class Draws(Labelled):
    """Simulated returns. In `values` there is a row for each path, and a column for each of the `names`."""

    names: tuple[str, ...]
    values: Floats

    def table(self) -> Rows:
        return [["Path", *self.names], *([path, *row] for path, row in enumerate(self.values.tolist(), 1))]


def _read_paths(paths: Any) -> int:
    return int(argument(paths, "paths", OPTIONS["paths"].read, limits.DEFAULT_PATHS))


def _simulation_root(values: Floats, options: Settings) -> Floats:
    if options.get("repair", "none") != "none":
        values = repair.near_psd(values, options["repair"])
    roots.require_psd(values, "add repair=clip or repair=higham")
    return roots.simulation_root(values, options.get("explained"))


@keeps_warnings
def normal_draws(covariance: Any, paths: int = limits.DEFAULT_PATHS, **options: Any) -> Draws:
    """Seeded draws of zero-mean normal returns.

    Parameters
    ----------
    covariance : Their covariance matrix.
    paths : The number of draws.
    **options : `seed`; `repair`, for a matrix that is not positive semi-definite; and `explained`, to draw from the
        fewest principal components that hold that share of the variance.

    Returns
    -------
    A row for each path.
    """
    read = read_keywords(options, DRAW_OPTIONS)
    count = _read_paths(paths)
    given = _read(covariance, "covariance", read.get("decimal"))
    limits.check_spill(count, len(given.values))
    root = _simulation_root(given.values, read)
    blocks = roots.normal_draws(root, count, read.get("seed", 0))
    return Draws(tuple(given.names), np.vstack(list(blocks)))


@keeps_warnings
def drawn_covariance(covariance: Any, paths: int = limits.DEFAULT_PATHS, **options: Any) -> SquareMatrix:
    """The sample covariance of the draws that `normal_draws` gives for the same arguments.

    Parameters
    ----------
    covariance, paths, **options : As for `normal_draws`.

    Returns
    -------
    The matrix, with the same labels. The draws are not kept, so many paths need little memory.
    """
    read = read_keywords(options, DRAW_OPTIONS)
    count = _read_paths(paths)
    given = _read(covariance, "covariance", read.get("decimal"))
    root = _simulation_root(given.values, read)
    values = roots.drawn_covariance(root, count, read.get("seed", 0))
    return SquareMatrix.like(given, values)
