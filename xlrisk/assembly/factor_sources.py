"""Where a portfolio's risk factors come from in the data: each line's own column, or a market that prices trades."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from ..engine.core.results import Rows
from ..engine.market.state import FactorKind
from ..engine.portfolio.lines import Lines
from ..inputs.arguments.factor_shocks import NamedFactors, named_factors
from ..inputs.base.currencies import currency_of, major_unit, pair_of
from ..inputs.holdings.labels import Labels
from ..inputs.layout.header_hints import names_a_rate
from ..inputs.market.factor_headers import read_headers
from ..inputs.market.moves import prices_in
from ..inputs.meaning.history import History

if TYPE_CHECKING:
    from .priced import PricedBook


class Description(NamedTuple):
    """What DATA_CHECK says of a portfolio's amounts and of its factors' changes.

    `prices` is the history to which the signs of spoilt prices apply. `details` are further rows of name, value and
    a list of remarks.
    """

    amounts: str
    changes: str
    units_of_differences: str
    prices: History
    details: Rows


class FactorSource(Protocol):
    @property
    def priced(self) -> "PricedBook | None":
        """The trades and their market, where lines are priced from other factors than their own prices."""

    @property
    def factor_names(self) -> tuple[str, ...]: ...

    def factor_kinds(self) -> Sequence[FactorKind]: ...

    def named_factors(self) -> NamedFactors:
        """Return the names by which a table of horizons can give each factor."""

    def line_currencies(self) -> list[str]:
        """Return each line's currency, with pence as pounds. It is empty where nothing says."""

    def describe(self, history: History) -> Description: ...


class OwnColumns(NamedTuple):
    """Each line moves with one column of the data. `assets` has that column's place in the history."""

    history: History
    assets: Sequence[int]
    labels: Labels
    in_shares: bool
    base: str
    priced: None = None

    @property
    def factor_names(self) -> tuple[str, ...]:
        return self.history.names

    def factor_kinds(self) -> list[FactorKind]:
        """By the headers. A rate or a spread is held by its differences, so a stock named 3M stays a price."""
        history = self.history
        table = history.table
        headers = read_headers(table, {})
        kinds: dict[int, FactorKind] = {}
        if history.form == "diff":
            for column, level in zip(history.columns, history.last_prices.tolist(), strict=True):
                series = table.series[column]
                if series.header and names_a_rate(series.name, series.notes, abs(level)):
                    is_spread = names_a_rate(series.name, series.notes, math.inf)  # Only a spread has any level.
                    kinds[column] = "spread" if is_spread else "rate"
            for curve in headers.curves.values():
                kinds.update(dict.fromkeys((point.index for point in curve.values()), "rate"))
            kinds.update(dict.fromkeys((spread.index for spread in headers.spreads.values()), "spread"))
        kinds.update(dict.fromkeys((vol.index for vol in headers.vols.values()), "vol"))
        kinds.update(dict.fromkeys(headers.pairs.values(), "fx"))
        return [kinds.get(column, "price") for column in history.columns]

    def named_factors(self) -> NamedFactors:
        columns = {column: [factor] for factor, column in enumerate(self.history.columns)}
        return NamedFactors(self.history.table, [columns], follows_columns=True)

    def line_currencies(self) -> list[str]:
        header = self.labels.currency_header
        stated = self.labels[header] if header else ("",) * len(self.assets)
        currencies = []
        for text, asset in zip(stated, self.assets, strict=True):
            pair = pair_of(self.history.names[asset])
            otherwise = pair[1] if pair else self.base
            currencies.append(major_unit(currency_of(text) or text or otherwise))
        return currencies

    def describe(self, history: History) -> Description:
        amounts = "shares, at their last prices" if self.in_shares else "money"
        return Description(amounts, history.form, "differences", history, [])


@dataclass(frozen=True)
class MarketFactors:
    """Each line is a trade, priced from the factors that it needs."""

    priced: "PricedBook"

    def lines(self, labels: Labels) -> Lines:
        quantities = self.priced.quantities
        return Lines(tuple(range(len(quantities))), quantities, self.priced.books, labels, labels.id_header)

    @property
    def factor_names(self) -> tuple[str, ...]:
        return self.priced.market.names

    def factor_kinds(self) -> Sequence[FactorKind]:
        return self.priced.market.kinds

    def named_factors(self) -> NamedFactors:
        return named_factors(self.priced.factors)

    def line_currencies(self) -> list[str]:
        return [major_unit(link.currency) for link in self.priced.links]

    def describe(self, history: History) -> Description:
        from .descriptions import descriptions  # The instruments load only when trades are held.

        priced = self.priced
        of_market = [decision.text for decision in priced.decisions if decision.subject == "Market"]
        details: list[list[Any]] = [["Base currency", priced.base or "none", list(dict.fromkeys(of_market))]]
        trades = zip(priced.values.tolist(), descriptions(priced), strict=True)
        for number, (value, text) in enumerate(trades, 1):
            details.append([f"Trade {number}", value, [text]])
        amounts = f"trades, valued in {priced.base or 'their own currency'}"
        return Description(amounts, "log and absolute", "by each header", prices_in(history, priced.market), details)
