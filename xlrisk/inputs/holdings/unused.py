"""Columns that bear on a trade's price, but cannot be used as they are headed."""

import numpy as np

from ..base.decisions import Decision, doubt, listed
from ..lexicon.words import vocabulary, words_of
from .header_roles import is_scaled
from .line_kinds import Kinds
from .quantities import Quantities
from .term_units import unit_of
from .trade_sheet import Bools, TradeSheet

_QUOTE = vocabulary("price|px|bid|ask|offer|mid|quote|clean|yield|yld|ytm|ytw|z?spread|sprd|oas|asw")
_HEEDED = {
    "maturity": ("years", "months"),
    "coupon": ("basis points",),
    "fixing": ("basis points",),
    "yield": ("basis points",),
}
_ADVICE = {
    "maturity": "give a date, under Maturity",
    "start": "give a date, under Start",
    "frequency": "give the payments a year, under Frequency",
    "strike": "give it in the unit of the market's price, under Strike",
    "price": "give it in the unit of the market's price, or a bond's per 100, under Price",
    "multiplier": "write it in full, under Multiplier",
}


def require_known_units(sheet: TradeSheet, kinds: Kinds, held: Quantities) -> None:
    """Refuse a line that fills a column whose unit is not read."""
    options, on_a_curve = kinds.among("call", "put"), kinds.among("bond", "swap")
    delivered = kinds.among("call", "put", "forward")
    users = dict.fromkeys(("coupon", "frequency"), on_a_curve) | dict.fromkeys(("strike", "yield"), delivered)
    users |= dict.fromkeys(("start", "fixing"), kinds.among("swap"))
    users |= {"maturity": delivered | on_a_curve, "vol": options, "price": options | kinds.among("bond")}
    users["multiplier"] = delivered | kinds.among("future")
    for column, (header, field) in enumerate(zip(sheet.headers, sheet.fields, strict=True)):
        if not (unit := unit_of(header)):
            continue
        if field in users and (unit not in _HEEDED.get(field, ()) or (unit != "years" and sheet.under(field)[1:])):
            advice = _ADVICE.get(field, f"write it as 4.5%, under {field.title()}")
            lines = users[field] & sheet.filled_in(column)
            sheet.refuse(lines, f"has an entry under {header}, whose unit is not read; {advice}")
        elif not is_scaled(header):
            sheet.refuse(held.among([column]), f"has its amount under {header}; write it in full, under Quantity")


def unused_quotes(sheet: TradeSheet, unpriced: Bools) -> list[Decision]:
    """For the bonds that have no Price, each filled column that looks like a price, a yield or a spread."""
    if not unpriced.any():
        return []
    read = sheet.under("credit", "dirty price", "underlying", "coupon")
    found = {
        header: lines
        for column, header in enumerate(sheet.headers)
        if column not in read and _QUOTE.search(words_of(header))
        if (lines := unpriced & sheet.filled_in(column)).any()
    }
    if not found:
        return []
    lines = np.any(list(found.values()), axis=0)
    place = sheet.place(int(lines.argmax())) + (f" and {lines.sum() - 1} more" if lines.sum() > 1 else "")
    text = f"{place}: the bond is valued on the market's curve, without its {listed(list(found))}"
    return [doubt("Position", f"{text}; give today's clean price, under Price")]
