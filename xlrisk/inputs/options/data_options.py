"""The options that say how data are read, and which part of them is used."""

import math
from typing import Any

from ...engine.core import limits
from ...engine.core.errors import BadInput
from ..base.units import KINDS, UNITS
from ..cells.dates import column_dates
from ..cells.grid import label, shown
from ..cells.numbers import is_number
from ..cells.spellings import names_a_period
from .option_entry import Option
from .values import (
    as_text,
    choice,
    flag,
    whole,
)

_FIRST_SERIAL_THAT_IS_NO_YEAR = 2200  # A smaller number, such as 2008, was meant as a year and not as a day in 1905.


def _not_a_day(cell: Any, what: str) -> BadInput:
    return BadInput(f"{what} must be a whole date, such as 2008-09-12; got {shown(cell)}")


def _date(cell: Any, what: str, order: str | None = None) -> float:
    serial = float(column_dates([cell], lambda index: what, order)[0])
    is_year = is_number(cell) and serial < _FIRST_SERIAL_THAT_IS_NO_YEAR
    if math.isnan(serial) or is_year:
        raise _not_a_day(cell, what)
    return serial // 1


def _day(cell: Any, what: str, order: str | None = None) -> float:
    """As an end, a month would stand for its first day, and lose the rest in silence."""
    if names_a_period(label(cell)):
        raise _not_a_day(cell, what)
    return _date(cell, what, order)


# Their readers also take the order of day and month.
DAY_READERS = {"date": _date, "start": _day, "end": _day}

DATA_OPTIONS = {
    # What the numbers are.
    "kind": Option(
        choice(*KINDS, price="prices", loss="losses", log="log_returns", **{"return": "returns", "p&l": "pnl"}),
        "What the data are. Give it when xlrisk says that it cannot tell.",
        "`prices`, `returns`, `log_returns`, `pnl`, `losses`",
        "read from the data, where that is clear",
    ),
    "change": Option(
        choice("simple", "log", "diff"),
        "How prices become changes: simple returns, log returns or differences.",
        "`simple`, `log`, `diff`",
        "`simple`",
    ),
    "units": Option(
        choice(*UNITS, bps="bp"),
        "The unit of returns. With `percent`, 1.2 means 1.2%. With `bp`, 120 means 1.2%.",
        "`decimal`, `percent`, `bp`",
        "by the header, or else `decimal`",
    ),
    "shocks": Option(
        choice("decimal", "percent", "diff"),
        "What a plain number means as a shock. A fall of 20% is -0.2 as `decimal` and -20 as `percent`. `diff` is a "
        "change in the data's own units.",
        "`decimal`, `percent`, `diff`",
        "judged from each scenario's numbers",
    ),
    # How the cells are written.
    "order": Option(
        choice("oldest_first", "newest_first"),
        "The order of rows that have no dates.",
        "`oldest_first`, `newest_first`",
        "`oldest_first`",
    ),
    "dates": Option(
        choice("dmy", "mdy", "ymd"),
        "The order of day, month and year in text dates such as 01/02/2024.",
        "`dmy`, `mdy`, `ymd`",
        "read from the column, where that is clear",
    ),
    "decimal": Option(
        choice("point", "comma"),
        "The decimal mark in numbers that are saved as text.",
        "`point`, `comma`",
        "read from the table, where that is clear",
    ),
    # Faults in the data.
    "strict": Option(flag, "`true` turns every warning about the data into an error.", "`true`, `false`", "`false`"),
    "missing": Option(
        choice("skip", "error"),
        "What to do about rows with a missing value. `skip` skips any number of them, and `error` allows none.",
        "`skip`, `error`",
        "skip up to 20% of the rows, with a warning",
    ),
    "zeros": Option(
        choice("missing", "keep"),
        "What a 0 among prices means. `missing` treats it as a blank, and `keep` treats it as a real price.",
        "`missing`, `keep`",
        "an error asks which",
    ),
    # Which columns and rows are used.
    "column": Option(
        as_text,
        "Measure only this column of the data.",
        "a header, or a column's number from 1",
        "every column",
    ),
    "calendar": Option(
        choice("all", "weekdays"), "`weekdays` leaves out Saturdays and Sundays.", "`all`, `weekdays`", "`all`"
    ),
    "period": Option(
        choice(
            "day",
            "week",
            "month",
            "quarter",
            "year",
            daily="day",
            weekly="week",
            monthly="month",
            quarterly="quarter",
            yearly="year",
        ),
        "Turn the data into weekly, monthly or other changes, from the last value of one period to the last of the "
        "next.",
        "`day`, `week`, `month`, `quarter`, `year`",
        "each row is a period",
    ),
    "window": Option(
        whole(2, limits.CELLS),
        "Use only this many of the latest changes. In `STRESSED_VAR` it is the length of the stressed period.",
        "a whole number from 2",
        "all the data; 250 in `STRESSED_VAR`",
    ),
    "date": Option(
        _date,
        "Today. Later rows are left out, and shares and trades are valued on this day.",
        "a date that has values",
        "the last row; for a trade table, the last that has every value needed",
    ),
    "start": Option(
        _day,
        "Use only the changes after the close of this day. Levels and holdings stay today's, as in a stressed VaR.",
        "a date",
        "the first row",
    ),
    "end": Option(
        _day,
        "Use only the changes up to the close of this day. Levels and holdings stay today's.",
        "a date",
        "today",
    ),
}
