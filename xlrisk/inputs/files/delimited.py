"""The rows of a text file: its encoding, its separator, and its decimal mark."""

import codecs
import csv
import io
import re
from collections import Counter
from itertools import islice, pairwise
from typing import Any

import numpy as np

from ...engine.core import limits
from ...engine.core.errors import BadInput
from ...engine.core.notes import warn
from ..cells.dates import is_date, names_dates
from ..cells.grid import plain
from ..cells.numbers import is_number, marks_shown, readings
from ..cells.text import is_text
from ..lexicon.file_words import MARKUP_TAG
from .ragged import trimmed

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CHUNK = 1 << 20
_NOT_BLANK = re.compile(r'[^\s,;|"]')
_BYTES_PROBED = 2000  # For the zeros of UTF-16.
_CHARACTERS_PROBED = 200_000  # For the separator, in no more than the lines below.
_LINES_PROBED = 300
_TOP_ROWS = 200  # The header lies among these.
_ROWS_FOR_WIDTH = 1000
_ROWS_WITH_NAMES = 29  # So many below the header show R's row names.
_LONGEST_ROW_NAME = 4  # In digits. A longer number is a date.
_LARGEST_ROW_STEP = 9  # Rows may have been dropped from R's count.
# The decimal mark is judged by the top rows and one in so many of the rest, up to so many cells.
_ROW_STRIDE = 50
_CELLS_FOR_MARK = 20_000
_FEWEST_AMBIGUOUS_LINES = 5  # Fewer lines of two numbers are likelier to be a small table.


def _decode(raw: bytes, name: str, encoding: str | None) -> str:
    marked = next((codec for mark, codec in _MARKS if raw.startswith(mark)), None)
    head = raw[:_BYTES_PROBED]
    if not marked and not encoding and head.count(0) > len(head) / 4:
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = raw.decode(marked or encoding or "utf-8")
    except LookupError:
        raise BadInput(f"{encoding} is not a known encoding") from None
    except UnicodeError as error:
        if marked or encoding:
            raise BadInput(f"{name} is not valid {marked or encoding} ({error}); give --encoding") from None
        warn(f"{name} is not UTF-8, and was read as Windows-1252; if its names look wrong, give --encoding")
        text = raw.decode("cp1252", errors="replace")
    text = text.rstrip("\x1a\x00")
    if "\x00" in text:
        raise BadInput(f"{name} is neither a text file nor a workbook")
    return text


def _check_lines(raw: bytes, name: str) -> None:
    """Refuse too many lines, before the bytes are decoded. A line ends in LF, in CR or in both."""
    if len(raw) <= limits.CELLS:
        return
    codes = np.frombuffer(raw, np.uint8)
    for ending in b"\n\r":
        lines = sum(np.count_nonzero(codes[start : start + _CHUNK] == ending) for start in range(0, len(raw), _CHUNK))
        limits.within(int(lines), limits.CELLS, f"the number of lines in {name}")


def _check_fields(text: str, name: str, delimiter: str) -> None:
    """Refuse too many fields, before the text is split.

    A filled field starts wherever anything else follows a separator outside quotes.
    """
    if len(text) <= 2 * limits.CELLS:
        return
    separators = [*delimiter.encode("latin-1", "replace"), *b"\n\r"]
    fields = filled = 0
    in_quotes = False
    for start in range(0, len(text), _CHUNK):
        codes = np.frombuffer(text[start : start + _CHUNK].encode("latin-1", "replace"), np.uint8)
        separates = (codes == separators[0]) | (codes == separators[1]) | (codes == separators[2])
        quotes = codes == ord('"')
        if in_quotes or quotes.any():
            quoted = np.logical_xor.accumulate(quotes) ^ in_quotes
            separates &= ~quoted
            in_quotes = bool(quoted[-1])
        filled += int(np.count_nonzero(separates[:-1] & ~separates[1:]))
        if delimiter != " ":  # A run of spaces is one separator.
            fields += int(np.count_nonzero(separates))
    limits.within(filled, limits.CELLS, f"the number of filled cells in {name}")
    limits.within(fields, limits.TEXT_FIELDS, f"the number of fields in {name}, with the blank ones,")


