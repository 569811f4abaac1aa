"""The desk report's sheets of figures, which its summary draws on."""

from dataclasses import dataclass
from typing import Any

from ...api.periods import LENGTHS
from ...udfs.about import NOTHING_TO_SAY
from ...udfs.registry import Outcome
from ..kit import parts
from ..kit.formulas import any_of, choose, has_error, has_text, or_else, raw, words
from ..kit.parts import Workings, table_sheet
from ..kit.workbook import Ref, Spill, Workbook, call
from .desk_inputs import GUIDE, TRADE_GUIDE, Desk, options_of, settings_of

TOP = 5
BINS = 60
NOT_RUN = "the xlrisk functions did not run"
_ONE_SIGMA = 0.841344746068543  # The level at which a normal VaR is one standard deviation.
_MONEY = (14, "money")
_PART = (16, "money")
_SHARES = [_MONEY, *[_PART, (14, "fine"), _PART, _PART] * 2]
_CONTRIBUTION_LAYOUT = [(22, "text"), *_SHARES, (16, "indent")]
_FACTOR_LAYOUT = [(26, "text"), *[_PART] * 9]
_VALUE_LAYOUT = [(30, "text"), *[(13, "money")] * 6, (9, "basis"), (9, "basis"), (11, "fine"), (16, "indent")]
_BOOK_COLUMN = 10
_WITHOUT_NOTES = ("Books", "Largest contributions", "Largest factors", "Values")  # No column says why a figure lacks.


@dataclass(frozen=True)
class Table:
    """`why` is a cell with the reason that the formula `failed` or lacks a figure. The headline's has its warnings."""

    spill: Spill
    failed: Ref
    why: Ref


