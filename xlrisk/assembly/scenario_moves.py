"""Stress scenarios, as moves of a portfolio's risk factors."""

from dataclasses import replace
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..engine.core.arrays import Floats, Settings
from ..engine.core.errors import NoAnswer
from ..engine.core.notes import warn
from ..engine.portfolio.conventions import PLAIN
from ..engine.portfolio.portfolio import Portfolio
from ..inputs.arguments.scenarios import Scenario, read_scenarios
from ..inputs.base.decisions import Decision, disclose, listed
from ..inputs.holdings.result import Holdings
from ..inputs.holdings.second_attempt import is_second_attempt
from ..inputs.layout.table import Table
from ..inputs.options.parsing import SAMPLE
from .asset_moves import AssetMoves
from .exposure import read_inputs
from .factor_sources import FactorSource
from .held_in_market import refusing_every_line

_CHOOSE_THE_SAMPLE = ("period", *SAMPLE)


class Mover(Protocol):
    """A portfolio under one scenario at a time."""

    @property
    def table(self) -> Table:
        """The names that a scenario may shock."""

    @property
    def book(self) -> Portfolio:
        """The portfolio, with no rows of changes."""

    @property
    def source(self) -> FactorSource: ...

    def replayed(self, start: float, end: float) -> tuple[Floats, list[Decision]]:
        """Return each factor's move between two closes, and what was assumed."""

    def shocked(self, scenario: Scenario, follows: bool) -> tuple[Floats, list[Decision]]:
        """Return each factor's move. With `follows`, a price that has no shock makes its expected move."""

    def left_behind(self, scenario: Scenario) -> list[str]:
        """Return the held prices and inner tenors that have no shock, though others like them have."""


class Outcomes(NamedTuple):
    """A row for each scenario: each factor's move and each instrument's gain per unit, or else NaN."""

    book: Portfolio
    source: FactorSource
    names: tuple[str, ...]
    moves: Floats
    gains: Floats
    notes: tuple[str, ...]


def _mover(table: Table, held: Holdings | None, options: Settings) -> Mover:
    if held is None or held.trades is None:
        return AssetMoves(table, held, options)
    from .market_moves import MarketMoves  # The instruments load only when trades are held.

    with refusing_every_line(table, options, held):
        return MarketMoves(table, held.trades, held.labels, options)


def _need_a_market(scenarios: list[Scenario], columns_of_data: int) -> bool:
    """Whether some shock is in basis points, or to a curve or a pair that heads no column of the data."""
    for scenario in scenarios:
        for column, shock in scenario.shocks.items():
            if shock.in_basis_points or column >= columns_of_data:
                return True
    return False


def _warn_of_idle_options(scenarios: list[Scenario], follows: bool, options: Settings) -> None:
    idle: tuple[str, ...] = ()
    if all(scenario.period for scenario in scenarios):
        idle = (*_CHOOSE_THE_SAMPLE, "shocks", "unshocked")
        reason = "a scenario of dates uses each asset's own values on those dates"
    elif not follows:
        idle = _CHOOSE_THE_SAMPLE
        reason = "a factor with no shock stays still"
    for name in idle:
        if name in options:
            warn(f"{name} changes nothing here, as {reason}")


def _warn_of_factors_left_behind(names: list[str], scenario: Scenario) -> None:
    """It is about the model and not the input, so `strict=true` lets it pass."""
    if names:
        warn(
            f"{scenario.name}: {listed(names)} {'stays' if len(names) == 1 else 'stay'} still while others move; "
            "add unshocked=follow, or unshocked=still if that is meant"
        )


def read_outcomes(data: Any, position: Any, value: Any, options: Settings) -> Outcomes:
    """Return what each scenario does. One that has no figure has a note, and raises `NoAnswer` if it is alone."""
    table, held = read_inputs(data, position, options)
    mover = _mover(table, held, options)
    book = mover.book
    scenarios = read_scenarios(value, mover.table, options)
    # A scenario that only trades can take must not change what the others in its table give.
    conventions = book.conventions
    if is_second_attempt() and _need_a_market(scenarios, len(table.series)):
        conventions = PLAIN
    follows = options.get("unshocked", conventions.unshocked) == "follow"
    _warn_of_idle_options(scenarios, follows, options)

    moves = np.full((len(scenarios), len(book.factors)), np.nan)
    gains = np.full((len(scenarios), len(book.amounts)), np.nan)
    notes = []
    for row, scenario in enumerate(scenarios):
        try:
            if scenario.period:
                moved, decisions = mover.replayed(*scenario.period)
            else:
                moved, decisions = mover.shocked(scenario, follows)
            gains[row] = book.pricer.gains(moved[None])[0]
        except NoAnswer as error:
            if len(scenarios) == 1:
                raise
            warn(f"{scenario.name}: {error}")
            notes.append(str(error))
            continue
        moves[row] = moved
        disclose([replace(decision, text=f"{scenario.name}: {decision.text}") for decision in decisions], options)
        if not (scenario.period or follows or "unshocked" in options):
            _warn_of_factors_left_behind(mover.left_behind(scenario), scenario)
        notes.append("; ".join(dict.fromkeys(decision.message for decision in decisions)))
    names = tuple(scenario.name for scenario in scenarios)
    return Outcomes(book, mover.source, names, moves, gains, tuple(notes))
