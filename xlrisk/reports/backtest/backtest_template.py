"""The backtest and model validation template."""

import re
from typing import Any

from ... import samples
from ...assembly.model_choice import DEFAULT_METHOD
from ...engine.methods.catalogue import METHODS
from ...udfs.registry import Outcome
from ..kit import parts
from ..kit.notice import add_notice
from ..kit.parts import Setting, Workings, block, section, table_sheet
from ..kit.workbook import Ref, Workbook

_GUIDE = (
    "Prices: clear the sheet, then paste any history at A1: dates in the first column, and a header over each asset.",
    "Positions: a row for each holding, under the headers Asset and Value (or Shares).",
)
_RULES = "These need 250 forecasts. The multipliers are defined at 99%, and the desk limit at 99% and 97.5%."
_SETTINGS = [
    parts.level_setting(),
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
    parts.data_options_setting(),
    parts.source_setting(samples.CREDIT),
]


def _method_titles() -> list[list[str]]:
    bare = {name: re.sub("^(a|the) ", "", method.title) for name, method in METHODS.items()}
    return [[name, title[0].upper() + title[1:]] for name, title in bare.items()]


def _in_words(method: Ref, titles: Ref) -> Ref:
    """A method's title, and then its name as typed, which may have a setting. Other text is left as it is."""
    name = f'TRIM(LEFT({method.text},FIND(":",{method.text}&":")-1))'
    text = f'IFERROR(VLOOKUP({name},{titles.text},2,FALSE)&" ("&{method.text}&")",{method.text})'
    title = dict(titles.value).get(method.value.partition(":")[0])
    return Ref(text, f"{title} ({method.value})" if title else method.value)


def template() -> bytes:
    book = Workbook("Backtest and model validation")
    names = (
        "Summary",
        "Settings",
        "Positions",
        "Prices",
        "Backtest",
        "Tests",
        "ES tests",
        "Ranking",
        "Data check",
        "Workings",
    )
    sheets = parts.new_sheets(book, *names)
    summary, workings, outcomes = sheets["Summary"], Workings(sheets["Workings"]), dict[str, Outcome]()
    settings = parts.settings_sheet(sheets["Settings"], _SETTINGS, _GUIDE)
    level, method, window, reading = (settings[name] for name in ("Level", "Method", "BacktestWindow", "DataOptions"))
    prices = workings.prices(sheets["Prices"], samples.prices(since=2014))
    positions = workings.positions(sheets["Positions"], samples.HOLDINGS)

    backtest = parts.backtest_sheet(sheets["Backtest"], prices, level, positions, window, method, reading)
    tests = parts.tests_sheet(sheets["Tests"], backtest, level, outcomes)
    layout = [(24, "text"), (12, "ratio"), (12, "ratio"), (76, "indent")]
    counts = dict.fromkeys(("Observations", "Exceptions", "Missing"), "count")
    formula: tuple[Any, ...] = ("ES_BACKTEST", backtest.pnl, backtest.var, backtest.es, level)
    shortfall = table_sheet(sheets["ES tests"], "ES backtest", layout, None, *formula, row_styles=counts)[0]
    layout = [
        (12, "text"),
        (7, "count"),
        (10, "ratio"),
        (11, "count"),
        (10, "ratio"),
        *[(11, "ratio")] * 5,
        (70, "indent wrap"),
    ]
    formula = ("MODEL_RANK", prices, level, positions, window, settings["Rivals"], reading)
    ranking = table_sheet(sheets["Ranking"], "Methods ranked out of sample", layout, None, *formula)[0]
    parts.traffic_lights(sheets["Ranking"], "H4:H40")
    check = parts.data_sheet(sheets["Data check"], prices, reading)[0]

    workings.sheet.rows("D3", [["Method", "In words"], *_method_titles()], header="bold")
    titles = workings.sheet.area(3, 3, 2 + len(METHODS), 4)
    tested = workings.add("Method under test", Ref(f'IF(Method="","{DEFAULT_METHOD}",Method)', method.value))

    parts.summary_sheet(summary, "Backtest and model validation", parts.period_line(check, ""), (40, *[11] * 6), 48)
    entries = [
        ("A:B", "Method", _in_words(tested, titles), "text"),
        ("C", "Days tested", tests.lookup("Observations"), "count"),
        ("D", "Exceptions", tests.lookup("Exceptions"), "count"),
        ("E", "Expected", tests.lookup("Expected"), "count"),
        ("F:G", "Traffic light", tests.lookup("Zone"), "text"),
    ]
    parts.tiles(summary, 4, entries)
    backtest.chart(summary, "A6", (774, 345), "#,##0")
    section(summary, "A24", 3, "Tests of the forecasts")
    rows = [
        [f"{measure}: {name}", table.lookup(name, 1, "undefined"), table.lookup(name, 2, "undefined")]
        for measure, table, shown in (
            ("VaR", tests, ("Kupiec", "Independence", "Conditional coverage", "Dynamic quantile")),
            ("ES", shortfall, ("Acerbi-Szekely Z1", "Acerbi-Szekely Z2", "Exceedance residuals")),
        )
        for name in shown
    ]
    block(summary, "A25", ["Test", "Statistic", "p-value"], rows, ["text", "ratio", "ratio"])
    rejected = {
        "type": "cell",
        "criteria": "<",
        "value": 0.05,
        "format": book.file.add_format({"font_color": "#C0392B", "bold": True}),
    }
    summary.page.conditional_format("C26:C32", rejected)
    section(summary, "E24", 3, "The latest 250 days")
    for row, (label, name, style) in enumerate(
        (
            ("Exceptions", "Latest 250 days: exceptions", "count"),
            ("Zone", "Latest 250 days: zone", "right"),
            ("Desk limit", "Desk limit", "right"),
            ("Multiplier 1996", "Multiplier 1996", "ratio"),
            ("Multiplier FRTB", "Multiplier FRTB", "ratio"),
        ),
        25,
    ):
        summary.merged(f"E{row}:F{row}", label, "text")
        summary.put(f"G{row}", tests.lookup(name, 1, "undefined"), style)
    summary.merged("E30:G32", _RULES, "note wrap")
    section(summary, "A34", 7, "Ranking by Fissler-Ziegel (FZ) loss, best first")
    rows = [
        [
            _in_words(workings.add(f"Method ranked {i}", ranking.cell(i, 0)), titles),
            *(ranking.cell(i, j, "see Ranking") for j in (2, 3, 5, 7, 8, 9)),
        ]
        for i in range(1, 11)
    ]
    labels = ["Method", "FZ loss", "Exceptions", "Kupiec p", "Zone", "MCS p", "In MCS"]
    block(summary, "A35", labels, rows, ["fit", "ratio", "count", "ratio", "right", "ratio", "right"])
    for cells in ("F5:G5", "G26", "E36:E45"):
        parts.traffic_lights(summary, cells)
    summary.put("A46", "MCS is the model confidence set: the methods that the data cannot tell from the best.", "note")
    summary.put(
        "A47",
        "A p-value under 0.05, in red, rejects the model. These figures follow the published rules, and are no "
        "certification.",
        "note",
    )
    parts.source_line(summary, "A48:G48", settings)
    add_notice(summary, "A3:G3", explain=True)
    return book.close()
