"""Whether a column holds prices or returns. Only the clear cases are read; the rest must be told."""

from collections.abc import Callable

import numpy as np

from ...engine.core.arrays import Floats, highest, lowest
from ..base.decisions import UnclearKind
from ..base.units import KINDS, LARGEST_USUAL_MOVE
from ..cells.dates import MODERN_FROM, names_dates, numbers_are_dates
from ..layout.header_hints import header_hint, is_cumulative, names_a_rate, names_a_return_index
from ..layout.table import Series
from ..lexicon.series_words import CASH, PERFORMANCE
from ..lexicon.words import words_of

AS_PRICES = "kind=prices"
DIFFERENCES = "kind=prices; change=diff"
ZEROS_ARE_BLANKS = "zeros=missing; kind=prices"
# Counts of values. The longer a series is, the more its roughness and its crossings can be trusted.
_LONG = 100
_MEDIUM = 30
_SHORT = 12
_TINY = 6
# A positive series is a level if its roughness is below the first of a pair, or its crossings below the second.
_LONG_LEVEL_ROUGHNESS = 0.6
_LONG_LEVEL_CROSSINGS = 0.15
_MEDIUM_LEVEL_ROUGHNESS = 0.7
_MEDIUM_LEVEL_CROSSINGS = 0.12
# A pegged price is rough, but never takes a large step.
_PEG_ROUGHNESS = 1.4
_PEG_STEP = 0.1
_SHORT_LEVEL_ROUGHNESS = 0.5
_FEWEST_FOR_ROUGHNESS = 11
# A series of both signs is far likelier to be returns, so it must pass both tests.
_SIGNED_LEVEL_ROUGHNESS = 0.6
_SHORT_SIGNED_LEVEL_ROUGHNESS = 0.3
_SIGNED_LEVEL_CROSSINGS = 0.25
_MOSTLY_POSITIVE = 0.75
_LARGEST_GROSS_MOVE = 0.5  # From 1, of 1 plus a return.
_OFTEN_STILL = 0.4  # The share of rows in which a running total of rare events stands still.
_LARGEST_DECIMAL_YIELD = 0.3
_FEWEST_SORTED = 20  # So many prices do not all move one way.
_SORTED_RANGE = 3  # From least to greatest. A deposit only rises too, but not so far.
# A series of both signs is surely a level if it is smoother than this. A random walk's roughness is about 10 / count,
# and that of overlapping changes over ten days is 0.2.
_WALK_ROUGHNESS_TIMES_COUNT = 30
_SURE_LEVEL_ROUGHNESS = (0.08, 0.3)  # Whatever the count, the bar lies between these.
_SMALL_STEP = 0.03  # The median log change of positive losses is far larger.
# A series is surely noise if it is rougher than this, and crosses its median more often than this.
_NOISE_ROUGHNESS = 1.4
_NOISE_CROSSINGS = 0.35
_MOST_RETURN_ON_CASH = 1.0  # In percent.
_DATES_JUDGED = 5000
_YIELDS_JUDGED = 200


def _kinds(*names: str) -> list[str]:
    """Return the remedies that name these kinds, each once."""
    return [f"kind={name}" for name in dict.fromkeys(names)]


def _roughness(values: Floats) -> float:
    """Return von Neumann's ratio: near 2 for noise, and near 0 for a level that wanders."""
    steps = values[1:] - values[:-1]
    centred = values - float(np.add.reduce(values)) / len(values)
    return float(steps.dot(steps)) / float(centred.dot(centred))


def _crossings(values: Floats) -> float:
    """Return how often the median is crossed: about half the time for noise, whatever its outliers."""
    above = values > np.median(values)
    return float(np.mean(above[1:] != above[:-1]))


def _lie_around_one(values: Floats) -> bool:
    return bool(1 - _LARGEST_GROSS_MOVE < values.min() < 1 < values.max() < 1 + _LARGEST_GROSS_MOVE)


