"""Sensitivities, and the approximations to P&L that are made of them. All are per unit of quantity."""

from dataclasses import replace

import numpy as np

from ..core.arrays import Floats
from ..market.state import Market, MarketState
from .blocks import Block
from .schedules import DAYS_IN_YEAR

__all__ = ["BASIS_POINT", "approximate_gains", "factor_slopes", "trade_greeks"]

BASIS_POINT = 1e-4
_BUMP = 1e-5
_SHARE_OF_MOVE = 0.01  # The step of the second difference along a scenario's move in rates.


def trade_greeks(block: Block, market: Market) -> Floats:
    """A row for each trade: value, cash delta, cash gamma for 1%, vega for a point, theta for a day, and DV01."""
    today, in_base = market.today, block.in_base(market.today)
    value, tomorrow, lower = (
        block.values(state)[:, 0]
        for state in (today, replace(today, age=1 / DAYS_IN_YEAR), today.shifted(-BASIS_POINT))
    )
    delta, gamma, vega = (in_base * greek for greek in block.instruments.spot_greeks(today))
    return np.column_stack([value, delta, gamma / 100, vega / 100, tomorrow - value, lower - value])


def factor_slopes(block: Block, market: Market) -> Floats:
    """The derivative of each trade's value (rows) in the move of each of the block's factors (columns)."""
    factors = block.factors
    steps = _BUMP * np.where(market.by_ratio[factors], 1.0, np.maximum(np.abs(market.levels[factors]), 0.1))
    moves = np.zeros((len(factors), len(market.names)))
    moves[np.arange(len(factors)), factors] = steps
    return (block.values(market.moved(moves)) - block.values(market.moved(-moves))) / (2 * steps)


def _convexity(block: Block, market: Market, state: MarketState) -> Floats:
    rates, today = np.flatnonzero(market.of_kind("rate", "spread")), market.today
    step = np.zeros_like(state.rows)
    step[rates] = _SHARE_OF_MOVE * (state.rows[rates] - today.rows[rates])
    up, down = (block.values(replace(today, rows=today.rows + move)) for move in (step, -step))
    return (up + down - 2 * block.values(today)) / (2 * _SHARE_OF_MOVE**2)


def approximate_gains(block: Block, market: Market, state: MarketState, second_order: bool) -> Floats:
    """First order in every factor, with the passing of time.

    `second_order` adds each option's gamma in its underlying, and the convexity of bonds and swaps.
    """
    today, factors, instruments = market.today, block.factors, block.instruments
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
