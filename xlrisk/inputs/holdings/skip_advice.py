"""When `skip=` is safe as advice: each line that it leaves out fails by itself, and the others are understood."""

from ..base.decisions import listed
from ..options.remedies import Skip
from .skipping import Skipped


def why_not_skipped(skipped: Skipped) -> str:
    """Return why the other lines would be misread without these, or nothing if they would not."""
    if rows := skipped.rows_like_headers:
        return f"row {rows[0]} may head another table, whose columns differ; give each table apart"
    if ids := _ids_of_kept_lines_too(skipped):
        return f"several lines have the Id {listed(ids)}, and may be legs of one trade; give each trade on one line"
    return ""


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
