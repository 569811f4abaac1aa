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

_NEARLY_ALL = 1 - 1e-9  # Of a position's worth. The long way may round a loss differently in its last digits.


def _unknown(count: int) -> Floats:
    return np.full((2, count), np.nan)


def _suits(book: Portfolio, model: Model) -> bool:
    """Whether the figure in money is a linear function of the fit's own."""
    if book.conventions.stretches_shocks or model.joint or model.rules.scaling not in ("model", "sqrt"):
        return False
    if model.rules.scales:
        return book.pricer.linear and not model.method.conditional
    return book.pricer.linear or book.single is None


def _in_money(batch: BatchFigures, model: Model, size: Floats | float, worth: Floats | float) -> Floats:
    """Return the batch's VaR and ES over the horizon, for a position of this size.

    A loss of about all that a long position is `worth` is left to the long way, which warns of it.
    """
    figures = np.array([batch.var, batch.es])
    if model.rules.scales or model.rules.relative:
        root, growth = model.rules.factors(batch.drifts)
        figures = root * figures + (growth - root) * batch.mean
    figures = size * figures + 0.0  # Adding zero turns -0.0 into 0.0.
    is_ordinary = np.isfinite(figures) & (figures < _NEARLY_ALL * worth)
    figures[:, ~is_ordinary.all(axis=0)] = np.nan
    return figures


def _worth(book: Portfolio, held: Floats) -> Floats | float:
    """Return the most that each row of amounts can lose. Only a long position in returns has a limit."""
    if book.return_unit is None or held.min() < 0:
        return np.inf
    return np.asarray(held.sum(axis=1) / book.return_unit)


def window_figures(
    book: Portfolio, model: Model, level: float, window: int, count: int, amounts: Floats | None = None
) -> tuple[Floats, dict[int, str]]:
    """Return the figures of a fit to each of the first `count` windows, and the first warning of each that gives one.

    `amounts` has a row for each window, where the holding changes.
    """
    batch = model.method.batch
    if batch is None or not _suits(book, model) or window + count - 1 > len(book.changes):
        return _unknown(count), {}
    if amounts is None:
        held = book.amounts[None]
    else:
        held = amounts[:count]
        if book.measured_in is not None or np.any(np.sign(held) != np.sign(book.amounts)):
            return _unknown(count), {}
    returns, side, size = model.series(book)
    if not (np.isfinite(returns).all() and np.isfinite(held).all()):
        return _unknown(count), {}
    windows = windows_of(returns, window)[:count]
    # One asset's returns serve for any amount of it. The P&L of several depends on each window's amounts.
    gains = None
    if amounts is not None and book.single is None:
        gains = book.gains

    def figures_of_block(rows: slice) -> BatchFigures:
        if gains is None:
            samples = windows[rows]
        else:
            samples = np.array([pnl_of(gains[row : row + window], held[row]) for row in range(count)[rows]])
        return batch(samples, level, side, **model.settings)

    figures = in_blocks(figures_of_block, windows.shape, wide=model.method.conditional)
    sizes = size if book.single is None else np.abs(held[:, book.single])
    return _in_money(figures, model, sizes, _worth(book, held)), figures.warnings


def _sums_of_the_others(pnl: Floats) -> Floats:
    """Return, for each row, the sum of all the other rows.

    Taking the row from the total would lose the digits of small rows beside a large one.
    """
    others = np.empty_like(pnl)
    earlier = np.zeros(pnl.shape[1])
    for row in range(len(pnl)):
        others[row] = earlier
        earlier += pnl[row]
    later = np.zeros(pnl.shape[1])
    for row in reversed(range(len(pnl))):
        others[row] += later
        later += pnl[row]
    return others


def line_figures(book: Portfolio, lines: Lines, model: Model, level: float) -> tuple[Floats, Floats]:
    """Return the figures of each line alone, and those of the portfolio without it. Warnings are not kept.

    The P&L is summed in another order than the book's own. That could make a searched fit jump, so this serves
    only the methods whose marginal risk is in closed form.
    """
    batch = model.method.batch
    assets = list(lines.assets)
    is_linear = _suits(book, model) and book.pricer.linear and not model.given("in_data_units")
    if batch is None or not is_linear or model.rules.strict or model.method.marginal is None:
        return _unknown(len(assets)), _unknown(len(assets))

    def figures_of(pnl: Floats) -> Floats:
        figures = in_blocks(lambda rows: batch(pnl[rows], level, 1, **model.settings), pnl.shape)
        return _in_money(figures, model, size=1.0, worth=np.inf)

    gains = np.ascontiguousarray(book.gains.T)
    pnl_without = _sums_of_the_others(gains * book.amounts[:, None])
    if assets != list(range(len(gains))):  # The rows are by asset, and are needed by line.
        gains = gains[assets]
        pnl_without = pnl_without[assets]
    held_by_other_lines = book.amounts[assets] - lines.amounts
    for line in np.flatnonzero(held_by_other_lines).tolist():
        pnl_without[line] += held_by_other_lines[line] * gains[line]
    pnl_alone = gains * lines.amounts[:, None]
    return figures_of(pnl_alone), figures_of(pnl_without)
