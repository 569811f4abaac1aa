"""The UDF module as a whole: its contract, its start-up, its limits and its reference page."""

import inspect
import os
import subprocess
import sys

import pytest

from tests.support import ROOT, col, returns, same, three_assets
from xlrisk import log, udfs
from xlrisk.engine.methods import student
from xlrisk.inputs.options.option_table import OPTIONS
from xlrisk.udfs import FUNCTIONS, examples, reference

# Released names and argument orders. A workbook depends on every one, so this table only grows.
RISK = "data level position horizon {} options"
RELEASED = {
    **{
        f"{m}_{s}": RISK.format(a)
        for m in ("VAR", "ES")
        for s, a in {"NORMAL": "mean", "T": "df", "HIST": "rule", "MC": "dist", "CF": "mean"}.items()
    },
    **{
        f"{p}_{m}": RISK.format(a) + " covariates" * (p == "POT")
        for m in ("VAR", "ES")
        for p, a in {
            "EWMA": "decay",
            "GARCH": "dist",
            "FHS": "filter",
            "GPD": "threshold",
            "GEV": "block",
            "POT": "threshold",
            "COPULA": "marginals",
            "DCC": "dist",
        }.items()
    },
    "EVAR": RISK.format("probabilities"),
    "COPULA_TABLE": RISK.format("marginals"),
    "RISK_TABLE": RISK.format("methods"),
    **dict.fromkeys(("RISK_CONTRIB", "STRESSED_VAR"), RISK.format("method")),
    **dict.fromkeys(("DIST_VAR", "DIST_ES"), "dist parameters level position horizon options"),
    **dict.fromkeys(("NORMAL_FIT", "MEAN_EXCESS", "GPD_STABILITY"), "data options"),
    **dict.fromkeys(("EWMA_VOL", "EWMA_COV", "EWMA_CORR"), "data decay options"),
    **dict.fromkeys(("GARCH_VOL", "GARCH_FIT", "QQ_POINTS", "DCC_COV", "DCC_CORR"), "data dist options"),
    **dict.fromkeys(("COV_MATRIX", "CORR_MATRIX"), "data missing options"),
    **dict.fromkeys(("GEV_DIST", "GPD_DIST"), "x location sigma xi cumulative"),
    **dict.fromkeys(("GEV_INV", "GPD_INV"), "probability location sigma xi"),
    **dict.fromkeys(("PSD_CHECK", "CHOL_PSD", "PCA_TABLE"), "matrix"),
    **dict.fromkeys(("COV_VAR", "COV_ES"), "covariance level position horizon options"),
    "BOOK_VALUE": "data position options",
    "BOOK_PNL": "data position horizon options",
    "OPTION_PRICE": "call_put spot strike years rate vol dividend options",
    "OPTION_IMPLIED_VOL": "call_put spot strike years rate price dividend options",
    "DATA_CHECK": "data options position",
    "PRICE_RETURNS": "data change options",
    "T_FIT": "data df options",
    "GPD_FIT": "data threshold options",
    "GEV_FIT": "data block options",
    "POT_FIT": "data threshold options covariates",
    "T_REGRESS": "y x options",
    "GEV_RETURN_LEVEL": "data blocks block options",
    "DENSITY_POINTS": "data position points options",
    "NEAR_PSD": "matrix method options",
    "SIM_NORMAL": "covariance paths options",
    "RISK_WHATIF": "data level position trade method options",
    "STRESS_PNL": "data position scenarios options",
    "ROLLING_VAR": "data level position window method options",
    "MODEL_RANK": "data level position window methods options",
    "VAR_BACKTEST": "pnl var level options",
    "ES_BACKTEST": "pnl var es level options",
    "FRTB_ES": "data position horizons options",
    "PLA_TEST": "hypothetical theoretical options",
    "RISK_WHY": "cell",
    "RISK_WARNINGS": "range",
    "RISK_VERSION": "",
}


def python(code, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT, env=os.environ | environment
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_names_and_argument_orders_are_as_released():
    assert {name: " ".join(inspect.signature(getattr(udfs, name)).parameters) for name in FUNCTIONS} == RELEASED


def test_every_option_is_used_and_documented():
    assert {option for function in FUNCTIONS.values() for option in function.options} == set(OPTIONS)


@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)
def test_each_example_runs(function):
    assert function.evaluate(*examples.arguments(function)).error is None


