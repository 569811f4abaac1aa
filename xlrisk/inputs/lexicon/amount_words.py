"""Words in a header that say what its amounts are not: a market value, or money that is held."""

from .words import vocabulary

NOTIONAL = vocabulary(en="notional|notl", fr="notionnel", es="nocional", it="nozionale")
# What a line gains when something moves by one step.
SENSITIVITY = vocabulary(
    en="sensitivit(y|ies)|(basis point|bp) value|value of (a|one|1) (basis point|bp)|per (bp|basis point)"
    "|(key rate|dollar|money) duration|gamma|vega|theta|rho",
    de="sensitivitat|basispunktwert",
    fr="sensibilite",
    es="sensibilidad",
    codes="pvbp|bpv|dvbp|krd|(pv|dv|cs|cr|ir|ie|sdv|irdv|csdv) 0?1",
)
# A delta may be money, shares, or a share of either.
DELTA = vocabulary(en="deltas?")
# Beside a word for a value, these leave it today's.
ALSO_OF_TODAYS_VALUE = vocabulary(en="clean|dirty|total|current|latest|today( s)?|local|base|ccy|currency|in")
