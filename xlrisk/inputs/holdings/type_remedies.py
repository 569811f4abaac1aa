"""The options that may keep some refused lines, where their words under a Type are not known."""

from collections.abc import Sequence

from ..base.decisions import ToComplete
from ..lexicon.column_words import TYPE_HEADER
from ..lexicon.words import words_of
from ..options.entries import option_text
from ..options.remedies import joined
from .classifier.type_words import type_of
from .columns.advice import with_roles
from .columns.cell_evidence import holds_words
from .columns.hidden_sides import as_sides, purchase_and_sale
from .faults import LineFault
from .table.header import UNKNOWN
from .table.sheet import Sheet
from .table.sheet_column import SheetColumn

_MOST_ALIASES = 6  # Longer advice is of no use in a cell.


def _columns_of_types(sheet: Sheet) -> list[SheetColumn]:
    spare = sheet.having(UNKNOWN, "other", "aside")
    headed = [column for column in spare if TYPE_HEADER.search(words_of(column.header.text))]
    return list(filter(holds_words, sheet.having("type") or headed))


def types_as_sides(sheet: Sheet) -> list[str]:
    """Return the options that read a Type as sides, if its two words are a language's buy and sell."""
    columns = [column for column in sheet.having("type") if purchase_and_sale(column.texts)]
    return [as_sides(sheet, column, column.texts) for column in columns]


def aliases_of_types(sheet: Sheet, faults: Sequence[LineFault]) -> list[str]:
    """Return an alias for each unknown Type, if a line that has one is refused with no remedy of its own.

    Such a line is no stock, so it is tried as a future, and the others as stocks.
    """
    rows = {fault.row for fault in faults if not fault.remedies and not fault.unknown_name}
    for column in _columns_of_types(sheet):
        words = [word for word in dict.fromkeys(column.texts) if word and type_of(word) == "unknown"]
        of_faults = {word for (row, _), word in zip(sheet.rows, column.texts, strict=True) if row in rows}
        if not of_faults.intersection(words) or len(words) > _MOST_ALIASES:
            continue
        header = "" if column.role == "type" else with_roles(sheet, [(column, "type")])
        blanks = option_text("alias", *((word, "TYPE") for word in words))
        example = option_text("alias", *((word, "future" if word in of_faults else "stock") for word in words))
        return [ToComplete(f"{joined([header, blanks])}, with the type that it means", joined([header, example]))]
    return []
