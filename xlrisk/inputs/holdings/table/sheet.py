"""A table of holdings: its columns by role, the names of its lines, and refusals that say which line is at fault."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ....engine.core.arrays import Floats
from ....engine.core.errors import BadInput
from ...base.currencies import pair_of
from ...base.decisions import Decision, listed
from ...cells.grid import label
from ...cells.numbers import column_numbers, is_number
from ...options.entries import option_text, written_column
from ..faults import LineFault, LinesRefused, faults_in, for_every_line
from .distinct_cells import Bools, each, flags, lines_where
from .form import PLAIN, Form
from .header import AMOUNT_ROLES, NAME_ROLES, Header, header_of
from .name_column import first_texts, likeliest_name_column, priced_names, unheaded_asset_column
from .sheet_column import Knows, Rows, SheetColumn, read_columns
from .symbols import Symbol, symbol_of

LONGEST_QUOTED = 60  # The most letters of a cell that a message repeats.


class LeftOut(NamedTuple):
    """Some lines of an earlier sheet, and why they are not held."""

    sheet: "Sheet"
    lines: Collection[int]
    reason: str


@dataclass(frozen=True, eq=False)
class Sheet:
    """The lines of a table that are still held, by row and by column. A line is a place in `rows`.

    Methods that take `lines` read only the lines that are flagged there. What the others hold is never refused.

    Attributes
    ----------
    what : What the table is to its formula: position, trade or horizons.
    knows : Whether the data has prices under a name.
    decimal, date_order : What the options or the file settle, for text that does not show it.
    form : The rules by which it is read.
    decisions, left_out : Why its other lines were left out; and which they are.
    """

    what: str
    rows: Rows
    columns: list[SheetColumn]
    knows: Knows
    decimal: str | None = None
    date_order: str | None = None
    form: Form = PLAIN
    decisions: tuple[Decision, ...] = ()
    left_out: tuple[LeftOut, ...] = ()

    @property
    def height(self) -> int:
        return len(self.rows)

    @property
    def width(self) -> int:
        return len(self.columns)

    @property
    def has_headers(self) -> bool:
        return any(column.header.text for column in self.columns)

    # Other views of the table.

    def in_form(self, form: Form) -> "Sheet":
        """Return the same lines and columns, to be read by other rules."""
        if form is self.form:
            return self
        return replace(self, form=form)

    def without(self, lines: Collection[int], *reasons: Decision) -> "Sheet":
        """Return the other lines. The columns are judged again, since a footer may have hidden what one is."""
        if not lines:
            return replace(self, decisions=(*self.decisions, *reasons)) if reasons else self
        dropped = set(lines)
        rows = [row for line, row in enumerate(self.rows) if line not in dropped]
        columns = read_columns([column.header for column in self.columns], rows, self.knows, self.decimal)
        left_out = (*self.left_out, *(LeftOut(self, dropped, reason.text) for reason in reasons[:1]))
        return replace(self, rows=rows, columns=columns, decisions=(*self.decisions, *reasons), left_out=left_out)

    # Columns, by what they are.

    @cached_property
    def _by_role(self) -> dict[str, list[SheetColumn]]:
        by_role: dict[str, list[SheetColumn]] = {}
        for column in self.columns:
            by_role.setdefault(column.role, []).append(column)
        return by_role

    @cached_property
    def _by_field(self) -> dict[str, list[SheetColumn]]:
        by_field: dict[str, list[SheetColumn]] = {}
        for column in sorted(self.columns, key=lambda column: column.header.text):
            by_field.setdefault(column.field, []).append(column)
        return by_field

    def having(self, *roles: str) -> list[SheetColumn]:
        """Return the columns of these roles: those of the first role first, and then from the left."""
        return [column for role in roles for column in self._by_role.get(role, ())]

    def under(self, *fields: str) -> list[SheetColumn]:
        """Return the columns of these fields: those of the first field first, and then by header."""
        return [column for field in fields for column in self._by_field.get(field, ())]

    def header(self, field: str) -> Header:
        """Return the field's header in this table, or the one that it should have."""
        columns = self.under(field)
        return columns[0].header if columns else header_of(field.title())

    def title(self, field: str) -> str:
        """Return what a message calls the field."""
        return self.header(field).text

    @cached_property
    def amount_columns(self) -> list[SheetColumn]:
        """The columns of numbers that are headed as amounts, or failing any, all columns of numbers."""
        columns = [column for column in self.columns if column.is_numeric and column is not self.name_column]
        return [column for column in columns if column.role in (*AMOUNT_ROLES, "horizon")] or columns

    # The names of the lines.

    @cached_property
    def asset_columns(self) -> list[SheetColumn]:
        """The columns that may name what a trade holds."""
        headed = self.under("asset", "name")
        if headed or self.under("underlying"):
            return headed
        unheaded = unheaded_asset_column(self.columns, self.knows)
        return [unheaded] if unheaded else []

    @cached_property
    def assets(self) -> list[str]:
        """Each trade's own name: the one that has prices, or else the first."""
        if len(self.asset_columns) < 2:
            return first_texts(self.asset_columns, self.height)
        names_by_line = zip(*(column.texts for column in self.asset_columns), strict=True)
        return [next(filter(self.knows, names), next(filter(None, names), "")) for names in names_by_line]

    @cached_property
    def name_column(self) -> SheetColumn:
        if self.form.naming == "by prices":
            return likeliest_name_column(self.columns, self.knows)
        return [*self.asset_columns, *self.under("underlying", "id", "type", "maturity"), self.columns[0]][0]

    @cached_property
    def names(self) -> list[str]:
        """What each line holds, or is on."""
        if self.form.naming == "by prices":
            others = [column for column in self.having("asset", "name") if column is not self.name_column]
            return priced_names(self.name_column.texts, others, self.knows)
        if not self.asset_columns:
            return self.words("underlying")
        return [asset or underlying for asset, underlying in zip(self.assets, self.words("underlying"), strict=True)]

    @cached_property
    def describing_columns(self) -> list[SheetColumn]:
        """The columns that name or describe a line."""
        return list(dict.fromkeys([self.name_column, *self.having(*NAME_ROLES)]))

    @cached_property
    def symbols(self) -> list[Symbol | None]:
        """The option symbol that each line has among its names."""
        symbols: list[Symbol | None] = [None] * self.height
        for column in (*self.asset_columns, *self.under("underlying")):
            if any(map(symbol_of, set(column.texts))):
                symbols = [first or symbol_of(text) for first, text in zip(symbols, column.texts, strict=True)]
        return symbols

    @property
    def quote_currencies(self) -> set[str]:
        """The second currency of each pair that is among the names."""
        return {pair[1] for pair in map(pair_of, set(self.names)) if pair}

    # Messages.

    def row_named(self, line: int) -> str:
        return f"{self.what} row {self.rows[line][0]}"

    def rows_named(self, lines: Collection[int]) -> str:
        noun = "rows" if len(lines) > 1 else "row"
        return f"{self.what} {noun} {listed([str(self.rows[line][0]) for line in sorted(lines)])}"

    def place(self, line: int) -> str:
        """Return a line's row and name, such as "position row 4 (ACME)"."""
        if self.form.naming == "by prices":
            name = self.names[line]
        else:
            columns = [*self.under("id"), *self.asset_columns, *self.under("underlying", "type")]
            name = next(filter(None, (column.texts[line] for column in columns)), "")
        return f"{self.row_named(line)} ({name[:LONGEST_QUOTED]})" if name else self.row_named(line)

    def places(self, lines: Bools) -> str:
        """Return the place of the first of these lines, and how many more there are."""
        first = self.place(int(lines.argmax()))
        others = int(lines.sum()) - 1
        return f"{first} and {others} more" if others else first

    def refusal(self, line: int, problem: str, remedies: Sequence[str] = ()) -> LinesRefused:
        """Return the refusal of one line. A loop over lines goes through `for_every_line`, to refuse all at once."""
        return LinesRefused([LineFault.at(self.place(line), problem, remedies)])

    def refuse(self, lines: Bools, problem: str | Callable[[int], str], remedies: Sequence[str] = ()) -> None:
        """Refuse these lines, if there are any."""
        if lines.any():
            raise self.unclear(lines, problem, remedies)

    def unclear(self, lines: Bools, problem: str | Callable[[int], str], remedies: Sequence[str]) -> LinesRefused:
        """Return the refusal of these lines, with the options that would settle it."""
        return LinesRefused(
            LineFault.at(self.place(line), problem if isinstance(problem, str) else problem(line), remedies)
            for line in lines_where(lines)
        )

    # Cells, by field.

    def cells(self, field: str, lines: Bools | None = None) -> list[Any]:
        """Return each line's cell, or None. It may be in any of the field's columns, but they must not differ."""
        columns = self.under(field)
        if not columns:
            return [None] * self.height
        merged = columns[0].entries(lines)
        differ = np.zeros(self.height, bool)
        for column in columns[1:]:
            for line, cell in enumerate(column.entries(lines)):
                if merged[line] is None:
                    merged[line] = cell
                elif cell is not None and label(cell).casefold() != label(merged[line]).casefold():
                    differ[line] = True
        if len(columns) > 1:
            titles = " and ".join(column.title for column in columns)
            written = [written_column(column.header.text, column.index + 1) for column in reversed(columns)]
            has_one_header = len({column.header.text.casefold() for column in columns}) < len(columns)
            remedies = [] if has_one_header else [option_text("headers", (header, "label")) for header in written]
            self.refuse(differ, f"has different entries under {titles}; keep one of those columns", remedies)
        return merged

    def words(self, field: str) -> list[str]:
        """Return the first text that each line has under this field."""
        return first_texts(self.under(field), self.height)

    def filled(self, field: str) -> Bools:
        """Return where a line has something other than 0 under this field."""
        filled = np.zeros(self.height, bool)
        for column in self.under(field):
            filled |= column.filled
        return filled

    def figures(self, field: str, lines: Bools) -> Floats:
        """Return each line's number under this field, with NaN for a blank. Any other cell is refused."""
        if not (self.under(field) and lines.any()):
            return np.full(self.height, np.nan)
        return self._as_figures(self.cells(field, lines), self.under(field))

    def figures_in(self, column: SheetColumn, lines: Bools | None = None) -> Floats:
        """Return each line's number in this column, with NaN for a blank. Any other cell is refused."""
        return self._as_figures(column.entries(lines), [column])

    def _as_figures(self, cells: list[Any], columns: Sequence[SheetColumn]) -> Floats:
        first = columns[0]
        mark = first.decimal_mark() if any(column.strings for column in columns) else None
        return self.numbers_of(cells, lambda line: f"{self.place(line)}, under {first.title},", mark)

    def checked_numbers(self, column: SheetColumn) -> Floats:
        """Return each cell as a number, with NaN for a blank. Any other cell is refused, and so is a dash."""
        mark = None if column.has_only_numbers else column.decimal_mark()
        return self.numbers_of(column.cells, self.place, mark)

    def numbers_of(self, cells: Sequence[Any], place: Callable[[int], str], mark: str | None) -> Floats:
        """Return a number for each line's cell. All the lines whose cells are none are refused together."""

        def alone(line: int) -> None:
            column_numbers([cells[line]], lambda _: place(line), mark or "point")

        try:
            return column_numbers(cells, place, mark)[0]
        except BadInput as refusal:
            blamed = faults_in(refusal)
            suspects = [line for line, cell in enumerate(cells) if cell is not None and not is_number(cell)]
            if blamed and any(self.rows[line][0] == blamed[0].row for line in suspects):
                for_every_line(alone, suspects)
            raise

    def choices(self, field: str, lines: Bools, read: Callable[[str], Any], default: Any, advice: str) -> list[Any]:
        """Return what `read` makes of each line's text. A text of which it makes None is refused, with `advice`."""
        if not (self.under(field) and lines.any()):
            return [default] * self.height
        texts = each(label, self.cells(field, lines))
        choices = each(lambda text: read(text) if text else default, texts)
        if None in choices:
            self.refuse(
                flags(lambda text: text and read(text) is None, texts),
                lambda line: f'has "{texts[line][:LONGEST_QUOTED]}" under {self.title(field)}; {advice}',
            )
        return choices
