"""Where xlrisk keeps its files, and its size-capped log of unexpected exceptions."""

import os
from pathlib import Path

_MOST_BYTES = 500_000


def home() -> Path:
    base = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state"
    return Path(base) / "xlrisk"


def path() -> Path:
    return home() / "xlrisk.log"


def unexpected(doing: str, error: BaseException) -> str:
    """Log the traceback, and return a one-line message. The file is not held open, as several processes share it."""
    import datetime
    import traceback

    message = f"{doing} failed unexpectedly ({type(error).__name__}: {str(error)[:200]})"
    entry = (
        f"{datetime.datetime.now():%Y-%m-%d %H:%M:%S} {doing}\n{''.join(traceback.format_exception(error))[-20_000:]}\n"
    )
    try:
        file = path()
        file.parent.mkdir(parents=True, exist_ok=True)
        if file.exists() and file.stat().st_size > _MOST_BYTES:
            file.replace(file.with_name("xlrisk.log.1"))
        with file.open("a", encoding="utf-8", errors="replace") as stream:
            stream.write(entry)
    except (OSError, RuntimeError):
        return message
    return f"{message}; the details are in {file}"
