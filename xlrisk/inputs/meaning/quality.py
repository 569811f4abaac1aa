"""Signs of bad market data: stale runs, outliers, unadjusted splits and implausible moves."""

import numpy as np

from ...engine.core.arrays import Floats, Integers, highest

STALE_RUN = 5
_OUTLIER_DEVIATIONS = 8
_HUGE_LOG_MOVE = 0.5  # A fall of 39%, or a rise of 65%.
_SPLIT_RATIOS = np.array([1.5, 2, 3, 4, 5, 6, 7, 8, 10, 15, 20, 25, 50, 100])
_SPLIT_TOLERANCE = 0.05  # In logs. The price moves on the day of a split too.
# Between these ratios of one price to the last, none is near a split.
_NO_SPLIT_FROM = 0.72
_NO_SPLIT_TO = 1.4
_FEWEST_FOR_SPLITS = 10
_FEWEST_FOR_SLIPS = 20
# A normal's standard deviation, in median and in mean absolute deviations.
_SD_IN_MEDIAN_DEVIATIONS = 1.4826
_SD_IN_MEAN_DEVIATIONS = 1.2533
_OFTEN_STILL = 0.1  # The share of zero changes in a rate that is quoted coarsely.
_LONGEST_CHANCE_RUN = 4 * STALE_RUN - 1
# A slip is so many times the largest usual move, or fewer if it is huge.
_SLIP = 12
_HUGE_SLIP = 5
_MOST_PASSED_OVER = 30
# A glance passes a column whose largest move is within so many usual ones, and is a smaller return than this.
_CALM_MOVES = 9
_CALM_RETURN = 0.2


def stale_runs(changes: Floats) -> list[tuple[int, int]]:
    """Return the first index and the length of each long run of zero changes, longest first."""
    if len(changes) - np.count_nonzero(changes) < STALE_RUN:
        return []
    starts, stops = np.flatnonzero(np.diff(np.concatenate([[0], changes == 0, [0]]))).reshape(-1, 2).T
    long = stops - starts >= STALE_RUN
    return sorted(zip(starts[long].tolist(), (stops - starts)[long].tolist(), strict=True), key=lambda run: -run[1])


def is_chance(changes: Floats, run: int) -> bool:
    """Whether a run of zero changes is to be expected, in a rate that is quoted so coarsely that it often stays put."""
    elsewhere = (len(changes) - np.count_nonzero(changes) - run) / max(len(changes) - run, 1)
    return bool(elsewhere > _OFTEN_STILL and run <= _LONGEST_CHANCE_RUN)


def outliers(changes: Floats) -> Integers:
    """Return the indices of changes far from the median in robust standard deviations, furthest first."""
    distance = np.abs(changes - np.median(changes))
    spread = _SD_IN_MEDIAN_DEVIATIONS * np.median(distance) or _SD_IN_MEAN_DEVIATIONS * distance.mean()
    far = np.flatnonzero(distance > _OUTLIER_DEVIATIONS * spread)
    return far[np.argsort(-distance[far], kind="stable")]


def likely_splits(prices: Floats) -> list[int]:
    """Return the indices of the changes that are outliers and within 5% of a usual split ratio."""
    if len(prices) < _FEWEST_FOR_SPLITS or prices.min() <= 0:
        return []
    ratios = prices[1:] / prices[:-1]
    if ratios.min() > _NO_SPLIT_FROM and ratios.max() < _NO_SPLIT_TO:
        return []
    logs = np.log(ratios)
    return sorted(
        int(i) for i in outliers(logs) if np.abs(abs(logs[i]) - np.log(_SPLIT_RATIOS)).min() < _SPLIT_TOLERANCE
    )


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
    slips = np.flatnonzero(far) if usual else np.empty(0, int)
    return list(slips[np.argsort(-sizes[slips], kind="stable")].tolist())
