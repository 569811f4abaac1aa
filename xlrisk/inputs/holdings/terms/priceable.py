"""Lines that cannot be priced: those of no clear kind, and those that a description or a term makes something else."""

from functools import cache

from ...base.decisions import ToComplete
from ...lexicon.instrument_words import RIGHTS_BY_LETTER
from ...options.entries import option_text
from ..classifier.line_kinds import Kinds
from ..classifier.type_words import described_out_of_scope, is_guessed, other_right, type_of
from ..columns.advice import with_roles
from ..faults import LineFault, LinesRefused, for_every_line
from ..kinds.bond import BOND
from ..kinds.declaration import with_article
from ..kinds.future import FUTURE
from ..kinds.option import PUT
from ..kinds.registry import KINDS, TERMS
from ..kinds.terms import COUPON_TYPE, Term
from ..table.distinct_cells import flags, lines_where
from ..table.header import UNKNOWN
from ..table.identifiers import worded_texts
from ..table.sheet_column import SheetColumn


def require_priceable(kinds: Kinds) -> None:
    """Refuse the lines that cannot be priced."""
    sheet = kinds.sheet
    unclear = lines_where(flags(bool, [line.problem for line in kinds.lines]))
    if unclear:
        faults = (
            LineFault.at(sheet.place(line), kinds.lines[line].problem, _remedies(kinds, line)) for line in unclear
        )
        raise LinesRefused(faults)
    for column in (*sheet.asset_columns, *sheet.under(COUPON_TYPE.column)):
        _refuse_described(kinds, column)
        _refuse_other_right(kinds, column)
    for term in TERMS.values():
        if sheet.under(term.column):
            _refuse_forbidden(kinds, term)


def _remedies(kinds: Kinds, line: int) -> list[str]:
    """Return the remedies for a line of no clear kind. An instrument that is not priced has none."""
    sheet = kinds.sheet
    for column in sheet.under("type", "call put"):
        word = column.texts[line]
        is_blamed = kinds.lines[line].problem.startswith(f'has "{word}" under')
        if is_blamed and type_of(word) == "unknown":
            remedy = f"{option_text('alias', (word, 'TYPE'))}, with the type that it means"
            return [ToComplete(remedy, example=option_text("alias", (word, _likeliest_type(kinds.names[line]))))]
    if kinds.names[line] == "dated" and not sheet.words("type")[line]:
        likeliest = FUTURE if sheet.knows(sheet.names[line]) else BOND
        return [ToComplete("fill=type:TYPE, with what such a line is", example=f"fill=type:{likeliest.name}")]
    if kinds.names[line] != "option":
        return []
    # Some systems write C and P under Side, or under a header of their own.
    columns = [column for column in sheet.under("side", UNKNOWN) if _holds_rights(column, line)]
    return [with_roles(sheet, [(column, "call put")]) for column in columns]


def _holds_rights(column: SheetColumn, line: int) -> bool:
    texts = set(column.texts) - {""}
    are_rights = all(text.lower() in RIGHTS_BY_LETTER or type_of(text) in RIGHTS_BY_LETTER.values() for text in texts)
    return are_rights and bool(column.texts[line])


def _likeliest_type(kind: str) -> str:
    """Return what a remedy is tried with, from what a line's other columns show it to be."""
    if kind in KINDS:
        return kind
    return PUT.name if kind == "option" else FUTURE.name


def _not_priced(what: str, title: str) -> str:
    return f"is {what}, by its {title}, which xlrisk does not price"


def _refuse_described(kinds: Kinds, column: SheetColumn) -> None:
    @cache
    def described_as(text: str, kind: str) -> str:
        return "" if kinds.sheet.knows(text) else described_out_of_scope(text, kind)

    unpriced = list(map(described_as, worded_texts(column), kinds.names))
    kinds.sheet.refuse(flags(bool, unpriced), lambda line: _not_priced(unpriced[line], column.title))


def _refuse_other_right(kinds: Kinds, column: SheetColumn) -> None:
    """Refuse an option that only its Type tells from a call or a put, if its name has the right that it is not."""
    sheet = kinds.sheet
    lines = lines_where(kinds.where(lambda kind: kind.is_option and not is_guessed(kind.name)))
    texts = worded_texts(column) if lines else []

    def require_own_right(line: int) -> None:
        right = "" if sheet.knows(column.texts[line]) else other_right(texts[line], kinds.names[line])
        if right:
            marked = f"is marked both as {with_article(kinds.names[line])} and as a {right}"
            raise sheet.refusal(line, f"{marked}, by its {column.title}")

    for_every_line(require_own_right, lines)


def _refuse_forbidden(kinds: Kinds, term: Term) -> None:
    sheet = kinds.sheet
    forbidding = kinds.where(lambda kind: term in kind.forbidden)
    if forbidding.any():
        sheet.refuse(
            forbidding & sheet.filled(term.column),
            lambda line: _not_priced(KINDS[kinds.names[line]].forbidden[term], sheet.title(term.column)),
        )
