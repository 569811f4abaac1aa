"""What past periods and given shocks would do to today's position."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..assembly.date_ranges import DateRanges
from ..assembly.exposure import Exposure, build_exposure, portfolio, read_inputs, warn_of_assumed_compounding
from ..assembly.priced import PricedBook, price_book
from ..engine.analytics.stress import conditional_moves
from ..engine.core.arrays import Floats, Settings
from ..engine.core.errors import BadInput, NoAnswer
from ..engine.core.notes import warn
from ..engine.core.progress import checkpoint
from ..engine.core.results import Labelled, Rows
from ..engine.instruments.pricing import pnl_of
from ..engine.portfolio.portfolio import Lines, by_asset, lines_by_book
from ..inputs.arguments.asset_shocks import read_shocks
from ..inputs.arguments.factor_shocks import named_factors, read_factor_shocks, with_other_pairs
from ..inputs.arguments.scenarios import Scenario, read_scenarios
from ..inputs.base.decisions import Decision, disclose
from ..inputs.holdings.position import Position
from ..inputs.layout.table import Table
from ..inputs.market.moves import additive
from ..inputs.meaning.levels import read_levels
from ..inputs.options.parsing import HOLDING, READING
from .calls import keeps_warnings, read_keywords

__all__ = ["STRESS_OPTIONS", "Stress", "stress"]

STRESS_OPTIONS = (*READING, "window", *HOLDING, "shocks")
_SAMPLING = ("period", "window")


@dataclass(frozen=True, eq=False, repr=False)
class Stress(Labelled):
    """The P&L of each scenario. A gain is positive, and NaN is a figure that does not exist.

    Attributes
    ----------
    scenarios, books, assets : The names of the rows, and of the columns of `by_book` and `by_asset`.
    pnl : The whole position's P&L in each scenario.
    by_book, by_asset : Its parts, with a row for each scenario.
    notes : For each scenario, why it has no figure, or what was assumed to give one. Otherwise empty.
    """

    scenarios: tuple[str, ...]
    pnl: Floats
    books: tuple[str, ...]
    by_book: Floats
    assets: tuple[str, ...]
    by_asset: Floats
    notes: tuple[str, ...]

    def table(self) -> Rows:
        figures = np.column_stack([self.pnl, self.by_book, self.by_asset]).tolist()
        rows = [[name, *row, note] for name, row, note in zip(self.scenarios, figures, self.notes, strict=True)]
        return [["Scenario", "P&L", *self.books, *self.assets, "Note"], *rows]


def _without(options: Settings, *names: str) -> Settings:
    return {name: value for name, value in options.items() if name not in names}


def _on_own_days(table: Table, position: Position | None, options: Settings) -> Exposure:
    """The position, with every row of each asset: no asset costs another a day."""
    keep_gaps = options.get("missing") != "error"
    try:
        return portfolio(table, position, _without(options, *_SAMPLING), keep_gaps=keep_gaps)
    except BadInput:
        if "window" not in options:
            raise
        # The fault, such as a negative price, may lie before the window.
        return portfolio(table, position, _without(options, "period"), keep_gaps=keep_gaps)


class _Market:
    """The held assets under one scenario at a time. Gains are per unit held, as decimals or in the units of a level."""

    def __init__(self, exposure: Exposure, position: Position | None, options: Settings) -> None:
        self._exposure, self._position, self._options = exposure, position, options
        history = exposure.history
        self._columns = [history.columns[asset] for asset in exposure.book.held]
        self._levels = history.levels
        if len(self._columns) < len(history.columns):  # A line of zero has no say in what the data are.
            self._levels = read_levels(history.table, options, self._columns)
        self._samples: dict[frozenset[int], Exposure] = {}

    @cached_property
    def _ranges(self) -> DateRanges:
        return DateRanges(self._levels, as_logs=self._exposure.book.log_unit is not None)

    def _replayed(self, start: float, end: float) -> tuple[Floats, list[Decision]]:
        replay = self._ranges.replay(start, end)
        if replay.periods > 1 and self._exposure.book.log_unit is None:
            warn_of_assumed_compounding(replace(self._exposure.history, levels=self._levels), self._options)
        return replay.gains * self._levels.unit, list(replay.decisions)

    def _sample(self, scenario: Scenario) -> Exposure:
        """The days that the held assets share with those which this scenario shocks."""
        others = frozenset(scenario.shocks).difference(self._columns)
        if others not in self._samples:
            table, ones = self._levels.table, np.ones(len(self._columns))
            self._samples[others] = build_exposure(
                table, self._options, self._position, self._columns, ones, also=sorted(others)
            )
        return self._samples[others]

    def _shocked(self, scenario: Scenario) -> tuple[Floats, list[Decision]]:
        if scenario.others is not None or scenario.shocks.keys() >= set(self._columns):
            gains, decisions = read_shocks(scenario, self._levels, self._options)
            return gains * self._levels.unit, decisions
        sample = self._sample(scenario)
        shocks, decisions = read_shocks(scenario, sample.history.levels, self._options)
        gains = conditional_moves(sample.book, shocks) * sample.history.unit
        return gains[list(sample.lines.assets)], decisions

    def gains(self, scenario: Scenario) -> tuple[Floats, list[Decision]]:
        return self._replayed(*scenario.period) if scenario.period else self._shocked(scenario)


class _Factors:
    """A book of trades under one scenario at a time. Gains are per unit of quantity."""

    def __init__(self, priced: PricedBook, options: Settings) -> None:
        if options.get("time") == "roll":
            raise BadInput("time=roll needs a horizon, and a stress scenario strikes at once")
        self._priced, self._options = priced, options
        table, self._meanings = named_factors(priced.factors)
        self.table, self._pairs = with_other_pairs(table, priced.factors, {trade.underlying for trade in priced.trades})

    @cached_property
    def _ranges(self) -> DateRanges:
        quotes, market = self._priced.quotes, self._priced.market
        assert quotes is not None
        values = np.where((quotes.values <= 0) & market.by_ratio, -1.0, quotes.values)  # Its logarithm is no value.
        return DateRanges(replace(quotes, values=additive(values, market)), as_logs=False)

    def gains(self, scenario: Scenario) -> tuple[Floats, list[Decision]]:
        if scenario.period:
            replay = self._ranges.replay(*scenario.period)
            moves, decisions = replay.gains, list(replay.decisions)
        else:
            moves, decisions = read_factor_shocks(
                scenario, self._meanings, self._pairs, self._priced.market, self._options
            )
        return self._priced.revaluation.gains(moves[None])[0], decisions


def _outcomes(
    market: _Market | _Factors, scenarios: list[Scenario], width: int, options: Settings
) -> tuple[Floats, list[str]]:
    """A row of gains for each scenario, and its note."""
    gains, notes = np.full((len(scenarios), width), np.nan), []
    for row, scenario in zip(gains, scenarios, strict=True):
        try:
            row[:], decisions = market.gains(scenario)
        except NoAnswer as error:
            if len(scenarios) == 1:
                raise
            warn(f"{scenario.name}: {error}")
            notes.append(str(error))
            continue
        disclose([replace(said, text=f"{scenario.name}: {said.text}") for said in decisions], options)
        notes.append("; ".join(dict.fromkeys(said.message for said in decisions)))
    return gains, notes


def _summed(scenarios: list[Scenario], gains: Floats, notes: list[str], names: tuple[str, ...], lines: Lines) -> Stress:
    amounts = by_asset(lines.assets, lines.amounts, len(names))
    books, assets = lines_by_book(lines.books), np.array(lines.assets)
    by_book = np.empty((len(scenarios), len(books)))
    for j, members in enumerate(books.values()):
        checkpoint()
        by_book[:, j] = pnl_of(gains[:, assets[members]], lines.amounts[members]) + 0.0
    return Stress(
        scenarios=tuple(scenario.name for scenario in scenarios),
        pnl=pnl_of(gains, amounts),
        books=tuple(books),
        by_book=by_book,
        assets=names,
        by_asset=gains * amounts + 0.0,
        notes=tuple(notes),
    )


def _stress_trades(priced: PricedBook, scenarios: Any, options: Settings) -> Stress:
    market, count = _Factors(priced, options), len(priced.trades)
    listed = read_scenarios(scenarios, market.table, options)
    for name in (name for name in _SAMPLING if name in options):
        warn(f"{name} changes nothing here, as a factor with no shock stays still")
    gains, notes = _outcomes(market, listed, count, options)
    return _summed(listed, gains, notes, priced.names, Lines(tuple(range(count)), priced.quantities, priced.books))


@keeps_warnings
def stress(data: Any, position: Any, scenarios: Any, **options: Any) -> Stress:
    """The P&L of today's position over past ranges of dates, or under given shocks.

    A range runs from the close of its start to the close of its end, on each asset's own days. An asset with no shock
    makes its expected move given the shocked ones, by the sample covariance (Kupiec 1998). For a trade table the
    shocks go to risk factors, a rate's is written as "50bp", and a factor with no shock stays still.

    Parameters
    ----------
    data : Prices, returns or P&L, with a column for each asset. Ranges of dates need it to have dates.
    position : One amount, an amount for each column, or amounts by name, such as a dict or a table with books.
    scenarios : A table with a row for each scenario, under any of the headers Name, Start, End, All assets and the
        assets' names. Or rows of name, start, end; or rows of name, asset, shock; or a dict of shocks by asset.
    **options : Those of STRESS_PNL. `shocks` says what a plain number is: "decimal", "percent" or "diff". `window` and
        `period` choose the sample for the expected moves, and change nothing else.

    Returns
    -------
    Each scenario's P&L, in all, by book and by asset. One that has no figure, such as a range outside the data, has NaN
    and a note; if it is the only scenario, `NoAnswer` is raised.

    Examples
    --------
    >>> stress(prices, {"SP500": 1e6}, [["Lehman", "2008-09-12", "2008-10-10"]]).to_frame()
    """
    read = read_keywords(options, STRESS_OPTIONS)
    table, held = read_inputs(data, position, read)
    if held is not None and held.trades is not None:
        return _stress_trades(price_book(table, held.trades, read), scenarios, read)
    listed = read_scenarios(scenarios, table, read)
    exposure = _on_own_days(table, held, read)
    market, book, lines = _Market(exposure, held, read), exposure.book, exposure.lines
    if all(scenario.period for scenario in listed):
        for name in (name for name in (*_SAMPLING, "shocks") if name in read):
            warn(f"{name} changes nothing here, as a scenario of dates uses each asset's own values on those dates")

    held_gains, notes = _outcomes(market, listed, len(book.held), read)
    gains = np.zeros((len(listed), len(book.names)))
    gains[:, book.held] = held_gains / exposure.history.unit  # The amounts are for changes in the data's own unit.
    gains[np.isnan(held_gains).all(axis=1)] = np.nan
    return _summed(listed, gains, notes, book.names, lines)
