"""Each job beside its peer, in one run: python benchmarks/speed.py [JOB ...]

Our side goes through the worksheet function, from nested lists. Every round has data that the fit cache does not
hold. The answers must agree, or the run fails. Times are medians.
"""

import math
import platform
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from arch import arch_model
from arch.univariate import EGARCH
from scipy import stats

from xlrisk import samples, udfs
from xlrisk.engine.core.cache import FITS
from xlrisk.engine.core.parallel import cores

PRICES = np.array([row[1] for row in samples.prices("SP500")[1:]])
RETURNS = PRICES[1:] / PRICES[:-1] - 1
ROLLING_DAYS = 250


@dataclass(frozen=True)
class Job:
    """`data` makes a round's input. `tolerance` is the largest difference allowed, as a share of the largest answer."""

    peer_name: str
    rounds: int
    data: Callable[[int], np.ndarray]
    ours: Callable[[list[list[float]]], Any]
    peer: Callable[[np.ndarray], Any]
    tolerance: float

    @property
    def passes(self) -> int:
        """A quick job is over before the machine's speed has wandered, so it is run several times."""
        return 7 if self.rounds > 10 else 1


def window(index: int, extra: int = 0, stride: int = 130) -> np.ndarray:
    return RETURNS[stride * index : stride * index + 1000 + extra]


def scipy_t(returns: np.ndarray) -> float:
    return -stats.t.ppf(0.01, *stats.t.fit(100 * returns)) / 100


def scipy_gpd(returns: np.ndarray) -> float:
    losses = np.sort(-100 * returns)
    shape, _, scale = stats.genpareto.fit(losses[-100:] - losses[-101], floc=0)
    return (losses[-101] + stats.genpareto.ppf(0.9, shape, scale=scale)) / 100


class StableEgarch(EGARCH):
    """With our limit on alpha. Below 0 the filter is unstable, and arch wanders until its iterations run out."""

    def bounds(self, resids: np.ndarray) -> list[tuple[float, float]]:
        omega, _, *rest = super().bounds(resids)
        return [omega, (0.0, np.inf), *rest]


def arch_garch(dist: str, returns: np.ndarray, model: str = "garch") -> float:
    """In percent, as arch asks, and with our pre-sample variance. Its slow `forecast` is left out, in its favour."""
    volatility = "GARCH" if model == "gjr" else model.upper()
    peer = arch_model(100 * returns, vol=volatility, o=int(model != "garch"), dist=dist, rescale=False)
    if model == "egarch":
        peer.volatility = StableEgarch(o=1)
    fit = peer.fit(disp="off", backcast=float(np.var(100 * returns)), show_warning=False)
    mu, omega, alpha, *rest = fit.params
    gamma, beta, *shape = [0.0, *rest] if model == "garch" else rest
    error, sd = fit.resid[-1], fit.conditional_volatility[-1]
    if model == "egarch":
        news = alpha * (abs(error) / sd - math.sqrt(2 / math.pi)) + gamma * error / sd
        sd = math.exp((omega + news) / 2) * sd**beta
    elif model == "aparch":
        delta = shape.pop(0)
        sd = (omega + alpha * (abs(error) - gamma * error) ** delta + beta * sd**delta) ** (1 / delta)
    else:
        sd = math.sqrt(omega + (alpha + gamma * (error < 0)) * error**2 + beta * sd**2)
    return -(mu + sd * peer.distribution.ppf(0.01, shape or None)) / 100


def arch_rolling(returns: np.ndarray, dist: str = "normal", model: str = "garch") -> list[float]:
    return [arch_garch(dist, returns[day : day + 1000], model) for day in range(len(returns) - 1000)]


def invalid_correlation(index: int) -> np.ndarray:
    """A factor model's matrix, with every entry disturbed."""
    rng = np.random.default_rng(index)
    matrix = np.corrcoef(rng.normal(size=(500, 10)) @ rng.normal(size=(10, 250)) + 2 * rng.normal(size=(500, 250)))
    noise = np.triu(rng.normal(0, 0.1, (500, 500)), 1)
    return np.clip((matrix + matrix.T) / 2 + noise + noise.T, -1, 1)


def alternating_projections(matrix: np.ndarray) -> np.ndarray:
    """Higham (2002), with Dykstra's correction, to a relative change of 1e-9."""
    correction, unit = np.zeros_like(matrix), matrix
    while True:
        shifted = unit - correction
        values, vectors = np.linalg.eigh(shifted)
        definite = vectors * np.maximum(values, 0) @ vectors.T
        correction, previous, unit = definite - shifted, unit, definite.copy()
        np.fill_diagonal(unit, 1)
        if max(np.linalg.norm(unit - previous), np.linalg.norm(unit - definite)) < 1e-9 * np.linalg.norm(unit):
            return unit


