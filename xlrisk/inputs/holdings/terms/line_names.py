"""A name for each trade: its Id, or else what it is."""

import math
import re
from functools import lru_cache

from ...cells.dates import spelled
from ..kinds.declaration import Kind
from ..kinds.terms import MATURITY, UNDERLYING, Term
from ..lines.cash_lines import currency_in_name
from ..table.distinct_cells import each, lines_where
from .contracts import Contracts, or_none

_PART = re.compile(r"\{[^{}]*\}")


@lru_cache(maxsize=16384)
def _date(serial: float | None) -> str:
    return "" if serial is None else spelled(serial)


def _figure(value: float | None) -> str:
    return "" if value is None else f"{value:.10g}"


def _rate(value: float | None) -> str:
    return "" if value is None else f"{100 * value:.10g}%"


def _texts(contracts: Contracts, term: Term, lines: list[int]) -> list[str]:
    """Return a term of these lines as text, which is empty for a blank."""
    if term is UNDERLYING or term.reading in ("text", "choice"):
        values = contracts.values(term)
        return ["" if values[line] is None else str(values[line]) for line in lines]
    figures = or_none(contracts.figures(term)[lines])
    if term is MATURITY or term.reading == "date":
        return list(map(_date, figures))
    return each(_rate if term.reading in ("rate", "volatility") else _figure, figures)


def _part(contracts: Contracts, kind: Kind, part: str, lines: list[int]) -> list[str]:
    """Return the text that stands for one {part} of the instrument's name, on each of these lines."""
    sheet = contracts.sheet
    if part == "issuer":
        return [sheet.assets[line] or contracts.underlyings[line] or contracts.currencies[line] for line in lines]
    if part == "currency":
        currencies = [contracts.currencies[line] for line in lines]
        if kind.quantity != "money":
            return currencies
        return [currency_in_name(sheet.names[line]) or code for line, code in zip(lines, currencies, strict=True)]
    term = next(term for term in kind.read_terms if term.name == part)
    texts = _texts(contracts, term, lines)
    if term is MATURITY and (kind.maturity_in_years or kind.takes_time_to_run):
        years = contracts.maturities.years[lines].tolist()
        return [text if math.isnan(count) else f"{count:g}Y" for text, count in zip(texts, years, strict=True)]
    return texts


def _names(contracts: Contracts, kind: Kind, lines: list[int]) -> list[str]:
    if not kind.name_parts:
        return [kind.named] * len(lines)
    parts = [_part(contracts, kind, part, lines) for part in kind.name_parts]
    template = _PART.sub("{}", kind.named)
    return list(map(str.strip, map(template.format, *parts)))


def trade_names(contracts: Contracts) -> list[str]:
    """Return names such as ACME, EUR cash, ACME 105 call 2025-09-19, or USD 3.9% swap 2030-06-30."""
    sheet = contracts.sheet
    ids = sheet.words("id")
    if all(ids):
        return ids
    names = list(sheet.assets)
    for kind in contracts.kinds.declarations:
        lines = lines_where(contracts.kinds.among(kind.name))
        if kind.named_by_code:
            lines = [line for line in lines if not any(map(str.isdigit, sheet.assets[line]))]
        if lines:
            for line, name in zip(lines, _names(contracts, kind, lines), strict=True):
                names[line] = name
    if not any(ids):
        return names
    return [stated or name for stated, name in zip(ids, names, strict=True)]
