"""How often real data is called spoilt, and how often a planted fault is found: python benchmarks/false_alarms.py

Each series is read whole, and in windows of 250 and 1,000 rows that do not overlap. The series are arch's, and those
in XLRISK_REFERENCE if it is there. Every warning is listed, so that it can be judged true or false.

Then one fault at a time is planted on a random row of each year of daily prices.
"""

import os
from collections import Counter, defaultdict
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

import xlrisk

REFERENCE = Path(os.environ.get("XLRISK_REFERENCE") or Path(__file__).resolve().parents[2] / "shared" / "reference")
PRICES, RETURNS, RATES = "kind=prices", "kind=returns", "kind=prices; change=diff"
PERCENT = "kind=returns; units=percent"
# A file, how to read it, and its columns if not all are wanted.
ARCH = [
    ("sp500/sp500", PRICES, "Adj Close"),
    ("nasdaq/nasdaq", PRICES, "Adj Close"),
    ("wti/wti", PRICES),
    ("vix/vix", PRICES),
    ("crude/crude", PRICES),
    ("core_cpi/core-cpi", f"{PRICES}; dates=mdy"),
    ("default/default", f"{RATES}; dates=mdy"),
    ("frenchdata/frenchdata", PERCENT),
]
PUBLISHED = [
    ("data/coke_pepsi_2007_2012", PRICES),
    ("data/danish_fire", "kind=losses", "loss_mdkk"),
    ("data/dem2gbp", "kind=log_returns; units=percent"),
    ("data/dexjpus_1979_2017", PRICES),
    ("data/ft545_daily_prices", PRICES),
    ("data/ft545_test6_prices", PRICES),
    ("data/gold_1980_2017", PRICES),
    ("data/ibm_1962_1998", RETURNS, "simple_return"),
    ("data/ibm_1990_2025", PRICES),
    ("data/wilshire5000_1979_2017", PRICES),
    ("books/ecb_fx_2007_2021", PRICES),
    ("books/ecb_zero_2007_2021", RATES),
    ("books/hull_four_index", PRICES),
    ("books/stata_stocks", RETURNS),
    ("books/ust_par_2007_2021", RATES),
]
SIGNS = {
    "Absent dates": "dates are absent",
    "A change of frequency": "frequency changes",
    "A second row on one day": "second row",
    "Weekends that repeat Friday": "weekends repeat",
    "A stale price": "is stale",
    "A split": "by a split",
    "An implausible move": "far beyond",
}
SPANS = {"Whole": None, "250 rows": 250, "1,000 rows": 1000}
# The factor on the price, and the rows that it lasts for: None is to the end. A factor of None holds the price still.
FAULTS = {
    "A split, 3 for 2": (2 / 3, None),
    "A split, 2 for 1": (1 / 2, None),
    "A split, 3 for 1": (1 / 3, None),
    "A split, 10 for 1": (1 / 10, None),
    "A reverse split, 1 for 10": (10, None),
    "A decimal point slips right, in one row": (10, 1),
    "A decimal point slips left, in one row": (1 / 10, 1),
    "Pence for pounds, in five rows": (100, 5),
    "A price is stale for 5 rows": (None, 5),
    "A price is stale for 20 rows": (None, 20),
}
NOT_TRADED_DAILY = ("vix", "crude", "core-cpi")
PLANTED_ROWS = 240  # The shortest files have a little under 250.


def real_series() -> Iterator[tuple[str, pd.DataFrame, str]]:
    """A name, a series beside its dates without the days that it lacks, and its options."""
    arch = Path(find_spec("arch").origin).parent / "data"
    files = [(arch / f"{name}.csv.gz", *rest) for name, *rest in ARCH]
    if REFERENCE.is_dir():
        files += [(REFERENCE / f"{name}.csv", *rest) for name, *rest in PUBLISHED]
    for path, options, *columns in files:
        frame = pd.read_csv(path, na_values=".")
        # Claims come several to a day, so their dates are no calendar.
        dates = [name for name in frame if name.lower() == "date" and options != "kind=losses"]
        for column in columns or [name for name in frame if name not in dates]:
            yield f"{path.name.split('.')[0]} {column}", frame[[*dates, column]].dropna(), options


def windows(frame: pd.DataFrame, rows: int | None) -> list[pd.DataFrame]:
    return [frame.iloc[end - rows : end] for end in range(len(frame), rows - 1, -rows)] if rows else [frame]


def alarms(frame: pd.DataFrame, options: str) -> list[tuple[str, str]]:
    """Each warning, after the sign that it reports."""
    warnings = xlrisk.evaluate("VAR_HIST", frame.reset_index(drop=True), 0.95, options=options).warnings
    return [(next((sign for sign in SIGNS if SIGNS[sign] in said), "Other"), said) for said in warnings]


def with_fault(prices: np.ndarray, row: int, factor: float | None, rows: int | None) -> np.ndarray:
    spoilt = prices.copy()
    span = slice(row, None if rows is None else row + rows)
    spoilt[span] = prices[row - 1] if factor is None else factor * prices[span]
    return spoilt


def report_planted_faults() -> None:
    rng = np.random.default_rng(0)
    found = Counter()
    tried = 0
    for name, series, options in real_series():
        if options != PRICES or name.startswith(NOT_TRADED_DAILY):
            continue
        for window in windows(series, PLANTED_ROWS):
            prices = window.iloc[:, -1].to_numpy(float)
            row = int(rng.integers(1, PLANTED_ROWS - 20))
            clean = set(xlrisk.evaluate("VAR_HIST", prices, 0.95, options=PRICES).warnings)
            tried += 1
            for fault, (factor, rows) in FAULTS.items():
                spoilt = with_fault(prices, row, factor, rows)
                warnings = xlrisk.evaluate("VAR_HIST", spoilt, 0.95, options=PRICES).warnings
                found[fault] += bool(set(warnings) - clean)
    print(f"| Planted fault | Found, of {tried} |\n|---|---|")
    for fault in FAULTS:
        print(f"| {fault} | {found[fault]} ({found[fault] / tried:.1%}) |")


def report_false_alarms() -> None:
    counts, fired = defaultdict(Counter), []
    for name, series, options in real_series():
        for span, rows in SPANS.items():
            for window in windows(series, rows):
                found = alarms(window, options)
                for row in {"Read", *(sign for sign, _ in found), *(["Any"] if found else [])}:
                    counts[row][span] += 1
                fired += [f"{sign}: {name}, {span.lower()}: {said}" for sign, said in found]
    print(f"| Warning | {' | '.join(SPANS)} |\n|---|---|---|---|")
    for row in ("Read", *SIGNS, "Other", "Any"):
        print(f"| {row} | {' | '.join(str(counts[row][span]) for span in SPANS)} |")
    print("", *sorted(fired), sep="\n")


if __name__ == "__main__":
    report_planted_faults()
    print()
    report_false_alarms()
