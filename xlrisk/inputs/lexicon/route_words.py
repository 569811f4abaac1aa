"""Headers of the other ways to write a trade: by its two legs, by a time to run, by a yield, or by an agreed rate."""

from .meanings import Meanings
from .words import vocabulary

# A leg's header is the name of the leg and one of its parts, in either order: Buy Currency, or Amount Sold.
FX_LEGS = Meanings(
    {
        "bought": vocabulary(
            en="buy|bought|purchased?|receive|received|receivable|rec|rcv", de="kauf", fr="achat", es="compra"
        ),
        "sold": vocabulary(en="sell|sold|sale|pay|paid|payable|deliver", de="verkauf", fr="vente", es="venta"),
        "first": vocabulary(en="(leg )?1"),
        "second": vocabulary(en="(leg )?2"),
    },
    match="whole",
)
PARTS_OF_A_LEG = Meanings(
    {
        "currency": vocabulary(en="currency|ccy|curr?", de="wahrung", fr="devise", es="moneda"),
        "amount": vocabulary(
            en="((currency|ccy) )?(amount|amt|notional|nominal|quantity|qty)", de="betrag", fr="montant", es="importe"
        ),
        "side": vocabulary(en="direction|side|pay receive|buy sell"),
        "interest": vocabulary(en="(fixed|float|floating|interest) rate|index|coupon|frequency|spread|day count"),
    },
    match="whole",
)
TYPE_OF_FX_FORWARD = vocabulary(
    en="(fx|forex|currency|foreign exchange)( single| spot| contract)?"
    "|((fx|forex|currency|foreign exchange) )?(forwards?|fwd|outright|ndf)( contract)?"
)
DAY_OF_DELIVERY = vocabulary(en="(value|payment|settle|settlement) date")

AGREED_RATE = vocabulary(
    en="((fx|forward|fwd|contract|contracted|deal|dealt|trade|traded|outright|all in|entry) )*rate"
    "|((forward|fwd|contract|contracted|deal|trade|traded|outright|entry) )+price|k"
)

TIME_TO_RUN = vocabulary(
    en="(time|years|yrs|months|days) (to|until) (expiry|expiration|exp|maturity)( (in )?(years|months|days))?"
    "|(tenor|term|t|ttm|tte|tau)( (in )?(years|yrs|months|days))?|dte|years|months|days"
)
TIME_UNITS = Meanings(
    {
        "years": vocabulary(en="years|yrs"),
        "months": vocabulary(en="months"),
        "days": vocabulary(en="days|dte"),
    },
    match="part",
)
WORKING_DAYS = vocabulary(en="business|trading|working")

A_YIELD = vocabulary(en="yields?|yld|ytm", de="rendite", fr="rendement", es="rendimiento|tir", it="rendimento")
ANOTHER_YIELD = vocabulary(
    en="worst|call|put|current|running|flat|cost|book|purchase|acquisition|entry|real|dividend|div|distribution|tax"
    "|change|chg|spread|vol|curve|benchmark|income|sec",
    de="laufende",
)

FLOATING_RATE = vocabulary(
    en="((current|last|latest) )?((float|floating|flt|variable)( leg)?|reset|index|reference)"
    "( (rate|fixing|reset))+( %)?"
    "|(current|last|latest) (reset|float|floating)( %)?"
)
