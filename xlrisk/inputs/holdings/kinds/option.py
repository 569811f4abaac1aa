"""A call and a put, European or American, on a stock, a futures price or a currency pair."""

from dataclasses import replace

from ....engine.instruments.options import Options
from ...lexicon.instrument_words import ON_WHAT
from ...lexicon.words import vocabulary
from ..trade import Trade
from . import terms, unpriced
from .declaration import Kind, describe_contract


def _describe(trade: Trade, currency: str) -> str:
    return describe_contract(trade, currency, "american" if trade.american else "european")


CALL = Kind(
    name="call",
    words=vocabulary(en=f"{ON_WHAT}(options? )?calls?( options?)?", codes="ce"),
    pricer=Options,
    constants={"sign": 1.0},
    needs=("price", "curve", "yield_curve", "vol"),
    quantity="units",
    price="per unit",
    required=(terms.UNDERLYING, terms.MULTIPLIER, terms.MATURITY, terms.STRIKE),
    optional=(terms.STYLE, terms.VOL, terms.PRICE, terms.YIELD),
    checked=(terms.UNDERLYING_PRICE, terms.COUPON_TYPE, terms.NOTIONAL_CURRENCY),
    takes_time_to_run=True,
    forbidden={**terms.NOT_PLAIN, terms.COUPON: "an option on a bond or a swap"},
    harmless=(terms.START, terms.FREQUENCY, terms.BASIS, terms.CREDIT, terms.DIRTY_PRICE),
    named="{underlying} {strike} call {maturity}",
    describe=_describe,
    is_option=True,
    may_be_plain=True,
    not_if_described_as=(unpriced.SWAPTION, unpriced.WARRANT, unpriced.BARRIER_OPTION, unpriced.EXOTIC),
)

PUT = replace(
    CALL,
    name="put",
    words=vocabulary(en=f"{ON_WHAT}(options? )?puts?( options?)?", codes="pe"),
    constants={"sign": -1.0},
    named="{underlying} {strike} put {maturity}",
)
