"""Which columns of values are assets, and which are only other fields of one."""

import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...engine.core.arrays import Floats, Integers
from ..base.decisions import Decision, Unclear, as_option
from ..base.units import LARGEST_USUAL_MOVE
from ..lexicon.field_words import OBSERVATION_HEADERS, USUAL_FIELD, VOLUME_HEADERS
from .body import Body
from .columns import called
from .fields import NOT_LEVELS, RANKS, SURE_PRICES, Bar, close_by_shape
from .series_names import Heading
from .table import Calendar

_MOST_COLUMNS_BY_SHAPE = 12

_USUAL = re.compile(USUAL_FIELD, re.IGNORECASE)
_UNUSUAL = ("average", "size")
_WIDEST_BAR = 1.5  # The high of a day is less than so many times its low.
_STRETCHES = 4  # A history is judged at its start, and at the end of each of so many parts.
_OFTEN_EQUAL = 0.2  # A share of the rows. Two assets hardly ever have one price.
_BARS_JUDGED = 150
_LEVEL_ROWS = 30
_FEWEST_STEPS = 6
_VOLUME_OVER_PRICE = 1000  # An adjusted close is never so many times the close.
_FIELDS_OF_AN_EXPORT = 3  # Beside so many known fields, an unknown column is one more.
MOST_OFFERED = 3  # Columns, in a refusal's remedies.


@dataclass(frozen=True)
class Prices:
    """The prices among the columns of values, by index. `chosen` gives each asset's, and its name if a header has one.

    `groups` has the fields of each asset that has several, and `known` is the share of columns headed as usual fields.
    """

    chosen: dict[int, str]
    groups: tuple[tuple[int, ...], ...] = ()
    decisions: tuple[Decision, ...] = ()
    refusal: Unclear | None = None
    known: float = 0.0


def _is_one_asset(headings: list[Heading], group: list[int]) -> bool:
    fields = [field for j in group if (field := headings[j].field)]
    names = {field.name for field in fields}
    if len(names) < 2:
        return False
    if not names.isdisjoint(SURE_PRICES):
        return True
    if names.isdisjoint(RANKS):
        return False
    # NAV, LOW and OPEN are tickers too, so they need an owner, or to be most of the columns.
    return any(field.owner for field in fields) or 2 * len(group) > len(headings)


def _offer(headings: list[Heading], columns: list[int]) -> list[str]:
    return [f"column={as_option(headings[j].name, j + 1)}" for j in columns[:MOST_OFFERED]]


class _FieldOwner(NamedTuple):
    """Fields belong together if they have one owner, in lower case and perhaps empty, and one calendar."""

    owner: str
    calendar: Calendar


def _assets_by_headers(headings: list[Heading], blocks: list[Calendar]) -> dict[_FieldOwner, list[int]]:
    """Return the columns of each asset whose headers name several fields."""
    groups: dict[_FieldOwner, list[int]] = {}
    for j, heading in enumerate(headings):
        if heading.field:
            groups.setdefault(_FieldOwner(heading.field.owner.casefold(), blocks[j]), []).append(j)
    return {asset: group for asset, group in groups.items() if _is_one_asset(headings, group)}


def _best_fields(headings: list[Heading], group: list[int]) -> list[int]:
    ranks = {j: RANKS.get(field.name, len(RANKS)) for j in group if (field := headings[j].field)}
    best_rank = min(ranks.values())
    return [j for j in group if ranks[j] == best_rank]


def _further_fields(headings: list[Heading], blocks: list[Calendar], asset: _FieldOwner) -> list[int]:
    """Beside bare fields, any other column is one more field. Beside named ones, it must bear the name."""
    beside = [j for j in range(len(headings)) if blocks[j] is asset.calendar]
    if not asset.owner:
        return beside
    unknown = [j for j in beside if not headings[j].field]
    return [
        j for j in unknown if asset.owner in headings[j].name.casefold() or asset.owner == headings[j].under.casefold()
    ]


def _owner(heading: Heading) -> str:
    return heading.field.owner if heading.field else ""


def _is_usual_field(heading: Heading) -> bool:
    return bool(heading.field and heading.field.name not in _UNUSUAL and _USUAL.search(heading.notes))


