"""American options: the European price, and a premium for early exercise. Importing this compiles the kernels.

A call is the put with spot and strike exchanged, and rate and dividend too (McDonald and Schroder, 1998). A put has
one exercise boundary, or none, or two when dividend < rate < 0. All arrays here are flat and of one length.
"""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..core.arrays import Flags, Floats
from ..core.progress import checkpoint
from .black import Greeks, Terms, european_greeks, european_prices
from .exercise import boundary_premiums, lattice_premiums

__all__ = ["american_greeks", "american_prices"]

# Under this deviation of the log spot at expiry, the best time to exercise is taken as known today.
_CERTAIN = 1e-7
_LATTICE_STEPS = 400
_BETWEEN_CHECKPOINTS = 2048
_LATTICES_BETWEEN_CHECKPOINTS = 64

# From puts to their premiums. The rows are log(spot / strike), then the rate, dividend and deviation over the life.
Solver = Callable[[Floats], Floats]


class Scheme(NamedTuple):
    """Where the boundary is found, and where it is integrated. Times are shares of the option's life.

    Attributes
    ----------
    node_roots : The root of the time left at each node. They are Chebyshev's points, and the last is today.
    roots, weights : The root of the time ahead at each point, and its weight. Each node has `width` points, the last
        for its European term. The points of the premium follow.
    interpolation : Takes values at the nodes, and zero at expiry, to the points.
    rounds : Of the iteration. The number is fixed, so that a price is smooth in its inputs.
    """

    node_roots: Floats
    roots: Floats
    weights: Floats
    interpolation: Floats
    width: int
    rounds: int


def _quadrature(count: int) -> tuple[Floats, Floats, Floats]:
    """Gauss's rule in an angle whose squared sine is time, which takes away the square roots at both ends."""
    points, weights = np.polynomial.legendre.leggauss(count)
    angles = (points + 1) * math.pi / 4
    return np.sin(angles), np.cos(angles), weights * math.pi / 4 * np.sin(2 * angles)


@functools.cache
def _scheme(nodes: int, width: int, premium_points: int, rounds: int) -> Scheme:
    node_roots = (1 - np.cos(math.pi * np.arange(nodes + 1) / nodes)) / 2
    ahead, left, weights = _quadrature(width - 1)
    of_nodes = (
        np.outer(node_roots[1:], np.append(ahead, 1.0)),
        np.outer(node_roots[1:], np.append(left, 0.0)),
        np.outer(node_roots[1:] ** 2, np.append(weights, 0.0)),
    )
    ahead, left, weights = (np.append(*parts) for parts in zip(of_nodes, _quadrature(premium_points), strict=True))
    lagrange = [
        np.prod([(left - other) / (node - other) for other in node_roots if other != node], axis=0)
        for node in node_roots[1:]
    ]
    return Scheme(node_roots[1:].copy(), ahead, weights, np.array(lagrange), width, rounds)


def _blended(puts: Floats, share: Floats, easy: Solver, hard: Solver) -> Floats:
    """Return premiums by `easy` where `share` is 0 or less, and by `hard` where it is 1 or more.

    In between, one gives way smoothly to the other.
    """
    share = np.clip(share, 0, 1)
    share = share * share * (3 - 2 * share)
    premiums = np.zeros(len(share))
    for weights, solve in ((1 - share, easy), (share, hard)):
        used = weights > 0
        if used.any():
            premiums[used] += weights[used] * solve(puts.compress(used, axis=1))
    return premiums


def _solver(nodes: int, width: int, premium_points: int, rounds: int) -> Solver:
    return lambda puts: boundary_premiums(*puts, *_scheme(nodes, width, premium_points, rounds))


def _slowness(puts: Floats) -> Floats:
    """The iteration creeps when the dividend is negative and the boundary lies deep."""
    _, _, dividend, deviation = puts
    return np.asarray(-dividend * deviation / 0.015)


def _difficulty(puts: Floats) -> Floats:
    """Up to 1, the coarsest scheme will do. Long lives and strong drifts need finer ones.

    Errors are in proportion to the strike, and are judged against the spot, so a put far in the money does too.
    """
    log_spot, rate, dividend, deviation = puts
    drift = np.abs(rate - dividend) / deviation
    carry = np.maximum(np.abs(rate), np.abs(dividend))
    hardest = np.max([drift / 1.5, carry / 0.2, deviation / 2, _slowness(puts)], axis=0)
    return np.asarray(hardest * np.maximum(np.exp(-log_spot) / 2, 1))


def _precise(puts: Floats) -> Floats:
    return _blended(puts, _slowness(puts) - 1, _solver(24, 32, 256, 24), _solver(24, 32, 256, 120))


def _middling(puts: Floats) -> Floats:
    return _blended(puts, _difficulty(puts) - 5, _solver(8, 16, 48, 10), _precise)


def _quick(puts: Floats) -> Floats:
    return _blended(puts, 4 * (_difficulty(puts) - 1), _solver(4, 8, 16, 5), _middling)


def _lattice(steps: int) -> Solver:
    def solve(puts: Floats) -> Floats:
        premiums = np.empty(puts.shape[1])
        for start in range(0, len(premiums), _LATTICES_BETWEEN_CHECKPOINTS):
            checkpoint()
            part = slice(start, start + _LATTICES_BETWEEN_CHECKPOINTS)
            premiums[part] = lattice_premiums(*puts[:, part], steps)
        return premiums

    return solve


def _lattice_difficulty(puts: Floats) -> Floats:
    """A lattice errs by what is lost in waiting a step to exercise."""
    _, _, dividend, _ = puts
    return np.asarray(-dividend / 0.1)


