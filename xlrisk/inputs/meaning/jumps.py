"""Whether a jump is the market's own, or a fault of the data: a split that was not adjusted, or a slip.

A split moves a price by a simple ratio, give or take an ordinary day's move, and the days around it are ordinary. A
crash fits a ratio only by chance. It is traded heavily, other large moves come with it, and often other prices fall.
Moves are log changes throughout, or differences where a function says so.
"""

import math
from typing import NamedTuple

import numpy as np

from ...engine.core.arrays import Floats, Integers

LEAST_JUMP = 0.33  # A fall of 28%. A split of 3 for 2 is a fall of 33%.
_RATIOS = np.log([2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50, 100, 1000])
_THREE_FOR_TWO = math.log(1.5)  # No share is joined 2 for 3, so only a fall counts.
_FIVE_FOR_TWO = math.log(2.5)
_SMALL_RATIOS = np.log([5 / 4, 4 / 3])
_LEAST_SMALL_JUMP = 0.2
_USUAL_MISFIT = 0.05  # Of a jump from its ratio, as the price moves on the day of a split too.
_WIDEST_MISFIT = 3  # In a wild price, so many of the nearby moves.
_NEARBY = 10  # Rows on each side.
_CALM_ROWS = 20  # Before a jump, which give the usual move and the usual volume.
_FEWEST_AFTERSHOCKS = 3

# A split is so many times its blur, which is its misfit and the nearby moves together. Real falls of a third are far
# commoner than real halvings, so 3 for 2 needs more. benchmarks/false_alarms.py measures both kinds of error.
_SHARPNESS = 6.0
_SHARPNESS_OF_THREE_FOR_TWO = 10.5
_SHARPNESS_OF_A_SMALL_RATIO = 25.0  # Falls of a fifth or a quarter are commoner still.
_WEIGHT_OF_A_SIGN = 1.5  # Each sign of a crash raises the sharpness that is needed by this factor.
_WEIGHT_OF_VOLUME = 3.0  # Volume says more than any other sign, in both directions.

_AFTERSHOCKS = 3.0  # The moves after a crash are so many times those before.
_AFTERSHOCKS_IN_COMPANY = 2.0  # Fewer will do if other prices jumped too.
_LEAST_OVER_AFTERSHOCKS = 4  # Later moves that are as large as the first may all be in another unit.
_HEAVY_VOLUME = 4.0  # Times the usual.
_ORDINARY_VOLUME = 1.5
_IN_COMPANY = 0.2  # The other columns' typical move is at least this share of the jump.
_UNDONE = 0.7  # The share of a jump that a later one takes back, if the values between were wrong.


class Signs(NamedTuple):
    """What the rest of the table says of the day of a jump. NaN is unknown.

    `others` is the typical move of the other columns, `volume` the day's over the usual, and `adjusted` the move of
    the asset's adjusted close, if that is not the column itself.
    """

    others: float = math.nan
    volume: float = math.nan
    adjusted: float = math.nan


def jumps_in(moves: Floats) -> Integers:
    """Return the indices of the moves that are large enough for a split."""
    return (np.abs(moves) > LEAST_JUMP).nonzero()[0]


def possible_splits(moves: Floats) -> Integers:
    """Return the indices of the jumps, and of the smaller falls that a split of 5 for 4 or 4 for 3 could make."""
    return ((moves > LEAST_JUMP) | (moves < -_LEAST_SMALL_JUMP)).nonzero()[0]


def relative_volume(volumes: Floats) -> float:
    """Return the last volume over the usual one before it, or NaN if either is unknown."""
    before = volumes[-1 - _CALM_ROWS : -1]
    before = before[before > 0]
    if not len(before) or not volumes[-1] > 0:
        return math.nan
    return float(volumes[-1] / np.median(before))


def _nearest_ratio(move: float) -> float:
    """Return the log of the usual ratio that is nearest to a move, with the move's sign."""
    ratios = np.append(_RATIOS, [_THREE_FOR_TWO, _FIVE_FOR_TWO]) if move < 0 else _RATIOS
    return math.copysign(ratios[np.argmin(np.abs(ratios - abs(move)))], move)


def fits_a_ratio(move: float) -> bool:
    """Return whether a move is within an ordinary day's move of a usual ratio."""
    return abs(move - _nearest_ratio(move)) < _USUAL_MISFIT


def _nearby_move(moves: Floats, index: int) -> float:
    """Return the root mean square of the moves around one. Other jumps may be faults too, and are left out."""
    nearby = moves[max(index - _NEARBY, 0) : index + _NEARBY + 1]
    nearby = nearby[np.abs(nearby) <= LEAST_JUMP]
    if not len(nearby):
        return LEAST_JUMP
    return math.sqrt(np.mean(nearby**2))


