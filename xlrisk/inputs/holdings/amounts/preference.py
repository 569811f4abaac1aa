"""Which one of several columns is taken for the amounts. Two that are equally likely are never chosen between."""

import numpy as np

from ....engine.core.errors import BadInput
from ...base.decisions import Unclear
from ..table.header import AMOUNT_ROLES, UNKNOWN
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .amount_option import SHARES_OR_MONEY, could_be_held, offers
from .beside_quantity import contradicts, headed_product
from .held_amounts import SAME_AMOUNTS, is_given
from .market_evidence import Candidates
from .second_quantities import is_no_quantity, same_but_for_rounding

_MONEY = ("market value", "value")
_AMOUNT = ("amount",)
_COUNTS = ("shares", "face")
_HOLDING = ("holding",)
_WEIGHT = ("weight",)
_UNHEADED = (UNKNOWN,)
_BOOK_VALUE = ("book value",)
# An Amount is taken for money only if nothing says otherwise.
_MONEY_FIRST = (_MONEY, _AMOUNT, _COUNTS, _HOLDING, _WEIGHT, _UNHEADED, _BOOK_VALUE)
_COUNTS_FIRST = (_COUNTS, _HOLDING, _AMOUNT, _UNHEADED, _MONEY, _WEIGHT, _BOOK_VALUE)
_MOST_COLUMNS_NAMED = 5
_EXPOSURES = ("notional", "exposure")
_GEARED = 2  # A line whose exposure is over this many times its value is a derivative, whose value is not its risk.


def preferred_column(sheet: Sheet, roles: Candidates, holdings: str | None) -> SheetColumn:
    """Return the column of amounts. `holdings` says whether they are shares or money, if that is known."""
    given = {column: role for column, role in roles.items() if is_given(column) and role in (*_MONEY, *_COUNTS)}
    roles = given or roles
    for tier in _COUNTS_FIRST if holdings == "shares" else _MONEY_FIRST:
        columns = [column for wanted in tier for column, role in roles.items() if role == wanted]
        if tier is _UNHEADED and runners_up(roles):
            columns = [column for column in columns if not column.header.names_a_statistic]
        if not columns:
            continue
        if tier is _WEIGHT and holdings == "shares":
            columns = _counts_beside_weights(roles) or columns
        column = _only_one(sheet, columns)
        if tier in (_AMOUNT, _UNHEADED) and not holdings:
            _require_clear_measure(column, roles)
        return column
    return _last_resort(sheet, roles, holdings)


def runners_up(roles: Candidates) -> list[SheetColumn]:
    """Return the columns that are not headed as the amounts, but could be them, as Available Qty could."""
    columns = [
        column
        for column, role in roles.items()
        if role == column.role and role not in (UNKNOWN, *AMOUNT_ROLES)
        if column.is_numeric and column.header.may_be_held
    ]
    if len(roles) == 1:
        return columns
    worded = [column for column in columns if column.header.amount_word]
    if worded or not set(roles.values()).isdisjoint((UNKNOWN, *AMOUNT_ROLES)):
        return worded
    return [column for column in columns if column.header.is_a_last_resort]


def _counts_beside_weights(roles: Candidates) -> list[SheetColumn]:
    """Return the columns such as Number or Available Qty, since a weight is never a number of shares."""
    quantities = [column for column in runners_up(roles) if column.header.amount_word == "shares"]
    if quantities:
        return quantities
    counts = [column for column in roles if column.role == "other" and column.header.may_be_a_count]
    return [column for column in counts if not (np.diff(column.numbers, prepend=0) == 1).all()]


