"""Finished rows, saved as they arrive, so that an interrupted run resumes.

Each line is JSON: a job's key and its row. The file is scratch, and is removed when the table is written.
"""

import json
import tempfile
from pathlib import Path

from ..engine.core.errors import BadInput
from .jobs import Row


class Journal:
    """With no path, rows are only remembered."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self.rows: dict[str, Row] = {}
        try:
            saved = path.read_bytes() if path and path.is_file() else b""
        except OSError as error:
            raise BadInput(f"cannot read {path}: {error.strerror}") from None
        for line in saved.splitlines():
            try:
                key, row = json.loads(line)
                self.rows[key] = row
            except (ValueError, TypeError):
                continue  # The line that was being written when the run died.

    def add(self, rows: dict[str, Row]) -> None:
        self.rows |= rows
        if self.path is None:
            return
        try:
            with self.path.open("a", encoding="utf-8") as stream:
                stream.write("".join(f"\n{json.dumps([key, row])}" for key, row in rows.items()))
        except OSError as error:
            raise BadInput(f"cannot write {self.path}: {error.strerror}") from None

    def keep(self) -> str:
        """After a failure: see that the finished rows are on disk, and say how to resume. Empty if there are none."""
        if not self.rows:
            return ""
        if self.path is not None and self.path.is_file():
            return f"the rows in {self.path} are kept, so run the same command again to resume"
        try:
            out = Path(tempfile.mkdtemp(prefix="xlrisk-")) / "results.csv"
            Journal(out.with_suffix(".csv.partial")).add(self.rows)
        except (OSError, BadInput):
            return "the finished rows could not be saved; with --out, they are saved as they come"
        return f'the finished rows are saved, so run the command again with --out "{out}" to resume'

    def remove(self) -> None:
        if self.path is not None:
            self.path.unlink(missing_ok=True)
