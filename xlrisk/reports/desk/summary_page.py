"""The desk report's first sheet: one page, with all that a desk head needs in order to sign it."""

from ...samples import MARKET_CREDIT
from ...version import __version__
from ..kit import parts
from ..kit.formulas import choose, clipped, equal, has_text, is_number, replaced, words
from ..kit.method_names import in_words
from ..kit.styles import TINT
from ..kit.workbook import Ref, Sheet
from . import summary_blocks as desk_blocks
from . import summary_charts as desk_charts
from .desk_tables import NOT_RUN, Tables
from .summary_blocks import HEADLINE_MARK, Block
from .summary_status import FIRST_FREE_ROW, add_status

_WIDTHS = (31, 12, 12, 12, 12, 22, 12, 12, 13)
# The cells that each column of a table takes.
_LEFT = ("A", "B", "C", "D", "E")
_RIGHT = ("F:H", "I")
_ACROSS = ("A", "B", "C", "D:I")
_INDENTS = ("indent", "inset")
_NOTE_LINE = 132  # The characters of a method's note that fit on a line.


def _put(summary: Sheet, span: str, row: int, content: Ref | str, style: str) -> None:
    first, _, last = span.partition(":")
    if last:
        summary.merged(f"{first}{row}:{last}{row}", content, style)
    else:
        summary.put(f"{first}{row}", content, style)


def _problem(summary: Sheet, tables: Tables, span: str, row: int, text: Ref) -> None:
    whole = tables.workings.add(f"Summary: the note in {span[0]}{row}", text)
    _put(summary, span, row, clipped(whole, 170, "... (see Workings)"), "note alert wrap" + " inset" * (span[0] != "A"))
    if text.value or summary.book.live:
        summary.set_row(row - 1, 25)


def _rows(summary: Sheet, block: Block) -> list[list[Ref]]:
    """A report of values needs no room to grow."""
    return [row for row in block.rows if summary.book.live or row[0].value != ""]


def _block(summary: Sheet, tables: Tables, top: int, spans: tuple[str, ...], block: Block, height: int = 0) -> int:
    """Writes a table of at least `height` rows. Gives the first free row below it."""
    whole, rows = f"{spans[0][0]}:{spans[-1][-1]}", _rows(summary, block)
    inset = " inset" * (whole[0] != "A")
    _put(summary, whole, top, block.title, "section" + inset)
    styles = [block.styles[0] + inset, *block.styles[1:]]
    for span, label, style in zip(spans, block.labels, styles, strict=True):
        side = "right" if style in ("money", "percent") else next((s for s in _INDENTS if s in style), "left")
        _put(summary, span, top + 1, label, f"label {side}")
    for row, cells in enumerate(rows, top + 2):
        for span, cell, style in zip(spans, cells, styles, strict=True):
            _put(summary, span, row, cell, style + " top")
    end, first = top + 2 + max(len(rows), height), f"${whole[0]}{top + 2}"
    area = f"{whole[0]}{top + 2}:{whole[-1]}{max(end - 1, top + 2)}"
    for test, look in (
        (f'OR({first}="Total",LEFT({first},7)="Total (")', {"bold": True}),
        (f'RIGHT({first},{len(HEADLINE_MARK)})="{HEADLINE_MARK}"', {"bold": True, "bg_color": TINT}),
    ):
        rule = {"type": "formula", "criteria": test, "format": summary.book.file.add_format(look)}
        summary.page.conditional_format(area, rule)
    _problem(summary, tables, whole, end, block.problem)
    return end + 1


def _pair(summary: Sheet, tables: Tables, top: int, left: Block, right: Block) -> int:
    height = max(len(_rows(summary, block)) for block in (left, right))
    _block(summary, tables, top, _LEFT, left, height)
    return _block(summary, tables, top, _RIGHT, right, height)


def _methods(summary: Sheet, tables: Tables, top: int, block: Block) -> int:
    for row, cells in enumerate(_rows(summary, block), top + 1):
        summary.set_row(row, 15 + 12 * (len(cells[-1].value) // _NOTE_LINE))
    return _block(summary, tables, top, _ACROSS, block)


def _subtitle(tables: Tables) -> Ref:
    check = tables["Data check"]
    line = parts.period_line(check.spill, "Losses are positive, except in P&L. ")
    if tables.desk.trading:
        base = check.spill.lookup("Base currency")
        line = words(choose(equal(base, "none"), "", words("In ", base, ". ")), line)
    source = tables.settings["Source"]
    line = words(line, choose(equal(source, MARKET_CREDIT), words(". ", source), ""))
    return choose(check.failed, words("The data were not read: ", check.why), line)


def _foot(summary: Sheet, tables: Tables, top: int) -> int:
    """The settings, and the lines to sign. Gives the last row."""
    settings, check = tables.settings, tables["Data check"]
    options = tables.options.risk if tables.desk.trading else settings["DataOptions"]
    said = words(
        "Method: ", in_words(settings["Method"]),
        ". Latest days used: ", choose(has_text(settings["History"]), settings["History"], "all"),
        ". Backtest window: ", settings["BacktestWindow"],
        " days. Options: ", replaced(words(choose(has_text(options), options, "none"), "."), "; .", "."),
    )  # fmt: skip
    summary.merged(f"A{top}:I{top}", said, "note fit")
    parts.source_line(summary, f"A{top + 1}:I{top + 1}", settings)
    last = tables.workings.add("Date of the data", check.spill.lookup("Last date"), "date right")
    dated = choose(
        check.failed, "Data not read", is_number(last), words("Data to ", parts.iso_day(last)), "Undated data"
    )
    running = Ref(f'IFERROR(LEFT(RISK_VERSION(),FIND(" (",RISK_VERSION())-1),"{NOT_RUN}")', f"xlrisk {__version__}")
    version = tables.workings.add("Version", running)
    summary.set_row(top + 1, 32)
    _put(summary, "A:B", top + 2, words("Prepared by: ", settings["PreparedBy"]), "signature")
    _put(summary, "C:F", top + 2, words("Approved by: ", settings["ApprovedBy"]), "signature")
    _put(summary, "G:I", top + 2, words(dated, "; ", version), "signature fit right")
    return top + 2


def add_summary(summary: Sheet, tables: Tables, title: str) -> None:
    add_status(summary, tables)
    summary.set_row(FIRST_FREE_ROW - 2, 8)
    row = _pair(summary, tables, FIRST_FREE_ROW, desk_blocks.books(tables), desk_blocks.stress(tables))
    largest = desk_blocks.contributions(tables)
    desk_charts.add_contributions(summary, tables, f"F{row}", (424, 186))
    row = _block(summary, tables, row, _LEFT, largest, len(largest.rows))
    if tables.desk.trading:
        row = _pair(summary, tables, row, desk_blocks.factors(tables), desk_blocks.greeks(tables))
    row = _methods(summary, tables, row, desk_blocks.methods(tables))
    _problem(summary, tables, "A:I", row + desk_charts.ROWS, desk_charts.add_history(summary, tables, row))
    last = _foot(summary, tables, row + desk_charts.ROWS + 1)
    parts.summary_sheet(summary, title, _subtitle(tables), _WIDTHS, last)
