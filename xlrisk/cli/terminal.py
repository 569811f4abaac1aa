"""Messages and progress, which go to standard error so that results can be piped."""

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ..engine.core.progress import watched_by
from .streams import printable, unguarded

COMPILING = "Compiling the numerical kernels for this machine. A first run takes about half a minute."


def say(message: str) -> None:
    print(printable(message), file=sys.stderr)  # Under a progress bar, the stream is not the guarded one.


def with_flags(message: str) -> str:
    """Reword a message that was written for a formula. Here, some options are flags and the rest go in --options."""
    message = re.sub(r"\b(dates|decimal)=(\w+)", r"--\1 \2", message)
    if sys.argv[1:2] == ["calc"]:
        return message
    message = re.sub(r"\b(kind|holdings)=(\w+)", r"--\1 \2", message)
    message = re.sub(r"\b((?:column|amount)=[^;,]+?)(?=,? or \w+=|$)", r'--options "\1"', message)
    message = re.sub(r"\b(change|units|missing|zeros|calendar|order)=(\w+)", r"--options \1=\2", message)
    return message.replace("; --", " --")


def _display() -> Any:
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    return Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=Console(file=unguarded(sys.stderr)),
        transient=True,
        redirect_stdout=False,
    )


def _line_at_each_tenth(label: str, total: int | None) -> Callable[[int], None]:
    """Return a function that counts what is done, for a log, in which no bar can be drawn."""
    done = 0

    def advance(more: int) -> None:
        nonlocal done
        before = done
        done += more
        if total and 10 * done // total > 10 * before // total:
            say(f"{label}: {done} of {total}")

    return advance


@contextmanager
def progress(label: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
    """Show a bar on a terminal, with another for each long loop of the engine. Yield a function that advances it."""
    if not sys.stderr.isatty():
        yield _line_at_each_tenth(label, total)
        return
    with _display() as display:

        def watch(steps: range, name: str) -> Iterator[int]:
            loop = display.add_task(name, total=len(steps))
            yield from display.track(steps, task_id=loop)
            display.remove_task(loop)

        task = display.add_task(label, total=total)
        with watched_by(watch):
            yield lambda more: display.advance(task, more)
