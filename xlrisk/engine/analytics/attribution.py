"""Where a portfolio's risk comes from. Components are Euler's (Tasche 1999): amount times marginal risk."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats
from ..core.progress import checkpoint
from ..instruments.pricing import FactorSet
from ..measurement.model import Model
from ..portfolio.grouping import Grouping, RowType
from ..portfolio.portfolio import Portfolio
from .part_risk import PartRisk, part_risk

__all__ = ["Contribution", "Shares", "contributions", "largest_lines"]


@dataclass(frozen=True)
class Shares:
    """One measure, VaR or ES, for one row.

    Parameters
    ----------
    stand_alone : The risk of the row's part, held alone.
    marginal : The change in the portfolio's risk per unit added to a line. None for any other row.
    component : The part's share of the portfolio's risk.
    incremental : What closing the part would save.
    """

    stand_alone: float
    marginal: float | None
    component: float
    incremental: float


@dataclass(frozen=True)
class Contribution:
    """One row of an attribution.

    Parameters
    ----------
    name, book : The line, group or set of factors; and its book, if it is in one or is one.
    amount : What it is worth today. NaN for a set of factors.
    var, es : Its `Shares` of each measure.
    row_type : "line", "subtotal", "group" or "total".
    """

    name: str
    book: str
    amount: float
    var: Shares
    es: Shares
    row_type: RowType = "line"


_NO_MARGINAL = (None, None)


def _shares(
    alone: Floats, marginal: Sequence[float | None], component: Floats, incremental: Floats
) -> tuple[Shares, Shares]:
    """Return those of VaR and of ES. Each argument has the two, in that order."""
    var, es = map(Shares, alone.tolist(), marginal, component.tolist(), incremental.tolist())
    return var, es


def _in_owners_units(marginal: Floats, book: Portfolio) -> Floats:
    """From marginal risk per unit of the portfolio's amounts, to the unit that its conventions give."""
    lines = book.listed
    per_quantity = marginal * lines.unit
    if book.conventions.marginal_per == "quantity":
        return per_quantity
    values = book.pricer.unit_values(lines.assets)[:, None]
    return np.divide(per_quantity, values, out=np.full(marginal.shape, np.nan), where=values != 0)


def _rows_of_lines(book: Portfolio, risk: PartRisk, grouping: Grouping) -> list[Contribution]:
    lines = book.listed
    values = book.line_values
    marginal, alone, incremental = risk.of_lines(grouping.groups, grouping.shows_lines)
    components = marginal * lines.amounts[:, None] + 0.0
    rows = []
    if grouping.shows_lines:
        marginals_shown = _in_owners_units(marginal, book).tolist()
        for line, asset in enumerate(lines.assets):
            var, es = _shares(alone[line], marginals_shown[line], components[line], incremental[line])
            book_name = lines.books[line] if lines.books else ""
            rows.append(Contribution(book.names[asset], book_name, float(values[line]), var, es))
    for row, group in enumerate(grouping.groups, len(rows)):
        checkpoint()
        var, es = _shares(alone[row], _NO_MARGINAL, components[group.lines].sum(axis=0), incremental[row])
        rows.append(Contribution(group.name, group.book, float(values[group.lines].sum()), var, es, group.row_type))
    return rows


def _rows_of_factors(risk: PartRisk, sets: Sequence[FactorSet]) -> list[Contribution]:
    rows = []
    for name, component, alone, incremental in zip(*risk.of_factors(sets), strict=True):
        var, es = _shares(alone, _NO_MARGINAL, component, incremental)
        rows.append(Contribution(name, "", math.nan, var, es))
    return rows


def contributions(book: Portfolio, model: Model, level: float, grouping: Grouping | None = None) -> list[Contribution]:
    """Split VaR and ES among a portfolio's lines, its groups of lines, or its risk factors.

    Parameters
    ----------
    book : Portfolio
        The portfolio, with its history and its lines.
    model : Model
        The method, with its settings and the rules for the horizon.
    level : float
        The confidence level, such as 0.99.
    grouping : Grouping, optional
        The parts. By default they are each line and then each book.

    Returns
    -------
    list of Contribution
        One for each part, and last the total. Sets of factors are followed by the passing of time, if it passes, and by
        the cross terms. The components of the lines, of the groups or of the factors add up to the total.

    Notes
    -----
    Risk is proportional to the amounts, so by Euler's theorem it is the sum of amount times marginal risk (Tasche
    1999). Where a setting such as a fixed threshold breaks that proportion, or the P&L is always zero, `NoAnswer` is
    raised. The stand-alone risk of a set of factors is that of moving only those.
    """
    lines = book.listed
    grouping = grouping or Grouping.of_lines_and_books(lines)
    if grouping.factor_sets:
        risk = part_risk(book, model, level, len(grouping.factor_sets) + 2)  # With time and the cross terms.
        rows = _rows_of_factors(risk, grouping.factor_sets)
    else:
        risk = part_risk(book, model, level, len(lines.assets) + len(grouping.groups))
        rows = _rows_of_lines(book, risk, grouping)
    var, es = _shares(risk.totals, _NO_MARGINAL, risk.totals, risk.totals)
    return [*rows, Contribution("Total", "", float(book.line_values.sum()), var, es, "total")]


def largest_lines(rows: Sequence[Contribution], count: int) -> list[Contribution]:
    """Return the rows of largest component VaR, and the rest as one, of which only amount and components add up."""
    ordered = sorted(rows, key=lambda row: -abs(row.var.component))
    rest = ordered[count:]
    if not rest:
        return ordered
    var = Shares(math.nan, None, sum(row.var.component for row in rest), math.nan)
    es = Shares(math.nan, None, sum(row.es.component for row in rest), math.nan)
    amount = sum(row.amount for row in rest)
    return [*ordered[:count], Contribution(f"{len(rest)} others", "", amount, var, es)]