def positive_wanders(values: Floats) -> bool:
    """Return whether positive values, not all alike, are a level and not noise."""
    roughness = _roughness(values)
    count = len(values)
    if count >= _LONG:
        return roughness < _LONG_LEVEL_ROUGHNESS or _crossings(values) < _LONG_LEVEL_CROSSINGS
    steps = np.abs(np.diff(np.log(values)))
    if roughness > 1 and _lie_around_one(values):
        return False  # Gross returns.
    if count < _MEDIUM:
        is_smooth = count >= _FEWEST_FOR_ROUGHNESS and roughness < _SHORT_LEVEL_ROUGHNESS
        return bool(is_smooth or np.median(steps) < LARGEST_USUAL_MOVE)
    if roughness < _MEDIUM_LEVEL_ROUGHNESS or _crossings(values) < _MEDIUM_LEVEL_CROSSINGS:
        return True
    return bool(roughness < _PEG_ROUGHNESS and steps.max() < _PEG_STEP)


def _level_crosses_zero(values: Floats) -> bool:
    count = len(values)
    roughest = _SIGNED_LEVEL_ROUGHNESS if count >= _MEDIUM else _SHORT_SIGNED_LEVEL_ROUGHNESS
    if count >= _SHORT and _roughness(values) < roughest and _crossings(values) < _SIGNED_LEVEL_CROSSINGS:
        return True
    # A price that dips below zero for a day is rough, but all its other values are a level.
    if count < _TINY or np.count_nonzero(values > 0.0) < _MOSTLY_POSITIVE * count:
        return False
    level = values[values > 0]
    return bool(np.median(level) > 1 and 0 < np.median(np.abs(np.diff(np.log(level)))) < LARGEST_USUAL_MOVE)


def is_surely_a_level(values: Floats) -> bool:
    """Return whether values could not be returns, P&L or losses, as each lies so near the one before.

    A sorted list is smooth too, and may be of anything.
    """
    count = len(values)
    # The quickest test is first: noise about zero shares nothing with the row before.
    if count < _SHORT or 2 * values[1:].dot(values[:-1]) <= values.dot(values) or _only_moves_one_way(values):
        return False
    smoothest, roughest = _SURE_LEVEL_ROUGHNESS
    roughness = _roughness(values)
    if values.min() > 0 and np.median(np.abs(np.diff(np.log(values)))) < _SMALL_STEP and _are_mostly_moves(values):
        return True
    if values.min() >= 0 or values.max() <= 0:
        return roughness < roughest
    return count >= _MEDIUM and roughness < max(smoothest, min(roughest, _WALK_ROUGHNESS_TIMES_COUNT / count))


def _are_mostly_moves(values: Floats) -> bool:
    return bool(np.mean(values[1:] == values[:-1]) < _OFTEN_STILL)


def is_surely_noise(values: Floats) -> bool:
    """Return whether values could not be a level, as each leaps away from the one before."""
    if len(values) < _MEDIUM or lowest(values) == highest(values) or _roughness(values) < _NOISE_ROUGHNESS:
        return False
    if values.min() > 0 and np.median(np.abs(np.diff(np.log(values)))) < LARGEST_USUAL_MOVE:
        return False  # A pegged price is rough too.
    return _crossings(values) > _NOISE_CROSSINGS


def may_be_returns_on_cash(values: Floats, series: Series) -> bool:
    """Return whether it is headed as cash or bills, and is small enough to be their return for a month or a day."""
    return CASH.search(words_of(series.header)) is not None and bool(np.abs(values).mean() < _MOST_RETURN_ON_CASH)


def _that_suit(remedies: tuple[str, ...], values: Floats) -> list[str]:
    """Return the remedies, without those that would take a level for changes, or noise for a level."""
    if is_surely_a_level(values):
        return [remedy for remedy in remedies if AS_PRICES in remedy] or list(remedies)
    if is_surely_noise(values):
        return [remedy for remedy in remedies if AS_PRICES not in remedy] or list(remedies)
    return list(remedies)


def _reaching_zero(hint: str | None) -> list[str]:
    """Return the remedies for what looks like a level that is not always positive, the likeliest first."""
    remedies = [DIFFERENCES, *_kinds("pnl", "returns")]
    if hint in KINDS:
        remedies.insert(0, f"kind={hint}")  # Changes over periods that overlap are smooth too.
    return list(dict.fromkeys(remedies))


