"""`xlrisk report`: the desk report from a user's own files."""

import datetime
import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...api.limit_status import limit_use, require_limit
from ...assembly.exposure import Exposure, portfolio, read_inputs, require_clear_measure, trade_exposure
from ...assembly.model_choice import matched, read_model
from ...engine.core.arrays import Settings
from ...engine.core.errors import BadInput, NoAnswer
from ...engine.core.notes import Notes, warn
from ...engine.measurement.model import measure
from ...inputs.base.units import UNITS
from ...inputs.cells.dates import to_datetime
from ...inputs.cells.grid import Grid, label
from ...inputs.holdings.position import Position
from ...inputs.layout.fields import field_of
from ...inputs.layout.table import Table
from ...inputs.options.parsing import READING, TRADING, pairs, read_options, subset
from ...inputs.options.values import keyword
from ...udfs.registry import NotAvailable, Outcome, Rows
from ..kit.workbook import call
from . import daily_report as desk
from . import first_scenarios as scenarios
from . import trade_inputs as trade_sheets

_OPTIONS = tuple(name for name in (*READING, "amount", "holdings", "base", *TRADING, "scaling") if name != "period")
_CARRIED = ("kind", "change", "units", "missing", "zeros", "strict")
_SMALL_BOOK = 10_000  # A book whose daily P&L is typically less is shown to the cent.
# Those that every formula on a trade table takes. The others have settings of their own.
_CARRIED_FOR_TRADES = (
    "base", "multiplier", "curve", "rate", "date", "absolute", "amount", "holdings", "zeros", "calendar", "strict",
)  # fmt: skip


def _price_rows(exposure: Exposure) -> Rows:
    """The held columns as plain numbers, oldest first."""
    history = exposure.history
    values, dates = history.levels.values, history.levels.dates
    rows: Rows = [[None if math.isnan(value) else value for value in row] for row in values.tolist()]
    if dates is None:
        return [list(history.names), *rows]
    return [
        ["Date", *history.names],
        *([to_datetime(date), *row] for date, row in zip(dates.tolist(), rows, strict=True)),
    ]


def _position_rows(exposure: Exposure, held: Position | None) -> Rows:
    lines, names = exposure.lines, exposure.book.names
    # With no position the figures are in the data's own units, which an amount of 100 restores for percent.
    amounts = lines.amounts / exposure.worth[list(lines.assets)] / (exposure.history.unit if held is None else 1)
    if held is not None and len(held.amounts) == len(amounts):
        amounts = held.amounts
    rows: Rows = [["Asset", "Shares" if exposure.shares else "Value"]]
    rows += [[names[asset], amount] for asset, amount in zip(lines.assets, amounts.tolist(), strict=True)]
    return [[*row, book] for row, book in zip(rows, ("Book", *lines.books), strict=True)] if lines.books else rows


def _named_for_its_file(table: Table, held: Position | None) -> Table:
    """A vendor's file of one asset heads its prices Close, and is itself named for the asset."""
    column, name = table.assets.columns[0], table.grid.file
    if (
        name is None
        or name not in table.series[column].aliases
        or (held and held.names and held.names[0].casefold() != name.casefold())
    ):
        return table
    if field_of(table.names[column]) is None:
        return table
    renamed = replace(table.series[column], name=name)
    return replace(table, series=(*table.series[:column], renamed, *table.series[column + 1 :]))


