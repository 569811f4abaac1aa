"""What the small tables of the desk report's summary have in common. A live one's rows follow its data."""

from dataclasses import dataclass

from ...udfs.about import NOTHING_TO_SAY
from ..kit.formulas import NO_FIGURE, any_of, choose, count, equal, is_number, or_else, picked, words
from ..kit.references import Ref
from .desk_tables import DeskTables, ResultTable

_MOST_ROWS = 100_000  # That a live table is followed to.
_COLUMNS_OF_A_TOTAL = 7  # No block shows a later one.


@dataclass(frozen=True)
class SummaryBlock:
    """A small table, with a label and a style for each column. Its `problem` is the line that explains a gap."""

    title: str
    labels: list[str]
    styles: list[str]
    rows: list[list[Ref]]
    problem: Ref


def why_missing(table: ResultTable, figures: list[Ref]) -> Ref:
    """Return the reason that one of these figures is missing, or empty text if none is."""
    any_missing = any_of(*(equal(figure, NO_FIGURE) for figure in figures))
    why = choose(equal(table.why, NOTHING_TO_SAY), "the method gives none for this part of the position", table.why)
    return choose(any_of(table.failed, any_missing), words("No figure: ", why), "")


def share_of(part: Ref, var: Ref) -> Ref:
    return choose(is_number(part), or_else(part / var, "VaR is 0"), part)


def depth_of(table: ResultTable) -> int:
    """Return the number of rows that a table with a sheet of its own may come to have."""
    rows = len(table.spill.rows)
    return max(rows, _MOST_ROWS) if table.spill.sheet.book.live else rows


def total_row(tables: DeskTables, name: str, depth: int) -> tuple[Ref, list[Ref]]:
    """Return the number of a table's rows, and the first cells of its total.

    A line may itself be called Total, so the total is found by its place, which is last.
    """
    spill = tables[name].spill
    row_count = tables.workings.add(f"{name}: rows", count(spill.below_header(0, depth)))
    cells = []
    for column in range(_COLUMNS_OF_A_TOTAL):
        last_cell = or_else(picked(spill.below_header(column, depth), row_count), NO_FIGURE)
        cells.append(choose(equal(row_count, 0), NO_FIGURE, last_cell))
    return row_count, cells
