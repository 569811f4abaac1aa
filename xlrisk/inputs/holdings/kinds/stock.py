"""A stock, or anything else that is worth its own column of prices."""

from ....engine.instruments.stocks import Stocks
from ...lexicon.words import vocabulary
from ..trade import Trade
from . import terms
from .declaration import Kind, describe_contract
from .unpriced import Unpriced


def _describe(trade: Trade, currency: str) -> str:
    if trade.counts == "units":
        return describe_contract(trade, currency)
    return f"{trade.quantity:,.10g} in money of {trade.underlying}, priced in {currency or 'the base'}"


STOCK = Kind(
    name="stock",
    words=vocabulary(
        en="((common|ordinary|preferred|us|foreign|international) )?(stocks?|equity|equities|shares?)|stk|eq|cs|common"
        "|etfs?|etn|etp|adr|gdr|reit|index|((mutual|closed end|bond|equity|index) )?funds?|etfs & closed end funds",
        de="aktien?",
    ),
    pricer=Stocks,
    needs=("price",),
    quantity="shares",
    price="underlying",
    required=(terms.UNDERLYING,),
    checked=(terms.MULTIPLIER, terms.PRICE, terms.UNDERLYING_PRICE, terms.COUPON_TYPE),
    forbidden={**terms.NOT_PLAIN, terms.MATURITY: "a dated instrument", terms.COUPON: "a bond"},
    harmless=(
        terms.STRIKE, terms.STYLE, terms.VOL, terms.YIELD, terms.START, terms.FREQUENCY, terms.BASIS, terms.CREDIT,
        terms.FIXING, terms.PRICE_PER_100, terms.DIRTY_PRICE, terms.PAY_RECEIVE,
    ),
    named="{underlying}",
    describe=_describe,
    may_be_plain=True,
    # A fund may well be named for TIPS or for convertibles.
    not_if_described_as=(Unpriced("a warrant", vocabulary(en="warrants?|wts", de="optionsschein"), in_a_phrase=True),),
)  # fmt: skip
