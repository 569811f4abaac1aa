"""A caution on the desk report says what it is about, and clean prices get none."""

import numpy as np
import pytest

from tests import brute_force
from tests.reports.test_desk_summary import PRICES, summary, summary_of
from tests.support import write_csv

LINES = [["SP500", 2e6], ["WTI", 5e5]]
SPLIT = PRICES.assign(WTI=PRICES["WTI"] / np.where(np.arange(len(PRICES)) >= 200, 2, 1))


def test_real_prices_with_large_moves_are_no_caution(tmp_path):
    warnings = summary(tmp_path, brute_force.as_rows(PRICES), LINES)[9]
    assert (warnings[0], warnings[8]) == ("Warnings", "ok")


def test_a_split_is_named_with_its_column_and_day_until_it_is_checked(tmp_path):
    rows = summary(tmp_path, brute_force.as_rows(SPLIT), LINES)
    assert rows[9][1].count("WTI jumps as if by a split") == 1 and f"{PRICES.index[200]:%Y-%m-%d}" in rows[9][1]
    assert rows[3][6].endswith("warnings")
    # NASDAQ is not held, so the report's sheet has no such column.
    assert summary(tmp_path, brute_force.as_rows(SPLIT), LINES, "--options", "checked=WTI, NASDAQ")[9][8] == "ok"


@pytest.mark.parametrize(
    "held",
    [
        [["Asset", "Market Value"], ["SP500", 6e5], ["WTI", 3e5], ["ZZFUT", -1e5]],
        [
            ["Type", "Underlying", "Quantity", "Market Value"],
            ["stock", "SP500", 6e5 / PRICES["SP500"].iloc[-1], 6e5],
            ["stock", "WTI", 3e5 / PRICES["WTI"].iloc[-1], 3e5],
            ["stock", "ZZFUT", -1000, -1e5],
        ],
    ],
    ids=["plain", "trades"],
)
def test_skipped_lines_have_a_row_of_their_own(tmp_path, held):
    flags = ["--live"] if "Type" in held[0] else []
    data = write_csv(tmp_path / "data.csv", brute_force.as_rows(SPLIT))
    positions = write_csv(tmp_path / "held.csv", held)
    line = summary_of(tmp_path, data, "--positions", positions, "--options", "skip=ZZFUT", *flags)[10][0]
    assert line.startswith("Left out by skip=: 1 line") and line.endswith("ZZFUT")
    assert "100,000" in line and "10% of gross" in line.replace(".0%", "%")
