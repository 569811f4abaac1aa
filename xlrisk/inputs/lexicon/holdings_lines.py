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
    f"|collateral|reserves?|sweep|position|money market|settled|ftx|derivatives|or|at bank|in|margins?|offset|others"
    "|unsettled|restricted|pledged|held|at broker|component|deposits?|foreign|currency|uninvested|available"
    f"|{'|'.join(sorted(CURRENCIES))})"
)
CASH = vocabulary(
    en=f"({_AROUND_CASH} )*{_CASH}( ({_AROUND_CASH}|cash))*|pending activity|us dollars?|net other assets"
    "|cash (collateral|margin)( \\w+){1,3}|(initial|variation|futures) margin|margin (balance|deposits?)"
)
MONEY_FUND = vocabulary(en="money (market|fund)|cash (reserves|sweep)|sweep|fdic insured")
# What is owed or on its way. It says so with these words alone: Pending Corp and Accrued Capital are companies.
_ENTRY = alternatives(
    en="pending|unsettled|accru(ed|als?)|receivables?|payables?|liabilities|other (net )?assets|net current assets"
    "|due (to|from)",
    de="forderungen|verbindlichkeiten|stuckzinsen|abgrenzungen",
    fr="creances|dettes|courus",
    es="pendientes?",
    it="ratei|crediti|debiti",
    nl="vorderingen|schulden",
    zh="应收|应付",
    ja="未収金|未払金",
)
_AROUND_ENTRY = alternatives(
    en="and|&|less|net|of|in|for|excess|other|assets|cash|activity|trades?|transactions?|settlements?|purchases?|sales?"
    "|funds|income|interest|dividends?|expenses?|fees?|management|tax(es)?|brokers?|accounts?|securities|sold|purchased",
    de="und|sonstige",
    fr="et|autres|interets",
    es="operaciones|de|liquidacion",
    it="e|altri",
    nl="en|overige",
    codes="|".join(sorted(CURRENCIES)),
)
ACCOUNT_ENTRY = vocabulary(en=f"({_AROUND_ENTRY} ){{0,6}}{_ENTRY}( ({_AROUND_ENTRY}|{_ENTRY})){{0,6}}")
# Anywhere in a description, these agree that a ticker such as CASH or USD is money.
OF_MONEY = vocabulary(en=f"{_CASH}|dollars?|euros?|currency|balances?|deposits?|money|{'|'.join(sorted(CURRENCIES))}")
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
_SECURITIES = "((common )?stocks?|equit(y|ies)|shares|securities|etfs?|futures|((call|put) )?options?|calls?|puts?)"
SHORT_SECTION = vocabulary(
    en="sold short|short (positions?|sales?|holdings?|book)|^shorts?$"
    f"|^(short|written) {_SECURITIES}( positions?| contracts)?$|^{_SECURITIES} (short|written)$",
    de="^leerverkaufe$",
    fr="^(ventes|positions) a decouvert$",
    es="^posiciones cortas$",
)
UNHELD_SECTION = vocabulary(
    en="watch lists?|(open|working|pending|cancell?ed) orders|orders$|(closed|sold|expired) (positions|holdings)"
    "|reali[sz]ed (gains?|p & l)",
    de="beobachtungsliste|offene orders|geschlossene positionen",
    fr="ordres en cours|positions (fermees|cloturees)",
    es="lista de seguimiento|posiciones cerradas",
)
EXTRACT_SECTION = vocabulary(en=r"(top|largest|biggest)( \w+)? (holdings|positions)")

# What a fund may have under Maturity.
NO_MATURITY = vocabulary(en="open( ended)?|(short|medium|long)( term)?")


def says_account_entry(words: str) -> bool:
    """Return whether this text of `words_of` names what is pending, accrued, receivable or payable."""
    return ACCOUNT_ENTRY.fullmatch(words) is not None


def says_cash(words: str) -> bool:
    """Return whether this text of `words_of` is a name for cash, or for a money market fund."""
    return bool(CASH.fullmatch(words) or MONEY_FUND.search(words))
