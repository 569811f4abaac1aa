"""Whether the compiled libraries load, and why not. Like bootstrap.py, it must run on Python 3.8 with no libraries.

install.bat runs this as a program in the new environment, because the command line itself needs NumPy to start.
"""

from __future__ import annotations

import shutil
import sys
from importlib import import_module
from pathlib import Path

from . import windows_registry

_COMPILED = ("numpy", "scipy.stats", "pandas", "numba", "arch", "python_calamine")
_CPP_RUNTIME = "msvcp140.dll"
_RUNTIME_FOLDER = "runtime"
_APP_CONTROL = r"HKLM\SYSTEM\CurrentControlSet\Control\CI\Policy"

# Python runs this from a .pth file at each start, however the environment is started. Conda keeps the DLLs of ssl,
# ctypes and others in Library\bin, where only its recent builds look unasked.
FIND_DLLS = (
    "import os, sys; "
    f"folders = os.path.join(sys.base_prefix, 'Library', 'bin'), os.path.join(sys.prefix, '{_RUNTIME_FOLDER}'); "
    "list(map(os.add_dll_directory, filter(os.path.isdir, folders)))\n"
)


def supply_cpp_runtime(environment: Path) -> None:
    """Numba needs the Visual C++ Redistributable, which only an administrator can install.

    llvmlite's wheel carries the one file that matters, under a name of its own.
    """
    carried = sorted((environment / "Lib" / "site-packages" / "llvmlite.libs").glob("msvcp140-*.dll"))
    if carried:
        (environment / _RUNTIME_FOLDER).mkdir()
        shutil.copyfile(carried[0], environment / _RUNTIME_FOLDER / _CPP_RUNTIME)


def _lacks_cpp_runtime() -> bool:
    if sys.platform != "win32":
        return False
    try:
        import_module("ctypes").WinDLL(_CPP_RUNTIME)
    except OSError:
        return True
    return False


def _first_error(error: BaseException) -> str:
    """NumPy and Numba wrap the loader's one line in a page of advice."""
    while isinstance(error.__cause__ or error.__context__, (ImportError, OSError)):
        error = error.__cause__ or error.__context__ or error
    return " ".join(str(error).split()).rstrip(".")


def _remedy(library: str, error: str) -> str:
    if library == "numba" and _lacks_cpp_runtime():
        return (
            f"{_CPP_RUNTIME} is missing, which is part of the Microsoft Visual C++ Redistributable. install.bat "
            "supplies a copy; if that does not stay, ask IT to install the Redistributable (x64)"
        )
    # Windows words its refusal in the user's language, so the setting is read too.
    smart_app_control = (
        sys.platform == "win32" and windows_registry.value(_APP_CONTROL, "VerifiedAndReputablePolicyState") == 1
    )
    if smart_app_control:
        return "Smart App Control is on, and can block files that are not signed; see docs/install.md"
    if "application control" in error.lower():
        return f"ask IT to let App Control allow the .pyd and .dll files in {Path(sys.prefix).parent}"
    return "look in your antivirus's quarantine, or reinstall xlrisk"


def fault() -> str:
    """The first library that does not load, with the cause and the remedy, or nothing."""
    for library in _COMPILED:
        try:
            import_module(library)
        except (ImportError, OSError) as error:
            reason = _first_error(error)
            return f"{library} does not load ({reason}); {_remedy(library, reason)}"
    return ""


if __name__ == "__main__":
    sys.exit(fault() or 0)
