"""VaR and ES of many samples at once, for rolling windows and for the lines of a portfolio.

A method's batch does only the ordinary cases. It leaves NaN for any other sample, which is then fitted alone, so the
refusals and the rare warnings are written once.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..core.arrays import Floats
from ..core.cache import uncached
from ..core.errors import RiskError
from ..core.notes import Notes
from ..core.progress import checkpoint
from .forecast import Forecast

__all__ = ["BatchFigures", "in_blocks", "once_for_each_run", "standardise_rows", "windows_of"]

_BLOCK_VALUES = 2**16  # A block's workings then stay in the processor's cache.
_WIDE_BLOCK_VALUES = 2**19


@dataclass(frozen=True)
class BatchFigures:
    """The `var`, `es` and `mean` of each sample's forecast, with the first warning of those that give one.

    `drifts` says that the mean grows in proportion to the horizon.
    """

    var: Floats
    es: Floats
    mean: Floats
    drifts: bool = False
    warnings: dict[int, str] = field(default_factory=dict)

    @classmethod
    def unknown(cls, count: int) -> "BatchFigures":
        return cls(np.full(count, np.nan), np.full(count, np.nan), np.full(count, np.nan))

    @classmethod
    def joined(cls, parts: Sequence["BatchFigures"]) -> "BatchFigures":
        warnings, first = {}, 0
        for part in parts:
            warnings.update({first + row: message for row, message in part.warnings.items()})
            first += len(part.var)
        var, es, mean = np.hstack([(part.var, part.es, part.mean) for part in parts])
        return cls(var, es, mean, any(part.drifts for part in parts), warnings)


def windows_of(returns: Floats, window: int) -> Floats:
    """A row for each window, as a view."""
    return np.lib.stride_tricks.sliding_window_view(np.ascontiguousarray(returns), window)


def in_blocks(figures: Callable[[slice], BatchFigures], shape: tuple[int, ...], wide: bool = False) -> BatchFigures:
    """Of samples of this shape, some rows at a time, which bounds the memory.

    `wide` blocks are for a recursion through time, whose every step is taken across the rows.
    """
    rows, parts = max((_WIDE_BLOCK_VALUES if wide else _BLOCK_VALUES) // shape[1], 1), []
    for first in range(0, shape[0], rows):
        checkpoint()
        with np.errstate(all="ignore"):
            parts.append(figures(slice(first, first + rows)))
    return BatchFigures.joined(parts)


def standardise_rows(samples: Floats) -> tuple[Floats, Floats, Floats]:
    """`standardise` of each row. A row that hardly varies is NaN."""
    mean = samples.mean(axis=1)
    deviations = samples - mean[:, None]
    spread = np.sqrt(np.einsum("ij,ij->i", deviations, deviations) / samples.shape[1])
    spread[~(spread > 1e-6 * np.abs(mean))] = np.nan
    return deviations / spread[:, None], mean, spread


def once_for_each_run(keys: Floats, fit: Callable[[int], Forecast], level: float, mean: Floats) -> BatchFigures:
    """Fits the first of each run of samples whose rows of `keys` are equal. Those must settle the VaR and the ES."""
    firsts = np.flatnonzero(np.append(True, (keys[1:] != keys[:-1]).any(axis=1))).tolist()
    var, es, warnings = np.full(len(keys), np.nan), np.full(len(keys), np.nan), {}
    for first, end in zip(firsts, [*firsts[1:], len(keys)], strict=True):
        try:
            with uncached(), Notes() as heard:
                loss = fit(first)
                var[first:end], es[first:end] = loss.var(level), loss.es(level)
        except RiskError:
            continue
        if heard:
            warnings.update(dict.fromkeys(range(first, end), heard[0]))
    return BatchFigures(var, es, mean, False, warnings)
