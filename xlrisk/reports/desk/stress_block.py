"""The summary's table of stress scenarios."""

from typing import NamedTuple

from ...api.periods import LENGTHS
from ..kit.formulas import NO_FIGURE, choose, equal, first_case, has_text, iso_day, picked, words
from ..kit.references import Ref
from .contents import Has
from .desk_tables import DeskTables
from .first_scenarios import run_title
from .summary_blocks import SummaryBlock

# The scenarios that a live report has room for. Rows of worst runs take some of it.
_LEAST_ROOM = 8
_LEAST_ROOM_BELOW_RUNS = 6


class _StressRow(NamedTuple):
    """A scenario's name, its P&L, and the reason if it has none."""

    name: Ref
    pnl: Ref
    why: Ref


def _worst_run(tables: DeskTables, length: int) -> _StressRow:
    """Return formulas that pick the lowest P&L on the Runs sheet, whatever prices are pasted."""
    table = tables[f"Runs of {length}"]
    ends = table.spill.column(0, f"Runs{length}Ends")
    pnl = table.spill.column(1, f"Runs{length}PnL")
    gains = [gain if isinstance(gain, float) else 0.0 for (gain,) in pnl.value]
    place = Ref(f"MATCH(MIN({pnl.text}),{pnl.text},0)", gains.index(min(gains)) + 1)
    end = tables.workings.add(
        f"Worst run of {length}: end", choose(table.failed, NO_FIGURE, picked(ends, place)), "day"
    )
    is_undated = equal(table.spill.raw(0, 0), "Row")
    when = choose(is_undated, words("row ", end), iso_day(end))
    name = choose(table.failed, run_title(length), words(f"{run_title(length)}, to ", when))
    return _StressRow(name, choose(table.failed, NO_FIGURE, picked(pnl, place)), table.why)


def _scenario_rows(tables: DeskTables, room: int) -> list[_StressRow]:
    spill = tables["Stress"].spill
    # The note is in the last column, which moves with the number of books and assets.
    width = tables.workings.add("Stress: columns", Ref("COUNTA(Stress!$3:$3)", float(len(spill.rows[0]))))
    rows = []
    for row in range(1, room + 1):
        saved_note = spill.rows[row][-1] if row < len(spill.rows) else ""
        note = Ref(f"INDEX({spill.sheet.everything},{spill.top + row + 1},{width.text})", saved_note)
        rows.append(_StressRow(spill.shown(row, 0), spill.shown(row, 1), note))
    return rows


def stress(tables: DeskTables) -> SummaryBlock:
    table = tables["Stress"]
    scenario_count = len(tables.desk.scenarios) - 1
    if Has.PRICES_TO_COME in tables.desk.has:
        rows = [_worst_run(tables, length) for length in LENGTHS]
        room = max(_LEAST_ROOM_BELOW_RUNS, scenario_count)
    else:
        rows = []
        room = max(_LEAST_ROOM, scenario_count)
    rows += _scenario_rows(tables, room)

    gaps = [(equal(row.pnl, NO_FIGURE), words(row.name, ": ", row.why, ". ")) for row in rows]
    first_gap = first_case(gaps, otherwise="")
    overflow = choose(has_text(table.spill.shown(room + 1, 0)), "More scenarios are on the Stress sheet.", "")
    problem = choose(table.failed, words("No scenario has a figure: ", table.why), words(first_gap, overflow))
    cells = [[row.name, row.pnl] for row in rows]
    return SummaryBlock("Stress P&L", ["Scenario", "P&L"], ["fit", "money"], cells, problem)
