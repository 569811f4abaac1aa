"""What each column of the body is for: values, labels, a count of the rows, or workings at the side."""

import re
from dataclasses import dataclass

import numpy as np

from ..base.decisions import Decision, doubt, listed
from ..cells.dates import FIRST_YEAR, LAST_YEAR, MODERN_FROM, bare_number
from ..cells.grid import filled_height, label
from ..cells.numbers import is_number, readings
from ..lexicon.calendar_words import CLOCK_HEADERS, LAST_OF_PERIOD, MONTH_START, PARTS_OF_A_PERIOD
from ..lexicon.layout_words import ASSET_HEADER, COUNTER_HEADERS, INDEX_HEADERS, UNNAMED
from ..lexicon.words import words_of
from .body import Body
from .calendars import is_year
from .header_hints import header_hint

_MONTH = re.compile(MONTH_START)
_FEWEST = 10  # So many numbers make a series, or show a pattern.
_LONGEST_SHOWN = 40  # Of a header, in a message.
_UNEVEN_TICKS = 0.1  # The share of a step by which a clock's rounded steps may differ.
_LINED_UP = 0.8  # The share of numbers in a column that belongs to the table.
_MONTH_COLUMNS_SEARCHED = 14
_FEWEST_MONTH_COLUMNS = 9  # MAR, JUN and DEC may be tickers.
_SHORTEST_COUNT = 3
_CODES_JUDGED = 2000
_LONGEST_DAILY_STEP = 0.03  # In years, over a holiday.
_PARTS_OF_A_PERIOD = re.compile(PARTS_OF_A_PERIOD)


@dataclass(frozen=True)
class Roles:
    """The columns' positions, by use. `spare` ones are measured only if named, and `labels` may tell assets apart."""

    values: list[int]
    spare: list[int]
    labels: list[int]
    backwards: bool
    decisions: tuple[Decision, ...]


def called(body: Body, position: int) -> str:
    """Return a column as a message names it, such as "column 3 (Close)"."""
    line = "row" if body.grid.across else "column"
    header = body.header(position)
    if header:
        return f"{line} {position + 1} ({header[:_LONGEST_SHOWN]})"
    return f"{line} {position + 1}"


def _counts_rows(body: Body, position: int, before_dates: bool) -> int:
    """Return 1 if the column counts the rows upward, -1 if downward, and otherwise 0."""
    header = "".join(body.above(position)[-1:]) if before_dates else body.header(position)  # Not a title's words.
    words = words_of(header)
    if words and words not in COUNTER_HEADERS and not is_year(header):
        return 0
    values = body.leading(position)
    values = values[~np.isnan(values)]
    if len(values) < _SHORTEST_COUNT or (values % 1).any():
        return 0
    steps = np.diff(values)
    if before_dates:
        one_way = (steps > 0).all() or (steps < 0).all()
        return 1 if one_way or words not in INDEX_HEADERS else 0
    if abs(steps[0]) != 1 or np.ptp(steps) or values.min() >= MODERN_FROM:
        return 0
    counts_from_one = min(values[0], values[-1]) <= 1 and len(values) >= _FEWEST
    return int(steps[0]) if header or counts_from_one else 0


def _runs_through_years(body: Body, position: int) -> int:
    """As `_counts_rows`, for years, whole or with a fraction, under any header. They never turn, as a price does."""
    first = bare_number(body.cell(body.start, position))
    if first is None or not FIRST_YEAR < first < LAST_YEAR or header_hint(body.header(position)):
        return 0
    values = body.leading(position)
    steps = np.diff(values)
    if len(values) < _FEWEST or not ((steps > 0).all() or (steps < 0).all()) or np.abs(steps).max() > 1:
        return 0
    is_even = np.ptp(steps) < _UNEVEN_TICKS * abs(steps[0])
    return int(np.sign(steps[0])) if is_even or np.abs(steps).max() < _LONGEST_DAILY_STEP else 0


def _tells_time(body: Body, position: int) -> int:
    """As `_counts_rows`, for a year, a part of one, or a clock that ticks evenly, such as R's 1980.00, 1980.25."""
    header = words_of(body.header(position))
    if header not in CLOCK_HEADERS and header not in LAST_OF_PERIOD:
        return _runs_through_years(body, position)
    values = body.leading(position)
    if len(values) < _FEWEST or np.isnan(values).any():
        return 0
    are_whole = not (values % 1).any()
    if header in LAST_OF_PERIOD:
        return int(are_whole and values.min() >= 1 and values.max() <= LAST_OF_PERIOD[header])
    steps = np.diff(values)
    ticks_evenly = np.ptp(steps) < _UNEVEN_TICKS * abs(steps[0])
    are_years = are_whole and FIRST_YEAR < values.min() < values.max() < LAST_YEAR and steps.min() * steps.max() >= 0
    return int(np.sign(values[-1] - values[0])) if ticks_evenly or are_years else 0


