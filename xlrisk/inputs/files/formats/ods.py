"""An OpenDocument spreadsheet. One XML part holds every sheet, and a row or a cell may say that it repeats."""

import io
import re
import zipfile
from collections.abc import Iterator

from ....engine.core import limits
from .base import EagerFile, SheetExtent, Survey
from .package import new_zip, pieces

CONTENT = "content.xml"
_TAG = re.compile(rb"<(/?)table:(table|table-row|table-cell|covered-table-cell|null-date)(?=[\s>/])([^>]*)>")
_REPEATS = re.compile(rb"""number-(?:rows|columns)-repeated\s*=\s*["'](\d{1,18})""")
_FILLED = re.compile(rb"office:(?:\w+-)?value|table:formula")


def _repeats(attributes: bytes) -> int:
    stated = _REPEATS.search(attributes)
    return int(stated[1]) if stated else 1


class Ods(EagerFile):
    def __init__(self, raw: bytes, name: str, archive: zipfile.ZipFile) -> None:
        super().__init__(raw, name)
        self.archive = archive
        limits.check_file_size(archive.getinfo(CONTENT).file_size, "ods", f"{name}, once inflated,")
        self.surveys = []
        tags = self._tags()
        for offset, tag in tags:
            if tag[2] == b"null-date":
                self.counts_from_1904 = b"1904-01-01" in tag[3]
            elif tag[2] == b"table" and not tag[1]:
                survey = Survey(SheetExtent(), SheetExtent(), offset + tag.end())
                self.surveys.append(survey)
                if not tag[3].endswith(b"/"):
                    self._survey(survey, tags)

    def _pieces(self) -> Iterator[tuple[int, bytes]]:
        offset = 0
        with self.archive.open(CONTENT) as stream:
            for piece in pieces(stream, b"</table:table-cell>"):
                yield offset, piece
                offset += len(piece)

    def _tags(self) -> Iterator[tuple[int, re.Match[bytes]]]:
        """Each with the offset of the piece that it is in."""
        for offset, piece in self._pieces():
            for tag in _TAG.finditer(piece):
                yield offset, tag

    @staticmethod
    def _survey(survey: Survey, tags: Iterator[tuple[int, re.Match[bytes]]]) -> None:
        """Takes the tags up to the end of the sheet."""
        row = last_row = column = row_start = 0
        for offset, tag in tags:
            closing, element, attributes = tag.groups()
            if closing:
                if element == b"table":
                    survey.end = offset + tag.start()
                    return
            elif element == b"table-row":
                row = last_row + 1
                last_row += _repeats(attributes)
                column = 0
                row_start = offset + tag.start()
            elif element != b"table":
                column += _repeats(attributes)
                if _FILLED.search(attributes):
                    survey.add(row, column, row_start, last_row)

    def _cut(self, places: dict[int, int]) -> bytes:
        content = io.BytesIO()
        gaps = [(place, self.surveys[sheet].end) for sheet, place in sorted(places.items(), reverse=True)]
        with new_zip(content) as copy:
            for path in ("mimetype", "META-INF/manifest.xml"):
                copy.writestr(path, self.archive.read(path))
            with copy.open(CONTENT, "w") as target:
                for offset, piece in self._pieces():
                    kept = bytearray(piece)
                    for start, end in gaps:  # The last first, so that the offsets of the others hold.
                        del kept[max(start - offset, 0) : None if end is None else max(end - offset, 0)]
                    target.write(kept)
        return content.getvalue()
