"""The daily desk report. The template and `xlrisk report` are both this."""

import datetime
from dataclasses import dataclass
from typing import Any

from .. import samples
from ..api.limits import limit_use
from ..engine.methods.catalogue import METHODS, default_methods
from ..inputs.cells.dates import spelled
from ..udfs.about import NOTHING_TO_SAY
from ..udfs.registry import Outcome, Rows
from . import parts
from .charts import Series, add_chart
from .notice import add_notice
from .parts import Setting, Workings, block, joined, section, table_sheet
from .styles import BLUE, GREY, NAVY, ORANGE, RED
from .workbook import Ref, Sheet, Spill, Workbook, call

_ONE_SIGMA = 0.841344746068543  # The level at which a normal VaR is one standard deviation.
_TOP = 5
_BINS = 60
_METHOD_ROOM = 13  # The rows of the summary between one section and the next.
_FACTOR_LAYOUT = [(26, "text"), *[(14, "money")] * 9]
_VALUE_LAYOUT = [(30, "text"), *[(13, "money")] * 6, (9, "basis"), (9, "basis"), (11, "fine"), (16, "indent")]
SCENARIO_HEADER = ["Name", "Start", "End", "All assets"]
SHOCKS: Rows = [["Everything down 10%", None, None, -0.1], ["Everything up 10%", None, None, 0.1]]
_GUIDE = (
    "Prices: clear the sheet, then paste any history at A1: dates in the first column, and a header over each asset.",
    "Positions: a row for each holding, under the headers Asset, Value (or Shares) and, if you like, Book.",
    "Scenarios: two dates, or shocks. Add a column headed by an asset's name to shock it alone; the others then "
    "follow it.",
)
_TRADE_GUIDE = (
    "Prices: the market, with dates in the first column, and a header over each price, pair, rate, spread and "
    "volatility.",
    "Positions: a row for each trade, under headers such as Type, Underlying, Quantity, Maturity and Strike.",
    "Scenarios: two dates, or shocks. All assets moves the prices alone. Add a column headed by a factor or a curve "
    "to shock it, as in 50bp.",
)


@dataclass(frozen=True)
class Trading:
    """What the report of a trade table adds: how it shows money, and the options that only some formulas take."""

    shows_cents: bool = False
    missing: str | None = None
    pricing: str | None = None
    time: str | None = None
    scaling: str | None = None


@dataclass(frozen=True)
class Desk:
    prices: Rows
    positions: Rows
    scenarios: Rows
    level: float = 0.99
    horizon: int = 1
    method: str = "hist"
    limit: float | None = None
    history: int | None = None
    window: int = 250
    data_options: str = ""
    source: str = ""
    amounts_from: str = ""  # The header in the user's own file, which the Positions sheet no longer has.
    trading: Trading | None = None


@dataclass(frozen=True)
class Report:
    """The workbook, each function's outcome by subject, and the date of the last prices used."""

    content: bytes
    outcomes: dict[str, Outcome]
    as_of: str | None


def _settings(desk: Desk) -> list[Setting]:
    return [
        parts.level_setting(desk.level),
        Setting(
            "Horizon", "Horizon (days)", desk.horizon, "Whole periods of the data. The backtest is always of one day."
        ),
        Setting(
            "Method",
            "Headline method",
            desk.method,
            "Also used for the contributions and the backtest.",
            choices=list(METHODS),
        ),
        Setting("Limit", "VaR limit", desk.limit, "In the positions' money. Blank for none.", "money"),
        Setting("History", "Latest days used", desk.history, "For VaR, ES and contributions. Blank for all."),
        Setting(
            "BacktestWindow", "Backtest window (days)", desk.window, "The days behind each forecast of the backtest."
        ),
        parts.data_options_setting(desk.data_options),
        parts.source_setting(desk.source),
        Setting(
            "AmountsFrom",
            "Amounts were read from",
            desk.amounts_from or None,
            "The column of the positions file. Blank for that of the Positions sheet.",
        ),
        *(_trade_settings(desk.trading) if desk.trading else []),
    ]


