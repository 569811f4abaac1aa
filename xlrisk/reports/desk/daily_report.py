"""The daily desk report. The templates and `xlrisk report` are all this."""

import datetime
from dataclasses import dataclass

from ... import samples
from ...inputs.cells.dates import spelled
from ...udfs.registry import Outcome, Rows
from ..kit.notice import MISSING, MISSING_IN_OWN_REPORT, add_notice
from ..kit.workbook import Workbook
from .desk_inputs import SCENARIO_HEADER, SHOCKS, Desk, Trading
from .desk_tables import Tables
from .summary_page import add_summary

__all__ = ["Desk", "Report", "Trading", "build", "sample_of_values", "template"]


@dataclass(frozen=True)
class Report:
    """The workbook, each function's outcome by subject, and the date of the last prices used."""

    content: bytes
    outcomes: dict[str, Outcome]
    as_of: str | None


def build(desk: Desk, live: bool = True, title: str = "Daily desk report", is_template: bool = False) -> Report:
    book = Workbook(title, live)
    if desk.trading:
        book.set_number_format("money", "#,##0.00" if desk.trading.shows_cents else "#,##0")
        book.set_number_format("price", "General")
    tables = Tables(book, desk)
    summary = tables.sheets["Summary"]
    add_summary(summary, tables, title)
    add_notice(summary, "A3:I3", missing=MISSING if is_template else MISSING_IN_OWN_REPORT)
    last = tables["Data check"].spill.lookup("Last date").value
    return Report(book.close(), tables.outcomes, spelled(last) if isinstance(last, float) else None)


def _sample() -> Desk:
    def day(text: str) -> datetime.datetime:
        return datetime.datetime.fromisoformat(text)

    periods = [("August 2015", "2015-08-17", "2015-08-25"), ("Brexit vote", "2016-06-23", "2016-06-27")]
    periods += [("February 2018", "2018-01-26", "2018-02-08"), ("Fourth quarter of 2018", "2018-10-03", "2018-12-21")]
    scenarios: Rows = [SCENARIO_HEADER, *([name, day(start), day(end), None] for name, start, end in periods), *SHOCKS]
    positions = [
        [*row, book] for row, book in zip(samples.HOLDINGS, ("Book", "Equities", "Equities", "Energy"), strict=True)
    ]
    prices = samples.prices(since=2015)
    return Desk(prices, positions, scenarios, limit=100_000.0, source=samples.CREDIT, finds_runs=True)


def template() -> bytes:
    return build(_sample(), is_template=True).content


def sample_of_values() -> bytes:
    return build(_sample(), live=False, title="Daily desk report: a sample").content
