"""Amounts in another unit than their trade counts: a pair's second currency, or a number of bonds."""

import numpy as np

from ....engine.core.arrays import Floats
from ...base.currencies import pair_of, stated_currency
from ..amounts.arithmetic import PRICE_PER_FACE, agree, numbers_under
from ..kinds import terms
from ..table.distinct_cells import each, lines_where
from .contracts import Contracts

_LEAST_FACE = 1000  # Of one bond that is quoted for more than 100 of face.
_WITH_INTEREST = 0.1  # A value is within this share of the face times the clean price.


def as_faces(contracts: Contracts, quantities: Floats) -> Floats:
    """Return the quantities, with the face in place of a count of bonds whose Price is for 1,000 of it each."""
    sheet = contracts.sheet
    for column in sheet.under("price", "bond price"):
        match = PRICE_PER_FACE.search(column.header.meaning or column.header.text)
        if not match or "".join(filter(str.isdigit, match[0])) != str(_LEAST_FACE):
            continue
        bonds = contracts.kinds.quoted_in("face") & column.filled & ~contracts.amounts.under(sheet, "face", "notional")
        values = np.abs(numbers_under(sheet, "market value", "value"))
        worth_as_count = np.abs(quantities) * column.numbers
        is_face = agree(values, worth_as_count / _LEAST_FACE, _WITH_INTEREST)
        is_count = agree(values, worth_as_count, _WITH_INTEREST)
        in_units = contracts.amounts.among(other for other in sheet.columns if other.header.counts_units)
        seems_a_count = bonds & ~is_face & ~is_count & (in_units | (np.abs(quantities) < _LEAST_FACE))
        problem = "its amount is taken for a count of bonds of 1,000 each; if it is their face, head it Face"
        contracts.warn_of(seems_a_count, problem)
        quantities = np.where(seems_a_count | (bonds & is_count), _LEAST_FACE * quantities, quantities)
    return quantities


def _currencies_of_headers(contracts: Contracts) -> list[str]:
    """Return the currency in the header of each amount, as in Notional (JPY), for a pair's forwards and options."""
    codes = [""] * contracts.sheet.height
    for column in contracts.sheet.columns if contracts.on_pair.any() else ():
        if column.header.currency and not column.header.counts_contracts:
            lines = contracts.amounts.among([column]) & contracts.on_pair & contracts.kinds.priced_by(terms.STRIKE)
            for line in lines_where(lines):
                codes[line] = column.header.currency
    return codes


def in_first_currencies(contracts: Contracts, quantities: Floats) -> Floats:
    """Return the quantities, each in its pair's first currency. The second is exchanged for that at the strike."""
    sheet = contracts.sheet
    field = terms.NOTIONAL_CURRENCY.column
    of_headers = _currencies_of_headers(contracts)
    if not sheet.under(field) and not any(of_headers):
        return quantities
    title = sheet.title(field) if sheet.under(field) else "the currency of its amount's header"
    texts = [text or code for text, code in zip(sheet.words(field), of_headers, strict=True)]
    counted = np.array(each(lambda text: stated_currency(text) or text, texts))
    pairs = np.array([pair or ("", "") for pair in each(pair_of, contracts.underlyings)])
    on_pair = contracts.on_pair & (counted != "") & ~contracts.kinds.quoted_in("shares")
    in_second = on_pair & (counted == pairs[:, 1])
    sheet.refuse(
        on_pair & ~in_second & (counted != pairs[:, 0]),
        lambda line: f"has {texts[line]} under {title}, which is neither currency of its pair",
    )
    differs = ~contracts.on_pair & (counted != "") & (counted != np.array(contracts.currencies))
    contracts.warn_of(differs, f"{title} is left out, as it is read only for a pair; give a Currency")

    strikes = contracts.figures(terms.STRIKE)
    sheet.refuse(
        in_second & ~(strikes > 0),
        lambda line: f"has {texts[line]} under {title}, and no Strike; give its amount in {pairs[line, 0]}",
    )
    contracts.warn_of(
        in_second & ~contracts.is_option,
        f"{title} is the pair's second, and a long forward is taken to buy the first; if it buys the second, turn its "
        "side round",
    )
    return np.divide(quantities, strikes, out=quantities.astype(float), where=in_second)
