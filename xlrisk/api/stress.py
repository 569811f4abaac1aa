"""What past periods and given shocks would do to today's position."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..assembly.by_option import read_parts
from ..assembly.scenario_moves import read_outcomes
from ..engine.analytics.scenario_pricing import split_stress, stress_by_instrument
from ..engine.core.arrays import Floats
from ..engine.core.results import Labelled, Rows
from ..engine.portfolio.grouping import Grouping, books_of
from ..inputs.options.parsing import HOLDING, READING, SAMPLE
from .calls import keeps_warnings, read_keywords

__all__ = ["STRESS_OPTIONS", "Stress", "stress"]

STRESS_OPTIONS = (*READING, *SAMPLE, *HOLDING, "shocks", "unshocked", "by")


@dataclass(frozen=True, eq=False, repr=False)
class Stress(Labelled):
    """The P&L of each scenario. A gain is positive, and NaN is a figure that does not exist.

    Attributes
    ----------
    scenarios, books, assets : The names of the rows, and of the columns of `by_book` and `by_asset`.
    pnl : The whole position's P&L in each scenario.
    by_book, by_asset : Its parts, with a row for each scenario.
    notes : For each scenario, why it has no figure, or what was assumed to give one. Otherwise empty.
    groups, by_group : The parts that the option `by` names, if it is given. The table then shows only those.
    """

    scenarios: tuple[str, ...]
    pnl: Floats
    books: tuple[str, ...]
    by_book: Floats
    assets: tuple[str, ...]
    by_asset: Floats
    notes: tuple[str, ...]
    groups: tuple[str, ...] = ()
    by_group: Floats = field(default_factory=lambda: np.empty((0, 0)))

    def table(self) -> Rows:
        names = self.groups or (*self.books, *self.assets)
        parts = [self.by_group] if self.groups else [self.by_book, self.by_asset]
        figures = np.column_stack([self.pnl, *parts]).tolist()
        rows = [[name, *row, note] for name, row, note in zip(self.scenarios, figures, self.notes, strict=True)]
        return [["Scenario", "P&L", *names, "Note"], *rows]


@keeps_warnings
def stress(data: Any, position: Any, scenarios: Any, **options: Any) -> Stress:
    """The P&L of today's position over past ranges of dates, or under given shocks.

    A range runs from the close of its start to the close of its end, on each asset's own days. An asset with no shock
    makes its expected move given the shocked ones, by the sample covariance (Kupiec 1998). For a trade table the
    shocks go to risk factors, a rate's is written as "50bp", and a factor with no shock stays still.

    Parameters
    ----------
    data : Prices, returns or P&L, with a column for each asset. Ranges of dates need it to have dates.
    position : One amount, an amount for each column, or amounts by name, such as a dict or a table with books.
    scenarios : A table with a row for each scenario, under any of the headers Name, Start, End, All assets and the
        assets' names. Or rows of name, start, end; or rows of name, asset, shock; or a dict of shocks by asset.
    **options : Those of STRESS_PNL. `shocks` says what a plain number is: "decimal", "percent" or "diff".
        `unshocked` is "follow" or "still". `window`, `start`, `end` and `period` choose the sample for the expected
        moves, and change nothing else. `by` splits the P&L by "class", "factor", "currency" or any headers.

    Returns
    -------
    Each scenario's P&L, in all, by book and by asset. One that has no figure, such as a range outside the data, has NaN
    and a note; if it is the only scenario, `NoAnswer` is raised.

    Examples
    --------
    >>> stress(prices, {"SP500": 1e6}, [["Lehman", "2008-09-12", "2008-10-10"]]).to_frame()
    """
    read = read_keywords(options, STRESS_OPTIONS)
    book, source, names, moves, gains, notes = read_outcomes(data, position, scenarios, read)
    pnl, by_asset = stress_by_instrument(book, gains)
    books = split_stress(book, moves, gains, Grouping(groups=books_of(book.listed)))
    stressed = Stress(names, pnl, books.names, books.values, book.names, by_asset, notes)
    if "by" not in read:
        return stressed
    grouping = read_parts(read["by"], book.listed, source)
    parts = split_stress(book, moves, gains, Grouping(shows_lines=True) if grouping.shows_lines else grouping)
    return replace(stressed, groups=parts.names, by_group=parts.values)
