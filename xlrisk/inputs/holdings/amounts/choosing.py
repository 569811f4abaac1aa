"""The step that gives each line its amount."""

from dataclasses import replace

from ....engine.core.arrays import Settings
from ..table.sheet import Sheet
from .amount_option import asked_for
from .bond_counts import with_faces_of_counts
from .by_line import line_by_line
from .held_amounts import Amounts
from .labelled_currencies import currency_doubts
from .one_column import from_one_column
from .value_signs import with_signs_of_values

_RULES = {"one column": from_one_column, "by line": line_by_line}


def read_amounts(sheet: Sheet, options: Settings) -> Amounts:
    """Return the amounts by the rule of the table's form. Where two columns could be meant, `amount=` is asked for."""
    amounts = _RULES[sheet.form.amounts](sheet, asked_for(sheet, options), options)
    if sheet.form.amounts == "by line":
        amounts = with_faces_of_counts(sheet, amounts)
    if warnings := currency_doubts(sheet, amounts, options):
        amounts = replace(amounts, decisions=(*amounts.decisions, *warnings))
    return with_signs_of_values(sheet, amounts, options)