def _trade_settings(trading: Trading) -> list[Setting]:
    return [
        Setting("MissingRows", "Missing rows", trading.missing, "skip allows over 20% of them, and error none."),
        Setting("Pricing", "Pricing", trading.pricing, "delta or delta_gamma. Blank for full."),
        Setting("Ageing", "Time", trading.time, "roll ages the trades, except in a stress. Blank for frozen."),
        Setting("Scaling", "Scaling", trading.scaling, "overlap takes real moves. Blank scales each day's shock."),
    ]


@dataclass(frozen=True)
class _Options:
    """The options of each kind of formula. Each adds to those of the one before."""

    stress: Ref
    backtest: Ref
    recent: Ref
    risk: Ref


def _options(workings: Workings, settings: dict[str, Ref], of_trades: bool) -> _Options:
    reading = settings["DataOptions"]
    if not of_trades:
        recent = workings.add("Options", joined(("", reading), ("window=", settings["History"])))
        return _Options(reading, reading, recent, recent)
    terms = [("", reading), ("missing=", settings["MissingRows"]), ("pricing=", settings["Pricing"])]
    options = [workings.add("Options of a stress", joined(*terms))]
    for label, prefix, name in (
        ("Options of a backtest", "time=", "Ageing"),
        ("Options of the latest days", "window=", "History"),
        ("Options of VaR and ES", "scaling=", "Scaling"),
    ):
        terms.append((prefix, settings[name]))
        options.append(workings.add(label, joined(*terms)))
    return _Options(*options)


def _subtitle(check: Spill, of_trades: bool) -> Ref:
    line = parts.period_line(check, "Losses are positive. ")
    if not of_trades:
        return line
    base = check.lookup("Base currency")
    lead = "" if base.value == "none" else f"In {base.value}. "
    return Ref(f'IF({base.text}="none","","In "&{base.text}&". ")&{line.text}', lead + line.value)


def _headline(summary: Sheet, headline: Spill, settings: dict[str, Ref]) -> None:
    var, limit, level, horizon = headline.cell(1, 1), settings["Limit"], settings["Level"], settings["Horizon"]
    title = Ref(
        f'{horizon.text}&"-day VaR at "&100*{level.text}&"%"', f"{horizon.value}-day VaR at {100 * level.value:g}%"
    )
    use = limit_use(var.value if isinstance(var.value, float) else None, limit.value or None)
    var_cell = summary.address(4, 0)
    test = f"AND(ISNUMBER({var_cell}),N({limit.text})>0)"
    verdict = f'IF(N({limit.text})<=0,"no limit",IF({test},IF({var_cell}>{limit.text},"BREACH","within limit"),"n/a"))'
    entries = [
        ("A", title, var, "money"),
        ("B:C", "Expected shortfall", headline.cell(1, 2), "money"),
        ("D:E", "VaR limit", Ref(f'IF(N({limit.text})>0,{limit.text},"none")', limit.value or "none"), "money"),
        (
            "F",
            "Limit used",
            Ref(f'IF({test},{var_cell}/{limit.text},"n/a")', "n/a" if use.used is None else use.used),
            "percent",
        ),
        ("G:H", "Status", Ref(verdict, use.status), "text"),
    ]
    parts.tiles(summary, 4, entries)
    parts.traffic_lights(summary, "G5:H5", {"within limit": "green", "BREACH": "red"})


def _position_line(summary: Sheet, check: Spill, amounts_from: Ref) -> None:
    """The position as it was read, so that a wrong column or sign shows beside the figures that it made."""
    column, lines, gross, net = (check.lookup(f"Position {name}") for name in ("column", "lines", "gross", "net"))
    source = f'IF({amounts_from.text}="",{column.text},{amounts_from.text})'
    count = f"{lines.value:g}" if isinstance(lines.value, float) else lines.value
    words = Ref(
        f'"Position: "&{lines.text}&" lines, from "&{source}',
        f"Position: {count} lines, from {amounts_from.value or column.value}",
    )
    summary.merged("A6:C6", words, "note fit")
    summary.rows(
        "E6", [["Gross", gross, "Net", net]], ["note right", "money note right", "note right", "money note right"]
    )


