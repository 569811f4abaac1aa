"""A bond with a fixed coupon, or with none."""

from ....engine.instruments.bonds import Bonds
from ...lexicon.words import vocabulary
from . import terms, unpriced
from .declaration import Kind, describe_amount

BOND = Kind(
    name="bond",
    words=vocabulary(
        en="((government|corporate|municipal|treasury|govt|corp|sovereign|fixed rate|fixed|zero coupon|t) )?"
        "(bonds?|notes?|bills?)|treasury|treasuries|gilts?",
        de="anleihen?",
        fr="obligations?",
    ),
    pricer=Bonds,
    needs=("curve", "credit"),
    quantity="face",
    price="per 100",
    required=(terms.MATURITY, terms.COUPON),
    hints={terms.COUPON: "; write 0 for none"},
    maturity_in_years=True,
    optional=(terms.UNDERLYING, terms.PRICE, terms.YTM, terms.FREQUENCY, terms.BASIS, terms.CREDIT),
    checked=(terms.MULTIPLIER, terms.COUPON_TYPE),
    forbidden=terms.NOT_PLAIN,
    harmless=(terms.STRIKE, terms.STYLE, terms.VOL, terms.YIELD, terms.START, terms.UNDERLYING_PRICE),
    named="{issuer} {coupon} bond {maturity}",
    named_by_code=True,
    describe=describe_amount,
    may_be_plain=True,
    not_if_described_as=(
        unpriced.SWAPTION, unpriced.CREDIT_SWAP, unpriced.INFLATION, unpriced.FLOATER, unpriced.CONVERTIBLE,
        unpriced.CALLABLE, unpriced.AMORTISING, unpriced.OTHER_SWAP,
    ),
)  # fmt: skip
