"""The summary's table of books."""

from typing import Any

from ..kit.formulas import NO_FIGURE, any_of, choose, equal, first_case, or_else, total, words
from ..kit.references import Ref, literal
from .desk_sheets import has_books
from .desk_tables import DeskTables
from .summary_blocks import SummaryBlock, depth_of, share_of, total_row, why_missing
from .table_columns import ContributionColumn as Column

_LEAST_ROOM = 7  # A live report lists so many books, and sums any more in its last row.
_FIGURES = {Column.VALUE: "value", Column.VAR_ALONE: "VaR", Column.ES_ALONE: "ES", Column.PART_OF_VAR: "part of VaR"}


def _row(name: Any, figures: dict[int, Ref], total_var: Ref) -> list[Any]:
    share = share_of(figures[Column.PART_OF_VAR], total_var)
    return [name, figures[Column.VALUE], figures[Column.VAR_ALONE], figures[Column.ES_ALONE], share]


def books(tables: DeskTables) -> SummaryBlock:
    """Return each book alone, then what holding them together saves, so that VaR and ES add up to the total."""
    table = tables["Books"]
    add = tables.workings.add
    depth = depth_of(table)
    row_count, totals = total_row(tables, "Books", depth)
    book_count = add(
        "Books named", first_case([(table.failed, 0.0), (has_books(tables), row_count - 1)], otherwise=0.0)
    )
    total_var = add("Books: total VaR", totals[Column.VAR_ALONE], "money")

    def sum_of_first(rows: Ref, column: int) -> Ref:
        return total(table.spill.below_header(column, depth), rows)

    savings = []
    for column in (Column.VAR_ALONE, Column.ES_ALONE):
        saving = or_else(totals[column] - sum_of_first(book_count, column), NO_FIGURE)
        savings.append(add(f"Diversification of {_FIGURES[column]}", saving, "money"))

    room = max(_LEAST_ROOM, int(book_count.value))
    crowded = book_count > room
    unlisted = {}
    for column, figure in _FIGURES.items():
        rest = or_else(sum_of_first(book_count, column) - sum_of_first(literal(room - 1), column), NO_FIGURE)
        unlisted[column] = add(f"Books not listed: {figure}", choose(crowded, rest, 0.0), "money")
    rows_listed = add("Books: rows listed", choose(crowded, float(room), book_count))
    place_of_total = add("Books: row of the total", rows_listed + choose(book_count > 1, 2, 1))

    unlisted_row = _row(words(book_count - (room - 1), " other books, summed"), unlisted, total_var)
    savings_row = ["Diversification", "", *savings, ""]
    total_label = choose(any_of(table.failed, has_books(tables)), "Total", "Total (no book is named)")
    last_row = _row(total_label, dict(enumerate(totals)), total_var)

    rows = []
    for place in range(1, room + 3):
        figures = {column: table.spill.shown(place, column) for column in _FIGURES}
        book_row = _row(table.spill.shown(place, Column.NAME), figures, total_var)
        if place == room:
            book_row = [choose(crowded, summed, cell) for summed, cell in zip(unlisted_row, book_row, strict=True)]
        is_book = rows_listed >= place
        is_total = equal(place_of_total, place)
        is_savings = place_of_total > place
        cells = []
        for of_book, of_total, of_savings in zip(book_row, last_row, savings_row, strict=True):
            cells.append(first_case([(is_book, of_book), (is_total, of_total), (is_savings, of_savings)], otherwise=""))
        rows.append(cells)
    labels = ["Book", "Value", "VaR", "ES", "Share of VaR"]
    styles = ["fit", "money", "money", "money", "percent"]
    return SummaryBlock("Books", labels, styles, rows, why_missing(table, savings))