def _split(text: str, delimiter: str) -> list[list[str]]:
    """A spreadsheet may save a million lines of blank fields, so blank rows of one length are one list."""
    lines = io.TextIOWrapper(io.BytesIO(text.encode("utf-8", "surrogatepass")), "utf-8", "surrogatepass", newline="")
    rows = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)  # StringIO takes 4 bytes a letter.
    blank_rows: dict[int, list[str]] = {}
    return [row if any(row) else blank_rows.setdefault(len(row), row) for row in rows]


def _trim(rows: list[list[str]], name: str) -> None:
    """Drop the blanks that end each row and the file, and refuse what would still be too large once it is padded."""
    # A spreadsheet saves every blank field, and such a file has a sheet's limit. Padding a few long lines costs less.
    limit = limits.CELLS if sum(map(len, rows)) > limits.CELLS else limits.TEXT_FIELDS
    last: list[str] = []
    kept = last
    for number, row in enumerate(rows):
        if row is not last:
            last = row
            kept = trimmed(row)
        rows[number] = kept
    while rows and not rows[-1]:
        rows.pop()
    widest = max(rows, key=len, default=[])
    span = len(rows) * len(widest)
    if span > limit:
        raise BadInput(
            f"{name} line {rows.index(widest) + 1} is filled as far as field {len(widest):,}, so its {len(rows):,} "
            f"lines span {span:,} cells, and the limit is {limit:,}; "
            "delete any stray cell outside the table, or split the table"
        )


def _first_filled_line(text: str) -> int:
    """Return the offset of the first line that has more than separators, or 0 if none has."""
    filled = _NOT_BLANK.search(text)
    if filled is None:
        return 0
    return max(text.rfind("\n", 0, filled.start()), text.rfind("\r", 0, filled.start())) + 1


def _is_one_column(lines: list[str], name: str, decimal: str | None) -> bool:
    """Whether the commas are inside the numbers of a single column, as in 101,5 or 1,234.50."""
    values = [line for line in lines if re.search(r"\d", line) and not re.search("[A-Za-z]{2}", line)]
    header = next((line for line in reversed(lines) if line not in values and line.strip(", ")), "")
    if "," in header or not any("," in line for line in values) or not all(map(is_number, values)):
        return False
    if header or decimal:
        return True
    if len(values) >= _FEWEST_AMBIGUOUS_LINES and not all(re.match(r"\d{8},|\d{5},", line) for line in values):
        raise BadInput(
            f'{name} has lines such as "{values[0]}", which are one number or two; '
            "give --decimal comma or --decimal point for one, or --delimiter , for two"
        )
    return False


def _delimiter(text: str, name: str, decimal: str | None) -> str:
    """Return the first separator that most lines have. Commas come last, as they may be part of the numbers."""
    start = _first_filled_line(text)
    lines = list(islice(filter(str.strip, text[start : start + _CHARACTERS_PROBED].splitlines()), _LINES_PROBED))
    if not lines:
        return ","
    for candidate in "\t;|":
        if 2 * sum(candidate in line for line in lines) > len(lines):
            return candidate
    lines = [line.strip() for line in lines]
    if _is_one_column(lines, name, decimal):
        return "\t"
    last = lines[-1]
    has_spaced_fields = " " in last and "," not in last and not is_number(last) and is_number(last.split()[-1])
    return " " if has_spaced_fields else ","


def _check_quotes(rows: list[list[str]], name: str, delimiter: str) -> None:
    """A quote that is not closed swallows the rows below it. A notice of many lines is no such fault."""
    for number, row in enumerate(rows):
        for cell in row:
            if cell.count("\n") > 2:
                lines = cell.strip().splitlines()[1:]
                data = [any(is_number(plain(part)) for part in line.split(delimiter)) for line in lines]
                if 2 * sum(data) > len(data):
                    raise BadInput(f"{name} line {number + 1} has a quote that is not closed")


