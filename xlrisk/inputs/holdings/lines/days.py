"""A table holds one day's positions. Trades on many days add up; the holdings of many days do not."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from ....engine.core.errors import BadInput
from ...base.decisions import Decision, doubt, listed
from ...cells.dates import is_date
from ..sides.side_column import lists_trades
from ..table.header import UNKNOWN, Evidence
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .stated_money import first_figures

_TELLS_LINES_APART = ("book", "type", "call put", "strike", "maturity", "coupon")


class _Repeats(NamedTuple):
    """How many holdings there are, how many are on several days, and how many have one amount on two of them."""

    holdings: int
    repeated: int
    unchanged: int


def _has_several_days(column: SheetColumn) -> bool:
    return len(set(column.texts) - {""}) > 1


def _on_several_days(names: Sequence[Hashable], column: SheetColumn) -> list[Hashable]:
    days = Counter(name for name, _ in dict.fromkeys(zip(names, column.texts, strict=True)))
    return [name for name, count in days.items() if count > 1]


def _stacked(sheet: Sheet, column: SheetColumn, what: str) -> BadInput:
    return BadInput(
        f"{sheet.what} lists {what} on several days under {column.title}, and would be counted once for "
        "each; keep one day's rows, or head that column Trade Date if these are trades"
    )


def require_one_day(sheet: Sheet, names: list[str]) -> None:
    """Refuse a table that lists the same `names` or Ids on several days, unless its lines are trades."""
    for column in filter(_has_several_days, sheet.having("as of", "date")):
        if column.role == "date" and lists_trades(sheet):
            continue
        if column.role == "as of" and column.evidence is Evidence.GIVEN:
            raise BadInput(f"{sheet.what} has several days under {column.title}; keep one day's rows")
        ids = [str(name) for name in _on_several_days(sheet.words("id"), column) if name]
        if ids:
            raise _stacked(sheet, column, f"the Id {listed(ids, 3)}")
        repeated = _on_several_days(names, column)
        # Under a bare Date they may be purchases, unless there are several names and every one comes again.
        if repeated and (column.role == "as of" or len(repeated) == len(set(names)) > 1):
            raise _stacked(sheet, column, "the same assets")


def holding_keys(sheet: Sheet) -> list[tuple[str, ...]]:
    """Return what each line holds, and where: its name, its book and its terms."""
    return list(zip(sheet.names, *(column.texts for column in sheet.having(*_TELLS_LINES_APART)), strict=True))


def _repeats(sheet: Sheet, column: SheetColumn) -> _Repeats:
    keys = holding_keys(sheet)
    amounts = first_figures(sheet, "shares", "face", "holding", "amount", "market value", "value", "weight").tolist()
    days_by_amount = defaultdict(set)
    for key, amount, day in zip(keys, amounts, column.texts, strict=True):
        days_by_amount[key, amount].add(day)
    unchanged = {key for (key, amount), days in days_by_amount.items() if amount and len(days - {""}) > 1}
    return _Repeats(len(set(keys)), len(_on_several_days(keys, column)), len(unchanged))


def _is_of_dates(column: SheetColumn) -> bool:
    return column.is_full and is_date(column.cells[0]) and is_date(column.cells[-1])


def doubts_of_days(sheet: Sheet) -> list[Decision]:
    """Return a warning if the lines look like one book on several days, though some holdings come and go.

    Where most of them are there twice in just the same amount under a bare Date, they are refused.
    """
    unheaded = [column for column in sheet.under(UNKNOWN) if _is_of_dates(column)]
    for column in filter(_has_several_days, (*sheet.having("date"), *unheaded)):
        if len(set(sheet.names)) == sheet.height or lists_trades(sheet):
            return []
        holdings, repeated, unchanged = _repeats(sheet, column)
        if unchanged > 1 and 2 * unchanged > holdings and column.role == "date":
            raise _stacked(sheet, column, "the same assets")
        most_come_again = repeated > 1 and 2 * repeated > holdings
        half_are_unchanged = holdings > 1 and 2 * unchanged >= holdings
        if most_come_again or half_are_unchanged:
            text = f"{repeated} of {holdings} holdings are on several days under {column.title}, and are added up"
            return [
                doubt("Position", f"{text}; keep one day's rows, or head that column Trade Date if they are trades")
            ]
    return []
