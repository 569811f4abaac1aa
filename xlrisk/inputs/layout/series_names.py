"""What each column of values is called, from the headings above it."""

from dataclasses import dataclass

from ..cells.dates import names_dates
from ..lexicon.words import vocabulary, words_of
from .body import Body
from .fields import Field, assets_named, field_of, price_splits

_PREAMBLE = vocabulary("currency|source|units?|decimals|frequency|period(icity)?|downloaded|(start|end) date")


@dataclass(frozen=True)
class Heading:
    """See `Series`. `field` is set where the column is a field such as Close, and has its owner if a row names one."""

    name: str
    header: str = ""
    notes: str = ""
    aliases: tuple[str, ...] = ()
    field: Field | None = None
    under: str = ""  # The ticker in a heading that spans this column.


def _owners(rows: list[list[str]], depth: int, blocks: list[int], corners: list[str]) -> list[str]:
    """Tickers are in a heading next to the fields: over each column, or once over the first of an asset's."""
    fields = rows[depth]
    for other in (depth + 1, depth - 1, depth - 2):
        if 0 <= other < len(rows) and any(texts := rows[other]):
            if len(set(fields)) == len(fields) and len(set(texts) - {""}) > 1:
                continue  # No field comes twice, so these describe the fields of one asset.
            if _PREAMBLE.fullmatch(words_of(corners[other])):
                continue
            owners: list[str] = []
            for j, text in enumerate(texts):
                owners.append(text or (owners[-1] if j and blocks[j] == blocks[j - 1] else ""))
            return owners
    return [""] * len(fields)


def read_headings(body: Body, positions: list[int], date_positions: list[int | None]) -> list[Heading]:
    """`date_positions` has the column of each one's dates. A ticker may stand over those, and not over the values."""
    above = [body.above(position) for position in positions]
    rows = [list(row) for row in zip(*above, strict=True)]
    corners = [""] * len(rows) if date_positions[0] is None else body.above(date_positions[0])
    blocks = [-1 if position is None else position for position in date_positions]
    # Blocks whose dates all agree share one calendar, but each still has its own column of them.
    after_gaps = [j for j, at in enumerate(positions) if at and (not j or positions[j - 1] != at - 1)]
    headed = [j for j in after_gaps if names_dates(body.header(positions[j] - 1))]
    if len(set(blocks)) == 1 and len(headed) > 1 and headed[0] == 0 and date_positions[0] is not None:
        blocks = [positions[max(first for first in headed if first <= j)] - 1 for j in range(len(positions))]
    if len(set(blocks)) > 1:
        for j, block in enumerate(blocks):
            if not j or block != blocks[j - 1]:
                for row, text in zip(rows, body.above(block), strict=True):
                    row[j] = row[j] or ("" if names_dates(text) else text)

    if not any(map(any, rows)):
        return [Heading(f"Column {j + 1}") for j in range(len(positions))]

    def tells_apart(depth: int) -> tuple[int, bool, int]:
        """Of rows that do so equally, a header comes before a line such as "Unit, USD", and a lower before a higher."""
        return len(set(rows[depth]) - {""}), not corners[depth] or names_dates(corners[depth]), depth

    best = max(range(len(rows)), key=tells_apart)
    counts = [sum(field_of(text) is not None for text in row) for row in rows] if len(rows) > 1 else [0]
    depth = max(range(len(rows)), key=lambda depth: (counts[depth], depth == best))
    depth = depth if 2 * counts[depth] >= len(positions) else best
    owners = _owners(rows, depth, blocks, corners)
    full = [row for k, row in enumerate(rows) if all(row) and k != best] if len(positions) > 1 else []
    owned = [text for text in rows[depth] if (field := field_of(text)) and field.owner]
    endings = frozenset(rest for text in owned for _, rest in price_splits(text))
    headings = []
    for j, texts in enumerate(zip(*rows, strict=True)):
        name, field = rows[best][j], field_of(rows[depth][j])
        header = " ".join([name, *(row[j] for row in full)]).strip()
        if field and not field.owner and owners[j]:
            field = Field(field.name, owners[j])
            if len(set(rows[depth])) < len(positions):
                alone = owners.count(owners[j]) == 1
                name, header = owners[j] if alone else f"{owners[j]} {rows[depth][j]}", f"{owners[j]} {rows[depth][j]}"
        aliases = (*filter(None, texts), *([field.owner] if field and field.owner and field.is_price else []))
        aliases += tuple(own for own in assets_named(rows[depth][j], endings) if own not in aliases)
        notes = " ".join(filter(None, texts))
        headings.append(Heading(name or f"Column {j + 1}", header, notes, aliases, field, owners[j]))
    return headings
