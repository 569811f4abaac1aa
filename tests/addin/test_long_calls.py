"""Long work is asked for in short calls, and can be stopped. Here it lasts until a test releases it."""

import datetime
import threading
from dataclasses import replace

import numpy as np
import pytest

from tests.addin.excel import ERROR_BASE, XL_INTERRUPT
from tests.support import returns, three_assets
from xlrisk.addin import dispatcher, worker
from xlrisk.engine.core.cache import FitCache, uncached
from xlrisk.engine.core.progress import Stopped, checkpoint, stopped_when
from xlrisk.udfs import FUNCTIONS

FORMULA = "=GEV_INV(0.5,0,1,0)"


class Slow:
    def __init__(self):
        self.released, self.gave_up, self.starts = threading.Event(), threading.Event(), 0

    def __call__(self, *_):
        self.starts += 1
        try:
            while not self.released.wait(0.005):
                checkpoint()
        except Stopped:
            self.gave_up.set()
            raise
        return 42.0


@pytest.fixture
def slow(monkeypatch):
    work = Slow()
    monkeypatch.setitem(FUNCTIONS, "GEV_INV", replace(FUNCTIONS["GEV_INV"], body=work))
    monkeypatch.setattr(worker, "WAIT_SECONDS", 0.1)
    monkeypatch.setattr(dispatcher, "_slow_outcomes", FitCache(2**20))
    yield work
    work.released.set()


def on_wait(engine, count, action):
    def watch(request):
        if request[0] == "wait" and [name for name, *_ in engine.requests].count("wait") == count:
            action()

    engine.before_asking = watch


def ask(name, *arguments):
    return dispatcher.dispatch(name, "", arguments)[0][0]


def test_a_quick_formula_takes_one_round_trip(excel, engine, monkeypatch):
    monkeypatch.setattr(worker, "WAIT_SECONDS", 60)
    assert excel.enter("C1", "=GPD_INV(0.5,0,1,0)") == pytest.approx(np.log(2))
    assert len(engine.requests) == 1


def test_a_long_one_is_asked_for_until_it_is_done(excel, engine, slow):
    seen = []
    on_wait(engine, 3, lambda: (seen.append(excel.evaluate("Application.StatusBar")), slow.released.set()))
    assert excel.enter("C1", FORMULA) == 42
    assert seen == ["xlrisk is calculating GEV_INV. Press Esc to stop."]
    assert (excel.evaluate("Application.StatusBar"), excel.evaluate("cancelKeySetting")) == (False, XL_INTERRUPT)
    assert excel.enter("C2", "=RISK_WHY(C1)") == "No warnings" and slow.starts == 1


def test_esc_stops_it_and_the_long_ones_that_follow(excel, engine, slow):
    excel.freeze_clock(datetime.datetime(2024, 1, 2, 9))
    on_wait(engine, 2, engine.press_esc)
    assert excel.enter("C1", FORMULA) == excel.enter("C2", FORMULA) == ERROR_BASE + 2042
    assert [name for name, *_ in engine.requests] == ["GEV_INV", "wait", "wait", "stop", "GEV_INV", "stop"]
    assert slow.gave_up.wait(60) and len(set(engine.starts)) == 1
    assert excel.evaluate("Application.StatusBar") is False
    excel.freeze_clock(datetime.datetime(2024, 1, 2, 10))
    slow.released.set()
    assert "stopped with Esc" in excel.evaluate('RISK_WHY(Range("C1"))')
    assert excel.enter("C1", FORMULA) == 42


def test_work_that_finishes_after_esc_does_not_clear_the_cells_reason(excel, engine, slow, monkeypatch):
    monkeypatch.setitem(
        FUNCTIONS, "GEV_INV", replace(FUNCTIONS["GEV_INV"], body=lambda *_: float(slow.released.wait(60)))
    )
    on_wait(engine, 1, engine.press_esc)
    assert excel.enter("C1", f"=IFERROR({FORMULA[1:]},0)") == 0
    slow.released.set()
    assert "stopped with Esc" in excel.evaluate('RISK_WHY(Range("C1"))')


def test_if_python_dies_meanwhile_the_work_starts_again(excel, engine, slow):
    on_wait(engine, 2, lambda: (slow.released.set(), engine.die()))
    assert excel.enter("C1", FORMULA) == 42
    assert len(set(engine.starts)) == 2 and excel.evaluate("Application.StatusBar") is False


def test_work_that_nobody_asks_for_is_given_up_and_resumed_if_asked_for_after_all(slow, monkeypatch):
    ticket = ask("GEV_INV", 0.5, 0, 1, 0)
    with monkeypatch.context() as patch:
        patch.setattr(worker, "PATIENCE_SECONDS", 0.01)
        assert ticket < 0 and slow.gave_up.wait(60)
    slow.released.set()
    while (reply := ask("wait", ticket)) == ticket:
        pass
    assert (reply, slow.starts) == (42, 2)


RANDOM = np.random.default_rng(0).uniform(-1, 1, (30, 30))
PNL, VAR = returns()[:1000], np.full(1000, 0.02)
LONG_LOOPS = {
    "rolling": ("ROLLING_VAR", returns()),
    "rolling GARCH, on threads": ("ROLLING_VAR", returns(), 0.99, 1, 500, "garch"),
    "rolling GJR of a higher order": ("ROLLING_VAR", returns()[:600], 0.99, 1, 500, "garch", "model=gjr; p=2"),
    "FHS paths": ("FHS_VAR", returns(), 0.99, 1, 1000, "ewma"),
    "copula paths": ("COPULA_VAR", three_assets(), 0.99, 1, 1, "normal", "paths=5000000"),
    "a bootstrap": ("RISK_TABLE", returns(), 0.99, 1, 1, "hist", "interval=0.9"),
    "Higham": ("NEAR_PSD", (RANDOM + RANDOM.T) / 2 * (1 - np.eye(30)) + np.eye(30), "higham"),
    "draws": ("SIM_NORMAL", np.eye(30), 5_000_000, "output=covariance"),
    "simulated p-values": ("VAR_BACKTEST", PNL, VAR, 0.99, "pvalue=simulated"),
    "ES tests": ("ES_BACKTEST", PNL, VAR, 1.3 * VAR, 0.95, "resamples=1000000"),
    "EVaR": ("EVAR", returns()),
    "a column of quantiles": ("GEV_INV", [[0.5]] * 20, 0, 1, 0),
    "thresholds": ("GPD_STABILITY", returns()),
}


@pytest.mark.parametrize("call", LONG_LOOPS.values(), ids=LONG_LOOPS)
def test_each_long_loop_of_the_engine_hears_that_it_is_unwanted(call):
    """It is wanted for the first ten checkpoints, so that one at the start of the work is not enough."""
    asked = []
    with pytest.raises(Stopped), uncached(), stopped_when(lambda: asked.append(1) or len(asked) > 10):
        FUNCTIONS[call[0]].evaluate(*call[1:])
