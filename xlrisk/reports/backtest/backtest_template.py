"""The backtest and model validation template: one method tested, and its rivals ranked."""

import re

from ... import samples
from ...assembly.model_choice import DEFAULT_METHOD
from ...engine.methods.catalogue import METHODS
from ..kit.backtest_sheets import BacktestColumns, write_backtest, write_var_tests
from ..kit.input_sheets import write_positions, write_prices
from ..kit.native_charts import DATE_AXIS, add_chart
from ..kit.notice import add_notice
from ..kit.references import FunctionCall, Ref, call
from ..kit.settings_sheet import (
    PASTE_PRICES,
    Setting,
    data_options_setting,
    level_setting,
    source_setting,
    write_settings,
)
from ..kit.spills import Spill
from ..kit.styles import RED
from ..kit.summary_parts import (
    Tile,
    period_line,
    section,
    set_up_summary,
    skipped_lines,
    small_table,
    source_line,
    traffic_lights,
    write_tiles,
)
from ..kit.table_sheets import write_data_check, write_table
from ..kit.workbook import Workbook
from ..kit.workings import Workings
from ..kit.worksheet import Worksheet, add_sheets

_TITLE = "Backtest and model validation"
_SHEETS = (
    "Summary", "Settings", "Positions", "Prices", "Backtest", "Tests", "ES tests", "Ranking", "Data check", "Workings",
)  # fmt: skip
_GUIDE = (PASTE_PRICES, "Positions: a row for each holding, under the headers Asset and Value (or Shares).")
_SETTINGS = [
    level_setting(),
    Setting(
        "Method", "Method under test", "fhs", "A main setting may follow a colon, as in garch:t.", choices=list(METHODS)
    ),
    Setting("BacktestWindow", "Window (days)", 250, "The days behind each forecast."),
    Setting(
        "Rivals",
        "Methods to rank",
        "normal, t, hist, ewma, garch, garch:t, fhs, gpd",
        "Up to ten are shown on the summary.",
        "left wrap",
    ),
    data_options_setting(),
    source_setting(samples.CREDIT),
]
_VAR_TESTS = ("Kupiec", "Independence", "Conditional coverage", "Dynamic quantile")
_ES_TESTS = ("Acerbi-Szekely Z1", "Acerbi-Szekely Z2", "Exceedance residuals")
_SIGNIFICANCE = 0.05
# The label, the row of VAR_BACKTEST, and the style.
_LATEST_YEAR = (
    ("Exceptions", "Latest 250 days: exceptions", "count"),
    ("Zone", "Latest 250 days: zone", "right"),
    ("Desk limit", "Desk limit", "right"),
    ("Multiplier 1996", "Multiplier 1996", "ratio"),
    ("Multiplier FRTB", "Multiplier FRTB", "ratio"),
)
# The label, the column of MODEL_RANK, and the style.
_RANKING_COLUMNS = (
    ("FZ loss", 2, "ratio"),
    ("Exceptions", 3, "count"),
    ("Kupiec p", 5, "ratio"),
    ("Zone", 7, "right"),
    ("MCS p", 8, "ratio"),
    ("In MCS", 9, "right"),
)
_METHODS_SHOWN = 10
_RULES = "These need 250 forecasts. The multipliers are defined at 99%, and the desk limit at 99% and 97.5%."
_KEY_TO_MCS = "MCS is the model confidence set: the methods that the data cannot tell from the best."
_KEY_TO_P_VALUES = (
    f"A p-value under {_SIGNIFICANCE}, in red, rejects the model. These figures follow the published rules, and are no "
    "certification."
)


def _write_es_tests(sheet: Worksheet, backtest: BacktestColumns, level: Ref) -> Spill:
    formula = call("ES_BACKTEST", backtest.pnl, backtest.var, backtest.es, level)
    layout = [(24, "text"), (12, "ratio"), (12, "ratio"), (76, "indent")]
    counts = dict.fromkeys(("Observations", "Exceptions", "Missing"), "count")
    return write_table(sheet, "ES backtest", formula, layout, row_styles=counts)


def _write_ranking(sheet: Worksheet, model_rank: FunctionCall) -> Spill:
    layout = [(12, "text"), (7, "count"), (10, "ratio"), (11, "count"), (10, "ratio")]
    layout += [(11, "ratio")] * 5
    layout += [(70, "indent wrap")]
    ranking = write_table(sheet, "Methods ranked out of sample", model_rank, layout)
    traffic_lights(sheet, "H4:H40")
    return ranking


def _write_method_titles(sheet: Worksheet) -> Ref:
    """Write each method's name beside its title, and return that range."""
    rows = []
    for name, method in METHODS.items():
        title = re.sub("^(a|the) ", "", method.title)
        rows.append([name, title[0].upper() + title[1:]])
    sheet.rows("D3", [["Method", "In words"], *rows], header="bold")
    return sheet.area(3, 3, 2 + len(rows), 4)


def _in_words(method: Ref, titles: Ref) -> Ref:
    """Return a method's title, and then its name as typed, which may have a setting. Other text is left as it is."""
    name = f'TRIM(LEFT({method.text},FIND(":",{method.text}&":")-1))'
    text = f'IFERROR(VLOOKUP({name},{titles.text},2,FALSE)&" ("&{method.text}&")",{method.text})'
    title = dict(titles.value).get(method.value.partition(":")[0])
    if title is None:
        return Ref(text, method.value)
    return Ref(text, f"{title} ({method.value})")


