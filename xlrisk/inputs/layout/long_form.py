"""Long form: a row for each date and asset, with a column that names the asset."""

from dataclasses import dataclass

import numpy as np

from ...engine.core.arrays import Floats, Integers
from ...engine.core.errors import BadInput
from ..cells.grid import label
from ..lexicon.layout_words import ASSET_HEADER
from ..lexicon.words import words_of
from .body import Body

_FEW_REPEATS = 0.01  # A share of the rows. So few are slips, and no sign of another asset.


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
    """Return the share of the dated rows whose date has come before with the same key."""
    known = ~np.isnan(serials)
    keys = keys[known]
    serials = serials[known]
    order = np.lexsort((serials, keys))
    return float(np.sum((np.diff(keys[order]) == 0) & (np.diff(serials[order]) == 0))) / max(len(keys), 1)


def _key(body: Body, labels: dict[int, list[str]], serials: Floats, repeated_dates: bool) -> list[int]:
    """Return the label columns that tell the assets apart: one if one will do, and a ticker before any other."""
    tickers = [j for j in labels if ASSET_HEADER.fullmatch(words_of(body.header(j)))]
    if not repeated_dates:
        return [j for j in tickers if sum(map(bool, labels[j])) > len(serials) / 2][:1]
    ranked = list(dict.fromkeys([*tickers, *labels]))
    keys = {j: _numbered(labels[j]) for j in ranked}
    repeats = {j: _repeats(keys[j], serials) for j in ranked}
    chosen = []
    joint_key = np.zeros(len(serials), int)
    repeats_left = 1.0
    for j in sorted(ranked, key=lambda j: repeats[j] > _FEW_REPEATS):
        longer_key = joint_key * (int(keys[j].max()) + 1) + keys[j]
        # A label that is new on nearly every row, such as a remark, names no asset.
        if len(set(longer_key.tolist())) > len(serials) / 2:
            continue
        share = _repeats(longer_key, serials)
        if share < repeats_left - _FEW_REPEATS:
            chosen.append(j)
            joint_key = np.unique(longer_key, return_inverse=True)[1]
            repeats_left = share
        if repeats_left <= _FEW_REPEATS:
            break
    return [j for j in chosen if keys[j].max() > 0] or tickers[:1]


def members(body: Body, positions: list[int], serials: Floats, repeated_dates: bool) -> tuple[list[int], list[Member]]:
    """Return the columns that name the assets, if any do, and those assets in the order in which they first come."""
    labels = {position: _texts(body, position) for position in positions}
    key = _key(body, labels, serials, repeated_dates)
    if not key:
        return [], []
    names = labels[key[0]]
    for position in key[1:]:
        names = [f"{name} {more}" for name, more in zip(names, labels[position], strict=True)]
    numbers = _numbered(names)
    dated = ~np.isnan(serials)
    order = np.argsort(numbers, kind="stable")
    assets = []
    for rows in np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1):
        if not dated[rows].any():
            continue  # Blank rows, or a header that is repeated.
        if not names[rows[0]].strip():
            raise BadInput(f"{body.place(body.start + int(rows[dated[rows]][0]), key[0])} names no asset")
        ends = (int(rows[0]), int(rows[-1]))
        aliases = tuple(dict.fromkeys(texts[end] for texts in labels.values() for end in ends if texts[end]))
        assets.append(Member(names[rows[0]], rows, aliases))
    return key, assets