def _one_sign(values: Floats, name: str, hint: str | None) -> UnclearKind:
    """Return the refusal of noise that keeps one sign."""
    if _lie_around_one(values):
        return UnclearKind(f"{name} looks like 1 plus a return; subtract the 1, unless these are prices", [AS_PRICES])
    if len(values) >= _MEDIUM and np.mean((values[1:] == values[:-1]) & (values[1:] != 0)) > _OFTEN_STILL:
        return UnclearKind(f"{name} stands still for long, as a running total does", [DIFFERENCES, "kind=pnl"])
    problem = f"{name} is noise of one sign, which is neither clearly prices nor clearly returns"
    if values.max() <= 0:
        return UnclearKind(problem, _kinds("pnl", "returns", "losses"))
    if hint is not None and hint in KINDS:
        likeliest = hint
    elif len(values) < _MEDIUM and values.min() > 0:
        likeliest = "prices"
    else:
        likeliest = "losses"
    return UnclearKind(problem, _kinds(likeliest, "losses", "prices", "returns", "pnl"))


def _only_moves_one_way(values: Floats) -> bool:
    steps = np.diff(values)
    return bool(steps.min() >= 0 or steps.max() <= 0)


def _by_values(values: Floats, name: str, hint: str | None, place: Callable[[int], str]) -> str:
    """Return "prices", "returns", or "flat" for a positive constant."""
    low = lowest(values)
    high = highest(values)
    if low == high and low >= 0:
        return "flat" if low else "returns"
    if low < 0 < high or (low == 0 and len(values) >= _TINY):
        if _level_crosses_zero(values):
            raise UnclearKind(
                f"{name} looks like a level that reaches or crosses zero, at {place(int(np.argmax(values <= 0)))}",
                _reaching_zero(hint),
            )
        if low < 0:
            return "returns"
    if low <= 0 or not positive_wanders(values):
        if hint == "losses" and low >= 0:
            return "returns"
        raise _one_sign(values, name, hint)
    if high < _LARGEST_DECIMAL_YIELD:
        raise UnclearKind(f"{name} is a tiny positive level, which might be a yield", _tiny_level(values, hint))
    if low > MODERN_FROM and numbers_are_dates(values[:_DATES_JUDGED], headed=True):
        raise UnclearKind(f"{name} looks like dates; select the column of values, unless these are prices", [AS_PRICES])
    if len(values) >= _FEWEST_SORTED and high > _SORTED_RANGE * low and _only_moves_one_way(values):
        likeliest = hint if hint is not None and hint in KINDS else "losses"
        raise UnclearKind(
            f"{name} only ever moves one way, like a sorted list or a count",
            _kinds(likeliest, "prices", "returns", "pnl"),
        )
    return "prices"


def _tiny_level(values: Floats, hint: str | None) -> list[str]:
    """Return the remedies in order. A yield is quoted to few decimals, and a cheap coin or a weak currency to many."""
    scaled = values[:_YIELDS_JUDGED] * 1e5
    has_five_decimals = np.allclose(scaled, np.round(scaled), rtol=0, atol=1e-6)
    return [DIFFERENCES, AS_PRICES] if has_five_decimals and hint != "prices" else [AS_PRICES, DIFFERENCES]


def _is_headed_as_a_return(series: Series, hint: str | None) -> bool:
    if hint is None:
        return PERFORMANCE.search(words_of(series.header)) is not None
    return hint == "returns" and not names_a_return_index(series.header)


