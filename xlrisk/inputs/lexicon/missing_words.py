"""What a cell may hold in place of a value."""

from .words import alternatives, word_set

# The accounting format shows a zero as a dash too.
DASHES = word_set(codes="-|--|---|–|—|−|－|―|‐|‒")
# Each is a whole cell, in lower case.
MISSING_MARKERS = DASHES | word_set(
    en="#n/a|#n/a n/a|#na|n/a|na|n.a.|null|none|holiday|bank holiday|market closed|no data",
    de="#nv",
    it="nd|#n/d|n/d|n.d.",
    ru="#н/д",
    codes=r"nan|<na>|nat|.|..|...|…|:|\n",
)
# What follows the # of an error, in any letter case. A vendor gives its reason after "#N/A ".
ERROR_NAME = alternatives(en=r"n/a\s|getting_data", codes="[a-z/0¡¿]+[!?]")
# INF in capitals is a ticker.
INFINITY = alternatives(en="[Ii]nf|[Ii]nfinity")
