"""What a desk report is made from: its data, its settings, and the options that those give each formula."""

from dataclasses import dataclass

from ...engine.methods.catalogue import METHODS
from ...udfs.registry import Rows
from ..kit import parts
from ..kit.parts import Setting, Workings, joined
from ..kit.workbook import Ref

SCENARIO_HEADER = ["Name", "Start", "End", "All assets"]
SHOCKS: Rows = [["Everything down 10%", None, None, -0.1], ["Everything up 10%", None, None, 0.1]]
_SIGNER = "Signed at the foot of the summary."
GUIDE = (
    "Prices: clear the sheet, then paste any history at A1: dates in the first column, and a header over each asset.",
    "Positions: a row for each holding, under the headers Asset, Value (or Shares) and, if you like, Book.",
    "Scenarios: two dates, or shocks. Add a column headed by an asset's name to shock it alone; the others then "
    "follow it.",
)
TRADE_GUIDE = (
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
    shocks: str | None = None  # What a plain number among the scenarios is.
    file_warnings: tuple[str, ...] = ()  # From reading the user's files, whose faults the sheets may no longer have.
    finds_runs: bool = False  # Formulas find the worst runs, in prices that are yet to be pasted.


def settings_of(desk: Desk) -> list[Setting]:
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
        Setting("Shocks", "Plain shocks are", desk.shocks, "decimal, percent or diff. Blank to go by the data."),
        Setting(
            "FileWarnings",
            "Warnings about the files",
            "; ".join(desk.file_warnings) or None,
            "Shown beside the status.",
            "left wrap",
            hint="Clear it when you paste other data.",
        ),
        Setting("PreparedBy", "Prepared by", None, _SIGNER, hint="Or type a name here."),
        Setting("ApprovedBy", "Approved by", None, _SIGNER, hint="Or type a name here."),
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
class Options:
    """The options of each kind of formula. Each adds to those of the one before."""

    moves: Ref
    backtest: Ref
    recent: Ref
    risk: Ref


def options_of(workings: Workings, settings: dict[str, Ref], of_trades: bool) -> Options:
    reading = settings["DataOptions"]
    if not of_trades:
        recent = workings.add("Options", joined(("", reading), ("window=", settings["History"])))
        return Options(reading, reading, recent, recent)
    terms = [("", reading), ("missing=", settings["MissingRows"]), ("pricing=", settings["Pricing"])]
    options = [workings.add("Options of a past move", joined(*terms))]
    for label, prefix, name in (
        ("Options of a backtest", "time=", "Ageing"),
        ("Options of the latest days", "window=", "History"),
        ("Options of VaR and ES", "scaling=", "Scaling"),
    ):
        terms.append((prefix, settings[name]))
        options.append(workings.add(label, joined(*terms)))
    return Options(*options)
