"""Several methods on one book, with bootstrap intervals."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..core.arrays import Floats, Integers
from ..core.cache import uncached
from ..core.errors import NoAnswer, RiskError
from ..core.limits import check_simulation
from ..core.notes import Notes, warn
from ..core.preconditions import require_count, require_level
from ..core.progress import checkpoint
from ..losses.forecast import Forecast
from ..measurement.model import Model, Rules, es_or_none, finite
from ..portfolio.portfolio import Portfolio

Interval = tuple[float, float]
_HORIZONS_PER_RUN = 5
_LEAST_RUNS = 10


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
    """Single periods; or with overlap, circular runs of them, as a long change depends on how bad periods cluster."""
    run = max(min(_HORIZONS_PER_RUN * rules.horizon, count // _LEAST_RUNS), 1) if rules.overlaps else 1
    firsts = rng.integers(count, size=-(-count // run))
    return np.asarray(np.add.outer(firsts, np.arange(run)).ravel()[:count] % count)


def _refit(book: Portfolio, model: Model, fitted: Forecast, rng: np.random.Generator) -> Forecast:
    """One bootstrap replicate. A filtered method is refitted on a simulated history, then run over the real one."""
    if model.joint or model.sample(book) is not book:
        if model.method.conditional:
            raise NoAnswer("resampling days would break the order that each asset's filter needs")
        return model.forecast(book.during(_resampled_rows(len(book.changes), model.rules, rng)))
    returns, side, _ = model.series(book)
    refitted = model.method.fit(fitted.resample(returns, rng), side, **model.settings)
    return model.in_money(refitted.as_estimate_for(returns), book)


def _replicates(book: Portfolio, model: Model, levels: Sequence[float], count: int, seed: int) -> Floats:
    """VaR and ES by replicate and level. ES is infinite where it has no value; a failed fit is left out."""
    rng, fitted, rows, reason = np.random.default_rng(seed), model.fit(model.sample(book)), [], ""
    with uncached(), Notes():
        for _ in range(count):
            checkpoint()
            try:
                loss = _refit(book, model, fitted, rng)
                rows.append(
                    [[loss.var(level), np.inf if (es := es_or_none(loss, level)) is None else es] for level in levels]
                )
            except NoAnswer as error:
                reason = str(error)
    if len(rows) < 0.8 * count:
        raise NoAnswer(f"no interval: {count - len(rows)} of {count} resamples failed ({reason})")
    if len(rows) < count:
        warn(f"{count - len(rows)} of {count} resamples could not be fitted, and are left out of the interval")
    return np.array(rows)


def _bounds(values: Floats, estimate: float | None, coverage: float) -> Interval | None:
    """Percentiles, moved so that their median is the estimate: a refitted filter is biased toward calm."""
    low, middle, high = np.quantile(
        values, [(1 - coverage) / 2, 0.5, (1 + coverage) / 2], method="inverted_cdf"
    ).tolist()
    return (estimate + low - middle, estimate + high - middle) if estimate is not None and np.isfinite(high) else None


def _compare_one(
    book: Portfolio, model: Model, levels: Sequence[float], interval: float | None, resamples: int, seed: int
) -> list[Comparison]:
    rows = []
    for level in levels:
        try:
            with Notes() as heard:
                loss = model.forecast(book)
                var, es = finite(loss.var(level), "VaR"), es_or_none(loss, level)
            rows.append(Comparison(model.name, level, var, es, note="; ".join(heard)))
        except RiskError as error:
            rows.append(Comparison(model.name, level, note=str(error)))
    answered = [i for i, row in enumerate(rows) if row.var is not None]
    if interval is None or not answered:
        return rows
    with Notes() as heard:
        try:
            model, book = model.on_held(book)
            draws = _replicates(book, model, [levels[i] for i in answered], resamples, seed)
            for i, (var_draws, es_draws) in zip(answered, draws.transpose(1, 2, 0), strict=True):
                rows[i] = replace(
                    rows[i],
                    var_interval=_bounds(var_draws, rows[i].var, interval),
                    es_interval=_bounds(es_draws, rows[i].es, interval),
                )
                if rows[i].es_interval is None:
                    warn("ES has no upper bound: it is infinite in too many resamples")
        except NoAnswer as error:
            warn(str(error))
    return [replace(row, note="; ".join(filter(None, dict.fromkeys([row.note, *heard])))) for row in rows]


def compare(
    book: Portfolio,
    models: Sequence[Model],
    levels: Sequence[float],
    interval: float | None = None,
    resamples: int = 200,
    seed: int = 0,
) -> list[Comparison]:
    for level in levels:
        require_level(level)
    if interval is not None:
        require_level(interval, "the interval's coverage")
        require_count(resamples, 1, "resamples")
    replicates = 0 if interval is None else resamples
    check_simulation(sum((1 + replicates) * model.draws(book) + replicates * len(book.changes) for model in models))
    return [row for model in models for row in _compare_one(book, model, levels, interval, resamples, seed)]
