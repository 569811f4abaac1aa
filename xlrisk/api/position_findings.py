"""What DATA_CHECK says of a position's table: each column, each line that is left out, and each line that fails."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from ..engine.core.arrays import Settings
from ..engine.core.errors import RiskError
from ..engine.core.notes import Notes
from ..engine.core.results import Rows
from ..inputs.base.decisions import Unclear
from ..inputs.holdings.amounts.choosing import read_amounts
from ..inputs.holdings.columns.account import ColumnUses
from ..inputs.holdings.columns.entry import ColumnAccount
from ..inputs.holdings.every_fault import row_entry
from ..inputs.holdings.fault_summary import sure_aliases
from ..inputs.holdings.faults import LineFault
from ..inputs.holdings.form_choice import FormChoice, choose_form
from ..inputs.holdings.lines.dead_lines import without_dead_lines
from ..inputs.holdings.origin import Origin, SkippedLine
from ..inputs.holdings.reader import find_table
from ..inputs.holdings.result import Holdings
from ..inputs.holdings.table.sheet import LONGEST_QUOTED, Sheet
from ..inputs.holdings.table.sheet_column import Knows
from ..inputs.options.entries import option_text, written, written_column
from .check_rows import shortened


def column_rows(columns: Iterable[ColumnAccount]) -> Rows:
    """Return a row for each column, with its role and the evidence for that."""
    columns = list(columns)
    times_seen = Counter(column.title for column in columns)
    rows = []
    for column in columns:
        detail = _detail(column, title_repeats=times_seen[column.title] > 1)
        rows.append([f"Column {column.place + 1}", shortened(column.title, LONGEST_QUOTED), detail])
    return rows


def _detail(column: ColumnAccount, title_repeats: bool) -> str:
    if column.use == "unread":
        is_headed = column.title != f"column {column.place + 1}" and not title_repeats
        name = written(written_column(column.title if is_headed else "", column.place + 1))
        return f"unread, as {column.evidence}; if it bears on a price, add headers={name}:{column.role or 'ROLE'}"
    role_adds_nothing = column.role in ("", "other") or column.use.endswith(column.role)
    use = column.use if role_adds_nothing else f"{column.use} ({column.role})"
    return f"{use}, by {column.evidence}" if column.evidence else use


def _whole_table(position: Any, options: Settings, knows: Knows) -> FormChoice | None:
    """Return the table with all its lines, in its form if that can be told."""
    choice = None
    with suppress(RiskError), Notes():
        found = find_table(position, options, knows, "position")
        if isinstance(found, Sheet):
            choice = FormChoice(found)
            choice = choose_form(without_dead_lines(found), options, always_converts=False)
    return choice


def rows_of_refused_table(position: Any, options: Settings, knows: Knows, rest: Holdings | None = None) -> Rows:
    """Return what is known of a table's columns, and of the lines left out. `rest` has the lines that could be read.

    A column may be filled only on the lines that fail, and be why they do, so the whole table gives the account.
    """
    choice = _whole_table(position, options, knows)
    if choice is None:
        return []
    amounts = None
    with suppress(RiskError), Notes():
        amounts = read_amounts(choice.sheet, options)
    columns = {}
    with suppress(RiskError):
        columns = {column.place: column for column in ColumnUses(choice.sheet, amounts, choice.kinds).account()}
    if rest is None or rest.origin is None:
        return [*column_rows(columns.values()), *left_out_rows(choice.sheet)]
    origin = rest.origin
    if origin.sheet.form.amounts == choice.sheet.form.amounts:  # Only lines that were read show which is the amount.
        known = (column for column in rest.columns if column.place in columns)
        columns |= {column.place: column for column in known if columns[column.place].use != "unread"}
    named = [line for line in origin.skipped if line.fault is None]
    return [*column_rows(columns.values()), *left_out_rows(origin.sheet, named, origin)]


def _with_advice(cause: str, remedies: Sequence[str]) -> str:
    return str(Unclear(cause, remedies))


def unpriced_rows(faults: Sequence[LineFault], may_skip: bool) -> Rows:
    """Return a row for each line that fails, with its cause and the options that mend it."""
    aliases = sure_aliases(faults)
    rows: Rows = [["Aliases", len(aliases), option_text("alias", *aliases.items())]] if len(aliases) > 1 else []
    for fault in sorted(faults, key=lambda fault: fault.row):
        remedies = [*fault.remedies, f"skip={row_entry(fault)}"] if may_skip else fault.remedies
        rows.append(
            [f"Unpriced row {fault.row}", shortened(fault.name, LONGEST_QUOTED), _with_advice(fault.cause, remedies)]
        )
    return rows


def _reasons_of_reader(sheet: Sheet) -> Iterator[tuple[int, str, str]]:
    for earlier, lines, reason in sheet.left_out:
        words = reason.removeprefix(earlier.rows_named(lines)).lstrip(":, ")
        if len(lines) > 1:  # Each row has its own name, and needs no list of the others.
            words = words.partition(': "')[0]
        yield from ((earlier.rows[line][0], earlier.names[line], words) for line in lines)


def _reason_for_skip(line: SkippedLine) -> str:
    worth = "" if line.value is None else f", with a stated value of {line.value:,.2f}"
    if line.fault is None:
        return f"named by skip={worth}"
    return _with_advice(f"skipped as unpriced{worth}: it {line.fault.cause}", line.fault.remedies)


def left_out_rows(sheet: Sheet, skipped: Iterable[SkippedLine] = (), origin: Origin | None = None) -> Rows:
    """Return a row for each line that is not held, and why. `origin` is there if the other lines could be read."""
    lines = [*_reasons_of_reader(sheet), *((line.row, line.name, _reason_for_skip(line)) for line in skipped)]
    if origin is not None:  # Lines that are converted lose their zeros after the sheet's lines have been chosen.
        held = set(origin.rows)
        named = zip(sheet.rows, sheet.names, strict=True)
        lines += [(number, name, "a quantity of 0") for (number, _), name in named if number not in held]
    return [
        [f"Left out row {number}", shortened(name, LONGEST_QUOTED), reason] for number, name, reason in sorted(lines)
    ]
