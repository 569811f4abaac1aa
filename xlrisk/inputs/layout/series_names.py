"""What each column of values is called, from the headings above it."""

from dataclasses import dataclass

from ..cells.dates import names_dates
from ..lexicon.layout_words import PREAMBLE_LABEL
from ..lexicon.words import words_of
from .body import Body
from .fields import Field, assets_named, field_of, price_splits


@dataclass(frozen=True)
class Heading:
    """What a column is called, in the terms of `Series`.

    `field` is set where the column is a field such as Close, and has its owner if a row names one.
    """

    name: str
    header: str = ""
    notes: str = ""
    aliases: tuple[str, ...] = ()
    field: Field | None = None
    under: str = ""  # The ticker in a heading that spans this column.


def _owners(rows: list[list[str]], depth: int, blocks: list[int], corners: list[str]) -> list[str]:
    """Return each column's ticker, from a heading next to the fields: over each, or over the first of an asset's."""
    fields = rows[depth]
    for other in (depth + 1, depth - 1, depth - 2):
        if not 0 <= other < len(rows) or not any(rows[other]):
            continue
        texts = rows[other]
        if len(set(fields)) == len(fields) and len(set(texts) - {""}) > 1:
            continue  # No field comes twice, so these describe the fields of one asset.
        if PREAMBLE_LABEL.fullmatch(words_of(corners[other])):
            continue
        owners = list(texts)
        for j in range(1, len(owners)):
            if not owners[j] and blocks[j] == blocks[j - 1]:
                owners[j] = owners[j - 1]
        return owners
    return [""] * len(fields)


def _blocks(body: Body, positions: list[int], date_positions: list[int | None]) -> list[int]:
    """Return the column of dates that opens each column's block, or -1 where there are no dates."""
    blocks = [-1 if position is None else position for position in date_positions]
    # Blocks whose dates all agree share one calendar, but each still has its own column of them.
    after_gaps = [j for j, at in enumerate(positions) if at and (not j or positions[j - 1] != at - 1)]
    openers = [j for j in after_gaps if names_dates(body.header(positions[j] - 1))]
    if len(set(blocks)) == 1 and len(openers) > 1 and openers[0] == 0 and date_positions[0] is not None:
        return [positions[max(first for first in openers if first <= j)] - 1 for j in range(len(positions))]
    return blocks


def _heading_rows(body: Body, positions: list[int], blocks: list[int]) -> list[list[str]]:
    """Return the text above the columns. Of several blocks, each one's first column takes what is over its dates."""
    rows = [list(row) for row in zip(*map(body.above, positions), strict=True)]
    if len(set(blocks)) == 1:
        return rows
    for j, block in enumerate(blocks):
        if j and block == blocks[j - 1]:
            continue
        for row, text in zip(rows, body.above(block), strict=True):
            if not row[j] and not names_dates(text):
                row[j] = text
    return rows


def _row_of_names(rows: list[list[str]], corners: list[str]) -> int:
    """Return the row that best tells the columns apart.

    Of rows that do so equally, a header comes before a line such as "Unit, USD", and a lower before a higher.
    """

    def merit(depth: int) -> tuple[int, bool, int]:
        is_header = not corners[depth] or names_dates(corners[depth])
        return len(set(rows[depth]) - {""}), is_header, depth

    return max(range(len(rows)), key=merit)


def _row_of_fields(rows: list[list[str]], name_row: int) -> int:
    """Return the row that names most fields, if it does for half of the columns, and else the row of names."""
    if len(rows) == 1:
        return name_row
    counts = [sum(field_of(text) is not None for text in row) for row in rows]
    depth = max(range(len(rows)), key=lambda depth: (counts[depth], depth == name_row))
    return depth if 2 * counts[depth] >= len(rows[depth]) else name_row


def read_headings(body: Body, positions: list[int], date_positions: list[int | None]) -> list[Heading]:
    """Return the heading of each column of values.

    `date_positions` has the column of each one's dates. A ticker may stand over those, and not over the values.
    """
    blocks = _blocks(body, positions, date_positions)
    rows = _heading_rows(body, positions, blocks)
    if not any(map(any, rows)):
        return [Heading(f"Column {j + 1}") for j in range(len(positions))]

    corners = [""] * len(rows) if date_positions[0] is None else body.above(date_positions[0])
    name_row = _row_of_names(rows, corners)
    field_row = _row_of_fields(rows, name_row)
    field_texts = rows[field_row]
    fields_repeat = len(set(field_texts)) < len(positions)
    owners = _owners(rows, field_row, blocks, corners)
    other_full_rows = [row for k, row in enumerate(rows) if all(row) and k != name_row] if len(positions) > 1 else []
    with_owners = [text for text in field_texts if (field := field_of(text)) and field.owner]
    endings = frozenset(rest for text in with_owners for _, rest in price_splits(text))

    headings = []
    for j, texts in enumerate(zip(*rows, strict=True)):
        name = rows[name_row][j]
        header = " ".join([name, *(row[j] for row in other_full_rows)]).strip()
        field = field_of(field_texts[j])
        if field and not field.owner and owners[j]:
            field = Field(field.name, owners[j])
            if fields_repeat:
                header = f"{owners[j]} {field_texts[j]}"
                name = owners[j] if owners.count(owners[j]) == 1 else header
        aliases = [text for text in texts if text]
        notes = " ".join(aliases)
        if field and field.owner and field.is_price:
            aliases.append(field.owner)
        aliases += [asset for asset in assets_named(field_texts[j], endings) if asset not in aliases]
        headings.append(Heading(name or f"Column {j + 1}", header, notes, tuple(aliases), field, owners[j]))
    return headings