def _checked(exposure: Exposure, options: Settings, settings: dict[str, Any]) -> dict[str, Any]:
    """The settings, with a backtest window, if they give a headline figure."""
    level, count = settings["level"], len(exposure.book.changes)
    sample = exposure.book.during(slice(-(settings["history"] or count), None))
    if count < (settings["history"] or 0):
        raise NoAnswer(f"--history is {settings['history']}, and the data have {count} observations")
    with Notes():
        model = read_model(settings["method"], subset(options, ("scaling",)), settings["horizon"])
        measure(sample, model if exposure.priced is None else matched(model, exposure), level)
    require_limit(settings["limit"], "--limit")
    if settings["window"] is not None:
        return settings
    # Long enough for one observation in the tail, and short enough to leave days to test.
    return settings | {"window": max(math.ceil(round(1 / (1 - level), 6)), min(250, count // 2))}


def _of_assets(table: Table, held: Position | None, options: Settings, settings: dict[str, Any]) -> desk.Desk:
    if "scaling" in options:
        raise BadInput("the option scaling does not apply to this report, as the position is not a trade table")
    table = _named_for_its_file(table, held)
    require_clear_measure(held, options)
    exposure = portfolio(table, held, options, equal=True)
    if held is None and len(exposure.book.names) > 1:
        added = (exposure.book.amounts == 1).all()
        how = "columns of P&L are added up" if added else "assets are held in equal parts of one unit of money"
        warn(f"with no positions, the {how}")
    settings = _checked(exposure, options, settings)
    kind = exposure.history.kind.replace("noise", "returns" if exposure.history.compounds else "pnl")
    settled = options | {"kind": kind}
    if any(said.subject == "Units" for said in exposure.history.decisions):
        exposure.history.levels.require_unit()
        settled["units"] = next(name for name, size in UNITS.items() if size == exposure.history.unit)
        settled["kind"] = "returns" if kind == "pnl" and exposure.history.unit != 1 else kind
    carried = "; ".join(f"{name}={str(value).lower()}" for name, value in settled.items() if name in _CARRIED)
    with Notes():
        prices = _price_rows(exposure)
    return desk.Desk(
        prices,
        _position_rows(exposure, held),
        scenarios.for_assets(exposure),
        data_options=carried,
        shocks=scenarios.plain_shocks(exposure),
        amounts_from=held.column if held else "",
        **settings,
    )


def _trade_options(options_text: str, options: Settings, positions: Grid) -> str:
    """As they were typed, and then what the file of trades showed of its own numbers and dates."""
    carried = {keyword(name): text for name, text in pairs(options_text) if keyword(name) in _CARRIED_FOR_TRADES}
    carried |= {"decimal": options.get("decimal", positions.decimal), "dates": options.get("dates", positions.dates)}
    return "; ".join(f"{name}={text}" for name, text in carried.items() if text)


def _of_trades(
    exposure: Exposure, positions: Grid, options_text: str, options: Settings, settings: dict[str, Any]
) -> desk.Desk:
    priced, settings = exposure.priced, _checked(exposure, options, settings)
    assert priced is not None
    carried = _trade_options(options_text, options, positions)
    own = subset(options, ("missing", "pricing", "time", "scaling"))
    with Notes():
        market = trade_sheets.market_rows(priced)
        # A stress strikes at once, so its worst days are those of trades that do not age.
        frozen = replace(exposure, book=priced.with_history(options | {"time": "frozen"})[1])
    reading = read_options(carried, _OPTIONS)
    trades = trade_sheets.trade_rows(positions, market, reading | own, exposure)
    at_once = reading | subset(own, ("missing", "pricing"))
    return desk.Desk(
        market,
        trades,
        scenarios.worst_first(scenarios.for_trades(frozen, priced), market, trades, at_once),
        data_options=carried,
        trading=desk.Trading(bool(exposure.book.pnl.std() < _SMALL_BOOK), **own),
        **settings,
    )


def prepare(data: Grid, positions: Grid | None, files: list[Path], options_text: str, **settings: Any) -> desk.Desk:
    """Reads and checks everything, so that a mistake is reported against the user's own rows."""
    with Notes("") as heard:
        given = _read(data, positions, files, options_text, settings)
    # What the sheets still show, their formulas will say again.
    repeated = call("DATA_CHECK", given.prices, given.data_options, given.positions)[1].why or ""
    return replace(given, file_warnings=tuple(said for said in dict.fromkeys(heard) if said not in repeated))


def _read(
    data: Grid, positions: Grid | None, files: list[Path], options_text: str, settings: dict[str, Any]
) -> desk.Desk:
    options = read_options(options_text, _OPTIONS)
    table, held = read_inputs(data, positions, options)
    settings["source"] = f"Source: {', '.join(file.name for file in files)}"
    if positions is None or held is None or held.trades is None:
        return _of_assets(table, held, options, settings)
    require_clear_measure(held, options)
    return _of_trades(trade_exposure(table, held.trades, options), positions, options_text, options, settings)


def _plain(cell: Any) -> Any:
    return (
        None
        if cell == "" or isinstance(cell, NotAvailable)
        else label(cell)
        if isinstance(cell, datetime.date)
        else cell
    )


def _records(outcome: Outcome) -> list[dict[str, Any]] | None:
    if outcome.error is not None:
        return None
    return [
        {name.lower().replace(" ", "_"): _plain(cell) for name, cell in zip(outcome.value[0], row, strict=True)}
        for row in outcome.value[1:]
    ]


def _position(given: desk.Desk, check: Outcome) -> dict[str, Any]:
    read = {row[0]: row[1] for row in check.value or []}
    lines, gross, net = (read.get(f"Position {name}") for name in ("lines", "gross", "net"))
    column = read.get("Position column") if given.trading else given.amounts_from
    return {"column": column or None, "lines": lines and int(lines), "gross": gross, "net": net}


def _trade_figures(outcomes: dict[str, Outcome]) -> dict[str, Any]:
    base = next((row[1] for row in outcomes["Data check"].value or [] if row[0] == "Base currency"), "none")
    return {
        "base": None if base == "none" else base,
        "values": _records(outcomes["Values"]),
        "factors": _records(outcomes["Factors"]),
    }


def figures(given: desk.Desk, report: desk.Report, warnings: list[str]) -> dict[str, Any]:
    """What `--json` prints. A figure that does not exist is null, and `errors` says why a whole table is."""
    outcomes = report.outcomes
    _, var, es, note = map(_plain, outcomes["Headline"].value[1])
    stress, tests = outcomes["Stress"].value, outcomes["Tests"].value
    return {
        "as_of": report.as_of,
        "level": given.level,
        "horizon": given.horizon,
        "method": given.method,
        "var": var,
        "es": es,
        "limit": given.limit,
        "breach": limit_use(var, given.limit).breach,
        "methods": _records(outcomes["Methods"]),
        "contributions": _records(outcomes["Contributions"]),
        "stress": stress and [{"scenario": row[0], "pnl": _plain(row[1])} for row in stress[1:]],
        "backtest": tests and {row[0]: {"value": _plain(row[1]), "p_value": _plain(row[2])} for row in tests[1:]},
        "warnings": [*warnings, *([note] if note else [])],
        "errors": errors(report),
        "position": _position(given, outcomes["Data check"]),
        **(_trade_figures(outcomes) if given.trading else {}),
    }


def errors(report: desk.Report) -> dict[str, str]:
    shown = {name: outcome.why for name, outcome in report.outcomes.items() if outcome.error is not None}
    echoes = {"Tests": "Backtest", "Largest contributions": "Contributions"}
    echoes |= {"Books": "Contributions", "Largest factors": "Factors"}
    return {name: reason for name, reason in shown.items() if echoes.get(name) not in shown}
