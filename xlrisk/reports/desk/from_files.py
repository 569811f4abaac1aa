"""`xlrisk report`: what the desk report is made from, read from a user's own files."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...api.advice import with_tried_advice
from ...api.limit_status import require_limit
from ...assembly.exposure import Exposure, portfolio, read_inputs, require_clear_measure
from ...assembly.model_choice import matched, read_model
from ...engine.core.arrays import Settings
from ...engine.core.errors import BadInput, NoAnswer
from ...engine.core.messages import largest_first
from ...engine.core.notes import Notes, warn
from ...engine.measurement.model import measure
from ...inputs.cells.grid import Grid
from ...inputs.holdings.result import Holdings
from ...inputs.holdings.second_attempt import converted_if_refused
from ...inputs.layout.table import Table
from ...inputs.options.parsing import MAPPING, READING, TRADING, pairs, read_options, spelled_options, subset, without
from ...inputs.options.values import keyword
from ..kit.references import call
from . import asset_inputs, first_scenarios, trade_inputs
from .contents import Has, contents_of
from .desk_inputs import Desk
from .desk_settings import options_with_settings

_DAYS_USED = ("start", "end")  # They choose the days of VaR and ES. The sheets still hold every day.
_READING = tuple(name for name in READING if name != "period")
_OPTIONS = (*_READING, "amount", "holdings", "base", *MAPPING, *TRADING, "scaling", *_DAYS_USED, "unshocked")
# Those that formulas on a trade table need again, as its sheet is the user's own table.
_REPEATED_FOR_TRADES = (
    "base",
    *TRADING,
    *MAPPING,
    "date",
    "amount",
    "holdings",
    "zeros",
    "calendar",
    "strict",
    "checked",
)
_SMALL_BOOK = 10_000  # A book whose daily P&L is typically less is shown to the cent.
_BASEL_WINDOW = 250


@dataclass(frozen=True)
class _Request:
    """The files as they were read, and the options as typed and as read.

    The `settings` are the fields of `Desk` that come from the command's own flags.
    """

    table: Table
    position: Holdings | None
    options_text: str
    options: Settings
    settings: dict[str, Any]
    has: Has


def _whole_history(request: _Request) -> Exposure:
    """Return the portfolio with every day through today."""
    require_clear_measure(request.position, request.options)
    return portfolio(request.table, request.position, without(request.options, *_DAYS_USED), equal=True)


def _require_headline(exposure: Exposure, request: _Request) -> None:
    """Refuse settings that give no headline figure, or no limit to compare it with."""
    settings = request.settings
    if subset(request.options, _DAYS_USED):
        exposure = portfolio(request.table, request.position, request.options, equal=True)
    sample = exposure.book
    latest_days = settings["history"]
    if latest_days:
        if len(sample.changes) < latest_days:
            raise NoAnswer(f"--history is {latest_days}, and the data have {len(sample.changes)} observations")
        sample = sample.during(slice(-latest_days, None))
    with Notes():
        model = read_model(settings["method"], subset(request.options, ("scaling",)), settings["horizon"])
        measure(sample, matched(model, exposure), settings["level"])
    require_limit(settings["limit"], "--limit")


def _default_window(observations: int, level: float) -> int:
    """Return a window that is long enough for one observation in the tail, and short enough to leave days to test."""
    one_in_the_tail = math.ceil(round(1 / (1 - level), 6))
    return max(one_in_the_tail, min(_BASEL_WINDOW, observations // 2))


def _checked_settings(exposure: Exposure, request: _Request) -> dict[str, Any]:
    """Return the settings, with a backtest window, if they give a headline figure."""
    _require_headline(exposure, request)
    settings = request.settings
    if settings["window"] is not None:
        return settings
    return settings | {"window": _default_window(len(exposure.book.changes), settings["level"])}


def _warn_of_assumed_amounts(exposure: Exposure) -> None:
    if (exposure.book.amounts == 1).all():
        warn("with no positions, the columns of P&L are added up")
    else:
        warn("with no positions, the assets are held in equal parts of one unit of money")


def _desk_of_amounts(request: _Request) -> Desk:
    """Return a desk whose sheets restate the files: the held columns, and an asset and an amount for each line."""
    position = request.position
    if "scaling" in request.options:
        raise BadInput("the option scaling does not apply to this report, as the position is not a trade table")
    request = replace(request, table=asset_inputs.named_for_its_file(request.table, position))
    exposure = _whole_history(request)
    if position is None and len(exposure.book.names) > 1:
        _warn_of_assumed_amounts(exposure)
    settings = _checked_settings(exposure, request)
    data_options = asset_inputs.settled_options(exposure, request.table, request.options)
    with Notes():
        prices = asset_inputs.price_rows(exposure)
    options = subset(request.options, (*_DAYS_USED, "unshocked"))
    unit_of_shocks = first_scenarios.unit_of_shocks(exposure)
    if unit_of_shocks is not None:
        options["shocks"] = unit_of_shocks
    return Desk(
        prices,
        asset_inputs.position_rows(exposure, position),
        first_scenarios.for_assets(exposure),
        request.has,
        data_options=data_options,
        options=options,
        amounts_from="" if position is None else position.column,
        **settings,
    )


def _trade_data_options(request: _Request, positions: Grid) -> str:
    """Return the options as they were typed, and then what the file of trades showed of its numbers and dates."""
    typed = {keyword(name): text for name, text in pairs(spelled_options(pairs(request.options_text)))}
    with_settings = options_with_settings(request.has)
    repeated = {
        name: text for name, text in typed.items() if name in _REPEATED_FOR_TRADES and name not in with_settings
    }
    repeated["decimal"] = request.options.get("decimal", positions.decimal)
    repeated["dates"] = request.options.get("dates", positions.dates)
    return "; ".join(f"{name}={text}" for name, text in repeated.items() if text)


def _desk_of_terms(request: _Request, positions: Grid) -> Desk:
    """Return a desk whose sheets hold the whole market and the user's own table, whatever columns that has."""
    exposure = _whole_history(request)
    settings = _checked_settings(exposure, request)
    priced = exposure.priced
    assert priced is not None
    with Notes():
        market = trade_inputs.market_rows(priced)

    data_options = _trade_data_options(request, positions)
    reading = read_options(data_options, _OPTIONS)
    options = subset(request.options, options_with_settings(request.has))
    trades = trade_inputs.trade_rows(positions, market, reading | without(options, *_DAYS_USED), exposure)
    # A stress strikes at once, so its worst days are those of trades that do not age.
    scenarios = first_scenarios.for_factors(replace(exposure, book=exposure.book.without_time()), priced)
    stress_options = reading | without(options, "time", "scaling")
    return Desk(
        market,
        trades,
        first_scenarios.worst_first(scenarios, market, trades, stress_options),
        request.has,
        data_options=data_options,
        options=options,
        shows_cents=bool(exposure.book.pnl.std() < _SMALL_BOOK),
        **settings,
    )


