"""A packed range gives exactly what the plain one gives: the same figures, warnings and refusals."""

import datetime
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.addin.excel import ERROR_BASE
from tests.inputs import test_fuzz as fuzzing
from tests.inputs.dressed_prices import dress
from tests.inputs.routes import as_range
from tests.invariance import draws
from xlrisk import samples
from xlrisk.addin import dispatcher, packing
from xlrisk.engine.core import limits
from xlrisk.engine.core.cache import FITS
from xlrisk.inputs.cells.grid import ERROR_NUMBERS
from xlrisk.inputs.layout import table_reader as reader
from xlrisk.reports.kit.references import serial
from xlrisk.udfs import FUNCTIONS

ERRORS = [ERROR_BASE + number for number in ERROR_NUMBERS.values()]
ODD_CELLS = [None, "", " ", "n/a", "1.5", "5%", "oops", True, False, 0.0, -0.0, 1e308, float(ERRORS[6]), *ERRORS]


def value2(rows):
    """As COM delivers a range: every date and number is a float, and an error is an int."""

    def cell(value):
        if isinstance(value, datetime.time) or (isinstance(value, float) and not np.isfinite(value)):
            return ERROR_BASE + 2036
        return float(value) if type(value) in (int, np.float64) and value not in ERRORS else serial(value)

    width = max(map(len, rows))
    return tuple((*map(cell, row), *[None] * (width - len(row))) for row in rows)


def is_table(value):
    return isinstance(value, list | tuple) and isinstance(value[0], list | tuple)


def outcome(name, arguments):
    found = FUNCTIONS[name].evaluate(*arguments)
    return repr(found.cell), found.warnings


def assert_same(name, *arguments):
    """With every table packed, however small, and again when it is remembered."""
    plain = [value2(each) if is_table(each) else each for each in arguments]
    expected = outcome(name, plain)
    for _ in range(2):
        packed = [packing.unpacked(packing.packed(each)) if is_table(each) else each for each in plain]
        assert outcome(name, packed) == expected


def spoilt(rows, rng):
    rows = as_range(rows)
    for _ in range(rng.choice([0, 1, 1, 2, 9])):
        rng.choice(rows)[rng.randrange(len(rows[0]))] = rng.choice(ODD_CELLS)
    return rows + [[None]] * rng.choice([0, 0, 300])


@fuzzing.fuzz
@given(st.lists(st.lists(fuzzing.CELLS | st.sampled_from(ODD_CELLS), min_size=1, max_size=4), min_size=1, max_size=6))
def test_every_cell_comes_back_with_its_type(rows):
    rows = value2(rows)
    columns = packing.unpacked(packing.packed(rows)).columns
    expected = repr(list(zip(*rows, strict=True)))
    assert repr([tuple(column) for column in columns]) == expected
    assert repr([tuple(column[i] for i in range(-len(rows), 0)) for column in columns]) == expected


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_function_with_drawn_options(name):
    rng = random.Random(name)
    for call in draws.calls(name, [FUNCTIONS[name]], 1):
        assert_same(name, *call.values())
        assert_same(name, *(spoilt(each, rng) if is_table(each) else each for each in call.values()))


@pytest.mark.parametrize("seed", range(60))
def test_the_layouts_of_exports(seed):
    rows = spoilt(dress(seed).rows, random.Random(seed))
    assert_same("EWMA_VAR", rows, 0.975, -3e6)
    assert_same("DATA_CHECK", rows)


@fuzzing.fuzz
@given(fuzzing.GRIDS | fuzzing.damaged(fuzzing.MARKET, fuzzing.LONG, fuzzing.FIELDS, fuzzing.BLOCKS), fuzzing.OPTIONS)
def test_damaged_tables_in_each_place(rows, options):
    assert_same("DATA_CHECK", rows, options)
    assert_same("VAR_NORMAL", fuzzing.MARKET, 0.99, rows, 1, None, options)
    assert_same("VAR_NORMAL", fuzzing.MARKET, rows)
    assert_same("VAR_NORMAL", fuzzing.MARKET, 0.99, 1.0, 1, None, rows)
    assert_same("NEAR_PSD", rows)


def test_the_limits_count_alike(monkeypatch):
    rows = [[1.0, None, 2.0, 3.0]] * 50
    for most in (149, 150):
        monkeypatch.setattr(limits, "CELLS", most)
        assert_same("VAR_NORMAL", rows, 0.99, None, 1, None, "kind=pnl; column=1")
    monkeypatch.setattr(limits, "MATRIX_SIDE", 3)
    assert_same("NEAR_PSD", np.eye(4).tolist())
    assert "the side of" in outcome("NEAR_PSD", [np.eye(4).tolist()])[0]


def test_a_range_of_over_a_million_cells_is_read_once_and_known_by_its_content(monkeypatch):
    layouts, lay_out = [], reader._lay_out
    monkeypatch.setattr(reader, "_lay_out", lambda *given: layouts.append(1) or lay_out(*given))
    FITS.clear()
    pnl = np.random.default_rng(0).normal(0, 100, (10_000, 101))
    sent = packing.packed(pnl.tolist())

    def var(level):
        return dispatcher.answer("VAR_HIST", "", (sent, level, None, None, None, "kind=pnl; column=101"))

    for level in (0.95, 0.99):
        assert var(level) == pytest.approx(-np.quantile(pnl[:, -1], 1 - level))
    assert len(layouts) == 1
    sent[1][-1] = pnl[-1, -1] = -1e6
    assert var(0.99) == pytest.approx(-np.quantile(pnl[:, -1], 0.01))
    assert len(layouts) == 2


def test_cells_that_python_holds_equal_do_not_share_a_result():
    def answer(cell):
        rows = as_range(value2(samples.prices("SP500", since=2018)))
        rows[9][1] = cell
        return dispatcher.answer("ES_HIST", "", (packing.packed(rows), 0.9))

    assert [type(answer(cell)) for cell in (None, False, ERROR_BASE + 2042, ERROR_BASE + 2007)] == [float, int] * 2
