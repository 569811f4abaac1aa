"""The short way to lay out one column gives what the long way does."""

import numpy as np
import pytest

from xlrisk import udfs
from xlrisk.inputs.layout import table_reader as reader

HEADERS = [[], ["Close"], ["Return (%)"], ["Loss"], ["Date"], ["10 Yr"], ["Title", "Price"], [None], ["#N/A"], [7203.0]]
SPOILERS = [None, "#N/A", "1,5", "oops", True, 0.0, -999.0, 5]
OPTIONS = ["", "order=newest_first", "kind=returns", "decimal=comma", "column=1", "strict=true", "window=50"]


@pytest.mark.parametrize("seed", range(150))
def test_both_ways_agree(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    returns = 0.01 * rng.standard_t(4, rng.choice([2, 4, 80, 300]))
    cells = (returns if rng.random() < 0.5 else 100 * np.cumprod(1 + returns)).tolist()
    if rng.random() < 0.5:
        cells[rng.choice([0, len(cells) // 2, -1, 1])] = SPOILERS[rng.integers(len(SPOILERS))]
    rows = [[cell] for cell in [*HEADERS[rng.integers(len(HEADERS))], *cells, *[None] * rng.integers(3)]]
    options = OPTIONS[rng.integers(len(OPTIONS))]

    def outcomes():
        calls = [("VAR_HIST", rows, 0.95, 1e6, 1, None, options), ("DATA_CHECK", rows, options)]
        found = [udfs.FUNCTIONS[name].evaluate(*arguments) for name, *arguments in calls]
        return [(outcome.cell, outcome.warnings) for outcome in found]

    short = outcomes()
    monkeypatch.setattr(reader, "_lone_column", lambda *arguments: None)
    assert short == outcomes()


@pytest.mark.parametrize("header", ["Close", "SPY Close", "Close (SPY)", "SPY Volume", "Return (%)", " a  b ", "Unit"])
def test_a_lone_header_names_the_same_series(header, monkeypatch):
    rows = [[header], *([100.0 + day % 7] for day in range(30))]

    def naming():
        (series,) = reader.read_table(rows, {}).series
        return series.name, series.header, series.notes, series.aliases

    short = naming()
    monkeypatch.setattr(reader, "_lone_column", lambda *arguments: None)
    assert short == naming()