def _method_rows(methods: Spill) -> Rows:
    """A row for each method, as far as the page has room."""
    rows: Rows = [[methods.cell(i, j) for j in range(3)] for i in range(1, len(default_methods()) + 1)]
    if len(rows) <= _METHOD_ROOM:
        return rows
    return [*rows[: _METHOD_ROOM - 1], ["More on the Methods sheet"]]


def _distribution(summary: Sheet, workings: Workings, density: Spill, daily: Spill, number_format: str) -> None:
    x, heights, fitted = (density.sheet.area(density.top + 1, j, density.top + _BINS, j) for j in (0, 1, 4))
    peak = Ref(f"MAX({heights.text})", max((row[0] for row in heights.value if isinstance(row[0], float)), default=0.0))
    series = [Series("History", x, heights, BLUE), Series("Fitted t", x, fitted, GREY, "dashed")]
    sheet = workings.sheet
    for top, (name, column, colour) in zip((3, 6), (("VaR", 1, ORANGE), ("ES", 2, RED)), strict=True):
        loss = daily.cell(1, column)
        mark = Ref(f"-N({loss.text})", -loss.value if isinstance(loss.value, float) else 0.0)
        sheet.rows(f"D{top + 1}", [[f"{name} marker", mark, 0.0], [None, mark, peak]], ["text", "money", "tiny"])
        series.append(Series(f"One-day {name}", sheet.area(top, 4, top + 1, 4), sheet.area(top, 5, top + 1, 5), colour))
    add_chart(
        summary,
        "D8",
        "scatter",
        "Distribution of daily P&L",
        ("P&L", number_format),
        ("Density", ";;;"),
        series,
        (428, 254),
    )


def _warnings(headline: Spill, outcome: Outcome) -> Ref:
    """The headline method's own, then the data's."""
    anchor, note = headline.sheet.address(headline.top, headline.left), headline.cell(1, 3)
    said = f"{note.value}. " * bool(note.value) + (outcome.why or NOTHING_TO_SAY)
    both, needless = f'IF({note.text}="","",{note.text}&". ")&RISK_WHY({anchor})', f". {NOTHING_TO_SAY}"
    return Ref(f'SUBSTITUTE({both},"{needless}","")', said.replace(needless, ""))


def _notes(summary: Sheet, warnings: Ref, check: Spill, settings: dict[str, Ref]) -> None:
    section(summary, "A45", 3, "Data warnings")
    room, more = 240, "... (all are on the Workings sheet)"
    text = f'LEFT({warnings.text},{room})&IF(LEN({warnings.text})>{room},"{more}","")'
    summary.merged("A46:C49", Ref(text, warnings.value[:room] + more * (len(warnings.value) > room)), "note wrap")
    for row, name in enumerate(("Stale runs", "Outliers", "Likely splits"), 49):
        summary.rows(f"A{row + 1}", [[name, check.lookup(name)]], ["text", "count"])
    section(summary, "E45", 4, "Settings")
    shown = [
        ("Level", "Confidence level", "percent"),
        ("Horizon", "Horizon (days)", "count"),
        ("Method", "Method", "right"),
    ]
    shown += [("History", "Latest days used", "count"), ("BacktestWindow", "Backtest window", "count")]
    for row, (name, label, style) in enumerate([*shown, ("DataOptions", "Data options", "right fit")], 45):
        ref, blank = settings[name], "all" if name == "History" else "none"
        summary.put((row, 4), label)
        summary.merged(
            f"F{row + 1}:H{row + 1}", Ref(f'IF({ref.text}="","{blank}",{ref.text})', ref.value or blank), style
        )
    parts.source_line(summary, "A54:H54", settings)


