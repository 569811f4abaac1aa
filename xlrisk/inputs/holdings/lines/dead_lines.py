"""Lines that a column marks as no holding: lots, cancelled trades, payments, and sums of the books."""

import re

from ...base.decisions import Decision, doubt
from ...cells.grid import is_missing
from ...cells.numbers import is_number
from ...lexicon.holdings_lines import ALL_BOOKS, CANCELLED, LOT, PAYMENT, SUMMARY, TOTAL
from ...lexicon.words import words_of
from ..table.sheet import Sheet
from .dated_lots import without_dated_lots
from .headed_options import with_headed_options
from .totals import lines_that_say_total


def without_dead_lines(sheet: Sheet) -> Sheet:
    """Return the lines that are left. None of these rules depends on the table's form."""
    sheet = with_headed_options(sheet)
    lots = _marked(sheet, "detail", LOT)
    if lots and _marked(sheet, "detail", SUMMARY):
        reason = Decision("Left out", f"{sheet.rows_named(lots)}: lots, which their summaries include")
        sheet = sheet.without(lots, reason)
    else:
        sheet = without_dated_lots(sheet)

    if cancelled := _marked(sheet, "status", CANCELLED):
        reason = doubt("Left out", f"{sheet.rows_named(cancelled)} left out as cancelled or not filled")
        sheet = sheet.without(cancelled, reason)

    payments = _marked(sheet, "side", PAYMENT)
    if sheet.having("date", "trade date"):
        payments |= _marked(sheet, "type", PAYMENT)
    if payments:
        reason = doubt("Left out", f"{sheet.rows_named(payments)} left out as a payment, and no trade")
        sheet = sheet.without(payments, reason)

    repeats = _lines_of_all_books(sheet) | _summaries(sheet)
    if 0 < len(repeats) < sheet.height:
        reason = doubt("Left out", f"{sheet.rows_named(repeats)} left out as a total of other rows")
        sheet = sheet.without(repeats, reason)
    return sheet


def _marked(sheet: Sheet, role: str, words: re.Pattern[str]) -> set[int]:
    """Return the lines that have just these words in a column of this role."""
    lines = set()
    for column in sheet.having(role):
        marks = {text for text in set(column.texts) if words.fullmatch(words_of(text))}
        if marks:
            lines |= {line for line, text in enumerate(column.texts) if text in marks}
    return lines


def _lines_of_all_books(sheet: Sheet) -> set[int]:
    """Return the lines of a book such as Combined. It is a book like any other if none of its assets comes again."""
    marked = _marked(sheet, "book", ALL_BOOKS)
    if not marked:
        return marked
    assets = {sheet.names[line] for line in marked if sheet.knows(sheet.names[line])}
    others = {name for line, name in enumerate(sheet.names) if line not in marked}
    return marked if not assets or assets & others else set()


def _summaries(sheet: Sheet) -> set[int]:
    """Return each row of headings that all say total, and the row of figures under it."""
    lines = set()
    for line in lines_that_say_total(sheet).keys() - {sheet.height - 1}:
        headings = [cell for cell in sheet.rows[line][1] if not is_missing(cell)]
        figures = [cell for cell in sheet.rows[line + 1][1] if not is_missing(cell)]
        all_say_total = all(isinstance(cell, str) and TOTAL.search(words_of(cell)) for cell in headings)
        if all_say_total and len(headings) == len(figures) > 1 and all(map(is_number, figures)):
            lines |= {line, line + 1}
    return lines
