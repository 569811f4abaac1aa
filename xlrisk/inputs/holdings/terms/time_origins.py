"""The day from which a Maturity that is a length of time runs: today, the trade's start, or the table's As Of."""

import numpy as np

from ....engine.core.arrays import Floats
from ....engine.core.errors import BadInput
from ....engine.instruments import schedules
from ...base.decisions import Decision, doubt
from ...cells.dates import UNIX_EPOCH
from ...lexicon.route_words import COUNTED_FROM, DAY_OF_ISSUE, LIFE_LEFT, WHOLE_LIFE
from ...lexicon.words import words_of
from ..classifier.line_kinds import Kinds
from ..columns.advice import with_roles
from ..kinds import terms
from ..table.distinct_cells import Bools
from ..table.header import Evidence
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .term_dates import Maturities, dates_under
from .times_to_run import unit_of

_HALF_A_MONTH = 15  # A schedule runs to the nearest month, so fewer days than these do not move it.


def _first_dates(sheet: Sheet, columns: list[SheetColumn], lines: Bools) -> Floats:
    """Return each line's date in the first of these columns that has one. A column of anything else is passed over."""
    dates = np.full(sheet.height, np.nan)
    for column in columns:
        try:
            dates = np.where(np.isnan(dates), dates_under(sheet, column, lines), dates)
        except BadInput:
            continue
    return dates


def _ends(origins: Floats, years: Floats, by_months: Bools) -> Floats:
    month, day, _ = schedules.month_and_day((origins - UNIX_EPOCH).astype(np.int64))
    on_schedule = schedules.on_day(month + np.round(12 * years).astype(int), day) + UNIX_EPOCH
    return np.where(by_months, on_schedule, origins + np.round(365 * years))


def from_their_origins(kinds: Kinds, stated: Maturities, today: int, decisions: list[Decision]) -> Maturities:
    """Return the maturities, with a date in place of each time that does not run from today or from a later Start."""
    sheet = kinds.sheet
    timed = (stated.years > 0) & kinds.priced_by(terms.MATURITY)
    if not timed.any():
        return stated
    column = next(column for column in sheet.under("maturity") if column.filled[timed].any())
    issues = [other for other in sheet.columns if DAY_OF_ISSUE.fullmatch(other.header.words)]
    starts = _first_dates(sheet, [*sheet.under("start"), *issues], timed)
    as_of = _first_dates(sheet, sheet.under("as of"), timed)
    by_months = kinds.where(lambda kind: kind.maturity_in_years)
    swaps = kinds.priced_by(terms.START)
    begun = starts < today
    origins = np.where(as_of < today - _HALF_A_MONTH * by_months, as_of, np.nan)

    counted_from = COUNTED_FROM.of(column.header.words)
    if counted_from == "start":
        has_none = timed & np.isnan(starts) & ~(swaps & sheet.filled("start"))
        sheet.refuse(has_none, f"has no Start or Issue Date from which {column.title} could run")
        origins = starts
    elif counted_from == "today":
        origins = np.where(swaps & ~np.isnan(starts), today, np.nan)
    else:
        _question_begun(sheet, column, timed & begun, swaps, decisions)
        is_stale = swaps & ~np.isnan(origins) & ~(starts >= today)
        if is_stale.any():  # Counted from then, it would be running, and need a Fixing.
            problem = f"{column.title} is counted from today, and not from {sheet.title('as of')}; give it as a date"
            decisions.append(doubt("Position", f"{sheet.places(is_stale)}: {problem}"))
        origins[swaps] = np.nan
        if not np.isnan(origins).all():
            decisions.append(Decision("Position", f"{column.title} is counted from {sheet.title('as of')}"))

    moved = ~np.isnan(origins)
    if not moved.any():
        return stated
    dates = stated.dates.copy()
    dates[moved] = _ends(origins[moved], stated.years[moved], by_months[moved])
    return Maturities(dates, np.where(moved, np.nan, stated.years))


def _question_begun(sheet: Sheet, column: SheetColumn, begun: Bools, swaps: Bools, decisions: list[Decision]) -> None:
    """Refuse a time that is likelier the whole life of a trade that has begun, and warn of one that could be."""
    written = words_of(column.header.text)
    role = f"maturity {unit_of(column) or 'years'} from"
    from_start = with_roles(sheet, [(column, f"{role} start")])
    from_today = with_roles(sheet, [(column, f"{role} today")])
    is_left = LIFE_LEFT.search(written) is not None
    is_whole = WHOLE_LIFE.search(written) is not None and not is_left
    problem = f"has begun, so its {column.title} could count from its Start or from today"
    remedies = [from_today] if is_left else [from_start, from_today]
    if column.evidence is Evidence.GIVEN:  # A second entry for one header would be refused.
        problem += f"; in place of its entry, write {', or '.join(remedies)}"
        remedies = []
    sheet.refuse(begun & (swaps | is_whole), problem, remedies)
    if begun.any() and not is_left:
        text = f"{sheet.places(begun)}: {column.title} is counted from today; if it runs from the start or the issue"
        if remedies:
            decisions.append(doubt("Position", text, from_start))
        else:
            decisions.append(doubt("Position", f"{text}, write {from_start} in place of its entry"))
