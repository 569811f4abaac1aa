"""One job for each series or book, and what a worker does with it."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from .. import log
from ..api.advice import tried
from ..api.method_options import ANY_METHOD
from ..assembly.exposure import Exposure, build_exposure, portfolio, read_inputs, require_clear_measure
from ..assembly.model_choice import matched, read_model
from ..assembly.shared_base import with_one_base
from ..engine.core.arrays import Floats
from ..engine.core.cache import uncached
from ..engine.core.errors import NoAnswer, RiskError
from ..engine.core.messages import largest_first
from ..engine.core.notes import Notes
from ..engine.core.parallel import single_threaded
from ..engine.measurement.model import Model, Rules, measure
from ..engine.portfolio.lines import lines_by_book
from ..engine.portfolio.portfolio import Portfolio
from ..engine.validation.rolling import roll
from ..engine.validation.var_tests import var_backtest
from ..inputs.base.decisions import Unclear
from ..inputs.cells.grid import Grid
from ..inputs.holdings.argument import read_position
from ..inputs.holdings.columns.today import with_last_day
from ..inputs.holdings.result import Holdings, columns_of
from ..inputs.holdings.second_attempt import converted_if_refused, is_second_attempt, note_table_left_plain
from ..inputs.options.parsing import read_options
from ..inputs.options.remedies import joined
from ..version import __version__
from .rows import BatchRow

# Each trial of a remedy reads all the input again. Where more books than this fail, it is mostly for one reason.
_MOST_REFUSALS_TRIED = 10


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
        """Return a digest of all that could change the job's row, so that a resumed run never reuses a stale one."""
        model = self.model or plan.model
        book = self.book
        settings = sorted(model.settings.items())
        asked = (__version__, model.name, settings, model.rules, plan.level, plan.window, plan.refit)
        digest = hashlib.sha256(repr((asked, self.name, self.warnings, self.error)).encode())
        if book is not None:
            digest.update(repr((book.names, book.simple_unit, book.log_unit, book.return_unit)).encode())
            for array in (book.changes, book.amounts, self.daily_amounts):
                if array is not None:
                    digest.update(np.ascontiguousarray(array).data)
            digest.update(book.pricer.fingerprint)
        return digest.hexdigest()


def _with_backtest(row: BatchRow, job: Job, plan: BatchPlan) -> BatchRow:
    """Return the row with the backtest of one-period forecasts, or with the reason that there is none."""
    assert job.book is not None and job.model is not None
    daily_model = Model(job.model.method, job.model.settings, Rules(relative=job.model.rules.relative))
    try:
        forecasts = roll(job.book, daily_model, plan.level, plan.window, plan.refit, job.daily_amounts)
        backtest = var_backtest(forecasts.pnl, forecasts.var, plan.level)
    except RiskError as error:
        return row._replace(error=f"no backtest: {error}")
    return row._replace(
        backtest_days=backtest.observations,
        exceptions=backtest.exceptions,
        expected=backtest.expected,
        kupiec_p=backtest.tests["Kupiec"].p_value,
        coverage_p=backtest.tests["Conditional coverage"].p_value,
        zone=backtest.zone,
    )


def run_job(job: Job, plan: BatchPlan) -> BatchRow:
    """Return a job's row. It never raises: a series that fails is a row with its reason, and with what was found."""
    row = BatchRow(job.name, error=job.error)
    with Notes() as notes, uncached(), np.errstate(all="ignore"):
        try:
            if job.book is not None:
                assert job.model is not None
                risk = measure(job.book, job.model, plan.level)
                notes.extend(risk.warnings)
                row = row._replace(observations=len(job.book.changes), var=risk.var, es=risk.es)
                row = _with_backtest(row, job, plan)
        except RiskError as error:
            row = row._replace(error=str(error))
        except Exception as error:
            row = row._replace(error=log.unexpected(f"batch job {job.name}", error))
    return row._replace(warnings="; ".join(largest_first([*job.warnings, *notes])))


