"""A position table seen as a table of trades: its cells by field, and refusals that name the line and the column."""

from collections.abc import Callable, Hashable, Sequence
from functools import cache, cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ...engine.core.arrays import Floats
from ...engine.core.errors import BadInput
from ..base.currencies import pair_of
from ..cells.grid import label
from ..cells.numbers import column_numbers
from .header_roles import role_of
from .labels import Labels
from .sheet import Sheet
from .symbols import Symbol, symbol_of
from .term_headers import fields_of

Bools = NDArray[np.bool_]
Key = TypeVar("Key", bound=Hashable)
Result = TypeVar("Result")


def each(read: Callable[[Key], Result], keys: Sequence[Key]) -> list[Result]:
    """`read` of every key, called once for each distinct one."""
    return list(map(cache(read), keys))


def flags(test: Callable[[Key], Any], keys: Sequence[Key]) -> Bools:
    """Where `test` is true of the key."""
    distinct = set(keys)
    passed = set(filter(test, distinct))
    if len(passed) in (0, len(distinct)):
        return np.full(len(keys), bool(passed))
    return np.fromiter(map(passed.__contains__, keys), bool, len(keys))


class TradeSheet(Sheet):
    """Most methods take `lines`, the lines to which a field applies. What the others hold there is never read."""

    @classmethod
    def of(cls, sheet: Sheet) -> "TradeSheet":
        trades = cls(sheet.what, sheet.headers, sheet.rows, sheet.knows, sheet.decimal, sheet.decisions)
        vars(trades).update(columns=sheet.columns, _texts=sheet._texts, _types=sheet._types, _strings=sheet._strings)
        return trades

    def labels_of(self, row_numbers: Sequence[int]) -> Labels:
        return Labels.of(self, row_numbers, self.under("id"))

    @property
    def row_numbers(self) -> list[int]:
        return [number for number, _ in self.rows]

    @cached_property
    def fields(self) -> list[str]:
        """A field that is only the header's role gives way, as that role does, where the cells belie it."""
        columns = zip(fields_of(self.headers), self.headers, self.roles, strict=True)
        return [role if field == role_of(header) else field for field, header, role in columns]

    @cached_property
    def _columns_by_field(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for column in sorted(range(self.width), key=self.headers.__getitem__):
            found.setdefault(self.fields[column], []).append(column)
        return found

    def under(self, *fields: str) -> list[int]:
        """The columns of these fields, those of the first field first, and then by header."""
        return [j for field in fields for j in self._columns_by_field.get(field, ())]

    def header(self, field: str) -> str:
        """The field's header in this table, or the one that it should have."""
        return next((self.headers[j] for j in self.under(field)), field.title())

    @cached_property
    def asset_columns(self) -> list[int]:
        """Those that may name what a line holds. Failing any by its header, one with an unknown header."""
        if headed := self.under("asset", "name"):
            return headed
        if self.under("underlying") or not self.under("", "other", "id", "book", "holding", "position"):
            return []
        likeliest = Sheet(self.what, self.headers, self.rows, self.knows, self.decimal).name_column
        if self.fields[likeliest] in ("credit", "currency", "type"):  # A spread has a column in the market too.
            return []
        texts = set(self.texts(likeliest))
        names_assets = any(self.knows(text) or pair_of(text) or symbol_of(text) for text in texts)
        return [likeliest] if names_assets or not self.headers[likeliest] else []

    @cached_property
    def name_column(self) -> int:
        return next(iter([*self.asset_columns, *self.under("underlying", "id", "type", "maturity")]), 0)

    @cached_property
    def assets(self) -> list[str]:
        """Each line's own name: the one that has prices, or else the first."""
        columns = [self.texts(j) for j in self.asset_columns]
        if len(columns) < 2:
            return columns[0] if columns else [""] * len(self.rows)
        return [next(filter(self.knows, texts), next(filter(None, texts), "")) for texts in zip(*columns, strict=True)]

    @cached_property
    def names(self) -> list[str]:
        if not self.asset_columns:
            return self.words("underlying")
        return [asset or underlying for asset, underlying in zip(self.assets, self.words("underlying"), strict=True)]

    @cached_property
    def symbols(self) -> list[Symbol | None]:
        """The option symbol that each line has among its names."""
        found: list[Symbol | None] = [None] * len(self.rows)
        for column in (*self.asset_columns, *self.under("underlying")):
            if any(map(symbol_of, set(self.texts(column)))):
                found = [first or symbol_of(text) for first, text in zip(found, self.texts(column), strict=True)]
        return found

    def place(self, line: int) -> str:
        columns = [*self.under("id"), *self.asset_columns, *self.under("underlying", "type")]
        name = next(filter(None, (self.texts(j)[line] for j in columns)), "")
        return f"{self.what} row {self.rows[line][0]}" + (f" ({name[:60]})" if name else "")

    def places(self, lines: Bools) -> str:
        """Return the place of the first of these lines, and how many more there are."""
        first = self.place(int(lines.argmax()))
        others = int(lines.sum()) - 1
        return f"{first} and {others} more" if others else first

    def refuse(self, lines: Bools, problem: str | Callable[[int], str]) -> None:
        """Refuse the first of these lines, if there are any."""
        if lines.any():
            line = int(lines.argmax())
            raise BadInput(f"{self.place(line)} {problem if isinstance(problem, str) else problem(line)}")

    def cells_in(self, column: int, lines: Bools | None = None) -> list[Any]:
        """None for a blank, a dash or a marker."""
        cells = self.columns[column]
        blanks = {cell for cell in self.strings(column) if self.is_blank(cell)}
        kept = [None if isinstance(cell, str) and cell in blanks else cell for cell in cells] if blanks else list(cells)
        if lines is None or lines.all():
            return kept
        return [cell if wanted else None for cell, wanted in zip(kept, lines.tolist(), strict=True)]

    def cells(self, field: str, lines: Bools | None = None) -> list[Any]:
        """Where a field has several columns, a line may fill any of them, but they must not differ."""
        columns = self.under(field)
        merged = self.cells_in(columns[0], lines) if columns else [None] * len(self.rows)
        for column in columns[1:]:
            for line, cell in enumerate(self.cells_in(column, lines)):
                if merged[line] is None:
                    merged[line] = cell
                elif cell is not None and label(cell).casefold() != label(merged[line]).casefold():
                    both = " and ".join(self.called(j) for j in columns)
                    raise BadInput(f"{self.place(line)} has different entries under {both}; keep one of those columns")
        return merged

    def words(self, field: str) -> list[str]:
        """The first text that each line has under this field."""
        columns = [self.texts(j) for j in self.under(field)]
        if len(columns) < 2:
            return columns[0] if columns else [""] * len(self.rows)
        return [next(filter(None, texts), "") for texts in zip(*columns, strict=True)]

    def filled(self, field: str) -> Bools:
        """Where a line has something other than 0 under this field."""
        found = np.zeros(len(self.rows), bool)
        for column in self.under(field):
            found |= self.filled_in(column)
        return found

    def filled_in(self, column: int) -> Bools:
        if self.has_only_numbers(column):
            return np.abs(self.numbers(column)) > 0
        if self.has_only_dates(column):
            return np.ones(len(self.rows), bool)
        return flags(lambda text: text.strip("0.,%$ "), self.texts(column))

    def _as_numbers(self, cells: list[Any], header: str, has_text: bool) -> Floats:
        """NaN for a blank. Anything else that is no number is an error."""
        mark = self.mark if has_text else None
        return column_numbers(cells, lambda line: f"{self.place(line)}, under {header},", mark)[0]

    def figures_in(self, column: int, lines: Bools | None = None) -> Floats:
        return self._as_numbers(self.cells_in(column, lines), self.called(column), bool(self.strings(column)))

    def figures(self, field: str, lines: Bools) -> Floats:
        if not (self.under(field) and lines.any()):
            return np.full(len(self.rows), np.nan)
        return self._as_numbers(self.cells(field, lines), self.header(field), any(map(self.strings, self.under(field))))

    def choices(self, field: str, lines: Bools, read: Callable[[str], Any], default: Any, advice: str) -> list[Any]:
        """What `read` makes of each line's text. It gives None for a text that it does not know."""
        if not (self.under(field) and lines.any()):
            return [default] * len(self.rows)
        texts = each(label, self.cells(field, lines))
        found = each(lambda text: read(text) if text else default, texts)
        if None in found:
            line = found.index(None)
            raise BadInput(f'{self.place(line)} has "{texts[line][:60]}" under {self.header(field)}; {advice}')
        return found
