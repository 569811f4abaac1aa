"""Words that show what a line of holdings is, beside those that each instrument declares for itself."""

from .meanings import Meanings
from .words import alternatives, vocabulary, word_set

# What may stand before the word for a derivative, as in Equity Option and FX Forward.
ON_WHAT = "((equity|stock|index|fx|currency|commodity|etf|equity and index|listed|otc|vanilla) )?"

# Under Type. A family leaves the instrument open, for the line's other columns to settle.
FAMILIES = Meanings(
    {
        "futures option": vocabulary(en="futures? options?|options? on futures?|opt fut", codes="fop|fsfop"),
        "option": vocabulary(en=f"{ON_WHAT}(options?|opt|optn)", codes="opt(stk|idx)"),
        "fixed income": vocabulary(en="fixed income"),
    },
    match="whole",
)
ACCOUNT_TYPE = vocabulary(en="margin|financing")
# Equity and Index are classes, of options too. These are shares, and nothing else.
SHARES_THEMSELVES = vocabulary(en="((common|ordinary|preferred) )?(stocks?|shares?)|stk|common|adr", de="aktien?")
RIGHTS_BY_LETTER = {"c": "call", "p": "put"}
RIGHT_OR_OPTION = vocabulary(en="calls?|puts?|options?", codes="c|p|ce|pe")
# Call, put, future, stock, bond, equity, option and warrant; and the sides.
LETTERS_OF_TRADES = word_set(codes="c|p|f|s|b|e|l|v|o|w")
LETTERS_OF_CLASSES = word_set(codes="C|P|PE")  # Of shares or of assets; or else calls and puts.
PARTS_OF_INSTRUMENTS = word_set(en="stock|stk|equity|fut|opt|call|put|index|idx")
FUTURE = vocabulary(en="futures?|fut")

# Under Type in a plain table. Anything like a derivative is suspect there, whether or not it could be priced.
SUSPECT_TYPES = Meanings(
    {
        "option": vocabulary(
            en="((equity|stock|index|fx|currency|futures?|equity and index|listed) )?(options?|opt|optn)( call| put)?"
            "|(call|put)s?( option)?|warrants?|war|swaptions?",
            de="optionsschein",
            codes="ce|pe|opt(stk|idx)|fop",
        ),
        "future": vocabulary(en=r"(?!managed)(\w+ )?futures?|fut"),
        "forward": vocabulary(en=r"(\w+ )?forwards?|fwd|ndf"),
        "swap": vocabulary(en=r"(\w+ )*swaps?|irs|cds"),
        "bond": vocabulary(
            en="((government|corporate|municipal|treasury|govt|corp) )?(bonds?|notes?|bills?)",
            de="anleihen?",
            fr="obligations?",
        ),
    },
    match="whole",
)

# In a name or a description, or under an unknown header.
ANY_DERIVATIVE = vocabulary(
    en="options?|opt|optn|fop|calls?|puts?|swaps?|swaptions?|irs|cds|trs|futures?|fut|forwards?|fwd|ndf"
)
DERIVATIVES = Meanings(
    {
        "option": vocabulary(en="options?|swaptions?"),
        "swap": vocabulary(en="swaps?|cds|trs"),
        "future": vocabulary(en="futures?"),
        "forward": vocabulary(en="forwards?"),
    },
    match="part",
)
SWAP_ON_A_PRICE = "a swap on a price"
UNPRICED_IN_NAMES = Meanings(
    {
        "a credit default swap": vocabulary(en="cds|cdx|itraxx|credit default"),
        "a cap or a floor": vocabulary(en=r"(cap|floor) \d\d? y|\d y (cap|floor)|(rate|ir|sofr|euribor) (cap|floor)"),
        # Alone at the start, TRS is a ticker. A fund's name may end in Swap, but a company's does not.
        SWAP_ON_A_PRICE: vocabulary(en=r"\w+ trs|(total return|equity) swaps?|(inc|corp|plc|ltd)( \w+){0,3} swap$"),
    },
    match="part",
)
MAY_BE_UNPRICED = vocabulary(en="cds|cdx|itraxx|credit|cap|floor|trs|swaps?")
ANY_SWAP = vocabulary(en=r"(\w+ )?swaps?|cds|trs")
SWAPTIONS = word_set(en="swaption|swaptions")
RIGHT = vocabulary(en="(call|put)s?")
OPTION_ON = vocabulary(en="((call|put) )?options? on|(call|put)s? on")
FUND_OR_COMPANY = vocabulary(en="covered call|put write|buy write|etf|etn|etc|etp|ucits|funds?|trust|inc|corp|plc|ltd")
FUND_OF_OPTIONS = vocabulary(en="covered call|put write|etf|fund")
FUND_OF_DERIVATIVES = vocabulary(en="managed|covered call|put write|etfs?|funds?|income|strateg(y|ies)")
OPTION_STRATEGY = vocabulary(en="covered call|put write|(call|put) (over)?writ(e|ing)")
FUND = vocabulary(
    en="funds?|etfs?|ucits|oeic",
    de="[a-z]{0,20}fonds?",
    fr="sicav",
    es="fondo",
    pt="fundo",
    pl="fundusz",
    ru="фонд",
    zh="基金",
    ja="ファンド|投信",
    ko="펀드",
)
INDEX_WITH_A_NUMBER = vocabulary(
    codes=r"(s ?& ?p|sp|nasdaq|russell|dow( jones)?|stoxx|ftse|dax|cac|nikkei|tsx|asx|msci|kospi) ?\d{2,4}"
)

# In text that keeps its punctuation.
CALL_OR_PUT = alternatives(en="call(?! cent)|put")
ONE_BOND = alternatives(en="debenture|treasury note")
CODE_OF_A_BOND = alternatives(codes=r"XS\d{10}|(?:US)?912[0-9A-Z]{6,7}")  # International, and the US Treasury's.
RIGHT_IN_SYMBOLS = alternatives(en="C|P|CALL|PUT")
YEARS_OR_MONTHS = alternatives(en="y|yrs?|years?|m|mo|months?")
MONTHS_IN_SYMBOLS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
