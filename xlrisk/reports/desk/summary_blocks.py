"""The small tables of the desk report's summary. A live one's rows follow its data."""

from dataclasses import dataclass

from ...api.periods import LENGTHS
from ...engine.methods.catalogue import default_methods
from ...udfs.about import NOTHING_TO_SAY
from ..kit.formulas import (  # fmt: skip
    NO_FIGURE,
    all_of,
    any_of,
    arithmetic,
    choose,
    count,
    equal,
    has_text,
    is_number,
    negated,
    or_else,
    picked,
    raw,
    replaced,
    shown,
    strip,
    total,
    words,
)
from ..kit.method_names import in_words, name_of
from ..kit.parts import iso_day
from ..kit.workbook import Ref, literal
from .desk_tables import TOP, Table, Tables

HEADLINE_MARK = " (headline)"
_NAME, _VALUE, _VAR, _PART, _ES, _BOOK = 0, 1, 2, 4, 6, 10  # Columns of RISK_CONTRIB.
_MOST_ROWS = 100_000
_BOOK_ROOM, _SCENARIO_ROOM = 7, 8
_SEE_BELOW = "See below"
_GREEKS = {
    "Cash delta": "Cash delta: price times delta",
    "Cash gamma": "Cash gamma: added to it by a rise of 1%",
    "Vega": "Vega: gain for a point of volatility",
    "Theta": "Theta: gain for a calendar day",
    "DV01": "DV01: gain if zero rates fall 1bp",
}


@dataclass(frozen=True)
class Block:
    """`problem` is the line below it, which says why a figure is missing."""

    title: str
    labels: list[str]
    styles: list[str]
    rows: list[list[Ref]]
    problem: Ref


def _lacks(rows: list[list[Ref]]) -> Ref:
    return any_of(*(equal(cell, NO_FIGURE) for row in rows for cell in row))


def _problem(table: Table, rows: list[list[Ref]]) -> Ref:
    why = choose(equal(table.why, NOTHING_TO_SAY), "the method gives none for this part of the position", table.why)
    return choose(any_of(table.failed, _lacks(rows)), words("No figure: ", why), "")


def _share(part: Ref, whole: Ref) -> Ref:
    return choose(is_number(part), or_else(arithmetic(part, "/", whole), "VaR is 0"), part)


def _depth(table: Table) -> int:
    """The rows that a table with a sheet of its own may come to have."""
    return max(len(table.spill.rows), _MOST_ROWS * table.spill.sheet.book.live)


def _last_row(tables: Tables, name: str, room: int) -> tuple[Ref, list[Ref]]:
    """The number of a table's rows, and the total's first seven cells. A name may be Total, so it is found by place."""
    spill = tables[name].spill
    rows = tables.workings.add(f"{name}: rows", count(strip(spill, 0, room)))
    cells = (or_else(picked(strip(spill, j, room), rows), NO_FIGURE) for j in range(7))
    return rows, [choose(equal(rows, 0), NO_FIGURE, cell) for cell in cells]