def _show_headline(summary: Worksheet, method: Ref, var_tests: Spill, backtest: BacktestColumns) -> None:
    tiles = [
        Tile("A:B", "Method", method, "text"),
        Tile("C", "Days tested", var_tests.lookup("Observations"), "count"),
        Tile("D", "Exceptions", var_tests.lookup("Exceptions"), "count"),
        Tile("E", "Expected", var_tests.lookup("Expected"), "count"),
        Tile("F:G", "Traffic light", var_tests.lookup("Zone"), "text"),
    ]
    write_tiles(summary, 4, tiles)
    title = "Daily P&L against the VaR forecast, with exceptions"
    add_chart(summary, "A6", "dates", title, DATE_AXIS, ("P&L", "#,##0"), backtest.series, (774, 345))


def _show_tests(summary: Worksheet, var_tests: Spill, es_tests: Spill) -> None:
    section(summary, "A24", 3, "Tests of the forecasts")
    rows = []
    for measure, tests, names in (("VaR", var_tests, _VAR_TESTS), ("ES", es_tests, _ES_TESTS)):
        for name in names:
            statistic = tests.lookup(name, 1, "undefined")
            p_value = tests.lookup(name, 2, "undefined")
            rows.append([f"{measure}: {name}", statistic, p_value])
    small_table(summary, "A25", ["Test", "Statistic", "p-value"], rows, ["text", "ratio", "ratio"])
    red = summary.book.file.add_format({"font_color": RED, "bold": True})
    summary.page.conditional_format("C26:C32", {"type": "cell", "criteria": "<", "value": _SIGNIFICANCE, "format": red})


def _show_latest_year(summary: Worksheet, var_tests: Spill) -> None:
    section(summary, "E24", 3, "The latest 250 days")
    for row, (label, name, style) in enumerate(_LATEST_YEAR, 25):
        summary.merged(f"E{row}:F{row}", label, "text")
        summary.put(f"G{row}", var_tests.lookup(name, 1, "undefined"), style)
    summary.merged("E30:G32", _RULES, "note wrap")


def _show_ranking(summary: Worksheet, workings: Workings, ranking: Spill, titles: Ref) -> None:
    section(summary, "A34", 7, "Ranking by Fissler-Ziegel (FZ) loss, best first")
    labels, columns, styles = zip(*_RANKING_COLUMNS, strict=True)
    rows = []
    for rank in range(1, _METHODS_SHOWN + 1):
        method = workings.add(f"Method ranked {rank}", ranking.cell(rank, 0))
        figures = [ranking.cell(rank, column, "see Ranking") for column in columns]
        rows.append([_in_words(method, titles), *figures])
    small_table(summary, "A35", ["Method", *labels], rows, ["fit", *styles])


def template() -> bytes:
    book = Workbook(_TITLE)
    sheets = add_sheets(book, *_SHEETS)
    workings = Workings(sheets["Workings"])
    settings = write_settings(sheets["Settings"], _SETTINGS, _GUIDE)
    level = settings["Level"]
    method = settings["Method"]
    window = settings["BacktestWindow"]
    options = settings["DataOptions"]
    prices = write_prices(sheets["Prices"], workings, samples.prices(since=2014))
    positions = write_positions(sheets["Positions"], workings, samples.HOLDINGS)

    rolling_var = call("ROLLING_VAR", prices, level, positions, window, method, options)
    backtest = write_backtest(sheets["Backtest"], rolling_var)
    var_tests = write_var_tests(sheets["Tests"], call("VAR_BACKTEST", backtest.pnl, backtest.var, level))
    es_tests = _write_es_tests(sheets["ES tests"], backtest, level)
    model_rank = call("MODEL_RANK", prices, level, positions, window, settings["Rivals"], options)
    ranking = _write_ranking(sheets["Ranking"], model_rank)
    data_check = write_data_check(sheets["Data check"], call("DATA_CHECK", prices, options, positions))
    titles = _write_method_titles(workings.sheet)
    tested = workings.add("Method under test", Ref(f'IF(Method="","{DEFAULT_METHOD}",Method)', method.value))

    summary = sheets["Summary"]
    set_up_summary(summary, _TITLE, period_line(data_check, ""), (40, 11, 11, 11, 11, 11, 11), last_row=49)
    _show_headline(summary, _in_words(tested, titles), var_tests, backtest)
    _show_tests(summary, var_tests, es_tests)
    _show_latest_year(summary, var_tests)
    _show_ranking(summary, workings, ranking, titles)
    for zones in ("F5:G5", "G26", "E36:E45"):
        traffic_lights(summary, zones)
    summary.put("A46", _KEY_TO_MCS, "note")
    summary.put("A47", _KEY_TO_P_VALUES, "note")
    source_line(summary, "A48:G48", settings["Source"])
    skipped = workings.add("Lines skipped", data_check.lookup("Lines skipped", column=2, absent=""))
    summary.merged("A49:G49", skipped_lines(skipped), "note alert fit")
    add_notice(summary, "A3:G3", explain=True)
    return book.close()
