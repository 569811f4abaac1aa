"""A large range held as arrays, with no Python object for each number.

Its columns give exactly the cells that lists would, so the reader need not know the difference. Only the steps that go
through every cell take a short way.
"""

import hashlib
import pickle
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...engine.core.arrays import Floats
from .grid import Grid, filled_height, is_missing, plain

NUMBER = -1  # The code of a cell that holds a number. Any other code is the cell's place among the `others`.
BLANK = 0
Codes = NDArray[np.int32]


class PackedColumn(Sequence[Any]):
    """A column of cells that cannot be edited. A slice of it is a list.

    `numbers` has NaN wherever `codes` is not NUMBER. `others` starts with None, for the blanks.
    """

    __slots__ = ("numbers", "codes", "others")

    def __init__(self, numbers: Floats, codes: Codes, others: tuple[Any, ...]) -> None:
        self.numbers = numbers
        self.codes = codes
        self.others = others

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return self._cells(index)
        code = self.codes.item(index)
        return self.numbers.item(index) if code == NUMBER else self.others[code]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._cells(slice(None)))

    def _cells(self, rows: slice) -> list[Any]:
        cells: list[Any] = self.numbers[rows].tolist()
        codes = self.codes[rows]
        (places,) = (codes != NUMBER).nonzero()
        for place, code in zip(places.tolist(), codes[places].tolist(), strict=True):
            cells[place] = self.others[code]
        return cells

    def part(self, start: int, stop: int) -> "PackedColumn":
        """Those rows, without copying them."""
        return PackedColumn(self.numbers[start:stop], self.codes[start:stop], self.others)

    def has_only_numbers_and_gaps(self) -> bool:
        distinct = {self.others[code] for code in self.codes[self.codes > BLANK].tolist()}
        return all(is_missing(plain(cell)) for cell in distinct)


@dataclass(frozen=True)
class PackedGrid(Grid):
    """A grid of packed columns. `digest` tells any two apart by their content, and `size` is the cells' bytes."""

    digest: bytes = b""
    size: int = 0
    filled_cells: int = 0


def packed_grid(numbers: Floats, codes: Codes, others: Sequence[Any]) -> PackedGrid:
    """Return a grid that takes over two arrays shaped (columns, rows).

    `others` are the cells with the codes 1, 2 and so on.
    """
    numbers[codes != NUMBER] = np.nan
    numbers.setflags(write=False)
    codes.setflags(write=False)
    kept = (None, *others)
    columns: list[Any] = [PackedColumn(*column, kept) for column in zip(numbers, codes, strict=True)]

    # A pickle tells TRUE from 1, which Python holds equal.
    rest = pickle.dumps((codes.shape, kept))
    digest = hashlib.sha256(rest)
    digest.update(numbers.data)
    digest.update(codes.data)

    object_bytes = 64 * len(kept) + 512 * len(columns)
    return PackedGrid(
        columns,
        height=codes.shape[1],
        filled=max(map(filled_height, columns)),
        digest=digest.digest(),
        size=numbers.nbytes + codes.nbytes + len(rest) + object_bytes,
        filled_cells=int(np.count_nonzero(codes != BLANK)),
    )