def _has_row_names(header: list[str], below: list[list[str]]) -> bool:
    """R writes no heading over its row names, which are dates or a count."""
    rows = [row for row in below if row]
    if any(len(row) != len(header) + 1 for row in rows) or not any(row[-1] for row in rows):
        return False
    firsts = [row[0].strip() for row in rows]
    if all(first.isdecimal() for first in firsts):
        numbers = [int(first[-9:]) for first in firsts]  # Python refuses to convert thousands of digits.
        is_count = all(0 < later - earlier <= _LARGEST_ROW_STEP for earlier, later in pairwise(numbers))
        return is_count and len(firsts[0]) <= _LONGEST_ROW_NAME
    return is_date(firsts[0]) and not names_dates(header[0])


def _check_widths(rows: list[list[str]], top: int, name: str) -> None:
    """An unquoted 1,234.50 spills into the next column, and would be read as two good numbers.

    `top` is the first row that holds anything.
    """
    header = None
    for number, row in enumerate(rows[top : top + _TOP_ROWS], top):
        cells = [cell for cell in map(plain, row) if cell is not None]
        if len(cells) > 1 and all(map(is_text, cells)):
            header = number
        elif len(cells) > 1 and not any(map(is_text, cells)):
            break
    if header is None:
        width = Counter(map(len, filter(None, rows[top : top + _ROWS_FOR_WIDTH]))).most_common(1)[0][0]
        header = next(number for number in range(top, len(rows)) if len(rows[number]) == width) - 1
    else:
        if _has_row_names(rows[header], rows[header + 1 : header + 1 + _ROWS_WITH_NAMES]):
            rows[header].insert(0, "")
        width = len(rows[header])
    for number, row in enumerate(rows[header + 1 :], header + 2):
        if len(row) > width:
            if sum(is_text(plain(cell)) for cell in row) >= len(row) - 1:
                width = len(row)  # The header of another table.
            elif is_number(plain(row[width])) and plain(row[width - 1]) is not None:
                raise BadInput(
                    f"{name} line {number} has {len(row)} fields where {width} are expected; "
                    "a number with a comma must be in quotes, or give --delimiter"
                )


def _decimal_mark(rows: list[list[str]], top: int, delimiter: str) -> str | None:
    sampled = [*rows[top : top + _TOP_ROWS], *rows[top + _TOP_ROWS :: _ROW_STRIDE]]
    sample = islice((cell.strip() for row in sampled for cell in row), _CELLS_FOR_MARK)
    marks = marks_shown(map(readings, sample))
    if len(marks) == 1:
        return marks.pop()
    if marks or delimiter == ";":  # Semicolons are usual where the comma is the decimal mark.
        return None
    return "point"


def read_text(
    raw: bytes, name: str, encoding: str | None, delimiter: str | None, decimal: str | None
) -> tuple[list[list[Any]], str | None]:
    """Return the rows, and the decimal mark that the file as a whole shows."""
    _check_lines(raw, name)
    text = _decode(raw, name, encoding)
    if re.match(rf"\s*<{MARKUP_TAG}", text, re.IGNORECASE):
        raise BadInput(f"{name} is a web page or XML; open it in a spreadsheet, and save it as .xlsx")
    declared = re.match(r'"?sep=(.)"?[ ,;]*(?=[\r\n])', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() :]
        delimiter = delimiter or declared[1]
    if not text or text.isspace():
        raise BadInput(f"{name} is empty")
    delimiter = {"tab": "\t", "\\t": "\t"}.get(delimiter or "", delimiter) or _delimiter(text, name, decimal)
    if len(delimiter) != 1:
        raise BadInput(f"--delimiter must be one character, or tab; got {delimiter}")
    _check_fields(text, name, delimiter)
    try:
        rows = _split(text, delimiter)
    except csv.Error as error:
        raise BadInput(f"{name} cannot be split into cells: {error}; look for a quote that is not closed") from None
    if '"' in text:
        _check_quotes(rows, name, delimiter)
    top = next((number for number, row in enumerate(rows) if any(map(str.strip, row))), None)
    if top is None:
        raise BadInput(f"{name} is empty")
    _check_widths(rows, top, name)
    _trim(rows, name)
    return rows, _decimal_mark(rows, top, delimiter)
