"""A row of the table that a batch writes."""

from typing import NamedTuple

HEADER = [
    "Name", "Observations", "VaR", "ES", "Backtest days", "Exceptions", "Expected", "Kupiec p", "Coverage p", "Zone",
    "Error", "Warnings",
]  # fmt: skip


class BatchRow(NamedTuple):
    """The results of one series or book, in the order of `HEADER`. A figure that could not be found is None.

    A `.partial` file holds each row as a list in this order, so the order is fixed.
    """

    name: str
    observations: int | None = None
    var: float | None = None
    es: float | None = None
    backtest_days: int | None = None
    exceptions: int | None = None
    expected: float | None = None
    kupiec_p: float | None = None
    coverage_p: float | None = None
    zone: str | None = None
    error: str = ""
    warnings: str = ""
