"""The titles of the tables in a statement that has several."""

from .meanings import Meanings
from .words import vocabulary

# The first that matches is what a table holds, so Closed Positions are none, and Positions by Trade Date are.
SECTIONS = Meanings(
    {
        "former": vocabulary(
            en=r"(closed|prior|previous|lent|top|largest|biggest|target|model|changes? in)( \w+){0,2} "
            "(positions?|holdings?|portfolio)|watch list|(positions?|holdings?) (changes|history|activity)"
        ),
        "positions": vocabulary(
            en="positions?|holdings",
            de="positionen|(depot)?bestand",
            fr="portefeuille",
            es="posiciones|cartera",
            it="posizioni",
            nl="posities",
            pl="pozycje",
            zh="持仓",
            ja="保有",
        ),
        "activity": vocabulary(
            en="trades|transactions?|activity|orders|executions|dividends?|performance|history|transfers|purchases"
            "|sales|reali[sz]ed|corporate actions|instrument information|fees|profits? (and|&) loss(es)?|p & l",
            de="umsatze|transaktionen",
            fr="operations|mouvements",
            es="operaciones|movimientos",
            it="movimenti",
            nl="transacties",
            pl="transakcje",
        ),
    },
    match="part",
    overlaps={
        ("former", "positions"): "closed positions",
        ("former", "activity"): "positions history",
        ("positions", "activity"): "positions history",
    },
)
BALANCES = vocabulary(en="balances?")
