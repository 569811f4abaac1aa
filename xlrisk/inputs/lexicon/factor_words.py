"""The headers of a market's risk factors: curves, spreads and volatilities. All are in lower case."""

from .words import alternatives, meaning_by_word, word_set

# The unit that a header ends with.
PERCENT_ENDING = alternatives(en="pct|percent")
BASIS_POINTS_ENDING = alternatives(en="bps?")
TENOR_UNITS = meaning_by_word(
    {
        "year": word_set(en="y|yr|yrs|year|years"),
        "month": word_set(en="m|mo|mos|mth|mths|month|months"),
        "week": word_set(en="w|wk|wks|week|weeks"),
        "day": word_set(en="d|day|days"),
    }
)

CURVE_FORMS = word_set(en="zero|par")
RATE_WORDS = word_set(en="yield|rate")
# These do not tell one curve from another.
CURVE_FILLERS = RATE_WORDS | word_set(en="curve")

# The US Treasury's par yields, as FRED and Bloomberg head them. Groups 1 and 3 are the count, and 2 and 4 say months.
TREASURY_CODE = alternatives(codes=r"dgs(\d+)(mo)?|usgg(\d+)(?:yr?|(m))(?: index)?")
# The same as Yahoo heads them, with their years.
TREASURY_TICKERS = meaning_by_word(
    {5.0: word_set(codes="^fvx"), 10.0: word_set(codes="^tnx"), 30.0: word_set(codes="^tyx")}
)

# After the name of an underlying, or of a credit.
VOL_ENDING = alternatives(en="(?:atm |implied |imp ){0,3}vol(?:atility)?|iv")
SPREAD_ENDING = alternatives(en="(?:credit |z )?spread|oas")
