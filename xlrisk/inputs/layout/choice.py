"""Which columns of values are assets, and which are only other fields of one."""

import re
from dataclasses import dataclass

import numpy as np

from ..base.decisions import Decision, Unclear, as_option, doubt
from .body import Body
from .columns import called
from .fields import NOT_LEVELS, RANKS, SURE_PRICES, close_by_shape
from .series_names import Heading
from .table import Calendar

_MOST_COLUMNS_BY_SHAPE = 12
# The fields by which `xlrisk calc` gives a file one figure for each asset. Scripts depend on the set, so it is fixed.
_USUAL = re.compile(
    "open|high|low|clos|adjusted|last|price|settle|bid|ask|mid|nav|value|kurs|schluss|vwap|vol|ret", re.IGNORECASE
)
_UNUSUAL = ("average", "size")


@dataclass(frozen=True)
class Prices:
    """Indices among the columns of values. `chosen` gives each asset's price, and its name if a header has one.

    `groups` has the fields of each asset that has several, and `known` is the share of columns headed as usual fields.
    """

    chosen: dict[int, str]
    groups: tuple[tuple[int, ...], ...] = ()
    decisions: tuple[Decision, ...] = ()
    refusal: Unclear | None = None
    known: float = 0.0


def _is_one_asset(headings: list[Heading], group: list[int]) -> bool:
    names = {field.name for j in group if (field := headings[j].field)}
    owned = any(field.owner for j in group if (field := headings[j].field))
    if len(names) < 2:
        return False
    # NAV, LOW and OPEN are tickers too.
    return bool(names & set(SURE_PRICES)) or (bool(names & set(RANKS)) and (owned or 2 * len(group) > len(headings)))


def _offer(headings: list[Heading], columns: list[int]) -> list[str]:
    return [f"column={as_option(headings[j].name, j + 1)}" for j in columns[:3]]


def _by_headers(headings: list[Heading], blocks: list[Calendar]) -> Prices | None:
    groups: dict[tuple[str, Calendar], list[int]] = {}
    for j, heading in enumerate(headings):
        if heading.field:
            groups.setdefault((heading.field.owner.casefold(), blocks[j]), []).append(j)
    assets = {key: group for key, group in groups.items() if _is_one_asset(headings, group)}
    if not assets:
        return None
    chosen: dict[int, str] = {}
    refusal, members = None, []
    for (owner, block), group in assets.items():
        ranks = {j: RANKS.get(field.name, len(RANKS)) for j in group if (field := headings[j].field)}
        best = [j for j in group if ranks[j] == min(ranks.values())]
        if len({headings[j].name for j in best}) > 1:
            refusal = Unclear(
                f"{' and '.join(headings[j].name for j in best[:2])} could each be the price", _offer(headings, best)
            )
        chosen |= {j: field.owner for j in best if (field := headings[j].field)}
        # Beside bare fields, any other column is one more field. Beside named ones, it must bear the name.
        beside = [j for j in range(len(headings)) if blocks[j] is block]
        others = [j for j in beside if owner in headings[j].name.casefold() or owner == headings[j].under.casefold()]
        if len(best) == 1:
            members.append(sorted({*group, *(j for j in others if not owner or not headings[j].field)}))
        else:
            members += [[j] for j in group]
    if any(not owner for owner, _ in assets):
        chosen = {
            j: owner for j, owner in chosen.items() if not owner or not any(not o and b is blocks[j] for o, b in assets)
        }
    described = {j for group in members for j in group}
    for j, heading in enumerate(headings):
        if j not in described and not (heading.field and heading.field.name == "volume"):
            chosen[j] = heading.field.owner if heading.field and heading.field.is_price else ""
    first = min(j for j in chosen if j in described)
    owner = field.owner if (field := headings[first].field) else ""
    used = headings[first].name.removeprefix(owner).strip(" ._:") if len(assets) > 1 else headings[first].name
    said = doubt("Prices", f"of the fields, {used or headings[first].name} is used")
    usual = [own for own in headings if own.field and own.field.name not in _UNUSUAL and _USUAL.search(own.notes)]
    known = len(usual) / len(headings)
    return Prices(dict(sorted(chosen.items())), tuple(map(tuple, members)), (said,), refusal, known)


def _by_shape(body: Body, positions: list[int], headings: list[Heading], calendar: Calendar) -> Prices | None:
    if len(positions) < 4:
        return None
    columns = positions[:_MOST_COLUMNS_BY_SHAPE]
    # Two rows are enough to pass over nearly every table of different assets: no four of theirs lie close together.
    for row in calendar.rows[[len(calendar.rows) // 3, len(calendar.rows) // 2]].tolist():
        cells = [body.grid.columns[position][body.start + row] for position in columns]
        levels = sorted(cell for cell in cells if isinstance(cell, float) and cell > 0)
        if len(levels) < len(cells) - sum(isinstance(cell, float) and cell <= 0 for cell in cells):
            break
        if any(high < 1.5 * low for low, high in zip(levels, levels[3:], strict=False)):
            break
    else:
        return None
    rows = calendar.rows[calendar.rows < 600]
    found = close_by_shape(np.column_stack([body.leading(position, 600) for position in columns])[rows][:150])
    if found is None:
        return None
    close, four = found
    names = ", ".join(called(body, positions[j]) for j in four)
    said = doubt(
        "Prices", f"{names} move as one asset's open, high, low and close, so {called(body, positions[close])} is used"
    )
    return Prices({close: ""}, (tuple(range(len(positions))),), (said,))


def read_prices(body: Body, positions: list[int], headings: list[Heading], blocks: list[Calendar]) -> Prices:
    """`blocks` has each column's calendar. With no `positions`, only the headings are judged."""
    everything = dict.fromkeys(range(len(headings)), "")
    if len(headings) == 1:
        return Prices(everything)
    if found := _by_headers(headings, blocks):
        return found
    names = [heading.field.name if heading.field and not heading.field.owner else "" for heading in headings]
    if len(set(blocks)) == 1 and (found := _by_shape(body, positions, headings, blocks[0])):
        return found
    if all(names) and ({"bid", "ask"} <= set(names) or {"high", "low"} <= set(names)):
        problem = f"the data has no close or price, only the fields {', '.join(heading.name for heading in headings)}"
        return Prices(everything, (tuple(everything),), refusal=Unclear(problem, _offer(headings, list(everything))))
    observed = [j for j, heading in enumerate(headings) if heading.name.casefold() == "obs_value"]
    if observed:  # The form of the ECB, the BIS and the OECD, whose other numbers describe the series.
        return Prices({observed[0]: ""}, (), (Decision("Prices", f"{headings[observed[0]].name} is used"),))
    volumes = [j for j, heading in enumerate(headings) if heading.name.casefold() == "volume"]
    if volumes and len(volumes) < len(headings):
        said = doubt("Left out", f"the column {headings[volumes[0]].name} is left out")
        return Prices({j: "" for j in everything if j not in volumes}, (), (said,))
    return Prices(everything)


def all_are_levels(body: Body, positions: list[int], headings: list[Heading]) -> bool:
    """Whether each column could be measured as a price, as Open and High can and Volume cannot."""
    for position, heading in zip(positions, headings, strict=True):
        values = body.leading(position)
        values = values[~np.isnan(values)]
        if (heading.field and heading.field.name in NOT_LEVELS) or not (values > 0).all():
            return False
        if len(values) > 2 and np.median(np.abs(np.diff(np.log(values)))) > 0.12:
            return False
    return True
