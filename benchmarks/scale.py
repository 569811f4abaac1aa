"""Start-up, reading, and time and memory at ten times the usual size: python benchmarks/scale.py

Each case runs in a process of its own, after a small call that loads what it needs. Linux only.
"""

import datetime
import json
import resource
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from xlrisk import udfs

Case = Callable[[int], Callable[[], Any]]


def returns(days: int, assets: int = 1) -> list[list[float]]:
    """Heavy tails, a common factor, and volatility that swells and fades."""
    rng = np.random.default_rng(days + assets)
    swell = np.exp(0.6 * np.sin(np.arange(days) / 40))[:, None]
    return (0.005 * swell * (rng.standard_t(5, (days, assets)) + rng.standard_t(5, (days, 1)))).tolist()


def on(function: Callable[..., Any], data: Any, *arguments: Any) -> Callable[[], Any]:
    return lambda: function(data, *arguments)


def dated(count: int, spell: Callable[[int], Any]) -> list[list[Any]]:
    prices = 100 * np.exp(np.cumsum(np.random.default_rng(0).normal(0, 0.001, count)))
    rows = [[spell(day), "#N/A" if day % 100 == 50 else price] for day, price in enumerate(prices.tolist())]
    return [["Date", "Close"], *reversed(rows)]


def invalid(side: int) -> list[list[float]]:
    noise = np.triu(np.random.default_rng(0).uniform(-0.3, 0.6, (side, side)), 1)
    return (noise + noise.T + np.eye(side)).tolist()


START = datetime.datetime(1950, 1, 1)
# What grows, its usual size, and how the time should grow with it.
GROWTH: dict[str, tuple[Case, int, str]] = {
    "VAR_T, days": (lambda n: on(udfs.VAR_T, returns(n)), 1000, "10×"),
    "GPD_VAR, days": (lambda n: on(udfs.GPD_VAR, returns(n)), 1000, "10×"),
    "GARCH_VAR, days": (lambda n: on(udfs.GARCH_VAR, returns(n)), 1000, "10×"),
    "GARCH_VAR of EGARCH with a skewed t, days": (
        lambda n: on(udfs.GARCH_VAR, returns(n), 0.99, 1, 1, "skewt", "model=egarch"),
        1000,
        "10×",
    ),
    "DCC_COV of 1,000 days, assets": (lambda n: on(udfs.DCC_COV, returns(1000, n)), 10, "100×"),
    "ROLLING_VAR garch, days forecast": (
        lambda n: on(udfs.ROLLING_VAR, returns(1000 + n), 0.99, 1, 1000, "garch"),
        1000,
        "10×",
    ),
    "NEAR_PSD higham, side": (lambda n: on(udfs.NEAR_PSD, invalid(n), "higham"), 200, "1,000×"),
    "COPULA_VAR of 99 assets, paths": (
        lambda n: on(udfs.COPULA_VAR, returns(250, 99), 0.99, None, 1, "t", f"paths={n}"),
        100_000,
        "10×",
    ),
    "COPULA_VAR, assets": (lambda n: on(udfs.COPULA_VAR, returns(2000, n)), 99, "10× to 100×"),
}
SINGLE: dict[str, tuple[Case, int]] = {
    "VAR_NORMAL of a million returns": (lambda n: on(udfs.VAR_NORMAL, returns(n)), 10**6),
    "The same of prices with serial dates, newest first, and #N/A": (
        lambda n: on(udfs.VAR_NORMAL, dated(n, lambda day: 18264.0 + day)),
        10**6,
    ),
    "The same with datetimes": (
        lambda n: on(udfs.VAR_NORMAL, dated(n, lambda day: START + datetime.timedelta(day))),
        10**6,
    ),
    "The same with ISO text dates": (
        lambda n: on(udfs.VAR_NORMAL, dated(n, lambda day: f"{START + datetime.timedelta(day):%Y-%m-%d}")),
        10**6,
    ),
    "COPULA_VAR of 500 assets, a million paths": (
        lambda n: on(udfs.COPULA_VAR, returns(1000, 500), 0.99, None, 1, "t", f"paths={n}"),
        10**6,
    ),
}


def measure(name: str, size: int) -> None:
    case = (GROWTH | SINGLE)[name][0]
    case(size // 2 if size < 5000 else 1000)()
    work = case(size)
    start = time.perf_counter()
    answer = work()
    seconds = time.perf_counter() - start
    if isinstance(answer, str):
        sys.exit(answer)
    print(json.dumps([seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024]))


def apart(name: str, size: int) -> list[float]:
    return json.loads(subprocess.check_output([sys.executable, __file__, name, str(size)]))


def start_up(code: str) -> float:
    def once() -> float:
        start = time.perf_counter()
        subprocess.run([sys.executable, "-c", code], check=True)
        return time.perf_counter() - start

    return statistics.median(once() for _ in range(7))


if __name__ == "__main__":
    if len(sys.argv) > 1:
        measure(sys.argv[1], int(sys.argv[2]))
        sys.exit()
    alone = start_up("import xlwings")
    print(f"Importing xlwings takes {alone:.2f} s.")
    for name in ("VAR_T", "GARCH_VAR"):
        call = f"u.{name}([[(i * 37 % 101 - 50) ** 3] for i in range(1000)])"
        first = start_up(f"import xlwings, xlrisk.udfs as u; assert {call} > 0")
        print(f"A process that then makes one {name} takes {first - alone:.2f} s more.")
    print("\n| Case | Seconds | Peak memory, MB |\n|---|---|---|")
    for title, (_, count) in SINGLE.items():
        print("| {} | {:.2f} | {:.0f} |".format(title, *apart(title, count)), flush=True)
    print("\n| What grows | From, to | ms | Growth | The method needs | Peak memory, MB |\n" + "|---" * 6 + "|")
    for title, (_, usual, needed) in GROWTH.items():
        (small, low), (large, high) = apart(title, usual), apart(title, 10 * usual)
        times = f"{1000 * small:,.1f}, {1000 * large:,.1f} | {large / small:.1f}×"
        print(f"| {title} | {usual:,}, {10 * usual:,} | {times} | {needed} | {low:.0f}, {high:.0f} |", flush=True)