def _read_desk(data: Grid, positions: Grid | None, options_text: str, settings: dict[str, Any]) -> Desk:
    options = read_options(options_text, _OPTIONS)
    table, position = read_inputs(data, positions, options)
    has = contents_of(table, position, settings["limit"])
    request = _Request(table, position, options_text, options, settings, has)
    if positions is not None and Has.TERMS in has:
        return _desk_of_terms(request, positions)
    return _desk_of_amounts(request)


def prepare(data: Grid, positions: Grid | None, files: list[Path], options_text: str, **settings: Any) -> Desk:
    """Read and check everything, so that a mistake is reported against the user's own rows.

    The settings are `level`, `horizon`, `method`, `limit`, `history` and `window`. The last three may be None.
    """

    def read(text: str) -> Desk:
        # A table that only trades can answer is read a second time, as trades. Naming their pricing then makes every
        # formula read it so, or the report would mix two sets of conventions.
        attempts = iter([text, f"{text}; pricing=full"])
        return converted_if_refused(lambda: _read_desk(data, positions, next(attempts), settings))

    with Notes("") as warnings:
        desk = with_tried_advice(read, options_text)
    # What the sheets still show, their formulas will say again.
    repeated = call("DATA_CHECK", desk.prices, desk.data_options, desk.positions).outcome.why
    file_warnings = tuple(warning for warning in largest_first(warnings) if warning not in repeated)
    source = f"Source: {', '.join(file.name for file in files)}"
    return replace(desk, source=source, file_warnings=file_warnings)
