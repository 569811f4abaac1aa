"""The face that a column's bond prices are for, if it is not 100."""

import numpy as np

from ....engine.core.arrays import Floats
from ...lexicon.route_words import PRICE_PER_CONTRACT
from ...lexicon.words import words_of
from ...options.entries import option_text, written_column
from ..amounts.arithmetic import PRICE_PER_FACE, agree, numbers_under
from ..table.distinct_cells import Bools
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn

PER_CONTRACT = "price (multiplied)"  # The meaning of a column whose options have their prices for a whole contract.
_USUAL_PRICES = (40, 150)  # For 100 of face.
_LEAST_FACE = 1000  # A smaller quantity beside a price for 1,000 is a count of bonds.
_WITH_INTEREST = 0.1  # A value is within this share of the face times the clean price.


def role_of_price(role: str) -> str:
    """Return the header that a role such as "price per 1000" stands for, or an empty string for any other role."""
    if PRICE_PER_CONTRACT.fullmatch(words_of(role)):
        return PER_CONTRACT
    match = PRICE_PER_FACE.search(role)
    return f"price ({match[0]} of face)" if match and role[: match.start()].strip(" (").lower() == "price" else ""


def require_per_100(sheet: Sheet, column: SheetColumn, prices: Floats, bonds: Bools) -> None:
    """Refuse the prices of these bonds if all are usual ones for 1,000 of face, or for 1, and offer that reading."""
    lowest, highest = _USUAL_PRICES
    for face in (1000, 1):
        per_100 = prices[bonds] * 100 / face
        if not (bonds.any() and ((per_100 > lowest) & (per_100 < highest)).all()):
            continue
        faces = np.abs(numbers_under(sheet, "face", "shares", "notional", "position", "holding", "amount"))
        values = numbers_under(sheet, "market value", "value")
        is_shown = np.where(
            np.isnan(values), faces >= _LEAST_FACE, agree(values, faces * prices / face, _WITH_INTEREST)
        )
        if is_shown[bonds].all():
            entry = (written_column(column.header.text, column.index + 1), f"price per {face}")
            sheet.refuse(
                bonds,
                lambda line: f"has a Price of {prices[line]:g}, and a bond's must be clean and for 100 of face",
                [option_text("headers", entry)],
            )
