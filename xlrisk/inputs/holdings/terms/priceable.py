"""Lines that cannot be priced: those of no clear kind, and those that a description or a term makes something else."""

from ..classifier.line_kinds import Kinds, LineKind
from ..classifier.type_words import described_out_of_scope, is_guessed, other_right
from ..faults import LineFault, LinesRefused, for_every_line
from ..kinds.declaration import with_article
from ..kinds.registry import KINDS, TERMS
from ..kinds.terms import COUPON, COUPON_TYPE, Term
from ..table.distinct_cells import flags, lines_where
from ..table.identifiers import worded_texts
from ..table.sheet_column import SheetColumn
from .kind_remedies import remedies_for_kind


def require_priceable(kinds: Kinds) -> None:
    """Refuse the lines that cannot be priced."""
    sheet = kinds.sheet
    _refuse_unclear(kinds)
    for column in (*sheet.asset_columns, *sheet.under(COUPON_TYPE.column)):
        _refuse_described(kinds, column)
        _refuse_other_right(kinds, column)
    for term in TERMS.values():
        if sheet.under(term.column):
            _refuse_forbidden(kinds, term)


def _refuse_unclear(kinds: Kinds) -> None:
    """Refuse the lines of no clear kind."""
    remedies: dict[LineKind, list[str]] = {}
    faults = []
    for line in lines_where(flags(bool, [line.problem for line in kinds.lines])):
        kind = kinds.lines[line]
        if kind not in remedies:
            remedies[kind] = remedies_for_kind(kinds, line)
        problem = kind.problem
        if kind.name == "dated" and any(remedy.endswith(f":{COUPON.column}") for remedy in remedies[kind]):
            problem = "has a Maturity, but no Type, and no Coupon that is read"
        faults.append(LineFault.at(kinds.sheet.place(line), problem, remedies[kind]))
    if faults:
        raise LinesRefused(faults)


def _not_priced(what: str, title: str) -> str:
    return f"is {what}, by its {title}, which xlrisk does not price"


def _refuse_described(kinds: Kinds, column: SheetColumn) -> None:
    sheet = kinds.sheet
    lines = list(zip(worded_texts(column), kinds.names, strict=True))
    unpriced = {(text, kind): described_out_of_scope(text, kind) for text, kind in set(lines) if not sheet.knows(text)}
    if any(unpriced.values()):
        sheet.refuse(flags(unpriced.get, lines), lambda line: _not_priced(unpriced[lines[line]], column.title))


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
