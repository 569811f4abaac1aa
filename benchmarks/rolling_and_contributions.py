"""Rolling GEV beside SciPy, and RISK_CONTRIB beside VAR_HIST: python benchmarks/rolling_and_contributions.py

Our side goes through the worksheet function, from nested lists, with nothing cached. The answers are checked, or the
run fails. The two sides take turns, and each time is the least of its rounds.
"""

import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from xlrisk import samples, udfs
from xlrisk.engine.core.cache import FITS

PRICES = np.array([row[1] for row in samples.prices("SP500")[1:]])
RETURNS = PRICES[1:] / PRICES[:-1] - 1
WINDOW, DAYS, BLOCK, ASSETS, LEVEL = 1000, 250, 21, 500, 0.99


def race(rounds: int, *jobs: Callable[[], Any]) -> tuple[list[float], list[Any]]:
    """Each job's least time in milliseconds, and its answer."""
    times, answers = [np.inf] * len(jobs), [None] * len(jobs)
    for _ in range(rounds):
        for i, job in enumerate(jobs):
            FITS.clear()
            start = time.perf_counter()
            answers[i] = job()
            times[i] = min(times[i], 1000 * (time.perf_counter() - start))
    return times, answers


def check(name: str, ours: Any, expected: Any, tolerance: float) -> None:
    gap = np.abs(np.array(ours, float) - expected).max() / np.abs(expected).max()
    if not gap <= tolerance:
        sys.exit(f"{name}: the answers differ by {gap:.1e}")


def scipy_gev(returns: np.ndarray) -> float:
    maxima = (-100 * returns[: WINDOW // BLOCK * BLOCK]).reshape(-1, BLOCK).max(axis=1)
    return stats.genextreme.ppf(LEVEL**BLOCK, *stats.genextreme.fit(maxima)) / 100


def rolling_gev() -> str:
    returns = RETURNS[1500 : 1500 + WINDOW + DAYS]
    ours = partial(udfs.ROLLING_VAR, returns[:, None].tolist(), LEVEL, None, WINDOW, "gev")
    (mine, theirs), (rows, expected) = race(
        2, ours, lambda: [scipy_gev(returns[day : day + WINDOW]) for day in range(DAYS)]
    )
    check("Rolling GEV", [row[2] for row in rows[1:]], np.array(expected), 1e-3)
    times = f"{theirs:,.0f} | {mine:.1f} | {theirs / mine:.0f}× as fast"
    return f"| ROLLING_VAR gev, {DAYS} days | a scipy.stats.genextreme.fit per day | {times} |"


def plain_var(pnl: np.ndarray, method: str) -> np.ndarray:
    """Of each column."""
    if method == "hist":
        return -np.quantile(pnl, 1 - LEVEL, axis=0)
    return stats.norm.ppf(LEVEL) * pnl.std(axis=0, ddof=1) - pnl.mean(axis=0)


def contributions(method: str) -> str:
    rng, names = np.random.default_rng(0), [f"STOCK{number}" for number in range(ASSETS)]
    returns = RETURNS[:WINDOW, None] * rng.uniform(0.5, 1.5, ASSETS) + 0.01 * rng.standard_t(5, (WINDOW, ASSETS))
    amounts = rng.uniform(-5e4, 2e5, ASSETS)
    position = [["Asset", "Value"], *map(list, zip(names, amounts.tolist(), strict=True))]
    given = [names, *returns.tolist()], LEVEL, position
    (mine, theirs), ((header, *rows, _), var) = race(
        7, partial(udfs.RISK_CONTRIB, *given, 1, method), partial(udfs.VAR_HIST, *given)
    )
    columns, pnl = dict(zip(header, zip(*rows, strict=True), strict=True)), returns * amounts
    whole = pnl.sum(axis=1, keepdims=True)
    total = plain_var(whole, method)
    check("VAR_HIST", var, plain_var(whole, "hist"), 1e-10)
    check("Stand-alone VaR", columns["Stand-alone VaR"], plain_var(pnl, method), 1e-10)
    check("Incremental VaR", columns["Incremental VaR"], total - plain_var(whole - pnl, method), 1e-9)
    check("Component VaR", sum(columns["Component VaR"]), total, 1e-10)
    times = f"{theirs:.1f} | {mine:.1f} | {mine / theirs:.1f} times as long"
    return f"| RISK_CONTRIB {method}, {ASSETS} assets, {WINDOW:,} days | VAR_HIST of the portfolio | {times} |"


if __name__ == "__main__":
    print("| Job | Peer | Peer, ms | xlrisk, ms | Ratio |\n" + "|---" * 5 + "|")
    for line in (partial(contributions, "hist"), partial(contributions, "normal"), rolling_gev):
        print(line(), flush=True)
