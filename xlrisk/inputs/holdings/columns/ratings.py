"""Bonds with no Credit, whose ratings name spreads that the market has."""

from ...base.decisions import Decision, doubt
from ...lexicon.route_words import A_RATING
from ...market.factor_headers import owner_of, spread_key
from ...options.entries import option_text
from ..table.distinct_cells import flags, lines_where
from ..table.header import LABEL
from ..table.sure_columns import data_of
from .account import ColumnUses
from .advice import effect_of, with_roles

_NOTCHES = "+-"


def unread_ratings(uses: ColumnUses) -> list[Decision]:
    """Return a warning if a column of ratings could say which of the market's spreads moves each bond."""
    sheet = uses.sheet
    if not uses.bonds.any() or sheet.under("credit"):
        return []
    columns = [column for column in sheet.columns if A_RATING.search(column.header.words)]
    data = data_of(sheet)
    if not columns or data is None:
        return []
    owners = {owner_of(series.name) for series in data.series} - {""}

    def spread_of(rating: str) -> str:
        return next((name for name in (rating, rating.rstrip(_NOTCHES)) if spread_key(name) in owners), "")

    for column in columns:
        lines = uses.bonds & flags(spread_of, column.texts)
        if column.header.meaning == LABEL or not lines.any():
            continue
        ratings = dict.fromkeys(column.texts[line] for line in lines_where(lines))
        notched = [(rating, spread_of(rating)) for rating in ratings if spread_of(rating) != rating]
        remedy = with_roles(sheet, [(column, "credit")])
        if notched:
            remedy += f"; {option_text('alias', *notched)}"
        text = f"{sheet.places(lines)}: {column.title} is not read, so the market's spread for it moves no bond"
        return [doubt("Position", text, remedy, effect_of(lines))]
    return []
