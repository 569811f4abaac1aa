"""The words for long and short, and for the legs of a swap."""

from .meanings import Meanings
from .words import alternatives, vocabulary, word_set

_QUALIFIER = "equity|equities|stock|shares|position|exposure|market|limit|stop|order|mkt|lmt"
SIDES = Meanings(
    {
        "long": vocabulary(
            en="long|l|b|buy|bought|bot|purchase|buy to (open|close|cover)|bt[oc]|cover|you bought.*"
            f"|reinvest(ment| shares)|(long|buy) ({_QUALIFIER})|({_QUALIFIER}) (long|buy)",
            de="kauf",
            fr="achat",
            es="compra",
            it="acquisto",
            nl="koop",
            sv="kop",
            no="kjøp",
            da="køb",
            ru="покупка",
            zh="买入?|多头?",
            ja="買い?",
            ko="매수",
        ),
        "short": vocabulary(
            en="short|s|sh|ss|sell|sold|sld|sale|sell (short|to open|to close)|short (sell|sale)|st[oc]|you sold.*"
            f"|sold short|(short|sell) ({_QUALIFIER})|({_QUALIFIER}) (short|sell)",
            de="verkauf",
            fr="vente",
            es="venta",
            pt="venda",
            it="vendita",
            nl="verkoop",
            sv="salj",
            no="salg",
            ru="продажа",
            zh="卖出?|空头?",
            ja="売り?",
            ko="매도",
        ),
    },
    match="whole",
)

# These have other senses too, and so count only under a header of sides.
HEADED_SIDES = Meanings(
    {
        "long": vocabulary(
            en="lng|lg|owned|held|asset", de="lang", fr="longue", es="larg[oa]", it="lungo", pt="longo", pl="d[lł]uga"
        ),
        "short": vocabulary(
            en="sht|shrt|borrowed|written|liability",
            de="kurz|leerverkauf",
            fr="courte?",
            es="cort[oa]",
            pt="curto",
            nl="kort",
            pl="krotka",
        ),
    },
    match="whole",
)
SIGNS_OF_MARKS = {"1": 1.0, "+1": 1.0, "+": 1.0, "c": 1.0, "-1": -1.0, "-": -1.0, "v": -1.0}
# Under a header such as Is Short.
SIGNS_OF_ANSWERS = {"true": -1.0, "yes": -1.0, "y": -1.0, "false": 1.0, "no": 1.0, "n": 1.0, "": 0.0}

# What a side starts with in a table of holdings, as against one of trades.
SIDE_OF_A_HOLDING = alternatives(en="long|l$|short$")
NO_SIDE = vocabulary(en="hold|keep|review|watch|monitor|neutral", de="halten", fr="conserver", es="mantener")
# These short forms of sides are also the codes of exchanges or coins: STO is Stockholm.
ALSO_CODES = word_set(codes="sto|stc|bot|bto|btc")
# What stands beside Short in a column of the kinds of account.
KINDS_OF_ACCOUNT = word_set(en="cash|margin")
PLACES = vocabulary(codes="sz|hk|bj|tw|us|ny|ca|gb|uk|de|fr|ch|se|nl|it|es|jp|kr|cn|sg|au|na|eu")

_LEG = "( fixed| fix| float| floating)?( swap| irs| leg)?"
SWAP_SIDES = Meanings(
    {
        "pays": vocabulary(en=f"(pay|pays|payer|paying){_LEG}|fixed (payer|pay)"),
        "receives": vocabulary(en=f"(rec|recv|rcv|receive|receives|receiver|receiving){_LEG}|fixed (receiver|receive)"),
    },
    match="whole",
)
SWAP_SIDES_BY_LETTER = {"p": "pay", "r": "receive"}
ONE_LEG = alternatives(en=r"(?:pay|rec)\w* (?:fix|float)\w*")
LEGS = word_set(en="fixed|fix|float|floating")
MAY_PAY_FIXED = vocabulary(en=r"(pay|pays|payer|paying)(?! float)|rec\w* float\w*")
