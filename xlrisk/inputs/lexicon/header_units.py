"""Units in a header that `headers=` names. The user has said what the column is, and so any language may be there."""

from .meanings import Meanings
from .words import CURRENCIES, vocabulary

# The keys are those of `UNIT_ENDINGS`.
UNITS_OF_NAMED_HEADERS = Meanings(
    {
        "basis points": vocabulary(de="basispunkten?", fr="pb|pdb|points de base", es="puntos basicos"),
        "years": vocabulary(
            de="jahren?", fr="ans|annees", es="anos", it="anni", nl="jaren", pl="lata?|latach", zh="年数"
        ),
        "months": vocabulary(
            de="monaten?",
            fr="mois",
            es="meses",
            it="mesi",
            nl="maanden",
            sv="manader",
            pl="mies|miesiac(e|ach)",
            zh="月数",
        ),
        "days": vocabulary(
            de="tagen?", fr="jours", es="dias", it="giorni", nl="dagen", sv="dagar", pl="dni(ach)?", zh="天数"
        ),
        "multiples": vocabulary(
            de="tsd|tausend|millionen|mrd",
            fr="milliers",
            es="miles|millones",
            it="migliaia|milioni|mld",
            pt="milhares|milhoes",
            nl="duizend(en)?|miljoen(en)?",
            sv="[tm]kr|tusen|miljoner",
            pl=r"tys|tysiac\w+",
            ru="тыс|млн|млрд",
            zh="[千万亿](元|股)",
            ja="(千|百万)(円|株)",
            codes=f"[tkm]({'|'.join(sorted(CURRENCIES))})",
        ),
    },
    match="part",
)

# What may stand in brackets after such a header, and is no unit that could change a figure.
PLAIN_UNITS = vocabulary(
    en="pcs|pieces|net|gross|p a|clean|local|base|signed|total",
    de="stk|netto|brutto",
    pl="szt",
    sv="st",
    zh="股",
    ja="株",
)
