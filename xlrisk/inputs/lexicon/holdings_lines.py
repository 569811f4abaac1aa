"""The words on lines of a table of holdings that hold no asset: totals, titles, cash, and trades that never were."""

from .words import CURRENCIES, alternatives, vocabulary, word_set

_TOTAL = alternatives(
    en="(sub|grand )?totals?|sum|net assets",
    de=r"summe|gesamt\w*",
    fr="somme",
    it="totale",
    nl="totaal",
    ru="итого",
    zh="合计|总计",
    ja="合計",
    ko="합계",
)
TOTAL = vocabulary(en=_TOTAL)
ONLY_TOTAL = vocabulary(
    en=f"(account |portfolio |fund |net |gross )?(?<![a-z]){_TOTAL}(?![a-z])( value| portfolio| account| positions?)?"
)
ALL_BOOKS = vocabulary(
    en="(grand )?total|all( accounts| books| portfolios)|total (accounts|books)|consolidated|combined"
)

_CASH = alternatives(
    en="cash|liquidity",
    de="liquiditat|kasse|barmittel",
    fr="liquidites",
    es="efectivo",
    it="contanti",
    zh="现金",
    ja="現金",
)
_AROUND_CASH = (
    "(?:and|&|other|net|total|free|core|u s|dollars?|euros?|equivalents?|investments?|balances?|accounts?|funds?"
    f"|collateral|reserves?|sweep|position|money market|settled|ftx|derivatives|or|at bank|in"
    f"|{'|'.join(sorted(CURRENCIES))})"
)
CASH = vocabulary(
    en=f"({_AROUND_CASH} )*{_CASH}( ({_AROUND_CASH}|cash))*|pending activity|us dollars?|net other assets"
)
MONEY_FUND = vocabulary(en="money (market|fund)|cash (reserves|sweep)|sweep|fdic insured")
EUROS = word_set(en="euro|euros")

SUMMARY = vocabulary(en="summary")
LOT = vocabulary(en="lots?")
CANCELLED = vocabulary(
    en="cancell?ed|cxl|rejected|void(ed)?|deleted|busted|expired|failed|working|pending", de="storniert"
)
PAYMENT = vocabulary(
    en="(cash |qualified |ordinary |bank |credit |margin |reinvest )?(dividends?|div|interest)( received| paid)?"
    r"|cdiv|int|(ach )?(deposit|withdrawal)|ach|(\w+ )?fees?|(\w+ )?tax",
    de="dividende",
    sv="utdelning",
)

# The titles of sections.
SHORT_SECTION = vocabulary(en="sold short|short (positions?|sales?|holdings?|book)|^shorts?$")
EXTRACT_SECTION = vocabulary(en=r"(top|largest|biggest)( \w+)? (holdings|positions)")

# What a fund may have under Maturity.
NO_MATURITY = vocabulary(en="open( ended)?|(short|medium|long)( term)?")


def says_cash(words: str) -> bool:
    """Return whether this text of `words_of` is a name for cash, or for a money market fund."""
    return bool(CASH.fullmatch(words) or MONEY_FUND.search(words))
