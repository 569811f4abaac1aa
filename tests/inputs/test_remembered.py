"""A large range is read once, and the cache never shows."""

import copy

import numpy as np
import pytest

from xlrisk import samples
from xlrisk.engine.core.cache import FITS
from xlrisk.inputs.layout import remembered
from xlrisk.inputs.layout import table_reader as reader
from xlrisk.udfs.registry import FUNCTIONS

OPTIONS = ["", "column=2", "column=WTI", "strict=true", "window=300", "change=log", "missing=error", "dates=dmy"]


@pytest.fixture
def layouts(monkeypatch):
    """Lets small ranges into an empty cache, and lists each time that one is laid out."""
    found, lay_out = [], reader._lay_out
    monkeypatch.setattr(reader, "_lay_out", lambda *given: found.append(1) or lay_out(*given))
    monkeypatch.setattr(remembered, "LEAST_CELLS", 100)
    FITS.clear()
    return found


def prices():
    return samples.prices(since=2017)


def outcome(name, *arguments, options=None):
    skipped = [None] * ([argument.name for argument in FUNCTIONS[name].arguments].index("options") - len(arguments))
    found = FUNCTIONS[name].evaluate(*arguments, *skipped, options)
    return found.cell, found.warnings


def dressed(how):
    header, *rows = prices()
    return {
        "plain": [header, *rows],
        "footer": [header, *rows, ["Today", 1.0, 2.0, 3.0]],
        "newest first": [header, *rows[::-1]],
        "across": [list(column) for column in zip(header, *rows, strict=True)],
        "text": [header, *([f"{day:%d/%m/%Y}", *(cell and f"{cell:.2f}" for cell in row)] for day, *row in rows)],
        "long": [["Date", "Ticker", "Close"], *([row[0], header[j], row[j]] for row in rows for j in (1, 2))],
        "undated": tuple(tuple(row[1:]) for row in (header, *rows)),
        "bad cell": [header, *rows[:99], [*rows[99][:3], "oops"], *rows[100:]],
    }[how]


@pytest.mark.parametrize("how", ["plain", "footer", "newest first", "across", "text", "long", "undated", "bad cell"])
def test_a_remembered_range_gives_what_a_fresh_one_does(how, layouts, monkeypatch):
    rng, data = np.random.default_rng(0), dressed(how)
    calls = [
        (call, options)
        for options in rng.permutation(2 * OPTIONS).tolist()
        for call in (
            ("VAR_HIST", data, float(rng.choice([0.95, 0.99])), float(rng.choice([1e6, -5.0]))),
            ("ES_HIST", data, 0.975, samples.HOLDINGS[:3]),
            ("DATA_CHECK", data),
        )
    ]
    quick, laid_out = [outcome(*call, options=options) for call, options in calls], len(layouts)
    monkeypatch.setattr(remembered, "LEAST_CELLS", 10**9)
    assert quick == [outcome(*call, options=options) for call, options in calls]
    assert sum(not isinstance(cell, str) for cell, _ in quick) > len(quick) / 4
    assert laid_out < (len(layouts) - laid_out) / 2


def test_a_warning_of_the_layout_is_given_again(layouts):
    first, second = (outcome("VAR_HIST", dressed("footer"), options="column=1") for _ in range(2))
    assert first == second and first[1] and len(layouts) == 1


def test_a_range_is_known_by_its_content(layouts):
    data = prices()
    before = outcome("ES_HIST", data)
    assert outcome("ES_HIST", copy.deepcopy(data)) == before and len(layouts) == 1
    data[200][1] = 1.0
    assert outcome("ES_HIST", data) != before
    data[200][1] = True
    assert "not a number" in str(outcome("ES_HIST", data))
    data[200][1] = lambda: 1
    assert "not a number" in str(outcome("ES_HIST", data))
    assert outcome("ES_HIST", prices()) == before


def test_a_caller_cannot_edit_what_is_remembered(layouts):
    before = outcome("DATA_CHECK", prices()), outcome("ES_HIST", prices())
    FITS.clear()
    for _ in range(2):
        table = reader.read_table(prices(), {})
        table.raw(0)[0][:] = table.values([1]).values[:] = 7
        table.series[0].calendar.dates[:] = 7
        table.names.clear()
        table.body.above(1).clear()
        with pytest.raises(TypeError):
            table.grid.columns[1][5] = 7
    assert (outcome("DATA_CHECK", prices()), outcome("ES_HIST", prices())) == before


def test_ranges_count_against_the_bound(layouts, monkeypatch):
    monkeypatch.setattr(FITS, "capacity", 400_000)
    for first in (1, 2, 3, 4, 1):
        reader.read_table(prices()[first:], {})
        assert 100_000 < FITS.size <= 400_000
    assert len(layouts) == 5
