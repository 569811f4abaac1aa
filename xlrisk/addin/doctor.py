"""`xlrisk doctor`: the ways in which an xlwings add-in fails, each with its remedy."""

import html
import os
import re
import subprocess
import sys
import sysconfig
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from ..engine.core.errors import RiskError
from . import defender, libraries, macros, pythons, windows_registry
from .locations import ADDIN_NAME, Engine, xlstart
from .verdicts import FAIL, OK, WARN, Verdict

_AGAIN = "close Excel and run install.bat again"


@dataclass(frozen=True)
class Diagnosis:
    subject: str
    status: str
    text: str

    def __str__(self) -> str:
        return f"{self.status:5} {self.subject}: {self.text}"


def check_engine() -> Verdict:
    if fault := libraries.fault():
        return FAIL, fault
    from ..engine.core.compiled import cache_faults
    from ..udfs import FUNCTIONS, examples

    for name in ("VAR_T", "GARCH_VAR"):
        if (error := FUNCTIONS[name].evaluate(*examples.arguments(FUNCTIONS[name])).error) is not None:
            return FAIL, f"{error}; reinstall xlrisk"
    if faults := cache_faults():
        return WARN, (
            f"compiled code cannot be stored ({faults[0]}), so each start compiles for half a minute; "
            "free some disk space, or set NUMBA_CACHE_DIR to a folder that you can write"
        )
    return OK, FUNCTIONS["RISK_VERSION"].evaluate().cell


def check_python() -> Verdict:
    problem = pythons.unsuitable(
        tuple(sys.version_info[:2]), sysconfig.get_platform(), os.path.realpath(sys.base_prefix)
    )
    if problem:
        return FAIL, f"{problem}; install 64-bit Python from python.org, then {_AGAIN}"
    return OK, sys.executable


def check_dlls() -> Verdict:
    from .client import dll_path

    if lacking := [path for bits in (32, 64) if not (path := dll_path(Engine.default(), bits)).is_file()]:
        return FAIL, f"{lacking[0]} is missing; restore it from your antivirus's quarantine and allow it, or {_AGAIN}"
    return OK, "both of xlwings' DLLs are present"


def check_pywin32() -> Verdict:
    try:
        import_module("pythoncom")
    except ImportError as error:
        return FAIL, f"it does not load ({error}); remove any pywintypes3*.dll from System32, then {_AGAIN}"
    return OK, "it loads"


def check_type_cache() -> Verdict:
    """pywin32 keeps a folder for each type library, and fails for good if one loses its __init__.py."""
    cache = Path(import_module("win32com").__gen_path__)
    broken = [
        d
        for d in cache.glob("*-*x*")
        if d.is_dir() and not ((d / "__init__.py").is_file() and (d / "__init__.py").stat().st_size)
    ]
    return (FAIL, f"it is broken; delete the folder {cache}") if broken else (OK, "it is sound")


def check_addin() -> Verdict:
    from .builder import stamp

    addin = xlstart() / ADDIN_NAME
    if not addin.is_file():
        return FAIL, f"{addin} is missing; run install.bat"
    try:
        with zipfile.ZipFile(addin) as package:
            found = re.search("<dc:description>(.*)</dc:description>", package.read("docProps/core.xml").decode())
    except (zipfile.BadZipFile, KeyError):
        return FAIL, f"{addin} is damaged; {_AGAIN}"
    built, wanted = html.unescape(found[1]) if found else "another version", stamp(Engine.default())
    return (OK, str(addin)) if built == wanted else (FAIL, f"it was built for {built}, but this is {wanted}; {_AGAIN}")


def check_round_trip() -> Verdict:
    from .client import prove

    try:
        prove(Engine.default())
    except RiskError as error:
        return (
            FAIL,
            f"the COM server does not answer ({error}); ask IT to allow pythonw.exe in {sys.prefix}, or {_AGAIN}",
        )
    return OK, "a formula went through the DLL and the COM server, and came back right"


def check_office() -> Verdict:
    key = r"Software\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
    program = str(windows_registry.for_user_or_machine(key, "") or "")
    if "windowsapps" in program.lower():
        return (
            FAIL,
            "this is the Microsoft Store's Office, which cannot reach COM servers; install Office from office.com",
        )
    return (OK, program) if program else (WARN, "Excel was not found; install desktop Excel 2021 or Microsoft 365")


def check_defender() -> Verdict:
    return defender.check(Engine.default())


def _other_copies() -> Iterator[str]:
    yield from map(str, (Path(os.environ["APPDATA"]) / "Microsoft" / "AddIns").glob("xlrisk*.xla*"))
    yield from (str(path) for path in xlstart().glob("xlrisk*.xla*") if path.name.lower() != ADDIN_NAME)
    for name, opened in windows_registry.values(r"HKCU\Software\Microsoft\Office\16.0\Excel\Options").items():
        if re.fullmatch(r"open\d*", name) and "xlrisk" in str(opened).lower():
            yield str(opened)


def check_copies() -> Verdict:
    if other := next(_other_copies(), None):
        return FAIL, f"a second copy, {other}, turns formulas into links; remove it, then press Re-enter formulas"
    return OK, "there is only one"


def check_processes() -> Verdict:
    try:
        listing = subprocess.run(["tasklist", "/FO", "CSV", "/NH"], capture_output=True, check=False, timeout=30).stdout
    except (OSError, subprocess.TimeoutExpired):
        return WARN, "they cannot be listed; look in Task Manager for a leftover EXCEL.EXE"
    if count := listing.upper().count(b'"EXCEL.EXE"'):
        return WARN, f"{count} running; if you see fewer Excel windows, end the leftover EXCEL.EXE in Task Manager"
    return OK, "no Excel is running"


WINDOWS_CHECKS: dict[str, Callable[[], Verdict]] = {
    "Python": check_python,
    "DLLs": check_dlls,
    "pywin32": check_pywin32,
    "gen_py cache": check_type_cache,
    "Add-in": check_addin,
    "Round trip": check_round_trip,
    "Office": check_office,
    "Macro policy": macros.check,
    "Defender": check_defender,
    "Copies": check_copies,
    "Processes": check_processes,
}


def _finding(subject: str, check: Callable[[], Verdict], if_it_breaks: str) -> Diagnosis:
    try:
        return Diagnosis(subject, *check())
    except Exception as error:  # A broken environment can fail anywhere, and the other checks are still wanted.
        text = f"it cannot be checked ({type(error).__name__}: {error}); reinstall xlrisk"
        return Diagnosis(subject, if_it_breaks, text)


def obstacles() -> list[Diagnosis]:
    """What may stop a sound installation once it is inside Excel."""
    subjects = ("Office", "Macro policy", "Defender")
    findings = [_finding(subject, WINDOWS_CHECKS[subject], WARN) for subject in subjects]
    return [finding for finding in findings if finding.status != OK]


def examine() -> list[Diagnosis]:
    checks = {"Engine": check_engine} | (WINDOWS_CHECKS if sys.platform == "win32" else {})
    findings = [_finding(subject, check, FAIL) for subject, check in checks.items()]
    if sys.platform != "win32":
        findings.append(
            Diagnosis("Excel", WARN, "the add-in needs Windows; here, use xlrisk calc, xlrisk report or the Python API")
        )
    return findings
