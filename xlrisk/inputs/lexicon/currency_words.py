"""Currencies as they are written beside a number or in a pair. Those that a header may name are `words.CURRENCIES`."""

from .words import alternatives, word_set

# These count only where a currency is expected, because TRY, PEN and MAD are words too.
RARER_CURRENCIES = word_set(codes="try|php|clp|cop|pen|ars|ron|bgn|isk|uah|kzt|qar|kwd|bhd|omr|egp|ngn|kes|pkr|vnd|mad")
# These are quoted as currencies are, but held as stocks are.
COMMODITIES = word_set(codes="XAU|XAG|BTC|ETH")
# Before or after a number that was saved as text.
CURRENCY_MARK = alternatives(
    codes="[A-Z]{0,2}[$€£¥₹₩₽₪₺]|USD|EUR|GBP|CHF|JPY|CAD|AUD|SEK|NOK|DKK|CNY|INR", sv=r"kr\.?", pl="zł"
)
# What a vendor writes after a pair, in capitals.
PAIR_ENDING = alternatives(codes="=X|=R?|(?: [A-Z]{3,4})? CURNCY", en=" SPOT")
