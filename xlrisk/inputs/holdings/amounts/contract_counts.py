"""Counts under an unknown header that are taken for shares, on lines that may be futures."""

import re

from ....engine.core.messages import OTHER_SCALE
from ...base.decisions import Decision, doubt
from ...options.entries import option_text, written_column
from ..table.distinct_cells import flags
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn

# A root and a month of delivery: RB2510, MA701 or WINZ25. A year of one digit would match shares, such as ABEV3.
_DATED_CODE = re.compile(r"[A-Za-z]{1,2}[23]?\d(0[1-9]|1[0-2])|[A-Z][A-Z0-9]{1,2}[FGHJKMNQUVXZ]2\d")


def contract_doubts(sheet: Sheet, column: SheetColumn) -> list[Decision]:
    """Return a warning if the counts in this column may be of contracts, by the lines' names or the header of those."""
    names = sheet.name_column
    lines = (flags(_DATED_CODE.fullmatch, sheet.names) | names.header.names_a_contract) & column.filled
    if not lines.any():
        return []
    roles = {column: "quantity", names: "underlying"}
    entries = [(written_column(each.header.text, each.index + 1), role) for each, role in roles.items()]
    text = f"{sheet.places(lines)}: {column.title} is taken for shares, with no multiplier; if they are futures"
    remedy = f"{option_text('headers', *entries)}; fill=type:future, multiplier:SIZE, with the size of one contract"
    return [doubt("Position", text, remedy, OTHER_SCALE)]
