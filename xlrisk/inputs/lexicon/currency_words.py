"""Currencies as they are written beside a number or in a pair. Those that a header may name are `words.CURRENCIES`."""

from .words import alternatives, vocabulary, word_set

# These count only where a currency is expected, because TRY, PEN and MAD are words too.
RARER_CURRENCIES = word_set(codes="try|php|clp|cop|pen|ars|ron|bgn|isk|uah|kzt|qar|kwd|bhd|omr|egp|ngn|kes|pkr|vnd|mad")
# The rest of ISO 4217, and then the codes withdrawn since 2005. Metals, funds and test codes are left out.
OTHER_CURRENCIES = word_set(
    codes="AFN|ALL|AMD|AOA|AWG|AZN|BAM|BBD|BDT|BIF|BMD|BND|BOB|BSD|BTN|BWP|BYN|BZD|CDF|CLF|COU|CRC|CUP|CVE|DJF|DOP|DZD"
    "|ERN|ETB|FJD|FKP|GEL|GHS|GIP|GMD|GNF|GTQ|GYD|HNL|HTG|IQD|IRR|JMD|JOD|KGS|KHR|KMF|KPW|KYD|LAK|LBP|LKR|LRD|LSL|LYD"
    "|MDL|MGA|MKD|MMK|MNT|MOP|MRU|MUR|MVR|MWK|MXV|MZN|NAD|NIO|NPR|PAB|PGK|PYG|RSD|RWF|SBD|SCR|SDG|SHP|SLE|SOS|SRD|SSP"
    "|STN|SVC|SYP|SZL|TJS|TMT|TND|TOP|TTD|TZS|UGX|UYI|UYU|UZS|VED|VES|VUV|WST|XAF|XCD|XCG|XDR|XOF|XPF|YER|ZMW|ZWG"
    "|ANG|AZM|BYR|CSD|CUC|CYP|EEK|GHC|HRK|LTL|LVL|MRO|MTL|MZM|ROL|SIT|SKK|SLL|STD|TMM|TRL|VEB|VEF|ZMK|ZWD|ZWL"
)
# Of those, these are better known as words, tickers or tokens.
ALSO_NAMES = word_set(
    codes="ALL|AMD|ANG|BAM|BBD|BIF|BND|BOB|BSD|CDF|CLF|COU|CRC|CSD|CUP|CVE|ERN|ETB|GEL|IRR|KGS|LTL|MDL|MNT|MOP|MRO|MRU"
    "|MTL|MUR|NAD|NIO|ROL|SCR|SDG|SIT|SOS|SSP|STD|STN|SVC|TMT|TOP|WST"
)
# Codes of minor units. By Bloomberg's rule, any currency's code with a small last letter is one too, as ZAr is.
MINOR_UNITS = {
    "GBP": word_set(codes="GBX"),
    "USD": word_set(codes="USX|USc"),
    "EUR": word_set(codes="EUX|EUc"),
    "ZAR": word_set(codes="ZAC|ZAX"),
    "ILS": word_set(codes="ILA|ILX"),
    "KWD": word_set(codes="KWF"),
    "AUD": word_set(codes="AUc"),
    "CAD": word_set(codes="CAc"),
}
# These have 1,000 minor units, and every other currency that is quoted in its minor unit has 100.
IN_THOUSANDTHS = word_set(codes="BHD|IQD|JOD|KWD|LYD|OMR|TND")
# These have none, so a small last letter is only a slip.
UNDIVIDED = word_set(codes="CLP|ISK|JPY|KRW|PYG|UGX|VND|XAF|XOF|XPF")
# Signs that one currency alone has. The dollar, the yen and the krone share theirs.
CURRENCY_SIGNS = {
    "US$": "USD", "U$S": "USD", "€": "EUR", "£": "GBP", "JP¥": "JPY", "CN¥": "CNY", "CA$": "CAD", "C$": "CAD",
    "AU$": "AUD", "A$": "AUD", "NZ$": "NZD", "HK$": "HKD", "S$": "SGD", "NT$": "TWD", "R$": "BRL", "MX$": "MXN",
    "₹": "INR", "₩": "KRW", "₽": "RUB", "₪": "ILS", "₺": "TRY", "₴": "UAH", "₫": "VND", "฿": "THB", "₦": "NGN",
    "₱": "PHP", "₸": "KZT",
}  # fmt: skip
# Names and former codes that fit one currency alone, as `words_of` writes them.
CURRENCY_NAMES = {
    "USD": word_set(
        en="us dollar|us dollars|u s dollar|u s dollars|united states dollar", zh="美元", ja="米トル", ru="доллар сша"
    ),
    "EUR": word_set(en="euro|euros", zh="欧元", ja="ユーロ", ru="евро"),
    "GBP": word_set(en="sterling|pound sterling|pounds sterling|british pound|uk pound", zh="英镑", codes="stg"),
    "GBX": word_set(en="pence|pence sterling|gb pence"),
    "JPY": word_set(en="yen|japanese yen|japan yen", zh="日元", ja="円|日本円"),
    "CHF": word_set(en="swiss franc|swiss francs", de="schweizer franken|sfr", fr="franc suisse"),
    "CNY": word_set(en="yuan|renminbi|yuan renminbi|chinese yuan", zh="人民币"),
    "CAD": word_set(en="canadian dollar"),
    "AUD": word_set(en="australian dollar"),
    "NZD": word_set(en="new zealand dollar"),
    "HKD": word_set(en="hong kong dollar", zh="港币|港元"),
    "SGD": word_set(en="singapore dollar"),
    "TWD": word_set(en="taiwan dollar|new taiwan dollar", codes="ntd"),
    "SEK": word_set(en="swedish krona"),
    "NOK": word_set(en="norwegian krone"),
    "DKK": word_set(en="danish krone"),
    "PLN": word_set(en="zloty|polish zloty", pl="zł|złoty"),
    "CZK": word_set(en="czech koruna", cs="kc"),
    "HUF": word_set(en="forint|hungarian forint"),
    "ZAR": word_set(en="rand|south african rand"),
    "INR": word_set(en="indian rupee"),
    "KRW": word_set(en="korean won|south korean won"),
    "MXN": word_set(en="mexican peso"),
    "BRL": word_set(en="brazilian real", pt="reais"),
    "ILS": word_set(en="shekel|israeli shekel|new israeli shekel", codes="nis"),
    "TRY": word_set(en="turkish lira", tr="tl"),
    "RUB": word_set(en="russian ruble|russian rouble", ru="руб", codes="rur"),
}
FRED_PREFIX = alternatives(codes="DEX|EX")  # Of a daily exchange rate, and of a monthly one.
# FRED's two letters for a currency, where they do not begin its code. DEXJPUS is yen for one dollar.
FRED_LETTERS = {
    "UK": "GBP", "AL": "AUD", "SZ": "CHF", "CH": "CNY", "SD": "SEK", "DN": "DKK", "KO": "KRW", "SI": "SGD", "TA": "TWD",
    "BZ": "BRL", "SF": "ZAR", "MA": "MYR", "SL": "LKR", "VZ": "VES",
}  # fmt: skip
# These are quoted as currencies are, but held as stocks are.
COMMODITIES = word_set(codes="XAU|XAG|BTC|ETH")
# Before or after a number that was saved as text.
CURRENCY_MARK = alternatives(
    codes="[A-Z]{0,2}[$€£¥₹₩₽₪₺]|USD|EUR|GBP|CHF|JPY|CAD|AUD|SEK|NOK|DKK|CNY|INR", sv=r"kr\.?", pl="zł"
)
# What a vendor writes after a pair, in capitals.
PAIR_ENDING = alternatives(codes="=X|=R?|(?: [A-Z]{3,4})? CURNCY", en=" SPOT")
# Signs that several currencies share, each with the likeliest first.
SHARED_SIGNS = {
    "$": ("USD", "CAD", "AUD", "NZD", "HKD", "SGD", "TWD", "MXN", "CLP", "COP", "ARS"),
    "¥": ("JPY", "CNY", "CNH"),
    "kr": ("SEK", "NOK", "DKK", "ISK"),
}
# In a header, these say that its amounts are in the currency of the whole statement.
REPORTING_CURRENCY = vocabulary(
    en="reporting|rptg|converted|(home|account|portfolio|fund|reference|ref) (currency|ccy)",
    de="(referenz|depot|basis|berichts)wahrung",
)
# A minor unit, of a currency that a header does not name.
HUNDREDTHS = vocabulary(en="cents?", fr="centimes", es="centavos|centimos", de="rappen")
# In an entry of fill=, before the name of one line.
CURRENCY_OF = alternatives(en="(?:currency|ccy) (?:of|for)")
# In a header or a role, before the face that a bond's price is for.
PER = alternatives(en="per", de="pro|je", fr="par", es="por")
# In a header, before the name of its currency.
IN_CURRENCY = alternatives(en="in", fr="en")
