"""From cells to a table. A file, a range and a DataFrame all come this way."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ...engine.core.arrays import Floats, Settings
from ...engine.core.errors import BadInput
from ..base.decisions import Decision, Unclear, disclose, doubt
from ..cells.date_system import in_its_own_system
from ..cells.dates import date_cells, from_numbers, names_dates, says_date
from ..cells.grid import Grid, filled_height, is_missing, label, plain, shown, upright
from ..cells.numbers import is_number
from ..cells.text import is_text
from . import calendars, row_names
from .body import Body, place
from .columns import called, read_roles
from .date_columns import DateColumn, date_columns, is_dated_across
from .doubted_dates import as_months, doubt_of_the_order, likelier_orders, with_days_and_months_swapped_back
from .month_grid import AS_IT_STANDS, unfolded
from .preamble import header_under_a_preamble, without_preamble
from .remembered import remembered
from .rows import RowBlock, dated_extent, undated_body
from .series import Dating, assemble, only_series
from .shifted_weeks import warn_if_shifted
from .table import Table

# The layout is shown no other option, so formulas that differ in the rest can share it.
_LAYOUT_OPTIONS = ("column", "dates", "decimal", "order", "strict", AS_IT_STANDS)
_NEARLY_ALL = 0.9  # The share of a calendar's dates that are distinct, unless it is in long form.
_MOST_UNDATED = 0.2  # The share of a block's values that may lack a date.
_NEAR_DAYS = 31  # Dates so close to the table's lie among them.
_COLUMNS_PROBED = 50  # For the longest, which is counted no further than the rows below.
_ROWS_PROBED = 100
_COLUMNS_WITH_TIMES = 6


@dataclass(frozen=True)
class _Frame:
    """The body, the columns that hold anything but dates, and each column of dates that some of those go by."""

    body: Body
    positions: list[int]
    dates: dict[int, Floats]
    date_form: str = ""
    decisions: tuple[Decision, ...] = ()
    other_dates: tuple[int, ...] = ()
    has_footer: bool = False

    @property
    def used(self) -> list[int]:
        """The columns that hold anything."""
        return sorted([*self.positions, *self.dates, *self.other_dates])


def _adjoining(used: list[int], anchor: int, cells: Grid, from_row: int) -> list[int]:
    """Return the columns around `anchor`, up to an empty one. One straight after the anchor is only a spacer."""
    filled = [j for j in used if filled_height(cells.columns[j]) > from_row]
    low = high = filled.index(anchor)
    while low and filled[low - 1] == filled[low] - 1:
        low -= 1
    while high + 1 < len(filled) and (filled[high + 1] == filled[high] + 1 or low == high):
        high += 1
    return filled[low : high + 1]


def _leading_dates(candidates: list[DateColumn], used: list[int], cells: Grid) -> DateColumn:
    """Return the best of the first columns of dates: those with no values between them."""
    others = {column.position for column in candidates}
    row = min(candidates[0].first + 2, cells.filled - 1)
    values = [
        j for j in used if j > candidates[0].position and j not in others and is_number(plain(cells.columns[j][row]))
    ]
    first = [column for column in candidates if column.position < min(values, default=len(cells.columns))]
    best = min(first, key=lambda column: column.rank)
    return min(candidates, key=lambda column: column.rank) if best.rank.is_doubtful else best


def _own_block(
    body: Body, column: DateColumn, following: list[int], leading: Floats, order: str | None
) -> Floats | None:
    """Return the dates of a later column, if the values to its right go by them. Otherwise they are only a field."""
    following = [j for j in following if body.holds(j) == "numbers"]
    if not following or column.rank.constant or column.rank.secondary:
        return None
    read = date_cells(body.grid.columns[column.position][: body.grid.filled])
    dated = read.dated[body.start :]
    if len(set(column.days)) < _NEARLY_ALL * len(column.days) or not dated.any():
        return None
    valued = ~np.isnan(body.leading(following[0]))
    if (valued & ~dated[: len(valued)]).sum() > _MOST_UNDATED * valued.sum():
        return None
    stop = dated_extent(RowBlock(body.what, body.grid, following), read).stop
    where = partial(_cell_place, body.what, body.grid, column.position)
    serials = read.serials(range(body.start, max(stop, body.start)), where, order)
    return None if np.array_equal(np.floor(serials), np.floor(leading), equal_nan=True) else serials


def _cell_place(what: str, cells: Grid, column: int, row: int) -> str:
    return place(what, cells, row, column)


def _overlaps(column: DateColumn, serials: Floats) -> bool:
    """Numbers that only step as days do, such as a balance that accrues, are dates if they lie among the others."""
    if not column.numeric or names_dates(column.header):
        return True
    days = from_numbers(np.array(column.days))
    return bool(
        np.nanmin(days) <= np.nanmax(serials) + _NEAR_DAYS and np.nanmax(days) >= np.nanmin(serials) - _NEAR_DAYS
    )


def _calendars(
    body: Body, lead: DateColumn, serials: Floats, columns: list[DateColumn], positions: list[int], order: str | None
) -> dict[int, Floats]:
    """Return the leading dates, and those of each later block of values, all at one length."""
    dates = {lead.position: serials}
    ends = [*(column.position for column in columns[1:]), len(body.grid.columns)]
    for column, end in zip(columns, ends, strict=True):
        if any(lead.position < j < column.position for j in positions):
            following = [j for j in positions if column.position < j < end]
            block_dates = _own_block(body, column, following, serials, order)
            if block_dates is not None:
                dates[column.position] = block_dates
    if len(dates) == 1:
        return dates
    length = max(map(len, dates.values()))
    return {j: np.pad(days, (0, length - len(days)), constant_values=np.nan) for j, days in dates.items()}


def _dated_frame(what: str, cells: Grid, used: list[int], candidates: list[DateColumn], options: Settings) -> _Frame:
    decisions = []
    lead = _leading_dates(candidates, used, cells)
    block = _adjoining(used, lead.position, cells, lead.first)
    mended = row_names.over_dates(cells, lead, block)
    if mended is not None:
        cells = mended
        decisions.append(row_names.moved_headers(doubtful=len(block) > 2))

    # The values between the leading dates and the next block's show which rows are the table's.
    dated = {column.position for column in candidates}
    later = [column for column in candidates if column.position > lead.position + 1 and not column.rank.is_doubtful]
    next_block = later[0].position if later else len(cells.columns)
    beside = [j for j in block if j not in dated and j < next_block]
    values = RowBlock(what, cells, beside or [j for j in block if j != lead.position])
    read = date_cells(cells.columns[lead.position][: cells.filled])
    extent = dated_extent(values, read)

    order = options.get("dates", cells.dates)
    serials = read.serials(range(extent.start, extent.stop), partial(_cell_place, what, cells, lead.position), order)
    if read.form == "serial numbers":
        warn_if_shifted(what, serials)
    body = Body(what, cells, extent.start, extent.stop, extent.headings, options.get("decimal", cells.decimal))
    columns = [column for column in candidates if column is lead or _overlaps(column, serials)]
    taken = [column.position for column in columns]
    positions = [j for j in used if j not in taken]
    dates = _calendars(body, lead, serials, columns, positions, order)

    footer = RowBlock(what, cells, [lead.position, *values.positions]).below(body)
    decisions += [*extent.decisions, *footer]
    decisions.append(Decision("Dates", "; ".join(called(body, j) for j in dates) + f", as {read.form}"))
    return _Frame(
        replace(body, stop=body.start + len(dates[lead.position])),
        positions,
        dates,
        read.form,
        tuple(decisions),
        other_dates=tuple(j for j in taken if j not in dates),
        has_footer=bool(footer),
    )


def _undated_frame(what: str, cells: Grid, used: list[int], options: Settings) -> _Frame:
    block = used
    if used[-1] - used[0] >= len(used):  # An empty column lies among them.
        longest = max(used[:_COLUMNS_PROBED], key=lambda j: min(filled_height(cells.columns[j]), _ROWS_PROBED))
        block = _adjoining(used, longest, cells, 0)
        if block[-1] - block[0] >= len(block):
            block = [longest]
    rows = RowBlock(what, cells, block)
    body, preamble = undated_body(rows, options.get("decimal", cells.decimal))
    footer = rows.below(body)
    frame = _Frame(body, used, {}, decisions=(*preamble, *footer), has_footer=bool(footer))
    if body.stop > body.start and len(used) > 2 and (parts := calendars.dates_in_parts(body, used)):
        serials, taken = parts
        return replace(
            frame,
            positions=[j for j in used if j not in taken],
            dates={taken[0]: serials},
            date_form="parts",
            decisions=(*frame.decisions, Decision("Dates", "; ".join(called(body, j) for j in taken))),
        )
    return frame


def _with_times(frame: _Frame) -> _Frame:
    """A column of times is never measured. Where a day has several rows, it puts them in order."""
    if len(frame.dates) != 1:
        return frame
    ((position, serials),) = frame.dates.items()
    for j in frame.positions[:_COLUMNS_WITH_TIMES]:
        times = calendars.times_of_day(frame.body, j, follows_dates=j == position + 1)
        if times is not None:
            dates = serials if np.nansum(serials % 1) else serials + times
            return replace(
                frame,
                positions=[k for k in frame.positions if k != j],
                dates={position: dates},
                other_dates=(*frame.other_dates, j),
            )
    return frame


def _unread_dates(frame: _Frame, labels: list[int], options: Settings) -> tuple[Decision, ...]:
    """Refuse, or warn of, words that may be dates in a spelling that we lack. The order of the rows is then unknown."""
    if "order" in options:
        return ()
    body = frame.body
    for position in labels:
        sample = body.sample(position)
        numbered = sum(any(map(str.isdigit, label(cell))) for cell in sample) > len(sample) / 2
        if says_date(body.header(position)) or (numbered and position == frame.positions[0]):
            row = next(i for i in range(body.start, body.stop) if not is_missing(body.cell(i, position)))
            problem = f"{body.place(row, position)} holds {shown(body.cell(row, position))}, which is not a date"
            if "column" in options:
                return (doubt("Dates", f"{problem}, so the rows are taken to run oldest first"),)
            raise Unclear(f"{problem}, so the order of the rows is not known", likelier_orders(body, position))
    return ()


def _has_repeated_dates(serials: Floats) -> bool:
    known = serials[~np.isnan(serials)]
    steps = known[1:] - known[:-1]
    if (steps > 0).all() or (steps < 0).all():
        return False
    return len(np.unique(known)) < _NEARLY_ALL * (len(steps) + 1)


def _lone_column(what: str, cells: Grid, options: Settings) -> Table | None:
    """One column of numbers, with one header or none, leaves the layout nothing to decide. It is the usual range."""
    start = int(is_text(plain(cells.columns[0][0])))
    if what != "data" or cells.file or "column" in options or cells.filled < start + 3:
        return None
    body = Body(what, cells, start, cells.filled, tuple(range(start)), options.get("decimal", cells.decimal))
    for row in (start, (start + body.stop) // 2, body.stop - 1):
        if type(body.cell(row, 0)) is not float:
            return None
    return only_series(body, options) if body.is_readable(0) else None


@in_its_own_system
def read_table(value: Any, options: Settings, what: str = "data") -> Table:
    """Lay out a range, a file's cells, an array or a pandas object. Warns of rows that are left out.

    Only `data` is taken to hold assets, whose other fields are then set aside, and only it heeds `column=`.
    """
    if options:
        options = {name: options[name] for name in _LAYOUT_OPTIONS if name in options}
    return remembered(_lay_out, value, options, what)


def _frame(what: str, cells: Grid, used: list[int], options: Settings) -> _Frame:
    candidates = date_columns(cells, used)
    mended = row_names.over_a_count(cells, candidates, used[0])
    if mended:
        cells = mended
        candidates = date_columns(cells, used)
    if not candidates or len(candidates) == len(used):
        return _undated_frame(what, cells, used, options)
    frame = _with_times(_dated_frame(what, cells, used, candidates, options))
    if mended:
        return replace(frame, decisions=(*frame.decisions, row_names.moved_headers(doubtful=False)))
    return frame


def _is_simple(frame: _Frame) -> bool:
    """Return whether it is as a sheet would have it untidied: any dates first, no footer, and no Unix times."""
    if frame.other_dates or frame.has_footer or frame.date_form == "Unix times":
        return False
    return list(frame.dates) in ([], frame.used[:1])


def _used_columns(cells: Grid) -> list[int]:
    return [0] if len(cells.columns) == 1 else [j for j, column in enumerate(cells.columns) if filled_height(column)]


def _frame_below_any_preamble(what: str, cells: Grid, options: Settings) -> _Frame:
    """Return the frame of the cells. If that starts among a preamble's values, return the frame of what lies below."""
    used = _used_columns(cells)
    header = header_under_a_preamble(cells, used) if len(used) > 1 else 0
    if not header:
        return _frame(what, cells, used, options)
    with suppress(BadInput):
        frame = _frame(what, cells, used, options)
        if frame.body.start > header and all(frame.body.holds(j) != "nothing" for j in frame.positions):
            return frame
    below = without_preamble(cells, used, header)
    frame = _frame(what, below, _used_columns(below), options)
    note = Decision("Left out", f"what lies above the header in {place(what, cells, header)} is left out")
    return replace(frame, decisions=(note, *frame.decisions))