def _are_surely_fields(headings: list[Heading], group: list[int]) -> bool:
    """Return whether the columns could hardly be several assets, as LOW, NAV and OPEN, or Price and Gold, could."""
    fields = [field for j in group if (field := headings[j].field)]
    names = {field.name for field in fields}
    if any(field.owner for field in fields) or {"high", "low"} <= names:
        return True
    has_price = not names.isdisjoint(SURE_PRICES) or not names.isdisjoint(NOT_LEVELS)
    return has_price and (len(fields) == len(group) or len(names) >= _FIELDS_OF_AN_EXPORT)


def _by_headers(headings: list[Heading], blocks: list[Calendar]) -> Prices | None:
    assets = _assets_by_headers(headings, blocks)
    if not assets:
        return None
    chosen: dict[int, str] = {}
    refusal = None
    groups = []
    for asset, group in assets.items():
        best = _best_fields(headings, group)
        if len({headings[j].name for j in best}) > 1:
            rivals = " and ".join(headings[j].name for j in best[:2])
            refusal = Unclear(f"{rivals} could each be the price", _offer(headings, best))
        chosen |= {j: _owner(headings[j]) for j in best}
        if len(best) == 1:
            groups.append(sorted({*group, *_further_fields(headings, blocks, asset)}))
        else:
            groups += [[j] for j in group]
    # Beside bare fields, one that seems to name an asset is only another field.
    with_bare_fields = {asset.calendar for asset in assets if not asset.owner}
    chosen = {j: owner for j, owner in chosen.items() if not owner or blocks[j] not in with_bare_fields}
    described = {j for group in groups for j in group}
    for j, heading in enumerate(headings):
        if j not in described and not (heading.field and heading.field.name == "volume"):
            chosen[j] = heading.field.owner if heading.field and heading.field.is_price else ""

    first = headings[min(j for j in chosen if j in described)]
    field_used = first.name
    if len(assets) > 1:
        field_used = first.name.removeprefix(_owner(first)).strip(" ._:") or first.name
    are_fields = all(_are_surely_fields(headings, group) for group in groups if len(group) > 1)
    decision = Decision("Prices", f"of the fields, {field_used} is used", doubtful=not are_fields)
    known = sum(map(_is_usual_field, headings)) / len(headings)
    return Prices(dict(sorted(chosen.items())), tuple(map(tuple, groups)), (decision,), refusal, known)


def _could_be_a_bar(cells: list[Any]) -> bool:
    """Return whether four of a row's cells lie close together, or any is no number and so might."""
    levels = sorted(cell for cell in cells if isinstance(cell, float) and cell > 0)
    not_positive = sum(isinstance(cell, float) and cell <= 0 for cell in cells)
    if len(levels) + not_positive < len(cells):
        return True
    return any(high < _WIDEST_BAR * low for low, high in zip(levels, levels[3:], strict=False))