def _refuse_by_header(values: Floats, name: str, series: Series, hint: str | None, is_asset: bool) -> None:
    """Some levels wander as prices do, and only their header tells them apart."""
    is_headed_as_dates = names_dates(series.header) and hint is None
    if is_headed_as_dates and values.min() > MODERN_FROM and numbers_are_dates(values[:_DATES_JUDGED], headed=True):
        raise UnclearKind(f"{name} holds dates, and no values", [AS_PRICES])
    if is_cumulative(series.header) and hint in ("pnl", "losses", "either"):
        raise UnclearKind(
            f"the header of {name} says that it is cumulative; its changes are the P&L",
            [DIFFERENCES, "kind=pnl"],
        )
    if is_cumulative(series.header) and hint in ("returns", "log_returns") and values.min() <= 0:
        raise UnclearKind(
            f"the header of {name} says that it is cumulative; add 1 to it (100 if in percent) and head it Index"
        )
    if values[0] == 0 and _is_headed_as_a_return(series, hint) and is_surely_a_level(values):
        raise UnclearKind(
            f"{name} looks like a return since its first day; add 1 to it (100 if in percent) and head it Index, or "
            "if it is money head it Cumulative P&L"
        )
    if hint == "either":
        raise UnclearKind(f"the header of {name} does not say whether a loss is positive", _kinds("pnl", "losses"))
    if not is_asset and is_headed_as_a_rate(values, series):
        raise UnclearKind(
            f"the header of {name} says that it is a yield, a spread or an interest rate, which moves by differences",
            [DIFFERENCES, "kind=returns; units=percent", AS_PRICES],
        )


def is_headed_as_a_rate(values: Floats, series: Series) -> bool:
    if not series.header or header_hint(series.header) in ("returns", "log_returns", "pnl", "losses"):
        return False
    return names_a_rate(series.name, series.notes, abs(float(values[len(values) // 2]))) and _is_level(values)


def _is_level(values: Floats) -> bool:
    return bool(values.min() >= 0 or values.max() < 0 or _level_crosses_zero(values))


def infer_kind(values: Floats, name: str, series: Series, place: Callable[[int], str], is_asset: bool = False) -> str:
    """Return one of KINDS, or "flat", or "noise" for changes that could be returns or P&L. Refuse anything else.

    With `is_asset`, the column is no rate, whatever its header.
    """
    try:
        return _kind_shown(values, name, series, place, is_asset)
    except UnclearKind as refusal:
        if may_be_returns_on_cash(values, series):
            raise
        raise UnclearKind(refusal.problem, _that_suit(refusal.remedies, values)) from None


def _kind_shown(values: Floats, name: str, series: Series, place: Callable[[int], str], is_asset: bool) -> str:
    hint = header_hint(series.header) if series.header else None
    if series.header:
        _refuse_by_header(values, name, series, hint, is_asset)
    if hint in (None, "returns") and names_a_return_index(series.header) and lowest(values) >= 0:
        hint = "prices" if is_surely_a_level(values) else hint
    if hint == "prices" and lowest(values) <= 0:
        remedies = [DIFFERENCES, "kind=returns"]
        if lowest(values) == 0 and is_surely_a_level(values):
            remedies.insert(0, ZEROS_ARE_BLANKS)  # A price that is rounded to 0 gives no return.
        raise UnclearKind(
            f"the header of {name} says prices, but {place(int(np.argmax(values <= 0)))} is not positive",
            remedies if _is_level(values) else remedies[::-1],
        )
    by_values = _by_values(values, name, hint, place)
    if by_values == "returns" and hint in (None, "returns", "log_returns", "pnl", "losses", "yields"):
        return hint if hint in KINDS else "noise"
    if by_values != "returns" and hint in (None, "prices", "yields"):
        return by_values
    read_as = by_values.replace("flat", "prices")
    remedies = _kinds(read_as, hint) if hint in KINDS else _kinds(read_as)
    if hint == "pnl" and by_values == "prices":
        remedies = [DIFFERENCES, "kind=pnl"]
    elif hint == "losses" or (hint in KINDS and len(values) < _MEDIUM):
        remedies.reverse()
    raise UnclearKind(f"the header of {name} says {hint}, but its values would be read as {read_as}", remedies)


def common_kind(kinds: list[str], names: list[str]) -> str:
    moving = set(kinds) - {"flat"}
    if not moving:
        raise UnclearKind(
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
        raise UnclearKind(
            f"the columns are mixed: {names[0]} looks like {first} and {names[other]} like {second}",
            _kinds(*sorted({kind.replace("noise", "returns") for kind in moving})) if "flat" in kinds else [],
        )
    return moving.pop()
