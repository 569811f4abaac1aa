"""A table as the layout step hands it on: its series, each with its name and calendar, and what was decided."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...engine.core.arrays import Floats, Integers, Settings
from ...engine.core.errors import BadInput
from ...engine.core.notes import warn
from ..base.decisions import Decision, Unclear, as_option, disclose, doubt, listed
from ..cells.date_system import result_days_behind
from ..cells.dates import spelled, to_datetime
from ..cells.grid import Grid, shown
from .body import Body
from .fields import field_of

_NO_ROWS = np.empty(0, int)
NEIGHBOURS = 3  # So many columns on each side are compared with one.


@dataclass(frozen=True, eq=False)
class Calendar:
    """Some rows of the body in time order, as offsets from its start. A date that is repeated is there each time.

    `undated` has the rows that belong here and have no date, which must have no value either.
    """

    rows: Integers
    dates: Floats | None
    order: str
    position: int | None = None
    undated: Integers = field(default_factory=lambda: _NO_ROWS)


@dataclass(frozen=True)
class Series:
    """One column of values, or in long form one asset's rows of it.

    `header` is the heading text that describes the values, and `notes` is all the rest above them, such as a row of
    units. Both are empty where there is none. `aliases` are other names by which it may be asked for.
    """

    name: str
    position: int
    calendar: Calendar
    header: str = ""
    notes: str = ""
    aliases: tuple[str, ...] = ()
    close_position: int | None = None  # In long form, the column of the close if this is the adjusted close.
    name_in_data: str = ""  # If `alias=` has given it another.


class SeriesValues(NamedTuple):
    """Some series side by side in time order, with NaN for missing. `rows` are offsets from the body's start."""

    values: Floats
    rows: Integers
    dates: Floats | None
    percent_signs: list[bool]
    decisions: tuple[Decision, ...] = ()


@dataclass(frozen=True)
class Choice:
    """The series to measure when nobody names them, with the decisions behind that; or why there are none."""

    columns: tuple[int, ...]
    decisions: tuple[Decision, ...] = ()
    refusal: Unclear | None = None


