"""The rows of one sheet of a workbook file."""

import io
import struct
import zipfile
import zlib
from functools import lru_cache
from typing import Any
from xml.etree import ElementTree

from ...engine.core.errors import BadInput
from ..cells.grid import plain
from ..cells.numbers import is_number
from .formats import ods
from .formats.base import PREVIEW_ROWS, WorkbookFile
from .formats.package import main_part
from .formats.xlsb import Xlsb
from .formats.xlsx import Xlsx
from .ragged import trimmed

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# zipfile raises RuntimeError for a password or a compression that it lacks.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ElementTree.ParseError, struct.error, LookupError)


def _by_format(raw: bytes, name: str) -> WorkbookFile:
    if not raw.startswith(b"PK"):
        from .formats.xls import Xls  # Its library is slow to import.

        return Xls(raw, name)
    archive = zipfile.ZipFile(io.BytesIO(raw))
    main = main_part(archive)
    if main is None:
        if ods.CONTENT not in archive.namelist():
            raise zipfile.BadZipFile("it is a zip file of something else")
        return ods.Ods(raw, name, archive)
    return Xlsb(raw, name, archive, main) if main.endswith(".bin") else Xlsx(raw, name, archive, main)


def _holds_numbers(sheet: Any) -> bool:
    return sum(any(is_number(plain(cell)) for cell in row) for row in sheet.to_python(nrows=PREVIEW_ROWS)) > 1


def _choose(file: WorkbookFile, load: Any, wanted: str | None, role: str | None) -> tuple[int, str]:
    """Return the number and name of the sheet that is named, or else of the only one with data."""
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    listed = load(file.outline()).sheets_metadata
    names = {number: sheet.name for number, sheet in enumerate(listed) if sheet.typ == SheetTypeEnum.WorkSheet}
    chosen = [number for number, name in names.items() if name.casefold() == (wanted or role or "").casefold()]
    if wanted and not chosen:
        raise BadInput(f"{file.name} has no sheet named {wanted}; it has {', '.join(names.values())}")
    if not chosen:
        chosen = [number for number in names if listed[number].visible == SheetVisibleEnum.Visible]
    if len(chosen) > 1:
        book = load(file.previews(chosen))
        filled = []
        numeric = []
        for number in chosen:
            preview = book.get_sheet_by_name(names[number])
            if preview.start is not None:
                filled.append(number)
                if _holds_numbers(preview):
                    numeric.append(number)
        chosen = numeric or filled
    if not chosen:
        raise BadInput(f"{file.name} is empty")
    if len(chosen) > 1:
        raise BadInput(
            f"{file.name} has data on the sheets {', '.join(names[number] for number in chosen)}; "
            f"choose one with --sheet, or as {file.name}#{names[chosen[0]]}"
        )
    return chosen[0], names[chosen[0]]


def _rows(sheet: Any) -> list[list[Any]]:
    """Return the rows from A1, and without the blanks that end each row."""
    if sheet.start is None:
        return []
    margin = [""] * sheet.start[1]
    rows = map(trimmed, sheet.iter_rows())  # These start at row 1, but at the first filled column.
    return [margin + row if row else row for row in rows] if margin else list(rows)


def _restore_errors(rows: list[list[Any]], errors: dict[tuple[int, int], str]) -> None:
    for (row, column), text in errors.items():
        rows.extend([] for _ in range(row - len(rows)))
        rows[row - 1].extend([""] * (column - len(rows[row - 1])))
        rows[row - 1][column - 1] = text


def read_workbook(raw: bytes, name: str, wanted: str | None, role: str | None) -> tuple[list[list[Any]], bool]:
    """Return the rows, and whether the workbook's serial numbers count from 1904."""
    from python_calamine import CalamineError, CalamineWorkbook

    @lru_cache(maxsize=2)
    def load(content: bytes) -> Any:
        return CalamineWorkbook.from_filelike(io.BytesIO(content))

    try:
        file = _by_format(raw, name)
        number, title = _choose(file, load, wanted, role)
        rows = _rows(load(file.whole(number, f"sheet {title} of {name}")).get_sheet_by_name(title))
    except BaseException as error:
        panicked = type(error).__name__ == "PanicException"  # calamine is in Rust.
        if not panicked and not isinstance(error, (CalamineError, OSError, *_DAMAGE)):
            raise
        raise BadInput(
            f"{name} cannot be read as a workbook ({error}); open it in a spreadsheet, and save it as .xlsx"
        ) from None
    _restore_errors(rows, file.errors)
    return rows, file.counts_from_1904
