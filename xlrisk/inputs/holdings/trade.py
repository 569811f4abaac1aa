"""One line of a trade table, as it was read. Nothing here has met the market yet."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple

from ..base.currencies import pair_of
from ..base.decisions import ToComplete
from .faults import LineFault, LinesRefused


class Trade(NamedTuple):
    """Rates and volatilities are decimals, and dates are serial numbers. None or empty text is a blank.

    Attributes
    ----------
    place : Where it stands, for messages, such as "position row 4 (ACME 105 call 2025-09-19)".
    name, book : Its Id, or what it is; and its book.
    kind : The name of its declaration, in `kinds/`.
    underlying : A market column, a currency pair or a curve, as it was written. Empty for cash, or the default curve.
    quantity : Signed shares, contracts, face or notional. A positive swap receives fixed.
    currency : In capitals, with GBX for pence. Empty for the default.
    counts : What a stock's quantity counts: its `units`; `money` in its own currency; or money in a named currency,
        which `amount_currency` then gives, where empty means the base.
    maturity, years : A date, or a number of years in its place.
    start, years_to_start : The same, of a swap's Start.
    price : Today's, for one unit. A bond's is clean, and per 100.
    on_future : The underlying is a futures price, which has no carry.
    basis : Excel's code for the day count of accrued interest, 0 to 4.
    market_value, underlying_price, trade_date : What the line also states, to be checked against the market.
    extra_terms : The name and the value of each term that its instrument reads, and that is not a member here.
    """

    place: str
    name: str
    book: str
    kind: str
    underlying: str
    quantity: float
    multiplier: float = 1.0
    currency: str = ""
    counts: Literal["units", "money", "converted"] = "units"
    amount_currency: str = ""
    maturity: float | None = None
    years: float | None = None
    strike: float | None = None
    american: bool = False
    vol: float | None = None
    price: float | None = None
    dividend: float = 0.0
    on_future: bool = False
    coupon: float | None = None
    frequency: int = 2
    basis: int = 0
    credit: str = ""
    start: float | None = None
    fixing: float | None = None
    market_value: float | None = None
    underlying_price: float | None = None
    trade_date: float | None = None
    years_to_start: float | None = None
    extra_terms: tuple[tuple[str, Any], ...] = ()
    per_contract: str = ""  # The `headers=` that reads its Price by the contract, if Quantity x Price is its value.

    def term(self, name: str) -> Any:
        """Return the value of a term, whether it is a member or an extra one."""
        if name in self._fields:
            return getattr(self, name)
        return dict(self.extra_terms)[name]

    def price_remedies(self, spot: float) -> list[str]:
        """Return the option that reads its Price by the contract, if its stated value suggests that."""
        if not self.per_contract:
            return []
        if (self.price or 0.0) > max(spot, self.strike or 0.0):  # No option on one unit is worth so much.
            return [self.per_contract]
        return [ToComplete(f"{self.per_contract} if the quantity counts contracts", self.per_contract)]

    def refusal(self, problem: str, remedies: Sequence[str] = ()) -> LinesRefused:
        """Return its refusal. A loop over trades goes through `for_every_line`, so that all are refused at once."""
        return LinesRefused([LineFault.at(self.place, problem, remedies)])


def has_foreign_money(trades: Iterable[Trade], base: str) -> bool:
    """Whether some line is priced, counted or quoted in another currency than the base."""
    for trade in trades:
        pair = pair_of(trade.underlying)
        if not {trade.currency, trade.amount_currency, pair[1] if pair else ""} <= {"", base}:
            return True
    return False
