"""Signs of bad market data: stale runs, outliers and implausible moves."""

import numpy as np

from ...engine.core.arrays import Floats, Integers, highest

STALE_RUN = 5
_OUTLIER_DEVIATIONS = 8
_HUGE_LOG_MOVE = 0.5  # A fall of 39%, or a rise of 65%.
_FEWEST_FOR_SLIPS = 20
# A normal's standard deviation, in median and in mean absolute deviations.
_SD_IN_MEDIAN_DEVIATIONS = 1.4826
_SD_IN_MEAN_DEVIATIONS = 1.2533
# So many rows, and so many steps that are not zero, on each side of a run show how coarse the quote was at the time.
_ROWS_AROUND_RUN = 30
_STEPS_AROUND_RUN = 10
_ONE_TICK = 1.25  # Times the least step. In returns a tick's size drifts with the price.
_OFTEN_ONE_TICK = 0.2  # The share of a coarse quote's steps.
_OFTEN_STILL = 0.1  # The share of zero changes in a quote that is coarse.
_LONGEST_CHANCE_RUN = 4 * STALE_RUN - 1
_LEAST_CHANCE = 0.01  # That some such run occurs among the rows around it.
# A slip is so many times the largest usual move, or fewer if it is huge.
_SLIP = 12
_HUGE_SLIP = 5
_MOST_PASSED_OVER = 30
# A glance passes a column whose largest move is within so many usual ones, and is a smaller return than this.
_CALM_MOVES = 9
_CALM_RETURN = 0.2


def stale_runs(changes: Floats) -> list[tuple[int, int]]:
    """Return the first index and the length of each long run of zero changes, longest first."""
    zeros = (changes == 0).nonzero()[0]
    reach = STALE_RUN - 1  # From the first zero of the shortest run to its last.
    if len(zeros) < STALE_RUN or not np.count_nonzero(zeros[reach:] - zeros[:-reach] == reach):
        return []
    starts, stops = np.flatnonzero(np.diff(np.concatenate([[0], changes == 0, [0]]))).reshape(-1, 2).T
    long = stops - starts >= STALE_RUN
    return sorted(zip(starts[long].tolist(), (stops - starts)[long].tolist(), strict=True), key=lambda run: -run[1])


def is_chance(steps: Floats, first: int, length: int) -> bool:
    """Return whether a run of zero steps is to be expected, in a quote so coarse that it often stays put.

    Such are a price in eighths, a pegged currency and a rate near zero. Each often moves by a single tick,
    while a price that was not updated moves by any amount.
    """
    stop = first + length
    before = steps[:first][~np.isnan(steps[:first])]
    after = steps[stop:][~np.isnan(steps[stop:])]
    around = np.append(before[-_ROWS_AROUND_RUN:], after[:_ROWS_AROUND_RUN])
    nearest = np.abs(np.append(before[before != 0][-_STEPS_AROUND_RUN:], after[after != 0][:_STEPS_AROUND_RUN]))
    if len(nearest) < _STEPS_AROUND_RUN or np.mean(nearest < _ONE_TICK * nearest.min()) < _OFTEN_ONE_TICK:
        return False
    still = float(np.mean(around == 0))
    if still < _OFTEN_STILL:
        return False
    return length <= _LONGEST_CHANCE_RUN or len(around) * still**length > _LEAST_CHANCE


def outliers(changes: Floats) -> Integers:
    """Return the indices of changes far from the median in robust standard deviations, furthest first."""
    distance = np.abs(changes - np.median(changes))
    spread = _SD_IN_MEDIAN_DEVIATIONS * np.median(distance) or _SD_IN_MEAN_DEVIATIONS * distance.mean()
    far = np.flatnonzero(distance > _OUTLIER_DEVIATIONS * spread)
    return far[np.argsort(-distance[far], kind="stable")]


def _passed_over(count: int) -> int:
    """Return how many of the largest moves may be slips: two for one bad price, and one more in each hundred."""
    return min(2 + count // 100, _MOST_PASSED_OVER)


def suspects(changes: Floats, unit: float | None) -> list[int]:
    """Return the columns that could be stale, split or implausible. It is a glance, to save time on the rest.

    `unit` is set if the changes are returns.
    """
    unquiet = []
    columns = np.ascontiguousarray(changes.T)
    for j in range(len(columns)):
        moves = columns[j]
        sizes = np.abs(moves - float(np.add.reduce(moves)) / len(moves))
        largest = highest(sizes)
        calm = (
            np.count_nonzero(sizes > largest / _CALM_MOVES) > _passed_over(len(moves))
            and len(moves) - np.count_nonzero(moves) < STALE_RUN
            and (unit is None or largest * unit < _CALM_RETURN)
        )
        if not calm:
            unquiet.append(j)
    return unquiet


def implausible_moves(moves: Floats, logs: bool) -> list[int]:
    """Return the indices of the moves that lie far beyond the others, furthest first. `logs` says they are log returns.

    A crash brings other large moves with it, and a slip does not. So the yardstick is the largest of the other moves,
    passing over a few, since a bad price spoils two and there may be several. The bar is lower for a huge move.
    """
    count = len(moves)
    if count < _FEWEST_FOR_SLIPS:
        return []
    sizes = np.abs(moves - np.partition(moves, count // 2)[count // 2])
    passed_over = _passed_over(count)
    usual = np.partition(sizes, count - 1 - passed_over)[count - 1 - passed_over]
    far = sizes > _SLIP * usual
    if logs:
        far |= (sizes > _HUGE_SLIP * usual) & (sizes > _HUGE_LOG_MOVE)
    slips = far.nonzero()[0]
    if not (usual and len(slips)):
        return []
    return list(slips[np.argsort(-sizes[slips], kind="stable")].tolist())
