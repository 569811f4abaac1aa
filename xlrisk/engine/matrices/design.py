"""The design matrix of a regression."""

import math
from collections.abc import Sequence

import numpy as np

from ..core.arrays import LEAST_RELATIVE_SPREAD, Floats
from ..core.errors import NoAnswer

# Standardised columns are collinear if some combination of them has a root mean square below this.
_COLLINEAR_BELOW = 1e-8


def standard_design(columns: Floats, names: Sequence[str], intercept: bool = True) -> tuple[Floats, Floats]:
    """Return a well-scaled design matrix, and the matrix that turns its coefficients into those of `columns`."""
    centres = columns.mean(axis=0) if intercept else np.zeros(len(names))
    spreads = np.sqrt(np.mean((columns - centres) ** 2, axis=0))
    for name, centre, spread in zip(names, centres, spreads, strict=True):
        if not spread > LEAST_RELATIVE_SPREAD * abs(centre):
            raise NoAnswer(f"column {name} is constant, so its coefficient cannot be estimated")
    design = (columns - centres) / spreads
    to_original = np.diag(1 / spreads)
    if intercept:
        design = np.column_stack([np.ones(len(columns)), design])
        intercept_row = [np.ones((1, 1)), -(centres / spreads)[None]]
        slope_rows = [np.zeros((len(names), 1)), to_original]
        to_original = np.block([intercept_row, slope_rows])
    if np.linalg.matrix_rank(design, tol=_COLLINEAR_BELOW * math.sqrt(len(design))) < design.shape[1]:
        raise NoAnswer(f"the columns {', '.join(names)} are collinear, so their coefficients cannot be told apart")
    return design, to_original
