"""A forward on a stock, a futures price or a currency pair."""

from ....engine.instruments.forwards import Forwards
from ...lexicon.instrument_words import ON_WHAT
from ...lexicon.words import vocabulary
from . import terms
from .declaration import Kind

FORWARD = Kind(
    name="forward",
    words=vocabulary(en=f"{ON_WHAT}(forwards?|fwd|outright)|ndf"),
    pricer=Forwards,
    needs=("price", "curve", "yield_curve"),
    quantity="units",
    required=(terms.UNDERLYING, terms.MATURITY, terms.STRIKE),
    hints={terms.STRIKE: ", which is its agreed price"},
    optional=(terms.MULTIPLIER, terms.YIELD),
    checked=(terms.UNDERLYING_PRICE, terms.NOTIONAL_CURRENCY),
    takes_time_to_run=True,
    forbidden=terms.NOT_PLAIN,
    harmless=(
        terms.PRICE, terms.STYLE, terms.VOL, terms.START, terms.COUPON_TYPE, terms.FREQUENCY, terms.BASIS, terms.CREDIT,
        terms.PRICE_PER_100, terms.DIRTY_PRICE,
    ),
    named="{underlying} {strike} forward {maturity}",
    may_be_plain=True,
)  # fmt: skip
