"""Lines that cannot be priced: those of no clear kind, and those that a description or a term makes something else."""

from functools import cache

from ..classifier.line_kinds import Kinds
from ..classifier.type_words import described_out_of_scope, is_guessed, other_right
from ..kinds.declaration import with_article
from ..kinds.registry import KINDS, TERMS
from ..kinds.terms import COUPON_TYPE, Term
from ..table.distinct_cells import flags, lines_where
from ..table.sheet_column import SheetColumn


def require_priceable(kinds: Kinds) -> None:
    """Refuse the first line that cannot be priced."""
    sheet = kinds.sheet
    problems = [line.problem for line in kinds.lines]
    sheet.refuse(flags(bool, problems), problems.__getitem__)
    for column in (*sheet.asset_columns, *sheet.under(COUPON_TYPE.column)):
        _refuse_described(kinds, column)
        _refuse_other_right(kinds, column)
    for term in TERMS.values():
        if sheet.under(term.column):
            _refuse_forbidden(kinds, term)


def _not_priced(what: str, title: str) -> str:
    return f"is {what}, by its {title}, which xlrisk does not price"


def _refuse_described(kinds: Kinds, column: SheetColumn) -> None:
    @cache
    def described_as(text: str, kind: str) -> str:
        return "" if kinds.sheet.knows(text) else described_out_of_scope(text, kind)

    unpriced = list(map(described_as, column.texts, kinds.names))
    kinds.sheet.refuse(flags(bool, unpriced), lambda line: _not_priced(unpriced[line], column.title))


def _refuse_other_right(kinds: Kinds, column: SheetColumn) -> None:
    """Refuse an option that only its Type tells from a call or a put, if its name has the right that it is not."""
    sheet = kinds.sheet
    for line in lines_where(kinds.where(lambda kind: kind.is_option and not is_guessed(kind.name))):
        text = column.texts[line]
        right = "" if sheet.knows(text) else other_right(text, kinds.names[line])
        if right:
            marked = f"is marked both as {with_article(kinds.names[line])} and as a {right}"
            raise sheet.refusal(line, f"{marked}, by its {column.title}")


def _refuse_forbidden(kinds: Kinds, term: Term) -> None:
    sheet = kinds.sheet
    forbidding = kinds.where(lambda kind: term in kind.forbidden)
    if forbidding.any():
        sheet.refuse(
            forbidding & sheet.filled(term.column),
            lambda line: _not_priced(KINDS[kinds.names[line]].forbidden[term], sheet.title(term.column)),
        )