@dataclass(frozen=True)
class Table:
    """A series is read only when asked for, so a fault in one that is not used does no harm.

    `assets` chooses one series for each asset. `each` is for figures that are given for every series alone, and may
    keep several prices of one asset. `fields` groups the series that describe one asset.
    """

    body: Body
    series: tuple[Series, ...]
    assets: Choice
    each: Choice
    fields: tuple[tuple[int, ...], ...] = ()
    numbered: tuple[int, ...] = ()  # Those that `column=1`, `column=2` and so on mean.
    date_form: str = ""
    neighbours: tuple[Series, ...] = ()  # Those nearest to the one that `column=` chose, which may show what it is.
    decisions: tuple[Decision, ...] = ()

    @property
    def what(self) -> str:
        return self.body.what

    @property
    def grid(self) -> Grid:
        return self.body.grid

    @property
    def start(self) -> int:
        return self.body.start

    @property
    def length(self) -> int:
        return self.body.stop - self.body.start

    @cached_property
    def names(self) -> list[str]:
        return [series.name for series in self.series]

    @property
    def headed(self) -> bool:
        return any(series.header for series in self.series)

    @property
    def dated(self) -> bool:
        return self.series[0].calendar.dates is not None

    @property
    def order(self) -> str:
        return self.series[0].calendar.order

    @property
    def padding(self) -> int:
        """The number of wholly blank rows between the header and the data, which are no missing observations."""
        for row in range(self.start, self.body.stop):
            if any(cell is not None for cell in self.grid.row(row)):
                return row - self.start
        return 0

    def measured(self, options: Settings, each: bool = False) -> tuple[int, ...]:
        """The series to use when nobody names them. Warns of those that are left out."""
        choice = self.each if each else self.assets
        if choice.refusal:
            raise choice.refusal
        disclose(choice.decisions, options)
        return choice.columns

    @cached_property
    def _index(self) -> list[dict[str, list[int]]]:
        named: dict[str, list[int]] = {}
        known_as: dict[str, list[int]] = {}
        for j, series in enumerate(self.series):
            if series.header:
                named.setdefault(series.name.casefold(), []).append(j)
            for alias in dict.fromkeys(alias.casefold() for alias in series.aliases):
                known_as.setdefault(alias, []).append(j)
        return [named, known_as]

    def knows(self, name: str) -> bool:
        named, known_as = self._index
        folded = name.casefold()
        return folded in named or folded in known_as

    def find(self, name: str) -> int | None:
        """The series with this name, or else this alias, in any letter case."""
        for index in self._index:
            matches = index.get(name.casefold(), [])
            if len(matches) > 1:
                matches = [j for j in matches if j in self.assets.columns] or matches
            if len(matches) > 1:
                raise BadInput(f'{self.what} has {len(matches)} columns named "{name}"')
            if matches:
                return matches[0]
        return None

    def around(self, column: int) -> tuple[Series, ...]:
        """Return the series nearest to one, though `column=` may have set them aside."""
        before = self.series[max(column - NEIGHBOURS, 0) : column]
        return (*before, *self.series[column + 1 : column + 1 + NEIGHBOURS], *self.neighbours)

    def require_distinct_assets(self, columns: Sequence[int]) -> None:
        for group in self.fields:
            held = [self.names[j] for j in group if j in columns]
            if len(held) > 1:
                raise BadInput(
                    f"{listed(held)} are fields of one asset, and cannot be held as a portfolio; give one amount"
                )

    def beside_close(self, column: int) -> SeriesValues | None:
        """Return the asset's close and this series, if this series is its adjusted close."""
        series = self.series[column]
        if series.close_position is None:
            close = self._unadjusted(column)
            return None if close is None else self.values([close, column])
        both = replace(self, series=(replace(series, position=series.close_position), series))
        try:
            return both.values([0, 1])
        except BadInput as fault:  # One in a column that gives no returns is no reason to refuse.
            warn(f"{series.name} is valued at its adjusted close, as its close cannot be read: {fault}")
            return None

    def _unadjusted(self, column: int) -> int | None:
        """The close of the same asset, if this series is its adjusted close."""
        for group in (group for group in self.fields if column in group):
            names = {j: field.name for j in group if (field := field_of(self.series[j].header))}
            closes = [j for j, name in names.items() if name == "close"]
            if names.get(column) == "adjusted" and len(closes) == 1:
                return closes[0]
        return None

    def place(self, offset: int, column: int) -> str:
        series = self.series[column]
        cell = self.body.place(self.start + offset, series.position)
        return f"{cell} ({series.name})" if series.header else cell

    def offset_of(self, column: int, offset: int, date: float | None) -> int:
        """Return a series' own offset for a row of `SeriesValues`, which may have taken it from another."""
        calendar = self.series[column].calendar
        if date is None or calendar.dates is None:
            return offset
        rows_on_date = calendar.rows[calendar.dates == date]
        if not len(rows_on_date) or offset in rows_on_date:
            return offset
        return int(rows_on_date[0])

    def place_of(self, column: int, offset: int, date: float | None) -> str:
        dates = self.series[column].calendar.dates
        if date is not None and dates is not None and date not in dates:
            return f"{self.names[column]} on {spelled(date)}"
        return self.place(self.offset_of(column, offset, date), column)

    def option_for(self, column: int) -> str:
        """What `column=` must say to choose this series."""
        name = self.names[column]
        unique = [other.casefold() for other in self.names].count(name.casefold()) == 1
        return as_option(name if unique else "", self.numbered.index(column) + 1 if column in self.numbered else 0)

    def raw(self, column: int) -> tuple[Floats, bool]:
        """A column as it lies on the sheet, and whether it had percent signs."""
        series = self.series[column]
        calendar = series.calendar
        rows = (
            None
            if len(calendar.rows) + len(calendar.undated) == self.length
            else np.append(calendar.rows, calendar.undated)
        )
        return self.body.numbers(series.position, lambda offset: self.place(offset, column), rows)

    def values(self, columns: Sequence[int]) -> SeriesValues:
        """Return these series side by side, on the dates that any of them has."""
        if len(columns) == 1:
            return self._on_one_calendar(self.series[columns[0]].calendar, columns)
        by_calendar: dict[Calendar, list[int]] = {}
        for column in columns:
            by_calendar.setdefault(self.series[column].calendar, []).append(column)
        parts = [self._on_one_calendar(calendar, group) for calendar, group in by_calendar.items()]
        if len(parts) == 1:
            return parts[0]

        dates = np.unique(np.concatenate([part.dates for part in parts if part.dates is not None]))
        values = np.full((len(dates), len(columns)), np.nan)
        rows = np.zeros(len(dates), int)
        percent_signs = [False] * len(columns)
        places = {column: j for j, column in enumerate(columns)}
        # In reverse, so that a date takes its row from the first calendar that has it.
        for part, group in reversed(list(zip(parts, by_calendar.values(), strict=True))):
            assert part.dates is not None
            at = np.searchsorted(dates, part.dates)
            rows[at] = part.rows
            for k, column in enumerate(group):
                values[at, places[column]] = part.values[:, k]
                percent_signs[places[column]] = part.percent_signs[k]
        decisions = tuple(decision for part in parts for decision in part.decisions)
        return SeriesValues(values, rows, dates, percent_signs, decisions)

    def _on_one_calendar(self, calendar: Calendar, columns: Sequence[int]) -> SeriesValues:
        read = [self.raw(column) for column in columns]
        values = read[0][0][:, None] if len(read) == 1 else np.array([numbers for numbers, _ in read]).T
        percent_signs = [has_signs for _, has_signs in read]
        if len(calendar.undated):
            strays = calendar.undated[~np.isnan(values[calendar.undated]).all(axis=1)]
            if len(strays):
                raise self._undated(self.start + int(strays[0]), calendar.position)
        if len(calendar.rows) < len(values) or calendar.order != "oldest first":
            values = values[calendar.rows]
        return self._without_repeats(SeriesValues(values, calendar.rows, calendar.dates, percent_signs))

    def _without_repeats(self, read: SeriesValues) -> SeriesValues:
        """Return the values with one row for each date. Rows that share a date must agree."""
        dates = read.dates
        if dates is None:
            return read
        firsts = np.flatnonzero(np.diff(dates, prepend=-np.inf))
        if len(firsts) == len(dates):
            return read
        low = np.fmin.reduceat(read.values, firsts)
        high = np.fmax.reduceat(read.values, firsts)
        clashes = firsts[(low < high).any(axis=1)]
        if len(clashes):
            at = clashes[0]
            place = self.body.place(self.start + int(read.rows[at + 1]))
            raise BadInput(
                f"{place} repeats the date {spelled(dates[at])} of row {self.start + read.rows[at] + 1} with another "
                "value; duplicate dates must agree, so mend the wrong one, or if each row is an event of its own, such "
                "as a loss, leave the dates out of the range"
            )
        repeats = (
            f"{len(dates) - len(firsts)} duplicate rows repeat an earlier date and its values, and are counted once"
        )
        return SeriesValues(low, read.rows[firsts], dates[firsts], read.percent_signs, (doubt("Dates", repeats),))

    def _undated(self, row: int, position: int | None) -> BadInput:
        cell = None if position is None else self.body.cell(row, position)
        if cell is None:
            return BadInput(f"{self.body.place(row)} has a value but no date")
        return BadInput(f"{self.body.place(row, position)} holds {shown(cell)}, which is not a date")

    def date_cell(self, serial: float) -> float | datetime.datetime:
        """A date for a result: a serial number if that is how dates came, else a datetime."""
        return serial - result_days_behind() if self.date_form == "serial numbers" else to_datetime(serial)
