"""A running swap with no Fixing, beside an unread column that could be it. Without one, its pricer refuses it."""

import numpy as np

from ...lexicon.route_words import FLOATING_RATE
from ..columns.advice import with_roles
from ..columns.today import today_of
from ..kinds import terms
from ..table.header import UNKNOWN
from .contracts import Contracts
from .left_out import last_coupon_dates

_DAYS_OF_DOUBT = 5  # The day on which a book is priced may be a weekend or a holiday before the reader's today.


def offer_unread_fixings(contracts: Contracts) -> None:
    """Refuse the swaps that are surely between two resets, if a column of floating rates would mend them all."""
    sheet = contracts.sheet
    columns = [column for column in sheet.under(UNKNOWN, "other") if FLOATING_RATE.fullmatch(column.header.words)]
    if not columns:
        return
    today = today_of(contracts.options)
    maturities = contracts.maturities.dates
    lines = contracts.kinds.priced_by(terms.FIXING) & np.isnan(contracts.figures(terms.FIXING)) & (maturities > today)
    lines &= ~(contracts.years_to_start >= 0)
    if not lines.any():
        return
    resets = np.full(sheet.height, np.nan)
    resets[lines] = last_coupon_dates(maturities[lines], np.array(contracts.values(terms.FREQUENCY))[lines], today)
    running = lines & (np.fmax(resets, contracts.figures(terms.START)) < today - _DAYS_OF_DOUBT)
    fitting = [column for column in columns if not np.isnan(column.numbers[running]).any()]
    if fitting:
        remedies = [with_roles(sheet, [(column, terms.FIXING.column)]) for column in fitting]
        sheet.refuse(running, "is a running swap, and has no Fixing: the floating rate that was last set", remedies)
