"""The desk report's settings, and the options that they give each formula."""

from dataclasses import dataclass

from ...engine.methods.catalogue import METHODS
from ..kit.formulas import choose, iso_day, option_text, or_zero, words
from ..kit.references import Ref
from ..kit.settings_sheet import PASTE_PRICES, Setting, data_options_setting, level_setting, source_setting
from ..kit.workings import Workings
from .contents import Has, suited
from .desk_inputs import Desk

_LAST_YEAR = 2200  # A number up to this is a year typed for a date, which the formulas are left to refuse.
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
    is_date: bool = False


_MISSING = OptionSetting("missing", "MissingRows", "Missing rows", "skip allows over 20% of them, and error none.")
_PRICING = OptionSetting("pricing", "Pricing", "Pricing", "delta or delta_gamma. Blank for full.")
_TIME = OptionSetting("time", "Ageing", "Time", "roll ages the trades, except in a stress. Blank for frozen.")
_SCALING = OptionSetting("scaling", "Scaling", "Scaling", "overlap takes real moves. Blank scales each day's shock.")
_START = OptionSetting(
    "start",
    "HistoryStart",
    "Days used: after",
    "A date, as for a stressed VaR. The backtest still has every day.",
    is_date=True,
)
_END = OptionSetting(
    "end", "HistoryEnd", "Days used: up to", "A date. Prices and holdings stay today's. Blank for today.", is_date=True
)
_UNSHOCKED = OptionSetting(
    "unshocked", "Unshocked", "Prices with no shock", "still or follow. Blank to go by the conventions on Data check."
)
# What each needs, in the order of their rows. Undated data may be pasted over with dated, so the dates need nothing.
_OPTION_SETTINGS = (
    (Has.FACTORS, _MISSING),
    (Has.TERMS, _PRICING),
    (Has.TERMS, _TIME),
    (Has.FACTORS, _SCALING),
    (Has.ANYTHING, _START),
    (Has.ANYTHING, _END),
    (Has.ANYTHING, _UNSHOCKED),
)


def options_with_settings(has: Has) -> list[str]:
    """Return the options that have settings of their own, and so are kept out of the data options."""
    return [entry.option for entry in suited(_OPTION_SETTINGS, has)]


def settings_of(desk: Desk) -> list[Setting]:
    settings = _general_settings(desk)
    for entry in suited(_OPTION_SETTINGS, desk.has):
        style = "date right" if entry.is_date else "right"
        settings.append(Setting(entry.name, entry.label, desk.options.get(entry.option), entry.help, style))
    return settings


@dataclass(frozen=True)
class FormulaOptions:
    """The options of each kind of formula. Those of `moves` and `backtest` are of the whole history."""

    moves: Ref
    backtest: Ref
    sample: Ref
    risk: Ref
    stress: Ref


# For each kind of formula: its label among the workings, and the options that it adds to the kind before it.
# The backtest and the worst runs go through today, whichever days VaR is measured on.
_STEPS = {
    "moves": ("Options of a past move", ("missing", "pricing")),
    "backtest": ("Options of a backtest", ("time",)),
    "sample": ("Options of the days used", ("start", "end", "window")),
    "risk": ("Options of VaR and ES", ("scaling",)),
}


def _spelled_date(cell: Ref) -> Ref:
    """Return a date as text, so that the summary's foot shows no serial number. Anything else stays as it was typed."""
    return choose(or_zero(cell) > _LAST_YEAR, iso_day(cell), words(cell, ""))


def write_options(workings: Workings, settings: dict[str, Ref], has: Has) -> FormulaOptions:
    """Join the settings into each kind of formula's options. A kind that adds none shares the cell before it."""
    cells = {"window": settings["History"], "shocks": settings["Shocks"]}
    for entry in suited(_OPTION_SETTINGS, has):
        cell = settings[entry.name]
        cells[entry.option] = workings.add(entry.label, _spelled_date(cell)) if entry.is_date else cell
    text = settings["DataOptions"]
    terms = [("", text)]
    texts = {}
    for kind, (label, options) in _STEPS.items():
        added = [(f"{option}=", cells[option]) for option in options if option in cells]
        if added:
            terms += added
            text = workings.add(label, option_text(*terms))
        texts[kind] = text
    # The dates choose the days from which prices with no shock learn how to follow.
    of_stress = [(f"{option}=", cells[option]) for option in ("shocks", "start", "end", "unshocked")]
    stress = workings.add("Options of a stress", option_text(("", texts["moves"]), *of_stress))
    return FormulaOptions(**texts, stress=stress)
