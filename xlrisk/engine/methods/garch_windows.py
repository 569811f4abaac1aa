"""GARCH and filtered historical simulation in every window of a series, from one set of fits that they share."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats
from ..batches import Figures, in_blocks, windows_of
from ..cache import cached, uncached
from ..conditional import Recursion
from ..distributions import Normal, t_figures
from ..empirical import row_figures
from ..errors import NoAnswer
from ..notes import Notes
from ..progress import checkpoint
from . import garch

__all__ = ["filtered_figures", "garch_figures"]

_COEFFICIENTS = ("mu", "omega", "alpha", "gamma", "beta", "df")
_BLOCK_VALUES = 2**19  # The recursion runs across a block's windows, so it wants many.


@dataclass(frozen=True)
class _Fits:
    """Each column has an entry for each window, which is NaN where the fit failed."""

    columns: dict[str, Floats]
    warnings: dict[int, str]


@cached
def _fit_all(returns: Floats, window: int, settings: tuple[tuple[str, Any], ...]) -> _Fits | None:
    count, names = len(returns) - window + 1, (*_COEFFICIENTS, "persistence", "mean", "variance")
    table, warnings = np.full((count, len(names)), np.nan), {}
    with uncached(), Notes() as heard:
        fit: Any = garch.fit_windows(returns, window, 1, count, 1, **dict(settings))
        if fit is None:
            return None
        for row in range(count):
            checkpoint()
            heard.clear()
            try:
                model = fit(row)
            except NoAnswer:
                continue
            values = [model.values.get(name, 0.0) for name in _COEFFICIENTS]
            table[row] = (*values, model.spec.persistence(model.values), *model.next_period)
            if heard:
                warnings[row] = heard[0]
    return _Fits(dict(zip(names, table.T, strict=True)), warnings)


def _fits(returns: Floats, window: int, settings: dict[str, Any]) -> _Fits | None:
    """With the defaults spelled out, so that one model has one key."""
    named = {"model": "garch", "dist": garch.specify(**settings).dist} | settings
    return _fit_all(returns, window, tuple(sorted(named.items())))


def _scaled(fits: _Fits, side: int, var: Floats | float, es: Floats | float) -> Figures:
    """From the figures of the innovation. The mean is left out, as these serve one period and absolute risk only."""
    shift, scale = -side * fits.columns["mean"], np.sqrt(fits.columns["variance"])
    return Figures(shift + scale * var, shift + scale * es, np.full(len(shift), np.nan), warnings=fits.warnings)


def _without_paths(settings: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if name not in ("paths", "seed")}


def garch_figures(returns: Floats, window: int, level: float, side: int, **settings: Any) -> Figures | None:
    """What `garch.fit` gives in each window. None unless the innovation is normal or t."""
    settings = _without_paths(settings)
    dist = garch.specify(**settings).dist
    if dist not in ("normal", "t") or (fits := _fits(returns, window, settings)) is None:
        return None
    if dist == "normal":
        return _scaled(fits, side, Normal(0.0, 1.0).var(level), Normal(0.0, 1.0).es(level))
    df = fits.columns["df"]
    var, es = np.sqrt(1 - 2 / df) * t_figures(df, level)
    return _scaled(fits, side, var, es)


def _residuals(samples: Floats, columns: dict[str, Any]) -> Floats:
    """`Garch.residuals` of each row."""
    step = Recursion(*(columns[name] for name in ("mu", "omega", "alpha", "gamma", "beta")))
    errors = np.ascontiguousarray(samples.T) - step.mu
    variance = step.omega + columns["persistence"] * np.mean(errors**2, axis=0)
    for period in errors:
        following = step.news(period) + step.beta * variance
        period /= np.sqrt(variance)
        variance = following
    return np.ascontiguousarray(errors.T)


def filtered_figures(
    returns: Floats,
    window: int,
    level: float,
    side: int,
    filter: str = "garch",
    tail: str = "empirical",
    rule: int = 7,
    es: str = "beyond",
    filter_by: str = "total",
    **settings: Any,
) -> Figures | None:
    """What `filtered.fit` gives in each window. None unless the filter is a GARCH and the tail is empirical."""
    settings = _without_paths(settings)
    if filter == "ewma" or tail != "empirical" or not settings.keys() <= {"dist", "df", "mean"}:
        return None
    if (fits := _fits(returns, window, {"model": filter, **settings})) is None:
        return None
    samples, columns = windows_of(returns, window), fits.columns

    def of_block(rows: slice) -> Figures:
        residuals = _residuals(samples[rows], {name: column[rows] for name, column in columns.items()})
        return row_figures(side * residuals, level, rule, es == "exact")

    innovation = in_blocks(of_block, samples.shape, _BLOCK_VALUES)
    return _scaled(fits, side, innovation.var, innovation.es)
