"""`report` and `batch` give the figures of the formulas that they share, with options drawn at random."""

import json
import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from tests.invariance import draws
from tests.invariance.calls import Call
from tests.invariance.figures import differences, figures
from tests.invariance.routes import saved
from tests.support import csv_rows
from xlrisk.batch import workers
from xlrisk.cli import app
from xlrisk.engine.core.errors import RiskError
from xlrisk.engine.methods.catalogue import METHODS
from xlrisk.udfs import FUNCTIONS


def _run(command, call, folder, capsys, *flags):
    given = call.arguments
    arguments = [command, saved(call, "data", folder), "--positions", saved(call, "position", folder), *flags]
    arguments += ["--level", given["level"], "--horizon", given["horizon"], "--method", given["method"]]
    arguments += ["--options", call.option_text] * bool(call.options)
    capsys.readouterr()
    app(list(map(str, arguments)), standalone_mode=False)
    return capsys.readouterr().out


def _table(call):
    """The same call as a row of RISK_TABLE."""
    table = Call("RISK_TABLE", call.arguments | {"methods": call.arguments["method"]}, call.options)
    return table.evaluate()


def _drawn(seed, method, keep):
    """A call of one book by the method that gives figures, with those of its options that `keep` leaves."""
    rng = random.Random(f"{seed} {method}")
    for _ in range(draws.ATTEMPTS):
        call = draws.draw(rng, FUNCTIONS["RISK_CONTRIB"], methods=[method])
        if call.lines and len(call.lines[0]) == 2:
            call = keep(call.without("top"))
            if (outcome := _table(call)).error is None and isinstance(outcome.value[1][2], float):
                return call, dict(zip(("VaR", "ES"), outcome.value[1][1:3], strict=True))
    raise AssertionError(f"no call by {method} gave figures")


@contextmanager
def _in_this_process(count, compiling):
    with ThreadPoolExecutor(count) as pool:
        yield workers.Workers(pool, count)


def _keyed(row):
    return {("", name): figure for name, figure in row.items()}


@pytest.mark.parametrize("turn", range(draws.ROUNDS))
@pytest.mark.parametrize("method", METHODS)
def test_batch_gives_the_formulas_figures(method, turn, tmp_path, capsys, monkeypatch):
    call, expected = _drawn(f"batch {turn}", method, lambda call: call)
    window = draws.window(call.arguments, draws.FORECAST_DAYS)
    monkeypatch.setattr(workers, "local_workers", _in_this_process)
    header, row = csv_rows(_run("batch", call, tmp_path, capsys, "--workers", 1, "--window", window))
    assert not differences(_keyed(expected), _keyed(dict(zip(header, row, strict=True)))), str(call)


def _for_report(call, folder, capsys):
    """Without the options that the command refuses by name. A limit of 0 stops it after it has read them."""
    call = call.without("scaling")  # It is refused later, as the position is not a trade table.
    for name, value in call.options.items():
        with pytest.raises(RiskError) as refusal:
            _run("report", Call(call.name, call.arguments, {name: value}), folder, capsys, "--json", "--limit", 0)
        if "does not apply to this function" in str(refusal.value):
            call = call.without(name)
    return call


@pytest.mark.parametrize("turn", range(3 * draws.ROUNDS))
def test_report_gives_the_formulas_figures(turn, tmp_path, capsys):
    method = random.Random(turn).choice(list(METHODS))
    call, expected = _drawn(f"report {turn}", method, lambda call: _for_report(call, tmp_path, capsys))
    window = draws.window(call.arguments, draws.RANKED_DAYS)
    report = json.loads(_run("report", call, tmp_path, capsys, "--json", "--window", window))
    assert not differences(_keyed(expected), _keyed({"VaR": report["var"], "ES": report["es"]})), str(call)

    parts = figures(call, call.evaluate().value)
    lines = {line["name"]: line for line in report["contributions"]}
    shown = {(row, column): lines[row][column.lower().replace(" ", "_")] for row, column in parts}
    assert not differences(parts, {key: "#N/A" if cell is None else cell for key, cell in shown.items()}), str(call)
