"""Long form: a row for each date and asset, with a column that names the asset."""

from dataclasses import dataclass

import numpy as np

from ...engine.core.arrays import Floats, Integers
from ...engine.core.errors import BadInput
from ..cells.grid import label
from ..lexicon.words import words_of
from .body import Body
from .columns import CODE


@dataclass(frozen=True)
class Member:
    """One asset's rows, as offsets from the body's start. `aliases` are what its other labels call it."""

    name: str
    rows: Integers
    aliases: tuple[str, ...]


def _texts(body: Body, position: int) -> list[str]:
    cells = body.cells(position)
    known = {cell: label(cell) for cell in set(cells)}
    return [known.get(cell, "") for cell in cells]


def _numbered(texts: list[str]) -> Integers:
    numbers: dict[str, int] = {}
    return np.array([numbers.setdefault(text.casefold(), len(numbers)) for text in texts])


def _repeats(keys: Integers, serials: Floats) -> float:
    """The share of the dated rows whose date has come before with the same key."""
    known = ~np.isnan(serials)
    keys, serials = keys[known], serials[known]
    order = np.lexsort((serials, keys))
    return float(np.sum((np.diff(keys[order]) == 0) & (np.diff(serials[order]) == 0))) / max(len(keys), 1)


def _key(body: Body, labels: dict[int, list[str]], serials: Floats, repeated_dates: bool) -> list[int]:
    """The label columns that tell the assets apart: one if one will do, and a ticker before any other."""
    tickers = [j for j in labels if CODE.fullmatch(words_of(body.header(j)))]
    if not repeated_dates:
        return [j for j in tickers if sum(map(bool, labels[j])) > len(serials) / 2][:1]
    ranked = list(dict.fromkeys([*tickers, *labels]))
    keys = {j: _numbered(labels[j]) for j in ranked}
    repeats = {j: _repeats(keys[j], serials) for j in ranked}
    chosen, joint, least = list[int](), np.zeros(len(serials), int), 1.0
    for j in sorted(ranked, key=lambda j: repeats[j] > 0.01):
        both = joint * (int(keys[j].max()) + 1) + keys[j]
        # A label that is new on nearly every row, such as a remark, names no asset.
        if len(set(both.tolist())) <= len(serials) / 2 and (share := _repeats(both, serials)) < least - 0.01:
            chosen, joint, least = [*chosen, j], np.unique(both, return_inverse=True)[1], share
        if least <= 0.01:
            break
    return [j for j in chosen if keys[j].max() > 0] or tickers[:1]


def members(body: Body, positions: list[int], serials: Floats, repeated_dates: bool) -> tuple[list[int], list[Member]]:
    """The columns that name the assets, and those assets in the order in which they first come. Empty if none does."""
    labels = {position: _texts(body, position) for position in positions}
    key = _key(body, labels, serials, repeated_dates)
    if not key:
        return [], []
    names = labels[key[0]]
    for position in key[1:]:
        names = [f"{name} {more}" for name, more in zip(names, labels[position], strict=True)]
    numbers, dated = _numbered(names), ~np.isnan(serials)
    order = np.argsort(numbers, kind="stable")
    found = []
    for rows in np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1):
        if not dated[rows].any():
            continue  # Blank rows, or a header that is repeated.
        if not names[rows[0]].strip():
            raise BadInput(f"{body.place(body.start + int(rows[dated[rows]][0]), key[0])} names no asset")
        ends = (int(rows[0]), int(rows[-1]))
        aliases = tuple(dict.fromkeys(texts[end] for texts in labels.values() for end in ends if texts[end]))
        found.append(Member(names[rows[0]], rows, aliases))
    return key, found
