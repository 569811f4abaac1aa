"""Compiled kernels for the premium of an American put over a European one, in units of its strike.

Each put is worked alone, so that its result does not depend on the others.
"""

import math

import numpy as np

from ..core.arrays import Floats
from ..core.compiled import helper, kernel

__all__ = ["boundary_premiums", "lattice_premiums"]

# The lattice ends this many deviations from its centre.
_REACH = 5.5


@helper
def _normal(x: float) -> float:
    """The distribution function to 1.5e-7 (Abramowitz and Stegun, 26.2.19). Unlike erfc, it is vectorised."""
    a = min(abs(x), 30.0)
    p = 0.0032776263 + a * (0.0000380036 + a * (0.0000488906 + a * 0.0000053830))
    p = 1.0 + a * (0.0498673470 + a * (0.0211410061 + a * p))
    p *= p
    p *= p
    p *= p
    tail = 0.5 / (p * p)
    return 1.0 - tail if x > 0 else tail


@helper
def _exp(x: float) -> float:
    """The 256th power of a short series, which is vectorised too. It is good to 1e-11 for |x| < 20."""
    a = max(x, -200.0) / 256
    p = 1 + a * (1 + a * (1 / 2 + a * (1 / 6 + a * (1 / 24 + a * (1 / 120 + a * (1 / 720 + a / 5040))))))
    p *= p
    p *= p
    p *= p
    p *= p
    p *= p
    p *= p
    p *= p
    return p * p


@helper
def _perpetual_power(rate: float, dividend: float, variance: float) -> float:
    """A put that never expires is worth a multiple of the spot to minus this power."""
    drift = rate - dividend - variance / 2
    root = math.sqrt(drift * drift + 2 * rate * variance)
    return (root + drift) / variance if drift >= 0 else 2 * rate / (root - drift)


@kernel("f8[::1](f8[::1], f8[::1], f8[::1], f8[::1], f8[::1], f8[::1], f8[::1], f8[:, ::1], i8, i8)")
def boundary_premiums(
    log_spots: Floats,
    rates: Floats,
    dividends: Floats,
    deviations: Floats,
    node_roots: Floats,
    roots: Floats,
    weights: Floats,
    interpolation: Floats,
    width: int,
    rounds: int,
) -> Floats:
    """Premiums of puts with one exercise boundary, by system B of Andersen, Lake and Offengenden (2016).

    The unit of time is the put's life. The boundary is held as its depth: the log of its level at expiry over its
    level at a node. The last six arguments are a `Scheme`. The result is -inf where the put is exercised at once.
    """
    nodes, points = interpolation.shape
    inner = nodes * width
    premiums = np.empty(len(log_spots))
    depths = np.empty(nodes)
    cash = np.empty(points)
    asset = np.empty(points)
    scale = np.empty(points)
    shift = np.empty(points)
    earlier = np.empty(points)
    node_depths = np.empty(inner)
    cash_terms = np.empty(inner)
    asset_terms = np.empty(inner)

    for put in range(len(log_spots)):
        rate = rates[put]
        dividend = dividends[put]
        deviation = deviations[put]
        top = rate / dividend if dividend > rate else 1.0
        log_top = math.log(top)
        power = max(_perpetual_power(rate, dividend, deviation * deviation), 1e-30)
        deepest = min(max(log_top + math.log1p(1 / power), 1e-12), 40.0)
        drift = rate - dividend - deviation * deviation / 2

        for k in range(points):
            time = roots[k] * roots[k]
            scale[k] = 1 / (deviation * roots[k])
            shift[k] = drift * time
            # A weight of zero marks the term that the European put adds to a node's integral.
            european = weights[k] == 0
            cash[k] = _exp(-rate * time) * (1.0 if european else rate * weights[k])
            asset[k] = _exp(-dividend * time) * (1.0 if european else dividend * weights[k])
            shift[k] += log_top if european else 0.0

        slope = 0.64 + 1.4 * _exp(2 * log_top / deviation)
        for i in range(nodes):
            first = slope * deviation * node_roots[i]
            depths[i] = deepest * (1 - _exp(-first / deepest))

        for turn in range(rounds + 1):
            start, stop = (0, inner) if turn < rounds else (inner, points)
            for k in range(np.uint64(start), np.uint64(stop)):
                earlier[k] = 0.0
            for i in range(nodes):
                square = depths[i] * depths[i]
                for k in range(np.uint64(start), np.uint64(stop)):
                    earlier[k] += interpolation[i, k] * square
            if turn == rounds:
                break
            for i in range(nodes):
                for k in range(np.uint64(i * width), np.uint64((i + 1) * width)):
                    node_depths[k] = depths[i]
            for k in range(inner):
                d2 = (math.sqrt(max(earlier[k], 0.0)) - node_depths[k] + shift[k]) * scale[k]
                cash_terms[k] = cash[k] * _normal(d2)
                asset_terms[k] = asset[k] * _normal(d2 + deviation * roots[k])
            for i in range(nodes):
                in_cash = in_asset = 0.0
                for k in range(np.uint64(i * width), np.uint64((i + 1) * width)):
                    in_cash += cash_terms[k]
                    in_asset += asset_terms[k]
                ratio = top * in_asset / max(in_cash, 1e-300)
                depths[i] = min(math.log(max(ratio, 1.0)), deepest)

        depth = depths[nodes - 1]
        height = log_spots[put] - log_top + depth
        if height <= 0:
            premiums[put] = -np.inf
            continue
        spot = math.exp(log_spots[put])
        level = top * math.exp(-depth)
        at_spot = at_level = 0.0
        for k in range(np.uint64(inner), np.uint64(points)):
            d2 = (math.sqrt(max(earlier[k], 0.0)) - depth + shift[k]) * scale[k]
            at_level += cash[k] * _normal(-d2) - level * asset[k] * _normal(-d2 - deviation * roots[k])
            d2 += height * scale[k]
            at_spot += cash[k] * _normal(-d2) - spot * asset[k] * _normal(-d2 - deviation * roots[k])

        # On the boundary the put must be worth its exercise. What it misses by is made up, in proportion to the
        # present value of reaching the boundary. So the price has no step there, and most of the error cancels.
        d2 = (log_top - depth + drift) / deviation
        at_level += _exp(-rate) * _normal(-d2) - level * _exp(-dividend) * _normal(-d2 - deviation)
        reached = 2 * _normal(-height / deviation) * _exp(-power * height / 2)
        premiums[put] = at_spot + (1 - level - at_level) * reached
    return premiums


