"""Where the add-in lives, and the one command that it runs."""

import os
import sys
from dataclasses import dataclass
from pathlib import Path

from ..engine.errors import BadInput

SERVER_ARGUMENTS = "-I -m xlrisk.addin.server $(CLSID)"
ADDIN_NAME = "xlrisk.xlam"


@dataclass(frozen=True)
class Engine:
    """Windows paths, which may start with an environment variable such as %LOCALAPPDATA%."""

    prefix: str
    python: str
    workbooks: str

    @classmethod
    def at(cls, environment: str) -> "Engine":
        prefix = environment.rstrip("\\/")
        return cls(prefix, rf"{prefix}\Scripts\pythonw.exe", rf"{prefix}\Lib\site-packages\xlrisk\workbooks")

    @classmethod
    def default(cls) -> "Engine":
        """On Windows, the environment that is running."""
        if sys.platform != "win32":
            return cls.at(r"%LOCALAPPDATA%\xlrisk\venv")
        from ..reports.templates import folder

        return cls(sys.prefix, _ansi(str(Path(sys.executable).with_name("pythonw.exe"))), str(folder()))

    def command(self, suffix: str = "") -> str:
        return f'"{self.python}" {SERVER_ARGUMENTS} {suffix}'


def _ansi(path: str) -> str:
    """xlwings' DLL takes its command in the ANSI code page. A folder outside that is reached by its short name."""
    import win32api

    for spelling in (path, win32api.GetShortPathName(path)):
        if spelling.encode("mbcs", "replace").decode("mbcs") == spelling:
            return str(spelling)
    raise BadInput(
        f"xlwings cannot start a program in {path}, which has letters outside the system's code page; install "
        "xlrisk in a plainer folder"
    )


def xlstart() -> Path:
    """Excel opens everything here, trusts it, and needs no administrator for it."""
    return Path(os.environ["APPDATA"]) / "Microsoft" / "Excel" / "XLSTART"
