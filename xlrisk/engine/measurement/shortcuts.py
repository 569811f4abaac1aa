"""A model's VaR and ES for many windows, or many lines of a portfolio, through its method's batches.

Each function gives two rows, of VaR and of ES, in money and over the horizon. They are NaN wherever the figure must
be found the long way, which is everywhere if the method or the rules have no batch.
"""

import numpy as np

from ..core.arrays import Floats
from ..instruments.pricing import pnl_of
from ..losses.batches import BatchFigures, in_blocks, windows_of
from ..portfolio.lines import Lines
from ..portfolio.portfolio import Portfolio
from .model import Model

__all__ = ["line_figures", "window_figures"]


def _suits(book: Portfolio, model: Model) -> bool:
    """Whether the figure in money is a linear function of the fit's own."""
    if book.conventions.stretches_shocks or model.joint or model.rules.scaling not in ("model", "sqrt"):
        return False
    if model.rules.scales:
        return book.pricer.linear and not model.method.conditional
    return book.pricer.linear or book.single is None


def _in_money(found: BatchFigures, model: Model, size: Floats | float, worth: Floats | float) -> Floats:
    """A loss of about all that a long position is `worth` is left to the long way, which warns of it."""
    figures = np.array([found.var, found.es])
    if model.rules.scales or model.rules.relative:
        root, growth = model.rules.factors(found.drifts)
        figures = root * figures + (growth - root) * found.mean
    figures = size * figures + 0.0
    figures[:, ~np.all(np.isfinite(figures) & (figures < (1 - 1e-9) * worth), axis=0)] = np.nan
    return figures


def window_figures(
    book: Portfolio, model: Model, level: float, window: int, count: int, amounts: Floats | None = None
) -> tuple[Floats, dict[int, str]]:
    """For a fresh fit to each of the first `count` windows, with the first warning of each that gives one.

    `amounts` has a row for each window, where the holding changes.
    """
    batch, unknown = model.method.batch, np.full((2, count), np.nan)
    held = book.amounts[None] if amounts is None else amounts[:count]
    if batch is None or not _suits(book, model) or window + count - 1 > len(book.changes):
        return unknown, {}
    if amounts is not None and (book.measured_in is not None or np.any(np.sign(held) != np.sign(book.amounts))):
        return unknown, {}
    returns, side, size = model.series(book)
    if not (np.isfinite(returns).all() and np.isfinite(held).all()):
        return unknown, {}
    windows = windows_of(returns, window)[:count]
    gains = None if amounts is None or book.single is not None else book.gains

    def of_block(rows: slice) -> BatchFigures:
        samples = windows[rows]
        if gains is not None:
            samples = np.array([pnl_of(gains[row : row + window], held[row]) for row in range(count)[rows]])
        return batch(samples, level, side, **model.settings)

    found = in_blocks(of_block, windows.shape, wide=model.method.conditional)
    sizes = size if book.single is None else np.abs(held[:, book.single])
    worth = np.inf if book.return_unit is None or held.min() < 0 else held.sum(axis=1) / book.return_unit
    return _in_money(found, model, sizes, worth), found.warnings


def _sums_of_the_others(pnl: Floats) -> Floats:
    """Of each row. Taking it from the total would lose the digits of small rows beside a large one."""
    others, running = np.empty_like(pnl), np.zeros(pnl.shape[1])
    for row in range(len(pnl)):
        others[row] = running
        running += pnl[row]
    running[:] = 0
    for row in reversed(range(len(pnl))):
        others[row] += running
        running += pnl[row]
    return others


def line_figures(book: Portfolio, lines: Lines, model: Model, level: float) -> tuple[Floats, Floats]:
    """For each line alone, and for the portfolio without it. Warnings are not kept.

    The P&L is summed in another order than the book's own. That could make a searched fit jump, so this serves
    only the methods whose marginal risk is in closed form.
    """
    batch, assets = model.method.batch, list(lines.assets)
    plain = _suits(book, model) and book.pricer.linear and not model.given("in_data_units")
    if batch is None or not plain or model.rules.strict or model.method.marginal is None:
        return np.full((2, len(assets)), np.nan), np.full((2, len(assets)), np.nan)

    def figures(pnl: Floats) -> Floats:
        found = in_blocks(lambda rows: batch(pnl[rows], level, 1, **model.settings), pnl.shape)
        return _in_money(found, model, 1.0, np.inf)

    gains = np.ascontiguousarray(book.gains.T)
    without = _sums_of_the_others(gains * book.amounts[:, None])
    if assets != list(range(len(gains))):
        gains, without = gains[assets], without[assets]
    rest = book.amounts[assets] - lines.amounts
    for line in np.flatnonzero(rest).tolist():  # Other lines hold the same asset.
        without[line] += rest[line] * gains[line]
    return figures(gains * lines.amounts[:, None]), figures(without)
