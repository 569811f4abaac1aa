"""Headers that a database has shortened, such as maturityDt and cpnRt."""

from ...cells.dates import is_date
from ...lexicon.holdings_headers import ABBREVIATIONS
from ..table.distinct_cells import lines_where
from ..table.header import UNKNOWN, Evidence, Header, header_of
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from ..table.symbols import symbol_of

_FIELDS = ("maturity", "coupon", "strike")  # Without these, a line that has no prices of its own cannot be priced.


def in_full(header: Header) -> Header:
    """Return a header as the term that its abbreviations stand for, or else as it is."""
    words = header.words.split()
    if header.meaning or ABBREVIATIONS.keys().isdisjoint(words):
        return header
    meaning = " ".join(ABBREVIATIONS.get(word, word) for word in words)
    return header.read_as(meaning, Evidence.ABBREVIATION) if header_of(meaning).field in _FIELDS else header


def spelled_out(sheet: Sheet) -> dict[int, Header]:
    """Return the headers, by place, that name a term which the table lacks once their abbreviations are in full."""
    headers: dict[int, Header] = {}
    for column in sheet.columns:
        if column.field not in (UNKNOWN, "other"):
            continue
        spelled = in_full(column.header)
        if spelled is column.header:
            continue
        field = spelled.field
        is_lacking = not sheet.under(field)
        is_taken = any(header.field == field for header in headers.values())
        if is_lacking and not is_taken and _cells_agree(column, field) and _is_needed(sheet, column, field):
            headers[column.index] = spelled
    return headers


def _cells_agree(column: SheetColumn, field: str) -> bool:
    if field != "maturity":
        return column.is_numeric
    return all(is_date(cell) for cell in column.entries() if cell is not None) or column.has_only_numbers


def _is_needed(sheet: Sheet, column: SheetColumn, field: str) -> bool:
    """Return whether each line that fills the column needs terms. One that is priced without them is left so."""
    has_strike = sheet.filled("strike")
    for line in lines_where(column.filled & ~has_strike):
        names = [other.texts[line] for other in sheet.columns if other.role not in ("underlying", "currency")]
        if any(symbol_of(name) or (sheet.knows(name) and field != "strike") for name in names):
            return False
    return bool(column.filled.any())
