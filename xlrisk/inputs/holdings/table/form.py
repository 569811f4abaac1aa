"""The three forms of a table of holdings. Every rule in which they differ is named here."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Form:
    """The rules by which a table is read.

    Attributes
    ----------
    naming : Whether lines are named by the column with the most names that have prices, or by the headers.
    amounts : Whether all amounts come from one column, money first, or each line may fill another, counts first.
    cash : Whether cash is left out with a warning, set aside while the other lines are read, or read among them.
    terms : Whether a line has no terms, only a currency to convert from, or those that its kind declares.
    leaves_out_zeros : Whether a line whose amount is 0 is left out before its kind and its side are checked.
    reads_loosely : Whether a column with no such header may give the books, and a Side of unknown words may be passed
        over with a warning.
    """

    naming: Literal["by prices", "by headers"]
    amounts: Literal["one column", "by line"]
    cash: Literal["left out", "set aside", "held"]
    terms: Literal["none", "currency", "declared"]
    leaves_out_zeros: bool
    reads_loosely: bool


# Every line is held in its own prices.
PLAIN = Form("by prices", "one column", "left out", "none", leaves_out_zeros=False, reads_loosely=True)
# The same, but each line is converted from its own currency, and so cash has a risk too.
CONVERTED = Form("by prices", "one column", "set aside", "currency", leaves_out_zeros=False, reads_loosely=True)
# Some line is priced by its terms.
TRADES = Form("by headers", "by line", "held", "declared", leaves_out_zeros=True, reads_loosely=False)
