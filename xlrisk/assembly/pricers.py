"""From trades and their links to the engine's pricers. Each pricer gets what its instrument declares, and no more."""

import math
from collections import defaultdict
from collections.abc import Sequence
from operator import attrgetter, itemgetter
from typing import Any

import numpy as np

from ..engine.core.arrays import Floats
from ..engine.core.progress import checkpoint
from ..engine.core.refused_places import RefusedPlaces
from ..engine.instruments import schedules
from ..engine.instruments.blocks import Block
from ..engine.instruments.protocol import Instruments
from ..engine.instruments.swaps import NO_FIXING
from ..engine.instruments.trade_arrays import Calibration, TradeArrays
from ..engine.market.state import MarketState
from ..inputs.base.decisions import ToComplete
from ..inputs.cells.dates import LAST_SERIAL, UNIX_EPOCH
from ..inputs.holdings.faults import LineFault, LinesRefused, for_every_line
from ..inputs.holdings.kinds.declaration import Kind
from ..inputs.holdings.kinds.registry import KINDS
from ..inputs.holdings.kinds.terms import FREQUENCY, MATURITY, UNDERLYING, Term
from ..inputs.holdings.trade import Trade
from .links import Link
from .omissions import require_ageing, require_links_used, require_terms_used

_DAYS_IN_CALENDAR_YEAR = 365.2425
_ANY_FIXING = ToComplete("fill=fixing:R%, the floating rate that was last set", example="fill=fixing:4%")


def _stated(trades: Sequence[Trade], name: str) -> list[Any]:
    if name in Trade._fields:
        return list(map(itemgetter(Trade._fields.index(name)), trades))
    return [trade.term(name) for trade in trades]


def _term_array(trades: Sequence[Trade], term: Term) -> np.ndarray:
    """Return a term of each trade, as `TradeArrays` has it."""
    values = _stated(trades, term.name)
    is_worded = term.reading == "choice" and any(isinstance(value, str) for value in set(values))
    if is_worded or term.reading == "text" or term is UNDERLYING:
        return np.array([value or "" for value in values], object)
    numbers = np.array(values, float)
    if term is MATURITY or term.reading == "date":
        numbers -= UNIX_EPOCH
    return numbers


def _starts_from_years(trades: Sequence[Trade], day: float) -> Floats:
    """Return the day of each Start that is in years. Like a Maturity's, they run to the nearest month."""
    years = np.array(_stated(trades, "years_to_start"), float)
    month, day_of_month, _ = schedules.month_and_day(np.array([math.floor(day - UNIX_EPOCH)]))
    starts = schedules.on_day(month + np.round(12 * np.nan_to_num(years)).astype(int), day_of_month)
    return np.where(np.isnan(years), np.nan, starts)


def _declared_terms(trades: Sequence[Trade], kinds: Sequence[Kind], day: float) -> dict[str, np.ndarray]:
    """Return the terms and the constants that all these trades' instruments declare."""
    first, *others = kinds
    terms = {}
    for term in first.priced_terms:
        if all(term in kind.priced_terms for kind in others):
            terms[term.name] = _term_array(trades, term)
    if "maturity" in terms:
        terms["years"] = np.array(_stated(trades, "years"), float)
    if "start" in terms:
        terms["start"] = np.where(np.isnan(terms["start"]), _starts_from_years(trades, day), terms["start"])
    for name in first.constants:
        if all(name in kind.constants for kind in others):
            by_kind = {kind.name: kind.constants[name] for kind in kinds}
            terms[name] = np.array([by_kind[trade.kind] for trade in trades])
    return terms


def _declared_links(links: Sequence[Link], kinds: Sequence[Kind]) -> dict[str, np.ndarray]:
    """Return the links that all these instruments need."""
    needs = [need for need in kinds[0].needs if all(need in kind.needs for kind in kinds)]
    return {need: np.array(list(map(attrgetter(need), links))) for need in needs}


def _sizes(trades: Sequence[Trade], links: Sequence[Link], today: Floats) -> Floats:
    """Return the instruments in one unit of each quantity. An amount of money is so many shares, at today's price."""
    sizes = np.array(_stated(trades, "multiplier"), float)

    def size_of(place: int) -> float:
        trade = trades[place]
        link = links[place]
        if today[link.price] <= 0:
            raise trade.refusal("is an amount of money in a price that is not above 0; give a Quantity")
        exchange = today[link.amount_fx] / today[link.fx] if trade.counts == "converted" else 1.0
        return float(exchange / today[link.price])

    in_money = [place for place, trade in enumerate(trades) if trade.counts != "units"]
    sizes[in_money] = for_every_line(size_of, in_money)
    return sizes


