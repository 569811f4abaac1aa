"""The portfolio, or else each column of the data alone. Among several, one that fails costs the others nothing."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ..engine.core.arrays import Settings
from ..engine.core.errors import BadInput, NoAnswer, RiskError
from ..engine.core.messages import LARGE, reworded
from ..engine.core.notes import Notes, warn
from ..inputs.base.decisions import StrictRefusal, Unclear
from ..inputs.holdings.result import Holdings
from ..inputs.layout.table import Table
from ..inputs.meaning.history_reader import read_history
from .exposure import Exposure, build_exposure, is_portfolio, portfolio, read_inputs

Figure = TypeVar("Figure")

_FEWEST_VALUES = 5  # Fewer, as of a new listing, do not show what they are, and no reading of them is worth asking for.


class Subject(NamedTuple):
    """One thing to measure: what heads its results, and its exposure, or why it could not be read."""

    name: str
    exposure: Exposure | RiskError


@dataclass(frozen=True)
class Subjects:
    """What a call measures, in the order of its results' columns. With `strict`, any failure refuses the call."""

    subjects: tuple[Subject, ...]
    strict: bool = False

    @classmethod
    def of_one(cls, exposure: Exposure) -> "Subjects":
        return cls((Subject(series_name(exposure), exposure),))

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(subject.name for subject in self.subjects)

    @property
    def exposures(self) -> list[Exposure]:
        """Those that were read."""
        return [subject.exposure for subject in self.subjects if isinstance(subject.exposure, Exposure)]

    def measured(self, measure: Callable[[Exposure], Figure]) -> list[Figure | None]:
        """Return the figure of each, or None, with a warning, for one that fails. If all fail, the call is refused."""
        if len(self.subjects) == 1:
            return [measure(self.exposures[0])]
        figures: list[Figure | None] = []
        failures: list[tuple[str, RiskError]] = []
        for name, exposure in self.subjects:
            try:
                if isinstance(exposure, RiskError):
                    raise exposure
                with Notes(f"{name}: "):
                    figures.append(measure(exposure))
            except RiskError as error:
                if self.strict or isinstance(error, Unclear):
                    raise _named(error, name) from None
                figures.append(None)
                failures.append((name, error))
        if len(failures) == len(figures):
            name, first_error = failures[0]
            raise _named(first_error, name)
        for name, cause in failures:
            warn(f"{name} has no figure: {cause}", effect=LARGE)
        return figures


def series_name(exposure: Exposure) -> str:
    """Return what heads the column of an exposure's results."""
    book = exposure.book
    is_one_series = len(book.names) == 1 and book.single is not None
    return book.names[0] if is_one_series else "Portfolio"


def _named(error: RiskError, name: str) -> RiskError:
    if isinstance(error, Unclear):
        return Unclear(f"{name}: {error.problem}", error.remedies)
    if isinstance(error, StrictRefusal):
        return StrictRefusal(reworded(warning, f"{name}: {warning}") for warning in error.warnings)
    error_type = NoAnswer if isinstance(error, NoAnswer) else BadInput
    return error_type(f"{name}: {error}")


def _read_column(
    table: Table, options: Settings, held: Holdings | None, column: int, among: Sequence[int] | None
) -> Exposure:
    amounts = held.amounts if held else np.array([1.0])
    return build_exposure(table, options, held, [column], amounts, among=among)


def _is_too_short(table: Table, column: int) -> bool:
    try:
        values = table.values([column]).values
    except BadInput:
        return False
    return bool(np.isfinite(values).sum() < _FEWEST_VALUES)


def _one_of_several(
    table: Table, options: Settings, held: Holdings | None, column: int, among: Sequence[int]
) -> Subject:
    """Return a column, or why it cannot be read. One with two readings refuses the call, as an option settles that."""
    name = table.series[column].name
    try:
        with Notes(f"{name}: "):
            return Subject(name, _read_column(table, options, held, column, among=None))
    except Unclear as doubt:
        refusal: RiskError = doubt
    except RiskError as failure:
        return Subject(name, failure)
    if _is_too_short(table, column):
        return Subject(name, NoAnswer(f"it has fewer than {_FEWEST_VALUES} values"))
    try:
        with Notes():  # Among the others, it is refused with advice that suits them too.
            _read_column(table, options, held, column, among)
    except RiskError as advised_refusal:
        refusal = advised_refusal
    raise _named(refusal, name)


def read_subjects(data: Any, position: Any, options: Settings) -> Subjects:
    """Return the portfolio; or, with no position or one amount, each column alone on its own rows."""
    table, held = read_inputs(data, position, options)
    if is_portfolio(held):
        return Subjects.of_one(portfolio(table, held, options))
    columns = table.measured(options, each=True)
    if len(columns) == 1:
        return Subjects.of_one(_read_column(table, options, held, columns[0], columns))

    each = [_one_of_several(table, options, held, column, columns) for column in columns]
    subjects = Subjects(tuple(each), strict=bool(options.get("strict")) or options.get("missing") == "error")
    if len({exposure.history.prices is None for exposure in subjects.exposures}) > 1:
        read = [column for column, subject in zip(columns, each, strict=True) if isinstance(subject.exposure, Exposure)]
        read_history(table, options, read, read, keep_gaps=True)  # Raises, naming the columns that are mixed.
    return subjects
