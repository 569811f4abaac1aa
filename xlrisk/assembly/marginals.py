"""A copula's marginals, matched to the assets."""

from typing import Any

from ..engine.core.errors import BadInput
from ..inputs.cells.grid import grid, label
from ..inputs.options.catalogue import marginal
from ..inputs.options.values import keyword
from .exposure import Exposure


def read_marginals(value: Any, exposure: Exposure) -> str | tuple[str, ...]:
    """One name; a table of asset and name; or a name for each line of the position, or each column of the data."""
    rows = [row for _, row in grid(value, "marginals").rows()]
    names, assets = exposure.book.factors, exposure.lines.assets
    if len(rows) == 1 and not (len(rows[0]) == 2 and label(rows[0][0]).casefold() in map(str.casefold, names)):
        rows = [[cell] for cell in rows[0]]
    if len(rows) > 1 and keyword(rows[0][-1]).startswith(("marginal", "dist")):
        rows = rows[1:]
    if rows and len(rows[0]) == 2:
        given = {label(name).casefold(): kind for name, kind in rows}
        if lacking := [name for name in names if name.casefold() not in given]:
            raise BadInput(f"marginals has no row for {lacking[0]}")
        return tuple(marginal(given[name.casefold()], "marginals") for name in names)
    kinds = [
        marginal(part, "marginals") for row in rows for cell in row for part in label(cell).replace(";", ",").split(",")
    ]
    if len(kinds) == 1:
        return str(kinds[0])
    exposure.source.named_factors().require_lists("marginals is one name, or a table of risk factor and name")
    readings = set()
    if len(kinds) == len(assets) and len(set(zip(assets, kinds, strict=True))) == len(names):
        readings.add(tuple(kinds[assets.index(asset)] for asset in range(len(names))))
    table = exposure.history.table
    # In a sheet, a list as long as the position follows it, if the data has further columns that are no assets.
    listed = tuple(range(len(table.names))) if readings and not table.grid.file else table.assets.columns
    if len(kinds) == len(listed) and set(exposure.history.columns) <= set(listed):
        readings.add(tuple(kinds[listed.index(column)] for column in exposure.history.columns))
    if not readings:
        raise BadInput(f"marginals has {len(kinds)} entries for {len(names)} assets")
    if len(readings) > 1:
        raise BadInput(
            "the position and the data list the assets in different orders; give marginals as two columns, asset "
            "and name"
        )
    return readings.pop()
