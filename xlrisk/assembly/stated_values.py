"""The market values that a trade table states, held against those that its terms and the market give."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..engine.core.arrays import Floats
from ..inputs.base.currencies import is_minor, units_in_major
from ..inputs.base.decisions import Decision, ToComplete, listed
from ..inputs.holdings.faults import LinesRefused, for_every_line
from ..inputs.holdings.kinds.registry import KINDS
from ..inputs.holdings.trade import Trade
from ..inputs.options.entries import option_text
from .guards import warning_about
from .links import Link

_VALUE_GAP = 0.1  # Accrued interest and a day's move fit within this share of a value.
_MOST_MODEL_ERROR = 5  # With no Price, a model may be far from a market value, but not by this factor.
_UNIT_SLIPS = (0.001, 0.01, 100, 1000)  # An exchange rate near one of these would hide it.
_PRICED_GAP = 0.03  # A Price and a value of one statement differ by less, apart from accrued interest.
_CONVERTED_GAP = 0.05  # The same, where the value was converted at the rate of another day.
_CURVE_GAP = 0.01  # A bond that the market's curve prices has a clean or a dirty value within this share of ours.
_HALF_A_CENT = 0.005  # A price may have been rounded by this much.
_FEW_TICKS = 0.0005  # As a share of the spot. An option far from the money may be marked this far from a model.
_LEAST_CONTRACT = 4  # A stock's value that is over this many times its shares' worth may be a future's exposure.
_DECIMALS_OF_A_QUOTE = 8  # A price in 256ths has this many. One with more was worked out, and not quoted.
_EXACTLY = 1e-5  # In money. A value that was rounded to a cent is seldom as near as this to face x price.

_FAR_FROM_MODEL = "the market value of {} is over 10% from the model's, which has no Price to go by"
_BOND_OFF_CURVE = "the market value of {} is over 5% from the model's, which is used; give today's Price"
_FAR_FROM_PRICE = (
    "the market value of {} is over 3% from what its Quantity and Price give, which is what is used; check their day, "
    "and look for a factor on the face"
)
_PERHAPS_DIRTY = (
    "the Price of {} is its market value over its face, and may include accrued interest, which is added again; if so, "
    "make its column a label with headers=, and the value is used"
)
_PERHAPS_SLIPPED = (
    "the market value of {} is taken to be in the base currency; if it is in the line's own, the Quantity or the "
    "Price is out by a factor of 100 or 1,000"
)
_VALUED_AS_STATED = (
    "{} has no Price, so its spread is set by its market value, which is over 10% from the model's; check that this "
    "is today's value, and no cost"
)
_LONG_BUT_NEGATIVE = "{} is held long, though its market value is negative; if it is short, sign its Quantity"
_IN_TWO_CURRENCIES = (
    "the market value of {} is in its own Currency, where that of other lines is in the base; check its Currency"
)


class Valued(NamedTuple):
    """A trade, with the model's value and accrued interest in its own currency, and today's exchange rate and spot."""

    trade: Trade
    currency: str
    value: float
    accrued: float
    exchange_rate: float
    spot: float

    @property
    def stated(self) -> float:
        return self.trade.market_value or 0.0

    def scale_nearest(self, value: float) -> float:
        """Return what turns a value into the unit of the stated one: its own, the base, or pounds for pence."""
        scales = (1.0, self.exchange_rate, 1 / units_in_major(self.currency))
        return min(scales, key=lambda scale: abs(math.log(abs(value * scale / self.stated) or 1e-300)))

    def gap_from(self, *values: float) -> float:
        """Return the share by which the stated value is outside the range of these."""
        scale = self.scale_nearest(values[0])
        ratios = [abs(value * scale / self.stated) for value in values]
        return max(min(ratios) - 1, 1 - max(ratios), 0.0)


def with_stated_values(
    trades: Sequence[Trade], links: Sequence[Link], today: Floats, values: Floats, accrued: dict[int, float]
) -> dict[int, Valued]:
    """Return the trades that state a value which can be checked, by their places. `values` are in the base currency."""
    valued = {}
    for place, trade in enumerate(trades):
        if trade.market_value and trade.counts == "units" and KINDS[trade.kind].is_paid_for:
            link = links[place]
            rate = float(today[link.fx])
            interest = trade.quantity * accrued.get(place, 0.0)
            valued[place] = Valued(trade, link.currency, values[place] / rate, interest, rate, today[link.price])
    return _restated_in_base(valued)


def _restated_in_base(valued: dict[int, Valued]) -> dict[int, Valued]:
    """Return the lines with their stated values in the base, if all are in the one other currency of some of them."""
    rates = {line.exchange_rate for line in valued.values()}
    for rate in sorted(rates - {1.0}) if len(rates) > 1 else ():
        ratios = (abs(_value_to_check(line)[0] * line.exchange_rate / rate / line.stated) for line in valued.values())
        if all(abs(ratio - 1) <= _PRICED_GAP for ratio in ratios):
            return {
                place: line._replace(trade=line.trade._replace(market_value=line.stated * rate))
                for place, line in valued.items()
            }
    return valued


def _is_bond_without_price(trade: Trade) -> bool:
    return trade.price is None and KINDS[trade.kind].price == "per 100"


def prices_from_values(valued: dict[int, Valued]) -> tuple[dict[int, float], list[Decision]]:
    """Return a clean price for each bond that has none, and whose stated value the market's curve does not give.

    The bond is then worth what the table says. One in another currency is left, as its value may be in either.
    """
    prices = {}
    far = []
    for place, line in valued.items():
        if not _is_bond_without_price(line.trade) or line.exchange_rate != 1:
            continue
        # A value beside a trade date may be what was paid, and one that equals the face is only the face again.
        if line.trade.trade_date is not None or abs(line.stated) == abs(line.trade.quantity):
            continue
        gap = line.gap_from(line.value, line.value - line.accrued)
        clean_value = abs(line.stated) - abs(line.accrued)
        is_possible = clean_value > 0 and 1 / _MOST_MODEL_ERROR < abs(line.value / line.stated) < _MOST_MODEL_ERROR
        if gap > _CURVE_GAP and is_possible:
            prices[place] = 100 * clean_value / abs(line.trade.quantity)
            if line.gap_from(line.value) > _VALUE_GAP:
                far.append(line.trade)
    if not prices:
        return {}, []
    names = listed([valued[place].trade.name for place in prices], 3)
    note = Decision("Position", f"{names} has no Price, so its spread is set by its market value")
    return prices, [note, *warning_about(far, _VALUED_AS_STATED)]


def _value_to_check(line: Valued) -> tuple[float, str]:
    """Return a trade's value in its own currency, by its Price if it has one, and how that was found."""
    trade = line.trade
    if trade.price is None:
        return line.value, "the market"
    value = trade.quantity * trade.multiplier * trade.price
    if KINDS[trade.kind].price == "per 100":
        return value / 100, "Quantity x Price / 100"
    return value, "Quantity x Multiplier x Price"


