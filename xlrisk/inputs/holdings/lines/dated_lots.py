"""A summary line that stands above or below its dated lots. Only the summary is held, as it has the name."""

import datetime
import math
import re

import numpy as np

from ...base.decisions import Decision, doubt
from ...cells.dates import is_date
from ..kinds.registry import TERMS
from ..sides.side_column import find_sides, lists_trades
from ..table.header import NAME_ROLES, UNKNOWN
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .days import holding_keys
from .stated_money import first_figures

_TYPES_OF_DATES = {datetime.date, datetime.datetime}
_MAY_BE_A_DATE = re.compile(r" *(\d{1,4}[-/. ]|[^\W\d]{3,9}[-. ]+\d\d?[-, ]+\d+$)")  # Few names start so.
_SAME_COUNT = 1e-4  # Each lot's fraction of a share is rounded.


def _dated_lines(column: SheetColumn) -> list[bool]:
    """Return where it has a date, or nothing unless some lines have one and others have none."""
    if column.has_only_dates or (column.has_only_numbers and column.role in ("date", "trade date")):
        dated = [] if column.is_full else [cell is not None for cell in column.cells]
    elif column.has_only_numbers:
        return []
    else:
        has_dates = not _TYPES_OF_DATES.isdisjoint(map(type, column.cells))
        has_dates = has_dates or any(map(is_date, filter(_MAY_BE_A_DATE.match, column.strings)))
        dated = list(map(is_date, column.cells)) if has_dates else []
    return dated if any(dated) and not all(dated) else []


def _lots(sheet: Sheet, column: SheetColumn, dated: list[bool]) -> dict[int, list[int]]:
    """Return each undated line with the dated lines beside it that hold the same, and add up to it."""
    counts = first_figures(sheet, "shares", "face", "holding", "amount", "market value", "value").tolist()
    signs = np.nan_to_num(find_sides(sheet).signs).tolist()
    keys = holding_keys(sheet)
    ids = sheet.words("id")
    is_nameless = [column is sheet.name_column or not name for name in sheet.names]

    def signed(line: int, summary: int) -> float:
        sign = signs[line] or signs[summary]
        return sign * abs(counts[line]) if sign else counts[line]

    def lots_from(summary: int, step: int) -> list[int]:
        lots = []
        line = summary + step
        while 0 <= line < sheet.height and dated[line] and (is_nameless[line] or keys[line] == keys[summary]):
            lots.append(line)
            line += step
        if ids[summary] and any(ids[lot] not in ("", ids[summary]) for lot in lots):  # Each is a trade of its own.
            return []
        total = sum(signed(lot, summary) for lot in lots)
        adds_up = math.isclose(total, signed(summary, summary), rel_tol=_SAME_COUNT)
        return lots if adds_up else []

    summaries = [line for line, name in enumerate(sheet.names) if name and not dated[line]]
    below, above = ({line: lots for line in summaries if (lots := lots_from(line, step))} for step in (1, -1))
    return max(below, above, key=len)


def _are_trades(sheet: Sheet, lines: list[int]) -> bool:
    return lists_trades(sheet) and bool(find_sides(sheet).signs[lines].all())


def without_dated_lots(sheet: Sheet) -> Sheet:
    """Return the lines that are no lots of a summary."""
    for column in sheet.having("date", "trade date", UNKNOWN, "other", "cost", "asset", "name"):
        dated = _dated_lines(column) if column.field not in TERMS else []
        if not dated or (column.role in NAME_ROLES and column is not sheet.name_column):
            continue
        by_summary = _lots(sheet, column, dated)
        if not by_summary:
            continue
        lots = [lot for of_summary in by_summary.values() for lot in of_summary]
        are_named = column is not sheet.name_column and all(sheet.names[lot] for lot in lots)
        # Two lots may be of one size, and a line that is itself a buy or a sale may only lack its date.
        if are_named and (len(lots) == 1 or _are_trades(sheet, list(by_summary))):
            text = f"{sheet.place(lots[0])} is counted beside an undated line of the same amount"
            if len(lots) > 1:
                text = f"{sheet.rows_named(lots)} are counted beside an undated line that is their sum"
            return sheet.without((), doubt("Position", f"{text}; if that is its summary, leave one out"))
        return sheet.without(
            lots, Decision("Left out", f"{sheet.rows_named(lots)}: lots, which their summaries include")
        )
    return sheet