def test_the_reference_page_is_current():
    assert (ROOT / "docs" / "functions.md").read_text(encoding="utf-8") == reference.markdown(), (
        "see the page's first line"
    )


def test_risk_why_without_the_addin():
    assert (
        udfs.RISK_WHY(udfs.VAR_T(returns()[:3], options="kind=returns"))
        == "a t fit needs at least 5 observations; got 3"
    )
    assert (
        udfs.RISK_WHY(udfs.VAR_NORMAL([*col(returns()[:99]), [None], [0.01]]))
        == "1 row was skipped for a missing value"
    )
    assert udfs.RISK_WHY(udfs.VAR_NORMAL([*col(returns()[:99]), [0.01]])) == "No warnings"


@pytest.mark.logs
def test_an_unexpected_exception_goes_to_a_capped_log(monkeypatch):
    monkeypatch.setattr(student, "fit_student", lambda *_: 1 / 0)
    monkeypatch.setattr(log, "_MOST_BYTES", 5000)
    for _ in range(30):
        message = udfs.VAR_T(returns())
    assert (
        message.startswith("#VALUE! VAR_T failed unexpectedly")
        and str(log.path()) in message
        and "Traceback" not in message
    )
    assert "ZeroDivisionError" in log.path().read_text()
    assert sum(file.stat().st_size for file in log.home().iterdir()) < 20_000


def test_the_first_formula_loads_nothing_heavy():
    code = (
        "import sys, xlrisk; assert 'numpy' not in sys.modules; import xlrisk.udfs as u;"
        "print(u.VAR_T([[(i * 37 % 101 - 50) ** 3] for i in range(1000)]) > 0,"
        "[m for m in ('arch', 'numba', 'scipy.stats', 'scipy.optimize') if m in sys.modules])"
    )
    assert python(code) == "True []\n"


def test_a_kernel_cache_that_cannot_be_written_stops_nothing(tmp_path):
    code = """
import numba.core.caching as caching
def full(*_): raise OSError(28, "No space left on device")
caching.IndexDataCacheFile._open_for_write = full
from tests.support import *
print(call("COPULA_VAR", three_assets()))
"""
    assert float(python(code, NUMBA_CACHE_DIR=str(tmp_path))) == same(udfs.COPULA_VAR(three_assets()))
    assert not list(tmp_path.rglob("*.nbi"))


linux_only = pytest.mark.skipif(sys.platform != "linux", reason="measures memory through Linux's limits")


@linux_only
def test_each_limit_is_refused_under_a_memory_cap():
    code = """
import resource, xlrisk.udfs as u
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 60 * 2**20,) * 2)
x = [[0.01], [-0.02], [0.005]] * 100
for message in (
    u.VAR_T([[0.01] * 21] * 1_000_000),
    u.T_REGRESS([[0.01] * 11] * 1_000_000, [[0.01] * 11] * 1_000_000),
    u.NEAR_PSD([[0.0] * 4000] * 4000),
    u.CHOL_PSD([[0.0] * 2001] * 2001),
    u.COV_MATRIX([[0.01] * 2001, [-0.01] * 2001]),
    u.VAR_MC(x, options="paths=10000001"),
    u.GARCH_VAR(x, 0.99, 1, 10001),
    u.SIM_NORMAL([[1.0]], 1_048_577),
):
    print(message)
"""
    limits = ["20,000,000"] * 2 + ["2,000"] * 3 + ["10,000,000", "10,000", "1,048,576"]
    assert [line.partition("the limit is ")[2] or line for line in python(code).splitlines()] == limits


@linux_only
def test_a_copula_of_500_assets_and_a_million_paths_stays_under_a_gigabyte():
    code = """
import numpy as np, xlrisk.udfs as u
data = np.random.default_rng(0).standard_t(5, (600, 500)).tolist()
assert u.COPULA_VAR(data, options="paths=1000000") > 0
print(next(line for line in open("/proc/self/status") if line.startswith("VmHWM")).split()[1])
"""
    assert int(python(code)) < 1_000_000
