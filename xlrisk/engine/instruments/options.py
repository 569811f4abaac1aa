"""European and American options on stocks, futures and currencies."""

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats, Integers
from ..market.state import MarketState
from .forwards import Delivery
from .protocol import TRADES_IN_BLOCK, Instruments, SpotGreeks
from .trade_arrays import TradeArrays, Volatilities
from .vanilla import implied_vols, option_greeks, option_prices
from .vol_checks import OptionsToday, far_from_the_market, misses_the_price

__all__ = ["Options"]

_WORK_OF_AN_AMERICAN = 100  # In prices of a European option.
_AMERICANS_IN_BLOCK = 16  # They cost more, so fewer of them make a thread's task.
_MISSES_THE_PRICE = (
    "the Vol of {} does not give the Price beside it, and the Vol is used; to go by the Price, clear the Vol or make "
    "its column a label with headers="
)
_IMPLIED_FAR_FROM_THE_MARKET = (
    "the Price of {} implies a volatility under half or over twice the market's; check that it is today's, for one "
    "unit, and in the currency of the underlying's price"
)
_STATED_FAR_FROM_THE_MARKET = "the Vol of {} is under half or over twice the market's; check that it is yearly"


def _are_american(trades: TradeArrays) -> bool:
    return bool(trades.term("american")[0])


def _own_vols(trades: TradeArrays) -> Floats:
    """Return each option's Vol, or else the one that its Price implies, or else NaN. Warn of any that is unlikely."""
    vols = trades.term("vol").copy()
    prices = trades.term("price")
    terms = np.broadcast_arrays(*Delivery.from_trades(trades).terms(trades.market))
    trades.refuse(terms[0][:, 0] <= 0, "is an option on a price that is not above 0")

    spots, strikes, terms_in_years, rates, dividends = (term[:, 0] for term in terms)
    today = OptionsToday(trades.term("sign"), spots, strikes, terms_in_years, rates, dividends, _are_american(trades))
    is_at_odds = misses_the_price(today, vols, prices)
    trades.warn(is_at_odds, _MISSES_THE_PRICE)

    by_price = np.isnan(vols) & ~np.isnan(prices)
    if by_price.any():
        spot, strike, years, rate, dividend = (term[by_price, 0] for term in terms)
        signs = trades.term("sign")[by_price]
        american = _are_american(trades)
        vols[by_price] = implied_vols(signs, spot, strike, years, rate, dividend, prices[by_price], american)
        trades.warn(by_price & np.isnan(vols), "the Price of {} is left out: no volatility gives it")

    is_far = far_from_the_market(today, vols, trades.market_vols())
    trades.warn(is_far & by_price, _IMPLIED_FAR_FROM_THE_MARKET)
    trades.warn(is_far & ~by_price & ~is_at_odds, _STATED_FAR_FROM_THE_MARKET)
    return vols


def _lacks_vol(trades: TradeArrays, trade: int) -> str:
    price = trades.term("price")[trade]
    why = "no Price" if np.isnan(price) else f"a Price of {price:g} that no volatility gives"
    return f'has no Vol, {why}, and no column "{trades.term("underlying")[trade]} vol %" in the data'


@dataclass(frozen=True)
class Options(Instruments):
    """Calls and puts of one style, with `signs` of 1 and -1.

    Each one's volatility is its `vol_ratios` times the level of its `vol_rows`.
    """

    delivery: Delivery
    signs: Floats
    vol_rows: Integers
    vol_ratios: Floats
    american: bool

    has_optionality = True
    has_convexity = False
    uniform_terms = ("american",)

    @classmethod
    def calibrate(cls, trades: TradeArrays) -> TradeArrays:
        return trades.with_term("vol", _own_vols(trades))

    @classmethod
    def block_size(cls, trades: TradeArrays) -> int:
        return _AMERICANS_IN_BLOCK if _are_american(trades) else TRADES_IN_BLOCK

    @classmethod
    def from_trades(cls, trades: TradeArrays) -> "Options":
        vols = trades.volatilities(lambda trade: _lacks_vol(trades, trade))
        return cls(
            delivery=Delivery.from_trades(trades),
            signs=trades.term("sign"),
            vol_rows=vols.rows,
            vol_ratios=vols.ratios,
            american=_are_american(trades),
        )

    def _terms(self, state: MarketState) -> tuple[Floats, Floats, Floats, Floats, Floats, Floats, Floats]:
        spot, strike, years, rate, dividend = self.delivery.terms(state)
        vol = Volatilities(self.vol_rows, self.vol_ratios).at(state)
        # A price that moves by differences may go below zero, where the model has no meaning.
        return self.signs[:, None], np.maximum(spot, 0.0), strike, years, rate, dividend, vol

    def values(self, state: MarketState) -> Floats:
        return option_prices(*self._terms(state), american=self.american)

    @property
    def work(self) -> float:
        return len(self.signs) * (_WORK_OF_AN_AMERICAN if self.american else 1)

    def spots(self, state: MarketState) -> Floats:
        return state.rows[self.delivery.rows]

    def spot_greeks(self, today: MarketState) -> SpotGreeks:
        greeks = option_greeks(*self._terms(today), american=self.american)
        spot = self.spots(today)
        return SpotGreeks((spot * greeks.delta)[:, 0], (spot**2 * greeks.gamma)[:, 0], greeks.vega[:, 0])