@helper
def _lattice_premium(log_spot: float, rate: float, dividend: float, deviation: float, steps: int) -> float:
    """On a trinomial lattice that drifts with the spot. It carries the premium, which lacks the payoff's corner."""
    spacing = deviation * math.sqrt(3 / steps)
    side = min(int((_REACH + min(deviation, _REACH)) * deviation / spacing) + 1, steps)
    size = 2 * side + 1
    offsets = spacing * (np.arange(size) - side)
    growth = np.exp(offsets)
    # This drift makes the lattice price a forward exactly.
    drift = (rate - dividend) / steps - math.log((2 + math.cosh(spacing)) / 3)
    discount = math.exp(-rate / steps) / 6
    later = np.zeros(size)
    now = np.zeros(size)
    for step in range(steps - 1, -1, -1):
        left = 1 - step / steps
        centre = log_spot + drift * step
        spread = deviation * math.sqrt(left)
        spot = math.exp(centre)
        cash = math.exp(-rate * left)
        carry = math.exp(-dividend * left)
        middle = centre + (rate - dividend) * left - spread * spread / 2
        for k in range(1, size - 1):
            now[k] = discount * (later[k - 1] + 4 * later[k] + later[k + 1])
        # Exercise can pay only between the strike and the level at which the two carries are equal.
        low = min(max((math.log(rate / dividend) - centre) / spacing + side, 0.0), float(size))
        high = min(max(-centre / spacing + side + 1, 0.0), float(size))
        for k in range(np.uint64(low), np.uint64(high)):
            d2 = (middle + offsets[k]) / spread
            level = spot * growth[k]
            european = cash * _normal(-d2) - level * carry * _normal(-d2 - spread)
            now[k] = max(now[k], 1 - level - european)
        later, now = now, later
    return float(later[side])


@kernel("f8[::1](f8[::1], f8[::1], f8[::1], f8[::1], i8)")
def lattice_premiums(log_spots: Floats, rates: Floats, dividends: Floats, deviations: Floats, steps: int) -> Floats:
    """Premiums of puts with two boundaries, extrapolated from lattices of `steps` and of four times as many."""
    premiums = np.empty(len(log_spots))
    for put in range(len(log_spots)):
        coarse = _lattice_premium(log_spots[put], rates[put], dividends[put], deviations[put], steps)
        fine = _lattice_premium(log_spots[put], rates[put], dividends[put], deviations[put], 4 * steps)
        premiums[put] = fine + (fine - coarse) / 3
    return premiums
