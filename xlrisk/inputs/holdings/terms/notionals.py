"""Trades on a currency pair whose amounts are in its second currency, as Notional Currency or their header says."""

import numpy as np

from ....engine.core.arrays import Floats
from ...base.currencies import pair_of, stated_currency
from ..kinds import terms
from ..table.distinct_cells import each, lines_where
from .contracts import Contracts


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
