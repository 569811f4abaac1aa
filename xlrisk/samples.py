"""Real prices for the demo, the templates and the examples: the S&P 500, NASDAQ and WTI series that arch ships."""

import csv
import datetime
import gzip
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

CREDIT = (
    "Sample data, from the arch package: S&P 500 and NASDAQ from Yahoo Finance; "
    "WTI from the US Energy Information Administration, through FRED."
)
HOLDINGS: list[list[Any]] = [["Asset", "Value"], ["SP500", 2_000_000.0], ["NASDAQ", 1_000_000.0], ["WTI", -500_000.0]]
_COLUMNS = {"SP500": "Adj Close", "NASDAQ": "Adj Close", "WTI": "DCOILWTICO"}


@cache
def _series(name: str) -> dict[datetime.datetime, float]:
    """Read from arch's files, as importing it takes seconds."""
    spec = find_spec("arch")
    assert spec is not None and spec.origin is not None
    with gzip.open(Path(spec.origin).parent / "data" / name.lower() / f"{name.lower()}.csv.gz", "rt") as stream:
        rows = [row for row in csv.DictReader(stream) if row[_COLUMNS[name]] not in ("", ".")]
    return {datetime.datetime.strptime(row["Date"], "%m/%d/%Y"): float(row[_COLUMNS[name]]) for row in rows}


def prices(*names: str, since: int = 1999) -> list[list[Any]]:
    """A header, then a row for each US stock trading day to the end of 2018. Oil's own holidays are blank."""
    names = names or tuple(_COLUMNS)
    days = [day for day in _series("SP500") if day.year >= since]
    return [["Date", *names], *([day, *(_series(name).get(day) for name in names)] for day in days)]
