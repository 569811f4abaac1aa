"""One job for each series or book, and what a worker does with it."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import log
from ..api.method_options import ANY_METHOD
from ..assembly.exposure import Exposure, build_exposure, portfolio, read_inputs, require_clear_measure
from ..assembly.model_choice import matched, read_model
from ..assembly.shared_base import with_one_base
from ..engine.core.arrays import Floats
from ..engine.core.cache import uncached
from ..engine.core.errors import RiskError
from ..engine.core.notes import Notes
from ..engine.core.parallel import single_threaded
from ..engine.measurement.model import Model, Rules, measure
from ..engine.portfolio.lines import lines_by_book
from ..engine.portfolio.portfolio import Portfolio
from ..engine.validation.rolling import roll
from ..engine.validation.var_tests import var_backtest
from ..inputs.cells.grid import Grid
from ..inputs.holdings.result import Holdings, columns_of
from ..inputs.options.parsing import read_options
from ..version import __version__

HEADER = [
    "Name", "Observations", "VaR", "ES", "Backtest days", "Exceptions", "Expected", "Kupiec p", "Coverage p", "Zone",
    "Error", "Warnings",
]  # fmt: skip
Row = list[Any]


@dataclass(frozen=True)
class BatchPlan:
    """What is asked of every job."""

    model: Model
    level: float
    window: int
    refit: int


@dataclass(frozen=True)
class Job:
    """A book to measure, with the plan's model matched to it; or the `error` that reading it gave."""

    name: str
    book: Portfolio | None = None
    model: Model | None = None
    daily_amounts: Floats | None = None
    warnings: tuple[str, ...] = ()
    error: str = ""

    def key(self, plan: BatchPlan) -> str:
        """Changes with anything that could change the job's row, so that a resumed run never reuses a stale one."""
        model = self.model or plan.model
        book = self.book
        asked = (
            __version__,
            model.name,
            sorted(model.settings.items()),
            model.rules,
            plan.level,
            plan.window,
            plan.refit,
        )
        digest = hashlib.sha256(repr((asked, self.name, self.warnings, self.error)).encode())
        if book is not None:
            digest.update(repr((book.names, book.simple_unit, book.log_unit, book.return_unit)).encode())
            for array in (book.changes, book.amounts, *([] if self.daily_amounts is None else [self.daily_amounts])):
                digest.update(np.ascontiguousarray(array).data)
            digest.update(book.pricer.fingerprint)
        return digest.hexdigest()


def failed(name: str, reason: str) -> Row:
    return [name, *[None] * 9, reason, ""]


def _compute(job: Job, plan: BatchPlan, row: Row, heard: list[str]) -> None:
    assert job.book is not None and job.model is not None
    found = measure(job.book, job.model, plan.level)
    heard += found.warnings
    row[1:4] = len(job.book.changes), found.var, found.es
    daily = Model(job.model.method, job.model.settings, Rules(relative=job.model.rules.relative))
    try:
        run = roll(job.book, daily, plan.level, plan.window, plan.refit, job.daily_amounts)
        test = var_backtest(run.pnl, run.var, plan.level)
    except RiskError as error:
        row[10] = f"no backtest: {error}"
        return
    p_values = [test.tests[name].p_value for name in ("Kupiec", "Conditional coverage")]
    row[4:10] = test.observations, test.exceptions, test.expected, *p_values, test.zone


def run_job(job: Job, plan: BatchPlan) -> Row:
    """Never raises: a series that fails is a row with its reason."""
    row = failed(job.name, job.error)
    with Notes() as heard, uncached(), np.errstate(all="ignore"):
        try:
            if job.book is not None:
                _compute(job, plan, row, heard)
        except RiskError as error:
            row[10] = str(error)
        except Exception as error:
            row[10] = log.unexpected(f"batch job {job.name}", error)
    row[11] = "; ".join([*job.warnings, *heard])
    return row


def run_jobs(jobs: list[Job], plan: BatchPlan) -> list[Row]:
    # The workers already fill the cores, and one BLAS thread rounds the same way on all of them.
    with single_threaded():
        return [run_job(job, plan) for job in jobs]


def _books(held: Holdings) -> Iterator[tuple[str, Holdings]]:
    for book, lines in lines_by_book(held.books or ["Total"] * len(held.amounts)).items():
        names = held.names and [held.names[line] for line in lines]
        trades = held.trades and tuple(held.trades[line] for line in lines)
        labels = held.labels.of_lines(lines) if held.labels else held.labels
        yield book, Holdings(held.amounts[lines], names, None, held.measure, trades=trades, labels=labels)


class Batch:
    """Each column of the data alone; or, with positions, each book. Jobs are read one at a time, to bound memory."""

    def __init__(
        self, data: Grid, positions: Grid | None, method: str, level: float, horizon: int, window: int, options: str
    ) -> None:
        self.options = read_options(options, ANY_METHOD.plus("refit"))
        self.plan = BatchPlan(read_model(method, self.options, horizon), level, window, self.options.get("refit", 1))
        self.table, held = read_inputs(data, positions, self.options)
        require_clear_measure(held, self.options)
        self.parts: list[tuple[str, Holdings | int]] = (
            [*_books(held)] if held else [(self.table.names[j], j) for j in self.table.measured(self.options)]
        )
        if held is not None:
            self.options = with_one_base(self.table, held, self.options)

    def _exposure(self, part: Holdings | int) -> Exposure:
        if isinstance(part, int):
            return build_exposure(self.table, self.options, None, [part], np.ones(1))
        if part.names is None:
            return build_exposure(self.table, self.options, part, columns_of(part, self.table), part.amounts)
        return portfolio(self.table, part, self.options)

    def job(self, index: int) -> Job:
        name, part = self.parts[index]
        try:
            with Notes() as heard:
                exposure = self._exposure(part)
            model = matched(self.plan.model, exposure)
        except RiskError as error:
            return Job(name, error=str(error))
        return Job(name, exposure.book, model, exposure.daily_amounts(), tuple(heard))