def _is_within_rounding(line: Valued, value: float) -> bool:
    """Return whether an option is worth so little that a tick, or the rounding of its Price, explains the gap."""
    trade = line.trade
    per_unit = _FEW_TICKS * line.spot if trade.price is None else min(_HALF_A_CENT, _FEW_TICKS * line.spot)
    gap = abs(abs(value) - abs(line.stated) / line.scale_nearest(value))
    return KINDS[trade.kind].is_option and gap <= per_unit * abs(trade.quantity) * trade.multiplier


def _may_be_dirty(line: Valued, value: float) -> bool:
    """Return whether a bond's Price was worked out from a value in whole cents, and its accrued interest matters."""
    price = line.trade.price
    if price is None or abs(line.accrued) <= _CURVE_GAP * abs(value) or abs(abs(value) - abs(line.stated)) > _EXACTLY:
        return False
    return round(price, _DECIMALS_OF_A_QUOTE) != price and round(line.stated, 2) == line.stated


def _refusal_of(line: Valued, value: float, how: str) -> LinesRefused:
    """Return the refusal of a value that is far from the stated one, with its likeliest causes."""
    trade = line.trade
    problem = f"comes to {value:,.2f} by {how}, but its market value is {line.stated:,.2f}"
    times = abs(line.stated / value) if value else 0.0
    if trade.kind != "stock" or times < _LEAST_CONTRACT:
        problem += "; check for a face in thousands, a price per contract, or pence"
        return trade.refusal(problem, trade.price_remedies(line.spot))

    def as_future(size: str) -> str:
        return option_text("fill", (f"type of {trade.name}", "future"), (f"multiplier of {trade.name}", size))

    problem += f", or {times:,.0f} times that; it is held as a stock, so check for a contract's multiplier, or pence"
    return trade.refusal(problem, [ToComplete(f"{as_future('SIZE')} if it is a future", as_future(f"{times:.0f}"))])


