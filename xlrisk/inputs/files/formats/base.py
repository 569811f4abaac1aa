"""What the formats share. Rows and columns count from 1, and sheets from 0 in the workbook's order."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

from ....engine.core import limits
from ....engine.core.errors import BadInput

PREVIEW_ROWS = 100
CHUNK_BYTES = 1 << 20
_SMALL_SPAN = 1_000_000


def cell_name(row: int, column: int) -> str:
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row}"


@dataclass
class SheetExtent:
    """The filled cells that lie lowest and furthest right, each as its row and column."""

    lowest: tuple[int, int] = (0, 0)
    rightmost: tuple[int, int] = (0, 0)

    def add(self, row: int, column: int) -> None:
        if row >= self.lowest[0]:
            self.lowest = row, column
        if column >= self.rightmost[1]:
            self.rightmost = row, column

    @property
    def span(self) -> int:
        """The cells of the rectangle from A1, blank ones too."""
        return self.lowest[0] * self.rightmost[1]

    def check(self, what: str) -> None:
        if self.span <= limits.CELLS:
            return
        corners = " and ".join(cell_name(*cell) for cell in dict.fromkeys([self.lowest, self.rightmost]))
        raise BadInput(
            f"{what} is filled as far as {corners}, so it spans {self.span:,} cells, and the limit is "
            f"{limits.CELLS:,}; delete any stray cell outside the table, or split the table"
        )


class WorkbookFile(ABC):
    """Gives the bytes of a workbook that calamine can safely open, for each of three purposes."""

    counts_from_1904 = False

    def __init__(self, raw: bytes, name: str) -> None:
        self.raw = raw
        self.name = name
        # calamine reads an error as a blank, which would pass for a holiday. `whole` notes those that it finds.
        self.errors: dict[tuple[int, int], str] = {}

    @abstractmethod
    def outline(self) -> bytes:
        """For the list of sheets, none of which may be read."""

    @abstractmethod
    def previews(self, sheets: Sequence[int]) -> bytes:
        """For choosing among these sheets. Each has at least `PREVIEW_ROWS` rows from its first filled one."""

    @abstractmethod
    def whole(self, sheet: int, what: str) -> bytes:
        """For reading this sheet, which is refused if it is too large."""


@dataclass
class Survey:
    """One sheet's extent and its preview's, and the places in its bytes at which it can be cut short."""

    whole: SheetExtent
    preview: SheetExtent
    start: int
    preview_end: int | None = None
    end: int | None = None
    first_row: int | None = None

    def add(self, row: int, column: int, place: int, last_row: int) -> None:
        """A filled cell, which may repeat down to `last_row`."""
        self.whole.add(last_row, column)
        if self.preview_end is not None:
            return
        if self.first_row is None:
            self.first_row = row
        if abs(row - self.first_row) < PREVIEW_ROWS:
            self.preview.add(last_row - self.first_row + 1, column)
        else:
            self.preview_end = place


class EagerFile(WorkbookFile):
    """A format of which calamine loads every sheet as it opens the file. Large sheets that are not needed are cut."""

    surveys: list[Survey]

    @abstractmethod
    def _cut(self, places: dict[int, int]) -> bytes:
        """The file, with each of these sheets ending at that place."""

    def _keeping(self, whole: int | None, previews: Sequence[int] = ()) -> bytes:
        places = {}
        for sheet, survey in enumerate(self.surveys):
            if sheet == whole or survey.whole.span <= _SMALL_SPAN:
                continue
            if sheet not in previews:
                places[sheet] = survey.start
                continue
            limits.within(survey.preview.span, limits.CELLS, f"the number of cells in sheet {sheet + 1} of {self.name}")
            if survey.preview_end is not None:
                places[sheet] = survey.preview_end
        return self._cut(places) if places else self.raw

    def outline(self) -> bytes:
        return self._keeping(None)

    def previews(self, sheets: Sequence[int]) -> bytes:
        return self._keeping(None, sheets)

    def whole(self, sheet: int, what: str) -> bytes:
        if sheet < len(self.surveys):
            self.surveys[sheet].whole.check(what)
        return self._keeping(sheet)
