"""A future, whose underlying is its own price."""

from ....engine.instruments.futures import Futures
from ...lexicon.words import vocabulary
from . import terms
from .declaration import Kind

FUTURE = Kind(
    name="future",
    words=vocabulary(en=r"(?!managed)(\w+ )?futures?|fut", codes="fut(stk|idx)"),
    pricer=Futures,
    needs=("price",),
    quantity="contracts",
    price="underlying",
    required=(terms.UNDERLYING, terms.MULTIPLIER),
    hints={terms.MULTIPLIER: "; add that column, with the size of one contract"},
    checked=(terms.MATURITY, terms.PRICE, terms.UNDERLYING_PRICE),
    takes_time_to_run=True,
    forbidden=terms.NOT_PLAIN,
    harmless=(
        terms.STRIKE, terms.STYLE, terms.VOL, terms.YIELD, terms.START, terms.COUPON, terms.COUPON_TYPE,
        terms.FREQUENCY, terms.BASIS, terms.CREDIT, terms.FIXING, terms.PRICE_PER_100, terms.DIRTY_PRICE,
    ),
    named="{underlying} future {maturity}",
    may_be_plain=True,
)  # fmt: skip
