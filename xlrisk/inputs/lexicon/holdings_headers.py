"""The headers of a table of holdings. A header is judged whole: Value Date is a date, and no value."""

from .meanings import Meanings
from .words import CURRENCIES, vocabulary, word_set

_NET = "(net |total |current |signed |open |ending |closing |base |local |portfolio |position |long short )*"
_IN_CURRENCY = "( base| local| in base( currency)?)?"
_OF_ONE_SIDE = "( value| mv| market value| exposure| amount| position| qty| quantity| shares)?"


def _weight(words: str) -> str:
    return rf"(\w+ )*({words})( \w+)?( %)?"


def _book(words: str) -> str:
    return f"(sub |trading )?({words})( name| id| code| ?nummer| number| no)?"


# What a column is, in any table.
ROLES = Meanings(
    {
        "weight": vocabulary(
            en=_weight("weights?|weighting|wgt|wt|allocation")
            + "|(%|percent(age)?|pct|share|proportion)( of)?( total| net| the)* "
            "(nav|assets?|portfolio|fund|account|acct|total|aum|holdings)( %)?"
            "|(market )?(value|exposure|position|nav|portfolio|holdings?|share|assets) (%|percent|pct)|percent(age)?",
            de=_weight("gewicht(ung)?") + "|anteil( in)? %",
            fr=_weight("poids"),
            es=_weight("peso"),
            zh=_weight("权重"),
            ja=_weight("比率|構成比"),
            codes="%",
        ),
        "side": vocabulary(
            en="side|direction|long short|l s|buy sell|b s|bs|action|trans(action)? code|sign"
            "|(trade|transaction|order|position) (side|direction|type)",
            de="richtung|kauf verkauf",
            fr="sens",
            pt="lado|c v",
            zh="买卖",
            ja="売買",
        ),
        # These hold Long, Short, Buy or Sell in another sense, or name an asset that is not held.
        "aside": vocabulary(
            en=r"(\w+ )*(term|holding period|recommendation|rating|signal|style|view|outlook|consensus|benchmark)"
            r"( \w+)?|advice|opinion|trend|share class|exchange|venue|country|region|st lt|lt st|tenor|duration",
            de="land|borse",
            fr="bourse",
            es="bolsa",
            zh="交易所",
        ),
        "market value": vocabulary(
            en=f"{_NET}(market|mkt|mrkt|fair|present) val(ue)?{_IN_CURRENCY}|{_NET}(mv|mtm|valuation)"
            "|current value|cur val|position value",
            de="marktwert|kurswert",
            fr="valeur de marche|valorisation",
            es="valor de mercado",
            it="controvalore",
            nl="marktwaarde",
            sv="marknadsvarde",
            da="markedsv(ae|æ|e)rdi",
            zh="市值",
            ja="時価評価額|評価額",
            ko="평가금액",
        ),
        "value": vocabulary(
            en=f"{_NET}(values?|exposure|notional( value| amount)?|dollars|money){_IN_CURRENCY}",
            de="wert|betrag",
            fr="valeur|montant",
            es="valor|importe",
            it="valore",
            nl="waarde",
            zh="金额",
            ja="金額",
        ),
        "shares": vocabulary(
            en=f"{_NET}(no |nr |num |number )?(of )?(shares|shs|quantity|qty|units|contracts|lots)"
            "( held| owned| par| par value)?"
            "|(share|unit) (quantity|count|qty|balance)|position (shares|qty|quantity|units)|holdings? (shares|units)"
            "|filled( qty)?",
            de="stuck(e|zahl)?( nominale?)?|anzahl|menge",
            fr="quantite",
            es="cantidad",
            it="quantita",
            pt=r"quantidade|qtde?( \w+)?",
            nl="aantal",
            sv="antal|volym",
            zh="数量|股数",
            ja="株数|保有数量",
            ko="수량",
        ),
        "face": vocabulary(
            en=f"{_NET}(face|par|nominal|principal)( value| amount)?", de=f"{_NET}nominale( value| amount)?"
        ),
        "amount": vocabulary(en=f"{_NET}(amounts?|positions?|pos|size|balance|net|trades?|delta)( size| held)?"),
        "holding": vocabulary(en=f"{_NET}holdings?"),
        "long": vocabulary(en=f"(longs?|buys?|bought){_OF_ONE_SIDE}"),
        "short": vocabulary(en=f"(shorts?|sells?|sold){_OF_ONE_SIDE}"),
        "horizon": vocabulary(en="(liquidity |liq )?horizons?( days)?|lh"),
        "book": vocabulary(en=_book("books?|portfolios?|desks?|accounts?|acct|strategy|fund"), de=_book("depot|konto")),
        "asset": vocabulary(
            en=r"(\w+ )?(tickers?|symbols?)( \w+)?|code|(asset|stock|security|instrument)s?( id| code)?",
            es="codigo",
            sv="kortnamn",
            zh="代码",
            ja="コード|銘柄コード",
            codes=r"(\w+ )?(isin|ric|cusip|sedol|wkn)( \w+)?",
        ),
        "underlying": vocabulary(en="underlying( asset| security)?|cross|pair|currency pair"),
        "name": vocabulary(
            en="(asset |stock |security |instrument |company |holding |investment |product )?(names?|description)"
            "|product|company|issuer|investment",
            de="bezeichnung|wertpapier",
            fr="nom|libelle",
            es="nombre",
            it="nome",
            sv="namn",
            da="navn",
            zh="名称",
            ja="銘柄名?",
        ),
        "call put": vocabulary(en="call put|put call|c p|p c|cp|option type|right"),
        "type": vocabulary(en="(asset |security |sec |instrument |product |investment )?(type|class|category)"),
        "strike": vocabulary(en="strike( price)?|exercise price"),
        "maturity": vocabulary(
            en="maturity( date)?|exp(iry|iration)?( date)?|end date", de="falligkeit", fr="echeance"
        ),
        "coupon": vocabulary(en="coupon( rate)?( %)?|cpn|fixed rate( %)?"),
        "multiplier": vocabulary(en="(contract )?(multiplier|mult)|contract size|point value"),
        "currency": vocabulary(
            en="(local |trade |trading |price |market )?(currency|ccy|curr|cur)( primary| code)?",
            de="wahrung",
            fr="devise",
            es="moneda",
            it="valuta",
        ),
        "status": vocabulary(en="(trade |order )?(status|state)"),
        "detail": vocabulary(en="level of detail|data discriminator|detail"),
        "as of": vocabulary(
            en="as of( date)?|(position|report|reporting|valuation|snapshot|holdings?|business|cob) date|cob"
            "|(reporting )?(period|month|quarter)( end)?",
            de="stichtag",
        ),
        "trade date": vocabulary(
            en="(trade|transaction|execution|purchase|deal|run|buy|acquisition|activity) (date|time)|date acquired"
        ),
        "date": vocabulary(en="date", de="datum", es="fecha"),
        "book value": vocabulary(en="book (value|cost)|carrying value", de="buchwert"),
        "price": vocabulary(
            en="(last |market |mkt |current |mark |close |closing |share |unit |latest )*"
            "(price|px|close|closing|last|mark)|ltp|nav",
            de="kurs|aktueller kurs",
            fr="cours",
            es="precio",
            it="prezzo",
            pt="preco",
            nl="koers|slotkoers",
            zh="现价",
            ja="現在値",
        ),
    },
    match="whole",
    overlaps={("market value", "value"): "current value"},
)