def books(tables: Tables) -> Block:
    """Each book alone, then what holding them together saves, so that VaR and ES add up to the total."""
    table, add = tables["Books"], tables.workings.add
    spill, columns, depth = table.spill, (_VALUE, _VAR, _ES, _PART), _depth(table)
    height, whole = _last_row(tables, "Books", depth)
    named = add("Books named", choose(table.failed, 0.0, tables.has_books, arithmetic(height, "-", 1), 0.0))
    room = max(_BOOK_ROOM, int(named.value))
    var = add("Books: total VaR", whole[_VAR], "money")
    sums = {j: total(strip(spill, j, depth), named) for j in columns}
    saved = [
        add(f"Diversification of {name}", or_else(arithmetic(whole[j], "-", sums[j]), NO_FIGURE), "money")
        for name, j in (("VaR", _VAR), ("ES", _ES))
    ]
    crowded, several = arithmetic(named, ">", room), arithmetic(named, ">", 1)
    others = []
    for j, figure in zip(columns, ("value", "VaR", "ES", "part of VaR"), strict=True):
        unlisted = or_else(arithmetic(sums[j], "-", total(strip(spill, j, depth), literal(room - 1))), NO_FIGURE)
        others.append(add(f"Books not listed: {figure}", choose(crowded, unlisted, 0.0), "money"))
    listed = add("Books: rows listed", choose(crowded, float(room), named))
    last = add("Books: row of the total", arithmetic(listed, "+", choose(several, 2, 1)))
    rest = [words(arithmetic(named, "-", room - 1), " other books, summed"), *others[:3], _share(others[3], var)]
    between = [literal("Diversification"), literal(""), *saved, literal("")]
    name = choose(any_of(table.failed, tables.has_books), "Total", "Total (no book is named)")
    closing = [name, *(whole[j] for j in columns[:3]), _share(whole[_PART], var)]
    rows = []
    for i in range(1, room + 3):
        own = [*(shown(spill, i, j) for j in (_NAME, *columns[:3])), _share(shown(spill, i, _PART), var)]
        if i == room:
            own = [choose(crowded, summed, cell) for summed, cell in zip(rest, own, strict=True)]
        tests = arithmetic(listed, ">=", i), equal(last, i), arithmetic(last, ">", i)
        rows.append(
            [
                choose(tests[0], book, tests[1], end, tests[2], saving, "")
                for book, end, saving in zip(own, closing, between, strict=True)
            ]
        )
    labels, styles = ["Book", "Value", "VaR", "ES", "Share of VaR"], ["fit", "money", "money", "money", "percent"]
    return Block("Books", labels, styles, rows, _problem(table, [saved]))


def _largest(tables: Tables, name: str, title: str, labels: list[str], columns: tuple[int, int]) -> Block:
    table = tables[name]
    _, whole = _last_row(tables, name, TOP + 2)
    var = tables.workings.add(f"{name}: total VaR", whole[_PART], "money")
    rows = []
    for i in range(1, TOP + 3):
        label, first, second, part = (shown(table.spill, i, j) for j in (_NAME, *columns, _PART))
        label = choose(equal(label, "1 others"), "1 other", label)
        rows.append([label, first, second, part, _share(part, var)])
    styles = ["fit", "fit left" if columns[0] == _BOOK else "money", "money", "money", "percent"]
    return Block(
        title, [*labels, "Part of VaR", "Share"], styles, rows, _problem(table, [[row[2], row[3]] for row in rows])
    )


def contributions(tables: Tables) -> Block:
    labels = ["Trade" if tables.desk.trading else "Asset", "Book", "Value"]
    block = _largest(tables, "Largest contributions", "Largest contributions", labels, (_BOOK, _VALUE))
    spill = tables["Largest contributions"].spill
    for i, row in enumerate(block.rows, 1):
        # Only a line has a marginal VaR: the others and the total do not.
        row[1] = choose(all_of(is_number(raw(spill, i, 3)), negated(tables.has_books)), "none", row[1])
    return block


def factors(tables: Tables) -> Block:
    return _largest(tables, "Largest factors", "Risk by factor", ["Factor", "VaR alone", "ES alone"], (_VAR, _ES))


def greeks(tables: Tables) -> Block:
    _, whole = _last_row(tables, "Values", _depth(tables["Values"]))
    rows = [[literal(label), cell] for label, cell in zip(_GREEKS.values(), whole[2:], strict=True)]
    return Block(
        "Greeks and DV01", ["Whole position", "Total"], ["fit", "money"], rows, _problem(tables["Values"], rows)
    )


