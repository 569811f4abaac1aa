"""The engine's released module paths work in each way that a program may have used them."""

import importlib
import multiprocessing
import os
import pickle
import subprocess
import sys
import zipfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from unittest import mock

import pytest

import xlrisk
from tests.release import record
from tests.support import ROOT
from xlrisk.engine.core import errors, limits
from xlrisk.engine.extremes.block_maxima import ReturnLevelInterval
from xlrisk.engine.losses.distributions import Normal
from xlrisk.engine.losses.forecast import Forecast
from xlrisk.engine.losses.rules import Rules
from xlrisk.engine.released.paths import MOVED

# Written by that release, from
# [StudentT(0.0, 2.0, 4.0).over(4), Rules(9, "sqrt"), ReturnLevel(3.0, 2.0, None), BadInput("no level")].
PICKLE = Path(__file__).with_name("f4529c7.pickle")
T4_AT_99 = 3.7469  # From a table of Student's t.


def printed_by(script, folder=ROOT):
    """What a new program prints, in which nothing has been imported yet."""
    environment = os.environ | {"PYTHONPATH": str(folder)}
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=folder, env=environment)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_each_form_of_import_gives_the_same_objects():
    import xlrisk.engine.risk
    import xlrisk.engine.trades.black as old_black
    from xlrisk.engine.trades.black import european_prices

    from xlrisk.engine import limits as old_limits
    from xlrisk.engine.extremes import maxima
    from xlrisk.engine.instruments import black
    from xlrisk.engine.measurement import model

    assert xlrisk.engine.risk.Model is model.Model
    assert old_limits.within is limits.within
    assert old_black.european_prices is european_prices is black.european_prices
    assert maxima.ReturnLevel is ReturnLevelInterval


@pytest.mark.parametrize("path", [path for path, homes in MOVED.items() if homes])
def test_a_star_import_gives_each_released_name(path):
    module = f"xlrisk.engine.{path}"
    recorded = [name.partition(":")[2] for name in record.history("names") if name.startswith(f"{module}:")]
    imported = {}
    exec(f"from {module} import *", imported)
    assert len(imported) > 1
    assert {name for name in recorded if "." not in name} <= imported.keys()


def test_a_module_is_an_attribute_of_its_package_with_no_import():
    script = """
import xlrisk.engine as engine
print(engine.errors.BadInput.__name__, engine.trades.black.Terms.__name__)
print(engine.extremes.maxima.LEAST_BLOCKS, engine.garch.paths.State.__name__, engine.dcc.likelihood.MOST_IN_FULL)
"""
    assert printed_by(script) == ["BadInput", "Terms", "10", "State", "20"]


def test_importing_the_engine_or_its_errors_loads_no_numpy():
    loaded = printed_by("import sys, xlrisk.engine, xlrisk.engine.errors; print(*sys.modules)")
    assert "xlrisk.engine.core.errors" in loaded
    assert "numpy" not in loaded


def test_what_was_never_there_is_an_ordinary_error():
    for module in ("xlrisk.engine", "xlrisk.engine.limits", "xlrisk.engine.trades", "xlrisk.engine.garch"):
        with pytest.raises(AttributeError, match="has no attribute 'absent'"):
            _ = importlib.import_module(module).absent
        with pytest.raises(ModuleNotFoundError):
            importlib.import_module(f"{module}.absent")
    with pytest.raises(ImportError):
        exec("from xlrisk.engine.limits import absent")


def assert_the_longest_horizon_is(periods):
    assert Rules(horizon=periods).horizon == periods
    with pytest.raises(errors.BadInput, match=f"from 1 to {periods:,} periods"):
        Rules(horizon=periods + 1)


def test_a_limit_that_is_assigned_through_its_old_path_is_obeyed():
    from xlrisk.engine import limits as old_limits

    old_limits.HORIZON = 5
    try:
        assert_the_longest_horizon_is(5)
    finally:
        old_limits.HORIZON = 10_000
    assert_the_longest_horizon_is(10_000)


def test_a_monkeypatch_through_an_old_path_is_obeyed_and_undone(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("xlrisk.engine.limits.HORIZON", 5)
        assert_the_longest_horizon_is(5)
    assert_the_longest_horizon_is(10_000)


def test_a_mock_through_an_old_path_is_obeyed_and_undone():
    with mock.patch("xlrisk.engine.limits.HORIZON", 5):
        assert_the_longest_horizon_is(5)
    assert_the_longest_horizon_is(10_000)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("extremes.maxima:ReturnLevel", "extremes.block_maxima:ReturnLevelInterval"),
        ("regression:standard_design", "analytics.regression:standard_design"),  # It is in two of today's modules.
    ],
)
def test_a_mock_of_a_renamed_or_shared_name_is_undone(old, new):
    def value_at(path):
        module, name = path.split(":")
        return getattr(importlib.import_module(f"xlrisk.engine.{module}"), name)

    original = value_at(new)
    with mock.patch(f"xlrisk.engine.{old.replace(':', '.')}") as stand_in:
        assert value_at(old) is value_at(new) is stand_in
    assert value_at(old) is value_at(new) is original


def test_a_class_is_the_same_class_by_either_path():
    from xlrisk.engine import distributions, forecast

    assert isinstance(Normal(0.0, 1.0), forecast.Forecast)
    assert isinstance(distributions.Normal(0.0, 1.0), Forecast)
    assert distributions.Normal(0.0, 1.0) == Normal(0.0, 1.0)


def test_an_error_is_caught_by_its_old_name():
    try:
        Normal(0.0, 1.0).var(99)
    except xlrisk.engine.errors.BadInput as error:
        assert type(error) is errors.BadInput is xlrisk.BadInput
    else:
        pytest.fail("a level of 99 was accepted")


def test_a_pickle_of_the_last_release_loads():
    assert b"xlrisk.engine.distributions" in PICKLE.read_bytes()
    loss, rules, level, error = pickle.loads(PICKLE.read_bytes())
    assert loss.var(0.99) == pytest.approx(4**0.5 * 2.0 * T4_AT_99, rel=1e-4)
    assert rules == Rules(9, "sqrt")
    assert level == ReturnLevelInterval(3.0, 2.0, None)
    assert isinstance(error, errors.BadInput) and str(error) == "no level"


def test_a_worker_process_takes_old_paths_and_gives_back_the_same_classes():
    from xlrisk.engine.distributions import unit_t
    from xlrisk.engine.errors import BadInput

    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        # This comes first, so it is the pickle that makes the worker import xlrisk.
        assert pool.submit(pickle.loads, PICKLE.read_bytes()).result()[1] == Rules(9, "sqrt")
        assert pool.submit(unit_t, 4.0).result().scale == pytest.approx(0.5**0.5)
        with pytest.raises(BadInput, match="must be above 2"):
            pool.submit(unit_t, 1.0).result()


def test_the_wheel_has_the_old_paths_and_ignores_a_file_that_a_release_left(tmp_path):
    subprocess.run([sys.executable, "-m", "pip", "--quiet", "wheel", "--no-deps", "-w", tmp_path, ROOT], check=True)
    site = tmp_path / "site"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    (site / "xlrisk" / "engine" / "limits.py").write_text("HORIZON = 1")
    script = f"""
import pathlib, xlrisk.engine.risk
from xlrisk.engine import limits
from xlrisk.engine.trades.black import Terms
print(pathlib.Path(xlrisk.__file__).is_relative_to({str(site)!r}), limits.HORIZON, xlrisk.engine.risk.Model.__name__)
"""
    assert printed_by(script, site) == ["True", "10000", "Model"]
