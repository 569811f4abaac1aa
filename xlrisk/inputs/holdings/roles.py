"""Each column's role in a position table: that of its header, unless its cells or the other columns belie it."""

import re
from collections.abc import Sequence
from typing import Any

from ..cells.dates import is_date
from ..cells.grid import is_missing, label
from ..cells.numbers import is_number
from ..lexicon.words import vocabulary, words_of
from .header_roles import AMOUNT_ROLES, role_of

_CODE_OF_A_SIDE = re.compile(r"[-+]?\d([.,]0{1,2})?")
_RIGHT = vocabulary("c|p|ce|pe|calls?|puts?|options?")
_LETTERS_OF_TRADES = set("cpfsbelvow")  # Call, put, future, stock, bond, equity, option and warrant; and the sides.
_NO_DATE = vocabulary("open( ended)?|(short|medium|long)( term)?")
_SECURITY_CODE = re.compile("[0-9A-Z]{5,12}")
_NONZERO = re.compile("[1-9]")


def _filled(cells: Sequence[Any]) -> set[str]:
    return {label(cell) for cell in cells if not is_missing(cell)}


def has_option_terms(roles: list[str], columns: Sequence[Sequence[Any]]) -> bool:
    """Whether some line has an underlying, a strike, a maturity, or a multiplier other than 1."""
    for role, cells in zip(roles, columns, strict=True):
        if role == "underlying" and _filled(cells):
            return True
        if role in ("strike", "maturity", "multiplier") and any(map(_NONZERO.search, _filled(cells) - {"1"})):
            return True
    return False


def _are_figures(cells: Sequence[Any], roles: list[str]) -> bool:
    """Whether they are numbers, and not only codes such as 1 and -1, or 10 and 20 beside a column of amounts."""
    filled = [cell for cell in cells if not is_missing(cell)]
    numbers = [label(cell) for cell in filled if is_number(cell)]
    if len(set(numbers)) <= 2 and all(map(str.isdigit, numbers)) and not set(roles).isdisjoint(AMOUNT_ROLES):
        return False
    return 2 * len(numbers) > len(filled) and not all(map(_CODE_OF_A_SIDE.fullmatch, numbers))


def _are_counterparties(header: str, cells: Sequence[Any]) -> bool:
    """CP is call/put where some line says which or has a code for it."""
    if words_of(header) != "cp":
        return False
    return not any(len(text) < 2 or is_number(text) or _RIGHT.search(words_of(text)) for text in _filled(cells))


def _are_share_classes(header: str, cells: Sequence[Any]) -> bool:
    """C and P are classes of shares among letters such as A and I. So is either, without the other, under Class."""
    texts = set(map(words_of, _filled(cells)))
    if texts.isdisjoint("cp") or max(map(len, texts)) > 1:
        return False
    return not texts <= _LETTERS_OF_TRADES or (words_of(header) == "class" and not texts >= set("cp"))


def _are_security_codes(header: str, cells: Sequence[Any], roles: list[str]) -> bool:
    """Valor is a value in Spain. In Switzerland it is a security's number, and other columns say what is held."""
    if words_of(header) != "valor" or not (texts := _filled(cells)) or not all(map(_SECURITY_CODE.fullmatch, texts)):
        return False
    if all(text.endswith("00") for text in texts):
        return False
    if lettered := [text for text in texts if not is_number(text)]:
        has_amounts = sum(role in AMOUNT_ROLES for role in roles) > 1
        return not any(map(str.isalpha, lettered)) and (has_amounts or 2 * len(lettered) >= len(texts))
    return roles.count("value") + roles.count("market value") > 1 or {"shares", "amount"} <= set(roles)


def _are_no_dates(cells: Sequence[Any]) -> bool:
    """A fund's Maturity may be Open-ended or Short."""
    texts = _filled(cells) if all(cell is None or isinstance(cell, str) for cell in cells) else set()
    return bool(texts) and all(_NO_DATE.fullmatch(words_of(text)) for text in texts)


def _may_have_terms(roles: list[str], columns: Sequence[Sequence[Any]]) -> bool:
    """Whether there are figures or dates under an unknown header, beside others that could be the amounts."""
    with_digits = [role for role, cells in zip(roles, columns, strict=True) if any(map(_is_figure_or_date, cells))]
    return "" in with_digits and len(with_digits) > 1


def _is_figure_or_date(cell: Any) -> bool:
    return is_number(cell) or is_date(cell)


def column_roles(headers: list[str], columns: Sequence[Sequence[Any]]) -> list[str]:
    """A short header has several meanings. CV over words is compra/venda, and over figures it is not."""
    by_header = [role_of(header) for header in headers]
    roles = []
    for role, header, cells in zip(by_header, headers, columns, strict=True):
        if role == "side" and _are_figures(cells, by_header):
            roles.append("")
        elif _are_counterparties(header, cells) or _are_security_codes(header, cells, by_header):
            roles.append("other")
        elif role == "type" and _are_share_classes(header, cells):
            are_options = has_option_terms(by_header, columns) or _may_have_terms(by_header, columns)
            roles.append(role if are_options else "aside")
        elif role == "maturity" and _are_no_dates(cells):
            roles.append("aside")
        else:
            roles.append(role)
    return roles
