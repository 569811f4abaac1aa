"""Yields whose headers do not say so. A tenor gives them away, or the yields beside them do."""

import re
from dataclasses import replace

import numpy as np

from ...engine.core.arrays import Floats
from ...engine.core.errors import BadInput
from ..base.decisions import Decision, doubt
from ..cells.text import is_text
from ..layout.fields import field_of
from ..layout.header_hints import MOST_RATE, gives_a_tenor, header_hint, names_a_rate
from ..layout.table import Series, Table
from ..lexicon.series_words import RATES_THAT_ARE_TICKERS
from .series_kinds import AS_PRICES, DIFFERENCES, is_headed_as_a_rate

_BARE_TENOR = re.compile(r"[MmYy]?_?\d{1,3}(\.\d+)?")  # Such as 0.25, 10 or M3. Alone it could head anything.
_TITLE_ROWS = 10
_FEWEST_CHANGES = 20
_LIKE_STEPS = 4  # The mean steps of two yields are within so many times of each other.
_LEAST_CORRELATION = 0.5  # Of two yields' changes. That of a bank's shares with a yield is lower.


def _mean_step(values: Floats) -> float:
    steps = np.abs(np.diff(values[~np.isnan(values)]))
    return float(steps.mean()) if len(steps) else 0.0


def have_like_steps(first: Floats, second: Floats) -> bool:
    """Return whether two levels move by amounts of one size, so that differences suit both or neither."""
    smaller, larger = sorted([_mean_step(first), _mean_step(second)])
    return larger < _LIKE_STEPS * smaller


def is_at_a_rates_level(values: Floats) -> bool:
    return bool(np.nanmedian(np.abs(values)) < MOST_RATE)


def move_together(first: Floats, second: Floats) -> bool:
    """Return whether two levels on the same rows move as two yields do: by like steps, and mostly the same way."""
    both = ~np.isnan(first + second)
    changes = np.diff([first[both], second[both]])
    if changes.shape[1] < _FEWEST_CHANGES or not have_like_steps(first[both], second[both]):
        return False
    with np.errstate(invalid="ignore"):  # One that rises evenly has no correlation.
        return bool(np.corrcoef(changes)[0, 1] > _LEAST_CORRELATION)


def has_a_tenor(series: Series) -> bool:
    """Return whether its name has a tenor. A vendor puts Close or Last after a yield as after a price."""
    field = field_of(series.name)
    name = field.owner if field and field.is_price and field.name != "price" else series.name
    return header_hint(name) != "prices" and gives_a_tenor(name)


def _with_its_name(series: Series) -> Series:
    """Return the series with its name among its headings. In long form the name stands beside the values."""
    if series.name in series.notes or series.name in RATES_THAT_ARE_TICKERS:
        return series
    return replace(series, notes=f"{series.name} {series.notes}")


def _is_named_as_a_rate(series: Series) -> bool:
    return names_a_rate(series.name, _with_its_name(series).notes, 0)


def _title_of_a_yield(table: Table, series: Series) -> str:
    """Return a title that names a rate, if the header is only a field. A line such as "Yield: 2%" is no title."""
    field = field_of(series.name)
    if field is None or field.owner:
        return ""
    for row in range(min(table.start, _TITLE_ROWS)):
        cells = [cell for cell in table.grid.row(row) if cell is not None]
        if len(cells) == 1 and is_text(cells[0]) and ":" not in cells[0] and names_a_rate(cells[0], "", 0):
            return str(cells[0])
    return ""


def _yield_that_it_follows(table: Table, column: int) -> str:
    """Return the name of a yield beside this column that moves with it, or an empty string."""
    is_tenor = _BARE_TENOR.fullmatch(table.series[column].name) is not None
    for series in table.around(column):
        if not series.header:
            continue
        are_tenors = is_tenor and _BARE_TENOR.fullmatch(series.name) is not None
        if not are_tenors and not _is_named_as_a_rate(series):
            continue
        try:
            own, beside = replace(table, series=(table.series[column], series)).values([0, 1]).values.T
        except BadInput:  # A fault in a column that is not used does no harm.
            continue
        known = beside[~np.isnan(beside)]
        if move_together(own, beside) and (are_tenors or is_headed_as_a_rate(known, _with_its_name(series))):
            return series.name
    return ""


def _file_of_a_yield(table: Table, series: Series) -> str:
    """Return the file's name if it names a yield, and the header is only a field. A vendor heads any series Price."""
    file = table.grid.file
    if not file or file not in series.aliases or (series.header and field_of(series.name) is None):
        return ""
    return file if "yields" in map(header_hint, file.replace("_", " ").split()) and names_a_rate(file, "", 0) else ""


def doubt_of_a_yield(table: Table, column: int, values: Floats) -> list[Decision]:
    """Return a warning, if a column that was taken for prices is likely to be a yield."""
    series = table.series[column]
    if values[-1] >= MOST_RATE or not series.header and not table.grid.file:
        return []
    if has_a_tenor(series):
        sign = "its header gives a tenor"
    elif series.name not in series.notes and _is_named_as_a_rate(series):
        sign = "its name is that of a rate"
    elif title := _title_of_a_yield(table, series):
        sign = f'its title is "{title}"'
    elif neighbour := _yield_that_it_follows(table, column):
        sign = f'it moves with the column "{neighbour}"'
    elif file := _file_of_a_yield(table, series):
        sign = f'its file is named "{file}"'
    else:
        return []
    if not is_at_a_rates_level(values):
        return []
    text = f"{series.name} is taken for a price, but may be a yield, as {sign}"
    return [doubt("Kind", text, f"{DIFFERENCES}, or {AS_PRICES}")]
