"""Finished rows, saved as they arrive, so that an interrupted run resumes.

Each line is JSON: a job's key and its row. The file is scratch, and is removed when the table is written.
"""

import json
from pathlib import Path

from ..engine.errors import BadInput
from .jobs import Row


class Journal:
    """With no path, rows are only remembered."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self.rows: dict[str, Row] = {}
        for line in path.read_bytes().splitlines() if path and path.is_file() else []:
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

    def remove(self) -> None:
        if self.path is not None:
            self.path.unlink(missing_ok=True)
