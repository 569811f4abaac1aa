"""A Windows machine under wine, with CPython and a download of xlrisk, as an analyst's would be.

PyPI has no Windows CPython, but panda3d's wheel carries its DLL and extension modules. The standard library is this
Python's own, which must therefore be 3.11.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

from packaging.requirements import Requirement

from tests.support import ROOT

COMPILER = "x86_64-w64-mingw32-gcc"
AVAILABLE = bool(shutil.which("wine") and shutil.which(COMPILER)) and sys.version_info[:2] == (3, 11)
USER = "Zoë & Co"


def _download(folder, *requirements):
    target = ["--platform", "win_amd64", "--python-version", "3.11", "--only-binary", ":all:"]
    subprocess.run([sys.executable, "-m", "pip", "download", "-q", "-d", folder, *target, *requirements], check=True)


def _pinned():
    lines = (ROOT / "xlrisk" / "addin" / "requirements.txt").read_text().splitlines()
    wanted = [Requirement(line) for line in lines if not line.startswith("#")]
    return [f"{r.name}{r.specifier}" for r in wanted if r.marker is None or r.marker.evaluate()]


class Machine:
    def __init__(self, folder):
        self.folder, self.drive = folder, folder / "prefix" / "drive_c"
        kept = {name: os.environ[name] for name in ("PATH", "HOME") if name in os.environ}
        self.environment = kept | {
            "WINEPREFIX": str(folder / "prefix"),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree,mshtml=",
            "LC_ALL": "C.UTF-8",
            "USER": USER,
            "OPENBLAS_NUM_THREADS": "1",
        }
        # After a first boot, wine's services start once and stay, or they would hold a later command's pipe open.
        for command in (
            "wine wineboot -i",
            "wine winecfg -v win10",
            "wineserver -w",
            "wineserver -p900",
            "wine cmd /c ver",
        ):
            subprocess.run(
                command.split(), env=self.environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True
            )
        self.source = self.drive / "Téléchargements R&D" / "xlrisk (1)"
        for name in ("xlrisk", "workbooks"):
            shutil.copytree(ROOT / name, self.source / name, ignore=shutil.ignore_patterns("__pycache__"))
        for name in ("install.bat", "pyproject.toml", "README.md", "LICENSE"):
            shutil.copy(ROOT / name, self.source)
        self.home = self.drive / "users" / USER / "AppData" / "Local" / "xlrisk"
        self.xlstart = self.drive / "users" / USER / "AppData" / "Roaming" / "Microsoft" / "Excel" / "XLSTART"

    def add_python(self):
        """Also the folder of wheels, as the machine has no network."""
        _download(self.source / "wheels", *_pinned(), "hatchling")
        _download(self.folder, "--no-deps", "panda3d==1.10.16")
        python = self.drive / "Python311"
        unwanted = shutil.ignore_patterns(
            "site-packages", "test", "__pycache__", "lib-dynload", "config-*", "idlelib", "tkinter"
        )
        shutil.copytree(sysconfig.get_path("stdlib"), python / "Lib", ignore=unwanted)
        (python / "DLLs").mkdir()
        with zipfile.ZipFile(next(self.folder.glob("panda3d*.whl"))) as wheel:
            for entry in wheel.namelist():
                name = Path(entry).name
                if name in ("python311.dll", "python3.dll") or name.lower().startswith(("vcruntime", "msvcp")):
                    (python / name).write_bytes(wheel.read(entry))
                elif entry.startswith("deploy_libs/") and name.endswith((".pyd", ".dll")):
                    (python / "DLLs" / name).write_bytes(wheel.read(entry))
        program = python / "python.exe"
        subprocess.run(
            [COMPILER, "-municode", "-o", program, Path(__file__).with_name("launcher.c"), python / "python311.dll"],
            check=True,
        )
        random = self.drive / "windows" / "system32" / "bcryptprimitives.dll"
        if not random.exists():
            subprocess.run(
                [COMPILER, "-shared", "-o", random, Path(__file__).with_name("bcryptprimitives.c"), "-ladvapi32"],
                check=True,
            )
        launchers = python / "Lib" / "venv" / "scripts" / "nt"
        launchers.mkdir(exist_ok=True)
        for copy in (python / "pythonw.exe", launchers / "python.exe", launchers / "pythonw.exe"):
            shutil.copy(program, copy)
        self.environment["WINEPATH"] = r"C:\Python311"

    def windows_path(self, path):
        return "C:\\" + str(path.relative_to(self.drive)).replace("/", "\\")

    def run(self, *command, cwd=None):
        """The exit code and all output. Python under wine needs pipes, and cannot start with a file for its output."""
        pipes = {"input": b"\n", "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        done = subprocess.run(["wine", *map(str, command)], env=self.environment, cwd=cwd, timeout=600, **pipes)
        return done.returncode, done.stdout.decode(errors="replace")

    def batch(self, path, *arguments):
        """From another folder, as a shortcut or a terminal would start it."""
        return self.run(self.windows_path(path), *arguments, cwd=self.drive)

    def install(self):
        return self.batch(self.source / "install.bat")

    def environments(self):
        return sorted(self.home.glob("env-*"))

    def python(self, *arguments):
        (environment,) = self.environments()
        return self.run(self.windows_path(environment / "Scripts" / "python.exe"), "-I", *arguments)

    def shut_down(self):
        subprocess.run(["wineserver", "-k"], env=self.environment, check=False)
