"""The amounts of a table's lines, with the columns that they came from."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....engine.core.arrays import Floats, Settings
from ...base.decisions import Decision
from ...lexicon.amount_words import ALSO_OF_TODAYS_VALUE, DELTA, NOTIONAL, SENSITIVITY
from ...lexicon.holdings_headers import ROLES
from ...lexicon.words import without_currency, words_of
from ..table.distinct_cells import Bools
from ..table.header import UNKNOWN, Evidence, Header
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn

NO_COLUMN = -1
SAME_AMOUNTS = 1e-4  # Two columns that differ by no more than this share are one, rounded in two ways.
NO_AMOUNT = "has no amount; write 0 for none"
# What the amounts under each role are: money, a count, or either.
MEASURES = {
    "market value": "value", "value": "value", "weight": "value", "book value": "value",
    "shares": "shares", "face": "shares",
    "holding": "holding",
}  # fmt: skip


def is_given(column: SheetColumn) -> bool:
    """Return whether `headers=` says what the column is. Nothing then changes that."""
    return column.evidence is Evidence.GIVEN


def names_a_face(column: SheetColumn) -> bool:
    """Return whether its header has a word for a face or a notional, as PositionNotional and ParValue_USD have."""
    if is_given(column):
        return False
    return column.header.may_be_a_face or NOTIONAL.search(words_of(column.header.text)) is not None


def is_todays_value(column: SheetColumn) -> bool:
    """Return whether its header says the market value and no more. Opening Value and Value (31 Dec) say more."""
    if column.header.meaning:
        return True
    rest = ALSO_OF_TODAYS_VALUE.sub("", without_currency(words_of(column.header.text))).strip()
    return ROLES.of(rest) in ("market value", "value")


def names_a_sensitivity(column: SheetColumn) -> bool:
    """Return whether it is headed as a gain for a step in something, such as PVBP. A Delta in money is an exposure."""
    return not is_given(column) and _is_a_sensitivity(column.header)


@lru_cache(maxsize=1024)
def _is_a_sensitivity(header: Header) -> bool:
    words = words_of(header.text)
    is_exposure = header.names_money or header.amount_word in ("value", "shares")
    return bool(SENSITIVITY.search(words) or (DELTA.search(words) and not is_exposure))


class PerShare(NamedTuple):
    """What one share of each line is worth by its value, under `title`, and by its Price. NaN is nothing to check."""

    title: str
    by_value: Floats
    by_price: Floats


@dataclass(frozen=True)
class Amounts:
    """How much of each line is held, before any Side has given it a sign.

    Attributes
    ----------
    values : Each line's amount, or NaN where it has none.
    sources : The place of the column in which each was found, or NO_COLUMN.
    header : What stands over them, as messages put it: "Quantity and Face", or "Long less Short".
    role : What they are, where all come from one column.
    measure : One of `MEASURES`, or None where nothing says.
    per_share : Each value over its quantity, where the table has both.
    asked : The place of the column that `amount=` names in a trade table, or NO_COLUMN.
    base : The currency of `base=`, in which a trade table may state its values.
    explained : The role of each column, by its place, that the numbers show though its header does not.
    """

    values: Floats
    sources: NDArray[np.int_]
    header: Header
    role: str = UNKNOWN
    measure: str | None = None
    decisions: tuple[Decision, ...] = ()
    per_share: PerShare | None = None
    asked: int = NO_COLUMN
    base: str = ""
    explained: dict[int, str] = field(default_factory=dict)

    def measure_with(self, options: Settings) -> str | None:
        """Return the measure, unless `holdings=` gives another."""
        return options.get("holdings", self.measure)

    def among(self, columns: Iterable[SheetColumn]) -> Bools:
        """Return the lines whose amounts are in these columns."""
        lines = np.zeros(len(self.values), bool)
        for column in columns:
            lines |= self.sources == column.index
        return lines

    def under(self, sheet: Sheet, *fields: str) -> Bools:
        """Return the lines whose amounts are under these fields. An Amount shown to be a count is under none."""
        return self.among(column for column in sheet.under(*fields) if self.explained.get(column.index) != "shares")

    def source(self, sheet: Sheet, line: int) -> SheetColumn:
        return sheet.columns[self.sources[line]]

    def of_lines(self, lines: Bools) -> "Amounts":
        per_share = self.per_share
        if per_share:
            per_share = PerShare(per_share.title, per_share.by_value[lines], per_share.by_price[lines])
        return replace(self, values=self.values[lines], sources=self.sources[lines], per_share=per_share)
