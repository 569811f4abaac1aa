"""The desk report's workbook, put together from the sheets that its portfolio has a use for."""

from dataclasses import dataclass

from ...inputs.cells.dates import spelled
from ...udfs.registry import Outcome
from ..kit.notice import MISSING, MISSING_IN_OWN_REPORT, add_notice
from ..kit.workbook import Workbook
from ..kit.worksheet import add_sheets
from .contents import Has, suited
from .desk_inputs import Desk
from .desk_sheets import SHEETS
from .desk_tables import DeskTables
from .summary_page import write_summary

_FIRST_TABS = ("Summary", "Settings", "Positions", "Scenarios", "Prices")


@dataclass(frozen=True)
class Report:
    """The workbook, each function's outcome by subject, and the date of the last prices used."""

    content: bytes
    outcomes: dict[str, Outcome]
    as_of: str | None


def _set_number_formats(book: Workbook, desk: Desk) -> None:
    if Has.BASE_CURRENCY in desk.has:  # A small figure is then a small amount of money, and never a return.
        book.set_number_format("money", "#,##0.00" if desk.shows_cents else "#,##0")
    if Has.FACTORS in desk.has:  # No one format suits prices, rates and spreads.
        book.set_number_format("price", "General")


def build(desk: Desk, live: bool = True, title: str = "Daily desk report", is_template: bool = False) -> Report:
    """Build the report. A `live` one keeps its formulas."""
    book = Workbook(title, live)
    _set_number_formats(book, desk)
    entries = suited(SHEETS, desk.has)
    tabs = [tab for entry in entries for tab in entry.tabs]
    tables = DeskTables(add_sheets(book, *_FIRST_TABS, *tabs, "Workings"), desk)
    for entry in entries:
        entry.write(tables)

    summary = tables.sheets["Summary"]
    write_summary(summary, tables, title)
    add_notice(summary, "A3:I3", missing=MISSING if is_template else MISSING_IN_OWN_REPORT)
    last_date = tables.cells["Today"].value
    as_of = spelled(last_date) if isinstance(last_date, float) else None
    return Report(book.close(), tables.outcomes, as_of)
