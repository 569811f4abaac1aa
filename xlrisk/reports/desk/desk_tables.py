"""The desk report while it is written: its inputs, and each function's table, which the summary draws on."""

from dataclasses import dataclass
from typing import Literal

from ...udfs.about import NOTHING_TO_SAY
from ...udfs.registry import Outcome
from ..kit.formulas import any_of, choose, has_error
from ..kit.input_sheets import write_any_table, write_positions, write_prices
from ..kit.native_charts import ChartSeries
from ..kit.references import FunctionCall, Ref
from ..kit.settings_sheet import write_settings
from ..kit.spills import Spill, write_spill
from ..kit.table_sheets import write_table
from ..kit.workings import Workings
from ..kit.worksheet import ColumnLook, Layout, Worksheet
from .contents import Has
from .desk_inputs import Desk
from .desk_settings import guide_of, settings_of, write_options

TOP = 5  # The lines, and the factors, that the summary lists by name.
TOP_ROWS = TOP + 2  # With a row for the others, and the total.
NOT_RUN = "the xlrisk functions did not run"
_LAST_COLUMN_OF_FIGURES = 10

# When RISK_WHY is asked about a table. It computes its cell again, so it is asked only when there is cause.
# "lacking" is for a table in which no column says why a figure is missing.
Explained = Literal["failed", "lacking", "always"]


@dataclass(frozen=True)
class ResultTable:
    """A function's table, a test of whether its formula failed, and a cell that says why it did or lacks a figure."""

    spill: Spill
    failed: Ref
    why: Ref


class DeskTables:
    """Writes the settings, prices and positions, and keeps each table that is added: `tables[name]`.

    The outcome of its function is `outcomes[name]`. A sheet leaves in `series` and `cells` whatever else it has made
    for the summary.
    """

    def __init__(self, sheets: dict[str, Worksheet], desk: Desk) -> None:
        self.desk = desk
        self.sheets = sheets
        self.outcomes: dict[str, Outcome] = {}
        self.series: dict[str, list[ChartSeries]] = {}
        self.cells: dict[str, Ref] = {}
        self._tables: dict[str, ResultTable] = {}
        self.workings = Workings(sheets["Workings"])
        self.settings = write_settings(sheets["Settings"], settings_of(desk), guide_of(desk))
        self.prices = write_prices(sheets["Prices"], self.workings, desk.prices, self.header_width or 13)
        write_lines = write_any_table if Has.TERMS in desk.has else write_positions
        self.positions = write_lines(sheets["Positions"], self.workings, desk.positions)
        self.options = write_options(self.workings, self.settings, desk.has)

    def __getitem__(self, name: str) -> ResultTable:
        return self._tables[name]

    @property
    def header_width(self) -> float | None:
        """The width for a header such as "USD zero 10Y %". It is None where an ordinary column has room."""
        return 17 if Has.FACTORS in self.desk.has else None

    def keep(self, name: str, spill: Spill, outcome: Outcome, explained: Explained = "failed") -> None:
        """Keep a table that has been written, and put the reason for any failure among the workings."""
        corner = spill.raw(0, 0).text
        # Through xlwings' own route, an error is text.
        failed = Ref(f'IFERROR(LEFT({corner},1)="#",TRUE)', outcome.error is not None)
        why = Ref(f'IFERROR(RISK_WHY({corner}),"{NOT_RUN}")', outcome.why or NOTHING_TO_SAY)
        if explained == "lacking":
            bottom = spill.top + TOP_ROWS
            first_rows = spill.sheet.area(spill.top, spill.left, bottom, spill.left + _LAST_COLUMN_OF_FIGURES)
            why = choose(any_of(failed, has_error(first_rows)), why, NOTHING_TO_SAY)
        elif explained == "failed":
            why = choose(failed, why, NOTHING_TO_SAY)
        self._tables[name] = ResultTable(spill, failed, self.workings.add(f"{name}: reason", why))
        self.outcomes[name] = outcome

    def fail_also(self, name: str, test: Ref, why: Ref) -> None:
        """Count a table as failed when a test holds, though its formula has answered."""
        table = self._tables[name]
        reason = self.workings.add(f"{name}: reason, or refusal", choose(test, why, table.why))
        self._tables[name] = ResultTable(table.spill, any_of(table.failed, test), reason)

    def add_sheet(
        self,
        name: str,
        title: str | Ref,
        formula: FunctionCall,
        layout: Layout,
        rest: ColumnLook | None = None,
        explained: Explained = "failed",
    ) -> None:
        """Write a table on the sheet of this name, and keep it."""
        self.keep(name, write_table(self.sheets[name], title, formula, layout, rest), formula.outcome, explained)

    def add_working(self, name: str, row: int, formula: FunctionCall, explained: Explained = "failed") -> None:
        """Write a table of a fixed size on the Workings sheet, from this row down, and keep it."""
        sheet = self.workings.sheet
        sheet.put(f"D{row - 1}", name, "bold")
        spill = write_spill(sheet, f"D{row}", formula.ref, lambda i, j: "money" if i and j else "fit right")
        self.keep(name, spill, formula.outcome, explained)
