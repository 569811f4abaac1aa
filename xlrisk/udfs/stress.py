"""What past periods and given shocks would do to today's position."""

from typing import Any

from ..api.calls import relayed
from ..api.stress import STRESS_OPTIONS, stress
from ..engine.core.arrays import Settings
from .registry import Rows, section

worksheet = section("Portfolios")


@worksheet(
    'Prices, Holdings, {"Name", "Start", "End", "SP500"; "Sell-off", "2018-01-26", "2018-02-08", ""; "Crash", '
    '"", "", -0.2}',
    required=3,
    options=STRESS_OPTIONS,
    scenarios="A header of Name, Start, End and asset names, then a row of dates or of shocks for each scenario.",
)
def stress_pnl(data: Any, position: Any, scenarios: Any, options: Settings) -> Rows:
    """The P&L of today's position over past date ranges or under given shocks. A gain is positive.

    A range of dates runs from the close of its start to the close of its end, on each asset's own trading days. A shock
    of -20% is a fall of 20% in value, and the `shocks` option says what a plain number means. An asset with no shock
    moves as its past relation to the shocked assets predicts, unless a column headed `All assets` gives it a shock.
    Scenarios may also be rows of name, start, end, or rows of name, asset, shock. The result shows the total, then
    each book, then each asset; or the parts that `by` names.

    For a trade table, a shock to a price or a volatility is relative, and one to a rate or a spread is written `50bp`.
    A column headed `USD` shifts that whole curve. A factor with no shock stays still, and the Note names it.
    `unshocked=follow` or `unshocked=still` overrides either default.
    """
    return relayed(stress(data, position, scenarios, options=options)).table()
