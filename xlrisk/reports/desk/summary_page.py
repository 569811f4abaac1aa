"""The desk report's first sheet: one page, with all that a desk head needs in order to sign it.

Rows count from 1 here. Each function that writes a band of the page returns the first free row below it.
"""

from collections.abc import Callable, Sequence

from ...samples import MARKET_CREDIT
from ...version import __version__
from ..kit.formulas import (
    choose,
    clipped,
    equal,
    first_case,
    has_text,
    is_number,
    iso_day,
    option_text,
    replaced,
    words,
)
from ..kit.method_names import in_words
from ..kit.references import Ref
from ..kit.styles import TINT
from ..kit.summary_parts import period_line, set_up_summary, source_line
from ..kit.worksheet import LINE_HEIGHT, Worksheet
from .books_block import books
from .contents import Has, suited
from .desk_tables import NOT_RUN, DeskTables
from .methods_block import HEADLINE_MARK, methods
from .source_blocks import contributions, factors, greeks
from .stress_block import stress
from .summary_blocks import SummaryBlock
from .summary_charts import HISTORY_ROWS, add_contributions_chart, add_history_charts
from .summary_status import FIRST_FREE_ROW, write_status

BlockEntry = tuple[Has, Callable[[DeskTables], SummaryBlock]]  # What a block needs, and the function that makes it.
Band = Callable[[Worksheet, DeskTables, int], int]

_WIDTHS = (31, 12, 12, 12, 12, 22, 12, 12, 13)
# The sheet's columns that each column of a block takes.
_LEFT = ("A", "B", "C", "D", "E")
_RIGHT = ("F:H", "I")
_ACROSS = ("A", "B", "C", "D:I")
_CHARACTERS_IN_A_NOTE = 132  # Those of a method's note that fit on a line.
_NOTE_HEIGHT = 12
_LONGEST_PROBLEM = 170  # Its row has room for two lines.


def _inset_at(columns: str, style: str) -> str:
    """Return a style, indented if it stands to the right of another block."""
    return style if columns.startswith("A") else f"{style} inset"


def _label_style(column_style: str) -> str:
    if column_style in ("money", "percent"):
        return "label right"
    for indentation in ("indent", "inset"):
        if indentation in column_style:
            return f"label {indentation}"
    return "label left"


def _write_problem(summary: Worksheet, tables: DeskTables, columns: str, row: int, problem: Ref) -> None:
    in_full = tables.workings.add(f"Summary: the note in {columns[0]}{row}", problem)
    shortened = clipped(in_full, _LONGEST_PROBLEM, "... (see Workings)")
    summary.put_across(columns, row, shortened, _inset_at(columns, "note alert wrap"))
    if problem.value or summary.book.live:
        summary.set_row(row - 1, 25)


def _shown_rows(summary: Worksheet, block: SummaryBlock) -> list[list[Ref]]:
    """Return a block's rows. A report of values needs no room to grow, so it drops the empty ones."""
    if summary.book.live:
        return block.rows
    return [row for row in block.rows if row[0].value != ""]


def _highlight_rows(summary: Worksheet, left: str, top: int, right: str, bottom: int) -> None:
    """Make a total and the headline method stand out, in whichever row they come to be."""
    cells = f"{left}{top}:{right}{bottom}"
    name = f"${left}{top}"
    summary.highlight(cells, f'OR({name}="Total",LEFT({name},7)="Total (")', {"bold": True})
    summary.highlight(cells, f'RIGHT({name},{len(HEADLINE_MARK)})="{HEADLINE_MARK}"', {"bold": True, "bg_color": TINT})


def _write_block(
    summary: Worksheet, tables: DeskTables, top: int, spans: Sequence[str], block: SummaryBlock, least_rows: int = 0
) -> int:
    left = spans[0][0]
    right = spans[-1][-1]
    columns = f"{left}:{right}"
    styles = [_inset_at(columns, block.styles[0]), *block.styles[1:]]
    summary.put_across(columns, top, block.title, _inset_at(columns, "section"))
    for span, label, style in zip(spans, block.labels, styles, strict=True):
        summary.put_across(span, top + 1, label, _label_style(style))

    first_row = top + 2
    rows = _shown_rows(summary, block)
    for row, cells in enumerate(rows, first_row):
        for span, cell, style in zip(spans, cells, styles, strict=True):
            summary.put_across(span, row, cell, f"{style} top")
    problem_row = first_row + max(len(rows), least_rows)
    _highlight_rows(summary, left, first_row, right, max(problem_row - 1, first_row))
    _write_problem(summary, tables, columns, problem_row, block.problem)
    return problem_row + 1