def _table_of(frame: _Frame, options: Settings) -> Table:
    body = frame.body
    if body.stop <= body.start or not frame.positions:
        raise BadInput(f"{body.what} holds no numbers")
    repeated = len(frame.dates) == 1 and _has_repeated_dates(next(iter(frame.dates.values())))
    date_positions = [*frame.dates, *frame.other_dates]
    roles = read_roles(body, frame.positions, date_positions, repeated, trend=body.what in ("x", "covariates"))
    decisions = frame.decisions
    if not frame.dates:
        decisions += _unread_dates(frame, roles.labels[: len(frame.used) - 1], options)
    table = assemble(body, roles, Dating(frame.dates, repeated, _is_simple(frame)), options)
    return replace(table, date_form=frame.date_form, decisions=(*decisions, *table.decisions))


def _with_dates_checked(table: Table, frame: _Frame, options: Settings) -> Table:
    """Return a table whose dates are out of order. They may have been spoilt, and are then mended or left unread."""
    ((position, serials),) = frame.dates.items()
    months = as_months(serials, frame.body, position)
    if months is not None:
        decisions = (*frame.decisions, months.decision)
        return _table_of(replace(frame, dates={position: months.dates}, decisions=decisions), options)
    mended = with_days_and_months_swapped_back(serials)
    if mended is not None:
        text = "the dates up to the 12th of each month have day and month swapped, and are swapped back"
        decisions = (*frame.decisions, doubt("Dates", text))
        return _table_of(replace(frame, dates={position: mended}, decisions=decisions), options)
    try:
        doubts = doubt_of_the_order(table, serials, frame.positions)
    except Unclear:
        if "order" not in options:
            raise
    else:
        if not doubts or "order" not in options:
            return replace(table, decisions=(*table.decisions, *doubts))
    decisions = (*frame.decisions, Decision("Dates", "they seem wrong, so the rows are taken in the order given"))
    other_dates = (*frame.other_dates, position)
    return _table_of(replace(frame, dates={}, other_dates=other_dates, date_form="", decisions=decisions), options)


def _lay_out(value: Any, options: Settings, what: str) -> Table:
    cells = upright(value, what)
    if len(cells.columns) == 1 and cells.filled and (table := _lone_column(what, cells, options)):
        return table
    decisions: tuple[Decision, ...] = ()
    grid = unfolded(what, cells, options.get("column")) if what == "data" and AS_IT_STANDS not in options else None
    if grid and grid.cells is not None:
        cells = grid.cells
        decisions = grid.decisions
    elif is_dated_across(cells):
        cells = cells.turned()
    if not cells.filled:
        raise BadInput(f"{what} holds no numbers")
    frame = _frame_below_any_preamble(what, cells, options)
    if decisions:
        frame = replace(frame, decisions=decisions)
    table = _table_of(frame, options)
    calendar = table.series[0].calendar
    if calendar.order == "unsorted" and len(frame.dates) == 1:
        is_wide = len(calendar.rows) + len(calendar.undated) == table.length
        table = _with_dates_checked(table, frame, options) if is_wide else table
    if grid and grid.cells is None:  # A position in the columns settles that they are series.
        table = replace(table, each=replace(table.each, decisions=(*table.each.decisions, *grid.decisions)))
    disclose(table.decisions, options)
    return table
