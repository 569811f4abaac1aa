"""A blotter of currency forwards with no Type. It would pass for a plain table of exposures to its pairs."""

from ...base.currencies import pair_of
from ...lexicon.route_words import AGREED_RATE, DAY_OF_DELIVERY
from ..table.header import UNKNOWN
from ..table.sheet import Sheet
from .advice import with_roles


def forward_remedies(sheet: Sheet) -> list[str]:
    """Return the options that read a table of pairs as forwards, if it has a day of delivery and an agreed rate."""
    if sheet.under("maturity") or not all(map(pair_of, set(sheet.names))):
        return []
    days = [column for column in sheet.columns if DAY_OF_DELIVERY.fullmatch(column.header.words)]
    unread = sheet.under(UNKNOWN, "other", "cost")
    rates = sheet.under("strike") or [column for column in unread if AGREED_RATE.fullmatch(column.header.words)]
    if len(days) != 1 or len(rates) != 1:
        return []
    headers = with_roles(sheet, [(days[0], "maturity"), (rates[0], "strike")])
    return [headers if sheet.filled("type").all() else f"fill=type:forward; {headers}"]