def side_by_side(left: BlockEntry, right: BlockEntry) -> Band:
    """Return a band with a block of five columns and a block of two. Each appears if its own needs are met."""

    def write(summary: Worksheet, tables: DeskTables, top: int) -> int:
        blocks = {}
        for spans, (needs, make_block) in ((_LEFT, left), (_RIGHT, right)):
            if needs in tables.desk.has:
                blocks[spans] = make_block(tables)
        height = max((len(_shown_rows(summary, block)) for block in blocks.values()), default=0)
        free_row = top
        for spans, block in blocks.items():
            free_row = _write_block(summary, tables, top, spans, block, height)
        return free_row

    return write


def _write_contributions(summary: Worksheet, tables: DeskTables, top: int) -> int:
    block = contributions(tables)
    add_contributions_chart(summary, tables, f"F{top}")
    return _write_block(summary, tables, top, _LEFT, block, least_rows=len(block.rows))  # The chart needs them all.


def _write_methods(summary: Worksheet, tables: DeskTables, top: int) -> int:
    block = methods(tables)
    for row, (*_, note) in enumerate(_shown_rows(summary, block), top + 2):
        more_lines = len(note.value) // _CHARACTERS_IN_A_NOTE
        summary.set_row(row - 1, LINE_HEIGHT + _NOTE_HEIGHT * more_lines)
    return _write_block(summary, tables, top, _ACROSS, block)


def _write_history(summary: Worksheet, tables: DeskTables, top: int) -> int:
    problem = add_history_charts(summary, tables, top)
    _write_problem(summary, tables, "A:I", top + HISTORY_ROWS, problem)
    return top + HISTORY_ROWS + 1


def _settings_line(tables: DeskTables) -> Ref:
    settings = tables.settings
    options = words(tables.options.risk, option_text(("unshocked=", settings["Unshocked"])))
    with_full_stop = words(choose(has_text(options), options, "none"), ".")
    return words(
        "Method: ", in_words(settings["Method"]),
        ". Latest days used: ", choose(has_text(settings["History"]), settings["History"], "all"),
        ". Backtest window: ", settings["BacktestWindow"],
        " days. Options: ", replaced(with_full_stop, "; .", "."),
    )  # fmt: skip


def _date_and_version(tables: DeskTables) -> Ref:
    data_check = tables["Data check"]
    last_date = tables.cells["Today"]
    cases = [(data_check.failed, "Data not read"), (is_number(last_date), words("Data to ", iso_day(last_date)))]
    running = Ref(f'IFERROR(LEFT(RISK_VERSION(),FIND(" (",RISK_VERSION())-1),"{NOT_RUN}")', f"xlrisk {__version__}")
    version = tables.workings.add("Version", running)
    return words(first_case(cases, otherwise="Undated data"), "; ", version)


def _write_foot(summary: Worksheet, tables: DeskTables, top: int) -> int:
    """Write the settings, the source, and the lines to sign."""
    settings = tables.settings
    summary.put_across("A:I", top, _settings_line(tables), "note fit")
    source_line(summary, f"A{top + 1}:I{top + 1}", settings["Source"])
    stamp = _date_and_version(tables)
    signatures = top + 2
    summary.set_row(signatures - 1, 32)
    summary.put_across("A:B", signatures, words("Prepared by: ", settings["PreparedBy"]), "signature")
    summary.put_across("C:F", signatures, words("Approved by: ", settings["ApprovedBy"]), "signature")
    summary.put_across("G:I", signatures, stamp, "signature fit right")
    return signatures + 1


def _subtitle(tables: DeskTables) -> Ref:
    data_check = tables["Data check"]
    line = period_line(data_check.spill, "Losses are positive, except in P&L. ")
    if Has.BASE_CURRENCY in tables.desk.has:
        base = data_check.spill.lookup("Base currency")
        line = words(choose(equal(base, "none"), "", words("In ", base, ". ")), line)
    source = tables.settings["Source"]
    # That a market is simulated is said at the top.
    line = words(line, choose(equal(source, MARKET_CREDIT), words(". ", source), ""))
    return choose(data_check.failed, words("The data were not read: ", data_check.why), line)


# The page below the status, from top to bottom, with what each band needs.
BANDS: list[tuple[Has, Band]] = [
    (Has.ANYTHING, side_by_side((Has.ANYTHING, books), (Has.ANYTHING, stress))),
    (Has.ANYTHING, _write_contributions),
    (Has.ANYTHING, side_by_side((Has.FACTORS, factors), (Has.GREEKS, greeks))),
    (Has.ANYTHING, _write_methods),
    (Has.ANYTHING, _write_history),
    (Has.ANYTHING, _write_foot),
]


def write_summary(summary: Worksheet, tables: DeskTables, title: str) -> None:
    write_status(summary, tables)
    free_row = FIRST_FREE_ROW
    for write_band in suited(BANDS, tables.desk.has):
        free_row = write_band(summary, tables, free_row)
    set_up_summary(summary, title, _subtitle(tables), _WIDTHS, last_row=free_row - 1)
