"""`xlrisk install` and `xlrisk uninstall`.

The add-in is replaced last, in one step, so a failure before then leaves the working installation as it was.
"""

import contextlib
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from .. import log
from ..engine.core.errors import BadInput, NoAnswer
from ..reports.kit.output import write_whole
from . import account, doctor, environments, libraries
from .locations import ADDIN_NAME, Engine, xlstart

Say = Callable[[str], None]
_OWN_FILES = ("xlrisk.cmd", "help.html", "xlrisk.log", "xlrisk.log.1")


def _require_own_windows_account() -> None:
    if sys.platform != "win32":
        raise BadInput(
            "the add-in runs in Excel for Windows only; here, use xlrisk calc, xlrisk report or the Python API"
        )
    if problem := account.wrong_profile():
        raise BadInput(problem)


def _require_released(addin: Path) -> None:
    try:
        with contextlib.suppress(FileNotFoundError):
            addin.open("r+b").close()
    except OSError:
        raise BadInput(
            f"{addin} is in use; close Excel, and any EXCEL.EXE left in Task Manager, then try again"
        ) from None


def _warm() -> None:
    """Compiling takes some seconds, which the first formula would otherwise spend with Excel frozen."""
    from ..udfs import FUNCTIONS, examples

    for name, *more in (("GARCH_VAR",), ("COPULA_VAR",), ("DCC_VAR",), ("OPTION_PRICE", "style=american")):
        if (error := FUNCTIONS[name].evaluate(*examples.arguments(FUNCTIONS[name]), *more).error) is not None:
            raise NoAnswer(f"{name} does not work in this environment: {libraries.fault() or error}")


def _write_command() -> None:
    """So that `%LOCALAPPDATA%\\xlrisk\\xlrisk doctor` works. A relative path keeps accents out of the batch file."""
    home, python = log.home(), Path(sys.executable)
    program = f"%~dp0{python.relative_to(home)}" if python.is_relative_to(home) else str(python).replace("%", "%%")
    home.mkdir(parents=True, exist_ok=True)
    write_whole(home / "xlrisk.cmd", f'@"{program}" -I -m xlrisk %*\r\n'.encode("oem", "replace"))


def conclude(addin: Path, say: Say) -> bool:
    """The last words of an installation. False if a setting of this computer will stop the add-in."""
    obstacles = doctor.obstacles()
    blocked = any(finding.status == doctor.FAIL for finding in obstacles)
    say(f"Installed {addin}")
    for finding in obstacles:
        say(f"\n{finding}\n")
    if blocked:
        say("xlrisk is installed, but this computer is set to block it in Excel. Each FAIL above says what to do.")
        say(f'There is no need to install again. To check, run "{log.home() / "xlrisk.cmd"}" doctor')
    else:
        say("Start Excel, and open the self-test from the xlrisk tab.")
        if obstacles:
            say("If the tab is missing or formulas give #N/A, see the warning above.")
    return not blocked


def install(say: Say) -> bool:
    """False if it is installed, but a setting of this computer will stop it in Excel."""
    _require_own_windows_account()
    from . import builder, client

    engine, addin = Engine.default(), xlstart() / ADDIN_NAME
    _require_released(addin)
    say("Compiling the kernels ...")
    _warm()
    say("Calling the engine as Excel will ...")
    try:
        client.prove(engine)
    except NoAnswer as error:
        raise NoAnswer(f"the engine does not answer through COM: {error}. See {log.path()}") from None
    content = builder.build(engine)
    addin.parent.mkdir(parents=True, exist_ok=True)
    write_whole(addin, content, staging=addin.parent.parent)  # Excel would open a stray file in XLSTART.
    # From here on the new installation is the working one, and nothing may report failure.
    with contextlib.suppress(OSError, BadInput):
        _write_command()
    for environment in environments.existing():
        if not Path(sys.prefix).is_relative_to(environment):
            environments.remove(environment)
    return conclude(addin, say)


def uninstall(say: Say) -> None:
    _require_own_windows_account()
    addin = xlstart() / ADDIN_NAME
    _require_released(addin)
    addin.unlink(missing_ok=True)
    # A running Python cannot delete its own files, so the base Python does it when this one has gone.
    script = Path(environments.__file__).read_text(encoding="utf-8")
    base = Path(sys.base_prefix) / "python.exe"
    helper = subprocess.Popen(
        [base, "-I", "-", str(os.getpid()), *_OWN_FILES],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        cwd=base.parent,
        creationflags=0x08000000,  # CREATE_NO_WINDOW
    )
    assert helper.stdin is not None
    with helper.stdin:
        helper.stdin.write(script.encode())
    say(f"Removed {addin}\nxlrisk's own files in {log.home()} will be gone in a few seconds.")
