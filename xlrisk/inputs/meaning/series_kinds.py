"""Whether a column holds prices or returns. Only the clear cases are read; the rest must be told."""

from collections.abc import Callable

import numpy as np

from ...engine.core.arrays import Floats, highest, lowest
from ..base.decisions import Unclear
from ..base.units import KINDS
from ..cells.dates import names_dates, numbers_are_dates
from ..layout.header_hints import header_hint, is_cumulative, names_a_rate
from ..layout.table import Series

DIFFERENCES = "kind=prices; change=diff"


def _kinds(*names: str) -> list[str]:
    return [f"kind={name}" for name in names]


def _roughness(values: Floats) -> float:
    """Von Neumann's ratio: near 2 for noise, and near 0 for a level that wanders."""
    steps, centred = values[1:] - values[:-1], values - float(np.add.reduce(values)) / len(values)
    return float(steps.dot(steps)) / float(centred.dot(centred))


def _crossings(values: Floats) -> float:
    """How often the median is crossed: about half the time for noise, whatever its outliers."""
    above = values > np.median(values)
    return float(np.mean(above[1:] != above[:-1]))


def positive_wanders(values: Floats) -> bool:
    """Whether positive values, not all alike, are a level and not noise."""
    rough, count = _roughness(values), len(values)
    if count >= 100:
        return rough < 0.6 or _crossings(values) < 0.15
    steps = np.abs(np.diff(np.log(values)))
    if rough > 1 and 0.5 < values.min() < 1 < values.max() < 1.5:
        return False  # Gross returns.
    if count < 30:
        return bool(np.median(steps) < 0.12 or (count > 10 and rough < 0.5))
    return bool(rough < 0.7 or _crossings(values) < 0.12 or (rough < 1.4 and steps.max() < 0.1))


def _level_crosses_zero(values: Floats) -> bool:
    count = len(values)
    if count >= 12 and _roughness(values) < (0.6 if count >= 30 else 0.3) and _crossings(values) < 0.25:
        return True
    # A price that dips below zero for a day is rough, but all its other values are a level.
    if count < 6 or np.count_nonzero(values > 0.0) < 0.75 * count:
        return False
    level = values[values > 0]
    return bool(np.median(level) > 1 and 0 < np.median(np.abs(np.diff(np.log(level)))) < 0.12)


def _one_sign(values: Floats, name: str, hint: str | None) -> Unclear:
    problem = f"{name} is noise of one sign, which is neither clearly prices nor clearly returns"
    if 0.5 < values.min() < 1 < values.max() < 1.5:
        return Unclear(f"{name} looks like 1 plus a return; subtract the 1, unless these are prices", _kinds("prices"))
    if len(values) >= 30 and np.mean((values[1:] == values[:-1]) & (values[1:] != 0)) > 0.4:
        return Unclear(f"{name} stands still for long, as a running total does", [DIFFERENCES, *_kinds("pnl")])
    if values.max() <= 0:
        return Unclear(problem, _kinds("pnl", "returns", "losses"))
    first = hint if hint in KINDS else "prices" if len(values) < 30 and values.min() > 0 else "losses"
    return Unclear(problem, _kinds(*dict.fromkeys([str(first), "losses", "prices", "returns", "pnl"])))


def _by_values(values: Floats, name: str, hint: str | None, place: Callable[[int], str]) -> str:
    """ "prices", "returns", or "flat" for a positive constant."""
    low, high = lowest(values), highest(values)
    if low == high and low >= 0:
        return "flat" if low else "returns"
    if low < 0 < high or (low == 0 and len(values) > 5):
        if _level_crosses_zero(values):
            said = _kinds(hint) if hint in ("returns", "log_returns") else []
            raise Unclear(
                f"{name} looks like a level that reaches or crosses zero, at {place(int(np.argmax(values <= 0)))}",
                list(dict.fromkeys([*said, DIFFERENCES, *_kinds("pnl", "returns")])),
            )
        if low < 0:
            return "returns"
    if low <= 0 or not positive_wanders(values):
        if hint == "losses" and low >= 0:
            return "returns"
        raise _one_sign(values, name, hint)
    if high < 0.3:
        raise Unclear(f"{name} is a tiny positive level, which might be a yield", _tiny_level(values, hint))
    if low > 7000 and numbers_are_dates(values[:5000], True):
        raise Unclear(
            f"{name} looks like dates; select the column of values, unless these are prices", _kinds("prices")
        )
    if len(values) >= 20 and high > 3 * low and ((steps := np.diff(values)).min() >= 0 or steps.max() <= 0):
        likeliest = hint if hint in KINDS else "losses"
        raise Unclear(
            f"{name} only ever moves one way, like a sorted list or a count",
            _kinds(*dict.fromkeys([str(likeliest), "prices", "returns", "pnl"])),
        )
    return "prices"


