"""Lines that are priced by their terms. Each becomes a `Trade`, with the terms that its kind declares."""

from collections.abc import Iterable
from itertools import repeat
from typing import Any

import numpy as np

from ...base.decisions import Decision
from ..classifier.mentions import held_as_stocks
from ..classifier.untyped_swaps import swaps_held_as_bonds
from ..columns.calls import calls_left_out
from ..columns.hidden_meanings import hidden_meanings
from ..columns.ratings import unread_ratings
from ..columns.unpriced_terms import require_no_unpriced_terms, unplain_bonds
from ..columns.unread import unread_columns
from ..faults import for_every_line
from ..kinds import terms
from ..kinds.registry import KINDS
from ..table.distinct_cells import lines_where
from ..trade import Trade
from .contract_prices import per_contract_remedies
from .contracts import Contracts, or_none
from .fixings import offer_unread_fixings
from .held_lines import HeldLines, LineTerms
from .left_out import terms_left_out
from .leg_lines import require_no_legs
from .line_names import trade_names
from .money import as_cash, as_money, pence_doubts
from .notionals import in_first_currencies
from .priceable import require_priceable
from .prices import in_quoted_unit, read_market_values
from .quantities import require_quantities, stocks_in_money
from .term_dates import read_trade_dates
from .unused import require_known_units, undeclared_terms


def with_declared_terms(held: HeldLines) -> LineTerms:
    """Return a trade for each line, or refuse the first line that cannot be priced."""
    sheet = held.sheet
    kinds = held.kinds
    amounts = held.amounts
    if kinds is None:  # Every line was zero.
        return LineTerms([], [], [])
    contracts = Contracts(sheet, kinds, amounts, held.options)

    require_no_legs(sheet)
    require_priceable(kinds)
    require_no_unpriced_terms(held.uses, kinds)
    require_known_units(kinds, amounts)
    stocks = kinds.quoted_in("shares")
    cash = kinds.quoted_in("money")
    require_quantities(sheet, amounts, stocks | cash, held.options)
    listed_contracts = kinds.quoted_in("contracts", "units") & ~contracts.on_pair
    in_money = stocks_in_money(sheet, amounts, stocks, listed_contracts, held.options)
    warnings = [
        *held.signed.source,
        *held_as_stocks(sheet, stocks & ~in_money, counted=True),
        *undeclared_terms(kinds),
    ]

    members = _members(held, contracts)
    offer_unread_fixings(contracts)
    rows = zip(*(members[name] for name in Trade._fields), strict=False)
    trades = list(map(tuple.__new__, repeat(Trade), rows))  # Trade(*row), without binding each argument.

    for line in lines_where(in_money):
        trades[line] = as_money(trades[line], amounts.source(sheet, line).header)
    for line in lines_where(cash):
        source = amounts.source(sheet, line)
        trades[line] = as_cash(trades[line], sheet.names[line], source.header, source.field == "market value")
    in_pence = pence_doubts([trades[line] for line in lines_where(in_money)])
    for kind in kinds.declarations:
        if kind.restate:
            lines = lines_where(kinds.among(kind.name))
            restated = for_every_line(kind.restate, [trades[line] for line in lines])
            for line, trade in zip(lines, restated, strict=True):
                trades[line] = trade
    return LineTerms(sheet.rows, trades, [*warnings, *contracts.decisions, *in_pence, *_not_used(held, contracts)])


def _not_used(held: HeldLines, contracts: Contracts) -> list[Decision]:
    """Return what is said of the columns that bear on no price, and perhaps should."""
    uses = held.uses
    by_column = hidden_meanings(uses, held.signed, held.options) | unplain_bonds(uses, contracts.kinds)
    return [
        *swaps_held_as_bonds(contracts.kinds, held.amounts),
        *by_column.values(),
        *unread_columns(uses, already_named=by_column),
        *unread_ratings(uses),
        *calls_left_out(uses, contracts.maturities.dates, contracts.figures(terms.PRICE)),
        *terms_left_out(contracts, uses),
    ]


def _members(held: HeldLines, contracts: Contracts) -> dict[str, Iterable[Any]]:
    """Return the members of `Trade`, each for all the lines."""
    sheet = held.sheet
    kinds = contracts.kinds
    quantities = in_first_currencies(contracts, held.signed.values)
    years = contracts.maturities.years
    names = trade_names(contracts)

    units = quantities * contracts.figures(terms.MULTIPLIER)
    prices = contracts.figures(terms.PRICE)
    currencies = contracts.currencies
    market_values = in_quoted_unit(read_market_values(sheet, currencies, held.amounts), units, prices, currencies)
    stated_terms = {term.name: contracts.values(term) for term in terms.TRADE_TERMS}
    prices_matter = bool((kinds.priced_by(terms.PRICE) & ~np.isnan(prices)).any())

    prefix = f"{sheet.what} row "
    return {
        **stated_terms,
        "place": [f"{prefix}{number} ({name})" for (number, _), name in zip(sheet.rows, names, strict=True)],
        "name": names,
        "book": held.books or repeat(""),
        "kind": kinds.names,
        "quantity": quantities.tolist(),
        "currency": currencies,
        "counts": repeat("units"),
        "amount_currency": repeat(""),
        "years": or_none(years),
        "years_to_start": or_none(contracts.years_to_start),
        "on_future": contracts.on_future.tolist(),
        "market_value": or_none(market_values),
        "trade_date": or_none(read_trade_dates(sheet, needed=prices_matter)),
        "per_contract": per_contract_remedies(sheet, contracts.is_option & (units != quantities), quantities, prices),
        "extra_terms": _extra_terms(contracts),
    }


def _extra_terms(contracts: Contracts) -> Iterable[tuple[tuple[str, Any], ...]]:
    """Return `Trade.extra_terms` for each line."""
    extras = dict.fromkeys(term for kind in contracts.kinds.declarations for term in kind.extra_terms)
    if not extras:
        return repeat(())
    values = {term: contracts.values(term) for term in extras}
    return [
        tuple((term.name, values[term][line]) for term in KINDS[kind].extra_terms)
        for line, kind in enumerate(contracts.kinds.names)
    ]
