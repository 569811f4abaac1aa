"""Books of trades beside QuantLib's Python binding, and a very large one: python benchmarks/books.py [JOB ...]

Our side is VAR_HIST from nested lists, reading included, on a market that the cache does not hold. QuantLib's objects
are built once, outside its time; each scenario sets its quotes and curve, and asks every trade's value. Times are
medians, and the run fails if the answers differ.
"""

import datetime
import resource
import statistics
import subprocess
import sys
import time

import numpy as np
import QuantLib as ql

from xlrisk import udfs

TODAY = datetime.datetime(2025, 6, 30)
STOCKS = [f"S{number}" for number in range(10)]
TENORS = (1, 2, 5, 10, 30)
DAY_COUNT = ql.Actual365Fixed()


def market(seed: int, scenarios: int = 500) -> list[list]:
    rng = np.random.default_rng(seed)

    def walk(width: int, size: float) -> np.ndarray:
        steps = size * (rng.standard_normal((scenarios + 1, width)) + rng.standard_normal((scenarios + 1, 1)))
        path = np.zeros_like(steps)
        for day in range(1, len(steps)):
            path[day] = 0.99 * path[day - 1] + steps[day]
        return path - path[-1]

    values = np.hstack([100 * np.exp(walk(10, 0.01)), 25 * np.exp(walk(10, 0.02)), 4 + walk(5, 0.04)])
    days = np.busday_offset(TODAY.date(), np.arange(-scenarios, 1)).astype("datetime64[s]").tolist()
    header = ["Date", *STOCKS, *(f"{name} vol %" for name in STOCKS), *(f"USD zero {years}Y %" for years in TENORS)]
    return [header, *([day, *row] for day, row in zip(days, values.tolist(), strict=True))]


def options(count: int, style: str) -> list[list]:
    rng, rows = (
        np.random.default_rng(0),
        [["Type", "Underlying", "Quantity", "Multiplier", "Maturity", "Strike", "Style"]],
    )
    for _ in range(count):
        kind, expiry = str(rng.choice(["call", "put"])), TODAY + datetime.timedelta(int(rng.integers(10, 730)))
        kind = "put" if style == "american" else kind  # A call on a stock with no yield would need no more than Black.
        quantity, strike = float(rng.choice([-5, -1, 2, 6])), float(rng.integers(70, 131))
        rows.append([kind, str(rng.choice(STOCKS)), quantity, 100.0, expiry, strike, style])
    return rows


def bonds(count: int) -> list[list]:
    rng, rows = np.random.default_rng(0), [["Type", "Quantity", "Currency", "Maturity", "Coupon"]]
    for _ in range(count):
        maturity = datetime.datetime(int(rng.integers(2026, 2056)), int(rng.integers(1, 13)), int(rng.integers(1, 28)))
        rows.append(["bond", 1e5 * int(rng.integers(1, 20)), "USD", maturity, int(rng.integers(8, 56)) / 800])
    return rows


def date(day: datetime.datetime) -> ql.Date:
    return ql.Date(day.day, day.month, day.year)


class Peer:
    def __init__(self, trades: list[list]) -> None:
        ql.Settings.instance().evaluationDate = self.today = date(TODAY)
        self.curve = ql.RelinkableYieldTermStructureHandle()
        self.nodes = [self.today + 365 * years for years in (0, *TENORS, 40)]
        self.quotes = [ql.SimpleQuote(1.0) for _ in range(2 * len(STOCKS))]
        no_yield = ql.YieldTermStructureHandle(ql.FlatForward(self.today, 0.0, DAY_COUNT))
        self.engines, discounting = {}, ql.DiscountingBondEngine(self.curve)
        for name, spot, vol in zip(STOCKS, self.quotes, self.quotes[len(STOCKS) :], strict=False):
            surface = ql.BlackConstantVol(self.today, ql.NullCalendar(), ql.QuoteHandle(vol), DAY_COUNT)
            process = ql.BlackScholesMertonProcess(
                ql.QuoteHandle(spot), no_yield, self.curve, ql.BlackVolTermStructureHandle(surface)
            )
            self.engines[name, "european"] = ql.AnalyticEuropeanEngine(process)
            self.engines[name, "american"] = ql.QdFpAmericanEngine(process, ql.QdFpAmericanEngine.fastScheme())
        self.book = [self.bond(*row[1:], discounting) if row[0] == "bond" else self.option(*row) for row in trades[1:]]

    def option(self, kind, name, quantity, multiplier, expiry, strike, style):
        exercise = (
            ql.EuropeanExercise(date(expiry)) if style == "european" else ql.AmericanExercise(self.today, date(expiry))
        )
        option = ql.VanillaOption(
            ql.PlainVanillaPayoff(ql.Option.Call if kind == "call" else ql.Option.Put, strike), exercise
        )
        option.setPricingEngine(self.engines[name, style])
        return quantity * multiplier, option

    def bond(self, face, currency, maturity, coupon, engine):
        first, half = date(maturity) - ql.Period(maturity.year - 2024, ql.Years), ql.Period(ql.Semiannual)
        dates = ql.Schedule(
            first,
            date(maturity),
            half,
            ql.NullCalendar(),
            ql.Unadjusted,
            ql.Unadjusted,
            ql.DateGeneration.Backward,
            False,
        )
        bond = ql.FixedRateBond(0, 1.0, dates, [coupon], ql.Thirty360(ql.Thirty360.BondBasis), ql.Unadjusted)
        bond.setPricingEngine(engine)
        return face, bond

    def value(self, levels: list[float]) -> float:
        for quote, level in zip(self.quotes, levels, strict=False):
            quote.setValue(level)
        rates = levels[len(self.quotes) :]
        self.curve.linkTo(ql.ZeroCurve(self.nodes, [rates[0], *rates, rates[-1]], DAY_COUNT))
        return sum(size * trade.NPV() for size, trade in self.book)

    def var(self, rows: list[list]) -> float:
        levels = np.array([row[1:] for row in rows[1:]]) * ([1.0] * 10 + [0.01] * 15)
        by_ratio = np.arange(25) < 20
        shocked = np.where(by_ratio, levels[-1] * levels[1:] / levels[:-1], levels[-1] + np.diff(levels, axis=0))
        today = self.value(levels[-1].tolist())
        return -np.quantile([self.value(row) - today for row in shocked.tolist()], 0.01)


