"""Finished rows, saved as they arrive, so that an interrupted run resumes.

Each line is JSON: a job's key and its row. The file is scratch, and is removed when the table is written.
"""

import json
import tempfile
from pathlib import Path

from ..engine.core.errors import BadInput
from .rows import BatchRow


class Journal:
    """The finished rows, by their jobs' keys. With no path, they are only remembered."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self.rows: dict[str, BatchRow] = {}
        try:
            saved = path.read_bytes() if path and path.is_file() else b""
        except OSError as error:
            raise BadInput(f"cannot read {path}: {error.strerror}") from None
        for line in saved.splitlines():
            try:
                key, cells = json.loads(line)
                self.rows[key] = BatchRow._make(cells)
            except (ValueError, TypeError):
                continue  # The line that was being written when the run died.

    def add(self, rows: dict[str, BatchRow]) -> None:
        self.rows |= rows
        if self.path is None:
            return
        # Each row starts its own line, in case the last run died in the middle of one.
        lines = [f"\n{json.dumps([key, row])}" for key, row in rows.items()]
        try:
            with self.path.open("a", encoding="utf-8") as stream:
                stream.write("".join(lines))
        except OSError as error:
            raise BadInput(f"cannot write {self.path}: {error.strerror}") from None

    def keep(self) -> str:
        """See that the finished rows are on disk after a failure. Return how to resume, or nothing if none are."""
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
