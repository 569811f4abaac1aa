"""The options that would give a line its kind. An instrument that is not priced has none."""

from ...base.currencies import currency_of, pair_of
from ...base.decisions import ToComplete
from ...lexicon.instrument_words import RIGHTS_BY_LETTER
from ...options.entries import option_text
from ..classifier.line_kinds import Kinds
from ..classifier.type_words import type_of
from ..columns.advice import with_roles
from ..kinds.bond import BOND
from ..kinds.forward import FORWARD
from ..kinds.future import FUTURE
from ..kinds.option import PUT
from ..kinds.registry import KINDS
from ..kinds.terms import COUPON
from ..table.distinct_cells import Bools, lines_where
from ..table.fitting_columns import as_headers
from ..table.header import UNKNOWN
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from ..table.sure_columns import sure_columns


def remedies_for_kind(kinds: Kinds, line: int) -> list[str]:
    """Return the remedies of a line of no clear kind. They serve every line that has the same problem."""
    sheet = kinds.sheet
    kind = kinds.lines[line]
    for column in sheet.under("type", "call put"):
        word = column.texts[line]
        is_blamed = kind.problem.startswith(f'has "{word}" under')
        if is_blamed and type_of(word) == "unknown":
            remedy = f"{option_text('alias', (word, 'TYPE'))}, with the type that it means"
            return [ToComplete(remedy, example=option_text("alias", (word, _likeliest_type(kind.name))))]
    if kind.name == "dated" and not sheet.words("type")[line]:
        return _for_a_maturity_alone(sheet, kinds.among("dated"), sheet.knows(sheet.names[line]))
    if kind.name != "option":
        return []
    # Some systems write C and P under Side, or under a header of their own.
    columns = [column for column in sheet.under("side", UNKNOWN) if column.texts[line] and _holds_rights(column)]
    return [with_roles(sheet, [(column, "call put")]) for column in columns]


def _for_a_maturity_alone(sheet: Sheet, lines: Bools, has_prices: bool) -> list[str]:
    """A line with a Price and a coupon is a bond. Without the Price it could as well be a swap."""
    likeliest = FUTURE if has_prices else BOND
    if not has_prices and _has_two_currencies(sheet, lines):
        likeliest = FORWARD
    remedies: list[str] = []
    if not has_prices and sheet.filled("price")[lines].all():
        columns = sure_columns(sheet, lines, [COUPON.column])
        if COUPON.column in columns:
            remedies.append(as_headers(columns))
    remedies.append(ToComplete("fill=type:TYPE, with what such a line is", example=f"fill=type:{likeliest.name}"))
    return remedies


def _has_two_currencies(sheet: Sheet, lines: Bools) -> bool:
    """Return whether each of these lines names two currencies, in a pair or in two cells."""
    for line in lines_where(lines):
        texts = [column.texts[line] for column in sheet.columns if column.strings]
        codes = {currency_of(text) for text in texts if text.isupper()} - {None}
        if len(codes) < 2 and not any(map(pair_of, texts)):
            return False
    return True


def _holds_rights(column: SheetColumn) -> bool:
    texts = set(column.texts) - {""}
    return all(text.lower() in RIGHTS_BY_LETTER or type_of(text) in RIGHTS_BY_LETTER.values() for text in texts)


def _likeliest_type(kind: str) -> str:
    """Return what a remedy is tried with, from what a line's other columns show it to be."""
    if kind in KINDS:
        return kind
    return PUT.name if kind == "option" else FUTURE.name
