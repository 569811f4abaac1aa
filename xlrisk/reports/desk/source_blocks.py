"""The summary's tables of where the risk comes from: the largest lines, the largest factors, and the greeks."""

from ..kit.formulas import all_of, choose, equal, is_number, negated
from ..kit.references import Ref, literal
from .desk_sheets import book_of_largest, has_books
from .desk_tables import TOP_ROWS, DeskTables
from .summary_blocks import SummaryBlock, depth_of, share_of, total_row, why_missing
from .table_columns import ContributionColumn as Column

# By their columns in BOOK_VALUE.
_GREEKS = {
    2: "Cash delta: price times delta",
    3: "Cash gamma: added to it by a rise of 1%",
    4: "Vega: gain for a point of volatility",
    5: "Theta: gain for a calendar day",
    6: "DV01: gain if zero rates fall 1bp",
}


def _largest_parts(tables: DeskTables, name: str, middle: list[tuple[Ref, Ref]]) -> tuple[list[list[Ref]], Ref]:
    """Return the rows of a block of the largest parts of VaR, and its problem.

    Each row has a name, its two cells from `middle`, the part of VaR, and its share.
    """
    table = tables[name]
    _, totals = total_row(tables, name, TOP_ROWS)
    total_var = tables.workings.add(f"{name}: total VaR", totals[Column.PART_OF_VAR], "money")
    rows = []
    figures = []
    for row, (second, third) in enumerate(middle, 1):
        label = table.spill.shown(row, Column.NAME)
        label = choose(equal(label, "1 others"), "1 other", label)
        part = table.spill.shown(row, Column.PART_OF_VAR)
        rows.append([label, second, third, part, share_of(part, total_var)])
        figures += [third, part]
    return rows, why_missing(table, figures)


def contributions(tables: DeskTables) -> SummaryBlock:
    name = "Largest contributions"
    spill = tables[name].spill
    books_and_values = []
    for row in range(1, TOP_ROWS + 1):
        is_line = is_number(spill.raw(row, Column.MARGINAL_VAR))
        book = choose(all_of(is_line, negated(has_books(tables))), "none", book_of_largest(tables, row))
        books_and_values.append((book, spill.shown(row, Column.VALUE)))
    rows, problem = _largest_parts(tables, name, books_and_values)
    labels = [tables.desk.line_label, "Book", "Value", "Part of VaR", "Share"]
    return SummaryBlock(name, labels, ["fit", "fit left", "money", "money", "percent"], rows, problem)


def factors(tables: DeskTables) -> SummaryBlock:
    spill = tables["Largest factors"].spill
    alone = [(spill.shown(row, Column.VAR_ALONE), spill.shown(row, Column.ES_ALONE)) for row in range(1, TOP_ROWS + 1)]
    rows, problem = _largest_parts(tables, "Largest factors", alone)
    labels = ["Factor", "VaR alone", "ES alone", "Part of VaR", "Share"]
    return SummaryBlock("Risk by factor", labels, ["fit", "money", "money", "money", "percent"], rows, problem)


def greeks(tables: DeskTables) -> SummaryBlock:
    table = tables["Values"]
    _, totals = total_row(tables, "Values", depth_of(table))
    rows = [[literal(label), totals[column]] for column, label in _GREEKS.items()]
    problem = why_missing(table, [cell for row in rows for cell in row])
    return SummaryBlock("Greeks and DV01", ["Whole position", "Total"], ["fit", "money"], rows, problem)
