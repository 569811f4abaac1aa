"""What each header of a position table stands for. A header is judged whole: Value Date is a date, and no value."""

import re
from functools import lru_cache

from ..lexicon.words import CURRENCIES, vocabulary, without_currency, words_of

_NET = "(net |total |current |signed |open |ending |closing |base |local |portfolio |position |long short )*"
# Whole headers, tried in this order.
_WHOLE = {
    "weight": vocabulary(
        r"(\w+ )*(weights?|weighting|wgt|wt|allocation|gewicht(ung)?|poids|peso|权重|比率|構成比)( \w+)?( %)?",
        r"(%|percent(age)?|pct|share|proportion)( of)?( total| net| the)* (nav|assets?|portfolio|fund"
        r"|account|acct|total|aum|holdings)( %)?",
        r"(market )?(value|exposure|position|nav|portfolio|holdings?|share|assets) (%|percent|pct)|%"
        r"|percent(age)?|anteil( in)? %",
    ),
    "side": vocabulary(
        "side|direction|long short|l s|buy sell|b s|bs|action|(trade|transaction|order|position) (side|direction|type)",
        "richtung|kauf verkauf|sens|lado|c v|买卖|売買|trans(action)? code|sign",
    ),
    # These hold Long, Short, Buy or Sell in another sense, or name an asset that is not held.
    "aside": vocabulary(
        r"(\w+ )*(term|holding period|recommendation|rating|signal|style|view|outlook|consensus|benchmark)( \w+)?",
        "advice|opinion|trend|share class|exchange|venue|country|region|land|borse|bourse|bolsa|交易所",
        "st lt|lt st|tenor|duration",
    ),
    "market value": vocabulary(
        rf"{_NET}(market|mkt|mrkt|fair|present) val(ue)?( base| local| in base( currency)?)?|{_NET}(mv|mtm|valuation)",
        "current value|cur val|position value|marktwert|kurswert|valeur de marche|valorisation"
        "|valor de mercado|controvalore",
        "marktwaarde|marknadsvarde|markedsv(ae|æ|e)rdi|市值|時価評価額|評価額|평가금액",
    ),
    "value": vocabulary(
        rf"{_NET}(values?|exposure|notional( value| amount)?|dollars|money)( base| local| in base( currency)?)?",
        "wert|betrag|valeur|montant|valor|importe|valore|waarde|金额|金額",
    ),
    "shares": vocabulary(
        rf"{_NET}(no |nr |num |number )?(of )?(shares|shs|quantity|qty|units|contracts|lots)( held| owned| par"
        r"| par value)?",
        r"(share|unit) (quantity|count|qty|balance)|position (shares|qty|quantity|units)|holdings? (shares|units)",
        r"filled( qty)?|qtde?( \w+)?|volym",
        "stuck(e|zahl)?( nominale?)?|anzahl|menge|quantite|cantidad|quantita|quantidade|aantal|antal|数量"
        "|株数|股数|保有数量|수량",
    ),
    "face": vocabulary(rf"{_NET}(face|par|nominal|nominale|principal)( value| amount)?"),
    "amount": vocabulary(rf"{_NET}(amounts?|positions?|pos|size|balance|net|trades?|delta)( size| held)?"),
    "holding": vocabulary(rf"{_NET}holdings?"),
    "long": vocabulary(
        r"(longs?|buys?|bought)( value| mv| market value| exposure| amount| position| qty| quantity"
        r"| shares)?"
    ),
    "short": vocabulary(
        r"(shorts?|sells?|sold)( value| mv| market value| exposure| amount| position| qty| quantity"
        r"| shares)?"
    ),
    "horizon": vocabulary(r"(liquidity |liq )?horizons?( days)?|lh"),
    "book": vocabulary(
        r"(sub |trading )?(books?|portfolios?|desks?|accounts?|acct|strategy|fund|depot|konto)( name| id"
        r"| code| ?nummer| number| no)?"
    ),
    "asset": vocabulary(
        r"(\w+ )?(tickers?|symbols?|isin|ric|cusip|sedol|wkn)( \w+)?|code|(asset|stock|security"
        r"|instrument)s?( id| code)?",
        "kortnamn|codigo|代码|コード|銘柄コード",
    ),
    "underlying": vocabulary("underlying( asset| security)?|cross|pair|currency pair"),
    "name": vocabulary(
        r"(asset |stock |security |instrument |company |holding |investment |product )?(names?|description)",
        "product|company|issuer|investment|bezeichnung|wertpapier|nom|namn|navn|libelle|nombre|nome|名称|銘柄名?",
    ),
    "call put": vocabulary("call put|put call|c p|p c|cp|option type|right"),
    "type": vocabulary(r"(asset |security |sec |instrument |product |investment )?(type|class|category)"),
    "strike": vocabulary("strike( price)?|exercise price"),
    "maturity": vocabulary(r"maturity( date)?|exp(iry|iration)?( date)?|end date|falligkeit|echeance"),
    "coupon": vocabulary("coupon( rate)?( %)?|cpn|fixed rate( %)?"),
    "multiplier": vocabulary("(contract )?(multiplier|mult)|contract size|point value"),
    "currency": vocabulary(
        "(local |trade |trading |price |market )?(currency|ccy|curr|cur)( primary| code)?|wahrung|devise"
        "|moneda|valuta"
    ),
    "status": vocabulary("(trade |order )?(status|state)"),
    "detail": vocabulary("level of detail|data discriminator|detail"),
    "as of": vocabulary(
        "as of( date)?|(position|report|reporting|valuation|snapshot|holdings?|business|cob) date|cob",
        "stichtag|(reporting )?(period|month|quarter)( end)?",
    ),
    "trade date": vocabulary(
        "(trade|transaction|execution|purchase|deal|run|buy|acquisition|activity) (date|time)|date acquired"
    ),
    "date": vocabulary("date|datum|fecha"),
    "book value": vocabulary("book (value|cost)|carrying value|buchwert"),
    "price": vocabulary(
        r"(last |market |mkt |current |mark |close |closing |share |unit |latest )*(price|px|close|closing|last|mark)",
        "ltp|nav|kurs|aktueller kurs|cours|koers|slotkoers|precio|prezzo|preco|现价|現在値",
    ),
}  # fmt: skip
# A word that, anywhere in a header, says that its numbers are not what is held.
_COST = vocabulary(
    r"cost|basis|(trade|avg|average|entry|purchase|buy|fill|exec\w*|open|deal|t) (price|px)|invested|proceeds|paid",
    r"(purchase|acquisition|entry) value|gav|initial|original",
    r"einstand\w*|kaufkurs|kaufwert|prix de revient|pru|取得\w*|成本\w*",
)
_NOT_HELD = vocabulary(
    r"ids?|no|nr|number|num|ref|reference|code|dates?|time|days?|years?|limits?|max|min|threshold|price|px|rates?|fx",
    r"p & l|p l|pnl|gains?|loss|profit|return|change|chg|unreali[sz]ed|reali[sz]ed|fees?|commissions?|comm|tax|accrued",
    r"income|dividends?|yield|beta|gamma|vega|theta|vol|volatility|var|es|risk|duration|dv01|rank|rating|count|lots?",
    r"horizons?|outstanding|cap|volume|adv|daily|margin|haircut|target|prior|previous|prev|yesterday|pending",
    "available|%",
)
# Of those words, the ones that leave a column what is held, if no other column is: Available Qty, or Amount Invested.
_QUALIFIER = vocabulary("available|invested|outstanding|daily|target|initial|original|risk(?= exposure)")
_COUNT = vocabulary("no|nr|number|num|count|lots?|volume")
_STATISTIC = vocabulary("score|maturity|coupon|ratio|avg|average")
_PART = {
    "shares": vocabulary("shares|quantity|qty|units|contracts"),
    "value": vocabulary("values?|mv|notional|exposure"),
    "amount": vocabulary("amounts?|positions?|trades?"),
    "holding": vocabulary("holdings?"),
    "book": vocabulary("books?|portfolios?|desks?|accounts?|strategy"),
    "asset": vocabulary("assets?|tickers?|symbols?|stocks?|instruments?|security|isin|ric"),
}
_SCALE = re.compile(r"\b(in )?(000s?|k|m|mm|mn|bn|thousands?|millions?|billions?)$")
AMOUNT_ROLES = ("market value", "value", "shares", "face", "amount", "holding", "weight", "long", "short", "book value")


