"""Headers of the other ways to write a trade: by its two legs, by a time to run, by a yield, or by an agreed rate."""

from .meanings import Meanings
from .words import alternatives, vocabulary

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
    "|(current|last|latest) (reset|float|floating|rate)( %)?"
)

# A trade that has a line for each leg.
TRADE_NUMBER = vocabulary(en="id|ref|reference|no|nr|number|deal|trade|ticket|contract")
NO_TRADE_NUMBER = vocabulary(en="leg|account|book|portfolio|counterparty|cpty|client|date|type|rate|price")
RATE_OF_A_LEG = Meanings(
    {
        "fixed": vocabulary(
            en="((pay|rec|receive) )?(fix|fixed|fxd)( leg| rate)?", de="fest", fr="fixe", es="fij[oa]", it="fisso"
        ),
        "floating": vocabulary(
            en="((pay|rec|receive) )?(flt|float|floating|variable)( leg| rate)?",
            de="variabel",
            fr="flottante?",
            es="flotante",
            it="variabile",
        ),
    },
    match="whole",
)
AN_OPTION = vocabulary(en="options?|calls?|puts?|collar|straddle|strangle|risk reversal")

# The day from which a time runs.
DAY_OF_ISSUE = vocabulary(en="(issue|issuance|issued|dated|origination|inception)( date| dt| on)?|date of issue")
WHOLE_LIFE = vocabulary(en="tenor|term|original", de="laufzeit", fr="duree", es="plazo", it="durata", pt="prazo")
LIFE_LEFT = vocabulary(en="to|until|remaining|residual|left|dte|ttm|tte", de="restlaufzeit", fr="residuelle")
COUNTED_FROM = Meanings({"start": vocabulary(en="from start"), "today": vocabulary(en="from today")}, match="part")

# Who owes a bond.
A_COMPANY = vocabulary(en="corp|corporates?|high yield|investment grade", de=r"unternehmens\w+", es="corporativos?")
A_STATE = vocabulary(
    en="treasury|treasuries|ust|govt?|government|sovereign|gilts?|bills?|jgb|republic|kingdom",
    de=r"bund|bundes\w+|staats\w+",
    fr="oat|etat",
    it="btp",
)
A_SPREAD = vocabulary(en="spreads?|oas")
A_RATING = vocabulary(en="ratings?|moodys?|fitch|s p")

# In `fill=`: between a term and the lines that get it, and the value that clears it.
OF_SOME_LINES = alternatives(en="of|for")
NO_VALUE = vocabulary(en="none|blank")

# A status by which a trade is over.
ENDED = vocabulary(
    en="matured|(early )?terminated|unwound|novated|exercised|redeemed|called|closed( out)?|inactive|lapsed|expired"
    "|knocked out",
    de="fallig|beendet|geschlossen",
    fr="echue?|resiliee?",
    es="vencid[oa]",
)
A_STATUS = vocabulary(en="status|state|lifecycle", fr="statut", es="estado")

# The term that a word in an unread header hints at, and the words that make it another figure.
HINTED_TERMS = Meanings(
    {
        "strike": vocabulary(en="strike", before=r"\b", after=r"\b"),
        "maturity": vocabulary(en="expiry|expiration|maturity", before=r"\b", after=r"\b"),
        "vol": vocabulary(en="vol|volatility|iv", before=r"\b", after=r"\b"),
        "price": vocabulary(en="clean|price|px|mark|mid", before=r"\b", after=r"\b"),
    },
    match="part",
)
NOT_TODAYS_TERM = vocabulary(
    en="hist|historic(al)?|reali[sz]ed|dirty|full|cost|entry|avg|average|trade|purchase|issue|open(ing)?|prev(ious)?"
    "|prior|underlying|spot|call|change|chg|rank|percentile|target|original|limit|stop",
    before=r"\b",
    after=r"\b",
)
A_SIZE = vocabulary(en="mult|size|point|lot|factor")
NO_SIZE = vocabulary(
    en="(week|day|month|year)s?|expiry|id|no|number|version|fees?|commission|rank", before=r"\b", after=r"\b"
)
PRICE_PER_CONTRACT = vocabulary(en="price (per|for each) (contract|lot)|price multiplied")
