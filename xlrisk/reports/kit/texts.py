"""Text on its way into a workbook, which must read back as the same text whatever it holds.

XlsxWriter escapes text differently in a cell, in a formula's saved result and in a chart, and in places it guesses: a
result of `#N/A` becomes an error, and a chart's label `1e5` a number. So it is given only placeholders, and the text
is put in their place, by one rule, in the finished XML.
"""

import re
from xml.sax.saxutils import escape

LONGEST_IN_CELL = 32_767
LONGEST_IN_FORMULA = 255  # Excel refuses a file that exceeds either. It counts in UTF-16 units.
_CUT = "..."
# The start tag, if it is one of the two that can keep spaces at the ends of their text, and then the placeholder.
_PLACEHOLDER = re.compile(rb"(<[tv]>)?XLRISK_TEXT_(\d+)_")
_QUOTED = re.compile(r'"((?:[^"]|"")*)"')
# What XML cannot hold or would change, and an underscore that a reader could take for the start of such an escape.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=[xX][0-9a-fA-F])")


def _start(text: str, room: int) -> str:
    """Return as many whole characters as fit in so many UTF-16 units."""
    for count, character in enumerate(text):
        room -= 2 if ord(character) > 0xFFFF else 1
        if room < 0:
            return text[:count]
    return text


def _as_xml(text: str) -> bytes:
    """Return text in the file format's string type, ST_Xstring, where `_x001B_` stands for the character U+001B."""
    escaped = _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    return escape(escaped, {'"': "&quot;"}).encode()


class Texts:
    """The texts of one workbook."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    def _placeholder(self, text: str) -> str:
        if not text:
            return ""
        number = self._numbers.setdefault(text, len(self._numbers))
        return f"XLRISK_TEXT_{number}_"

    def plain(self, text: str) -> str:
        """Return what to give XlsxWriter for a text. One that is too long for a cell is cut, and ends in dots."""
        if len(text) > LONGEST_IN_CELL // 2 and _start(text, LONGEST_IN_CELL) != text:
            text = _start(text, LONGEST_IN_CELL - len(_CUT)) + _CUT
        return self._placeholder(text)

    def formula(self, formula: str) -> str:
        """Return what to give XlsxWriter for a formula. A string that is too long for one is joined from pieces."""
        return _QUOTED.sub(self._string_in_formula, formula)

    def _string_in_formula(self, quoted: re.Match[str]) -> str:
        rest = quoted[1].replace('""', '"')
        pieces: list[str] = []
        while rest or not pieces:
            piece = _start(rest, LONGEST_IN_FORMULA)
            rest = rest[len(piece) :]
            pieces.append('"' + self._placeholder(piece.replace('"', '""')) + '"')
        if len(pieces) == 1:
            return pieces[0]
        return f"({'&'.join(pieces)})"

    def restored(self, part: bytes) -> bytes:
        """Return a part of the finished file, with each text in the place of its placeholder."""
        texts = list(self._numbers)

        def restore(match: re.Match[bytes]) -> bytes:
            tag = match[1] or b""
            text = texts[int(match[2])]
            if text != text.strip():
                tag = tag.replace(b">", b' xml:space="preserve">')
            return tag + _as_xml(text)

        return _PLACEHOLDER.sub(restore, part)
