"""GARCH and filtered historical simulation of many samples, from one set of fits that they share."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.arrays import Floats
from ..core.cache import cached, uncached
from ..core.errors import NoAnswer
from ..core.messages import largest_first
from ..core.notes import Notes
from ..core.progress import checkpoint
from ..losses.batches import BatchFigures
from ..losses.conditional import Recursion
from ..losses.distributions import Normal, t_figures
from ..losses.empirical import row_figures
from . import garch

__all__ = ["filtered_batch", "garch_batch"]

_RECURSION = ("mu", "omega", "alpha", "gamma", "beta")
_COEFFICIENTS = (*_RECURSION, "df")
_COLUMNS = (*_COEFFICIENTS, "persistence", "mean", "variance")


@dataclass(frozen=True)
class _Fits:
    """The GARCH fits of many samples, with the first warning of each that gave one.

    Each of the `columns` has an entry for each sample, which is NaN where the fit failed. The mean and the variance are
    those of the next period.
    """

    columns: dict[str, Floats]
    warnings: dict[int, str]


@cached
def _fit_all(samples: Floats, settings: tuple[tuple[str, Any], ...]) -> _Fits | None:
    """Return the fit of each row, or None if the rows are too short."""
    count, length = samples.shape
    table = np.full((count, len(_COLUMNS)), np.nan)
    warnings = {}
    with uncached(), Notes() as heard:
        # Laid end to end, the rows are windows that do not overlap.
        fit_of: Any = garch.fit_windows(samples.ravel(), length, length, count, 1, **dict(settings))
        if fit_of is None:
            return None
        for row in range(count):
            checkpoint()
            heard.clear()
            try:
                model = fit_of(row)
            except NoAnswer:
                continue
            values = [model.values.get(name, 0.0) for name in _COEFFICIENTS]
            table[row] = (*values, model.spec.persistence(model.values), *model.next_period)
            if heard:
                warnings[row] = largest_first(heard)[0]
    return _Fits(dict(zip(_COLUMNS, table.T, strict=True)), warnings)


def _shared_fits(samples: Floats, settings: dict[str, Any]) -> _Fits | None:
    """Return the fits. The defaults are spelled out, so that one model has one key in the cache whoever asks."""
    spelled_out = {"model": "garch", "dist": garch.specify(**settings).dist} | settings
    return _fit_all(samples, tuple(sorted(spelled_out.items())))


def _next_losses(fits: _Fits, side: int, var: Floats | float, es: Floats | float, mean: Floats | float) -> BatchFigures:
    """Return the figures of each sample's next period, from those of its innovation."""
    shift = -side * fits.columns["mean"]
    scale = np.sqrt(fits.columns["variance"])
    return BatchFigures(shift + scale * var, shift + scale * es, shift + scale * mean, warnings=fits.warnings)


def _without_paths(settings: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if name not in ("paths", "seed")}


def garch_batch(samples: Floats, level: float, side: int, **settings: Any) -> BatchFigures:
    """Return the figures that `garch.fit` gives for each row, if the innovation is normal or t."""
    settings = _without_paths(settings)
    dist = garch.specify(**settings).dist
    fits = _shared_fits(samples, settings) if dist in ("normal", "t") else None
    if fits is None:
        return BatchFigures.unknown(len(samples))
    if dist == "normal":
        innovation = Normal(0.0, 1.0)
        return _next_losses(fits, side, innovation.var(level), innovation.es(level), 0.0)
    df = fits.columns["df"]
    scale_for_unit_variance = np.sqrt(1 - 2 / df)
    var, es = scale_for_unit_variance * t_figures(df, level)
    return _next_losses(fits, side, var, es, 0.0)


def _residuals(samples: Floats, columns: dict[str, Any]) -> Floats:
    """Return the standardised residuals of each row, as `Garch.residuals` gives them."""
    recursion = Recursion(*(columns[name] for name in _RECURSION))
    # With a row for each period, every step of the recursion is taken across all the samples.
    errors = np.subtract(samples.T, recursion.mu, order="C")
    variance = recursion.omega + columns["persistence"] * np.mean(errors**2, axis=0)
    for period_errors in errors:
        next_variance = recursion.news(period_errors) + recursion.beta * variance
        period_errors /= np.sqrt(variance)  # In place, so that the errors become the residuals.
        variance = next_variance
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
    """Return the figures that `filtered.fit` gives for each row, for a GARCH filter and an empirical tail."""
    settings = _without_paths(settings)
    can_batch = filter != "ewma" and tail == "empirical" and settings.keys() <= {"dist", "df", "mean"}
    fits = _shared_fits(samples, {"model": filter, **settings}) if can_batch else None
    if fits is None:
        return BatchFigures.unknown(len(samples))
    innovation = row_figures(side * _residuals(samples, fits.columns), level, rule, es == "exact")
    return _next_losses(fits, side, innovation.var, innovation.es, innovation.mean)
