"""Signs of bad market data: stale runs, outliers, unadjusted splits and implausible moves."""

import numpy as np

from ...engine.core.arrays import Floats, Integers, highest

STALE_RUN = 5
_OUTLIER_DEVIATIONS = 8
_HUGE_LOG_MOVE = 0.5  # A fall of 39%, or a rise of 65%.
_SPLIT_RATIOS = np.array([1.5, 2, 3, 4, 5, 6, 7, 8, 10, 15, 20, 25, 50, 100])


def stale_runs(changes: Floats) -> list[tuple[int, int]]:
    """The first index and the length of each long run of zero changes, longest first."""
    if len(changes) - np.count_nonzero(changes) < STALE_RUN:
        return []
    starts, stops = np.flatnonzero(np.diff(np.concatenate([[0], changes == 0, [0]]))).reshape(-1, 2).T
    long = stops - starts >= STALE_RUN
    return sorted(zip(starts[long].tolist(), (stops - starts)[long].tolist(), strict=True), key=lambda run: -run[1])


def is_chance(changes: Floats, run: int) -> bool:
    """Whether a run of zero changes is to be expected, in a rate that is quoted so coarsely that it often stays put."""
    elsewhere = (len(changes) - np.count_nonzero(changes) - run) / max(len(changes) - run, 1)
    return bool(elsewhere > 0.1 and run < 4 * STALE_RUN)


def outliers(changes: Floats) -> Integers:
    """Indices of changes far from the median in robust standard deviations, furthest first."""
    distance = np.abs(changes - np.median(changes))
    spread = 1.4826 * np.median(distance) or 1.2533 * distance.mean()
    found = np.flatnonzero(distance > _OUTLIER_DEVIATIONS * spread)
    return found[np.argsort(-distance[found], kind="stable")]


def likely_splits(prices: Floats) -> list[int]:
    """Indices of the changes that are outliers and within 5% of a usual split ratio."""
    if len(prices) < 10 or prices.min() <= 0:
        return []
    ratios = prices[1:] / prices[:-1]
    if ratios.min() > 0.72 and ratios.max() < 1.4:
        return []
    logs = np.log(ratios)
    return sorted(int(i) for i in outliers(logs) if np.abs(abs(logs[i]) - np.log(_SPLIT_RATIOS)).min() < 0.05)


def _passed_over(count: int) -> int:
    return min(2 + count // 100, 30)


def suspects(changes: Floats, unit: float | None) -> list[int]:
    """The columns that could be stale, split or implausible. It is a glance, to save time on the rest.

    `unit` is set if the changes are returns.
    """
    found = []
    columns = np.ascontiguousarray(changes.T)
    for j in range(len(columns)):
        moves = columns[j]
        sizes = np.abs(moves - float(np.add.reduce(moves)) / len(moves))
        largest = highest(sizes)
        calm = (
            np.count_nonzero(sizes > largest / 9) > _passed_over(len(moves))
            and len(moves) - np.count_nonzero(moves) < STALE_RUN
            and (unit is None or largest * unit < 0.2)
        )
        if not calm:
            found.append(j)
    return found


def implausible_moves(moves: Floats, logs: bool) -> list[int]:
    """Indices of the moves that lie far beyond all the others, furthest first. With `logs`, they are log returns.

    A crash brings other large moves with it, and a slip does not. So the yardstick is the largest of the other moves,
    passing over a few, since a bad price spoils two and there may be several. The bar is lower for a huge move.
    """
    count = len(moves)
    if count < 20:
        return []
    sizes = np.abs(moves - np.partition(moves, count // 2)[count // 2])
    passed_over = _passed_over(count)
    usual = np.partition(sizes, count - 1 - passed_over)[count - 1 - passed_over]
    far = sizes > 12 * usual
    if logs:
        far |= (sizes > 5 * usual) & (sizes > _HUGE_LOG_MOVE)
    found = np.flatnonzero(far) if usual else np.empty(0, int)
    return list(found[np.argsort(-sizes[found], kind="stable")].tolist())