def run_jobs(jobs: list[Job], plan: BatchPlan) -> list[BatchRow]:
    # The workers already fill the cores, and one BLAS thread rounds the same way on all of them.
    with single_threaded():
        return [run_job(job, plan) for job in jobs]


def _books(held: Holdings) -> Iterator[tuple[str, Holdings]]:
    """Yield each book's name and its own position. A position with no books is one, called Total."""
    book_of_each_line = held.books or ["Total"] * len(held.amounts)
    for book, lines in lines_by_book(book_of_each_line).items():
        yield book, held.of_lines(lines)


class Batch:
    """Each column of the data alone; or, with positions, each book. Jobs are read one at a time, to bound memory."""

    def __init__(
        self, data: Grid, positions: Grid | None, method: str, level: float, horizon: int, window: int, options: str
    ) -> None:
        self.options = read_options(options, ANY_METHOD.plus("refit"))
        model = read_model(method, self.options, horizon)
        self.plan = BatchPlan(model, level, window, self.options.get("refit", 1))
        self.table, held = converted_if_refused(lambda: read_inputs(data, positions, self.options))
        self._positions = positions
        self._read_again = partial(Batch, data, positions, method, level, horizon, window)
        self._options_text = options
        self._refusals_tried: dict[str, str] = {}
        # A row's figure is understated without the lines that are skipped, so each row says so.
        self._skipped = (held.origin.skip_warning,) if held and held.origin and held.origin.skip_warning else ()
        self._may_convert = held is not None and "base" in self.options and bool(held.labels.currency_header)
        require_clear_measure(held, self.options)
        # Each part is a name, with a book or with the number of a column.
        self.parts: list[tuple[str, Holdings | int]]
        if held is None:
            self.parts = [(self.table.names[column], column) for column in self.table.measured(self.options)]
        else:
            self.parts = list(_books(held))
            self.options = with_one_base(self.table, held, self.options)

    @cached_property
    def _books_as_trades(self) -> dict[str, Holdings]:
        with Notes():  # The table's warnings were given when it was first read.
            held = read_position(
                self._positions, with_last_day(self.options, self.table), self.table.knows, as_trades=True
            )
        return {} if held is None else dict(_books(held))

    def _exposure(self, name: str, part: Holdings | int) -> Exposure:
        """A book that `base=` left plain has the second attempt that it would have in a formula."""
        if is_second_attempt():
            part = self._books_as_trades.get(name, part)
        elif self._may_convert:
            note_table_left_plain()
        if isinstance(part, int):
            return build_exposure(self.table, self.options, None, [part], np.ones(1))
        if part.names is None:
            return build_exposure(self.table, self.options, part, columns_of(part, self.table), part.amounts)
        return portfolio(self.table, part, self.options)

    def _read_under(self, name: str, remedy: str) -> None:
        """Read one part as a batch with some more options would, and raise what refuses it."""
        batch = self._read_again(joined([self._options_text, remedy]))
        part = dict(batch.parts).get(name)
        if part is None:
            raise NoAnswer(f"nothing is left of {name}")
        matched(batch.plan.model, converted_if_refused(lambda: batch._exposure(name, part)))

    def _with_tried_advice(self, name: str, refusal: Unclear) -> str:
        """Return the refusal of one part, with only the remedies under which that part is read."""
        if name not in self._refusals_tried and refusal.remedies and len(self._refusals_tried) < _MOST_REFUSALS_TRIED:
            self._refusals_tried[name] = str(tried(refusal, partial(self._read_under, name)))
        return self._refusals_tried.get(name, str(refusal))

    def job(self, index: int) -> Job:
        """Return the job of one part. One that cannot be read is a job too, whose row gives the reason."""
        name, part = self.parts[index]
        try:
            with Notes() as notes:
                exposure = converted_if_refused(lambda: self._exposure(name, part), notes.clear)
            model = matched(self.plan.model, exposure)
        except Unclear as refusal:
            return Job(name, error=self._with_tried_advice(name, refusal))
        except RiskError as error:
            return Job(name, error=str(error))
        return Job(name, exposure.book, model, exposure.daily_amounts(), (*self._skipped, *notes))
