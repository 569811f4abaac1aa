"""When `skip=` is safe as advice: each line that it leaves out fails by itself, and is no header and no leg."""

from collections import Counter
from collections.abc import Sequence

from ..base.decisions import listed
from ..options.remedies import Skip, names_in
from .faults import LineFault
from .skipping import Skipped
from .table.sheet import Sheet

_SMALL_SHARE = 0.1  # Of gross. A line this small with no prices is more likely a deposit or a fee than a renamed asset.


def seem_no_holdings(skipped: Skipped) -> bool:
    """Return whether the lines are a small share of the book, or have no quantity beside lines that are counted."""
    counts = skipped.whole.having("shares")
    lack_counts = any(column.filled.any() and not column.filled[skipped.lines].any() for column in counts)
    return lack_counts or (skipped.share is not None and 0 < skipped.share <= _SMALL_SHARE)


def why_not_skipped(skipped: Skipped) -> str:
    """Return why the other lines would be misread without these, or nothing if they would not."""
    if rows := skipped.rows_like_headers:
        return f"row {rows[0]} may head another table, whose columns differ; give each table apart"
    if ids := _ids_of_kept_lines_too(skipped):
        return on_legs(ids)
    return ""


def on_legs(ids: Sequence[str]) -> str:
    """Return what a refusal says of the lines that share these Ids."""
    return f"several lines have the Id {listed(ids)}; if they are legs, give each trade on one line" if ids else ""


def ids_of_legs(sheet: Sheet, faults: Sequence[LineFault]) -> dict[int, str]:
    """Return the Id of each refused row that has it in common with just one other, as the two legs of a trade do."""
    rows = {fault.row for fault in faults if not fault.unknown_name}
    legs: dict[int, str] = {}
    for column in sheet.under("id"):
        counts = Counter(filter(None, column.texts))
        ids = zip(sheet.rows, column.texts, strict=True)
        legs |= {row: text for (row, _), text in ids if row in rows and counts[text] == 2}
    return legs


def without_guesses_for_one_leg(faults: Sequence[LineFault], legs: dict[int, str]) -> list[LineFault]:
    """Drop each `headers=` or `fill=` that only one of two legs needs. It would make a whole trade of that leg."""
    needs = Counter((legs[fault.row], remedy) for fault in faults if fault.row in legs for remedy in fault.remedies)

    def is_for_one_leg(row: int, remedy: str) -> bool:
        return row in legs and needs[legs[row], remedy] == 1 and bool(names_in(remedy) & {"headers", "fill"})

    return [
        fault._replace(remedies=tuple(remedy for remedy in fault.remedies if not is_for_one_leg(fault.row, remedy)))
        for fault in faults
    ]


def _ids_of_kept_lines_too(skipped: Skipped) -> list[str]:
    lines = set(skipped.lines)
    shared: list[str] = []
    for column in skipped.whole.under("id"):
        kept = {text for line, text in enumerate(column.texts) if text and line not in lines}
        shared += [column.texts[line] for line in skipped.lines if column.texts[line] in kept]
    return list(dict.fromkeys(shared))


def with_its_cost(option: str, skipped: Skipped) -> Skip:
    """Return the remedy, which knows how much of the book it leaves out."""
    count = f"{len(skipped.lines):,} of {skipped.whole.height:,} lines"
    if skipped.share is None:
        return Skip(option, f"{count}, whose share of the book is unknown")
    return Skip(option, f"{count}, {skipped.worth()}")
