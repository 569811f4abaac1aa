"""Lines that are held, though their status says that they are over."""

from ....engine.core.arrays import Floats
from ...base.decisions import Decision, doubt
from ...lexicon.route_words import A_STATUS, ENDED
from ...lexicon.words import words_of
from ..table.distinct_cells import flags, lines_where
from ..table.header import LABEL
from ..table.sheet import Sheet

_MOST_ROWS_OFFERED = 20  # A longer option is no help in a message.


def ended_lines(sheet: Sheet, amounts: Floats) -> list[Decision]:
    """Return a warning for each column of statuses that calls a held line matured, terminated or the like."""
    warnings = []
    for column in sheet.columns:
        if column.header.meaning == LABEL or not A_STATUS.search(column.header.words):
            continue
        lines = flags(lambda text: ENDED.fullmatch(words_of(text)), column.texts) & (amounts != 0)
        if not lines.any():
            continue
        status = column.texts[int(lines.argmax())]
        text = f'{sheet.places(lines)} has "{status}" under {column.title}, but is held as a live position'
        rows = [f"row {sheet.rows[line][0]}" for line in lines_where(lines)]
        can_be_skipped = sheet.what == "position" and len(rows) <= _MOST_ROWS_OFFERED and not lines.all()
        warnings.append(doubt("Position", text, f"skip={', '.join(rows)}" if can_be_skipped else ""))
    return warnings
