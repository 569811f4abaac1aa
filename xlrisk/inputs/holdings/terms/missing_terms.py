"""The options that could supply a term that some lines lack."""

import numpy as np

from ...base.currencies import pair_of
from ...base.decisions import ToComplete
from ...lexicon.route_words import AGREED_RATE
from ..classifier.line_kinds import Kinds
from ..kinds import terms
from ..kinds.registry import KINDS
from ..kinds.terms import Term
from ..table.distinct_cells import Bools, flags, lines_where
from ..table.fitting_columns import as_headers
from ..table.header import UNKNOWN
from ..table.sheet import Sheet
from ..table.sure_columns import sure_columns
from .times_to_run import time_remedies

# What stands for each term's value in advice, and a value with which that advice can be tried.
_BLANKS = {
    terms.MATURITY: ("YYYY-MM-DD", "2049-12-31"),
    terms.COUPON: ("C%", "4%"),
    terms.STRIKE: ("K", "100"),
    terms.MULTIPLIER: ("M", "1"),
    terms.UNDERLYING: ("NAME", ""),
}


def header_remedies(kinds: Kinds, lacking: Bools, term: Term, today: float = 0.0) -> list[str]:
    """Return `headers=` for an unread column that fits the term, with those that fit the lines' other missing terms."""
    sheet = kinds.sheet
    required = KINDS[kinds.names[int(lacking.argmax())]].required
    has_words = (flags(bool, kinds.symbols) & lacking).any()
    others = [other.column for other in required if other is not terms.UNDERLYING and not sheet.under(other.column)]
    alike = lacking & kinds.where(lambda kind: kind.required == required)
    fields = [term.column] if has_words else list(dict.fromkeys([term.column, *others]))
    columns = sure_columns(sheet, alike, fields, today)
    return [as_headers(columns)] if term.column in columns else []


def _agreed_rates(sheet: Sheet, forwards: Bools) -> list[str]:
    """Return `headers=` for each unread column that could be the agreed price of forwards, which is seldom round."""
    unread = sheet.under(UNKNOWN, "other", "cost")
    rates = [column for column in unread if AGREED_RATE.fullmatch(column.header.words)]
    return [as_headers({"strike": column}) for column in rates if (column.numbers[forwards] > 0).all()]


def _are_one_instrument(kinds: Kinds, lines: Bools) -> bool:
    names = np.array(kinds.sheet.names)[lines]
    strikes = np.array(kinds.sheet.words("strike"))[lines]
    if (kinds.where(lambda kind: kind.is_option) & lines).sum() > 1 and "" in strikes:
        return False  # Several options on one underlying are likely to differ in their strikes.
    return len(set(names)) == 1 and len({kinds.names[line] for line in lines_where(lines)}) == 1


def _are_of_one_month(kinds: Kinds, lines: Bools) -> bool:
    months = {kinds.symbols[line][0].month if kinds.symbols[line] else "" for line in lines_where(lines)}
    return len(months) == 1 and "" not in months


def _misnamed_underlyings(sheet: Sheet, lines: Bools) -> list[str]:
    """Return `headers=` for a Currency whose cells are pairs."""
    columns = [column for column in sheet.under("currency") if flags(pair_of, column.texts)[lines].all()]
    return [as_headers({"underlying": column}) for column in columns]


def remedies_for(kinds: Kinds, lacking: Bools, term: Term, today: float = 0.0) -> list[str]:
    """Return `headers=` if a column fits. Otherwise return `fill=`, if one value could be right for all the lines."""
    remedies = header_remedies(kinds, lacking, term, today)
    if term is terms.UNDERLYING:
        remedies += _misnamed_underlyings(kinds.sheet, lacking)
    if term is terms.MATURITY:
        remedies += time_remedies(kinds.sheet, lacking, kinds.where(lambda kind: kind.maturity_in_years))
    if term is terms.STRIKE and not (lacking & kinds.where(lambda kind: kind.is_option)).any():
        remedies = _agreed_rates(kinds.sheet, lacking) or remedies
    are_alike = _are_one_instrument(kinds, lacking) or (term is terms.MATURITY and _are_of_one_month(kinds, lacking))
    if remedies or term not in _BLANKS:
        return remedies
    if term is terms.UNDERLYING and lacking.all() and not are_alike:
        return [ToComplete("fill=underlying:NAME, if all the lines are on that column of the data")]
    if not are_alike:
        has_unread = bool(kinds.sheet.under(UNKNOWN, "other")) and not kinds.sheet.under(term.column)
        return [ToComplete(f"headers=COLUMN:{term.column}, if a column holds it")] if has_unread else []
    blank, example = _BLANKS[term]
    option = f"fill={term.column}:"
    meaning = "the size of one contract" if term is terms.MULTIPLIER else f"its {term.column}"
    return [ToComplete(f"{option}{blank}, {meaning}", example=option + example if example else "")]