def _worst_run(tables: Tables, length: int) -> list[Ref]:
    """Its name, its P&L, and the reason if it has none."""
    table, add = tables[f"Runs of {length}"], tables.workings.add
    ends, pnl = (table.spill.column(j, f"Runs{length}{name}") for j, name in enumerate(("Ends", "PnL")))
    gains = [gain if isinstance(gain, float) else 0.0 for (gain,) in pnl.value]
    place = Ref(f"MATCH(MIN({pnl.text}),{pnl.text},0)", gains.index(min(gains)) + 1)
    end = add(f"Worst run of {length}: end", choose(table.failed, NO_FIGURE, picked(ends, place)), "day")
    span = f"Worst {length} days" if length > 1 else "Worst day"
    when = choose(equal(raw(table.spill, 0, 0), "Row"), words("row ", end), iso_day(end))
    return [
        choose(table.failed, span, words(f"{span}, to ", when)),
        choose(table.failed, NO_FIGURE, picked(pnl, place)),
        table.why,
    ]


def stress(tables: Tables) -> Block:
    table = tables["Stress"]
    spill, given = table.spill, len(tables.desk.scenarios) - 1
    room = max(_SCENARIO_ROOM - 2 * tables.desk.finds_runs, given)
    lines = [_worst_run(tables, length) for length in LENGTHS if tables.desk.finds_runs]
    width = tables.workings.add("Stress: columns", Ref("COUNTA(Stress!$3:$3)", float(len(spill.rows[0]))))
    for i in range(1, room + 1):
        last = spill.rows[i][-1] if i < len(spill.rows) else ""
        note = Ref(f"INDEX({spill.sheet.everything},{spill.top + i + 1},{width.text})", last)
        lines.append([shown(spill, i, 0), shown(spill, i, 1), note])
    reasons = (part for name, pnl, why in lines for part in (equal(pnl, NO_FIGURE), words(name, ": ", why, ". ")))
    more = choose(has_text(shown(spill, room + 1, 0)), "More scenarios are on the Stress sheet.", "")
    problem = choose(table.failed, words("No scenario has a figure: ", table.why), words(choose(*reasons, ""), more))
    return Block("Stress P&L", ["Scenario", "P&L"], ["fit", "money"], [line[:2] for line in lines], problem)


def _note(table: Table, row: int, name: str = "") -> Ref:
    """A method's note, without the short names that formulas know the methods by."""
    note = shown(table.spill, row, 3)
    plain = replaced(words("|", note), f"|{name} ", "It ")
    plain = replaced(replaced(plain, "|", ""), "hist, fhs or copula", "historical, filtered historical or copula")
    return choose(table.failed, _SEE_BELOW, has_text(note), plain, NOTHING_TO_SAY)


def _said_once(note: Ref, earlier: dict[str, Ref]) -> Ref:
    """A note that an earlier method has too points to that method, so that a different one stands out."""
    repeats = (part for name, other in earlier.items() for part in (equal(note, other), f"As for {name}"))
    return choose(equal(note, NOTHING_TO_SAY), note, equal(note, _SEE_BELOW), note, *repeats, note)


def methods(tables: Tables) -> Block:
    """Those that are compared by default, and then the headline method if it is not among them."""
    table, headline = tables["Methods"], tables["Headline"]
    chosen = tables.workings.add("Headline method", shown(headline.spill, 1, 0))
    names = default_methods()
    rows, notes = [], dict[str, Ref]()
    for i, name in enumerate(names, 1):
        label = choose(equal(chosen, name), name_of(name) + HEADLINE_MARK, name_of(name))
        figures = (choose(table.failed, NO_FIGURE, shown(table.spill, i, j)) for j in (1, 2))
        note = tables.workings.add(f"Note: {name_of(name)}", _note(table, i, name))
        rows.append([label, *figures, _said_once(note, notes)])
        notes[name_of(name)] = note
    listed = any_of(headline.failed, *(equal(chosen, name) for name in names))
    own = [words(in_words(chosen), HEADLINE_MARK), *(shown(headline.spill, 1, j) for j in (1, 2)), _note(headline, 1)]
    rows.append([choose(listed, "", cell) for cell in own])
    labels = ["Method", "VaR", "ES", "Why it has no figure, or is a poor fit"]
    problem = choose(table.failed, words("No figure: ", table.why), "")
    return Block("Methods side by side", labels, ["fit", "money", "money", "note indent wrap"], rows, problem)