def _only_one(sheet: Sheet, columns: list[SheetColumn]) -> SheetColumn:
    """Return the one column that the numbers leave, or of several that agree, the first that has signs."""
    if len(columns) == 1:
        return columns[0]
    sizes = np.abs(columns[0].numbers)
    if all(np.allclose(sizes, np.abs(other.numbers), rtol=SAME_AMOUNTS, equal_nan=True) for other in columns[1:]):
        return _first_with_signs(columns)
    if all(column.role in _COUNTS for column in columns):
        columns = [column for column in columns if not _is_ruled_out(sheet, column, columns)] or columns
        if len(columns) == 1:
            return columns[0]
    elif len(columns) == 2 and columns[0].field == "market value" and columns[1].field in _EXPOSURES:
        values, exposures = (column.numbers for column in columns)
        is_same = same_but_for_rounding(values, exposures)
        if (is_same | (values == 0)).all():  # A line with no value is then held at its exposure.
            return _first_with_signs(columns)
        if is_same.any() and (is_same | (np.abs(exposures) > _GEARED * np.abs(values))).all():
            columns = columns[::-1]
    raise _several_could_be_meant(sheet, columns)


def _several_could_be_meant(sheet: Sheet, columns: list[SheetColumn]) -> Unclear:
    """Return the refusal. Beside vaguer headers, a quantity that the table's arithmetic bears out is offered first."""
    likely = list(filter(could_be_held, columns)) or columns
    named = likely if len(likely) > 1 else [*likely, *(column for column in columns if column not in likely)]
    product = headed_product(sheet) if all(column.role in (*_AMOUNT, UNKNOWN) for column in columns) else None
    if product:
        rivals = [column for column in likely if not contradicts(product, column)]
        named = [product.quantity, *named]
        remedies = [*offers([product.quantity]), *offers(rivals)]
    else:
        remedies = offers(likely)
    titles = f"{named[0].title} and {named[1].title}"
    return Unclear(f"{sheet.what} has two columns of numbers that could be the amounts, {titles}", remedies)


def _first_with_signs(columns: list[SheetColumn]) -> SheetColumn:
    return next((column for column in columns if (column.numbers < 0).any()), columns[0])


def _is_ruled_out(sheet: Sheet, column: SheetColumn, counts: list[SheetColumn]) -> bool:
    """Return whether another of the columns of counts is shown to be the quantity, wherever the two differ."""
    for rival in counts:
        differ = ~np.isclose(np.abs(column.numbers), np.abs(rival.numbers), equal_nan=True)
        if differ.any() and is_no_quantity(sheet, column, rival, differ)[differ].all():
            return True
    return False


def _require_clear_measure(column: SheetColumn, roles: Candidates) -> None:
    """Refuse an Amount, or numbers under an unknown header, that stand beside a price and no quantity."""
    present = set(roles.values())
    if "shares" in present or present.isdisjoint(("price", "cost")):
        return
    # Under an unknown header, a currency may be that of a dividend or a target price.
    if roles[column] == "amount" and column.header.names_money:
        return
    rivals = runners_up(roles) if roles[column] == UNKNOWN else []
    problem = f"{column.title} stands beside a price, and could be shares or money"
    raise Unclear(problem, [*offers(rivals), *SHARES_OR_MONEY])


def _last_resort(sheet: Sheet, roles: Candidates, holdings: str | None) -> SheetColumn:
    """Return the one runner-up of a table in which no column is headed as the amounts."""
    if not roles:
        raise BadInput(f"{sheet.what} has no column of numbers")
    rivals = runners_up(roles)
    if len(rivals) == 1:
        if rivals[0].header.may_be_a_count and not holdings:
            raise Unclear(f"{rivals[0].title} could be shares or money", SHARES_OR_MONEY)
        return rivals[0]
    likeliest = sorted(roles, key=lambda column: (column not in rivals, roles[column] != "cost"))
    titles = ", ".join(column.title for column in likeliest[:_MOST_COLUMNS_NAMED])
    problem = f"{sheet.what} has no column of values or quantities, only {titles}"
    remedies = offers(likeliest)
    if not remedies:
        raise BadInput(f"{problem}; a sensitivity does not say how much is held")
    raise Unclear(f"{problem}; if one of them is what is held", remedies)
