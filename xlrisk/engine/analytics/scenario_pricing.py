"""Stress scenarios: the moves of the factors that have no shock, and the P&L of a portfolio's parts."""

from dataclasses import replace

import numpy as np

from ..core.arrays import Floats
from ..core.errors import NoAnswer
from ..core.notes import warn
from ..instruments.pricing import pnl_of, stock_pricer
from ..market.state import NO_CURVE, Market
from ..matrices.covariance import covariance_with, to_correlation
from ..portfolio.grouping import Grouping
from ..portfolio.portfolio import Portfolio
from .split_pnl import SplitPnl, split_pnl

_LEAST_EIGENVALUE = 1e-8  # Of the shocked assets' correlations. Below it they move as one.
_FALL_TOO_FAR = "an unshocked asset's implied fall is more than 100%; give it a shock of its own"


def period_moves(book: Portfolio, first: int, stop: int) -> Floats:
    """Return the gain per unit of each asset, bought before row `first` and held through the row before `stop`."""
    changes = book.changes[first:stop]
    if book.simple_unit is not None:
        return (np.prod(1 + book.simple_unit * changes, axis=0) - 1) / book.simple_unit
    return stock_pricer(book.log_unit).gains(changes.sum(axis=0, keepdims=True))[0]


def conditional_moves(book: Portfolio, shocks: Floats) -> Floats:
    """Return the shocks, with each NaN replaced by that asset's expected move given the others (Kupiec 1998)."""
    given = ~np.isnan(shocks)
    if given.all():
        return shocks
    covariance = covariance_with(book.gains, given)
    correlation = to_correlation(covariance[given], np.array(book.names)[given].tolist())
    if np.linalg.eigvalsh(correlation)[0] < _LEAST_EIGENVALUE:
        raise NoAnswer("the shocked assets move as one in this history, so the others' response cannot be estimated")
    spreads = np.sqrt(np.diag(covariance[given]))
    expected = covariance @ (np.linalg.solve(correlation, shocks[given] / spreads) / spreads)
    moves = np.where(given, shocks, expected)
    if book.simple_unit is not None and (moves * book.simple_unit < -1).any():
        warn(_FALL_TOO_FAR)
    return moves


def following_prices(market: Market, prices: Floats, moves: Floats) -> Floats:
    """Return the moves of a market of prices, with each NaN replaced by that price's expected move.

    `prices` is their history, shaped (days, prices). The regression is of simple returns, or of differences for a price
    that does not move by ratio. No price falls below zero by ratio.
    """
    by_ratio = market.by_ratio
    changes = np.diff(prices, axis=0) / np.where(by_ratio, prices[:-1], 1.0)
    shocks = np.where(by_ratio, np.expm1(moves), moves)
    expected = conditional_moves(Portfolio(changes, np.ones(len(moves)), market.names), shocks)
    if (expected[by_ratio] < -1).any():
        warn(_FALL_TOO_FAR)
    with np.errstate(divide="ignore"):
        expected[by_ratio] = np.log1p(np.maximum(expected[by_ratio], -1.0))
    return np.where(np.isnan(moves), expected, moves)


def _shocked_curves(market: Market, moves: Floats) -> list[tuple[Floats, list[int]]]:
    """Return the tenors and the factors of each curve that has a shock."""
    curves = [curve for curve in market.curves[NO_CURVE + 1 :] if min(curve.rows) >= 0]
    shocked = [curve for curve in curves if not np.isnan(moves[list(curve.rows)]).all()]
    return [(np.array(curve.tenors), list(curve.rows)) for curve in shocked]


def following_tenors(market: Market, moves: Floats) -> Floats:
    """Return the moves, with a curve's unshocked tenors linear between its shocked ones, and flat beyond them."""
    filled = moves.copy()
    for tenors, factors in _shocked_curves(market, moves):
        given = ~np.isnan(moves[factors])
        filled[factors] = np.interp(tenors, tenors[given], moves[factors][given])
    return filled


def inner_tenors_left_behind(market: Market, moves: Floats) -> list[int]:
    """Return the factors that have no shock, lie between two shocked tenors, and would move if they followed."""
    filled = following_tenors(market, moves)
    left_behind = []
    for _, factors in _shocked_curves(market, moves):
        shocked = np.flatnonzero(~np.isnan(moves[factors]))
        inner = factors[shocked[0] : shocked[-1]]
        left_behind += [factor for factor in inner if np.isnan(moves[factor]) and filled[factor] != 0]
    return left_behind


def stress_by_instrument(book: Portfolio, gains: Floats) -> tuple[Floats, Floats]:
    """Return the P&L in each scenario, and that of each instrument, from their gains per unit."""
    return pnl_of(gains, book.amounts), gains * book.amounts + 0.0


def split_stress(book: Portfolio, moves: Floats, gains: Floats, grouping: Grouping) -> SplitPnl:
    """Return each part's P&L in scenarios whose factor moves and gains per unit are known. A row of NaN stays one."""
    answered = np.asarray(~np.isnan(gains).any(axis=1))
    if grouping.factor_sets:
        # A scenario with no figure is priced as no move, so that the parts have names even if none has a figure.
        stressed = replace(book, changes=np.where(answered[:, None], moves, 0.0))
    else:
        stressed = Portfolio(gains, book.amounts, book.names, lines=book.lines)
    parts = split_pnl(stressed, grouping)
    parts.values[~answered] = np.nan
    return parts
