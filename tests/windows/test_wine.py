"""The Windows chain, from install.bat to uninstall, with xlwings' real DLL and COM server. These run in order."""

import pickle
import re
import shutil
import time
from pathlib import Path

import numpy as np
import pytest
from oletools.olevba import VBA_Parser
from scipy import stats

from tests.support import ROOT, close
from tests.trades import oracle
from tests.windows import wine
from xlrisk import samples, udfs
from xlrisk.addin import builder
from xlrisk.addin.dispatcher import answer
from xlrisk.reports.kit.references import serial
from xlrisk.udfs import FUNCTIONS, examples

pytestmark = pytest.mark.skipif(not wine.AVAILABLE, reason="needs wine, mingw-w64 and Python 3.11")

CORE = ("VAR_T", "ES_HIST", "EWMA_VOL", "GARCH_VAR", "GPD_VAR", "EVAR", "NEAR_PSD", "COPULA_VAR")
SKIPPED, NA, DIV0, SPILL = -2147352572, -2146826246, -2146826281, -2146826243
LOSSES = tuple((float(loss),) for loss in range(1, 101))
DEFENDER = r"HKLM\Software\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
NO_CHILD_PROCESSES = "D4F940AB-401B-4EFC-AADC-AD5F3C50688A"
CELL = "[Book1]Sheet1!$C$1\n=VAR_HIST(A:A)"
BOOK_VAR = '=VAR_HIST(Market,0.99,Trades,10,,"base=USD")'


def as_value2(value):
    return tuple(map(as_value2, value)) if isinstance(value, list) else serial(value)


def example(name):
    """As Excel passes it: a constant of one row has one dimension."""
    given = examples.arguments(FUNCTIONS[name])
    return as_value2([value[0] if isinstance(value, list) and len(value) == 1 else value for value in given])


def flat(value):
    return [cell for item in value for cell in flat(item)] if isinstance(value, list | tuple) else [value]


