"""The zip file of an .xlsx, .xlsm or .xlsb workbook, in which each sheet is a part that calamine loads on demand."""

import io
import posixpath
import shutil
import zipfile
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import IO
from xml.etree import ElementTree

from ....engine.core import limits
from .base import CHUNK_BYTES, WorkbookFile

_SHARED_PARTS = ("workbook.", "styles.", "sharedstrings.", ".rels", "[content_types].")


def pieces(stream: IO[bytes], mark: bytes) -> Iterator[bytes]:
    """XML in pieces of about a megabyte, each of which ends after a `mark` if it has one."""
    rest = b""
    while chunk := stream.read(CHUNK_BYTES):
        text = rest + chunk
        end = text.rfind(mark)
        if end >= 0:
            end += len(mark)
        else:  # A tag, or the cell that it opens, may be unfinished.
            end = max(text.rfind(b"<", -CHUNK_BYTES // 2), 0) or len(text)
        yield text[:end]
        rest = text[end:]
    yield rest


def new_zip(target: IO[bytes]) -> zipfile.ZipFile:
    return zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1)


def _key(path: str) -> str:
    return posixpath.normpath(path.replace("\\", "/")).lstrip("/").lower()


def main_part(archive: zipfile.ZipFile) -> str | None:
    """The part that lists the sheets, if this is such a package."""
    paths = [_key(path) for path in archive.namelist()]
    main_parts = [path for path in paths if posixpath.basename(path) in ("workbook.xml", "workbook.bin")]
    return min(main_parts, key=lambda path: posixpath.dirname(path) != "xl", default=None)


class Package(WorkbookFile):
    kind: str

    def __init__(self, raw: bytes, name: str, archive: zipfile.ZipFile, main: str) -> None:
        super().__init__(raw, name)
        self.archive = archive
        self._parts = {_key(part.filename): part for part in archive.infolist()}
        self._shared = [
            part for path, part in self._parts.items() if posixpath.basename(path).startswith(_SHARED_PARTS)
        ]
        self._check_size(0)
        for part in self._shared:
            with archive.open(part) as stream:  # This fails if the part is larger than it claims.
                while stream.read(CHUNK_BYTES):
                    pass
        self._folder, file = posixpath.split(main)
        links = archive.read(self._parts[_key(f"{self._folder}/_rels/{file}.rels")])
        self._targets = {link.get("Id"): link.get("Target", "") for link in ElementTree.fromstring(links)}
        self._links = self._read_main(archive.read(self._parts[main]))

    @abstractmethod
    def _read_main(self, content: bytes) -> list[str]:
        """Note the date system, and return the id of the link to each sheet."""

    @abstractmethod
    def _preview(self, part: zipfile.ZipInfo) -> bytes:
        """The sheet, cut short."""

    @abstractmethod
    def _survey(self, part: zipfile.ZipInfo, what: str) -> None:
        """Refuse the sheet if it spans too many cells."""

    def _check_size(self, sheet_bytes: int) -> None:
        size = sheet_bytes + sum(part.file_size for part in self._shared)
        limits.check_file_size(size, self.kind, f"{self.name}, once inflated,")

    def _part(self, sheet: int) -> zipfile.ZipInfo:
        target = self._targets[self._links[sheet]]
        return self._parts.get(_key(posixpath.join(self._folder, target))) or self._parts[_key(target)]

    def outline(self) -> bytes:
        return self.raw

    def previews(self, sheets: Sequence[int]) -> bytes:
        content = io.BytesIO()
        with new_zip(content) as copy:
            for part in self._shared:
                with self.archive.open(part) as source, copy.open(part.filename, "w") as target:
                    shutil.copyfileobj(source, target, CHUNK_BYTES)
            for part in dict.fromkeys(map(self._part, sheets)):
                copy.writestr(part.filename, self._preview(part))
        return content.getvalue()

    def whole(self, sheet: int, what: str) -> bytes:
        part = self._part(sheet)
        self._check_size(part.file_size)
        self._survey(part, what)
        return self.raw
