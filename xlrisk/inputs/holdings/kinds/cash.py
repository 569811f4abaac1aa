"""Cash, in any currency."""

from ....engine.instruments.stocks import Cash
from ...lexicon.words import vocabulary
from . import terms
from .declaration import Kind, describe_amount

CASH = Kind(
    name="cash",
    words=vocabulary(en="cash"),  # The other words for cash name a line in a plain table too, so they are shared.
    pricer=Cash,
    needs=(),
    quantity="money",
    price="underlying",
    checked=(terms.PRICE,),  # It shows a fund whose shares are not worth 1.
    forbidden=terms.NOT_PLAIN,
    harmless=(
        terms.UNDERLYING, terms.UNDERLYING_PRICE, terms.MULTIPLIER, terms.MATURITY, terms.STRIKE, terms.STYLE,
        terms.VOL, terms.YIELD, terms.START, terms.COUPON, terms.COUPON_TYPE, terms.FREQUENCY, terms.BASIS,
        terms.CREDIT, terms.FIXING, terms.PRICE_PER_100, terms.DIRTY_PRICE, terms.PAY_RECEIVE,
    ),
    named="{currency} cash",
    describe=describe_amount,
    may_be_plain=True,
)  # fmt: skip
