"""Terms that are known and are not priced, and that matter only at some values: a Start, or a swap's Basis."""

import numpy as np

from ....engine.core.arrays import Floats
from ....engine.instruments.schedules import DAYS_IN_YEAR, LAST_DAY, month_and_day, on_day
from ...base.decisions import Decision, doubt
from ...cells.dates import UNIX_EPOCH, to_datetime
from ..columns.account import ColumnUses
from ..columns.by_header import topic_of
from ..columns.cell_evidence import dates_in, words_on
from ..columns.today import today_of
from ..kinds import terms
from ..table.distinct_cells import Bools, flags, lines_where
from .contracts import Contracts

_ACTUAL_360 = 2  # Excel's code. Under any other, a year's fixed payments add up to the rate, near enough.
_MORE_BY_ACTUAL_360 = 365.25 / 360 - 1
_DAYS_TO_SETTLE = 5  # A trade of today starts within these, and a coupon date may be moved by as many.
_BASIS_POINTS_IN_ONE = 10_000
_LEAST_SHARE_OF_FACE = 5e-4  # Of all the bonds. A fund always has some new issues, and they add up to less.


def terms_left_out(contracts: Contracts, uses: ColumnUses) -> list[Decision]:
    """Return a warning for each such term that would move a line's value, and a note for one that barely would."""
    return [
        *_swap_bases(contracts, uses),
        *_other_terms_of_swaps(contracts, uses),
        *_first_periods(contracts, uses),
        *_later_starts(contracts),
    ]


def _passing_over(contracts: Contracts, term: terms.Term) -> Bools:
    return contracts.kinds.where(lambda kind: term in kind.harmless)


def _swap_bases(contracts: Contracts, uses: ColumnUses) -> list[Decision]:
    def pays_otherwise(text: str) -> bool:
        return bool(text and terms.BASIS.choose and terms.BASIS.choose(text) in (_ACTUAL_360, None))

    sheet = contracts.sheet
    if not sheet.under("basis"):
        return []
    bases = sheet.words("basis")
    lines = uses.swaps & _passing_over(contracts, terms.BASIS) & flags(pays_otherwise, bases)
    if not lines.any():
        return []
    text = f"{sheet.places(lines)}: {bases[int(lines.argmax())]} under {sheet.title('basis')} is left out, and a swap's"
    text += " fixed leg pays its rate once over in a year; for Act/360, multiply that rate by 365/360"
    return [doubt("Position", text, effect=_MORE_BY_ACTUAL_360)]


def _other_terms_of_swaps(contracts: Contracts, uses: ColumnUses) -> list[Decision]:
    """Return a warning of a swap with an option's terms, or a spread. An entry that other lines have is a default."""
    sheet = contracts.sheet
    warnings = []
    for term in (terms.STYLE, terms.VOL, terms.CREDIT) if uses.swaps.any() else ():
        for column in sheet.under(term.column):
            swaps = uses.swaps & _passing_over(contracts, term) & column.filled
            if not swaps.any() or (term is terms.CREDIT and not column.is_numeric):  # Words there are a rating.
                continue
            lines = swaps & ~flags(set(words_on(column, ~uses.swaps)).__contains__, column.texts)
            if lines.any():
                text = f"{column.title} is left out, as a swap has no such term"
                warnings.append(doubt("Position", f"{sheet.places(lines)}: {text}"))
    return warnings


def _later_starts(contracts: Contracts) -> list[Decision]:
    """Return a warning of options that have not begun. Their strikes may be set only then."""
    sheet = contracts.sheet
    options = contracts.is_option & _passing_over(contracts, terms.START)
    warnings = []
    for column in sheet.under("start") if options.any() else ():
        lines = options & (dates_in(sheet, column) > today_of(contracts.options) + _DAYS_TO_SETTLE)
        if lines.any():
            text = f"{column.title} is left out, and the option is priced as if it had begun"
            warnings.append(doubt("Position", f"{sheet.places(lines)}: {text}"))
    return warnings


def _first_periods(contracts: Contracts, uses: ColumnUses) -> list[Decision]:
    """Return what is said of bonds that began after their last regular coupon date, from which they are accrued."""
    sheet = contracts.sheet
    bonds = uses.bonds & _passing_over(contracts, terms.START)
    columns = [*sheet.under("start"), *(column for column in uses.spare if _says_issue(column.header.text))]
    if not columns or not bonds.any():
        return []
    today = today_of(contracts.options)
    starts = np.full(sheet.height, np.nan)
    for column in columns:  # A bond may accrue from before its issue, and never from after it.
        dates = dates_in(sheet, column, from_year=to_datetime(today).year - 1)
        starts = np.fmin(starts, np.where(column.filled & np.isnan(dates), -np.inf, dates))
    maturities = contracts.maturities.dates
    recent = bonds & (starts > today - DAYS_IN_YEAR - 1) & (maturities > today)
    if not recent.any():
        return []

    frequencies = contracts.values(terms.FREQUENCY)
    payments = np.array([frequencies[line] for line in lines_where(recent)])
    days_too_many = np.zeros(sheet.height)
    days_too_many[recent] = starts[recent] - last_coupon_dates(maturities[recent], payments, today)
    lines = (days_too_many > _DAYS_TO_SETTLE) & (contracts.figures(terms.COUPON) > 0)
    if not lines.any():
        return []
    faces = np.abs(contracts.amounts.values)
    interest = faces * contracts.figures(terms.COUPON) * days_too_many / DAYS_IN_YEAR
    share = float(interest[lines].sum() / faces[bonds].sum())
    titles = " or ".join(column.title for column in columns)
    text = f"{sheet.places(lines)}: {titles} is left out, so the bond earns interest from before it began, which adds"
    text += f" {share * _BASIS_POINTS_IN_ONE:.1f}bp of all the bonds' face to their value"
    return [Decision("Position", text, doubtful=share > _LEAST_SHARE_OF_FACE, effect=share)]


def _says_issue(header: str) -> bool:
    return topic_of(header) == "issue date"


def last_coupon_dates(maturities: Floats, payments_a_year: Floats, today: int) -> Floats:
    """Return the last date up to today of each schedule that is counted back from a maturity."""
    months, days, ends_month = month_and_day((maturities - UNIX_EPOCH).astype(np.int64))
    days = np.where(ends_month, LAST_DAY, days)
    this_month = month_and_day(np.array([today - UNIX_EPOCH], np.int64))[0]
    steps = 12 // payments_a_year.astype(np.int64)
    coupon_months = this_month - (this_month - months) % steps
    is_to_come = on_day(coupon_months, days) + UNIX_EPOCH > today
    return (on_day(coupon_months - steps * is_to_come, days) + UNIX_EPOCH).astype(float)