@pytest.fixture(scope="module")
def machine(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wine")
    started = wine.Machine(folder)
    yield started
    started.shut_down()
    shutil.rmtree(folder, ignore_errors=True)


@pytest.fixture(scope="module")
def with_conda(machine):
    machine.add_python()
    return machine


@pytest.fixture(scope="module")
def installed(with_conda):
    with with_conda.beside_excel(), with_conda.variables(PIP_USER="1", PIP_TARGET=r"C:\elsewhere"):
        code, output = with_conda.install()
    assert code == 0 and "Start Excel" in output and "Traceback" not in output, output
    return with_conda


@pytest.fixture(scope="module")
def replies(installed):
    def hist(data):
        return "VAR_HIST", CELL, (data, 0.95, SKIPPED, None, SKIPPED, "kind=losses")

    requests = {
        "dispatched": {"what RISK_WHY's example asks about": ("GPD_VAR", "", (example("GPD_VAR")[0], 0.8))}
        | {name: (name, "", example(name)) for name in FUNCTIONS}
        | {
            "skipped": hist(LOSSES),
            "#N/A in": hist(((NA,), *LOSSES)),
            "#SPILL! in": hist((*LOSSES, (SPILL,))),
            "why": ("why", "", (CELL, "Sheet1!C1", -2146826273, "", None)),
            "TRUE in": hist((*LOSSES, (True,))),
            "text and blanks in": hist((("Verlust €",), (None,), ("n/a",), ("",), *LOSSES[:-1], ("100",))),
            "no answer": hist(LOSSES[:5]),
            "one row": ("ES_HIST", "", example("COV_MATRIX")),
            "not in the registry": ("__import__", "", ("os",)),
        },
        "direct": {
            name: (name, example(name) + (SKIPPED,) * (len(FUNCTIONS[name].arguments) - len(example(name))))
            for name in CORE
        }
        | {"error": ("VAR_T", ((*LOSSES, (DIV0,)), *[SKIPPED] * 5))},
    }
    (installed.drive / "requests").write_bytes(pickle.dumps(requests))
    shutil.copy(Path(__file__).with_name("session.py"), installed.drive)
    code, output = installed.python(r"C:\session.py", r"C:\requests", r"C:\replies")
    assert code == 0, output
    return pickle.loads((installed.drive / "replies").read_bytes())


def core_formulas():
    """On the self-test's large range of real prices; and each one's value from NumPy, SciPy, or else from Linux."""
    prices, stocks = samples.prices(since=2008), samples.prices("SP500", since=2008)
    closes = np.array([row[1] for row in stocks[1:]])
    pnl = -2e6 * (closes[1:] / closes[:-1] - 1)[-500:]
    df, location, scale = stats.t.fit(pnl / 1e4)
    held, latest = '{"SP500",-2000000}', '{"window",500}'
    return {
        f"=VAR_T(History,0.975,{held},1,,{latest})": -1e4 * stats.t.ppf(0.025, df, location, scale),
        f"=ES_HIST(History,0.975,{held},1,,{latest})": -pnl[pnl < np.quantile(pnl, 0.025)].mean(),
        '=EWMA_VOL(History,0.97,{"annualize",252;"column","SP500"})': udfs.EWMA_VOL(stocks, 0.97, "annualize=252"),
        **{
            f"={name}(History,0.975,{held},1,,{latest})": getattr(udfs, name)(
                stocks, 0.975, -2e6, 1, None, "window=500"
            )
            for name in ("GARCH_VAR", "GPD_VAR", "EVAR")
        },
        '=INDEX(NEAR_PSD({1,1,0;1,1,1;0,1,1},"higham",{"floor",0}),1,2)': 0.76069,  # Higham (2002).
        '=COPULA_VAR(History,0.99,{1,2,-1},1,{"t","normal","t"},{"seed",7})': udfs.COPULA_VAR(
            prices, 0.99, [[1], [2], [-1]], 1, "t,normal,t", "seed=7"
        ),
    }


@pytest.fixture(scope="module")
def in_cells(installed):
    (installed.drive / "formulas").write_bytes(pickle.dumps([*core_formulas(), BOOK_VAR]))
    for script in (Path(__file__).with_name("formulas.py"), ROOT / "tests" / "addin" / "excel.py"):
        shutil.copy(script, installed.drive)
    with installed.beside_excel():
        code, output = installed.python(r"C:\formulas.py", r"C:\formulas", r"C:\results")
    assert code == 0, output
    return pickle.loads((installed.drive / "results").read_bytes())


def test_with_no_python_the_installer_says_how_to_get_one(machine):
    with machine.install_manager() as calls:
        code, output = machine.install()
    assert calls.read_text().split() == ["refused", "refused"]
    assert code == 9 and output.startswith("Looking for Python") and "pymanager install" in output
    assert "python.org/downloads" in output and "Windows installer (64-bit)" in output
    assert not machine.home.exists()


def test_from_inside_a_zip_the_installer_says_to_unpack(machine):
    alone = machine.profile / "Temp" / "Temp1_xlrisk.zip"
    alone.mkdir(parents=True)
    code, output = machine.batch(Path(shutil.copy(machine.source / "install.bat", alone)))
    assert code == 1 and "Extract All" in output and "python.org" not in output, output


def test_the_only_python_is_off_the_path_and_lacks_its_dlls(with_conda):
    assert with_conda.run("cmd", "/c", "python", "-V")[0] != 0
    code, output = with_conda.run(with_conda.windows_path(with_conda.conda / "python.exe"), "-c", "import ctypes")
    assert code == 1 and "DLL load failed" in output


def test_a_python_in_an_unusual_folder_is_found_by_each_clue(with_conda):
    """By install.bat, and then by the search in Python, for which a script that only searches stands in."""
    machine, download = with_conda, with_conda.drive / "search"
    (download / "xlrisk" / "addin").mkdir(parents=True)
    shutil.copy(machine.source / "install.bat", download)
    (download / "xlrisk" / "addin" / "bootstrap.py").write_text(
        f"import sys; sys.path.append({machine.windows_path(machine.source)!a}); sys.executable = 'none'\n"
        "from xlrisk.addin import pythons; print('Chose', pythons.find(print))"
    )
    # Wine's cmd reads a command's output through a file in TMP, and trips on a space in its path.
    (download / "start.bat").write_bytes(b"@set TMP=C:\\windows\\temp\r\n@C:\\search\\install.bat /quiet\r\n")
    moved = machine.conda.rename(machine.drive / "Tools R&D (x64)")
    folder, key = machine.windows_path(moved), r"HKLM\Software\Python\ContinuumAnalytics\Anaconda311-64\InstallPath"
    listing = machine.profile / ".conda" / "environments.txt"

    def is_found():
        return rf"Chose {folder}\python.exe" in machine.batch(download / "start.bat")[1]

    try:
        assert not is_found()
        for variable in ("WINEPATH", "CONDA_PREFIX"):
            with machine.variables(**{variable: folder}):
                assert is_found(), variable
        with machine.setting(key, "", folder), machine.setting(key, "ExecutablePath", rf"{folder}\python.exe"):
            assert is_found()
        listing.parent.mkdir()
        listing.write_bytes(f"C:\\deleted\r\n{folder}\r\n".encode())
        assert is_found()
    finally:
        moved.rename(machine.conda)


def test_another_users_elevation_installs_nothing(with_conda):
    before = with_conda.environments()
    with with_conda.someone_else_signed_in():
        code, output = with_conda.install()
    assert code == 1 and f"administrator {wine.USER}, but analyst is signed in" in output, output
    assert with_conda.environments() == before


def test_install_puts_only_the_addin_in_xlstart_and_warms_the_kernels(installed):
    assert [path.name for path in installed.xlstart.iterdir()] == ["xlrisk.xlam"]
    (environment,) = installed.environments()
    source = "".join(code for *_, code in VBA_Parser(str(installed.xlstart / "xlrisk.xlam")).extract_macros())
    assert builder.vba_path(installed.windows_path(environment / "Scripts")) in source.replace("\r\n", "\n")
    assert r'program = ".\pythonw.exe"' in source  # Not by a short name, which wine always has and Windows need not.
    package = environment / "Lib" / "site-packages" / "xlrisk"
    compiled = {path.name.split(".")[0] for path in package.rglob("*.nbi")}
    assert compiled == {"exercise", "recursions", "search", "tables"}
    assert (package / "workbooks" / "self_test.xlsx").is_file()


def test_an_elevated_install_leaves_nothing_that_excel_could_not_read(installed):
    locked = installed.locked()
    assert any(path.name.startswith("pip-") for path in locked)
    assert [path for path in locked if path.exists()] == []


def test_help_and_the_log_reach_the_users_own_folder(installed):
    """Through a link with a plain name, as the command gives a plain path in full, which no other test has."""
    (environment,) = installed.environments()
    (installed.drive / "plain").symlink_to(environment)
    script = (
        "from xlrisk.addin.client import Client, Engine;"
        r"engine = Engine.at(r'C:\plain'); client = Client(engine);"
        "print(engine.command(), client.call('help'));"
        "client.call_udf('xlrisk.addin.dispatcher', 'dispatch', ('VAR_HIST', '', 1))"
    )
    code, output = installed.python("-X", "utf8", "-c", script)
    assert code == 0 and r'"C:\plain\Scripts\pythonw.exe"' in output, output
    assert installed.windows_path(installed.home / "help.html") in output
    assert "VAR_HIST" in (installed.home / "help.html").read_text(encoding="utf-8")
    assert "Traceback" in (installed.home / "xlrisk.log").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", [name for name in FUNCTIONS if name != "RISK_VERSION"])
def test_every_function_gives_its_linux_value(replies, name):
    assert close(replies["dispatched"][name], answer(name, "", example(name)), rel=1e-6)


def test_cells_errors_and_shapes_cross_intact(replies):
    got = replies["dispatched"]
    assert got["RISK_VERSION"].startswith("xlrisk ")
    assert got["skipped"] == got["#N/A in"] == pytest.approx(95.05)
    assert got["text and blanks in"] == pytest.approx(95.05)
    assert (got["#SPILL! in"], got["TRUE in"], got["no answer"], got["not in the registry"]) == (2015, 2015, 2036, 2029)
    assert type(got["no answer"]) is int
    assert "row 101" in got["why"] and "#SPILL!" in got["why"]
    assert [len(row) for row in got["one row"]] == [3]
    assert got["NEAR_PSD"][0] == pytest.approx([1, 0.7607, 0.1573], abs=1e-4)


def test_packed_ranges_give_what_plain_ones_give(replies):
    assert replies["packed"].keys() > FUNCTIONS.keys()
    assert replies["packed"] == {key: replies["dispatched"][key] for key in replies["packed"]}


def test_the_self_test_and_the_core_functions_through_the_vba_and_the_dll(in_cells):
    assert in_cells["self-test"] == ("PASS", [])
    assert in_cells["large"] == set(CORE) - {"NEAR_PSD"}  # Its matrix is small, and the test above packs it.
    assert in_cells["times packed"] == 1
    expected = core_formulas()
    assert {formula: in_cells["formulas"][formula] for formula in expected} == pytest.approx(expected, rel=1e-4)


def test_a_book_of_trades_gives_the_brute_force_var_through_the_vba_and_the_dll(in_cells):
    """The tolerance is for the American puts, which QuantLib prices by another method."""
    pnl = oracle.book_pnl(samples.market(), samples.TRADES, "USD", 10)
    got, expected = in_cells["formulas"][BOOK_VAR], -np.quantile(pnl, 0.01)
    print(f"Through the DLL {got:,.2f}; by QuantLib {expected:,.2f}")
    assert got == pytest.approx(expected, rel=1e-4)


def test_a_call_of_over_a_minute_completes_in_short_polls(in_cells):
    long = in_cells["long"]
    assert sum(long["calls"]) > 60 and len(long["calls"]) > sum(long["calls"]) / 2
    assert max(long["calls"]) < 10
    before = examples.ranges()["Stocks"][:-1]
    expected = udfs.VAR_MC(before, 0.99, 1e6, 1, None, f"{long['options']}; window={len(before) - 1 - long['days']}")
    assert long["last row"][2] == pytest.approx(expected, rel=1e-4)


def test_an_abandoned_call_stops_using_the_processor(in_cells):
    ticket, seconds_used = in_cells["abandoned"]
    assert ticket < 0 and seconds_used[0] > 0.1 > sum(seconds_used[-2:]) and len(seconds_used) < 15
    assert in_cells["afterwards"] == pytest.approx(6.830793)


def test_a_script_ends_no_excel_unless_it_imports_xlwings_itself(installed):
    figure = (
        "import xlrisk, xlrisk.udfs; print(xlrisk.udfs.GEV_INV(0.5, 0, 1, 0), xlrisk.risk(range(-50, 50), kind='pnl'))"
    )
    with installed.beside_excel():
        assert installed.python("-c", figure)[0] == 0
        assert installed.batch(installed.home / "xlrisk.cmd", "calc", "GEV_INV", "0.5", "0", "1", "0")[0] == 0
    for script in (f"{figure}; import xlwings", f"import xlwings; {figure}"):
        with pytest.raises(AssertionError, match="Excel was ended"), installed.beside_excel():
            installed.python("-c", script)


def test_the_next_call_after_a_kill_starts_a_new_python(replies):
    assert replies["after a kill"] == pytest.approx(6.830793)
    assert len(set(replies["servers"])) == 2
    assert replies["cannot start"]


def test_xlwings_own_import_route(replies):
    assert set(re.findall(r"^Function (\w+)\(", replies["wrappers"], re.MULTILINE)) == set(FUNCTIONS)
    assert (
        "Function VAR_T(data, Optional level, Optional position, Optional horizon, Optional df, Optional options)"
        in replies["wrappers"]
    )
    assert "CommandBars" not in replies["wrappers"]
    for name in CORE:
        assert flat(replies["direct"][name]) == pytest.approx(flat(getattr(udfs, name)(*example(name))), rel=1e-6)
    assert replies["direct"]["error"].startswith("#VALUE! data row 101")


def test_doctor_passes_and_then_finds_what_is_broken(installed):
    with installed.beside_excel():
        code, output = installed.batch(installed.home / "xlrisk.cmd", "doctor")
    assert code == 0 and "ok    Round trip" in output and "xlrisk.log" in output, output
    assert "ok    Defender" in output and "WARN  Processes: 1 running" in output, output

    (environment,) = installed.environments()
    dll, copy = next(environment.glob("xlwings32*.dll")), installed.xlstart / "xlrisk (1).xlam"
    policy = r"HKCU\Software\Policies\Microsoft\Office\16.0\Common"
    dll.rename(installed.drive / dll.name)
    copy.touch()
    with installed.setting(policy, "VBAOff", 1), installed.setting(DEFENDER, NO_CHILD_PROCESSES, "1"):
        code, output = installed.python("-m", "xlrisk", "doctor")
    (installed.drive / dll.name).rename(dll)
    copy.unlink()
    assert code == 1
    assert re.findall(r"^FAIL +([^:]+):", output, re.MULTILINE) == ["DLLs", "Macro policy", "Defender", "Copies"], (
        output
    )
    assert output.count("Send IT this") == 2


def test_without_its_copy_of_the_cpp_runtime_numba_fails_and_the_cause_is_named(installed):
    (environment,) = installed.environments()
    runtime = environment / "runtime"
    hidden = runtime.rename(environment / "hidden")
    try:
        code, output = installed.python("-c", "from xlrisk.addin import doctor; print(*doctor.check_engine())")
    finally:
        hidden.rename(runtime)
    assert code == 0 and output.startswith("FAIL numba does not load") and "C++ Redistributable" in output, output


def test_an_upgrade_is_refused_while_excel_holds_the_addin(installed):
    addin = installed.xlstart / "xlrisk.xlam"
    before, environments = addin.read_bytes(), installed.environments()
    hold = (
        "import os, subprocess, sys, win32file;"
        "held = win32file.CreateFile(sys.argv[1], win32file.GENERIC_READ, win32file.FILE_SHARE_READ, None, "
        "win32file.OPEN_EXISTING, 0, None);"
        "sys.exit(subprocess.call([sys.executable, '-I', '-m', 'xlrisk', sys.argv[2]]))"
    )
    for command in ("install", "uninstall"):
        code, output = installed.python("-c", hold, installed.windows_path(addin), command)
        assert code == 1 and "close Excel" in output, output
    assert (addin.read_bytes(), installed.environments()) == (before, environments)


def test_a_failed_upgrade_leaves_the_working_install(installed):
    before, environments = (installed.xlstart / "xlrisk.xlam").read_bytes(), installed.environments()
    wheel = next((installed.source / "wheels").glob("arch-*"))
    wheel.rename(installed.drive / wheel.name)
    code, output = installed.install()
    (installed.drive / wheel.name).rename(wheel)
    assert code == 1 and "unchanged" in output, output
    assert ((installed.xlstart / "xlrisk.xlam").read_bytes(), installed.environments()) == (before, environments)


def test_installing_again_upgrades_and_says_what_will_block_it(installed):
    (old,) = installed.environments()
    (installed.source / "xlrisk" / "version.py").write_text('__version__ = "99.0"\n')
    # The first install has shown that the kernels compile, which takes a minute here.
    with installed.setting(DEFENDER, NO_CHILD_PROCESSES, "1"), installed.variables(NUMBA_DISABLE_JIT="1"):
        code, output = installed.install()
    assert code == 10 and "set to block it" in output and "Start Excel" not in output, output
    assert rf"exclude {installed.windows_path(installed.home)}\env-*\Scripts\pythonw.exe" in output
    (new,) = installed.environments()
    assert new != old
    assert "xlrisk 99.0" in installed.batch(installed.home / "xlrisk.cmd", "--version")[1]


def test_uninstall_removes_only_what_was_installed(installed):
    theirs = [installed.xlstart / "PERSONAL.XLSB", installed.home / "notes.txt"]
    for path in theirs:
        path.write_text("mine")
    with installed.beside_excel():
        code, output = installed.batch(installed.home / "xlrisk.cmd", "uninstall")
    assert code == 0, output
    for _ in range(120):
        left = [*installed.xlstart.iterdir(), *installed.home.iterdir()]
        if left == theirs:
            break
        time.sleep(0.5)
    assert left == theirs
