"""What each column of the body is for: values, labels, a count of the rows, or workings at the side."""

import re
from dataclasses import dataclass

import numpy as np

from ..base.decisions import Decision, doubt, listed
from ..cells.grid import filled_height, label
from ..cells.numbers import is_number
from ..lexicon.words import vocabulary, words_of
from .body import Body
from .calendars import is_year

_COUNTER = re.compile(
    r"row( number| names?)?|rownames|obs(ervation)?|t|n|no|nr|s(r|l)? no|day|year|period|week|month"
    r"|unnamed 0|x|index|id|"
)
CODE = vocabulary(
    "tickers?|symbols?|assets?|security|instrument|stock|name|id|isin|cusip|sedol|ric|permno|permco|gvkey|series",
    "variable|(ts |sec |stock |security |fund |scheme )?(code|id)|股票代码|代码|証券コード|銘柄コード|コード|종목코드",
)
_PARTS_OF_A_YEAR = {"quarter": 4, "qtr": 4, "month": 12, "week": 53, "day": 31}
_MONTH = re.compile("jan|fe[bv]|mar|a[pb]r|ma[yi]|jun|jul|aug|ago|se[pt]|o[cku]t|nov|de[cz]|dic")
_FEWEST = 10


@dataclass(frozen=True)
class Roles:
    """Positions in the grid. `spare` ones are not measured unless named, and `labels` may tell assets apart."""

    values: list[int]
    spare: list[int]
    labels: list[int]
    backwards: bool
    decisions: tuple[Decision, ...]


def called(body: Body, position: int) -> str:
    header = body.header(position)
    return f"{'row' if body.grid.across else 'column'} {position + 1}" + (f" ({header[:40]})" if header else "")


def _counts_rows(body: Body, position: int, before_dates: bool) -> int:
    """1 if the column counts the rows upward, -1 if downward, and otherwise 0."""
    header = "".join(body.above(position)[-1:]) if before_dates else body.header(position)  # Not a title's words.
    if not (_COUNTER.fullmatch(words_of(header)) or is_year(header)):
        return 0
    values = body.leading(position)
    values = values[~np.isnan(values)]
    if len(values) < 3 or (values % 1).any():
        return 0
    steps = np.diff(values)
    if before_dates:
        return 1 if words_of(header) != "index" or (steps > 0).all() or (steps < 0).all() else 0
    if abs(steps[0]) != 1 or np.ptp(steps) or values.min() >= 7000:
        return 0
    return int(steps[0]) if header or (min(values[0], values[-1]) <= 1 and len(values) >= _FEWEST) else 0


def _tells_time(body: Body, position: int) -> int:
    """As `_counts_rows`, for a year, a part of one, or a clock that ticks evenly, such as R's 1980.00, 1980.25."""
    header, values = words_of(body.header(position)), body.leading(position)
    if header not in ("time", "year", *_PARTS_OF_A_YEAR) or len(values) < _FEWEST or np.isnan(values).any():
        return 0
    steps, whole = np.diff(values), not (values % 1).any()
    if header in _PARTS_OF_A_YEAR:
        return int(whole and values.min() >= 1 and values.max() <= _PARTS_OF_A_YEAR[header])
    even = np.ptp(steps) < 0.1 * abs(steps[0])
    years = whole and 1700 < values.min() < values.max() < 2200 and steps.min() * steps.max() >= 0
    return int(np.sign(values[-1] - values[0])) if even or years else 0


def _is_code(body: Body, position: int, repeated_dates: bool) -> bool:
    """Whole numbers under a header such as PERMNO.

    The header is not enough, as an asset's prices may be headed Stock.
    """
    if not CODE.fullmatch(words_of(body.header(position))):
        return False
    sample = [label(cell) for cell in body.sample(position)]
    return all(text.isdecimal() for text in sample) and (repeated_dates or len(set(sample)) == 1)


def _is_workings(body: Body, position: int, headed: bool, apart: bool) -> bool:
    """A few numbers beside a long table; or, beyond an empty column, any that do not line up with it."""
    named = bool(body.header(position)) and not body.header(position).startswith("Unnamed: ")  # As pandas has it.
    if not apart and (named or not headed):
        return False
    cells, sample = body.cells(position), body.sample(position)
    numbers = sum(map(is_number, sample))
    if (numbers < _FEWEST and 2 * numbers < len(cells)) or (2 * filled_height(cells) < len(cells) and not headed):
        return True
    return apart and ((headed and not named) or numbers < 0.8 * len(sample))


def read_roles(body: Body, positions: list[int], dates: list[int], repeated_dates: bool, trend: bool) -> Roles:
    """`positions` are all that hold something, except the `dates`. With `trend`, a count of the rows is data."""
    values: list[int] = []
    spare, labels, workings, backwards, decisions = [], [], [], False, []
    headed = any(map(body.header, positions))
    taken = sorted([*positions, *dates])
    ranks = {position: rank for rank, position in enumerate(taken)}
    anchors = dates or [next((j for j in positions if body.holds(j) == "numbers"), positions[0])]
    for position in positions:
        holds = body.holds(position)
        anchor = max((j for j in anchors if j <= position), default=anchors[0])
        low, high = sorted((anchor, position))
        # An empty column sets this one apart, unless there is none with values on the dates' side of it.
        apart = ranks[high] - ranks[low] < high - low and (position < anchor or bool(values))
        first = position == taken[0]
        if holds == "nothing":
            if body.header(position):
                spare.append(position)
                decisions.append(doubt("Left out", f"{called(body, position)} holds no numbers, and is left out"))
        elif holds == "words":
            spare.append(position)
            labels.append(position)
        elif (
            len(taken) > 1
            and (first or (dates and body.header(position)) or (dates and position < dates[0]))
            and not (trend and not dates)
            and (step := _counts_rows(body, position, bool(dates) and position < dates[0] and headed))
        ):
            backwards = step < 0 and is_year(body.header(position))
            text = f"{'the first column' if first else called(body, position)} counts the rows, and is not read as data"
            decisions.append(Decision("Left out", text, doubtful=not dates and not body.header(position)))
        elif not values and position != taken[-1] and not trend and (step := _tells_time(body, position)):
            backwards = backwards or (step < 0 and not dates)
            decisions.append(Decision("Left out", f"{called(body, position)} tells the time, and is not read as data"))
        elif dates and _is_code(body, position, repeated_dates):
            labels.append(position)
        elif position != anchor and _is_workings(body, position, headed, apart):
            spare.append(position)
            workings.append(called(body, position))
        else:
            values.append(position)
    if not dates and sum(bool(_MONTH.match(words_of(body.header(j)))) for j in values[:14]) >= 9:
        decisions.append(doubt("Layout", "the columns are months, and are read as assets; put them in one column"))
    if workings:
        decisions.append(doubt("Left out", f"{listed(workings)}: taken for workings at the side, and left out"))
    return Roles(values, spare, labels, backwards, tuple(decisions))