def ours(rows: list[list], trades: list[list]) -> float:
    return udfs.VAR_HIST(rows, 0.99, trades, 1, None, "base=USD")


def timed(function, *arguments) -> tuple[float, float]:
    start = time.perf_counter()
    answer = function(*arguments)
    return time.perf_counter() - start, answer


def race(name: str, trades: list[list], tolerance: float) -> str:
    peer, mine, theirs, gap = Peer(trades), [], [], 0.0
    ours(market(99), trades)
    for seed in range(0, 25, 5):
        runs = [timed(ours, rows, trades) for rows in [market(seed + k) for k in range(5)]]
        seconds, answer = timed(peer.var, market(seed))
        mine += [own for own, _ in runs]
        theirs.append(seconds)
        gap = max(gap, abs(runs[0][1] / answer - 1))
    if not gap <= tolerance:
        sys.exit(f"{name}: the answers differ by {gap:.1e}")
    ours_ms, peer_ms = 1000 * statistics.median(mine), 1000 * statistics.median(theirs)
    return f"| {name} | {peer_ms:,.0f} | {ours_ms:,.1f} | {peer_ms / ours_ms:.0f}× | {gap:.0e} |"


def large(count: int, scenarios: int) -> str:
    """Nine tenths options and a tenth bonds."""
    rows, some, others = market(0, scenarios), options(count * 9 // 10, "european"), bonds(count // 10)
    trades = [[*some[0], "Coupon"], *([*row, None] for row in some[1:])]
    trades += [["bond", None, face, None, maturity, None, None, coupon] for _, face, _, maturity, coupon in others[1:]]
    first, _ = timed(ours, rows, trades)
    second, table = timed(udfs.RISK_CONTRIB, rows, 0.99, trades, 1, "hist", "base=USD")
    assert isinstance(table, list), table
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return f"| {count:,} | {scenarios:,} | {first:.2f} | {second:.2f} | {peak:,.0f} |"


JOBS = {
    "european": ("1,000 European options", lambda: options(1000, "european"), 1e-9),
    "bonds": ("200 bonds", lambda: bonds(200), 1e-9),
    "american": ("50 American options", lambda: options(50, "american"), 1e-3),
}

if __name__ == "__main__":
    asked = sys.argv[1:] or [*JOBS, "large"]
    if asked[0].isdecimal():
        sys.exit(print(large(*map(int, asked))))
    if "large" in asked:  # First, as a child's peak memory starts from its parent's.
        print(
            "| Trades | Scenarios | VAR_HIST, s | RISK_CONTRIB, s | Peak memory, MB |\n" + "|---" * 5 + "|", flush=True
        )
        for size in (("1000", "1000"), ("10000", "1000"), ("1000", "10000"), ("10000", "10000")):
            subprocess.run([sys.executable, __file__, *size], check=True)
    print("\n| Job, in 500 scenarios | QuantLib, ms | xlrisk, ms | Ratio | Largest gap |\n" + "|---" * 5 + "|")
    for job in (job for job in JOBS if job in asked):
        title, make, allowed = JOBS[job]
        print(race(title, make(), allowed), flush=True)
