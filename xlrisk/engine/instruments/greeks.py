"""Sensitivities, and the approximations to P&L that are made of them. All are per unit of quantity."""

from dataclasses import replace

import numpy as np

from ..core.arrays import Floats
from ..market.state import Market, MarketState
from .blocks import Block
from .schedules import DAYS_IN_YEAR

__all__ = ["BASIS_POINT", "approximate_gains", "factor_slopes", "trade_greeks"]

BASIS_POINT = 1e-4
_BUMP = 1e-5  # Of a factor's level. A central difference then errs as little by rounding as by curvature.
_LEAST_LEVEL = 0.1  # A level near 0, as a rate's is, is bumped as if it were this.
_SHARE_OF_MOVE = 0.01  # The step of the second difference along a scenario's move in rates.


def trade_greeks(block: Block, market: Market) -> Floats:
    """A row for each trade: value, cash delta, cash gamma for 1%, vega for a point, theta for a day, and DV01."""
    today = market.today
    in_base = block.in_base(market.today)
    value = block.values(today)[:, 0]
    tomorrow = block.values(replace(today, age=1 / DAYS_IN_YEAR))[:, 0]
    at_lower_rates = block.values(today.shifted(-BASIS_POINT))[:, 0]
    delta, gamma, vega = (in_base * greek for greek in block.instruments.spot_greeks(today))
    return np.column_stack([value, delta, gamma / 100, vega / 100, tomorrow - value, at_lower_rates - value])


def factor_slopes(block: Block, market: Market) -> Floats:
    """The derivative of each trade's value (rows) in the move of each of the block's factors (columns)."""
    factors = block.factors
    steps = _BUMP * np.where(market.by_ratio[factors], 1.0, np.maximum(np.abs(market.levels[factors]), _LEAST_LEVEL))
    moves = np.zeros((len(factors), len(market.names)))
    moves[np.arange(len(factors)), factors] = steps
    return (block.values(market.moved(moves)) - block.values(market.moved(-moves))) / (2 * steps)


def _convexity(block: Block, market: Market, state: MarketState) -> Floats:
    """Return half the second derivative along each scenario's move in rates and spreads."""
    rates = np.flatnonzero(market.of_kind("rate", "spread"))
    today = market.today
    step = np.zeros_like(state.rows)
    step[rates] = _SHARE_OF_MOVE * (state.rows[rates] - today.rows[rates])
    up, down = (block.values(replace(today, rows=today.rows + move)) for move in (step, -step))
    return (up + down - 2 * block.values(today)) / (2 * _SHARE_OF_MOVE**2)


def approximate_gains(block: Block, market: Market, state: MarketState, second_order: bool) -> Floats:
    """Return gains to first order in every factor, with the passing of time, shaped (trades, scenarios).

    `second_order` adds each option's gamma in its underlying, and the convexity of bonds and swaps.
    """
    today = market.today
    factors = block.factors
    instruments = block.instruments
    units = np.where(market.by_ratio[factors], market.levels[factors], 1.0)[:, None]
    gains = factor_slopes(block, market) @ ((state.rows[factors] - today.rows[factors]) / units)
    if state.age:
        gains += block.values(replace(today, age=state.age)) - block.values(today)
    if second_order and instruments.has_optionality:
        returns = instruments.spots(state) / instruments.spots(today) - 1
        gains += 0.5 * (block.in_base(today) * instruments.spot_greeks(today).gamma)[:, None] * returns**2
    if second_order and instruments.has_convexity:
        gains += _convexity(block, market, state)
    return gains
