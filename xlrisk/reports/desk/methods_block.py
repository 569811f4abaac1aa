"""The summary's table of methods side by side."""

from ...engine.methods.catalogue import default_methods
from ...udfs.about import NOTHING_TO_SAY
from ..kit.formulas import NO_FIGURE, any_of, choose, equal, first_case, has_text, replaced, words
from ..kit.method_names import in_words, name_of
from ..kit.references import Ref
from .desk_tables import DeskTables, ResultTable
from .summary_blocks import SummaryBlock
from .table_columns import MethodColumn

HEADLINE_MARK = " (headline)"
_SEE_BELOW = "See below"


def _note(table: ResultTable, row: int, method: str = "") -> Ref:
    """Return a method's note, without the short names that formulas know the methods by."""
    note = table.spill.shown(row, MethodColumn.NOTE)
    # A bar marks the note's start, so that the method's name is replaced only there.
    reworded = replaced(words("|", note), f"|{method} ", "It ")
    reworded = replaced(reworded, "|", "")
    reworded = replaced(reworded, "hist, fhs or copula", "historical, filtered historical or copula")
    return first_case([(table.failed, _SEE_BELOW), (has_text(note), reworded)], otherwise=NOTHING_TO_SAY)


def _without_repeats(note: Ref, earlier_notes: dict[str, Ref]) -> Ref:
    """Return a note, or a pointer to an earlier method that has the same, so that a different one stands out."""
    kept = [(equal(note, NOTHING_TO_SAY), note), (equal(note, _SEE_BELOW), note)]
    repeats = [(equal(note, earlier), f"As for {title}") for title, earlier in earlier_notes.items()]
    return first_case([*kept, *repeats], otherwise=note)


def _headline_row(headline: ResultTable, method: Ref) -> list[Ref]:
    """Return a row for the headline method, which is empty if it is listed already."""
    is_listed = any_of(headline.failed, *(equal(method, name) for name in default_methods()))
    cells = [
        words(in_words(method), HEADLINE_MARK),
        headline.spill.shown(1, MethodColumn.VAR),
        headline.spill.shown(1, MethodColumn.ES),
        _note(headline, 1),
    ]
    return [choose(is_listed, "", cell) for cell in cells]


def methods(tables: DeskTables) -> SummaryBlock:
    """Return the methods that are compared by default, and then the headline method if it is not among them."""
    table = tables["Methods"]
    headline_method = tables.workings.add("Headline method", tables["Headline"].spill.shown(1, MethodColumn.NAME))
    rows = []
    notes: dict[str, Ref] = {}
    for row, method in enumerate(default_methods(), 1):
        title = name_of(method)
        label = choose(equal(headline_method, method), title + HEADLINE_MARK, title)
        var = choose(table.failed, NO_FIGURE, table.spill.shown(row, MethodColumn.VAR))
        es = choose(table.failed, NO_FIGURE, table.spill.shown(row, MethodColumn.ES))
        note = tables.workings.add(f"Note: {title}", _note(table, row, method))
        rows.append([label, var, es, _without_repeats(note, notes)])
        notes[title] = note
    rows.append(_headline_row(tables["Headline"], headline_method))
    labels = ["Method", "VaR", "ES", "Why it has no figure, or is a poor fit"]
    problem = choose(table.failed, words("No figure: ", table.why), "")
    return SummaryBlock("Methods side by side", labels, ["fit", "money", "money", "note indent wrap"], rows, problem)