def _aftershocks(moves: Floats, index: int) -> tuple[float, float]:
    """Return the usual size of the moves before one, and of those after it. Both are 0 if there are too few."""
    before = moves[max(index - _CALM_ROWS, 0) : index]
    after = moves[index + 1 : index + 1 + _NEARBY]
    if min(len(before), len(after)) < _FEWEST_AFTERSHOCKS:
        return 0.0, 0.0
    return float(np.mean(np.abs(before))), float(np.median(np.abs(after)))


def _is_in_company(move: float, signs: Signs) -> bool:
    return signs.others / move > _IN_COMPANY


def _has_aftershocks(moves: Floats, index: int, signs: Signs) -> bool:
    before, after = _aftershocks(moves, index)
    needed = _AFTERSHOCKS_IN_COMPANY if _is_in_company(moves[index], signs) else _AFTERSHOCKS
    return after > needed * before and abs(moves[index]) > _LEAST_OVER_AFTERSHOCKS * after


def is_aftershock(moves: Floats, index: int, shock: int) -> bool:
    """Return whether a move is part of the turmoil that follows a real one at `shock`."""
    return bool(0 < index - shock <= _NEARBY and abs(moves[index]) < abs(moves[shock]) / 2)


def is_undone(moves: Floats, index: int) -> bool:
    """Return whether a jump takes back, or is taken back by, another nearby."""
    nearby = moves[max(index - _NEARBY, 0) : index + _NEARBY + 1]
    return bool((nearby / moves[index] < -_UNDONE).any())


def _is_small_split(moves: Floats, index: int, signs: Signs) -> bool:
    """Return whether a fall of under a jump is a split. It must fit closely in a calm, or be traded as on any day."""
    size = -float(moves[index])
    misfit = float(np.abs(_SMALL_RATIOS - size).min())
    if signs.volume > _HEAVY_VOLUME or _is_in_company(-size, signs):
        return False
    others = moves.copy()
    others[index] = np.nan
    needed = _SHARPNESS_OF_A_SMALL_RATIO
    if signs.volume < _ORDINARY_VOLUME * math.exp(size):
        needed /= _WEIGHT_OF_VOLUME
    return size > needed * math.hypot(misfit, _nearby_move(others, index))


def is_split(moves: Floats, index: int, signs: Signs) -> bool:
    """Return whether a jump in a price is likelier a split, or a change of unit, than a move of the market."""
    move = float(moves[index])
    if abs(move - signs.adjusted) > LEAST_JUMP / 2:  # The vendor has taken it out of the adjusted close.
        return True
    if abs(move) <= LEAST_JUMP:
        return _is_small_split(moves, index, signs)
    ratio = _nearest_ratio(move)
    misfit = abs(move - ratio)
    if abs(move - signs.others - ratio) < misfit:
        misfit = abs(move - signs.others - ratio)
    nearby_move = _nearby_move(moves, index)
    if misfit > max(_USUAL_MISFIT, _WIDEST_MISFIT * nearby_move):
        return False

    needed = _SHARPNESS_OF_THREE_FOR_TWO if ratio == -_THREE_FOR_TWO else _SHARPNESS
    if _has_aftershocks(moves, index, signs):
        needed *= _WEIGHT_OF_A_SIGN
    if _is_in_company(move, signs):
        needed *= _WEIGHT_OF_A_SIGN
    more_shares = max(math.exp(-ratio), 1.0)  # After a split the same money buys so many times the shares.
    if signs.volume > _HEAVY_VOLUME * more_shares:
        needed *= _WEIGHT_OF_VOLUME
    elif signs.volume > 0 and move < 0 and misfit < _USUAL_MISFIT and not _is_in_company(move, signs):
        return True  # However wild the days around it, no price crashes alone without heavy trade.
    elif signs.volume < _ORDINARY_VOLUME * more_shares:
        needed /= _WEIGHT_OF_A_SIGN
    return abs(move) > needed * math.hypot(misfit, nearby_move)


def is_market_move(moves: Floats, index: int, signs: Signs) -> bool:
    """Return whether a move far beyond the rest shows itself to be real. These moves may be differences.

    It stays, and it is traded heavily or is followed by turmoil, as when a peg breaks.
    """
    if is_undone(moves, index):
        return False
    return signs.volume > _HEAVY_VOLUME or _has_aftershocks(moves, index, signs)