def _doubt_of(line: Valued) -> str:
    """Return the warning that a stated value earns, if any, or refuse one that no model or market explains."""
    trade = line.trade
    value, how = _value_to_check(line)
    if abs(abs(value / line.stated) - 1) <= _PRICED_GAP:  # As on nearly every line, so nothing more is worked out.
        return _PERHAPS_DIRTY if _may_be_dirty(line, value) else ""
    scale = line.scale_nearest(value)
    ratio = abs(value * scale / line.stated)
    if abs(ratio - 1) > _VALUE_GAP:
        if _is_within_rounding(line, value):
            return ""
        may_be_model_error = KINDS[trade.kind].is_option or 1 / _MOST_MODEL_ERROR < ratio < _MOST_MODEL_ERROR
        if trade.price is None and may_be_model_error:
            return _FAR_FROM_MODEL
        if line.accrued and line.gap_from(value, value + line.accrued) <= _PRICED_GAP:
            return ""
        raise _refusal_of(line, value, how)

    is_slipped = scale != 1 and any(abs(abs(value / line.stated) / slip - 1) <= _VALUE_GAP for slip in _UNIT_SLIPS)
    if is_slipped and not is_minor(line.currency):
        return _PERHAPS_SLIPPED
    if abs(ratio - 1) <= _PRICED_GAP:
        return ""
    if _is_bond_without_price(trade):
        return _BOND_OFF_CURVE if line.gap_from(value, value - line.accrued) > _CONVERTED_GAP else ""
    if trade.price is None or KINDS[trade.kind].is_option:  # An option's last price is often not its mark.
        return ""
    allowed = _PRICED_GAP if line.exchange_rate == 1 else _CONVERTED_GAP
    return _FAR_FROM_PRICE if line.gap_from(value, value + line.accrued) > allowed else ""


def check_market_values(lines: Sequence[Valued]) -> list[Decision]:
    """Hold each stated value against the trade's, to catch faces in thousands, prices per contract and pence."""
    doubts = for_every_line(_doubt_of, lines)
    warnings = []
    for text in (_FAR_FROM_MODEL, _BOND_OFF_CURVE, _FAR_FROM_PRICE, _PERHAPS_DIRTY, _PERHAPS_SLIPPED):
        doubted = (line.trade for line, doubt in zip(lines, doubts, strict=True) if doubt == text)
        warnings += warning_about(doubted, text)
    turned = (line.trade for line in lines if line.stated < 0 < line.trade.quantity and line.value > 0)
    return [*warnings, *warning_about(turned, _LONG_BUT_NEGATIVE), *_valued_in_two_currencies(lines)]


def _valued_in_two_currencies(lines: Sequence[Valued]) -> list[Decision]:
    """Warn if some foreign lines' values are converted and others are not, which one column cannot both mean."""
    as_they_are = []
    has_converted = False
    for line in lines:
        if abs(line.exchange_rate - 1) > _VALUE_GAP and not is_minor(line.currency):
            ratio = abs(line.value / line.stated)
            has_converted |= abs(ratio * line.exchange_rate - 1) < _CURVE_GAP
            if abs(ratio - 1) < _CURVE_GAP:
                as_they_are.append(line.trade)
    return warning_about(as_they_are, _IN_TWO_CURRENCIES) if has_converted else []
