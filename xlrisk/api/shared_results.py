"""The results that several functions give."""

import datetime
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ..assembly.each_column import Subjects
from ..assembly.exposure import Exposure
from ..engine.core.arrays import Floats, Integers
from ..engine.core.results import Labelled, Rows
from ..inputs.cells.dates import to_datetime
from ..inputs.layout.table import Table
from ..inputs.meaning.history import History

__all__ = ["Figures", "Paths", "Points", "Timeline"]


@dataclass(frozen=True, eq=False, repr=False)
class Timeline:
    """When each of some changes ended: its date as a serial number if the data have dates, and its row from 1."""

    serials: Floats | None
    rows: Integers
    source: Table

    @classmethod
    def of(cls, history: History, part: slice = slice(None)) -> Self:
        serials = None if history.dates is None else history.dates[part]
        return cls(serials, history.sheet_rows[part], history.table)

    @property
    def title(self) -> str:
        return "Row" if self.serials is None else "Date"

    def labels(self) -> Sequence[datetime.datetime | int]:
        """Return each change's date, or its row if the data have no dates."""
        if self.serials is None:
            return list(self.rows.tolist())
        return [to_datetime(serial) for serial in self.serials.tolist()]

    def cells(self) -> list[Any]:
        """Return the labels as cells. Dates that came as serial numbers stay so."""
        if self.serials is None:
            return list(self.rows.astype(float).tolist())
        return [self.source.date_cell(serial) for serial in self.serials.tolist()]


@dataclass(frozen=True, eq=False, repr=False)
class Figures(Labelled):
    """One kind of figure, for one or more series. `float(figures)` is the figure, where there is only one.

    Attributes
    ----------
    title, labels : What tells the rows apart, such as "Level", and its value in each.
    names : The name of each column: a series, or "Portfolio".
    values : A row for each label, and a column for each name. A series that fails among several has NaN.
    """

    title: str
    labels: tuple[float | str, ...]
    names: tuple[str, ...]
    values: Floats

    @staticmethod
    def of_each(
        title: str, labels: Sequence[float | str], subjects: Subjects, column_of: Callable[[Exposure], Any]
    ) -> "Figures":
        """Return the figures of each subject, one for each label. Those of one that fails are NaN."""
        values = np.full((len(labels), len(subjects.names)), np.nan)
        for j, column in enumerate(subjects.measured(column_of)):
            if column is not None:
                values[:, j] = column
        return Figures(title, tuple(labels), subjects.names, values)

    def __float__(self) -> float:
        if self.values.size != 1:
            raise TypeError(f"there are {self.values.size} figures; use values or to_frame()")
        return float(self.values[0, 0])

    def table(self) -> Rows:
        rows = zip(self.labels, self.values.tolist(), strict=True)
        return [[self.title, *self.names], *([label, *row] for label, row in rows)]


@dataclass(frozen=True, eq=False, repr=False)
class Paths(Labelled):
    """A figure for each period of each series, made from the periods before it. It is NaN where they are too few.

    Each series keeps its own dates, so `values` has an array for each, beside its entry of `timelines`.
    """

    names: tuple[str, ...]
    timelines: tuple[Timeline, ...]
    values: tuple[Floats, ...]

    @classmethod
    def of_each(cls, subjects: Subjects, path_of: Callable[[Exposure], Floats]) -> Self:
        """Return the path of each subject. One that fails has NaN, on the dates of the first that does not."""
        dated_paths = subjects.measured(lambda exposure: (Timeline.of(exposure.history), path_of(exposure)))
        first_timeline, first_path = next(filter(None, dated_paths))
        no_path = (first_timeline, np.full_like(first_path, np.nan))
        timelines, paths = zip(*(dated_path or no_path for dated_path in dated_paths), strict=True)
        return cls(subjects.names, timelines, paths)

    def table(self) -> Rows:
        columns = [
            dict(zip(timeline.labels(), values.tolist(), strict=True))
            for timeline, values in zip(self.timelines, self.values, strict=True)
        ]
        # Every label of any series, once.
        labels: list[Any] = list({label: None for column in columns for label in column})
        if self.timelines[0].serials is not None or len(columns) > 1:
            labels.sort()
        rows = ([label, *(column.get(label, math.nan) for column in columns)] for label in labels)
        return [[self.timelines[0].title, *self.names], *rows]


@dataclass(frozen=True, eq=False, repr=False)
class Points(Labelled):
    """The points of a chart, a row for each. The first column is the x axis, and `points[name]` is a column."""

    names: tuple[str, ...]
    values: Floats

    @classmethod
    def of(cls, names: tuple[str, ...], rows: Any) -> Self:
        return cls(names, np.array(rows, dtype=float).reshape(-1, len(names)))

    def __getitem__(self, name: str) -> Floats:
        if name not in self.names:
            raise KeyError(name)
        return self.values[:, self.names.index(name)]

    def table(self) -> Rows:
        return [list(self.names), *self.values.tolist()]
