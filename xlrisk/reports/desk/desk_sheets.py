"""The desk report's sheets of figures. To add one, write a function and give it an entry in `SHEETS`."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ...api.periods import LENGTHS
from ..kit.backtest_sheets import rolling_layout, write_backtest, write_var_tests
from ..kit.formulas import NO_FIGURE, choose, equal, has_text, named_value, or_else, words
from ..kit.input_sheets import write_pasted
from ..kit.references import FunctionCall, Ref, call
from ..kit.spills import write_spill
from ..kit.table_sheets import write_data_check
from .contents import Has
from .desk_tables import TOP, DeskTables
from .table_columns import ContributionColumn

BINS = 60  # Of the chart of daily P&L.
_ONE_SIGMA = 0.841344746068543  # The level at which a normal VaR is one standard deviation.
_EWMA_WINDOW = 40  # The days behind each point of the chart of volatility.
_MONEY = (14, "money")
_PART = (16, "money")
_ONE_MEASURE = [_PART, (14, "fine"), _PART, _PART]
# Book and Row type. In the values of trades with no books, Row type is the first of them.
_LABELS = [(16, "indent"), (11, "indent")]
_METHOD_LAYOUT = [(12, "text"), _MONEY, _MONEY, (110, "indent wrap")]
_CONTRIBUTION_LAYOUT = [(22, "text"), _MONEY, *_ONE_MEASURE, *_ONE_MEASURE, *_LABELS]
_FACTOR_LAYOUT = [(26, "text"), *[_PART] * 9, (2, "indent"), (11, "indent")]
_VALUE_LAYOUT = [(30, "text"), *[(13, "money")] * 6, (9, "basis"), (9, "basis"), (11, "fine"), *_LABELS]


def _risk_table(tables: DeskTables, horizon: Ref | int, method: Ref | None, options: Ref) -> FunctionCall:
    return call("RISK_TABLE", tables.prices, tables.settings["Level"], tables.positions, horizon, method, options)


def _risk_contrib(tables: DeskTables, more_options: Any) -> FunctionCall:
    settings = tables.settings
    options = words(tables.options.risk, more_options)
    return call(
        "RISK_CONTRIB",
        tables.prices,
        settings["Level"],
        tables.positions,
        settings["Horizon"],
        settings["Method"],
        options,
    )


def has_books(tables: DeskTables) -> Ref:
    """Return a test of whether the position on the sheet names its books."""
    header = tables["Contributions"].spill.raw(0, ContributionColumn.BOOK)
    return or_else(equal(header, "Book"), False)


def book_of_largest(tables: DeskTables, row: int) -> Ref:
    """Return the book in a row of the largest contributions, or empty text if the position names none."""
    return choose(has_books(tables), tables["Largest contributions"].spill.shown(row, ContributionColumn.BOOK), "")


def _write_methods(tables: DeskTables) -> None:
    horizon = tables.settings["Horizon"]
    method = tables.settings["Method"]
    headline = _risk_table(tables, horizon, method, tables.options.risk)
    if headline.outcome.error is not None:
        raise headline.outcome.error
    tables.add_working("Headline", 12, headline, explained="always")  # The summary shows its warnings.
    tables.add_working("One day", 16, _risk_table(tables, 1, method, tables.options.sample))
    every_method = _risk_table(tables, horizon, None, tables.options.risk)
    tables.add_sheet("Methods", "VaR and ES by every method", every_method, _METHOD_LAYOUT)


def _write_contributions(tables: DeskTables) -> None:
    tables.add_working("Largest contributions", 20, _risk_contrib(tables, f"top={TOP}"), explained="lacking")
    tables.add_sheet("Contributions", "Where the risk comes from", _risk_contrib(tables, ""), _CONTRIBUTION_LAYOUT)
    by_book = _risk_contrib(tables, choose(has_books(tables), "by=book", "top=1"))
    title = choose(has_books(tables), "Risk by book", "Risk of the largest line, as no book is named")
    tables.add_sheet("Books", title, by_book, _CONTRIBUTION_LAYOUT, explained="lacking")


def _write_factors(tables: DeskTables) -> None:
    tables.add_sheet("Factors", "Risk by factor", _risk_contrib(tables, "by=factor"), _FACTOR_LAYOUT)
    tables.add_working("Largest factors", 30, _risk_contrib(tables, f"by=factor; top={TOP}"), explained="lacking")


def _write_values(tables: DeskTables) -> None:
    formula = call("BOOK_VALUE", tables.prices, tables.positions, tables.settings["DataOptions"])
    tables.add_sheet("Values", "Today's values and greeks", formula, _VALUE_LAYOUT, explained="lacking")


def _write_stress(tables: DeskTables) -> None:
    desk = tables.desk
    layout = [(28, "text"), (12, "date right"), (12, "date right")]
    shock_style = "right" if "shocks" in desk.options else "percent"
    shock_columns = (tables.header_width or 12, shock_style)
    scenarios = write_pasted(tables.sheets["Scenarios"], tables.workings, desk.scenarios, layout, shock_columns)
    formula = call("STRESS_PNL", tables.prices, tables.positions, scenarios, tables.options.stress)
    tables.add_sheet("Stress", "Stress P&L", formula, [(30, "text")], rest=(14, "money flow"))


def _style_of_runs(row: int, column: int) -> str | None:
    if row > 0:
        return None
    return "header left" if column == 0 else "header right"


def _write_runs(tables: DeskTables) -> None:
    sheet = tables.sheets["Runs"]
    sheet.columns(*[(12, "day left"), _MONEY, (3, "text")] * len(LENGTHS))
    sheet.page.freeze_panes(3, 0)
    sheet.page.repeat_rows(1, 2)
    sheet.put("A1", "Today's position over each past run of days", "title")
    options = words(tables.options.moves, ";scaling=overlap")
    for length, column in zip(LENGTHS, "ADGJ", strict=True):
        formula = call("BOOK_PNL", tables.prices, tables.positions, length, options)
        sheet.put(f"{column}2", f"{length}-day runs, by their end", "bold left")
        tables.keep(f"Runs of {length}", write_spill(sheet, f"{column}3", formula.ref, _style_of_runs), formula.outcome)


def _write_backtest(tables: DeskTables) -> None:
    level = tables.settings["Level"]
    window = tables.settings["BacktestWindow"]
    method = tables.settings["Method"]
    rolling = call("ROLLING_VAR", tables.prices, level, tables.positions, window, method, tables.options.backtest)
    backtest = write_backtest(tables.sheets["Backtest"], rolling, dated=Has.DATES in tables.desk.has)
    tables.keep("Backtest", backtest.spill, rolling.outcome)
    tables.series["Backtest"] = backtest.series
    tests = call("VAR_BACKTEST", backtest.pnl, backtest.var, level)
    tables.keep("Tests", write_var_tests(tables.sheets["Tests"], tests), tests.outcome)


def _today(tables: DeskTables) -> Ref:
    """Return the date on which the position is valued. It is the last day used, unless a setting ends those sooner."""
    last_used = tables["Data check"].spill.lookup("Last date")
    ends_sooner = has_text(tables.settings["HistoryEnd"])
    whole_history = call("DATA_CHECK", tables.prices, tables.options.moves, tables.positions).ref
    return choose(ends_sooner, or_else(named_value(whole_history, "Last date"), NO_FIGURE), last_used)


def _write_data_check(tables: DeskTables) -> None:
    formula = call("DATA_CHECK", tables.prices, tables.options.sample, tables.positions)
    spill = write_data_check(tables.sheets["Data check"], formula)
    tables.keep("Data check", spill, formula.outcome)
    # DATA_CHECK answers even of input that cannot be read, and then says so in its first row.
    tables.fail_also("Data check", equal(spill.shown(1, 0), "Refused"), spill.shown(1, 2))
    tables.cells["Today"] = tables.workings.add("Date of the data", _today(tables), "date right")


def _write_volatility(tables: DeskTables) -> None:
    options = tables.options.backtest
    formula = call("ROLLING_VAR", tables.prices, _ONE_SIGMA, tables.positions, _EWMA_WINDOW, "ewma", options)
    title = "EWMA volatility: the VaR column is one standard deviation"
    tables.add_sheet("Volatility", title, formula, rolling_layout(dated=Has.DATES in tables.desk.has))


def _write_density(tables: DeskTables) -> None:
    formula = call("DENSITY_POINTS", tables.prices, tables.positions, BINS, tables.options.sample)
    tables.add_sheet("Density", "Density of daily P&L", formula, [_MONEY], rest=(14, "tiny"))


class DeskSheets(NamedTuple):
    """The names of one or more tabs, and the function that fills them."""

    tabs: tuple[str, ...]
    write: Callable[[DeskTables], None]


# What each needs, in the order of their tabs. One may use the tables of those before it.
SHEETS = [
    (Has.ANYTHING, DeskSheets(("Methods",), _write_methods)),
    (Has.ANYTHING, DeskSheets(("Books", "Contributions"), _write_contributions)),
    (Has.FACTORS, DeskSheets(("Factors",), _write_factors)),
    (Has.GREEKS, DeskSheets(("Values",), _write_values)),
    (Has.ANYTHING, DeskSheets(("Stress",), _write_stress)),
    (Has.PRICES_TO_COME, DeskSheets(("Runs",), _write_runs)),
    (Has.ANYTHING, DeskSheets(("Backtest", "Tests"), _write_backtest)),
    (Has.ANYTHING, DeskSheets(("Data check",), _write_data_check)),
    (Has.ANYTHING, DeskSheets(("Volatility",), _write_volatility)),
    (Has.ANYTHING, DeskSheets(("Density",), _write_density)),
]
