"""Sensitivities, and the approximations to P&L that are made of them. All are per unit of quantity."""

from dataclasses import replace

import numpy as np

from ..core.arrays import Floats, Integers
from ..market.state import Market, MarketState
from .blocks import Block
from .schedules import DAYS_IN_YEAR

__all__ = ["BASIS_POINT", "approximate_gains", "factor_slopes", "has_gamma", "trade_greeks"]

BASIS_POINT = 1e-4
_BUMP = 1e-5  # Of a factor's level. A central difference then errs as little by rounding as by curvature.
_LEAST_LEVEL = 0.1  # A level near 0, as a rate's is, is bumped as if it were this.
_SHARE_OF_MOVE = 0.01  # The step of the second difference along a scenario's move in rates.
_SPOT_BUMP = 1e-4  # Of a price or a volatility. A second difference needs a longer step than a first.
_ROUNDING_IN_GAMMA = 1e-6  # Of the value and the delta. A smaller second difference is only their rounding.


def _differences(block: Block, today: MarketState, rows: Integers) -> tuple[Floats, Floats]:
    """Return x dV/dx and x² d²V/dx² for one instrument, where x is the level of each trade's row."""
    bumped = np.repeat(today.rows, 3, axis=1)
    bumped[rows] *= [1 - _SPOT_BUMP, 1, 1 + _SPOT_BUMP]
    down, value, up = block.own_values(replace(today, rows=bumped)).T
    first = (up - down) / (2 * _SPOT_BUMP)
    second = (up + down - 2 * value) / _SPOT_BUMP**2
    second[np.abs(second) <= _ROUNDING_IN_GAMMA * (np.abs(value) + np.abs(first))] = 0.0
    return first, second


def _spot_greeks(block: Block, today: MarketState) -> list[Floats | float]:
    """Return delta, gamma and vega as `SpotGreeks` has them, with any that the pricer omits found by differences."""
    delta, gamma, vega = block.instruments.spot_greeks(today)
    if block.price_rows is not None and (delta is None or gamma is None):
        first, second = _differences(block, today, block.price_rows)
        delta = first if delta is None else delta
        gamma = second if gamma is None else gamma
    if vega is None and block.vol_rows is not None and block.vols is not None:
        vega = _differences(block, today, block.vol_rows)[0] / block.vols
    return [0.0 if greek is None else greek for greek in (delta, gamma, vega)]


def _gamma(block: Block, today: MarketState) -> Floats | float:
    return _spot_greeks(block, today)[1]


def has_gamma(block: Block, today: MarketState) -> bool:
    """Return whether any of the trades is an option, or bends with its underlying's price as one does."""
    return block.instruments.has_optionality or bool(np.any(_gamma(block, today)))


def _spots(block: Block, state: MarketState) -> Floats:
    return block.instruments.spots(state) if block.price_rows is None else state.rows[block.price_rows]


def trade_greeks(block: Block, market: Market) -> Floats:
    """A row for each trade: value, cash delta, cash gamma for 1%, vega for a point, theta for a day, and DV01."""
    today = market.today
    in_base = block.in_base(market.today)
    value = block.values(today)[:, 0]
    tomorrow = block.values(replace(today, age=1 / DAYS_IN_YEAR))[:, 0]
    at_lower_rates = block.values(today.shifted(-BASIS_POINT))[:, 0]
    delta, gamma, vega = (in_base * greek for greek in _spot_greeks(block, today))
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
    units = np.where(market.by_ratio[factors], market.levels[factors], 1.0)[:, None]
    gains = factor_slopes(block, market) @ ((state.rows[factors] - today.rows[factors]) / units)
    if state.age:
        gains += block.values(replace(today, age=state.age)) - block.values(today)
    if second_order and has_gamma(block, today):
        returns = _spots(block, state) / _spots(block, today) - 1
        gains += 0.5 * (block.in_base(today) * _gamma(block, today))[:, None] * returns**2
    if second_order and block.instruments.has_convexity:
        gains += _convexity(block, market, state)
    return gains
