"""An .xlsx or .xlsm workbook, whose sheets are XML."""

import re
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from xml.etree import ElementTree

import numpy as np

from ....engine.core import limits
from ....engine.core.errors import BadInput
from .base import CHUNK_BYTES, SheetExtent, Survey
from .package import Package, pieces

_PREFIX = re.compile(rb"<(\w+:)?(?:worksheet|sheetData)\b")
_REFERENCE = re.compile(rb"""\sr\s*=\s*["']\$?([A-Za-z]{0,7})\$?(\d{1,10})["']""")
_ERROR_CELL = re.compile(
    rb'<(?:\w+:)?c (?=[^>]*\bt="e")[^>]*\br="([A-Z]+)(\d+)"[^>/]*>.*?<(?:\w+:)?v>([^<]*)<', re.DOTALL
)
_UNCALCULATED = re.compile(rb'<c (?![^>]*\bt="str")[^>]*\br="([A-Z]+\d+)"[^>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>')
_EMPTY_VALUES = (b"<v/>", b"<v />", b"<v></v>")
_EMPTY_NUMBER = re.compile(rb'(<c(?: (?:[rs]="\w+"|t="n"))*>)(<v ?/>|<v></v>)')
_SHORTEST_CELL = len("<c><v>1</v></c>")
_LARGEST_PREVIEW = 100 * CHUNK_BYTES


@lru_cache(maxsize=limits.SHEET_COLUMNS)
def _column_number(letters: bytes) -> int:
    return sum(26**place * (letter - ord("A") + 1) for place, letter in enumerate(reversed(letters.upper())))


def _rows_and_columns(references: list[bytes]) -> tuple[np.ndarray, np.ndarray]:
    """Of many references such as AB12, a character of each at a time."""
    characters = np.array(references, dtype="S10").view(np.uint8).reshape(-1, 10).T.astype(np.int64)
    rows = np.zeros(len(references), np.int64)
    columns = np.zeros(len(references), np.int64)
    for character in characters:
        is_letter = character >= ord("A")
        is_digit = (character > 0) & ~is_letter
        columns = np.where(is_letter, 26 * columns + character - ord("A") + 1, columns)
        rows = np.where(is_digit, 10 * rows + character - ord("0"), rows)
    return rows, columns


def _without_empty_numbers(piece: bytes) -> bytes:
    """A number with no value, as a NaN is saved, is a blank. Spaces take its place, so that the offsets hold."""
    if not any(value in piece for value in _EMPTY_VALUES):
        return piece
    return _EMPTY_NUMBER.sub(lambda cell: cell[1] + b" " * len(cell[2]), piece)


class _Sheet:
    """Finds the filled cells in one piece of a sheet's XML after another."""

    def __init__(self, archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> None:
        self._archive = archive
        self._part = part
        with archive.open(part) as stream:
            root = _PREFIX.search(stream.read(CHUNK_BYTES))
        self.prefix = (root and root[1]) or b""
        self.cell_end = b"</%bc>" % self.prefix
        self._tag = re.compile(rb"<%b(row|c)(?=[\s>/])[^>]*>(\s*</)?" % self.prefix)
        self._filled = re.compile(rb'<%bc(?: r="([A-Z]{1,3}\d{1,7})"|(?=[\s>]))[^>]*+(?<!/)>(?!\s*</)' % self.prefix)
        self._row = 0
        self._column = 0

    def pieces(self) -> Iterator[bytes]:
        with self._archive.open(self._part) as stream:
            yield from map(_without_empty_numbers, pieces(stream, self.cell_end))

    def cells(self, piece: bytes) -> Iterator[tuple[int, int, int]]:
        """The row, column and offset of each filled cell. A row or a cell with no reference follows the last."""
        for tag in self._tag.finditer(piece):
            reference = _REFERENCE.search(tag[0])
            if tag[1] == b"row":
                self._row = int(reference[2]) if reference else self._row + 1
                self._column = 0
                continue
            self._column = _column_number(reference[1]) if reference else self._column + 1
            if not tag[2] and not tag[0].endswith(b"/>"):
                yield int(reference[2]) if reference else self._row, self._column, tag.start()

    def extend(self, extent: SheetExtent, piece: bytes) -> bool:
        """The quick way. It fails unless each filled cell starts with its reference, as most programs write it."""
        references = self._filled.findall(piece)
        if b"" in references:
            return False
        if references:
            rows, columns = _rows_and_columns(references)
            for index in (np.argmax((rows << 16) + columns), np.argmax((columns << 32) + rows)):
                extent.add(int(rows[index]), int(columns[index]))
        return True


class Xlsx(Package):
    kind = "xlsx"

    def _read_main(self, content: bytes) -> list[str]:
        root = ElementTree.fromstring(content)
        self.counts_from_1904 = any(
            properties.get("date1904") in ("1", "true") for properties in root.iterfind("{*}workbookPr")
        )
        sheets = root.iterfind(".//{*}sheet")
        return [next((value for key, value in sheet.items() if key.endswith("}id")), "") for sheet in sheets]

    def _preview(self, part: zipfile.ZipInfo) -> bytes:
        sheet = _Sheet(self.archive, part)
        survey = Survey(SheetExtent(), SheetExtent(), 0)
        kept = bytearray()
        for piece in sheet.pieces():
            for row, column, offset in sheet.cells(piece):
                survey.add(row, column, offset, row)
                if survey.preview_end is not None:
                    closing = b"</%brow></%bsheetData></%bworksheet>" % ((sheet.prefix,) * 3)
                    return bytes(kept + piece[:offset] + closing)
            kept += piece
            if len(kept) > _LARGEST_PREVIEW:  # More than any preview: the sheet has to be read through.
                self._check_size(part.file_size)
        return bytes(kept)

    def _survey(self, part: zipfile.ZipInfo, what: str) -> None:
        sheet = _Sheet(self.archive, part)
        if part.file_size > _SHORTEST_CELL * limits.CELLS:  # Counting is far quicker than placing.
            count = sum(piece.count(sheet.cell_end) for piece in sheet.pieces())
            limits.within(count, limits.CELLS, f"the number of cells in {what}")
        extent = SheetExtent()
        for piece in sheet.pieces():
            if not sheet.extend(extent, piece):
                self._survey_cell_by_cell(part, what)
                return
            extent.check(what)
            self._note_errors(piece)

    def _survey_cell_by_cell(self, part: zipfile.ZipInfo, what: str) -> None:
        sheet = _Sheet(self.archive, part)
        extent = SheetExtent()
        for piece in sheet.pieces():
            for row, column, _ in sheet.cells(piece):
                extent.add(row, column)
            extent.check(what)
            self._note_errors(piece)

    def _note_errors(self, piece: bytes) -> None:
        """calamine reads a formula that was never calculated as a blank too."""
        if b"<f" in piece and (formula := _UNCALCULATED.search(piece)):
            raise BadInput(
                f"{self.name} has a formula with no saved value in {formula[1].decode()}; "
                "open and save it in a spreadsheet"
            )
        if b't="e"' in piece:
            for letters, digits, text in _ERROR_CELL.findall(piece):
                self.errors[int(digits), _column_number(letters)] = text.decode()
