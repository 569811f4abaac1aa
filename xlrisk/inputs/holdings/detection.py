"""Whether a position table is a trade table. One whose lines all move with their own prices stays plain."""

import numpy as np

from ...engine.core.arrays import Settings
from ..cells.grid import label
from ..lexicon.words import words_of
from .amounts import Amounts
from .described import describes_option
from .funds import is_named_a_fund
from .kinds.terms import STRIKE
from .line_kinds import Kinds, by_name
from .lines import amount_columns, total_words
from .mentions import mentions
from .quantities import quantity_terms
from .trade_sheet import Bools, TradeSheet, flags


def _held(sheet: TradeSheet) -> Bools:
    """A footer, or a line of zero, does not change what a table is."""
    found = np.zeros(len(sheet.rows), bool)
    for column in (*amount_columns(sheet), *sheet.under(*quantity_terms())):
        found |= np.abs(sheet.numbers(column)) > 0
    return found


def may_hold_trades(sheet: TradeSheet) -> bool:
    """False for the usual plain table, which has no column of terms, and only tickers for names."""
    if sheet.under("type", "call put", "strike", "maturity", "coupon", "pay receive") or mentions(sheet):
        return True
    return any(by_name(label(text)) for column in range(sheet.width) for text in sheet.strings(column))


def has_trade_headers(sheet: TradeSheet) -> bool:
    return {"type", "underlying", "quantity"} <= set(map(words_of, sheet.headers))


def needs_pricing(sheet: TradeSheet, kinds: Kinds) -> bool:
    """Whether some line is never plain, or else has an option's or a dated trade's terms and no prices of its own."""
    never_plain = kinds.where(lambda kind: not kind.may_be_plain)
    if never_plain.any() and (never_plain & _held(sheet)).any():
        return True
    options = kinds.where(lambda kind: kind.is_option) | kinds.among("option")
    forwards = kinds.priced_by(STRIKE) & ~options & sheet.filled("strike")
    dated = sheet.filled("maturity") & ~kinds.quoted_in("money")
    if not (options | forwards | dated).any():
        return False
    # An Underlying's prices are a future's own, but no other line's. Nor are those of a ticker beside a strike.
    priced = flags(sheet.knows, sheet.assets) | (kinds.quoted_in("contracts") & flags(sheet.knows, sheet.names))
    unpriced = np.where(options, ~(priced & flags(describes_option, sheet.assets)), forwards | (dated & ~priced))
    return bool(unpriced.any() and (unpriced & _held(sheet)).any())


def counts_contracts(sheet: TradeSheet, kinds: Kinds, amounts: Amounts, options: Settings) -> bool:
    """Whether some derivative, or some bond with a maturity, is given as a count, and not as its exposure in money."""
    derivatives = kinds.where(lambda kind: kind.is_derivative) | kinds.among("option")
    if not (derivatives.any() or sheet.under("maturity")):
        return False
    if options.get("holdings", amounts.measure) == "shares":
        by_face = (
            kinds.quoted_in("face")
            & sheet.filled("maturity")
            & ({"shares", "units"}.isdisjoint(words_of(amounts.header).split()))
        )
        for line in np.flatnonzero(by_face & ~sheet.filled("coupon")).tolist():
            by_face[line] = not is_named_a_fund(sheet, line)  # A fund may have a maturity too.
        counted = derivatives | by_face
    elif "holdings" in options or "amount" in options:
        return False
    elif amounts.role == "market value":  # A future's is not its exposure.
        counted = kinds.quoted_in("contracts") & sheet.filled("shares")
    else:
        counted = derivatives & sheet.filled("multiplier") & (amounts.role in ("amount", "holding"))
    return bool(counted.any() and (counted & _held(sheet)).any())


def sure_lines(sheet: TradeSheet, kinds: Kinds) -> set[int]:
    """The lines that are trades, though they may have no name with prices. None is taken for a total or a footer."""
    has_terms, has_symbol = sheet.filled("maturity") | sheet.filled("strike"), flags(bool, sheet.symbols)
    if has_terms.all() and sum(map(sheet.is_full, range(sheet.width))) > 1 and not total_words(sheet):
        return set(range(len(sheet.rows)))
    typed = flags(bool, [reading.typed for reading in kinds.readings])
    # A title or a footer is one cell, which may stand in any column.
    several = np.array([row.count(None) for _, row in sheet.rows]) < sheet.width - 1
    sure = set(np.flatnonzero(has_symbol | ((has_terms | typed) & several)).tolist())
    for line, is_only_total in total_words(sheet).items():
        if is_only_total or not has_terms[line]:
            sure.discard(line)
    return sure
