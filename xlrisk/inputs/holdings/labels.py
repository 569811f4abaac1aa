"""All that a table of holdings says of each line, by header, so that lines can be grouped by any column."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from ..cells.grid import label

if TYPE_CHECKING:
    from .table.sheet import Sheet
    from .table.sheet_column import Rows


@dataclass(frozen=True, eq=False)
class Labels(Mapping[str, tuple[str, ...]]):
    """Each header's text on every line. A cell becomes text only when its column is asked for.

    `rows` has the cells of each line. `columns` has the place of each header, and a header that repeats is numbered,
    as in "Sector (2)". `id_header` and `currency_header` are empty where the table has no such column.
    """

    columns: dict[str, int]
    rows: Sequence[Sequence[Any]]
    id_header: str = ""
    currency_header: str = ""

    @classmethod
    def of(cls, sheet: "Sheet", rows: "Rows") -> "Labels":
        """Return the labels of these rows, which have the columns of `sheet`."""
        times_seen: dict[str, int] = {}
        headers: dict[int, str] = {}
        for column in sheet.columns:
            text = column.header.text
            if text:
                count = times_seen.get(text, 0) + 1
                times_seen[text] = count
                headers[column.index] = text if count == 1 else f"{text} ({count})"
        id_header = next((headers[column.index] for column in sheet.under("id")), "")
        currency_header = next((headers[column.index] for column in sheet.having("currency")), "")
        columns = {header: index for index, header in headers.items()}
        return cls(columns, [cells for _, cells in rows], id_header, currency_header)

    def of_lines(self, lines: Sequence[int]) -> "Labels":
        return replace(self, rows=[self.rows[line] for line in lines])

    def __getitem__(self, header: str) -> tuple[str, ...]:
        column = self.columns[header]
        return tuple(label(row[column]) for row in self.rows)

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    def __len__(self) -> int:
        return len(self.columns)


NO_LABELS = Labels({}, ())