def _tiny_level(values: Floats, hint: str | None) -> list[str]:
    """A yield is quoted to few decimals, and a cheap coin or a weak currency to many."""
    coarse = np.allclose(values[:200] * 1e5, np.round(values[:200] * 1e5), rtol=0, atol=1e-6)
    return [DIFFERENCES, "kind=prices"] if coarse and hint != "prices" else ["kind=prices", DIFFERENCES]


def _refuse_by_header(values: Floats, name: str, series: Series, hint: str | None, is_asset: bool) -> None:
    """Some levels wander as prices do, and only their header tells them apart."""
    if names_dates(series.header) and hint is None and values.min() > 7000 and numbers_are_dates(values[:5000], True):
        raise Unclear(f"{name} holds dates, and no values", _kinds("prices"))
    if is_cumulative(series.header) and hint in ("pnl", "losses", "either"):
        raise Unclear(
            f"the header of {name} says that it is cumulative; its changes are the P&L",
            [DIFFERENCES, "kind=pnl"],
        )
    if is_cumulative(series.header) and hint in ("returns", "log_returns") and values.min() <= 0:
        raise Unclear(
            f"the header of {name} says that it is cumulative; add 1 to it (100 if in percent) and head it Index"
        )
    if hint == "either":
        raise Unclear(f"the header of {name} does not say whether a loss is positive", _kinds("pnl", "losses"))
    if not is_asset and is_headed_as_a_rate(values, series):
        raise Unclear(
            f"the header of {name} says that it is a yield, a spread or an interest rate, which moves by differences",
            [DIFFERENCES, "kind=returns; units=percent", "kind=prices"],
        )


def is_headed_as_a_rate(values: Floats, series: Series) -> bool:
    if not series.header or header_hint(series.header) in ("returns", "log_returns", "pnl", "losses"):
        return False
    return names_a_rate(series.name, series.notes, abs(float(values[len(values) // 2]))) and _is_level(values)


def _is_level(values: Floats) -> bool:
    return bool(values.min() >= 0 or values.max() < 0 or _level_crosses_zero(values))


def infer_kind(values: Floats, name: str, series: Series, place: Callable[[int], str], is_asset: bool = False) -> str:
    """One of KINDS, or "flat", or "noise" for changes that could be returns or P&L. Raises `Unclear` otherwise.

    With `is_asset`, the column is no rate, whatever its header.
    """
    hint = header_hint(series.header) if series.header else None
    if series.header:
        _refuse_by_header(values, name, series, hint, is_asset)
    if hint == "prices" and lowest(values) <= 0:
        remedies = [DIFFERENCES, "kind=returns"]
        raise Unclear(
            f"the header of {name} says prices, but {place(int(np.argmax(values <= 0)))} is not positive",
            remedies if _is_level(values) else remedies[::-1],
        )
    found = _by_values(values, name, hint, place)
    if found == "returns" and hint in (None, "returns", "log_returns", "pnl", "losses", "yields"):
        return hint if hint in KINDS else "noise"
    if found != "returns" and hint in (None, "prices", "yields"):
        return found
    read_as = found.replace("flat", "prices")
    remedies = _kinds(*dict.fromkeys([read_as, *([hint] if hint in KINDS else [])]))
    if hint == "pnl" and found == "prices":
        remedies = [DIFFERENCES, "kind=pnl"]
    elif hint == "losses" or (hint in KINDS and len(values) < 30):
        remedies.reverse()
    raise Unclear(f"the header of {name} says {hint}, but its values would be read as {read_as}", remedies)


def common_kind(kinds: list[str], names: list[str]) -> str:
    moving = set(kinds) - {"flat"}
    if not moving:
        raise Unclear(
            f"every value of {names[0]} is the same, so it cannot be told what they are",
            _kinds("prices", "returns", "pnl", "losses"),
        )
    if len(moving) > 1 and not moving & {"prices", "losses"}:
        moving.discard("noise")
    if len(moving) > 1 or ("flat" in kinds and moving != {"prices"}):
        other = next(j for j, kind in enumerate(kinds) if kind != kinds[0])
        first, second = (
            kind.replace("noise", "returns").replace("flat", "a constant") for kind in (kinds[0], kinds[other])
        )
        raise Unclear(
            f"the columns are mixed: {names[0]} looks like {first} and {names[other]} like {second}",
            _kinds(*sorted({kind.replace("noise", "returns") for kind in moving})) if "flat" in kinds else [],
        )
    return moving.pop()
