"""The desk report's settings, and the options that they give each formula."""

from dataclasses import dataclass

from ...engine.methods.catalogue import METHODS
from ..kit.formulas import option_text
from ..kit.references import Ref
from ..kit.settings_sheet import PASTE_PRICES, Setting, data_options_setting, level_setting, source_setting
from ..kit.workings import Workings
from .contents import Has, suited
from .desk_inputs import Desk

# Each sheet's line of the guide is the first whose needs are met.
_GUIDE_TO_PRICES = (
    (
        Has.FACTORS,
        "Prices: the market, with dates in the first column, and a header over each price, pair, rate, spread and "
        "volatility.",
    ),
    (Has.ANYTHING, PASTE_PRICES),
)
_GUIDE_TO_POSITIONS = (
    (
        Has.TERMS,
        "Positions: a row for each trade, under headers such as Type, Underlying, Quantity, Maturity and Strike.",
    ),
    (
        Has.ANYTHING,
        "Positions: a row for each holding, under the headers Asset, Value (or Shares) and, if you like, Book.",
    ),
)
_GUIDE_TO_SCENARIOS = (
    (
        Has.FACTORS,
        "Scenarios: two dates, or shocks. All assets moves the prices alone. Add a column headed by a factor or a "
        "curve to shock it, as in 50bp.",
    ),
    (
        Has.ANYTHING,
        "Scenarios: two dates, or shocks. Add a column headed by an asset's name to shock it alone; the others then "
        "follow it.",
    ),
)


def guide_of(desk: Desk) -> list[str]:
    """Return the lines that say what to paste on each input sheet."""
    return [suited(lines, desk.has)[0] for lines in (_GUIDE_TO_PRICES, _GUIDE_TO_POSITIONS, _GUIDE_TO_SCENARIOS)]


def _general_settings(desk: Desk) -> list[Setting]:
    signed = "Signed at the foot of the summary."
    return [
        level_setting(desk.level),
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
        data_options_setting(desk.data_options),
        source_setting(desk.source),
        Setting(
            "AmountsFrom",
            "Amounts were read from",
            desk.amounts_from or None,
            "The column of the positions file. Blank for that of the Positions sheet.",
        ),
        Setting(
            "Shocks",
            "Plain shocks are",
            desk.options.get("shocks"),
            "decimal, percent or diff. Blank to go by the data.",
        ),
        Setting(
            "FileWarnings",
            "Warnings about the files",
            "; ".join(desk.file_warnings) or None,
            "Shown beside the status.",
            "left wrap",
            hint="Clear it when you paste other data.",
        ),
        Setting("PreparedBy", "Prepared by", None, signed, hint="Or type a name here."),
        Setting("ApprovedBy", "Approved by", None, signed, hint="Or type a name here."),
    ]


@dataclass(frozen=True)
class OptionSetting:
    """An option that only some formulas take, and the setting that holds it."""

    option: str
    name: str
    label: str
    help: str


_OPTION_SETTINGS = (
    (
        Has.FACTORS,
        OptionSetting("missing", "MissingRows", "Missing rows", "skip allows over 20% of them, and error none."),
    ),
    (Has.TERMS, OptionSetting("pricing", "Pricing", "Pricing", "delta or delta_gamma. Blank for full.")),
    (Has.TERMS, OptionSetting("time", "Ageing", "Time", "roll ages the trades, except in a stress. Blank for frozen.")),
    (
        Has.FACTORS,
        OptionSetting("scaling", "Scaling", "Scaling", "overlap takes real moves. Blank scales each day's shock."),
    ),
)


def options_with_settings(has: Has) -> list[str]:
    """Return the options that have settings of their own, and so are kept out of the data options."""
    return [entry.option for entry in suited(_OPTION_SETTINGS, has)]


def settings_of(desk: Desk) -> list[Setting]:
    settings = _general_settings(desk)
    for entry in suited(_OPTION_SETTINGS, desk.has):
        settings.append(Setting(entry.name, entry.label, desk.options.get(entry.option), entry.help))
    return settings


@dataclass(frozen=True)
class FormulaOptions:
    """The options of each kind of formula. Each adds to those of the one before."""

    moves: Ref
    backtest: Ref
    recent: Ref
    risk: Ref


# For each field of FormulaOptions: its label among the workings, and the options that it adds.
_STEPS = {
    "moves": ("Options of a past move", ("missing", "pricing")),
    "backtest": ("Options of a backtest", ("time",)),
    "recent": ("Options of the latest days", ("window",)),
    "risk": ("Options of VaR and ES", ("scaling",)),
}


def write_options(workings: Workings, settings: dict[str, Ref], has: Has) -> FormulaOptions:
    """Join the settings into each kind of formula's options. A kind that adds none shares the cell before it."""
    cells = {entry.option: settings[entry.name] for entry in suited(_OPTION_SETTINGS, has)}
    cells["window"] = settings["History"]
    text = settings["DataOptions"]
    terms = [("", text)]
    texts = {}
    for kind, (label, options) in _STEPS.items():
        added = [(f"{option}=", cells[option]) for option in options if option in cells]
        if added:
            terms += added
            text = workings.add(label if len(cells) > 1 else "Options", option_text(*terms))
        texts[kind] = text
    return FormulaOptions(**texts)
