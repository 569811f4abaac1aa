"""The `xlrisk` command. Each command imports what it needs when it runs, so that the others stay quick."""

import errno
import sys
from typing import Annotated

import typer

from .. import log
from ..engine.core.compiled import announcing
from ..engine.core.errors import RiskError
from ..engine.core.messages import largest_first
from ..engine.core.notes import Notes
from ..version import __version__
from . import batch_command, calc_command, report_command, setup, streams, terminal

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
# A short position, such as -1000000, is an argument and not a flag.
app.command(context_settings={"ignore_unknown_options": True})(calc_command.calc)
for _command in (
    calc_command.functions,
    report_command.demo,
    report_command.report,
    batch_command.batch,
    setup.templates,
    setup.addin,
    setup.install,
    setup.uninstall,
    setup.doctor,
):
    app.command()(_command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"xlrisk {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Market risk as Excel formulas, and the same numbers from the command line."""


def _reason(error: Exception) -> str:
    """Return what to tell the user of an error. One that is not expected is logged too."""
    if isinstance(error, RiskError):
        return terminal.with_flags(str(error))
    if isinstance(error, MemoryError):
        return "there is not enough memory; close other programs, or give fewer rows or columns"
    if isinstance(error, OSError) and error.errno == errno.ENOSPC:
        file = error.filename or "a working file"
        return f"cannot write {file}: {error.strerror}; free some space, and run the command again"
    return log.unexpected("xlrisk", error)


def main() -> None:
    with streams.guarded():
        try:
            with Notes() as warnings, announcing(lambda: terminal.say(terminal.COMPILING)):
                try:
                    app(prog_name="xlrisk")
                finally:
                    for warning in largest_first(warnings):
                        terminal.say(f"warning: {terminal.with_flags(warning)}")
        except BrokenPipeError:
            sys.exit(1)
        except Exception as error:
            terminal.say(f"error: {_reason(error)}")
            sys.exit(1)
