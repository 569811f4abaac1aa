"""The lines of a trade table that the column named by `amount=` cannot hold as it stands."""

import numpy as np
from numpy.typing import NDArray

from ....engine.core.arrays import Floats
from ...base.decisions import Decision
from ..table.sheet import Sheet
from ..table.sheet_column import SheetColumn
from .arithmetic import faces_from_values
from .held_amounts import names_a_face
from .line_counts import has_terms, merged_counts
from .zero_amounts import Filled


def with_lines_passed_over(
    sheet: Sheet, asked: SheetColumn, count_columns: list[SheetColumn], values: Floats, sources: NDArray[np.int_]
) -> Filled:
    """Return the amounts, with a count from another column where the one that was `asked` for cannot hold a line.

    A market value holds no contract, and is 0 for a future. A Quantity may be 0 for a swap that has a Notional.
    """
    is_zero = values == 0
    if _is_money(asked):
        lines = is_zero | has_terms(sheet)
        others = count_columns
    else:
        lines = is_zero
        others = sheet.under("shares", "face") if asked.field == "notional" else sheet.under("notional")
    if not lines.any() or not others:
        return Filled(values, sources, [])

    counts, of_counts, _ = merged_counts(sheet, others)
    lines = lines & (np.abs(counts) > 0)
    if not lines.any():
        return Filled(values, sources, [])
    title = sheet.columns[of_counts[lines.argmax()]].title
    text = f"{sheet.places(lines)}: {asked.title} does not say how much is held, so the amount is that under {title}"
    decision = Decision("Position", text, doubtful=asked.role != "market value")
    return Filled(np.where(lines, counts, values), np.where(lines, of_counts, sources), [decision])


def with_faces(sheet: Sheet, asked: SheetColumn, values: Floats, sources: NDArray[np.int_]) -> Filled:
    """Return the amounts, with a face for each bond that has only a Price, and the value that was `asked` for."""
    if not _is_money(asked):
        return Filled(values, sources, [])
    faces = faces_from_values(sheet, asked)
    lines = (sources == asked.index) & ~np.isnan(faces)
    if not lines.any():
        return Filled(values, sources, [])
    price = sheet.under("price")[0]
    note = Decision("Position", f"{sheet.places(lines)}: the face is {asked.title} over {price.title}, times 100")
    return Filled(np.where(lines, faces, values), np.where(lines, price.index, sources), [note])


def _is_money(column: SheetColumn) -> bool:
    return column.field in ("market value", "exposure") or (column.field == "value" and not names_a_face(column))
