"""Finds a Python that xlrisk can be installed on. Like bootstrap.py, it must run on Python 3.8 with no libraries."""

from __future__ import annotations

import contextlib
import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from . import windows_registry

OLDEST, NEWEST = (3, 11), (3, 15)
_DESCRIBE = (
    "import json, os, sys, sysconfig;"
    "print(json.dumps([sys.version_info[:2], sysconfig.get_platform(), os.path.realpath(sys.base_prefix)]))"
)
_CONDA_PARENTS = ("USERPROFILE", "LOCALAPPDATA", "ProgramData")
_CONDA_NAMES = ("anaconda3", "miniconda3", "miniforge3", "mambaforge")


def unsuitable(version: tuple[int, ...], platform: str, folder: str) -> str:
    """Why this Python will not do, or nothing."""
    if version[:2] > NEWEST:
        return f"it is version {version[0]}.{version[1]}, and this xlrisk knows none after {NEWEST[0]}.{NEWEST[1]}"
    if version[:2] < OLDEST:
        return f"it is version {version[0]}.{version[1]}"
    if platform != "win-amd64":
        return f"it is built for {platform}, and xlwings' DLLs come only with win-amd64"
    if "windowsapps" in folder.lower() and "pythonsoftwarefoundation.python." in folder.lower():
        return "it is the Microsoft Store's, whose files Excel cannot see"
    return ""


def _objection(python: Path) -> str:
    try:
        done = subprocess.run(
            [str(python), "-I", "-c", _DESCRIBE], stdin=subprocess.DEVNULL, capture_output=True, timeout=60, check=True
        )
        version, platform, folder = json.loads(done.stdout.splitlines()[-1])
    except (OSError, subprocess.SubprocessError, ValueError, IndexError):
        return "it does not run"
    return unsuitable(tuple(version), platform, folder)


def _registered() -> Iterator[Path]:
    """PEP 514: each Python has a key Company\\Tag\\InstallPath, whose unnamed value is its folder."""
    for root in (r"HKCU\Software\Python", r"HKLM\Software\Python"):
        for company in windows_registry.subkeys(root):
            for tag in windows_registry.subkeys(company):
                folder = windows_registry.value(rf"{tag}\InstallPath", "")
                if folder:
                    yield Path(str(folder))


def _conda_folders() -> Iterator[Path]:
    """Conda's installers leave the path alone, and need not register their Python."""
    if os.environ.get("CONDA_PREFIX"):
        yield Path(os.environ["CONDA_PREFIX"])
    bases = [
        Path(os.environ[parent], name) for parent in _CONDA_PARENTS if parent in os.environ for name in _CONDA_NAMES
    ]
    yield from bases
    with contextlib.suppress(OSError, KeyError):
        listing = Path(os.environ["USERPROFILE"], ".conda", "environments.txt").read_text("utf-8", "replace")
        yield from (Path(line.strip()) for line in listing.splitlines())
    for base in bases:
        yield from sorted(base.glob("envs/*"))


def _candidates() -> Iterator[Path]:
    yield Path(sys.executable)
    # Windows keeps a python.exe in WindowsApps that only opens the Store.
    on_path = [Path(folder) for folder in os.get_exec_path() if "windowsapps" not in folder.lower()]
    for folder in (*_registered(), *on_path, *_conda_folders()):
        if folder.is_absolute():
            yield folder / "python.exe"


def find(say: Callable[[str], None]) -> Path | None:
    """The Python that is running, or else the first that will do. Says why each other one was passed over."""
    for python in dict.fromkeys(_candidates()):
        if os.path.isfile(python):
            objection = _objection(python)
            if not objection:
                return python
            say(f"Passing over {python}: {objection}.")
    return None
