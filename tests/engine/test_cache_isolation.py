"""Nothing that a caller edits, in a result or in an argument, changes a later result."""

import copy
import re

import numpy as np
import pytest

from tests.support import ROOT, three_assets
from xlrisk.engine.copula import dependence
from xlrisk.engine.core.cache import FITS, Sealed, Unkeyed, cached, uncached
from xlrisk.engine.dcc import estimation as search
from xlrisk.engine.extremes import block_maxima as maxima
from xlrisk.engine.extremes import pareto, point_process
from xlrisk.engine.garch.forecasting import State
from xlrisk.engine.garch.spec import Spec
from xlrisk.engine.instruments import revaluation
from xlrisk.engine.measurement.model import Model, Rules
from xlrisk.engine.methods import copula, ewma, garch, garch_batches, garch_forecast, student
from xlrisk.engine.methods.catalogue import METHODS
from xlrisk.engine.portfolio.portfolio import Portfolio

VALUES = (("omega", 0.1), ("alpha", 0.1), ("beta", 0.8))


def book_of(data):
    return Portfolio(data, np.array([2.0, -1.0, 0.5])[: data.shape[1]], tuple("ABC")[: data.shape[1]])


CALLS = {
    "fit_gev": lambda data: maxima.fit_gev(data[:, 0].reshape(-1, 20).max(axis=1)),
    "fit_pareto": lambda data: pareto.fit_pareto(data[data > 0.01] - 0.01),
    "fit_process": lambda data: point_process.fit_process(data[:, 0], 0.01, 252, data[:, 2:], ("C",), ((0,), (), ())),
    "_remembered": lambda data: copula.fit(book_of(data), paths=1000),
    "_revalued": lambda data: revaluation._revalued(Unkeyed(lambda: [2 * data]), data),
    "fit_dynamics": lambda data: search.fit_dynamics(data / data.std(axis=0), True),
    "fit_decay": lambda data: ewma.fit_decay(data[:, 0]),
    "_error_sums": lambda data: garch_forecast._error_sums(Spec(), VALUES, State((1.0,), (1.0,), 1.0), 3, 100, 0),
    "_searched": lambda data: garch.fit_garch(data[:, 0], Spec()),
    "_fit_all": lambda data: garch_batches._fit_all(data.T, ()),
    "fit_student": lambda data: student.fit_student(data[:, 0], None),
    "rank_correlation": lambda data: dependence.rank_correlation(data, tuple("ABC"), "spearman"),
    "fit_copula_df": lambda data: dependence.fit_copula_df(data, np.eye(3)),
}


def spoil(value):
    """Edit all that can be reached, even through a frozen dataclass."""
    if isinstance(value, np.ndarray):
        value[...] = 7
    elif isinstance(value, dict):
        for name, item in value.items():
            spoil(item)
            if isinstance(item, float):
                value[name] = 7.0
    elif isinstance(value, list):
        for item in value:
            spoil(item)
    elif hasattr(value, "__dict__"):
        spoil(vars(value))


def contents(value):
    if hasattr(value, "__dict__"):
        return {name: contents(item) for name, item in vars(value).items()}
    return copy.deepcopy(value)


def test_every_cached_function_is_tried():
    sources = (path.read_text(encoding="utf-8") for path in (ROOT / "xlrisk" / "engine").rglob("*.py"))
    assert {name for source in sources for name in re.findall(r"@cached\ndef (\w+)", source)} == CALLS.keys()


@pytest.mark.parametrize("name", CALLS)
def test_an_edited_result_changes_no_later_one(name):
    with uncached():
        right = contents(CALLS[name](three_assets().copy()))
    FITS.clear()
    for turn in range(3):
        data, misses = three_assets().copy(), FITS.misses
        found = CALLS[name](data)
        assert (FITS.misses > misses) == (turn == 0)
        np.testing.assert_equal(contents(found), right)
        spoil(found)
        spoil(data)


def test_a_result_that_is_its_own_argument_is_kept_apart():
    same, given = cached(lambda values: values), np.arange(3.0)
    same(given)
    given[:] = 7
    assert same(np.arange(3.0)).tolist() == [0, 1, 2]


@pytest.mark.parametrize("name", [name for name, method in METHODS.items() if method.estimate])
def test_edited_estimates_change_no_later_ones(name):
    found = METHODS[name].estimate(three_assets()[:, 0].copy())
    right = contents(found)
    spoil(found)
    np.testing.assert_equal(contents(METHODS[name].estimate(three_assets()[:, 0].copy())), right)


@pytest.mark.parametrize(
    ("name", "settings", "width"),
    [(name, {}, 1) for name in METHODS] + [("copula", {}, 3), ("dcc", {}, 3), ("fhs", {"filter_by": "asset"}, 3)],
)
def test_a_fit_does_not_follow_later_edits_of_its_data(name, settings, width):
    model, book = Model(METHODS[name], settings, Rules(3)), book_of(three_assets()[:, :width].copy())
    with uncached():
        right = model.forecast(book).var(0.975)
    fitted = model.fit(book)
    book.changes[-100:] *= 5
    assert model.in_money(fitted, book).var(0.975) == right


def test_sealed_arrays_are_shared_count_against_the_capacity_and_cannot_be_edited():
    @cached
    def ramps(count):
        return Sealed([np.arange(float(count)), np.ones(count)])

    FITS.clear()
    first = ramps(10_000)
    assert ramps(10_000)[0] is first[0] and FITS.size > 160_000
    with pytest.raises(ValueError, match="read-only"):
        first[0][0] = 7
    with pytest.raises(ValueError, match="WRITEABLE"):
        first[0].setflags(write=True)
