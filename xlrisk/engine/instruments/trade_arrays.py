"""What a pricer is built from: the declared terms of some trades, their links to the market, and that market today."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ..core.arrays import Flags, Floats, Integers
from ..core.refused_places import RefusedPlaces
from ..market.state import ONE, MarketState

__all__ = ["DAYS_IN_YEAR", "BadDeclaration", "Calibration", "TradeArrays", "Volatilities"]

DAYS_IN_YEAR = 365


class BadDeclaration(Exception):
    """An instrument's declaration is incomplete, or does not agree with its pricer. No user's input can cause it."""


@dataclass
class Calibration:
    """What the pricers of a book worked out, by each trade's place in it.

    `doubts` has the places that each warning is about. Their names go in place of {} in its text. `accrued` is
    the interest in a bond's value, for one unit of face.
    """

    vols: dict[int, float] = field(default_factory=dict)
    spreads: dict[int, float] = field(default_factory=dict)
    doubts: dict[str, list[int]] = field(default_factory=dict)
    accrued: dict[int, float] = field(default_factory=dict)


class Volatilities(NamedTuple):
    """Each trade's volatility, as a ratio to a row of the market. That row is constant if the market has no vol."""

    rows: Integers
    ratios: Floats

    def at(self, state: MarketState) -> Floats:
        """Return the volatilities, shaped (trades, scenarios)."""
        return self.ratios[:, None] * state.rows[self.rows]


@dataclass(frozen=True)
class TradeArrays:
    """Some trades that have one pricer. Every array has an entry for each trade.

    Only what their declarations state is here, and asking for anything else raises `BadDeclaration`.

    Attributes
    ----------
    market, today : Today's market, and its date. Like every date here, that is in days since 1970-01-01.
    places, labels : Each trade's place in the book, and what a refusal calls it.
    asked, asked_links : The terms and the links that the pricer has asked for so far.
    """

    market: MarketState
    today: float
    places: Integers
    labels: Sequence[str]
    terms: Mapping[str, np.ndarray]
    links: Mapping[str, Integers]
    calibration: Calibration
    asked: set[str] = field(default_factory=set)
    asked_links: set[str] = field(default_factory=set)

    def __len__(self) -> int:
        return len(self.places)

    @property
    def whole_day(self) -> int:
        """Today, without any time of day."""
        return math.floor(self.today)

    def term(self, name: str) -> np.ndarray:
        """Return a term of each trade: numbers with NaN for a blank, or else text with "" for a blank."""
        if name not in self.terms:
            raise BadDeclaration(
                f'the pricer of {self.labels[0]} reads "{name}", which is neither required nor optional in its '
                "declaration"
            )
        self.asked.add(name)
        return self.terms[name]

    def years_to(self, name: str) -> Floats:
        """Return the time from today to a term that is a date, in years of 365 days. A Maturity may be stated so."""
        years = (self.term(name) - self.today) / DAYS_IN_YEAR
        if name == "maturity" and "years" in self.terms:
            return np.where(np.isnan(years), self.term("years"), years)
        return years

    def link(self, name: str) -> Integers:
        """Return each trade's row of the market for a price or a credit; or its number for a curve."""
        if name == "vol":  # Where the market has none, its row would pass for a volatility of 100%.
            raise BadDeclaration(f"the pricer of {self.labels[0]} must take its vol from trades.volatilities()")
        return self._link(name)

    def _link(self, name: str) -> Integers:
        if name not in self.links:
            raise BadDeclaration(
                f'the pricer of {self.labels[0]} reads the market\'s "{name}", which its declaration does not need'
            )
        self.asked_links.add(name)
        return self.links[name]

    def levels(self, name: str) -> Floats:
        """Return today's level of each trade's price or credit."""
        return self.market.rows[self.link(name), 0]

    def market_vols(self) -> Floats:
        """Return today's volatility of each trade's underlying, or NaN where the market has none."""
        rows = self._link("vol")
        return np.where(rows == ONE, np.nan, self.market.rows[rows, 0])

    def volatilities(self, problem: Callable[[int], str] | None = None) -> Volatilities:
        """Return each trade's Vol, or else the market's. In a scenario, either moves in proportion to the market's.

        A trade with neither is refused, in the words of `problem` if it is given. BOOK_VALUE and DATA_CHECK show them.
        """
        rows = self._link("vol")
        stated = self.term("vol") if "vol" in self.terms else np.full(len(self), np.nan)
        self.refuse(np.isnan(stated) & (rows == ONE), problem or self._lacks_vol)
        levels = self.market.rows[rows, 0]
        vols = np.where(np.isnan(stated), levels, stated)
        self.calibration.vols.update(zip(self.places.tolist(), vols.tolist(), strict=True))
        return Volatilities(rows, vols / levels)

    def _lacks_vol(self, trade: int) -> str:
        no_column = f'no column "{self.term("underlying")[trade]} vol %" in the data'
        return f"has no Vol, and {no_column}" if "vol" in self.terms else f"has {no_column}"

    def refuse(self, faulty: Flags, problem: str | Callable[[int], str]) -> None:
        """Refuse the faulty trades, if there are any. The problem is the rest of a sentence about each."""
        if faulty.any():
            raise RefusedPlaces(
                (self.labels[trade], problem if isinstance(problem, str) else problem(trade))
                for trade in np.flatnonzero(faulty).tolist()
            )

    def warn(self, doubtful: Flags, text: str) -> None:
        """Give one warning for all the doubtful trades, whose names go in place of {}."""
        if doubtful.any():
            self.calibration.doubts.setdefault(text, []).extend(self.places[doubtful].tolist())

    def show_spreads(self, spreads: Floats) -> None:
        """Record the spreads that the trades are priced with, for BOOK_VALUE and DATA_CHECK."""
        self.calibration.spreads.update(zip(self.places.tolist(), spreads.tolist(), strict=True))

    def show_accrued(self, accrued: Floats) -> None:
        """Record the accrued interest, by which a stated value may differ from the trade's."""
        self.calibration.accrued.update(zip(self.places.tolist(), accrued.tolist(), strict=True))

    def with_term(self, name: str, values: Floats) -> "TradeArrays":
        return replace(self, terms={**self.terms, name: values})

    def part(self, chosen: slice) -> "TradeArrays":
        terms = {name: values[chosen] for name, values in self.terms.items()}
        links = {name: rows[chosen] for name, rows in self.links.items()}
        return replace(self, places=self.places[chosen], labels=self.labels[chosen], terms=terms, links=links)
