"""DCC beside multiarch and pymgarch, in one run: python benchmarks/dcc.py

The peers are the `bench` extra. Our side goes through the worksheet function, from nested lists, and every round has
data that the fit cache does not hold. No side computes standard errors, and each starts a variance from the sample's.
The answers must agree, or the run fails. Times are medians.
"""

import platform
import statistics
import sys
import time
from collections.abc import Callable
from typing import Any

import multiarch
import numpy as np
import pymgarch
from arch import arch_model

from xlrisk import udfs
from xlrisk.engine.core.cache import FITS
from xlrisk.engine.core.parallel import cores

DAYS, TURNS, ROUNDS = 1000, 7, 4
TOLERANCE = 0.005  # Of the product of two volatilities.


def simulated(assets: int, seed: int, days: int = DAYS, a: float = 0.03, b: float = 0.94) -> np.ndarray:
    """Returns in percent from a DCC on GARCH margins."""
    rng = np.random.default_rng([assets, seed])
    loadings = rng.uniform(0.4, 0.8, assets)
    target = np.outer(loadings, loadings) + np.diag(1 - loadings**2)
    q, variances, returns = target, np.ones(assets), np.empty((days, assets))
    for day in range(days):
        z = np.linalg.cholesky(q) @ rng.standard_normal(assets) / np.sqrt(np.diag(q))
        returns[day] = np.sqrt(variances) * z
        variances = 0.03 + 0.09 * returns[day] ** 2 + 0.88 * variances
        q = (1 - a - b) * target + a * np.outer(z, z) + b * q
    return returns


def ours(cells: list[list[float]]) -> Any:
    return udfs.DCC_COV(cells, "normal", "kind=pnl")


def by_multiarch(returns: np.ndarray) -> Any:
    return multiarch.DCC(returns, convention="rmgarch").fit(se=None).forecast(1)["covariance"][0]


def by_pymgarch(returns: np.ndarray) -> Any:
    margins = [arch_model(column, rescale=False).fit(disp="off", backcast=column.var()) for column in returns.T]
    return pymgarch.DCC().fit(returns, margins, compute_se=False).forecast(1).covariances[0]


def timed(function: Callable[[Any], Any], inputs: list[Any]) -> tuple[float, np.ndarray]:
    """Milliseconds, and the answers. The first round only warms the function."""
    times, answers = [], []
    for data in inputs:
        start = time.perf_counter()
        answers.append(function(data))
        times.append(time.perf_counter() - start)
    return 1000 * statistics.median(times[1:]), np.array(answers, dtype=float)


def race() -> None:
    """The sides take turns, so that a busy machine slows them alike."""
    peers = {"multiarch": by_multiarch, "pymgarch": by_pymgarch}
    times, gaps = {name: [] for name in ("xlrisk", *peers)}, dict.fromkeys(peers, 0.0)
    for turn in range(TURNS):
        inputs = [simulated(10, turn * ROUNDS + seed) for seed in range(ROUNDS)]
        milliseconds, answers = timed(ours, [data.tolist() for data in inputs])
        times["xlrisk"].append(milliseconds)
        sd = np.sqrt(np.diagonal(answers, axis1=1, axis2=2))
        for name, peer in peers.items():
            milliseconds, expected = timed(peer, inputs)
            times[name].append(milliseconds)
            gap = np.max(np.abs(answers - expected) / (sd[:, :, None] * sd[:, None, :]))
            if not gap <= TOLERANCE or FITS.hits:
                sys.exit(f"{name}: the answers differ by {gap:.1e}, with {FITS.hits} cache hits")
            gaps[name] = max(gaps[name], gap)
    print("| Job | Peer | Peer, ms | xlrisk, ms | Ratio | Largest gap |\n" + "|---" * 6 + "|")
    mine = statistics.median(times["xlrisk"])
    for name, gap in gaps.items():
        theirs = statistics.median(times[name])
        print(f"| DCC_COV, 10 assets | {name} | {theirs:,.1f} | {mine:,.1f} | {theirs / mine:.0f}× | {gap:.0e} |")
    print()


if __name__ == "__main__":
    print(f"{udfs.RISK_VERSION()}; {platform.machine()}, {cores()} cores; {DAYS:,} days\n")
    race()
    for assets, days in ((100, DAYS), (50, 5 * DAYS)):
        milliseconds, _ = timed(ours, [simulated(assets, seed, days).tolist() for seed in range(4)])
        print(f"DCC_COV of {assets} assets and {days:,} days: {milliseconds:,.0f} ms")