def build(desk: Desk, live: bool = True) -> Report:
    book = Workbook("Daily desk report", live)
    if desk.trading:
        # Greeks and rates are often small and negative, and LibreOffice drops their sign in a format that goes by size.
        book.set_number_format("money", "#,##0.00" if desk.trading.shows_cents else "#,##0")
        book.set_number_format("price", "General")
    names = (
        "Summary",
        "Settings",
        "Positions",
        "Scenarios",
        "Prices",
        "Methods",
        "Contributions",
        *(("Factors", "Values") if desk.trading else ()),
        "Stress",
        "Backtest",
        "Tests",
        "Data check",
        "Volatility",
        "Density",
        "Workings",
    )
    sheets = parts.new_sheets(book, *names)
    summary, workings, outcomes = sheets["Summary"], Workings(sheets["Workings"]), {}
    settings = parts.settings_sheet(sheets["Settings"], _settings(desk), _TRADE_GUIDE if desk.trading else _GUIDE)
    level, horizon, method = (settings[name] for name in ("Level", "Horizon", "Method"))
    if desk.trading:
        prices = workings.prices(sheets["Prices"], desk.prices, width=17)
        positions = workings.trades(sheets["Positions"], desk.positions)
    else:
        prices = workings.prices(sheets["Prices"], desk.prices)
        positions = workings.positions(sheets["Positions"], desk.positions)
    scenarios = workings.pasted(
        sheets["Scenarios"],
        "Scenarios",
        desk.scenarios,
        [(28, "text"), (12, "date right"), (12, "date right")],
        (17 if desk.trading else 12, "percent"),
    )
    options = _options(workings, settings, desk.trading is not None)
    reading, recent, risk = options.backtest, options.recent, options.risk
    book_of = (prices, level, positions, horizon)

    def table(name: str, title: str, layout: parts.Layout, rest: tuple[float, str] | None, *formula: Any) -> Spill:
        spill, outcomes[name] = table_sheet(sheets[name], title, layout, rest, *formula)
        return spill

    def working(cell: str, title: str, *formula: Any) -> Spill:
        content, outcomes[title] = call(*formula)
        workings.sheet.put(f"{cell[0]}{int(cell[1:]) - 1}", title, "bold")
        return workings.sheet.spill(cell, content, lambda i, j: "money" if i and j else "fit right")

    headline = working("D12", "Headline", "RISK_TABLE", *book_of, method, risk)
    if (error := outcomes["Headline"].error) is not None:
        raise error
    daily = working("D16", "One day", "RISK_TABLE", prices, level, positions, 1, method, recent)
    largest = working(
        "D20",
        "Largest contributions",
        "RISK_CONTRIB",
        *book_of,
        method,
        Ref(f'{risk.text}&"top={_TOP}"', f"{risk.value}top={_TOP}"),
    )
    money = (14, "money")
    methods = table(
        "Methods",
        "VaR and ES by every method",
        [(12, "text"), money, money, (110, "indent wrap")],
        None,
        "RISK_TABLE",
        *book_of,
        None,
        risk,
    )
    layout = [
        (22, "text"),
        *[money, money, (11, "fine"), money, money, money, (11, "fine"), money, money],
        (16, "indent"),
    ]
    table("Contributions", "Where the risk comes from", layout, None, "RISK_CONTRIB", *book_of, method, risk)
    if desk.trading:
        by_factor = Ref(f'{risk.text}&"by=factor"', f"{risk.value}by=factor")
        table("Factors", "Risk by factor", _FACTOR_LAYOUT, None, "RISK_CONTRIB", *book_of, method, by_factor)
        title = "Today's values and greeks"
        table("Values", title, _VALUE_LAYOUT, None, "BOOK_VALUE", prices, positions, settings["DataOptions"])
    stress = table(
        "Stress",
        "Stress P&L",
        [(30, "text")],
        (14, "money flow"),
        "STRESS_PNL",
        prices,
        positions,
        scenarios,
        options.stress,
    )
    backtest = parts.backtest_sheet(
        sheets["Backtest"], prices, level, positions, settings["BacktestWindow"], method, reading
    )
    outcomes["Backtest"] = backtest.outcome
    tests = parts.tests_sheet(sheets["Tests"], backtest, level, outcomes)
    check, outcomes["Data check"] = parts.data_sheet(sheets["Data check"], prices, recent, positions)
    layout = [(12, "date" if backtest.date_format != "0" else "count"), money, money, money, (11, "count")]
    volatility = table(
        "Volatility",
        "EWMA volatility: the VaR column is one standard deviation",
        layout,
        None,
        "ROLLING_VAR",
        prices,
        _ONE_SIGMA,
        positions,
        40,
        "ewma",
        reading,
    )
    density = table(
        "Density", "Density of daily P&L", [money], (14, "tiny"), "DENSITY_POINTS", prices, positions, _BINS, recent
    )

    parts.summary_sheet(
        summary,
        "Daily desk report",
        _subtitle(check, desk.trading is not None),
        (24, 12, 12, 2, 20, 13, 12, 12),
        54,
    )
    _headline(summary, headline, settings)
    _position_line(summary, check, settings["AmountsFrom"])
    number_format = parts.axis_format(headline.rows[-1][1])
    section(summary, "A7", 3, "Methods side by side")
    block(summary, "A8", ["Method", "VaR", "ES"], _method_rows(methods), ["text", "money", "money"])
    _distribution(summary, workings, density, daily, number_format)
    section(summary, "A22", 3, "Largest contributions")
    rows = [[largest.cell(i, j) for j in (0, 1, 4)] for i in range(1, _TOP + 3)]
    held = ["Trade", "Value"] if desk.trading else ["Asset", "Position"]
    block(summary, "A23", [*held, "Part of VaR"], rows, ["fit", "money", "money"])
    section(summary, "E22", 4, "Stress P&L")
    summary.rows("E23", [["Scenario", None, None, "P&L"]], ["label", "label", "label", "label right"])
    for i in range(1, _TOP + 3):
        summary.merged(f"E{23 + i}:G{23 + i}", stress.cell(i, 0), "fit")
        summary.put((22 + i, 7), stress.cell(i, 1), "money")
    for row in range(30, 42):
        summary.page.set_row(row, 20.25)
    sigma = Series("Volatility", volatility.column(0, "VolatilityDates"), volatility.column(2, "VolatilityLevel"), NAVY)
    add_chart(
        summary,
        "A31",
        "dates",
        "Daily volatility of P&L (EWMA)",
        ("Date", backtest.date_format),
        ("Volatility", number_format),
        [sigma],
        (346, 316),
    )
    backtest.chart(summary, "D31", (428, 316), number_format)
    counts = [tests.lookup(name) for name in ("Exceptions", "Observations", "Zone")]
    words = [f"{ref.value:g}" if isinstance(ref.value, float) else ref.value for ref in counts]
    line = f'"Backtest: "&{counts[0].text}&" exceptions in "&{counts[1].text}&" days"'
    summary.merged("E43:G43", Ref(line, f"Backtest: {words[0]} exceptions in {words[1]} days"), "text")
    summary.put("H43", counts[2], "bold right")
    parts.traffic_lights(summary, "H43")
    workings.sheet.put("D30", "Warnings", "bold")
    shown = (settings | {"DataOptions": risk}) if desk.trading else settings
    _notes(summary, workings.sheet.put("D31", _warnings(headline, outcomes["Headline"])), check, shown)
    add_notice(summary, "A3:H3")
    last = check.lookup("Last date").value
    return Report(book.close(), outcomes, spelled(last) if isinstance(last, float) else None)


def template() -> bytes:
    def day(text: str) -> datetime.datetime:
        return datetime.datetime.fromisoformat(text)

    periods = [("August 2015", "2015-08-17", "2015-08-25"), ("Brexit vote", "2016-06-23", "2016-06-27")]
    periods += [("February 2018", "2018-01-26", "2018-02-08"), ("Fourth quarter of 2018", "2018-10-03", "2018-12-21")]
    scenarios: Rows = [SCENARIO_HEADER, *([name, day(start), day(end), None] for name, start, end in periods), *SHOCKS]
    positions = [
        [*row, book] for row, book in zip(samples.HOLDINGS, ("Book", "Equities", "Equities", "Energy"), strict=True)
    ]
    return build(Desk(samples.prices(since=2015), positions, scenarios, limit=100_000.0, source=samples.CREDIT)).content
