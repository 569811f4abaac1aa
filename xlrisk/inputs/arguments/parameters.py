"""A loss distribution from given parameters: text, a list, or the table that a fit spilled."""

import math
from typing import Any

from ...engine.core.errors import BadInput
from ...engine.extremes.block_maxima import BlockMaximum
from ...engine.extremes.pareto import ParetoTail
from ...engine.losses.distributions import Normal, StudentT
from ...engine.losses.forecast import Forecast
from ..cells.grid import grid, label, shown
from ..cells.numbers import is_number, number
from ..cells.text import is_text
from ..lexicon.argument_words import NORMAL_ALIASES, PARAMETER_ALIASES, SIGN_OF_SIDE
from ..options.parsing import pairs
from ..options.values import Reader, between, keyword, nearest, positive

# In the order in which a bare list gives them.
PARAMETERS = {
    "normal": ("mean", "sd"),
    "t": ("location", "scale", "df"),
    "gpd": ("threshold", "scale", "xi", "share"),
    "gev": ("location", "scale", "xi", "block"),
    "pot": ("location", "scale", "xi", "year"),
}
_EXTRA_PARAMETERS = {
    "normal": ("variance",),
    "t": ("sd",),
    "gpd": ("exceedances", "observations", "side"),
    "gev": ("side",),
    "pot": ("log_scale", "threshold", "side"),
}
# A row by which the table of each fit is known. The first that it has decides, and the normal's has none.
_MARK_OF_FIT = {"pot": "year", "gev": "blocks", "gpd": "share", "garch": "omega", "t": "df"}
_DEFAULTS = {"block": 21.0, "year": 252.0}  # In trading days.


def _entries(value: Any, dist: str) -> tuple[list[tuple[Any, Any]], bool]:
    """Return names and values, and whether they are a fit's table, whose other rows are to be passed over."""
    if isinstance(value, dict):
        return list(pairs(value)), False
    rows = [row for _, row in grid(value, "parameters").rows()]
    cells = [cell for row in rows for cell in row]
    if all("=" in label(cell) for cell in cells):
        return list(pairs(";".join(map(label, cells)), "parameters")), False
    if not any(map(is_text, cells)):
        if (len(rows) > 1 and len(rows[0]) > 1) or len(cells) > len(PARAMETERS[dist]):
            raise BadInput(f"parameters of {dist} are, in order: {', '.join(PARAMETERS[dist])}")
        return list(zip(PARAMETERS[dist], cells, strict=False)), False
    if len(rows[0]) < 2:
        raise BadInput(
            f'parameters must be names and values, as in "{PARAMETERS[dist][0]}=0; ..."; got {shown(cells[0])}'
        )
    if len(rows) == 2 and not any(map(is_text, rows[1])):
        return list(zip(*rows, strict=True)), False
    body = rows[0 if is_number(rows[0][1]) else 1 :]
    return [(row[0], row[1]) for row in body], any(keyword(row[0]) == "log_likelihood" for row in body)


def _read(value: Any, dist: str) -> dict[str, float]:
    entries, spilled = _entries(value, dist)
    names = {keyword(name) for name, _ in entries}
    fitted = next((fit for fit, mark in _MARK_OF_FIT.items() if mark in names), "normal")
    if spilled and fitted != dist:
        raise BadInput(f"parameters is the table of a {fitted} fit, but dist is {dist}")
    known = PARAMETERS[dist] + _EXTRA_PARAMETERS[dist]
    aliases = NORMAL_ALIASES if dist == "normal" else PARAMETER_ALIASES
    given = {}
    for written, cell in entries:
        name = aliases.get(keyword(written), keyword(written))
        if name in given:
            raise BadInput(f"the parameter {name} is given twice")
        if name in known:
            given[name] = number(SIGN_OF_SIDE.get(keyword(cell), cell) if name == "side" else cell, name)
        elif not spilled:
            raise BadInput(f"{shown(written)} is not a parameter of {dist}{nearest(name, known)}")
    if not spilled and {"scale", "sd"} <= given.keys():
        raise BadInput("give the t's scale or its sd, not both")
    return given


class _Given(dict[str, float]):
    """The parameters of one distribution, by name."""

    def __init__(self, dist: str, value: Any) -> None:
        super().__init__(_DEFAULTS | _read(value, dist))
        self.dist = dist

    def need(self, name: str, read: Reader = number) -> float:
        if name not in self:
            raise BadInput(f"parameters lacks {name}; {self.dist} takes {', '.join(PARAMETERS[self.dist])}")
        return float(read(self[name], name))


def _normal(given: _Given, side: int) -> Normal:
    if "sd" not in given and "variance" in given:
        given["sd"] = math.sqrt(given.need("variance", positive))
    return Normal(-side * given.get("mean", 0.0), given.need("sd", positive))


def _student_t(given: _Given, side: int) -> StudentT:
    if "scale" not in given and "sd" in given:
        given["scale"] = given.need("sd", positive) * math.sqrt(1 - 2 / given.need("df", between(2, math.inf)))
    scale = given.need("scale", positive)
    df = given.need("df", between(0.05, math.inf))
    return StudentT(-side * given.get("location", 0.0), scale, df)


def _extreme_losses(given: _Given) -> Forecast:
    if "scale" not in given and "log_scale" in given:
        given["scale"] = math.exp(given.need("log_scale", between(-200, 200)))
    scale = given.need("scale", positive)
    shape = given.need("xi", between(-10, 10))
    if given.dist == "gpd":
        if "share" not in given and "exceedances" in given:
            given["share"] = given.need("exceedances", positive) / given.need("observations", positive)
        return ParetoTail(scale, shape, None, given.need("threshold"), given.need("share", between(0, 1, "(]")))
    block = given.need("block" if given.dist == "gev" else "year", positive)
    return BlockMaximum(scale, shape, None, given.need("location"), block, given.get("threshold", -math.inf))


def read_distribution(dist: str, value: Any, side: int | None) -> tuple[Forecast, int]:
    """Return the loss of one unit, and the side that it is for. Normal and t describe returns; the others, losses."""
    given = _Given(dist, value)
    if dist == "normal":
        return _normal(given, side or 1), side or 1
    if dist == "t":
        return _student_t(given, side or 1), side or 1
    fitted_side = -1 if given.get("side", 1) < 0 else 1
    if side not in (None, fitted_side):
        raise BadInput(
            f"these parameters describe the losses of a {'long' if fitted_side > 0 else 'short'} position, and say "
            "nothing of the other tail; fit with the matching side=long or side=short"
        )
    return _extreme_losses(given), fitted_side
