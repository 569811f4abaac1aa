"""The commands value shares at the close, and heed `base=`, as the formulas do."""

import json

import numpy as np
import pytest

from tests import brute_force
from tests.support import csv_rows, in_process, write_csv

PRICES = brute_force.prices(2018)[["SP500", "WTI"]]
SHARES = {"SP500": 100, "WTI": -900}
PLAIN = [["Ticker", "Shares"], *map(list, SHARES.items())]
TRADES = [["Type", "Underlying", "Quantity"], *(["stock", *line] for line in SHARES.items())]


def run(folder, command, data, position, *flags):
    write_csv(folder / "prices.csv", data)
    write_csv(folder / "held.csv", position)
    done = in_process([command, "prices.csv", "--positions", "held.csv", "--level", "0.95", *flags], folder)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("today", ["2018-12-28", "2018-10-31"])
@pytest.mark.parametrize("position", [PLAIN, TRADES], ids=["plain", "trades"])
def test_a_report_of_long_form_prices_values_shares_at_the_close(tmp_path, position, today):
    closes = PRICES.mul(np.linspace(1.2, 1.04, len(PRICES)), axis=0)
    data = [["Date", "Ticker", "Close", "Adj Close"]]
    data += [[day, name, closes.loc[day, name], PRICES.loc[day, name]] for day in PRICES.index for name in SHARES]
    figures = json.loads(run(tmp_path, "report", data, position, "--options", f"date={today}", "--json"))
    amounts = {name: count * closes.loc[today, name] for name, count in SHARES.items()}
    pnl = brute_force.pnl_of(PRICES.loc[:today].pct_change().dropna(), amounts)
    assert figures["var"] == pytest.approx(brute_force.hist(pnl, 0.95)[0])


def test_a_batch_prices_as_trades_a_book_that_is_refused_as_it_stands(tmp_path):
    """A level under 0.3 needs `kind`, unless it is a trade's underlying."""
    pennies = PRICES[["WTI"]] / 400
    position = [["Ticker", "Shares", "Currency"], ["WTI", 1e6, "USD"]]
    flags = ("--options", "base=USD", "--window", "100", "--workers", "1", "--out", "rows.csv")
    run(tmp_path, "batch", brute_force.as_rows(pennies), position, *flags)
    row = dict(zip(*csv_rows((tmp_path / "rows.csv").read_text(encoding="utf-8-sig")), strict=True))
    pnl = brute_force.pnl_of(pennies.pct_change().dropna(), {"WTI": 1e6 * pennies["WTI"].iloc[-1]})
    assert row["VaR"] == pytest.approx(brute_force.hist(pnl, 0.95)[0])
    assert "measured as trades" in row["Warnings"]
