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
from ..core.messages import largest_first
from ..core.notes import Notes
from ..core.progress import checkpoint
from .forecast import Forecast

__all__ = ["BatchFigures", "in_blocks", "once_for_each_run", "standardise_rows", "windows_of"]

_BLOCK_VALUES = 2**16  # A block's workings then stay in the processor's cache.
_WIDE_BLOCK_VALUES = 2**19
# A row whose spread is under this share of its mean loses digits when centred, so it is left to be fitted alone.
_LEAST_RELATIVE_SPREAD = 1e-6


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
        """Return the figures of `count` samples that must all be fitted alone."""
        return cls(np.full(count, np.nan), np.full(count, np.nan), np.full(count, np.nan))

    @classmethod
    def joined(cls, parts: Sequence["BatchFigures"]) -> "BatchFigures":
        """Return the figures of several runs of samples, one after another."""
        warnings = {}
        first = 0
        for part in parts:
            warnings.update({first + row: message for row, message in part.warnings.items()})
            first += len(part.var)
        var, es, mean = np.hstack([(part.var, part.es, part.mean) for part in parts])
        return cls(var, es, mean, any(part.drifts for part in parts), warnings)


def windows_of(returns: Floats, window: int) -> Floats:
    """Return a view of the returns with a row for each window."""
    return np.lib.stride_tricks.sliding_window_view(np.ascontiguousarray(returns), window)


def in_blocks(figures: Callable[[slice], BatchFigures], shape: tuple[int, ...], wide: bool = False) -> BatchFigures:
    """Return the figures of samples of this shape, found some rows at a time, which bounds the memory.

    `wide` blocks are for a recursion through time, whose every step is taken across the rows.
    """
    block_values = _WIDE_BLOCK_VALUES if wide else _BLOCK_VALUES
    block_rows = max(block_values // shape[1], 1)
    parts = []
    for first in range(0, shape[0], block_rows):
        checkpoint()
        with np.errstate(all="ignore"):
            parts.append(figures(slice(first, first + block_rows)))
    return BatchFigures.joined(parts)


def standardise_rows(samples: Floats) -> tuple[Floats, Floats, Floats]:
    """Return each row with mean 0 and spread 1, and then the means and spreads. A row that hardly varies is NaN."""
    mean = samples.mean(axis=1)
    deviations = samples - mean[:, None]
    spread = np.sqrt(np.einsum("ij,ij->i", deviations, deviations) / samples.shape[1])
    varies = spread > _LEAST_RELATIVE_SPREAD * np.abs(mean)
    spread[~varies] = np.nan
    return deviations / spread[:, None], mean, spread


def once_for_each_run(keys: Floats, fit: Callable[[int], Forecast], level: float, mean: Floats) -> BatchFigures:
    """Return each sample's figures, fitting only the first of each run of samples whose rows of `keys` are equal.

    A sample's keys must settle its VaR and its ES.
    """
    differs_from_previous = (keys[1:] != keys[:-1]).any(axis=1)
    firsts = np.flatnonzero(np.append(True, differs_from_previous)).tolist()
    ends = [*firsts[1:], len(keys)]
    var = np.full(len(keys), np.nan)
    es = np.full(len(keys), np.nan)
    warnings = {}
    for first, end in zip(firsts, ends, strict=True):
        try:
            with uncached(), Notes() as messages:
                loss = fit(first)
                run_var = loss.var(level)
                run_es = loss.es(level)
        except RiskError:
            continue
        var[first:end] = run_var
        es[first:end] = run_es
        if messages:
            warnings.update(dict.fromkeys(range(first, end), largest_first(messages)[0]))
    return BatchFigures(var, es, mean, False, warnings)
