"""GARCH and filtered historical simulation of many samples, from one set of fits that they share."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.arrays import Floats
from ..core.cache import cached, uncached
from ..core.errors import NoAnswer
from ..core.notes import Notes
from ..core.progress import checkpoint
from ..losses.batches import BatchFigures
from ..losses.conditional import Recursion
from ..losses.distributions import Normal, t_figures
from ..losses.empirical import row_figures
from . import garch

__all__ = ["filtered_batch", "garch_batch"]

_COEFFICIENTS = ("mu", "omega", "alpha", "gamma", "beta", "df")


@dataclass(frozen=True)
class _Fits:
    """Each column has an entry for each sample, which is NaN where the fit failed."""

    columns: dict[str, Floats]
    warnings: dict[int, str]


@cached
def _fit_all(samples: Floats, settings: tuple[tuple[str, Any], ...]) -> _Fits | None:
    (count, length), names = samples.shape, (*_COEFFICIENTS, "persistence", "mean", "variance")
    table, warnings = np.full((count, len(names)), np.nan), {}
    with uncached(), Notes() as heard:
        fit: Any = garch.fit_windows(samples.ravel(), length, length, count, 1, **dict(settings))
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


def _fits(samples: Floats, settings: dict[str, Any]) -> _Fits | None:
    """With the defaults spelled out, so that one model has one key."""
    named = {"model": "garch", "dist": garch.specify(**settings).dist} | settings
    return _fit_all(samples, tuple(sorted(named.items())))


def _scaled(fits: _Fits, side: int, *innovation: Floats | float) -> BatchFigures:
    """From the VaR, the ES and the mean of the innovation."""
    shift, scale = -side * fits.columns["mean"], np.sqrt(fits.columns["variance"])
    var, es, mean = (shift + scale * figure for figure in innovation)
    return BatchFigures(var, es, mean, warnings=fits.warnings)


def _without_paths(settings: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if name not in ("paths", "seed")}


def garch_batch(samples: Floats, level: float, side: int, **settings: Any) -> BatchFigures:
    """What `garch.fit` gives for each row, if the innovation is normal or t."""
    settings = _without_paths(settings)
    dist = garch.specify(**settings).dist
    if dist not in ("normal", "t") or (fits := _fits(samples, settings)) is None:
        return BatchFigures.unknown(len(samples))
    if dist == "normal":
        return _scaled(fits, side, Normal(0.0, 1.0).var(level), Normal(0.0, 1.0).es(level), 0.0)
    df = fits.columns["df"]
    var, es = np.sqrt(1 - 2 / df) * t_figures(df, level)
    return _scaled(fits, side, var, es, 0.0)


def _residuals(samples: Floats, columns: dict[str, Any]) -> Floats:
    """`Garch.residuals` of each row."""
    step = Recursion(*(columns[name] for name in ("mu", "omega", "alpha", "gamma", "beta")))
    errors = np.subtract(samples.T, step.mu, order="C")
    variance = step.omega + columns["persistence"] * np.mean(errors**2, axis=0)
    for period in errors:
        following = step.news(period) + step.beta * variance
        period /= np.sqrt(variance)
        variance = following
    return np.ascontiguousarray(errors.T)


def filtered_batch(
    samples: Floats,
    level: float,
    side: int,
    filter: str = "garch",
    tail: str = "empirical",
    rule: int = 7,
    es: str = "beyond",
    filter_by: str = "total",
    **settings: Any,
) -> BatchFigures:
    """What `filtered.fit` gives for each row, if the filter is a GARCH and the tail is empirical."""
    settings = _without_paths(settings)
    suits = filter != "ewma" and tail == "empirical" and settings.keys() <= {"dist", "df", "mean"}
    if not suits or (fits := _fits(samples, {"model": filter, **settings})) is None:
        return BatchFigures.unknown(len(samples))
    innovation = row_figures(side * _residuals(samples, fits.columns), level, rule, es == "exact")
    return _scaled(fits, side, innovation.var, innovation.es, innovation.mean)
