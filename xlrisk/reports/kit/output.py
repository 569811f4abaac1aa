"""Writing results: whole or not at all, never over an input, and with users' text kept as text."""

import csv
import datetime
import errno
import io
import os
import uuid
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...engine.core.errors import BadInput
from ...inputs.cells.grid import label


def _temporary_in(folder: Path) -> Path:
    return folder / f".xlrisk-{uuid.uuid4().hex}.tmp"


def check_writable(folder: Path) -> None:
    """Refuse a folder that takes no byte. Permissions tell nothing of a read-only disk, a share or a full disk."""
    probe = _temporary_in(folder)
    try:
        probe.write_bytes(b"x")
    except OSError as error:
        raise BadInput(f"cannot write in the folder {folder}: {error.strerror}; choose another --out") from None
    finally:
        with suppress(OSError):
            probe.unlink()


def check_destination(out: Path, inputs: Iterable[Path] = (), suffix: str | None = None) -> None:
    """Refuse a file that cannot or must not be written. Call this before the work, so that a slip costs no time."""
    try:
        exists = out.exists()
        has_folder = out.absolute().parent.is_dir()
    except OSError as error:
        raise BadInput(f"cannot write {out}: {error.strerror}; choose another --out") from None
    if exists and any(os.path.exists(source) and out.samefile(source) for source in inputs):
        raise BadInput(f"{out} is an input, and will not be overwritten; choose another --out")
    if out.is_dir():
        raise BadInput(f"{out} is a folder; give --out a file name")
    if suffix and out.suffix.lower() != suffix:
        raise BadInput(f"--out must end in {suffix}; got {out}")
    if not has_folder:
        raise BadInput(f"the folder {out.parent} does not exist")
    check_writable(out.resolve().parent)


def write_whole(out: Path, content: bytes, staging: Path | None = None) -> None:
    """Write through a temporary file, so that a failure spares the old one. It is in `staging`, or beside `out`."""
    out = out.resolve()
    temporary = _temporary_in(staging or out.parent)
    try:
        with temporary.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        temporary.replace(out)
    except OSError as error:
        hint = ""
        if isinstance(error, PermissionError):
            hint = "; if it is open in Excel, close it and try again"
        elif error.errno == errno.ENOSPC:
            hint = "; any earlier file is unchanged, so free some space and try again"
        raise BadInput(f"cannot write {out}: {error.strerror}{hint}") from None
    finally:
        with suppress(OSError):  # A read-only disk refuses even to remove what is not there.
            temporary.unlink()


def csv_cell(cell: Any) -> str:
    """Return a cell in full precision. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, datetime.date):
        return label(cell)
    text = "" if cell is None else str(cell)
    if text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r")):
        return f"'{text}"
    return text


def csv_text(rows: Iterable[Sequence[Any]]) -> str:
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(map(csv_cell, row) for row in rows)
    return stream.getvalue()