def _stretches(rows: Integers) -> list[Integers]:
    """Return runs of rows from across a history, the latest first. Its early rows are the likeliest to be poor."""
    last_start = max(len(rows) - _BARS_JUDGED, 0)
    starts = dict.fromkeys(last_start * part // _STRETCHES for part in range(_STRETCHES, -1, -1))
    return [rows[start : start + _BARS_JUDGED] for start in starts]


def _may_hide_bars(values: Floats) -> bool:
    """Return whether rows that show no bars may yet be one asset's: they have gaps, or neighbours are often equal."""
    are_flat = np.mean(values[:, 1:] == values[:, :-1], axis=0).max() > _OFTEN_EQUAL
    return bool(are_flat or np.mean((values > 0).sum(axis=1) < 4) > _OFTEN_EQUAL)


def _find_bar(body: Body, columns: list[int], rows: Integers) -> Bar | None:
    # Three rows are enough to pass over nearly every table of different assets: no four of theirs lie close together.
    probes = rows[[len(rows) // 3, len(rows) // 2, -1]].tolist()
    if not any(_could_be_a_bar([body.grid.columns[j][body.start + row] for j in columns]) for row in probes):
        return None
    for stretch in _stretches(rows):
        values = np.column_stack([body.at(position, stretch) for position in columns])
        bar = close_by_shape(values)
        if bar is not None or not _may_hide_bars(values):
            return bar
    return None


def _by_shape(body: Body, positions: list[int], calendar: Calendar) -> Prices | None:
    if len(positions) < 4 or not len(calendar.rows):
        return None
    bar = _find_bar(body, positions[:_MOST_COLUMNS_BY_SHAPE], calendar.rows)
    if bar is None:
        return None
    names = ", ".join(called(body, positions[j]) for j in bar.columns)
    close = called(body, positions[bar.close])
    text = f"{names} move as one asset's open, high, low and close, so {close} is used"
    # Another level may be the adjusted close, or another asset.
    others = [at for j, at in enumerate(positions) if j not in bar.columns]
    has_other_levels = any(_is_level(body, at) and not _is_a_volume(body, at, positions) for at in others)
    return Prices({bar.close: ""}, (tuple(range(len(positions))),), (Decision("Prices", text, has_other_levels),))


def read_prices(body: Body, positions: list[int], headings: list[Heading], blocks: list[Calendar]) -> Prices:
    """Return the columns to measure. `blocks` has each one's calendar. With no `positions`, only headings count."""
    everything = dict.fromkeys(range(len(headings)), "")
    if len(headings) == 1:
        return Prices(everything)
    prices = _by_headers(headings, blocks)
    if prices is None and len(set(blocks)) == 1:
        prices = _by_shape(body, positions, blocks[0])
    if prices is not None:
        return prices
    fields = [heading.field.name if heading.field and not heading.field.owner else "" for heading in headings]
    if all(fields) and ({"bid", "ask"} <= set(fields) or {"high", "low"} <= set(fields)):
        problem = f"the data has no close or price, only the fields {', '.join(heading.name for heading in headings)}"
        return Prices(everything, (tuple(everything),), refusal=Unclear(problem, _offer(headings, list(everything))))
    observed = [j for j, heading in enumerate(headings) if heading.name.casefold() in OBSERVATION_HEADERS]
    if observed:
        return Prices({observed[0]: ""}, (), (Decision("Prices", f"{headings[observed[0]].name} is used"),))
    volumes = [j for j, heading in enumerate(headings) if heading.name.casefold() in VOLUME_HEADERS]
    if volumes and len(volumes) < len(headings):
        decision = Decision("Left out", f"the column {headings[volumes[0]].name} is left out")
        return Prices({j: "" for j in everything if j not in volumes}, (), (decision,))
    return Prices(everything)


def _is_level(body: Body, position: int) -> bool:
    """Return whether a column is positive and moves as a price does, at the table's start, middle and end."""
    length = body.stop - body.start
    last_start = max(length - _LEVEL_ROWS, 0)
    starts = np.array([0, last_start // 2, last_start])
    offsets = starts[:, None] + np.arange(min(_LEVEL_ROWS, length))
    values = body.at(position, offsets.ravel())
    values = values[~np.isnan(values)]
    if not (values > 0).all():
        return False
    steps = np.abs(np.diff(np.log(values)))
    steps = steps[steps > 0]  # A volume may stand at 1 for long.
    return bool(len(steps) < _FEWEST_STEPS or np.median(steps) <= LARGEST_USUAL_MOVE)


def _is_a_volume(body: Body, position: int, positions: list[int]) -> bool:
    """Return whether a column with no header holds whole numbers that dwarf the prices beside it."""
    if body.header(position):
        return False
    sizes = {j: body.leading(j, _LEVEL_ROWS) for j in positions[:_MOST_COLUMNS_BY_SHAPE]}
    own = sizes.pop(position, None)
    if own is None or not sizes or (own % 1 > 0).any():
        return False
    usual_price = np.median([np.fmax.reduce(values) for values in sizes.values()])
    return bool(np.fmax.reduce(own) > _VOLUME_OVER_PRICE * usual_price)


def all_are_levels(body: Body, positions: list[int], headings: list[Heading]) -> bool:
    """Return whether each column could be measured as a price, as Open and High can and Volume cannot."""
    if any(heading.field and heading.field.name in NOT_LEVELS for heading in headings):
        return False
    return all(_is_level(body, position) and not _is_a_volume(body, position, positions) for position in positions)
