"""A company's bond that has nothing from which to take a spread, and so is valued as if it could not default."""

import numpy as np

from ...base.decisions import Decision, doubt
from ...lexicon.route_words import A_COMPANY, A_RATING, A_SPREAD, A_STATE
from ...lexicon.words import words_of
from ..table.distinct_cells import Bools, flags
from ..table.sheet import Sheet
from ..table.sure_columns import data_of


def _has_unused_spreads(sheet: Sheet) -> bool:
    """Return whether the data has credit spreads, and the table has no Credit by which to name them."""
    data = data_of(sheet)
    if data is None or sheet.under("credit"):
        return False
    return any(A_SPREAD.search(words_of(series.name)) for series in data.series)


def bonds_at_no_spread(sheet: Sheet, unpriced: Bools) -> list[Decision]:
    """Return a warning of the `unpriced` bonds with no Credit that seem to be a company's."""
    lines = unpriced & ~sheet.filled("credit") & ~sheet.filled("market value") & ~sheet.filled("underlying")
    if not lines.any():
        return []
    of_a_company = np.zeros(sheet.height, bool)
    of_a_state = np.zeros(sheet.height, bool)
    for column in sheet.columns:
        if A_RATING.search(column.header.words):
            of_a_company |= column.filled
        elif column.strings and column.field not in ("book", "maturity", "start"):
            if column not in sheet.describing_columns or column.field == "type":
                of_a_company |= flags(lambda text: A_COMPANY.search(words_of(text)), column.texts)
            of_a_state |= flags(lambda text: A_STATE.search(words_of(text)), column.texts)
    lines &= ~of_a_state
    if (lines & ~of_a_company).any() and _has_unused_spreads(sheet):
        of_a_company |= flags(bool, sheet.assets)  # A line with no name of its own shows no issuer.
    lines &= of_a_company
    if not lines.any():
        return []
    text = (
        f"{sheet.places(lines)}: a bond with no Price and no Credit is valued at no spread; give "
        ""
        "its Price, or name a market's spread under Credit or by fill=credit of NAME:SPREAD"
    )
    return [doubt("Position", text)]
