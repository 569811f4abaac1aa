"""The one pass that says what each column is: what its header says, unless its cells or the other columns belie it."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from ...cells.dates import is_date
from ...cells.grid import is_missing, label
from ...cells.numbers import is_number
from ...lexicon.holdings_lines import NO_MATURITY
from ...lexicon.instrument_words import LETTERS_OF_TRADES, RIGHT_OR_OPTION
from ...lexicon.side_words import SIDES
from ...lexicon.words import words_of
from .header import AMOUNT_ROLES, UNKNOWN, Evidence, Header, takes_a_unit

Cells = Sequence[Any]

_CODE_OF_A_SIDE = re.compile(r"[-+]?\d([.,]0{1,2})?")
_SECURITY_CODE = re.compile("[0-9A-Z]{5,12}")
_NONZERO_DIGIT = re.compile("[1-9]")


class ColumnRole(NamedTuple):
    """What a column is. A column of which nothing is known has no evidence, and is not read.

    Attributes
    ----------
    role : What it is in any table.
    field : What it is to a line that is priced by its terms. That is its role, unless the header says more: Notional
        is a value, and Clean Price is no amount, but each is also a field of a trade.
    evidence : Why it is taken for that.
    """

    role: str
    field: str
    evidence: Evidence


def judge_columns(headers: Sequence[Header], columns: Sequence[Cells]) -> list[ColumnRole]:
    """Return the role of each column, from its header and its cells."""
    header_roles = [header.role for header in headers]
    fields_in_plain_units = {header.field for header in headers if _has_plain_unit(header)}
    judged = []
    for header, cells in zip(headers, columns, strict=True):
        if header.meaning:
            judged.append(ColumnRole(header.role, header.field, header.source))
            continue
        role = _role_by_cells(header, cells, header_roles, columns)
        field = header.field
        if not _has_plain_unit(header) and takes_a_unit(field) and field in fields_in_plain_units:
            field = "other"  # Expiry (days) only repeats Expiry.

        if field == header.role:
            field = role
        if role != header.role:
            evidence = Evidence.CELLS
        elif field != role:
            evidence = Evidence.WHOLE_HEADER
        else:
            evidence = header.claim.evidence
        judged.append(ColumnRole(role, field, evidence))
    return judged


def has_option_terms(roles: Sequence[str], columns: Sequence[Cells]) -> bool:
    """Return whether some line has an underlying, a strike, a maturity, or a multiplier other than 1."""
    for role, cells in zip(roles, columns, strict=True):
        if role == "underlying" and _filled(cells):
            return True
        if role in ("strike", "maturity", "multiplier") and any(map(_NONZERO_DIGIT.search, _filled(cells) - {"1"})):
            return True
    return False


def _has_plain_unit(header: Header) -> bool:
    return header.unit in ("", "years")


def _role_by_cells(header: Header, cells: Cells, header_roles: list[str], columns: Sequence[Cells]) -> str:
    """Return the header's role, or another. CV over words is compra/venda, and over figures it is not."""
    if header.role == "side" and _are_figures(cells, header_roles):
        return UNKNOWN
    if header.may_be_counterparty and _are_counterparties(cells):
        return "other"
    if header.may_be_security_number and _are_security_numbers(cells, header_roles):
        return "other"
    if header.role == "type" and _are_share_classes(header, cells):
        may_be_options = has_option_terms(header_roles, columns) or _may_have_terms(header_roles, columns)
        return "type" if may_be_options else "aside"
    if header.role == "holding" and _are_names(cells, header_roles):
        return "name"
    if header.role == "maturity" and _are_no_dates(cells):
        return "aside"
    return header.role


def _filled(cells: Cells) -> set[str]:
    return {label(cell) for cell in cells if not is_missing(cell)}


def _are_figures(cells: Cells, roles: list[str]) -> bool:
    """Return whether they are numbers, and not only codes such as 1 and -1, or 10 and 20 beside the amounts."""
    filled = [cell for cell in cells if not is_missing(cell)]
    numbers = [label(cell) for cell in filled if is_number(cell)]
    are_two_codes = len(set(numbers)) <= 2 and all(map(str.isdigit, numbers))
    if are_two_codes and not set(roles).isdisjoint(AMOUNT_ROLES):
        return False
    are_mostly_numbers = 2 * len(numbers) > len(filled)
    return are_mostly_numbers and not all(map(_CODE_OF_A_SIDE.fullmatch, numbers))


def _are_names(cells: Cells, roles: list[str]) -> bool:
    """Return whether Holding is over words that are not all sides, while another column has the amounts."""
    if sum(role in AMOUNT_ROLES for role in roles) < 2 or any(map(is_number, cells)):
        return False
    return any(not SIDES.of(words_of(text)) for text in _filled(cells))


def _are_counterparties(cells: Cells) -> bool:
    """Return whether no line under CP says call or put, or has a code for one."""
    return not any(
        len(text) < 2 or is_number(text) or RIGHT_OR_OPTION.search(words_of(text)) for text in _filled(cells)
    )


def _are_share_classes(header: Header, cells: Cells) -> bool:
    """Return whether C and P stand among letters such as A and I, or either stands without the other under Class."""
    if any(len(words_of(label(cell))) > 1 for cell in cells if not is_missing(cell)):
        return False
    letters = set(map(words_of, _filled(cells)))
    if letters.isdisjoint("cp"):
        return False
    if not letters <= LETTERS_OF_TRADES:
        return True
    return header.is_bare_class and not letters >= set("cp")


def _are_security_numbers(cells: Cells, roles: list[str]) -> bool:
    """Return whether Valor is a Swiss security's number, beside columns of what is held, and not a Spanish value."""
    texts = _filled(cells)
    if not texts or not all(map(_SECURITY_CODE.fullmatch, texts)):
        return False
    if all(text.endswith("00") for text in texts):
        return False
    lettered = [text for text in texts if not is_number(text)]
    if lettered:
        has_other_amounts = sum(role in AMOUNT_ROLES for role in roles) > 1
        return not any(map(str.isalpha, lettered)) and (has_other_amounts or 2 * len(lettered) >= len(texts))
    has_other_values = roles.count("value") + roles.count("market value") > 1
    return has_other_values or {"shares", "amount"} <= set(roles)


def _are_no_dates(cells: Cells) -> bool:
    """Return whether they are such words as a fund has under Maturity: Open-ended, or Short."""
    if not all(cell is None or isinstance(cell, str) for cell in cells):
        return False
    texts = _filled(cells)
    return bool(texts) and all(NO_MATURITY.fullmatch(words_of(text)) for text in texts)


def _may_have_terms(roles: list[str], columns: Sequence[Cells]) -> bool:
    """Return whether there are figures or dates under an unknown header, beside others that could be the amounts."""
    roles_with_digits = [
        role
        for role, cells in zip(roles, columns, strict=True)
        if any(is_number(cell) or is_date(cell) for cell in cells)
    ]
    return UNKNOWN in roles_with_digits and len(roles_with_digits) > 1