def is_scaled(header: str) -> bool:
    """Whether its amounts are in thousands or millions."""
    return _SCALE.search(without_currency(words_of(header))) is not None


def _before_brackets(header: str) -> str:
    """Without the brackets that end it, unless they hold a percent sign."""
    opening = header.find("(", header.rfind("%") + 1)
    return header[:opening] if opening >= 0 and header.rstrip().endswith(")") else header


def amount_word(header: str) -> str:
    """The role that one of its words names, whatever the others say: "shares" for Available Qty. Otherwise empty."""
    words = words_of(header).replace("trade", "")  # A Trade Date is no amount.
    return next((role for role in ("shares", "value", "amount") if _PART[role].search(words)), "")


def may_be_held(header: str) -> bool:
    """Whether a header that is not known as the amounts could still be theirs. Beta, Avg Cost and P&L could not."""
    words = without_currency(words_of(header))
    if words in ("nav", "risk", "cap") or _COUNT.fullmatch(words):
        return True
    rest = _QUALIFIER.sub("", words)
    if amount_word(header) == "shares":
        rest = _COUNT.sub("", rest)
    says_amounts = bool(amount_word(header)) or "invested" in words or rest.strip() in ("", "capital", "investment")
    return rest != words and says_amounts and not (_COST.search(rest) or _NOT_HELD.search(rest))


def may_be_a_count(header: str) -> bool:
    """Whether it could be of shares or of money, as Volume and Available could."""
    words = words_of(header)
    return words == "available" or _COUNT.fullmatch(words) is not None


def names_a_statistic(header: str) -> bool:
    return _STATISTIC.search(words_of(header)) is not None


def names_money(header: str) -> bool:
    """Whether it names a currency, as Amount EUR and Position ($) do."""
    return not {*CURRENCIES, "dollar", "dollars"}.isdisjoint(words_of(header).split()) or bool(
        set(header) & set("$€£¥")
    )


@lru_cache(maxsize=1024)
def role_of(header: str) -> str:
    """One of the keys above; "cost" or "other" for numbers that are no amount; or empty for an unknown header."""
    full = words_of(header)
    if not full:
        return "other" if "#" in header else "value" if header.strip() in ("$", "€", "£") else ""
    if full in CURRENCIES:
        return "value"
    bare = _SCALE.sub("", without_currency(full)).strip()
    # A broker may spell a header out after it: "Qty (Quantity)".
    for words in (bare, without_currency(words_of(_before_brackets(header)))):
        if role := next((role for role, pattern in _WHOLE.items() if pattern.fullmatch(words)), None):
            if words != bare and (_COST.search(bare) or _PART["shares"].search(bare)):
                break
            return role
    if _COST.search(full):
        return "cost"
    if _NOT_HELD.search(full):
        return "other"
    return next((role for role, pattern in _PART.items() if pattern.search(full)), "")