def _is_code(body: Body, position: int, repeated_dates: bool) -> bool:
    """Return whether it has whole numbers under a header such as PERMNO.

    The header is not enough, as an asset's prices may be headed Stock.
    """
    if not ASSET_HEADER.fullmatch(words_of(body.header(position))):
        return repeated_dates and _is_a_lettered_code(body, position)
    sample = [label(cell) for cell in body.sample(position)]
    return all(text.isdecimal() for text in sample) and (repeated_dates or len(set(sample)) == 1)


def _is_workings(body: Body, position: int, headed: bool, apart: bool) -> bool:
    """Return whether it is a few numbers beside a long table, or any beyond an empty column that do not line up."""
    named = bool(body.header(position)) and not body.header(position).startswith(UNNAMED)
    if not apart and (named or not headed):
        return False
    cells = body.cells(position)
    sample = body.sample(position)
    numbers = sum(map(is_number, sample))
    if (numbers < _FEWEST and 2 * numbers < len(cells)) or (2 * filled_height(cells) < len(cells) and not headed):
        return True
    return apart and ((headed and not named) or numbers < _LINED_UP * len(sample))


def _are_months(body: Body, positions: list[int]) -> bool:
    headers = [words_of(body.header(position)) for position in positions[:_MONTH_COLUMNS_SEARCHED]]
    return sum(bool(_MONTH.match(header)) for header in headers) >= _FEWEST_MONTH_COLUMNS


def _are_quarters_or_weekdays(body: Body, positions: list[int]) -> bool:
    return _PARTS_OF_A_PERIOD.search(" ".join(body.header(position) for position in positions).lower()) is not None


def _is_a_lettered_code(body: Body, position: int) -> bool:
    """Return whether it has texts such as EUR1 and GBP1, which could be read as amounts but are all the same one."""
    if not isinstance(body.cell(body.start, position), str):
        return False
    texts = set(map(label, body.cells(position)[:_CODES_JUDGED]))
    return len(texts) > 1 and all(text[:1].isalpha() for text in texts) and len(set(map(readings, texts))) <= 2


def read_roles(body: Body, positions: list[int], dates: list[int], repeated_dates: bool, trend: bool) -> Roles:
    """Return what each column is for.

    `positions` are all that hold something, except the `dates`. With `trend`, a count of the rows is data.
    """
    values: list[int] = []
    spare = []
    labels = []
    workings = []
    decisions = []
    backwards = False
    headed = any(map(body.header, positions))
    taken = sorted([*positions, *dates])
    ranks = {position: rank for rank, position in enumerate(taken)}
    anchors = dates or [next((j for j in positions if body.holds(j) == "numbers"), positions[0])]
    for position in positions:
        holds = body.holds(position)
        header = body.header(position)
        if holds == "nothing":
            if header:
                spare.append(position)
                text = f"{called(body, position)} holds no numbers, and is left out"
                is_in_header_row = bool(body.above(position)[-1])  # Otherwise its words are only a preamble's.
                decisions.append(Decision("Left out", text, doubtful=is_in_header_row))
            continue
        if holds == "words":
            spare.append(position)
            labels.append(position)
            continue

        is_first = position == taken[0]
        before_dates = bool(dates) and position < dates[0]
        may_count_rows = (is_first or bool(header) or before_dates) if dates else (is_first and not trend)
        may_tell_time = not values and position != taken[-1] and not trend
        anchor = max((j for j in anchors if j <= position), default=anchors[0])
        # An empty column sets this one apart, unless there is none with values on the dates' side of it.
        beyond_a_gap = abs(ranks[position] - ranks[anchor]) < abs(position - anchor)
        apart = beyond_a_gap and (position < anchor or bool(values))

        if may_count_rows and len(taken) > 1 and (step := _counts_rows(body, position, before_dates and headed)):
            backwards = step < 0 and is_year(header)
            name = "the first column" if is_first else called(body, position)
            text = f"{name} counts the rows, and is not read as data"
            decisions.append(Decision("Left out", text))
        elif may_tell_time and (step := _tells_time(body, position)):
            backwards = backwards or (step < 0 and not dates)
            decisions.append(Decision("Left out", f"{called(body, position)} tells the time, and is not read as data"))
        elif dates and _is_code(body, position, repeated_dates):
            labels.append(position)
        elif position != anchor and _is_workings(body, position, headed, apart):
            spare.append(position)
            workings.append(called(body, position))
        else:
            values.append(position)
    if not dates and _are_months(body, values):
        decisions.append(doubt("Layout", "the columns are months, and are read as assets; put them in one column"))
    if len(values) <= _MONTH_COLUMNS_SEARCHED and _are_quarters_or_weekdays(body, values):
        text = "the columns seem to be quarters or weekdays, and are read as assets; if so, put them in one column"
        decisions.append(doubt("Layout", text))
    if workings:
        decisions.append(doubt("Left out", f"{listed(workings)}: taken for workings at the side, and left out"))
    return Roles(values, spare, labels, backwards, tuple(decisions))
