"""From trades and their links to the engine's pricers, set to the prices that the table states."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from operator import attrgetter

import numpy as np

from ..engine.core.arrays import Floats, Integers
from ..engine.core.progress import checkpoint
from ..engine.instruments import schedules
from ..engine.instruments.blocks import TRADES_IN_BLOCK, Block
from ..engine.instruments.bonds import Bonds
from ..engine.instruments.forwards import Delivery, Forwards
from ..engine.instruments.futures import Futures
from ..engine.instruments.options import Options
from ..engine.instruments.protocol import Instruments
from ..engine.instruments.stocks import Stocks
from ..engine.instruments.swaps import Swaps
from ..engine.instruments.vanilla import implied_vols
from ..engine.market.state import ONE, MarketState
from ..inputs.cells.dates import LAST_SERIAL, UNIX_EPOCH, spelled
from ..inputs.holdings.trade import Trade
from .links import ON_A_CURVE, OPTIONS, Link

_AMERICANS_IN_BLOCK, _SCHEDULES_IN_BLOCK = 16, 32  # These cost more, so fewer of them make a thread's task.
_CALENDAR_YEAR = 365.2425


@dataclass(frozen=True)
class _Lines:
    """Some trades of one type, with their places in the book."""

    places: Integers
    trades: list[Trade]
    links: list[Link]

    def numbers(self, name: str) -> Floats:
        """A field of each trade, with NaN for a blank."""
        return np.array(list(map(attrgetter(name), self.trades)), float)

    def rows(self, name: str) -> Integers:
        return np.array(list(map(attrgetter(name), self.links)))

    def part(self, chosen: slice) -> "_Lines":
        return _Lines(self.places[chosen], self.trades[chosen], self.links[chosen])


@dataclass
class Pricers:
    """`day` is today as a serial number. `vols` and `spreads` get those that are used, by the trade's place."""

    market: MarketState
    day: float
    vols: dict[int, float] = field(default_factory=dict)
    spreads: dict[int, float] = field(default_factory=dict)
    without_vol: list[int] = field(default_factory=list)  # No volatility gives their Price.

    @property
    def _today(self) -> int:
        return int(self.day) - UNIX_EPOCH

    def _delivery(self, lines: _Lines) -> Delivery:
        years = (lines.numbers("maturity") - self.day) / schedules.DAYS_IN_YEAR
        rows, curves, yield_curves = (lines.rows(name) for name in ("price", "curve", "yield_curve"))
        return Delivery(rows, lines.numbers("strike"), years, curves, lines.numbers("dividend"), yield_curves)

    @staticmethod
    def _signs(lines: _Lines) -> Floats:
        return np.array([1.0 if trade.kind == "call" else -1.0 for trade in lines.trades])

    def _choose_vols(self, lines: _Lines) -> None:
        """Vol, or else the one that Price implies, or else the market's."""
        vols, prices, rows = lines.numbers("vol"), lines.numbers("price"), lines.rows("vol")
        terms = np.broadcast_arrays(*self._delivery(lines).terms(self.market))
        if (terms[0] <= 0).any():
            raise lines.trades[int(np.argmax(terms[0] <= 0))].refusal("is an option on a price that is not above 0")
        if (priced := np.isnan(vols) & ~np.isnan(prices)).any():
            spot, strike, years, rate, dividend = (term[priced, 0] for term in terms)
            signs, american = self._signs(lines)[priced], lines.trades[0].american
            vols[priced] = implied_vols(signs, spot, strike, years, rate, dividend, prices[priced], american)
            self.without_vol += lines.places[priced & np.isnan(vols)].tolist()
        if (lacking := np.isnan(vols) & (rows == ONE)).any():
            trade = lines.trades[int(np.argmax(lacking))]
            why = "no Price" if trade.price is None else f"a Price of {trade.price:g} that no volatility gives"
            raise trade.refusal(f'has no Vol, {why}, and no column "{trade.underlying} vol %" in the data')
        vols = np.where(np.isnan(vols), self.market.rows[rows, 0], vols)
        self.vols.update(zip(lines.places.tolist(), vols.tolist(), strict=True))

    def _options(self, lines: _Lines) -> Options:
        rows, vols = lines.rows("vol"), np.array([self.vols[place] for place in lines.places.tolist()])
        ratios = vols / self.market.rows[rows, 0]
        return Options(self._delivery(lines), self._signs(lines), rows, ratios, lines.trades[0].american)

    def _schedule(self, lines: _Lines, starts: Integers) -> schedules.Schedule:
        """A number of years runs from the start if that is to come, and keeps its day of the month."""
        years, after = lines.numbers("years"), np.maximum(starts, self._today)
        counted = ~np.isnan(years)
        if (begun := counted & (lines.numbers("start") < self.day) & (lines.trades[0].kind == "swap")).any():
            raise lines.trades[int(np.argmax(begun))].refusal(
                "has begun, so its Maturity in years could count from its Start or from today; give it as a date"
            )
        anchors = np.where(counted, after, lines.numbers("maturity") - UNIX_EPOCH).astype(np.int64)
        months, days, at_end = schedules.month_and_day(anchors)
        months += np.round(12 * np.nan_to_num(years)).astype(int)
        ends = schedules.on_day(months, days)
        if (over := ends <= after).any():
            raise lines.trades[int(np.argmax(over))].refusal("has a Maturity that is not after today and its Start")
        days = np.where(at_end & schedules.month_and_day(ends)[2], schedules.LAST_DAY, days)
        return schedules.schedule(months, days, lines.numbers("frequency").astype(int), after)

    def _bonds(self, lines: _Lines) -> Bonds:
        dates = self._schedule(lines, np.zeros(len(lines.trades), int))
        frequencies, current = lines.numbers("frequency"), dates.firsts
        coupons = lines.numbers("coupon") / frequencies
        shares = schedules.accrued_share(
            dates.begins[current], dates.ends[current], self._today, frequencies, lines.numbers("basis")
        )
        bonds = Bonds.of(dates, self._today, coupons, lines.rows("curve"), lines.rows("credit"))
        bonds = bonds.priced_at(lines.numbers("price") / 100 + coupons * shares, self.market)
        self.spreads.update(zip(lines.places.tolist(), bonds.whole_spreads(self.market)[:, 0].tolist(), strict=True))
        return bonds

    def _swaps(self, lines: _Lines) -> Swaps:
        starts = (np.nan_to_num(lines.numbers("start")) - UNIX_EPOCH).astype(np.int64)
        dates, fixings, frequencies = self._schedule(lines, starts), lines.numbers("fixing"), lines.numbers("frequency")
        last_resets = np.maximum(dates.begins[dates.firsts], starts)
        if (lacking := np.isnan(fixings) & (last_resets < self._today)).any():
            at = int(np.argmax(lacking))
            since = spelled(float(last_resets[at] + UNIX_EPOCH))
            raise lines.trades[at].refusal(f"is a running swap, and has no Fixing: the floating rate set on {since}")
        rates = lines.numbers("coupon") / frequencies
        return Swaps.of(dates, self._today, starts, rates, fixings / frequencies, lines.rows("curve"), self.market)

    def _instruments(self, kind: str, lines: _Lines) -> Instruments:
        if kind in ("stock", "cash"):
            return Stocks(lines.rows("price"))
        if kind == "future":
            return Futures(lines.rows("price"), self.market.rows[lines.rows("price"), 0])
        if kind == "forward":
            return Forwards(self._delivery(lines))
        return {"option": self._options, "bond": self._bonds, "swap": self._swaps}[kind](lines)

    def _sizes(self, lines: _Lines) -> Floats:
        """A stock that is held as an amount of money is so many shares, at today's price."""
        sizes, today = lines.numbers("multiplier"), self.market.rows[:, 0]
        for i, (trade, link) in enumerate(zip(lines.trades, lines.links, strict=True)):
            if trade.counts != "units":
                if today[link.price] <= 0:
                    raise trade.refusal("is an amount of money in a price that is not above 0; give a Quantity")
                exchange = today[link.amount_fx] / today[link.fx] if trade.counts == "converted" else 1.0
                sizes[i] = exchange / today[link.price]
        return sizes

    def _long_schedules(self, trades: Sequence[Trade]) -> set[int]:
        """The places of bonds and swaps that run for centuries. Too many payments are refused before any is made."""
        places, payments = set(), 0.0
        for place, trade in enumerate(trades):
            if trade.kind not in ON_A_CURVE:
                continue
            years = trade.years or ((trade.maturity or 0.0) - self.day) / _CALENDAR_YEAR
            if years <= schedules.ORDINARY_YEARS:
                continue
            if years > (LAST_SERIAL - self.day) / _CALENDAR_YEAR:
                raise trade.refusal("has a Maturity after the year 9999")
            places.add(place)
            payments += years * trade.frequency
            if payments > schedules.PAYMENTS_OF_LONG_SCHEDULES:
                raise trade.refusal(
                    f"runs for {years:,.0f} years, and takes the trades of over {schedules.ORDINARY_YEARS} years past "
                    f"their limit of {schedules.PAYMENTS_OF_LONG_SCHEDULES:,} payments; give them an earlier Maturity"
                )
        return places

    def blocks(self, trades: Sequence[Trade], links: Sequence[Link]) -> tuple[Block, ...]:
        long_schedules = self._long_schedules(trades)
        groups: dict[tuple[str, bool, bool], list[int]] = {}
        for place, trade in enumerate(trades):
            option = trade.kind in OPTIONS
            key = ("option" if option else trade.kind, option and trade.american, place in long_schedules)
            groups.setdefault(key, []).append(place)
        blocks = []
        for (kind, american, is_long), places in groups.items():
            lines = _Lines(np.array(places), [trades[i] for i in places], [links[i] for i in places])
            if kind == "option":
                self._choose_vols(lines)
            most = _AMERICANS_IN_BLOCK if american else TRADES_IN_BLOCK
            if kind in ON_A_CURVE:
                most = 1 if is_long else _SCHEDULES_IN_BLOCK
            size = math.ceil(len(places) / math.ceil(len(places) / most))
            for first in range(0, len(places), size):
                checkpoint()
                part = lines.part(slice(first, first + size))
                factors = np.array(sorted(set().union(*{link.factors for link in part.links})), int)
                blocks.append(
                    Block(self._instruments(kind, part), part.places, self._sizes(part), part.rows("fx"), factors)
                )
        return tuple(blocks)
