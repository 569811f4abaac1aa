"""What XlsxWriter cannot be told to write, mended in the XML of the finished file."""

import io
import re
import zipfile

from .texts import Texts

# XlsxWriter can give an error value only to a formula. Cells with this one lose it again when the file is closed.
VALUE_ONLY = "XLRISK_VALUE_ONLY"
# XlsxWriter saves a formula's empty text as no value at all, which a reader may take as a reason to recalculate.
_EMPTY_RESULT = re.compile(rb"(<c [^>]*)(><f[^>]*>[^<]*</f><v></v>)")


def _with_spaced_dates(axis: re.Match[bytes]) -> bytes:
    """Give an axis level labels with a margin, which a reader thins out to fit a history of any length.

    LibreOffice slants and crowds labels whose angle is 0. XlsxWriter writes only whole degrees, and this is 0.01.
    Each label then starts at its date, so the margin goes after it.
    """
    padded = re.sub(rb'<c:numFmt formatCode="[^"]*', rb"\g<0>&quot;      &quot;", axis[0])
    return re.sub(rb"<c:txPr><a:bodyPr[^>]*/>", b'<c:txPr><a:bodyPr rot="600" vert="horz"/>', padded)


def _repaired_part(part: bytes) -> bytes:
    part = part.replace(f"<f>{VALUE_ONLY}</f>".encode(), b"")
    part = _EMPTY_RESULT.sub(rb'\1 t="str"\2', part)
    if b"<c:dateAx>" in part:
        # A reader that draws from the saved points must be told that they are dates.
        part = re.sub(rb"(<c:cat>.*?<c:formatCode>)General", rb"\1yyyy\\-mm", part)
        part = re.sub(rb"<c:dateAx>.*?</c:dateAx>", _with_spaced_dates, part)
    return part


def repaired(written: io.BytesIO, texts: Texts) -> bytes:
    """Return the file that XlsxWriter wrote, mended, and with each text in the place of its placeholder."""
    finished = io.BytesIO()
    with zipfile.ZipFile(written) as source, zipfile.ZipFile(finished, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, texts.restored(_repaired_part(source.read(name))))
    return finished.getvalue()
