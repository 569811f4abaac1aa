"""An Excel 97-2003 workbook: a stream of binary records inside a compound file. [MS-XLS] describes them."""

import struct
from collections.abc import Iterator

from pyopenvba.cfb import CFB
from pyopenvba.exceptions import CFBError

from .base import EagerFile, SheetExtent, Survey

_END = 0x000A
_DATE_SYSTEM = 0x0022
_PASSWORD = 0x002F
_SHEET = 0x0085
_RUN_OF_NUMBERS = 0x00BD
_FILLED_CELLS = {0x0006, _RUN_OF_NUMBERS, 0x00D6, 0x00FD, 0x0203, 0x0204, 0x0205, 0x027E}
_PAIR = struct.Struct("<HH").unpack_from


def _records(stream: bytes, start: int) -> Iterator[tuple[int, int, int]]:
    """Each record's type, place and size, up to the end of the sheet. Its data are 4 bytes after its place."""
    while start + 4 <= len(stream):
        kind, size = _PAIR(stream, start)
        if kind == _END:
            return
        yield kind, start, size
        start += 4 + size


class Xls(EagerFile):
    def __init__(self, raw: bytes, name: str) -> None:
        super().__init__(raw, name)
        self.surveys = []
        try:
            self._file = CFB.from_bytes(raw)
            names = {name.casefold() for name in self._file.list_streams_at()}
            self._stream_name = "Workbook" if "workbook" in names else "Book"
            self._stream = self._file.get_stream_at((), self._stream_name)
        except (CFBError, KeyError):
            return  # calamine forgives more, or says what is wrong. No sheet of this format can be over the limit.
        for kind, place, _ in _records(self._stream, 0):
            if kind == _PASSWORD:
                return
            if kind == _DATE_SYSTEM:
                self.counts_from_1904 = self._stream[place + 4 : place + 5] == b"\x01"
            elif kind == _SHEET:
                self.surveys.append(self._survey(struct.unpack_from("<I", self._stream, place + 4)[0]))

    def _survey(self, start: int) -> Survey:
        survey = Survey(SheetExtent(), SheetExtent(), start)
        for kind, place, size in _records(self._stream, start):
            if kind in _FILLED_CELLS:
                row, column = _PAIR(self._stream, place + 4)
                length = (size - 6) // 6 if kind == _RUN_OF_NUMBERS else 1
                survey.add(row + 1, column + length, place, row + 1)
        return survey

    def _cut(self, places: dict[int, int]) -> bytes:
        """Records find each other by their places, so a sheet is cut by turning one of them into its end."""
        stream = bytearray(self._stream)
        for place in places.values():
            struct.pack_into("<H", stream, place, _END)
        self._file.write_stream_at((), self._stream_name, bytes(stream))
        return self._file.to_bytes()
