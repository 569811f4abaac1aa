"""A desk's questions: which method says what, where the risk comes from, and what a trade or a shock would do."""

from typing import Any

from ..api import copulas, portfolios
from ..api.calls import relayed
from ..api.method_options import ANY_METHOD
from ..engine.core.arrays import Settings
from .layout import blank_where_absent
from .registry import Rows, section
from .risk import FORMULAS

worksheet = section("Portfolios")
METHODS_HELP = "Method names, as text or a range. A method's main setting may follow a colon, as in garch:t."


@worksheet("Prices, 0.99, Holdings", options=copulas.COPULA_OPTIONS, marginals=FORMULAS["copula"].help)
def copula_table(data: Any, level: Any, position: Any, horizon: Any, marginals: Any, options: Settings) -> Rows:
    """Copula VaR and ES for each asset, each book and the total, in money and as a share of value.

    In a plain table, a single asset's figures come from its own distribution with no simulation, so their
    standard error is 0. Shares are of the absolute net value.
    """
    return relayed(copulas.copula_table(data, level, position, horizon, marginals, options=options)).table()


@worksheet(
    'Prices, 0.99, Holdings, 1, "normal, hist, garch:t"',
    options=portfolios.COMPARISON_OPTIONS,
    methods=f"{METHODS_HELP} Default: all but dcc.",
)
def risk_table(data: Any, level: Any, position: Any, horizon: Any, methods: Any, options: Settings) -> Rows:
    """VaR and ES by several methods, side by side. A method that cannot run says why in its row.

    `interval=0.9` adds bootstrap bounds, from 200 `resamples`. Several levels add a Level column.
    """
    return relayed(portfolios.compare_methods(data, level, position, horizon, methods, options=options)).table()


@worksheet(
    'Prices, 0.99, Holdings, 1, "normal"',
    options=portfolios.CONTRIBUTION_OPTIONS,
)
def risk_contrib(data: Any, level: Any, position: Any, horizon: Any, method: Any, options: Settings) -> Rows:
    """Stand-alone, marginal, component and incremental VaR and ES. The components sum to the total.

    There is a row for each line of the position, each book and the total. Marginal risk is per unit of money added;
    incremental risk is what closing the line would save. For a trade table, Position is each trade's value, and
    marginal risk is per unit of Quantity.

    `by=Sector`, `by=Desk, Book` or `by=currency` gives groups in place of the lines. `by=factor` and `by=class` have a
    row for each risk factor or class of them, and one for the cross terms. The last column, Row type, tells lines from
    groups and the total. The column before it is Book, and is empty if no book is named.
    """
    contributions = relayed(portfolios.contributions(data, level, position, horizon, method, options=options))
    rows = blank_where_absent(contributions.table())
    if contributions.has_books:
        return rows
    # The place of Book stays empty, as desk reports in users' hands take any header there for a sign of books.
    return [[*row[:-1], "", row[-1]] for row in rows]


@worksheet(
    'Prices, 0.99, Holdings, {"NASDAQ", -500000}',
    required=4,
    options=ANY_METHOD,
    trade="The change in the position, in the same form. A table may name assets that are not yet held.",
)
def risk_whatif(data: Any, level: Any, position: Any, trade: Any, method: Any, options: Settings) -> Rows:
    """VaR and ES before and after a trade, on the same days and the same simulated paths."""
    return relayed(portfolios.what_if(data, level, position, trade, method, options=options)).table()
