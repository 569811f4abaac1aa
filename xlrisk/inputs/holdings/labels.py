"""All that a table of holdings says of each line, by header, so that lines can be grouped by any column."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..cells.grid import label
from .sheet import Sheet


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
    def of(cls, sheet: Sheet, row_numbers: Sequence[int], id_columns: Sequence[int]) -> "Labels":
        """For the lines of `sheet` that stand on these rows of its range."""
        columns: dict[str, int] = {}
        for column, header in enumerate(sheet.headers):
            if header:
                count = sheet.headers[: column + 1].count(header)
                columns[header if count == 1 else f"{header} ({count})"] = column
        headers = {column: header for header, column in columns.items()}
        id_header = next((headers[column] for column in id_columns), "")
        currency_header = next((headers[column] for column in sheet.having("currency")), "")
        cells = dict(sheet.rows)
        return cls(columns, [cells[number] for number in row_numbers], id_header, currency_header)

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
