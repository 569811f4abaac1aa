"""Several methods on one book, with bootstrap intervals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..core.arrays import Floats, Integers
from ..core.cache import uncached
from ..core.errors import NoAnswer, RiskError
from ..core.limits import check_simulation
from ..core.messages import largest_first
from ..core.notes import Notes, warn
from ..core.preconditions import require_count, require_level
from ..core.progress import checkpoint
from ..losses.forecast import Forecast
from ..measurement.model import Model, Rules, es_or_none, finite
from ..portfolio.portfolio import Portfolio

Interval = tuple[float, float]
# A resampled run is long enough to hold most overlapping changes whole, and short enough that resamples differ.
_HORIZONS_PER_RUN = 5
_LEAST_RUNS = 10
_LEAST_SHARE_FITTED = 0.8  # If more resamples fail, those that are left are no fair sample of them.


@dataclass(frozen=True)
class Comparison:
    """One method at one level. A figure that does not exist is None, and `note` says why."""

    method: str
    level: float
    var: float | None = None
    es: float | None = None
    var_interval: Interval | None = None
    es_interval: Interval | None = None
    note: str = ""


def _resampled_rows(count: int, rules: Rules, rng: np.random.Generator) -> Integers:
    """Return `count` rows, drawn with replacement.

    With overlap they are drawn in circular runs, as a long change depends on how bad periods cluster.
    """
    run_length = 1
    if rules.overlaps:
        run_length = max(min(_HORIZONS_PER_RUN * rules.horizon, count // _LEAST_RUNS), 1)
    first_rows = rng.integers(count, size=math.ceil(count / run_length))
    rows = np.add.outer(first_rows, np.arange(run_length)).ravel()
    return np.asarray(rows[:count] % count)


def _refit(book: Portfolio, model: Model, fitted: Forecast, rng: np.random.Generator) -> Forecast:
    """Return one bootstrap replicate.

    A filtered method is refitted on a simulated history, and then run over the real one.
    """
    if model.joint or model.sample(book) is not book:
        if model.method.conditional:
            raise NoAnswer("resampling days would break the order that each asset's filter needs")
        return model.forecast(book.during(_resampled_rows(len(book.changes), model.rules, rng)))
    returns, side, _ = model.series(book)
    refitted = model.method.fit(fitted.resample(returns, rng), side, **model.settings)
    return model.in_money(refitted.as_estimate_for(returns), book)


def _var_and_es(loss: Forecast, level: float) -> tuple[float, float]:
    var = loss.var(level)
    es = es_or_none(loss, level)
    return var, np.inf if es is None else es


def _replicates(book: Portfolio, model: Model, levels: Sequence[float], count: int, seed: int) -> Floats:
    """Return VaR and ES, shaped (replicates, levels, 2).

    ES is infinite where it has no value. A replicate whose fit fails is left out.
    """
    rng = np.random.default_rng(seed)
    fitted = model.fit(model.sample(book))
    replicates = []
    latest_failure = ""
    with uncached(), Notes():
        for _ in range(count):
            checkpoint()
            try:
                loss = _refit(book, model, fitted, rng)
                replicates.append([_var_and_es(loss, level) for level in levels])
            except NoAnswer as error:
                latest_failure = str(error)
    failures = count - len(replicates)
    if len(replicates) < _LEAST_SHARE_FITTED * count:
        raise NoAnswer(f"no interval: {failures} of {count} resamples failed ({latest_failure})")
    if failures:
        warn(
            f"{failures} of {count} resamples could not be fitted, and are left out of the interval",
            effect=failures / count,
        )
    return np.array(replicates)


def _bounds(replicates: Floats, estimate: float | None, coverage: float) -> Interval | None:
    """Return percentiles, moved so that their median is the estimate: a refitted filter is biased toward calm."""
    probabilities = [(1 - coverage) / 2, 0.5, (1 + coverage) / 2]
    low, median, high = np.quantile(replicates, probabilities, method="inverted_cdf").tolist()
    if estimate is None or not np.isfinite(high):
        return None
    return estimate + low - median, estimate + high - median


def _estimate(book: Portfolio, model: Model, level: float) -> Comparison:
    """Return one method's figures at one level. Its warnings, or its refusal, are the note."""
    try:
        with Notes() as notes:
            loss = model.forecast(book)
            var = finite(loss.var(level), "VaR")
            es = es_or_none(loss, level)
    except RiskError as error:
        return Comparison(model.name, level, note=str(error))
    return Comparison(model.name, level, var, es, note="; ".join(largest_first(notes)))


def _with_bounds(row: Comparison, replicates: Floats, coverage: float) -> Comparison:
    """Return the row with its intervals, from VaR and ES shaped (replicates, 2)."""
    var_interval = _bounds(replicates[:, 0], row.var, coverage)
    es_interval = _bounds(replicates[:, 1], row.es, coverage)
    if es_interval is None:
        warn("ES has no upper bound: it is infinite in too many resamples")
    return replace(row, var_interval=var_interval, es_interval=es_interval)


def _with_notes(row: Comparison, notes: Sequence[str]) -> Comparison:
    distinct = [note for note in dict.fromkeys([row.note, *notes]) if note]
    return replace(row, note="; ".join(distinct))


def _compare_one(
    book: Portfolio, model: Model, levels: Sequence[float], coverage: float | None, resamples: int, seed: int
) -> list[Comparison]:
    """Return one method's row for each level."""
    rows = [_estimate(book, model, level) for level in levels]
    answered = [i for i, row in enumerate(rows) if row.var is not None]
    if coverage is None or not answered:
        return rows
    with Notes() as notes:
        try:
            model, book = model.on_held(book)
            replicates = _replicates(book, model, [levels[i] for i in answered], resamples, seed)
            for column, i in enumerate(answered):
                rows[i] = _with_bounds(rows[i], replicates[:, column], coverage)
        except NoAnswer as error:
            warn(str(error))
    return [_with_notes(row, notes) for row in rows]


def compare(
    book: Portfolio,
    models: Sequence[Model],
    levels: Sequence[float],
    interval: float | None = None,
    resamples: int = 200,
    seed: int = 0,
) -> list[Comparison]:
    """Return a row for each model and each level. `interval` is the coverage of bootstrap bounds, if any are wanted."""
    for level in levels:
        require_level(level)
    replicates = 0
    if interval is not None:
        require_level(interval, "the interval's coverage")
        require_count(resamples, 1, "resamples")
        replicates = resamples
    resampled_rows = replicates * len(book.changes)
    check_simulation(sum((1 + replicates) * model.draws(book) + resampled_rows for model in models))
    rows = []
    for model in models:
        rows += _compare_one(book, model, levels, interval, resamples, seed)
    return rows
