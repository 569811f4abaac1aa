"""Returns from prices."""

from dataclasses import dataclass
from typing import Any, Literal

from ..assembly.exposure import read_columns_together
from ..engine.core.arrays import Floats
from ..engine.core.results import Labelled, Rows
from ..inputs.layout.table_reader import read_table
from ..inputs.options.option_table import OPTIONS
from ..inputs.options.parsing import READING, SAMPLE, with_setting
from ..inputs.options.values import argument
from .calls import keeps_warnings, read_keywords
from .shared_results import Timeline

RETURNS_OPTIONS = (*READING, *SAMPLE)


@dataclass(frozen=True, eq=False, repr=False)
class Returns(Labelled):
    """The changes of some prices.

    In `values` there is a row for each period, oldest first, and a column for each name. `form` is the kind of change.
    """

    timeline: Timeline
    names: tuple[str, ...]
    values: Floats
    form: str

    def table(self) -> Rows:
        rows = zip(self.timeline.labels(), self.values.tolist(), strict=True)
        return [[self.timeline.title, *self.names], *([label, *row] for label, row in rows)]


@keeps_warnings
def returns(data: Any, change: Literal["simple", "log", "diff"] | None = None, **options: Any) -> Returns:
    """The changes of prices, each dated at its later price.

    Parameters
    ----------
    data : Prices, with a column for each asset. A row that lacks any column's price is skipped.
    change : "simple" (default), "log" or "diff".
    **options : `period="month"` gives the changes from one month's end to the next.

    Returns
    -------
    The changes, oldest first. They are data for any other function.
    """
    form = argument(change, "change", OPTIONS["change"].read)
    read = {"kind": "prices"} | with_setting(read_keywords(options, RETURNS_OPTIONS), "change", form)
    history = read_columns_together(read_table(data, read), read)
    return Returns(Timeline.of(history), history.names, history.changes, history.form)
