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
from ..options.parsing import pairs
from ..options.values import between, keyword, nearest, positive

# In the order in which a bare list gives them.
PARAMETERS = {
    "normal": ("mean", "sd"),
    "t": ("location", "scale", "df"),
    "gpd": ("threshold", "scale", "xi", "share"),
    "gev": ("location", "scale", "xi", "block"),
    "pot": ("location", "scale", "xi", "year"),
}
_EXTRA = {
    "normal": ("variance",),
    "t": ("sd",),
    "gpd": ("exceedances", "observations", "side"),
    "gev": ("side",),
    "pot": ("log_scale", "threshold", "side"),
}
_ALIASES = {
    "mu": "location",
    "mean": "location",
    "loc": "location",
    "sigma": "scale",
    "beta": "scale",
    "shape": "xi",
    "nu": "df",
    "u": "threshold",
    "n": "observations",
}
_NORMAL_ALIASES = {"mu": "mean", "location": "mean", "loc": "mean", "sigma": "sd", "scale": "sd", "volatility": "sd"}


def _entries(value: Any, dist: str) -> tuple[list[tuple[Any, Any]], bool]:
    """Names and values, and whether they are a fit's table, whose other rows are to be passed over."""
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
    known, found = PARAMETERS[dist] + _EXTRA[dist], {}
    names = {keyword(name) for name, _ in entries}
    source = next(
        (
            d
            for d, mark in (("pot", "year"), ("gev", "blocks"), ("gpd", "share"), ("garch", "omega"), ("t", "df"))
            if mark in names
        ),
        "normal",
    )
    if spilled and source != dist:
        raise BadInput(f"parameters is the table of a {source} fit, but dist is {dist}")
    for written, cell in entries:
        name = (_NORMAL_ALIASES if dist == "normal" else _ALIASES).get(keyword(written), keyword(written))
        if name in found:
            raise BadInput(f"the parameter {name} is given twice")
        if name in known:
            found[name] = number({"long": 1, "short": -1}.get(keyword(cell), cell) if name == "side" else cell, name)
        elif not spilled:
            raise BadInput(f"{shown(written)} is not a parameter of {dist}{nearest(name, known)}")
    if not spilled and {"scale", "sd"} <= found.keys():
        raise BadInput("give the t's scale or its sd, not both")
    return found


def read_distribution(dist: str, value: Any, side: int | None) -> tuple[Forecast, int]:
    """The loss of one unit, and the side that it is for. Normal and t describe returns; the others, losses."""
    found = {"block": 21.0, "year": 252.0} | _read(value, dist)

    def need(name: str, read: Any = number) -> float:
        if name not in found:
            raise BadInput(f"parameters lacks {name}; {dist} takes {', '.join(PARAMETERS[dist])}")
        return float(read(found[name], name))

    if dist in ("normal", "t"):
        side = side or 1
        if dist == "normal":
            sd = (
                math.sqrt(need("variance", positive))
                if "sd" not in found and "variance" in found
                else need("sd", positive)
            )
            return Normal(-side * found.get("mean", 0.0), sd), side
        if "scale" not in found and "sd" in found:
            found["scale"] = need("sd", positive) * math.sqrt(1 - 2 / need("df", between(2, math.inf)))
        return StudentT(
            -side * found.get("location", 0.0), need("scale", positive), need("df", between(0.05, math.inf))
        ), side
    fitted_side = -1 if found.get("side", 1) < 0 else 1
    if side not in (None, fitted_side):
        raise BadInput(
            f"these parameters describe the losses of a {'long' if fitted_side > 0 else 'short'} position, and "
            "say nothing "
            "of the other tail; fit with the matching side=long or side=short"
        )
    if "scale" not in found and "log_scale" in found:
        found["scale"] = math.exp(need("log_scale", between(-200, 200)))
    scale, shape = need("scale", positive), need("xi", between(-10, 10))
    if dist == "gpd":
        if "share" not in found and "exceedances" in found:
            found["share"] = need("exceedances", positive) / need("observations", positive)
        return ParetoTail(scale, shape, None, need("threshold"), need("share", between(0, 1, "(]"))), fitted_side
    block = need(PARAMETERS[dist][3], positive)
    return BlockMaximum(scale, shape, None, need("location"), block, found.get("threshold", -math.inf)), fitted_side
