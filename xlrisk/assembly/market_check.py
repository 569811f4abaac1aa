"""Whether a market can price each line of a position. Nothing is measured."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..engine.core.arrays import Settings
from ..engine.core.errors import BadInput
from ..inputs.base.currencies import pair_of
from ..inputs.holdings.fault_summary import refusal_of_all
from ..inputs.holdings.faults import LineFault, LinesRefused
from ..inputs.holdings.result import Holdings
from ..inputs.holdings.trade import Trade
from ..inputs.holdings.unknown_names import lines_of_unknown_names
from ..inputs.layout.table import Table
from ..inputs.options.parsing import without


@dataclass(frozen=True)
class MarketCheck:
    """A market, and the options by which it is read. `for_risk` is false where the lines are only valued."""

    table: Table
    options: Settings
    what: str = "position"
    for_risk: bool = True
    _is_empty: dict[str, bool] = field(default_factory=dict)

    def require_priced(self, held: Holdings) -> None:
        """Refuse the lines that the first step to find any cannot price."""
        if held.trades is not None:
            self._require_trades_priced(held.trades)
        elif held.names is not None and held.origin is not None and self.table.headed:
            # A table that `base=` leaves plain is tried as trades if it is refused, and a pair may be priced then.
            has_second_attempt = "base" in self.options and bool(held.labels.currency_header)
            self.require_columns(held, but_pairs=has_second_attempt)
            faults = []
            for row, name, amount in zip(held.origin.rows, held.names, held.amounts.tolist(), strict=True):
                if amount and self._has_no_values(name):
                    faults.append(self._empty_column(f"{self.what} row {row} ({name})", name))
            _refuse(faults)

    def require_columns(self, held: Holdings, but_pairs: bool = False) -> None:
        """Refuse the lines of a plain table whose names head no column."""
        table = self.table
        if not table.headed:
            return
        faults = lines_of_unknown_names(held, self.what, table.knows, table.names, f"has no column in the {table.what}")
        if but_pairs:
            faults = [fault for fault in faults if not pair_of(fault.unknown_name)]
        if faults and held.origin is None:
            raise refusal_of_all(faults)
        _refuse(faults)

    def _require_trades_priced(self, trades: Sequence[Trade]) -> None:
        from .links import unknown_underlyings  # The instruments load only when trades are held.
        from .priced import price_book

        # These come first, since such a line may be all that brings a second currency into the book.
        _refuse(unknown_underlyings(trades, self.table))
        empty = [trade for trade in trades if self._has_no_values(trade.underlying)]
        _refuse([self._empty_column(trade.place, trade.underlying) for trade in empty])
        price_book(self.table, trades, without(self.options, "strict"), self.for_risk)

    def _has_no_values(self, name: str) -> bool:
        if name not in self._is_empty:
            try:
                column = self.table.find(name)
                self._is_empty[name] = column is not None and bool(np.isnan(self.table.raw(column)[0]).all())
            except BadInput:  # That is a fault of the data, to be mended there.
                self._is_empty[name] = False
        return self._is_empty[name]

    def _empty_column(self, place: str, name: str) -> LineFault:
        return LineFault.at(place, f'has no prices, as the column "{name}" is empty')._replace(unknown_name=name)


def _refuse(faults: Sequence[LineFault]) -> None:
    if faults:
        raise LinesRefused(faults)
