"""Columns that bear on a trade's price, but cannot be used as they are headed."""

import numpy as np

from ..base.decisions import Decision, doubt, listed
from ..lexicon.words import vocabulary, words_of
from .header_roles import is_scaled
from .kinds.declaration import with_article
from .kinds.registry import TERMS
from .kinds.terms import TRADE_TERMS
from .line_kinds import Kinds
from .quantities import Quantities
from .term_headers import has_a_unit
from .term_units import unit_of
from .trade_sheet import Bools, TradeSheet

_QUOTE = vocabulary("price|px|bid|ask|offer|mid|quote|clean|yield|yld|ytm|ytw|z?spread|sprd|oas|asw")


def undeclared_terms(sheet: TradeSheet, kinds: Kinds) -> list[Decision]:
    """Return a warning for each term that is filled on a line whose instrument does not declare it."""
    warnings = []
    for column, field in enumerate(sheet.fields):
        if field not in TERMS:
            continue
        for kind in kinds.declarations:
            if kind.accounts_for(TERMS[field]):
                continue
            lines = kinds.among(kind.name) & sheet.filled_in(column)
            if lines.any():
                problem = f"{sheet.called(column)} is left out, as {with_article(kind.name)} has no such term"
                warnings.append(doubt("Position", f"{sheet.places(lines)}: {problem}"))
    return warnings


def require_known_units(sheet: TradeSheet, kinds: Kinds, held: Quantities) -> None:
    """Refuse a line that fills a column whose unit is not read."""
    for column, (header, field) in enumerate(zip(sheet.headers, sheet.fields, strict=True)):
        if not (unit := unit_of(header)):
            continue
        term = TERMS[field] if has_a_unit(field) else None
        if term and (unit not in term.header_units or (unit != "years" and sheet.under(field)[1:])):
            users = kinds.priced_by(term) if term in TRADE_TERMS else kinds.reading(term)
            advice = f"{term.unit_advice}, under {field.title()}"
            sheet.refuse(
                users & sheet.filled_in(column), f"has an entry under {header}, whose unit is not read; {advice}"
            )
        elif not is_scaled(header):
            sheet.refuse(held.among([column]), f"has its amount under {header}; write it in full, under Quantity")


def unused_quotes(sheet: TradeSheet, kinds: Kinds, unpriced: Bools) -> list[Decision]:
    """For the bonds that have no Price, each filled column that looks like a price, a yield or a spread."""
    if not unpriced.any():
        return []
    read = sheet.under("credit", "dirty price", "underlying", "coupon")
    read += sheet.under(*(term.column for kind in kinds.declarations for term in kind.extra_terms))
    found = {
        header: lines
        for column, header in enumerate(sheet.headers)
        if column not in read and _QUOTE.search(words_of(header))
        if (lines := unpriced & sheet.filled_in(column)).any()
    }
    if not found:
        return []
    lines = np.any(list(found.values()), axis=0)
    kind = kinds.names[int(lines.argmax())]
    text = f"{sheet.places(lines)}: the {kind} is valued on the market's curve, without its {listed(list(found))}"
    return [doubt("Position", f"{text}; give today's clean price, under Price")]
