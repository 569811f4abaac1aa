"""A Newton step under linear constraints.

A row of `limits` is a direction of unit length and then a number, which the point may not pass in that direction. The
step is also kept at right angles to the orthonormal rows of a `basis`.
"""

import math

from ...core.arrays import Floats
from ...core.compiled import lean

TIGHT = 1e-13
_USUAL_POWER, _MOST_POWER = 7, 38


@lean
def inner(first: Floats, second: Floats) -> float:
    total, k = 0.0, 0
    while k < len(first):  # These are too short to gain from vector instructions.
        total, k = total + first[k] * second[k], k + 1
    return total


@lean
def _project(vector: Floats, basis: Floats, rank: int) -> None:
    for row in range(rank):
        along = inner(vector, basis[row])
        for k in range(len(vector)):
            vector[k] -= along * basis[row, k]


@lean
def extend(basis: Floats, rank: int, direction: Floats) -> int:
    """Adds a direction to the first `rank` rows, unless they span it. Gives the new rank."""
    new = basis[rank]
    for k in range(len(new)):
        new[k] = direction[k]
    _project(new, basis, rank)
    length = math.sqrt(inner(new, new))
    if not length > 1e-9:
        return rank
    for k in range(len(new)):
        new[k] /= length
    return rank + 1


@lean
def _eliminate(
    gradient: Floats, hessian: Floats, basis: Floats, rank: int, damping: float, system: Floats, step: Floats
) -> bool:
    """Makes the damped system triangular, with its right side in `step`. False if it is not positive definite."""
    size = len(step)
    for i in range(size):
        for j in range(size):
            system[i, j] = -hessian[i, j]
        system[i, i] += damping * (abs(hessian[i, i]) + 1e-6)
    # Each direction of the basis is cut loose from the others, and given a curvature of its own.
    for row in range(rank):
        along = basis[row]
        for i in range(size):
            step[i] = inner(along, system[i])
        curvature = inner(step, along)
        curvature += abs(curvature) + 1
        for i in range(size):
            for j in range(size):
                system[i, j] += curvature * along[i] * along[j] - along[i] * step[j] - step[i] * along[j]
    for i in range(size):
        step[i] = gradient[i]
    _project(step, basis, rank)
    definite = True
    for k in range(size):
        definite = definite and system[k, k] > 0
        for i in range(k + 1, size):
            factor = system[i, k] / system[k, k]
            step[i] -= factor * step[k]
            for j in range(k + 1, size):
                system[i, j] -= factor * system[k, j]
    return definite


@lean
def _solve(gradient: Floats, hessian: Floats, basis: Floats, rank: int, system: Floats, step: Floats) -> bool:
    """With the least damping, of 1e-6 times a power of 4, that is positive definite. True if it needed none."""
    size, damping, too_low, power = len(step), 0.0, -2, -1  # A power of -1 stands for no damping.
    while True:
        damping = 0.0 if power < 0 else 1e-6 * float(1 << power) ** 2
        if not _eliminate(gradient, hessian, basis, rank, damping, system, step) and power < _MOST_POWER:
            too_low, power = power, _USUAL_POWER if power < 0 else power + 1
        elif power > too_low + 1:
            power -= 1
        else:
            break
    for k in range(size - 1, -1, -1):
        for j in range(k + 1, size):
            step[k] -= system[k, j] * step[j]
        step[k] /= system[k, k]
    _project(step, basis, rank)
    return damping == 0


@lean
def ascent(
    point: Floats,
    gradient: Floats,
    hessian: Floats,
    limits: Floats,
    basis: Floats,
    rank: int,
    system: Floats,
    by_limit: Floats,
    step: Floats,
) -> tuple[bool, float]:
    """Fills `step`. Gives whether the likelihood is concave along the limits that hold it, and the step's room."""
    size, slack, pressure, tight = len(point), by_limit[0], by_limit[1], 0
    for row in range(len(limits)):
        slack[row], pressure[row] = limits[row, size] - inner(point, limits[row]), 0.0
        tight += slack[row] <= TIGHT
    # How hard the gradient presses on each limit that it is at, by Hildreth's (1957) method.
    for k in range(size):
        step[k] = gradient[k]
    for _ in range(40 if tight > 1 else tight):
        settled = True
        for row in range(len(limits)):
            if slack[row] <= TIGHT:
                more = max(inner(step, limits[row]), -pressure[row])
                pressure[row] += more
                settled = settled and abs(more) <= 1e-12 * pressure[row]
                for k in range(size):
                    step[k] -= more * limits[row, k]
        if settled:
            break
    while True:
        for row in range(len(limits)):
            if pressure[row] > 0:
                rank, pressure[row] = extend(basis, rank, limits[row]), -1.0
        concave, blocked, room = _solve(gradient, hessian, basis, rank, system, step), False, math.inf
        for row in range(len(limits)):
            rate = inner(step, limits[row])
            if rate > 0 and slack[row] > TIGHT:
                room = min(room, slack[row] / rate)
            elif rate > 0 and pressure[row] == 0:
                pressure[row], blocked = 1.0, True
        if not blocked:
            return concave, room