def _long_schedules(trades: Sequence[Trade], day: float) -> set[int]:
    """Return the places of the trades that pay for centuries. Too many payments are refused before any is made."""
    with_schedules = {kind.name for kind in KINDS.values() if FREQUENCY in kind.priced_terms}
    places = set()
    payments = 0.0
    for place, trade in enumerate(trades):
        if trade.kind not in with_schedules:
            continue
        years = trade.years or ((trade.maturity or 0.0) - day) / _DAYS_IN_CALENDAR_YEAR
        if years <= schedules.ORDINARY_YEARS:
            continue
        if years > (LAST_SERIAL - day) / _DAYS_IN_CALENDAR_YEAR:
            raise trade.refusal("has a Maturity after the year 9999")
        places.add(place)
        payments += years * trade.frequency
        if payments > schedules.PAYMENTS_OF_LONG_SCHEDULES:
            raise trade.refusal(
                f"runs for {years:,.0f} years, and takes the trades of over {schedules.ORDINARY_YEARS} years past "
                f"their limit of {schedules.PAYMENTS_OF_LONG_SCHEDULES:,} payments; give them an earlier Maturity"
            )
    return places


def _groups(trades: Sequence[Trade], long_schedules: set[int]) -> list[list[int]]:
    """Return the places of the trades that are calibrated together: those with one pricer, and its uniform terms."""
    pricers = {name: kind.pricer for name, kind in KINDS.items()}
    by_pricer: dict[type[Instruments], list[int]] = defaultdict(list)
    used = {pricers[kind] for kind in {trade.kind for trade in trades}}
    if len(used) == 1:
        by_pricer[used.pop()] = list(range(len(trades)))
    else:
        for place, trade in enumerate(trades):
            by_pricer[pricers[trade.kind]].append(place)
    groups: list[list[int]] = []
    for pricer, places in by_pricer.items():
        members = [trades[place] for place in places]
        uniform = [_stated(members, name) for name in pricer.uniform_terms]
        is_long = [place in long_schedules for place in places]
        if not any(is_long) and all(len(set(terms)) == 1 for terms in uniform):
            groups.append(places)
            continue
        by_terms: dict[tuple[Any, ...], list[int]] = defaultdict(list)
        for place, key in zip(places, zip(is_long, *uniform, strict=True), strict=True):
            by_terms[key].append(place)
        groups += by_terms.values()
    return sorted(groups)  # By their first trades.


def _vols_today(trades: TradeArrays) -> Floats | None:
    if "vol" not in trades.links:
        return None
    return np.array([trades.calibration.vols[place] for place in trades.places.tolist()])


def _blocks_of(
    trades: list[Trade], links: list[Link], arrays: TradeArrays, kinds: list[Kind], most: int
) -> list[Block]:
    """Return the trades of one group in blocks of about one size, with at most `most` in each."""
    size = math.ceil(len(trades) / math.ceil(len(trades) / most))
    blocks = []
    for first in range(0, len(trades), size):
        checkpoint()
        chosen = slice(first, first + size)
        part = arrays.part(chosen)
        instruments = kinds[0].pricer.from_trades(part)
        require_links_used(part, kinds)
        sizes = _sizes(trades[chosen], links[chosen], arrays.market.rows[:, 0])
        fx_rows = np.array([link.fx for link in links[chosen]])
        factors = set[int]().union(*{link.factors for link in links[chosen]})
        block = Block(
            instruments=instruments,
            trades=part.places,
            sizes=sizes,
            fx_rows=fx_rows,
            factors=np.array(sorted(factors), int),
            price_rows=part.links.get("price"),
            vol_rows=part.links.get("vol"),
            vols=_vols_today(part),
        )
        blocks.append(block)
    return blocks


def _offer_a_fixing(refusal: RefusedPlaces) -> None:
    """Raise a refusal of swaps that have no Fixing again, with its remedy. A pricer knows of no options."""
    if all(cause.startswith(NO_FIXING) for _, cause in refusal.causes):
        raise LinesRefused(LineFault.at(place, cause, [_ANY_FIXING]) for place, cause in refusal.causes) from None


def build_blocks(
    trades: Sequence[Trade], links: Sequence[Link], market: MarketState, day: float
) -> tuple[tuple[Block, ...], Calibration]:
    """Return the pricers of a book, and what they worked out. `day` is today, as a serial number."""
    calibration = Calibration()
    long_schedules = _long_schedules(trades, day)
    blocks = []
    for places in _groups(trades, long_schedules):
        group = [trades[place] for place in places]
        group_links = [links[place] for place in places]
        kinds = [KINDS[name] for name in dict.fromkeys(_stated(group, "kind"))]
        arrays = TradeArrays(
            market=market,
            today=day - UNIX_EPOCH,
            places=np.array(places),
            labels=_stated(group, "place"),
            terms=_declared_terms(group, kinds, day),
            links=_declared_links(group_links, kinds),
            calibration=calibration,
        )
        pricer = kinds[0].pricer
        arrays = pricer.calibrate(arrays)
        most = 1 if places[0] in long_schedules else pricer.block_size(arrays)
        try:
            blocks += _blocks_of(group, group_links, arrays, kinds, most)
        except RefusedPlaces as refusal:
            if len({link.currency for link in group_links}) == 1:  # One rate could not serve two currencies.
                _offer_a_fixing(refusal)
            raise
        require_terms_used(group, kinds, arrays.asked)
        require_ageing(blocks[-1].instruments, arrays, kinds)
    return tuple(blocks), calibration
