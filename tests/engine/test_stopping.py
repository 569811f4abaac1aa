"""Work that is given up ends soon, wherever it is. These count checkpoints and steps, and time nothing."""

import threading

import numpy as np
import pytest

from tests.support import returns
from xlrisk.addin.worker import Task
from xlrisk.engine.copula import dependence
from xlrisk.engine.core import parallel
from xlrisk.engine.core.cache import uncached
from xlrisk.engine.core.progress import Stopped, checkpoint, stopped_when
from xlrisk.engine.garch import fitting
from xlrisk.engine.garch._kernel.layout import CONVERGED
from xlrisk.engine.garch.spec import Spec
from xlrisk.engine.matrices import repair
from xlrisk.udfs import FUNCTIONS

LONG_HISTORY = np.resize(returns(), 10_000)
SLOW_MODEL = Spec(model="aparch", dist="t", p=10, q=10)


@pytest.fixture
def kernel(monkeypatch):
    """Tells when the GARCH kernel has been entered, and keeps the rows that it had filled when it returned."""
    real, entered, results = fitting.fit_windows, threading.Event(), []

    def watched(*arguments):
        entered.set()
        real(*arguments)
        results.append(arguments[7].copy())

    monkeypatch.setattr(fitting, "fit_windows", watched)
    return entered, results


def test_a_stopped_fit_does_not_hold_up_the_next_formula_or_spoil_the_cache(kernel, monkeypatch):
    monkeypatch.setattr("xlrisk.addin.worker.PATIENCE_SECONDS", np.inf)
    entered, results = kernel
    arguments = (LONG_HISTORY[:, None], 0.99, 1, 1, "t", "model=aparch; p=10; q=10")
    for attempt in (1, 2):
        entered.clear()
        slow = Task(lambda: FUNCTIONS["GARCH_VAR"].evaluate(*arguments))
        assert entered.wait(60)
        slow.stop()
        assert Task(lambda: "next").result() == "next"
        with pytest.raises(Stopped):
            slow.result()
        assert len(results) == attempt and not results[-1][0, CONVERGED]


def test_the_kernel_leaves_its_later_windows_once_it_is_stopped(kernel):
    entered, results = kernel
    with pytest.raises(Stopped), stopped_when(entered.is_set):
        fitting.search(LONG_HISTORY, 9_999, 1, 2, SLOW_MODEL)
    (rows,) = results
    assert not rows[1].any()


@pytest.mark.parametrize("model", ["garch", "gjr", "egarch", "aparch"])
def test_a_fit_that_can_be_halted_is_the_same_fit(model, monkeypatch):
    rows = []
    for long_work in (0, np.inf):
        monkeypatch.setattr(fitting, "_LONG_WORK", long_work)
        rows.append(fitting.search(returns(), 1000, 500, 3, Spec(model=model, dist="t")))
    assert rows[0] == rows[1] and all(row[CONVERGED] for row in rows[0])


def test_ctrl_c_halts_a_kernel_and_waits_for_it(monkeypatch):
    halted, seen = threading.Event(), []

    def interrupt():
        raise KeyboardInterrupt

    monkeypatch.setattr(parallel, "checkpoint", interrupt)
    with pytest.raises(KeyboardInterrupt):
        parallel.run_haltable(lambda: seen.append(halted.wait(60)), halted.set)
    assert seen == [True]


def test_a_kernels_error_reaches_its_caller():
    with pytest.raises(ZeroDivisionError):
        parallel.run_haltable(lambda: 1 / 0, halt=pytest.fail)


def test_ctrl_c_stops_the_other_threads(monkeypatch):
    monkeypatch.setattr(parallel, "cores", lambda: 2)
    started, finished = threading.Event(), threading.Event()

    def work(item):
        if item == 0:
            started.wait(60)
            raise KeyboardInterrupt
        started.set()
        for _ in range(3000):
            finished.wait(0.01)
            checkpoint()
        finished.set()

    with pytest.raises(KeyboardInterrupt):
        parallel.map_threads(work, range(2))
    assert not finished.is_set()


def checkpoints_in(name, *arguments):
    asked = []
    with uncached(), stopped_when(lambda: asked.append(1)):
        outcome = FUNCTIONS[name].evaluate(*arguments)
    assert outcome.error is None, outcome.cell
    return len(asked)


ASSETS = 60
WIDE = 0.5 * returns()[:400, None] + 0.01 * np.random.default_rng(0).standard_t(5, (400, ASSETS))
HELD = np.full((1, ASSETS), 1000.0)
NOT_PSD = np.array([[1, 0.9, -0.5], [0.9, 1, 0.7], [-0.5, 0.7, 1]])
FOR_EACH_ASSET = {
    "a copula's ranks and marginals": (2 * ASSETS, "COPULA_VAR", WIDE, 0.99, HELD, 1, "normal", "paths=2000"),
    "GARCH filters": (ASSETS, "FHS_VAR", WIDE, 0.99, HELD, 1, "garch", "filter_by=asset"),
    "EWMA filters": (ASSETS, "FHS_VAR", WIDE, 0.99, HELD, 1, "ewma", "filter_by=asset"),
    "a regression's Hessian": (ASSETS, "T_REGRESS", WIDE[:, :1], WIDE[:, 1:]),
    "a QQ plot's points": (len(WIDE), "QQ_POINTS", WIDE[:, :1], "normal"),
}


@pytest.mark.parametrize("case", FOR_EACH_ASSET.values(), ids=FOR_EACH_ASSET)
def test_a_loop_as_long_as_the_data_has_a_checkpoint_on_each_turn(case):
    turns, *call = case
    assert checkpoints_in(*call) >= turns


@pytest.mark.parametrize(
    ("owner", "step", "work"),
    [
        (np.linalg, "eigh", lambda: repair.check(NOT_PSD)),
        (dependence, "stdtrit", lambda: dependence.fit_copula_df(WIDE, np.corrcoef(WIDE.T))),
    ],
    ids=["eigenvalues", "a t copula's likelihood"],
)
def test_no_two_heavy_steps_pass_without_a_checkpoint(owner, step, work, monkeypatch):
    events, real = [], getattr(owner, step)
    monkeypatch.setattr(owner, step, lambda *arguments: events.append("S") or real(*arguments))
    with uncached(), stopped_when(lambda: events.append(".")):
        work()
    assert events.count("S") > 2 and "SS" not in "".join(events)