# What a column is to a trade, where that says more than its role does. Each term in holdings/kinds/ brings its own.
FIELDS = Meanings(
    {
        "id": vocabulary(
            en="((trade|deal|position|line|ticket) )?(id|ref|reference)|(trade|deal|ticket) (no|number|name)"
        ),
        "type": vocabulary(en="(trade|deal|contract) kind|contract type|kind|sub (type|category)"),
        "notional": vocabulary(en="(net |total |current |signed )?notional( value| amount)?( base| local)?"),
        "exposure": vocabulary(en=r"(\w+ )*exposure( \w+)?"),
        "position": vocabulary(en="(net |total |current |signed |open )?(positions?|pos|size|position size)"),
        "other": vocabulary(en="(net |position )?delta"),
    },
    match="whole",
)

# A header that is not known whole is judged by its words: by COST, then by NOT_HELD, and then by PARTS.
COST = vocabulary(
    en=r"cost|basis|(trade|avg|average|entry|purchase|buy|fill|exec\w*|open|deal|t) (price|px)|invested|proceeds|paid"
    "|(purchase|acquisition|entry) value|initial|original",
    de=r"einstand\w*|kaufkurs|kaufwert",
    fr="prix de revient|pru",
    sv="gav",
    zh=r"成本\w*",
    ja=r"取得\w*",
)
NOT_HELD = vocabulary(
    en="ids?|no|nr|number|num|ref|reference|code|dates?|time|days?|years?|limits?|max|min|threshold|price|px|rates?|fx"
    "|p & l|p l|pnl|gains?|loss|profit|return|change|chg|unreali[sz]ed|reali[sz]ed|fees?|commissions?|comm|tax|accrued"
    "|income|dividends?|yield|beta|gamma|vega|theta|vol|volatility|var|es|risk|duration|dv01|rank|rating|count|lots?"
    "|horizons?|outstanding|cap|volume|adv|daily|margin|haircut|target|prior|previous|prev|yesterday|pending|available",
    codes="%",
)
PARTS = Meanings(
    {
        "shares": vocabulary(en="shares|quantity|qty|units|contracts"),
        "value": vocabulary(en="values?|mv|notional|exposure"),
        "amount": vocabulary(en="amounts?|positions?|trades?"),
        "holding": vocabulary(en="holdings?"),
        "book": vocabulary(en="books?|portfolios?|desks?|accounts?|strategy"),
        "asset": vocabulary(en="assets?|tickers?|symbols?|stocks?|instruments?|security", codes="isin|ric"),
    },
    match="part",
)

