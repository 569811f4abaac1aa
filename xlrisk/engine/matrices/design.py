"""The design matrix of a regression."""

import math
from collections.abc import Sequence

import numpy as np

from ..core.arrays import Floats
from ..core.errors import NoAnswer


def standard_design(columns: Floats, names: Sequence[str], intercept: bool = True) -> tuple[Floats, Floats]:
    """A well-scaled design matrix, and the matrix that turns its coefficients into those of `columns`."""
    centres = columns.mean(axis=0) if intercept else np.zeros(len(names))
    spreads = np.sqrt(np.mean((columns - centres) ** 2, axis=0))
    for name, centre, spread in zip(names, centres, spreads, strict=True):
        if not spread > 1e-13 * abs(centre):
            raise NoAnswer(f"column {name} is constant, so its coefficient cannot be estimated")
    design, back = (columns - centres) / spreads, np.diag(1 / spreads)
    if intercept:
        design = np.column_stack([np.ones(len(columns)), design])
        back = np.block([[np.ones((1, 1)), -(centres / spreads)[None]], [np.zeros((len(names), 1)), back]])
    if np.linalg.matrix_rank(design, tol=1e-8 * math.sqrt(len(design))) < design.shape[1]:
        raise NoAnswer(f"the columns {', '.join(names)} are collinear, so their coefficients cannot be told apart")
    return design, back
