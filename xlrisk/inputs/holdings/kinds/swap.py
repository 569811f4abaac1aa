"""A swap of a fixed rate for a floating one."""

from ....engine.instruments.swaps import Swaps
from ...lexicon.column_words import INFLATION_INDEX
from ...lexicon.words import vocabulary
from ..trade import Trade
from . import terms, unpriced
from .declaration import Kind
from .unpriced import Unpriced

# A bond's issuer may have such letters in its name, and so they count only in a swap's.
_ON_INFLATION = Unpriced("an inflation swap", INFLATION_INDEX)


def describe_swap(trade: Trade, currency: str) -> str:
    side = "receiving" if trade.quantity > 0 else "paying"
    return f"{trade.kind} of {abs(trade.quantity):,.10g} {currency}, {side} fixed"


SWAP = Kind(
    name="swap",
    words=vocabulary(
        en="(vanilla )?(interest rate |ir |rates? )?((pay|payer|receive|receiver) (fixed )?)?(swaps?|irs)|ois"
    ),
    pricer=Swaps,
    needs=("curve",),
    quantity="notional",
    side="pay or receive",
    required=(terms.MATURITY, terms.COUPON),
    hints={terms.COUPON: ", which is its fixed rate"},
    maturity_in_years=True,
    optional=(terms.UNDERLYING, terms.START, terms.FREQUENCY, terms.FIXING),
    checked=(terms.MULTIPLIER, terms.COUPON_TYPE),
    forbidden=terms.NOT_PLAIN,
    harmless=(
        terms.PRICE, terms.STRIKE, terms.STYLE, terms.VOL, terms.YIELD, terms.BASIS, terms.CREDIT,
        terms.UNDERLYING_PRICE, terms.PRICE_PER_100, terms.DIRTY_PRICE,
    ),
    named="{issuer} {coupon} swap {maturity}",
    named_by_code=True,
    describe=describe_swap,
    may_be_plain=True,
    # A swap has a floating leg, so the words for a floater say nothing.
    not_if_described_as=(
        unpriced.SWAPTION, unpriced.CREDIT_SWAP, unpriced.INFLATION, _ON_INFLATION, unpriced.AMORTISING,
        unpriced.OTHER_SWAP,
    ),
)  # fmt: skip