def _precise_lattice(puts: Floats) -> Floats:
    return _blended(puts, _lattice_difficulty(puts) - 4, _lattice(_LATTICE_STEPS), _lattice(4 * _LATTICE_STEPS))


def _quick_lattice(puts: Floats) -> Floats:
    return _blended(puts, 2 * (_lattice_difficulty(puts) - 1), _lattice(_LATTICE_STEPS // 4), _precise_lattice)


def _as_puts(terms: Terms) -> Terms:
    sign, spot, strike, years, rate, dividend = terms
    call = sign > 0
    return Terms(
        -np.abs(sign),
        np.where(call, strike, spot),
        np.where(call, spot, strike),
        years,
        np.where(call, dividend, rate),
        np.where(call, rate, dividend),
    )


def _may_exercise(puts: Terms) -> Flags:
    return (puts.years > 0) & ((puts.rate > 0) | (puts.dividend < puts.rate))


def _best_fixed_time(puts: Terms) -> Floats:
    """What a put with no volatility is worth if it is exercised where its present value stops changing."""
    _, spot, strike, years, rate, dividend = puts
    with np.errstate(all="ignore"):
        time = np.log(dividend * spot / (rate * strike)) / (dividend - rate)
    time = np.clip(np.nan_to_num(time), 0, years)
    return strike * np.exp(-rate * time) - spot * np.exp(-dividend * time)


def american_prices(terms: Terms, vol: Floats, precise: bool) -> Floats:
    european = european_prices(terms, vol)
    puts = _as_puts(terms)
    deviation = vol * np.sqrt(puts.years)
    early = _may_exercise(puts)
    certain = (deviation < _CERTAIN) | (puts.spot == 0) | (puts.strike == 0)
    prices = european.copy()
    known = early & certain
    if known.any():
        prices[known] = _best_fixed_time(puts.take(known))

    unknown = np.flatnonzero(early & ~certain & np.isfinite(european))
    for start in range(0, len(unknown), _BETWEEN_CHECKPOINTS):
        checkpoint()
        part = unknown[start : start + _BETWEEN_CHECKPOINTS]
        _, spot, strike, years, rate, dividend = puts.take(part)
        scaled = np.array([np.log(spot / strike), rate * years, dividend * years, deviation[part]])
        premiums = np.empty(len(part))
        two_boundaries = rate < 0
        solvers = (_precise, _precise_lattice) if precise else (_quick, _quick_lattice)
        for which, solve in zip((~two_boundaries, two_boundaries), solvers, strict=True):
            if which.any():
                premiums[which] = solve(scaled.compress(which, axis=1))
        prices[part] += strike * premiums
    return np.maximum(np.maximum(prices, european), terms.intrinsic())


def _premium_greeks(terms: Terms, vol: Floats) -> Greeks:
    """Differences of the precise premium. `price` is the precise price."""

    def premium(vol: Floats = vol, **moved: Floats) -> Floats:
        changed = terms._replace(**moved)
        return american_prices(changed, vol, True) - european_prices(changed, vol)

    sign, spot, _, years, rate, _ = terms
    price = american_prices(terms, vol, True)
    middle = price - european_prices(terms, vol)
    deviation = vol * np.sqrt(years)
    lattice = _as_puts(terms).rate < 0

    # A lattice is moved by whole nodes, so that its kinks stay where they are.
    step = np.maximum(deviation * np.where(lattice, math.sqrt(3 / _LATTICE_STEPS), 0.002), 1e-5)
    above = spot * np.exp(step)
    below = spot * np.exp(-step)
    up = premium(spot=above) - middle
    down = middle - premium(spot=below)
    with np.errstate(invalid="ignore", divide="ignore"):
        up = up / (above - spot)
        down = down / (spot - below)
        delta = np.where(spot > 0, (up * (spot - below) + down * (above - spot)) / (above - below), 0.0)
        gamma = np.where(spot > 0, 2 * (up - down) / (above - below), 0.0)

    share = np.where(lattice, 0.01, 0.001)
    high = vol * (1 + share) + 1e-6
    low = np.maximum(vol * (1 - share) - 1e-6, 0)
    vega = (premium(high) - premium(low)) / (high - low)
    theta = (premium(years=years * (1 - share)) - premium(years=years * (1 + share))) / (2 * share * years)

    # A put's rate is not moved across zero, where the method changes.
    high = rate + 1e-5
    low = rate - 1e-5
    crosses = (sign < 0) & (low < 0) & (high >= 0)
    high = np.where(crosses & (rate < 0), rate, high)
    low = np.where(crosses & (rate >= 0), rate, low)
    rho = (premium(rate=high) - premium(rate=low)) / (high - low)
    return Greeks(price, delta, gamma, vega, theta, rho)


def american_greeks(terms: Terms, vol: Floats, precise: bool) -> Greeks:
    """Return prices and their derivatives. The derivatives come from the precise premium, whatever `precise` is."""
    greeks = european_greeks(terms, vol)._replace(price=american_prices(terms, vol, precise))
    early = np.flatnonzero(_may_exercise(_as_puts(terms)))
    terms = terms.take(early)
    premium = _premium_greeks(terms, vol[early])
    intrinsic = terms.intrinsic()
    exercised = (intrinsic > 0) & (premium.price <= intrinsic)
    for total, part in zip(greeks[1:], premium[1:], strict=True):
        total[early] = np.where(exercised, 0.0, total[early] + part)
    greeks.delta[early[exercised]] = terms.sign[exercised]
    return greeks
