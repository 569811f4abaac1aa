"""An .xlsb workbook, whose parts are runs of binary records. [MS-XLSB] describes them."""

import struct
import zipfile
from collections.abc import Iterator

from ....engine.core import limits
from .base import SheetExtent, Survey
from .package import Package

_ROW = 0
_FILLED_CELLS = range(2, 12)  # A number, an error, a boolean or text, as a constant or a formula's value.
_END_OF_CELLS = 146
_PROPERTIES = 153
_SHEET = 156
_CLOSING = b"\x92\x01\x00\x82\x01\x00"  # The end of the cells, and of the sheet.
_INTEGER = struct.Struct("<I").unpack_from


def _long_number(content: bytes, place: int) -> tuple[int, int]:
    """A number in seven bits a byte, where the eighth says that more follow; and the place after it."""
    number = 0
    for length, byte in enumerate(content[place : place + 4], 1):
        number |= (byte & 0x7F) << 7 * (length - 1)
        if byte < 0x80:
            return number, place + length
    return number, place + 4


def _records(content: bytes) -> Iterator[tuple[int, int, int]]:
    """Each whole record's type, the place where it starts, and the place of its data."""
    start = 0
    end = len(content)
    while start + 1 < end:
        kind = content[start]
        size = content[start + 1]
        data = start + 2
        if kind >= 0x80 or size >= 0x80:
            kind, data = _long_number(content, start)
            size, data = _long_number(content, data)
        if data + size > end:
            return
        yield kind, start, data
        start = data + size


def _cells(content: bytes) -> Iterator[tuple[int, int, int]]:
    """The row, column and place of each filled cell."""
    row = 1
    for kind, start, data in _records(content):
        if kind in _FILLED_CELLS:
            yield row, _INTEGER(content, data)[0] + 1, start
        elif kind == _ROW:
            row = _INTEGER(content, data)[0] + 1
        elif kind == _END_OF_CELLS:
            return


class Xlsb(Package):
    kind = "xlsb"

    def _read_main(self, content: bytes) -> list[str]:
        links = []
        for kind, _, data in _records(content):
            if kind == _PROPERTIES:
                self.counts_from_1904 = bool(content[data] & 1)
            elif kind == _SHEET:
                (letters,) = _INTEGER(content, data + 8)
                if letters != 0xFFFFFFFF:  # A module of macros has no part, and calamine does not list it.
                    links.append(content[data + 12 : data + 12 + 2 * letters].decode("utf-16-le", "replace"))
        return links

    def _preview(self, part: zipfile.ZipInfo) -> bytes:
        with self.archive.open(part) as stream:
            content = stream.read(limits.FILE_MEGABYTES[self.kind] * 1_000_000)
        survey = Survey(SheetExtent(), SheetExtent(), 0)
        for row, column, place in _cells(content):
            survey.add(row, column, place, row)
            if survey.preview_end is not None:
                return content[:place] + _CLOSING
        self._check_size(part.file_size)
        return content

    def _survey(self, part: zipfile.ZipInfo, what: str) -> None:
        extent = SheetExtent()
        for row, column, _ in _cells(self.archive.read(part)):
            extent.add(row, column)
        extent.check(what)
