"""The sheet of holdings in a range."""

from ..table.finding import find_sheet

__all__ = ["find_sheet"]
