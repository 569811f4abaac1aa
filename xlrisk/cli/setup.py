"""The commands that build and install things: templates, addin, install, uninstall and doctor."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from . import terminal


def templates(out: Annotated[Path, Option(help="The folder to write them to.")] = Path("workbooks")) -> None:
    """Build the template workbooks, the self-test and a sample report of values."""
    from ..engine.core.errors import BadInput
    from ..reports import templates as shipped
    from ..reports.kit.output import check_writable, write_whole

    try:
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise BadInput(f"cannot make the folder {out}: {error.strerror}") from None
    check_writable(out)
    with terminal.progress("Building"):
        for name in shipped.WORKBOOKS:
            write_whole(out / f"{name}.xlsx", shipped.build(name))
    print(f"Wrote {len(shipped.WORKBOOKS)} workbooks to {out}")


def addin(
    out: Annotated[Path, Option(help="The add-in to write.")] = Path("xlrisk.xlam"),
    env: Annotated[
        str | None,
        Option(help=r"The Windows environment to run. Default: this one, or off Windows %LOCALAPPDATA%\xlrisk\venv."),
    ] = None,
) -> None:
    """Build the Excel add-in. install.bat does this for you."""
    from ..addin import builder
    from ..addin.locations import Engine
    from ..reports.kit.output import check_destination, write_whole

    check_destination(out, suffix=".xlam")
    write_whole(out, builder.build(Engine.at(env) if env else Engine.default()))
    print(f"Wrote {out}")


def install() -> None:
    """Put the add-in into Excel, to run on this Python environment. Windows only."""
    from ..addin import bootstrap, installer

    if not installer.install(print):
        raise typer.Exit(bootstrap.BLOCKED)


def uninstall() -> None:
    """Remove what xlrisk installed, and nothing else."""
    from ..addin import installer

    installer.uninstall(print)


def doctor() -> None:
    """Check the installation, and say how to mend what is wrong."""
    from .. import log
    from ..addin import doctor as checks

    findings = checks.examine()
    for finding in findings:
        print(finding)
    print(f"Unexpected errors are logged in {log.path()}")
    if any(finding.status == checks.FAIL for finding in findings):
        raise typer.Exit(1)