# Headers that may be over the amounts, if no other is: Available Qty, or Amount Invested.
QUALIFIER = vocabulary(en="available|invested|outstanding|daily|target|initial|original|risk(?= exposure)")
COUNT = vocabulary(en="no|nr|number|num|count|lots?|volume")
PERHAPS_MONEY = word_set(en="nav|risk|cap")
QUALIFIED_MONEY = word_set(en="capital|investment")
PERHAPS_A_COUNT = word_set(en="available")
LAST_RESORTS = word_set(en="invested|outstanding")
STATISTIC = vocabulary(en="score|maturity|coupon|ratio|avg|average")
# A number that names something, and never counts it.
SERIAL_NUMBER = vocabulary(de=r"\w*nummer", ru="номер", zh=r"\w*(编号|序号)", ja=r"\w*番号", ko=r"\w*번호")
# A header over the names of futures or options.
CONTRACT = vocabulary(
    en="contracts?", de="kontrakt", fr="contrat", es="contrato", it="contratto", ru="контракт", zh=r"\w*合约\w*"
)

# What a header of amounts says of them.
SCALES = word_set(en="k|m|mm|mn|bn|thousand|thousands|million|millions|billion|billions", codes="000|000s")
MONEY_WORDS = CURRENCIES | word_set(en="dollar|dollars")
LESS_LIKELY_AMOUNTS = word_set(en="local|gross|order|ordered")
MORE_LIKELY_AMOUNTS = CURRENCIES | word_set(en="base|net|filled")
UNITS_OF_A_FUND = word_set(en="shares|units")
CONTRACT_COUNTS = word_set(en="contracts|lots")
FACE = vocabulary(en="face|par|nominal|principal", de="nominale")
CHANGES = word_set(en="change|trade")
BASE_CURRENCY = word_set(en="base")
BOUGHT = word_set(en="bought")
COUNT_OF_TRADES = word_set(en="trades")
PRINCIPAL = word_set(en="principal")
INVESTMENT = word_set(en="investment")

# Headers with two meanings, between which the cells choose.
COUNTERPARTY_OR_RIGHT = word_set(en="cp")
SECURITY_NUMBER_OR_VALUE = word_set(de="valor")

# Other columns.
TRADE_TABLE_HEADERS = word_set(en="type|underlying|quantity")
TYPE = word_set(en="type")
CLASS = word_set(en="class")
CLASSES = word_set(en="class|category")
BOOK = word_set(en="book|books")
ACCOUNT = word_set(en="account")
SIGN = word_set(en="sign")
FLOATING = word_set(en="float")
IS_SHORT = vocabulary(en="(is )?short( flag| indicator| y n)?")
QUOTE = vocabulary(en="price|px|bid|ask|offer|mid|quote|clean|yield|yld|ytm|ytw|z?spread|sprd|oas|asw")
UNREAD_BOND_TERMS = vocabulary(
    de="kupon|zinssatz|laufzeit", es="cupon|vencimiento", it="cedola|scadenza", pt="cupom|vencimento"
)
PRICES_FRESHEST_FIRST = ("mark", "mid", "clean", "current", "market", "last")
# Columns that are set aside, unless they hold only these words for sides.
SIDES_UNDER = {
    "trend": word_set(en="long|short"),
    "share class": word_set(en="long|short"),
    "exchange": word_set(en="long|short|buy|sell"),
}

# How a database shortens a word of a header, as in maturityDt.
ABBREVIATIONS = {
    "dt": "date", "dte": "date", "rt": "rate", "prc": "price", "mat": "maturity", "mty": "maturity",
    "matur": "maturity", "expr": "expiry", "strk": "strike", "fxd": "fixed",
}  # fmt: skip

# The units that may end a header, as in Maturity (months). Each is a plain pattern, in which a space is required.
UNIT_ENDINGS = {
    "basis points": "bps?|basis points?",
    "years": "years|yrs",
    "months": "months|mths|mos",
    "days": "((business|calendar|trading) )?days",
    "weeks": "weeks|wks",
    "quarters": "quarters",
    "hundredths": "cents|pence",
    "fractions": "32nds|64ths|ticks|pips|per mille",
    "another size": "per (contract|lot|1 ?000)",
    "multiples": "x ?1 ?000|000s?|thousands?|millions?|billions?|mm|mn|mio|mln|mil|bn|lakhs?|crores?",
}
# These are too short to be units, unless they stand in brackets.
UNITS_IN_BRACKETS = {
    "y": "years", "yr": "years", "year": "years", "mo": "months", "month": "months", "d": "days", "day": "days",
    "w": "weeks", "m": "months or millions", "k": "multiples", "p": "hundredths",
}  # fmt: skip