def stocks(index: int) -> np.ndarray:
    """A year of 99 heavy-tailed returns that share the real market's."""
    rng = np.random.default_rng(index)
    return window(index)[:250, None] * rng.uniform(0.5, 1.5, 99) + 0.01 * rng.standard_t(4, (250, 99))


def scipy_copula(returns: np.ndarray) -> float:
    correlation = 2 * np.sin(np.pi / 6 * stats.spearmanr(returns).statistic)
    scores = np.random.default_rng(0).multivariate_normal(np.zeros(99), correlation, 100_000, method="eigh")
    pnl = sum(stats.t.ppf(stats.norm.cdf(z), *stats.t.fit(100 * x)) for x, z in zip(returns.T, scores.T, strict=True))
    return -np.quantile(pnl, 0.01) / 9900


def rolling_column(rows: list[list[float]], options: str = "") -> list[float]:
    return [row[2] for row in udfs.ROLLING_VAR(rows, 0.99, None, 1000, "garch", options)[1:]]


JOBS = {
    "VAR_T": Job("scipy.stats.t.fit", 30, window, udfs.VAR_T, scipy_t, 1e-3),
    "GPD_VAR": Job("scipy.stats.genpareto.fit", 30, window, udfs.GPD_VAR, scipy_gpd, 1e-3),
    "GARCH_VAR normal": Job("arch", 30, window, udfs.GARCH_VAR, partial(arch_garch, "normal"), 2e-3),
    "GARCH_VAR t": Job("arch", 30, window, partial(udfs.GARCH_VAR, dist="t"), partial(arch_garch, "t"), 2e-3),
    "ROLLING_VAR": Job(
        "an arch fit per day",
        4,
        partial(window, extra=ROLLING_DAYS, stride=900),
        rolling_column,
        arch_rolling,
        5e-3,
    ),
    "NEAR_PSD": Job(
        "alternating projections",
        3,
        invalid_correlation,
        partial(udfs.NEAR_PSD, method="higham"),
        alternating_projections,
        1e-6,
    ),
    # Two simulations of 100,000 paths differ by about 1%.
    "COPULA_VAR": Job("scipy.stats fit and ppf", 3, stocks, udfs.COPULA_VAR, scipy_copula, 0.04),
}
FAMILY = [("gjr", "normal"), ("egarch", "normal"), ("aparch", "normal"), ("garch", "skewt"), ("garch", "ged")]
# These agree less closely, as arch's search may stop short of the maximum.
for model, dist in FAMILY:
    options = f"model={model}; dist={dist}"
    ours, peer = partial(udfs.GARCH_VAR, options=options), partial(arch_garch, dist, model=model)
    JOBS[f"FAMILY {model} {dist}"] = Job("arch", 10, partial(window, stride=390), ours, peer, 0.02)
    ours, peer = partial(rolling_column, options=options), partial(arch_rolling, dist=dist, model=model)
    days = partial(window, extra=ROLLING_DAYS, stride=1800)
    JOBS[f"ROLLED {model} {dist}"] = Job("an arch fit per day", 1, days, ours, peer, 0.02)


def timed(function: Callable[[Any], Any], data: Any) -> tuple[float, np.ndarray]:
    start = time.perf_counter()
    answer = function(data)
    return time.perf_counter() - start, np.array(answer, dtype=float)


def race(name: str, job: Job) -> str:
    inputs = [job.data(index) for index in range(job.rounds + 1)]
    ours, peers, hits = [], [], FITS.hits
    for _ in range(job.passes):
        FITS.clear()
        # Each side runs its rounds together, as a sheet of formulas would. Our first only loads what it needs.
        ours += [timed(job.ours, data.reshape(len(data), -1).tolist()) for data in inputs][1:]
        peers += [timed(job.peer, data) for data in inputs[1:]]
    gap = max(np.abs(a - b).max() / np.abs(b).max() for (_, a), (_, b) in zip(ours, peers, strict=True))
    if not gap <= job.tolerance or FITS.hits != hits:
        sys.exit(f"{name}: the answers differ by {gap:.1e}, with {FITS.hits - hits} cache hits")
    mine, theirs = (1000 * statistics.median(seconds for seconds, _ in side) for side in (ours, peers))
    return f"| {name} | {job.peer_name} | {theirs:,.1f} | {mine:,.2f} | {theirs / mine:.0f}× | {gap:.0e} |"


if __name__ == "__main__":
    print(f"{udfs.RISK_VERSION()}; {platform.machine()}, {cores()} cores\n")
    print("| Job | Peer | Peer, ms | xlrisk, ms | Ratio | Largest gap |\n" + "|---" * 6 + "|")
    for title, chosen in JOBS.items():
        if len(sys.argv) == 1 or title.split()[0] in sys.argv:
            print(race(title, chosen), flush=True)
