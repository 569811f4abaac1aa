"""What install.bat runs: makes a private environment, then hands over to `xlrisk install`.

This is a script for whatever Python the machine has, so it imports only the standard library. Each installation gets
a new environment, and the old one is removed only when the new one works.
"""

import contextlib
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import time
from pathlib import Path

OLDEST, NEWEST = (3, 11), (3, 14)
UNSUITABLE = 9  # install.bat then tries another Python.
_MARK = "xlrisk-environment"


def _home() -> Path:
    return Path(os.environ["LOCALAPPDATA"]) / "xlrisk"


def unsuitable(version: "tuple[int, ...]", platform: str, executable: str) -> str:
    """Why this Python will not do, or nothing."""
    if not OLDEST <= version[:2] <= NEWEST:
        return f"it is version {version[0]}.{version[1]}"
    if platform != "win-amd64":
        return f"it is built for {platform}, and xlwings' DLLs come only with win-amd64"
    if "windowsapps" in executable.lower() and "pythonsoftwarefoundation.python." in executable.lower():
        return "it is the Microsoft Store's, whose files Excel cannot see"
    return ""


def environments() -> "list[Path]":
    """Those that this script made, and no others."""
    return [mark.parent for mark in _home().glob(f"env-*/{_MARK}")]


def remove_environment(folder: Path) -> None:
    """The mark goes last, so that what a running program still holds is removed the next time."""
    with contextlib.suppress(OSError):
        for entry in folder.iterdir():
            if entry.is_dir():
                shutil.rmtree(entry, ignore_errors=True)
            elif entry.name != _MARK:
                with contextlib.suppress(OSError):
                    entry.unlink()
        if [entry.name for entry in folder.iterdir()] == [_MARK]:
            (folder / _MARK).unlink()
            folder.rmdir()


def _remove_everything(pid: int, files: "list[str]") -> None:
    import ctypes

    kernel = ctypes.WinDLL("kernel32")  # type: ignore[attr-defined]
    kernel.OpenProcess.restype = ctypes.c_void_p
    kernel.WaitForSingleObject(ctypes.c_void_p(kernel.OpenProcess(0x00100000, False, pid)), 60_000)
    for _ in range(10):
        time.sleep(1)  # The launcher and the batch file outlive Python by a moment.
        for environment in environments():
            remove_environment(environment)
        if not environments():
            break
    with contextlib.suppress(OSError):
        for name in files:
            (_home() / name).unlink(missing_ok=True)
        _home().rmdir()


def _steps(source: Path, folder: Path) -> "list[tuple[str, list[str]]]":
    python, wheels = str(folder / "Scripts" / "python.exe"), source / "wheels"
    pip = [
        python,
        "-I",
        "-m",
        "pip",
        "install",
        "--quiet",
        "--disable-pip-version-check",
        "--no-warn-script-location",
        "--no-compile",
        "--only-binary",
        ":all:",
    ]
    if wheels.is_dir():
        # As a URL, since pip splits a plain path at its spaces when it hands it to a build.
        pip += ["--no-index", "--find-links", wheels.as_uri()]
    return [
        ("Making a private Python environment", [sys.executable, "-I", "-m", "venv", str(folder)]),
        (
            "Installing the libraries (a few minutes)",
            [*pip, "--no-deps", "-r", str(source / "xlrisk" / "addin" / "requirements.txt")],
        ),
        ("Installing xlrisk", [*pip, "--no-deps", str(source)]),
        ("Setting up Excel", [python, "-I", "-m", "xlrisk", "install"]),
    ]


def _install() -> int:
    problem = unsuitable(tuple(sys.version_info[:2]), sysconfig.get_platform(), os.path.realpath(sys.base_prefix))
    if problem:
        print(f"Passing over {sys.executable}: {problem}.")
        return UNSUITABLE
    _home().mkdir(parents=True, exist_ok=True)
    folder = Path(tempfile.mkdtemp(prefix="env-", dir=_home()))
    (folder / _MARK).touch()
    for title, command in _steps(Path(__file__).absolute().parents[2], folder):
        print(f"{title} ...", flush=True)
        if subprocess.call(command):
            remove_environment(folder)
            print("The installation failed at this step. An earlier installation, if there is one, is unchanged.")
            if "pip" in command:
                print('With no access to the internet, put the libraries in a folder "wheels"; see docs/excel.md.')
            return 1
    return 0


if __name__ == "__main__":
    if sys.argv[1:2] == ["--remove"]:
        _remove_everything(int(sys.argv[2]), sys.argv[3:])
    else:
        sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
        sys.exit(_install())