class Tables:
    """Writes every sheet but the summary. `tables[name]` and `outcomes[name]` are each function's result."""

    def __init__(self, book: Workbook, desk: Desk) -> None:
        self.desk = desk
        self.sheets = parts.new_sheets(
            book,
            *("Summary", "Settings", "Positions", "Scenarios", "Prices", "Methods", "Books", "Contributions"),
            *(("Factors", "Values") if desk.trading else ()),
            "Stress",
            *(("Runs",) if desk.finds_runs else ()),
            *("Backtest", "Tests", "Data check", "Volatility", "Density", "Workings"),
        )
        self.workings = Workings(self.sheets["Workings"])
        self.outcomes: dict[str, Outcome] = {}
        self._tables: dict[str, Table] = {}
        guide = TRADE_GUIDE if desk.trading else GUIDE
        self.settings = parts.settings_sheet(self.sheets["Settings"], settings_of(desk), guide)
        if desk.trading:
            self._prices = self.workings.prices(self.sheets["Prices"], desk.prices, width=17)
            self._positions = self.workings.trades(self.sheets["Positions"], desk.positions)
        else:
            self._prices = self.workings.prices(self.sheets["Prices"], desk.prices)
            self._positions = self.workings.positions(self.sheets["Positions"], desk.positions)
        self.options = options_of(self.workings, self.settings, desk.trading is not None)
        self._held = (self._prices, self.settings["Level"], self._positions, self.settings["Horizon"])
        self._measures()
        self.has_books = self._contributions()
        self._stress()
        self.backtest = self._history()

    def __getitem__(self, name: str) -> Table:
        return self._tables[name]

    def _keep(self, name: str, spill: Spill, outcome: Outcome) -> None:
        corner = raw(spill, 0, 0)
        # Through xlwings' own route, an error is text.
        failed = Ref(f'IFERROR(LEFT({corner.text},1)="#",TRUE)', outcome.error is not None)
        why = Ref(f'IFERROR(RISK_WHY({corner.text}),"{NOT_RUN}")', outcome.why or NOTHING_TO_SAY)
        if name in _WITHOUT_NOTES:
            first_rows = spill.sheet.area(spill.top, spill.left, spill.top + TOP + 2, spill.left + _BOOK_COLUMN)
            why = choose(any_of(failed, has_error(first_rows)), why, NOTHING_TO_SAY)
        elif name != "Headline":  # RISK_WHY computes its cell again, so it is asked only when there is cause.
            why = choose(failed, why, NOTHING_TO_SAY)
        self._tables[name] = Table(spill, failed, self.workings.add(f"{name}: reason", why))
        self.outcomes[name] = outcome

    def _sheet(
        self, name: str, title: str | Ref, layout: parts.Layout, rest: tuple[float, str] | None, *formula: Any
    ) -> None:
        self._keep(name, *table_sheet(self.sheets[name], title, layout, rest, *formula))

    def _working(self, row: int, title: str, *formula: Any) -> None:
        content, outcome = call(*formula)
        sheet = self.workings.sheet
        sheet.put(f"D{row - 1}", title, "bold")
        spill = sheet.spill(f"D{row}", content, lambda i, j: "money" if i and j else "fit right")
        self._keep(title, spill, outcome)

    def _measures(self) -> None:
        method, risk = self.settings["Method"], self.options.risk
        self._working(12, "Headline", "RISK_TABLE", *self._held, method, risk)
        if (error := self.outcomes["Headline"].error) is not None:
            raise error
        self._working(16, "One day", "RISK_TABLE", *self._held[:3], 1, method, self.options.recent)
        layout = [(12, "text"), _MONEY, _MONEY, (110, "indent wrap")]
        title = "VaR and ES by every method"
        self._sheet("Methods", title, layout, None, "RISK_TABLE", *self._held, None, risk)

    def _contributions(self) -> Ref:
        """Gives the test of whether the position names its books."""

        def formula(option: Any) -> tuple[Any, ...]:
            return "RISK_CONTRIB", *self._held, self.settings["Method"], words(self.options.risk, option)

        self._working(20, "Largest contributions", *formula(f"top={TOP}"))
        self._sheet("Contributions", "Where the risk comes from", _CONTRIBUTION_LAYOUT, None, *formula(""))
        has_books = or_else(has_text(raw(self["Contributions"].spill, 0, _BOOK_COLUMN)), False)
        by_book = formula(choose(has_books, "by=book", "top=1"))
        title = choose(has_books, "Risk by book", "Risk of the largest line, as no book is named")
        self._sheet("Books", title, _CONTRIBUTION_LAYOUT, None, *by_book)
        if self.desk.trading:
            self._sheet("Factors", "Risk by factor", _FACTOR_LAYOUT, None, *formula("by=factor"))
            self._working(30, "Largest factors", *formula(f"by=factor; top={TOP}"))
            values = ("BOOK_VALUE", self._prices, self._positions, self.settings["DataOptions"])
            self._sheet("Values", "Today's values and greeks", _VALUE_LAYOUT, None, *values)
        return has_books

    def _stress(self) -> None:
        desk, moves = self.desk, self.options.moves
        layout = [(28, "text"), (12, "date right"), (12, "date right")]
        rest = (17 if desk.trading else 12, "right" if desk.shocks else "percent")
        scenarios = self.workings.pasted(self.sheets["Scenarios"], "Scenarios", desk.scenarios, layout, rest)
        options = parts.joined(("", moves), ("shocks=", self.settings["Shocks"]))
        formula = ("STRESS_PNL", self._prices, self._positions, scenarios, options)
        self._sheet("Stress", "Stress P&L", [(30, "text")], (14, "money flow"), *formula)
        if not desk.finds_runs:
            return
        sheet = self.sheets["Runs"]
        sheet.columns(*[(12, "day left"), _MONEY, (3, "text")] * len(LENGTHS))
        sheet.page.freeze_panes(3, 0)
        sheet.page.repeat_rows(1, 2)
        sheet.put("A1", "Today's position over each past run of days", "title")
        for length, column in zip(LENGTHS, "ADGJ", strict=True):
            content, outcome = call("BOOK_PNL", self._prices, self._positions, length, words(moves, ";scaling=overlap"))
            sheet.put(f"{column}2", f"{length}-day runs, by their end", "bold left")
            spill = sheet.spill(f"{column}3", content, lambda i, j: None if i else f"header {('left', 'right')[j]}")
            self._keep(f"Runs of {length}", spill, outcome)

    def _history(self) -> parts.Backtest:
        prices, level, positions, _ = self._held
        reading, recent = self.options.backtest, self.options.recent
        window, method = self.settings["BacktestWindow"], self.settings["Method"]
        backtest = parts.backtest_sheet(self.sheets["Backtest"], prices, level, positions, window, method, reading)
        self._keep("Backtest", backtest.rolling, backtest.outcome)
        tests = parts.tests_sheet(self.sheets["Tests"], backtest, level, self.outcomes)
        self._keep("Tests", tests, self.outcomes["Tests"])
        self._keep("Data check", *parts.data_sheet(self.sheets["Data check"], prices, recent, positions))
        layout = [(12, "date" if backtest.date_format != "0" else "count"), *[_MONEY] * 3, (11, "count")]
        title = "EWMA volatility: the VaR column is one standard deviation"
        rolling = ("ROLLING_VAR", prices, _ONE_SIGMA, positions, 40, "ewma", reading)
        self._sheet("Volatility", title, layout, None, *rolling)
        density = ("DENSITY_POINTS", prices, positions, BINS, recent)
        self._sheet("Density", "Density of daily P&L", [_MONEY], (14, "tiny"), *density)
        return backtest
