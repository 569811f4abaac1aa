"""What a header says of the numbers under it: their kind, their sign and their unit, and whether they are a rate."""

from .words import alternatives, vocabulary, word_set

# In lower case, with the header's punctuation. A header may have words of several kinds.
KIND_WORDS = {
    "pnl": alternatives(en="p ?& ?l|pnl|p/l|profits?|gains?", de="gewinn"),
    "losses": alternatives(
        en="loss(es)?",
        de="verluste?",
        fr="pertes?",
        es="perdidas?",
        it="perdit[ae]",
        nl="verlie(s|zen)",
        pt="perdas?|prejuizos?",
        pl=r"^strat[ay](?!\W*[a-z]{4})",
        cs="ztrat[ay]",
        sv="forlust(er)?",
        fi="tappiot?",
        hu="veszteseg",
        tr="zarar",
        ru="убыт(ок|ки)|потери",
        ja="損失",
        zh="损失|亏损|虧損",
    ),
    "returns": alternatives(en="returns?|ret|rets|logret|chg|changes?"),
    "prices": alternatives(en="prices?|close|closing|px|nav|last|index|level"),
    "yields": alternatives(en="yields?|yld|ytm|spreads?"),
    "volume": alternatives(en="volume"),
}
# Beside a word for a loss, the start of one of these makes the header a P&L, as in Winst/Verlies.
GAIN_BESIDE_LOSS = alternatives(
    en="profit",
    fr="benefic|resulta",
    es="ganancia|utilidad",
    it="util[ei]|guadagn|risultat",
    nl="winst",
    pt="lucro|ganho",
    pl="zysk",
    cs="zisk",
    sv="vinst",
    fi="voit",
    hu="nyereseg",
    tr="kar(?![a-z])",
    ru="прибыл|доход",
    ja="益",
    zh="盈|利润|利潤",
)
# A level from 0 under one of these is a return since its first day.
PERFORMANCE = vocabulary(
    en="performance|perf|growth",
    de="wertentwicklung|rendite",
    fr="rendement",
    es="rentabilidad",
    it="rendimento",
    pt="rentabilidade",
    sv="avkastning",
)
# The parts of a header such as Gain/(Loss), whose order and brackets give the sign.
GAIN = alternatives(en="(gain|profit|income|earning|surplus|win|result)s?")
LOSS = alternatives(en="loss(es)?")
EITHER = alternatives(en="or|and", codes="/|&")
STOP_LOSS = alternatives(en="stop[ _-]?loss")

PERCENT = alternatives(en="per ?cent(age)?|pct", de="prozent", fr=r"pourcent\w*", es=r"porcent\w*")
# In the header's own letter case, because BP is a ticker.
BASIS_POINTS_SHORT = alternatives(en="bps?|Bps|BPS")
BASIS_POINTS = alternatives(en="[Bb]asis [Pp]oints?")

CUMULATIVE = vocabulary(
    en="cum|cumul|cumulative|cumulated|accumulated|running|ytd|mtd|qtd|ltd|itd|to date|since inception",
    de=r"kumuliert\w*",
    fr="cumulee?s?",
    es="acumulad[oa]",
    zh="累计",
    ja="累計",
)

RATE = vocabulary(
    en="yields?|yld|ytm|t bills?|treasury bills?|fed funds?|federal funds|risk free|rf|refi|constant maturity"
    "|(interest|overnight|policy|bank|base|swap|repo|deposit|discount|lending|prime|mortgage|cash|par|zero|funding"
    r"|short term|long term|money market|treasury|coupon|inflation|unemployment)( \w+){0,3} rates?"
    "|per annum|percent per year|% p a",
    de=r"\w*zins(en|satz)?|umlaufs?rendite\w*",
    fr="taux d interet",
    es="tipo de interes|tasa de interes",
    pt="taxa de juros",
    it="tasso di interesse",
    nl="rente",
    ru="ставка",
    zh="利率|国债收益率",
    ja="金利|利回り",
    ko="금리",
    # Benchmarks, and then the series of vendors and central banks.
    codes="libor|euribor|eonia|estr|ester|sonia|sofr|saron|tonar?|corra|effr|(sti|ni|ci|wi|pri|hi|shi|ti|mi|ji|bu)bor"
    "|bbsw|ois|selic|cdi"
    r"|dgs\d+(mo)?|gs\d+m?|dtb\d+\w*|tb\dms|dff|dfii\d+|t\d+y(\d+[ym]|ie|ff)|usgg\d+\w*|gdbr\d+|gukg\d+|us000\dm"
    r"|tnx|tyx|fvx|irx|mortgage\d+us|irltlt\w+|ir3tib\w+|dprime|d?aaa yield|daaa|dbaa|iud\w{4}|sveny\d+|rif(sp|lg)\w+",
)
SPREAD = vocabulary(en="spreads?", codes=r"oas|cds|cdx|itraxx|baml[ch]\d\w+")
# The parts of a header that is only a tenor, such as "Bund 10 Yr".
TENOR_ISSUER = alternatives(codes="[a-z]{2,3}", en="gilt|treasury", de="bund")
TENOR_PERIOD = alternatives(en="y|yrs?|years?|m|mo|months?|wk|weeks?", de="j", fr="ans?", zh="年")
# These have a price, even if their name has a rate in it.
TRADED = vocabulary(en="funds?|etf|nav|futures?|total return|exchange rates?|fx", codes="spdr|ishares|vanguard|invesco")
# These are no fund.
FED_FUNDS = alternatives(en="fed funds|federal funds")
# A level in percent is no rate if its header has one of these, even inside a word.
NO_RATE_IN_PERCENT = alternatives(en="vol|price % of", codes="vix")
# Rates whose name a stock has had too.
RATES_THAT_ARE_TICKERS = word_set(codes="RF|OAS|CDS|CDI")
# An index of total returns is a level, though it has the word return.
RETURN_INDEX = vocabulary(en="returns? (ind|idx|index)")

# A tenor among other words, as in BOND_10Y or NL2YT=RR. Reuters writes a T after it.
TENOR_AMONG_WORDS = alternatives(
    en="yt?|yrs?|years?|mt?|mo|mths?|months?",
    de="j|jahre?|monate?",
    fr="ans?|mois",
    es="anos?|mes(es)?",
    it="ann[io]|mesi",
    nl="jaar",
    sv="ar",
    pl="lat",
    tr="yil(lik)?",
    ru="лет|года?",
    zh="年期?|个月",
    ko="년",
)
# These have a tenor, and are no yields.
TENOR_OF_A_PRICE = vocabulary(
    en="fwd|forwards?|outright|fut|contract|vol|volatility|iv|atm|vix|average|avg|ma|sma|ema|rolling|high|low|co"
    "|company|gas|oil|copper|power|total|tr"
)

# A forecast of risk, in the header's own letter case: VAR and ES are tickers, and Var1 is any variable.
RISK_FORECAST = alternatives(
    en=r"VaR|^[Vv]ar$|(?i:value.at.risk|expected.shortfall|\b(?:c?var|es|etl)[ _(]+9\d|9\d ?%[ _]*(?:c?var|es)\b)"
)
# Whole numbers under these count something.
COUNT = vocabulary(
    en="count|(number|no|num) of \\w+|exceptions?|exceedances?|breach(es)?|violations?|hits?", de="anzahl"
)
# Under these may stand the return on cash for each period, which is as smooth as a yield.
CASH = vocabulary(en="t bills?|treasury bills?|bills|risk free|rf|cash|money market")
