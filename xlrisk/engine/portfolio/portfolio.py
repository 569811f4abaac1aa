"""Amounts of instruments, and the history of the risk factors that move them."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Self

import numpy as np

from ..core.arrays import Floats
from ..core.errors import BadInput, require_observations
from ..core.notes import warn
from ..core.preconditions import whole_horizon
from ..core.progress import checkpoint
from ..instruments.pricing import Pricer, stock_pricer
from ..losses.rules import Rules
from .conventions import PLAIN, Conventions
from .lines import Lines

__all__ = ["Portfolio"]

_TERMS_AT_ONCE = 100_000_000  # Between two chances to stop.


def _over_runs(combine: np.ufunc, values: Floats, periods: int) -> Floats:
    """Return the sum or product of every run of `periods` rows, with no copy of each run."""
    runs = np.lib.stride_tricks.sliding_window_view(values, periods, axis=0)
    rows = max(_TERMS_AT_ONCE // max(runs[0].size, 1), 2)
    blocks = []
    for block in np.array_split(runs, max(len(runs) // rows, 1)):
        checkpoint()
        blocks.append(combine.reduce(block, axis=2))
    return np.concatenate(blocks)


@dataclass(frozen=True)
class Portfolio:
    """What is held, how it is priced, and the history by which it is measured.

    Factors move, instruments are priced, and P&L is linear in the amounts. With no `revaluation`, each instrument is
    an amount of money in one asset, whose changes are its own factor.

    Parameters
    ----------
    changes : ndarray of shape (periods, factors)
        The factors' moves, oldest first.
    amounts : ndarray of shape (instruments,)
        How much of each instrument is held, negative if short. With no `revaluation` or `log_unit`, P&L is
        `changes @ amounts`. For returns in percent, an amount is thus a hundredth of the money.
    names : tuple of str
        The name of each instrument.
    simple_unit : float, optional
        Set if the changes are simple returns, which compound. Otherwise changes add. It is 0.01 for returns in percent
        and 1 for decimals, as the next two are.
    log_unit : float, optional
        Set if the changes are log returns that become money through exp.
    return_unit : float, optional
        Set if they are returns of either sort, so that a long position cannot lose more than it holds.
    measured_in : float, optional
        The amount by which the P&L is divided before it is fitted, whatever is held. A portfolio that is derived from
        another needs it, for a threshold or a mean to keep its meaning.
    revaluation : Revaluation, optional
        A pricer of instruments that are not their own factors. The amounts are then quantities.
    conventions : Conventions, default PLAIN
        How the portfolio is measured. One that is revalued must send the horizon to the shocks.
    lines : Lines, optional
        The portfolio as its owner lists it. By default there is a line for each instrument.
    periods : int, default 1
        How many periods each row of changes spans.
    rows_are_runs : bool, default False
        Whether each row is already the change over the run of periods that ends there.

    Examples
    --------
    >>> Portfolio(returns, np.array([2e6, -5e5]), ("SP500", "WTI"), simple_unit=1.0).pnl
    """

    changes: Floats
    amounts: Floats
    names: tuple[str, ...]
    simple_unit: float | None = None
    log_unit: float | None = None
    return_unit: float | None = None
    measured_in: float | None = None
    _: KW_ONLY
    revaluation: Pricer | None = None
    conventions: Conventions = PLAIN
    lines: Lines | None = None
    periods: int = 1
    rows_are_runs: bool = False
    pricer: Pricer = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        pricer = self.revaluation or stock_pricer(self.log_unit)
        object.__setattr__(self, "pricer", pricer)
        if self.changes.ndim != 2 or not pricer.can_price(self.changes.shape[1], self.amounts.shape):
            raise BadInput(
                "a portfolio needs a column of changes for each factor, and an amount of each instrument; got shapes "
                f"{self.changes.shape} and {self.amounts.shape}"
            )
        if pricer.needs_stretched_shocks and not self.conventions.stretches_shocks:
            raise BadInput("a portfolio that is revalued needs conventions in which the horizon goes to the shocks")

    def _with(self, changes: Floats, amounts: Floats, names: tuple[str, ...], lines: Lines | None) -> Self:
        """It does what `replace` would in a third of the time, and a rolling run asks for it on every day."""
        return type(self)(
            changes,
            amounts,
            names,
            self.simple_unit,
            self.log_unit,
            self.return_unit,
            self.measured_in,
            revaluation=self.revaluation,
            conventions=self.conventions,
            lines=lines,
            periods=self.periods,
            rows_are_runs=self.rows_are_runs,
        )

    def holding(self, amounts: Floats) -> Self:
        """Return other amounts of the same instruments, which the owner's lines do not describe."""
        return self._with(self.changes, amounts, self.names, None)

    def during(self, rows: slice | np.ndarray) -> Self:
        return self._with(self.changes[rows], self.amounts, self.names, self.lines)

    def only(self, assets: Sequence[int]) -> Self:
        """Return the portfolio of some instruments, each of which is its own factor."""
        if len(assets) == len(self.amounts):
            return self
        kept = list(assets)
        names = tuple(self.names[asset] for asset in kept)
        return self._with(self.changes[:, kept], self.amounts[kept], names, None)

    def without_time(self) -> Self:
        """Return the portfolio with no time passing in its scenarios."""
        return replace(self, revaluation=self.pricer.without_time())

    @property
    def listed(self) -> Lines:
        """The owner's lines, or else a line for each instrument."""
        return self.lines or Lines(tuple(range(len(self.amounts))), self.amounts)

    @property
    def line_values(self) -> Floats:
        """What each line's amount is worth today."""
        lines = self.listed
        return lines.amounts * self.pricer.unit_values(lines.assets) / lines.unit + 0.0

    @property
    def factors(self) -> tuple[str, ...]:
        """The names of the columns of `changes`."""
        return self.pricer.factor_names(self.names)

    @property
    def held(self) -> list[int]:
        """The instruments that a fit must keep."""
        return self.pricer.instruments_to_price(self.amounts)

    @property
    def moving_factors(self) -> list[int]:
        """The factors that can move the P&L."""
        return self.pricer.factors_of(self.amounts)

    @property
    def single(self) -> int | None:
        """The one asset that is held, if it is to be fitted in its own units."""
        if self.measured_in is not None:
            return None
        return self.pricer.lone_instrument(self.amounts)

    @property
    def gains(self) -> Floats:
        """The P&L per unit of each instrument, shaped (periods, instruments)."""
        return self.pricer.gains(self.changes, self.periods)

    @property
    def pnl(self) -> Floats:
        return np.asarray(self.pricer.pnl(self.changes, self.periods, self.amounts[None])[0])

    def series(self) -> tuple[Floats, int, float]:
        """Return what a method fits, the side held (1 or -1), and the size that scales its loss.

        One asset is fitted in its own units, so that a threshold or a mean is given in them. Several are one P&L.
        """
        asset = self.single
        if asset is None:
            amount = self.measured_in or 1.0
            returns = self.pnl if amount == 1 else self.pnl / amount
        else:
            amount = float(self.amounts[asset])
            returns = self.changes[:, asset]
        side = -1 if amount < 0 else 1
        return returns, side, abs(amount)

    def overlapping(self, periods: int) -> Self:
        """Return the portfolio under the change over every run of `periods` rows."""
        periods = whole_horizon(periods)
        require_observations(len(self.changes), periods + 1, f"overlapping {periods}-period changes")
        if self.rows_are_runs:
            changes = self.changes[periods - 1 :]
        elif self.simple_unit is None:
            changes = _over_runs(np.add, self.changes, periods)
        else:
            growth = _over_runs(np.multiply, 1 + self.simple_unit * self.changes, periods)
            changes = (growth - 1) / self.simple_unit
        return replace(self, changes=changes, periods=periods, rows_are_runs=False)

    def in_circular_runs(self, periods: int) -> Self:
        """Return a row for the run that ends on each row. The first few begin at the other end of the history."""
        require_observations(len(self.changes), periods + 1, f"overlapping {periods}-period changes")
        wrapped = np.vstack([self.changes[1 - periods :], self.changes])
        return replace(self, changes=wrapped).overlapping(periods)

    def stretched(self, periods: int) -> Self:
        """Return the portfolio with each shock multiplied by the square root of the horizon."""
        changes = math.sqrt(periods) * self.changes
        if 1 < periods < len(changes):
            self._warn_of_unreal_volatilities(changes, periods)
        return replace(self, changes=changes, periods=periods)

    def _warn_of_unreal_volatilities(self, stretched: Floats, periods: int) -> None:
        """A volatility reverts to its mean, so the square root of time overstates its moves."""
        volatilities = self.pricer.volatility_factors
        if not volatilities:
            return
        totals = np.cumsum(np.vstack([np.zeros(len(volatilities)), self.changes[:, volatilities]]), axis=0)
        largest_real = np.abs(totals[periods:] - totals[:-periods]).max(axis=0)
        largest_stretched = np.abs(stretched[:, volatilities]).max(axis=0)
        if (largest_stretched > largest_real).any():
            worst = int(np.argmax(largest_stretched - largest_real))
            warn(
                f"scaled to {periods} periods, a shock moves {self.factors[volatilities[worst]]} by a factor of "
                f"{math.exp(largest_stretched[worst]):.2f}, and its largest real move in that time was "
                f"{math.exp(largest_real[worst]):.2f}; add scaling=overlap to use real moves"
            )

    def over(self, rules: Rules) -> Self:
        """Return the historical shocks over the horizon. A rule that scales the figure leaves them as they are."""
        if rules.overlaps:
            return self.overlapping(rules.horizon)
        if rules.scaling == "model":
            return self.stretched(rules.horizon)
        return self
