"""The words in a description of an option or a bond. Most are for text in capitals that keeps its punctuation."""

from .meanings import Meanings
from .words import alternatives, meaning_by_word, vocabulary, word_set

IDENTIFIER_HEADER = vocabulary(codes="isin|cusip|cins|sedol|figi|wkn")
COUNTRIES_OF_CUSIPS = word_set(codes="US|CA")  # Their ISINs have a CUSIP inside.

# Options.
RIGHTS = meaning_by_word({
    "call": word_set(codes="C|CE|CALL|CALLS|KAUFOPTION"),
    "put": word_set(codes="P|PE|PUT|PUTS|VERKAUFSOPTION"),
})  # fmt: skip
RIGHT_BY_A_NUMBER = alternatives(codes="CALL|PUT|CE|PE|C|P")
INDIAN_RIGHT = alternatives(codes="CE|PE")
MONTH_LETTERS = "FGHJKMNQUVXZ"  # As futures have them.
INDIAN_MONTH_LETTERS = "123456789OND"
BEFORE_A_CLASS = word_set(codes="CL|CLASS|SER|SERIES|SERIE|KLASSE|TRANCHE")  # A C or a P after these is no right.
SHARES_IN_A_CONTRACT = alternatives(codes="SHS|SHARES")
US_LISTING = "US"
VENDOR_SECTORS = word_set(codes="INDEX|EQUITY|COMDTY|CURNCY")
# These stand among an option's terms, and do not name what it is on.
AROUND_AN_OPTION = VENDOR_SECTORS | word_set(
    codes="OPTION|OPTIONS|OPT|OPTIDX|OPTSTK|ON|EXP|EXPIRY|EXPIRES|EXPIRING|STRIKE|WEEKLY|WEEKLYS|QUARTERLYS|MONTHLY|W|AM"
    "|PM|FLEX|FLX|BUY|SELL|BOT|SOLD|LONG|SHORT|LMT|MKT|US|USD|USDC|USDT|EUR|NSE|NFO|CBOE"
)
# Before or after an option's terms, these give its side, or say that it is not of the usual size.
SHORT_WORDS = word_set(codes="SHORT|WRITTEN|WRITE|SELL|SOLD|STO|SLD|VERKAUF|VENTE|VENTA")
OTHER_SIZES = word_set(codes="MINI|MICRO|JUMBO|ADJ|ADJUSTED|NONSTANDARD|NS")
# And these change nothing.
HARMLESS_ENDINGS = word_set(
    codes="AMERICAN|EUROPEAN|AMER|EURO|STYLE|BOUGHT|OPEN|OPENING|CLOSING|TRANSACTION|CONTRACT|CONTRACTS|LEAP|LEAPS"
    "|COVERED|LISTED|OTC|STANDARD|EOM|CASH|SETTLED|DAY|BTO|GTC|SMART|EUREX|CME|ICE|AMEX|ISE|PHLX|OPRA|BSE"
)
NUMBERED_INDEX = alternatives(
    codes=r"S ?& ?P ?[15]00|NASDAQ[ -]?100|RUSSELL ?[123]000|STOXX ?(?:50|600)|FTSE ?(?:100|250)|NIKKEI ?225"
    r"|(?:CAC|DAX) ?40|NIFTY ?50|ASX ?200|KOSPI ?200|IBEX ?35|TSX ?60"
)
NO_PLAIN_OPTION = vocabulary(
    en="turbo|knock|ko|certificates?|spread|straddle|strangle|butterfly|condor|vertical|calendar|diagonal|collar",
    de="zertifikat",
)
INDEX = vocabulary(
    en="index|idx",
    codes="optidx|spxw?|xsp|ndxp?|xnd|rutw?|vixw?|djx|oex|o?dax|sx5e|estx50|oesx|ukx|ftse|cac|aex|smi|ibex|nky|n225|hsi"
    "|(bank|fin|midcp)?nifty|sensex|kospi|xjo|ibov|sp500|s & p",
)
COIN = vocabulary(en="bitcoin|ether(eum)?", codes="(btc|xbt|eth|sol|xrp|bnb|doge)( usd[ct]?)?")

# Bonds.
AFTER_SHORT_IN_A_NAME = alternatives(codes="TERM|DATED|DURATION|MATURITY|FIRST|LAST|COUPON|DOWN")
BEFORE_A_MATURITY = alternatives(codes="DUE|MAT|MATURITY|MATURING|MATURES|MTY|FALLIG")
PAYS_NO_COUPON = vocabulary(
    en="(treasury|treas|tsy|t|us|govt|government|management|mgmt) bills?|^bills?$|zero (coupon|cpn)|strips?|stripped"
    "|discount notes?|disc nts?|commercial paper",
    de="nullkupon(anleihe)?|bubill",
    es="letras? del tesoro",
)
TICKER_OF_A_BILL = "B"
# Such a line has a rate and a date too, and is no bond.
NO_BOND = vocabulary(
    en="swaps?|swaptions?|irs|ois|cds|trs|futures?|fut|forwards?|fwd|ndf|options?|warrants?|wts?|rights|repo|repurchase"
    "|term loan|pfd"
)
# With one of these, a bare number before a date is a coupon. Without, it may as well be a strike or a forward rate.
SAYS_BOND = vocabulary(
    en="bonds?|notes?|nts?|mtn|govt|corp$|muni|treasury|treas|gilt|due",
    de="anleihe",
    codes="^(t|ukt|dbr|frtr|btps|jgb)",
)
CALLED_AT_NO_LOSS = vocabulary(en="(call )?make whole( call)?|non? call")
# What keeps a description's rate and date from being a fixed coupon and a maturity.
NOT_FIXED = Meanings(
    {
        "an inflation-linked instrument": vocabulary(
            en="infl|infl ix|inflation|indexed|i l|cpi|rpi", codes="ukti|dbri|obli|oate?i|btpe?i|ilb"
        ),
        "a floater": vocabulary(
            en="var|vrn|fltg|fltr|floatg|step|stepped|reset|toggle|pik",
            de="variabel",
            codes=r"t?sofr|libor|euribor|sonia|estr|^tf|v\d+|f(?= \d+ \d+ \d+$)",
        ),
        "a convertible": vocabulary(en="cv|cvt|exchangeable|coco", de="wandelanleihe"),
        "a callable or perpetual bond": vocabulary(en=r"calls?|called|puts?|nc\d+"),
        "an asset-backed or amortising instrument": vocabulary(en="pool|tba|remic|umbs|pass (thru|through)|sinking"),
    },
    match="part",
)
US_ISSUER = vocabulary(en="(us|u s|united states) (treasury|treas|tsy|t bills?)|ust")  # Its dates open with the month.
