"""Trades of many days add up, but the holdings of many days do not."""

from collections import Counter

from ....engine.core.errors import BadInput
from ..sides.side_column import lists_trades
from ..table.sheet import Sheet


def require_one_day(sheet: Sheet, names: list[str]) -> None:
    """Refuse a table that lists the same `names` on several days, unless its lines are trades."""
    for column in sheet.having("as of", "date"):
        if len(set(column.texts) - {""}) < 2:
            continue
        days_by_name = Counter(name for name, _ in set(zip(names, column.texts, strict=True)))
        repeated = sum(days > 1 for days in days_by_name.values())
        if not repeated:
            continue
        # Under a bare Date they are trades, unless there are several names and every one comes again.
        all_come_again = repeated == len(days_by_name) > 1
        if column.role == "date" and (lists_trades(sheet) or not all_come_again):
            continue
        raise BadInput(
            f"{sheet.what} lists the same assets on several days under {column.title}, and would be counted once for "
            "each; keep one day's rows, or head that column Trade Date if these are trades"
        )
