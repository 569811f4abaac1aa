"""The Workings sheet, which holds the steps behind a summary."""

from .references import Ref
from .worksheet import LINE_HEIGHT, Worksheet

_VALUE_WIDTH = 50


class Workings:
    """A sheet of single helper formulas, each on the next free row of its first two columns."""

    def __init__(self, sheet: Worksheet) -> None:
        self.sheet = sheet
        self._next_row = 3
        sheet.columns((36, "top"), (_VALUE_WIDTH, "right"), (3, "text"), rest=(16, "text"))
        sheet.put("A1", "Workings", "title")
        sheet.put("A2", "The steps behind the summary and its charts.", "note")

    def add(self, label: str, content: Ref, style: str = "right") -> Ref:
        """Write a step, and return a reference to its cell."""
        row = self._next_row
        self._next_row += 1
        self.sheet.put((row, 0), label)
        if isinstance(content.value, str) and len(content.value) > _VALUE_WIDTH:
            lines = 1 + len(content.value) // _VALUE_WIDTH
            self.sheet.set_row(row, LINE_HEIGHT * lines)
        return self.sheet.put((row, 1), content, f"{style} wrap")
