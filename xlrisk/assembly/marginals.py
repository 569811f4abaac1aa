"""A copula's marginals, matched to the assets."""

from collections.abc import Sequence
from typing import Any

from ..engine.core.errors import BadInput
from ..inputs.cells.grid import grid, label
from ..inputs.lexicon.argument_words import MARGINAL_HEADER_STARTS
from ..inputs.options.model_options import marginal
from ..inputs.options.values import keyword
from .exposure import Exposure


def _entries(value: Any, assets: Sequence[str]) -> list[list[Any]]:
    """Return a row for each entry, with no header. One row is a list, unless it is an asset and its marginal."""
    rows = [row for _, row in grid(value, "marginals").rows()]
    if len(rows) == 1:
        cells = rows[0]
        is_asset_and_marginal = len(cells) == 2 and label(cells[0]).casefold() in map(str.casefold, assets)
        if not is_asset_and_marginal:
            rows = [[cell] for cell in cells]
    if len(rows) > 1 and keyword(rows[0][-1]).startswith(tuple(MARGINAL_HEADER_STARTS)):
        return rows[1:]
    return rows


def _from_table(rows: list[list[Any]], assets: Sequence[str]) -> tuple[str, ...]:
    """Return each asset's marginal, from rows of asset and marginal."""
    by_asset = {label(asset).casefold(): cell for asset, cell in rows}
    for asset in assets:
        if asset.casefold() not in by_asset:
            raise BadInput(f"marginals has no row for {asset}")
    return tuple(marginal(by_asset[asset.casefold()], "marginals") for asset in assets)


def _in_order_of_lines(marginals: list[str], exposure: Exposure) -> tuple[str, ...] | None:
    """Return each asset's marginal, if the list has one for each line, and the lines of each asset agree."""
    line_assets = exposure.lines.assets
    asset_count = len(exposure.book.factors)
    if len(marginals) != len(line_assets) or len(set(zip(line_assets, marginals, strict=True))) != asset_count:
        return None
    return tuple(marginals[line_assets.index(asset)] for asset in range(asset_count))


def _in_order_of_columns(marginals: list[str], exposure: Exposure, suits_lines: bool) -> tuple[str, ...] | None:
    """Return each asset's marginal, if the list has one for each column of the data."""
    table = exposure.history.table
    columns = table.assets.columns
    # In a sheet, a list as long as the position follows it, if the data has further columns that are no assets.
    if suits_lines and not table.grid.file:
        columns = tuple(range(len(table.names)))
    held_columns = exposure.history.columns
    if len(marginals) != len(columns) or not set(held_columns) <= set(columns):
        return None
    return tuple(marginals[columns.index(column)] for column in held_columns)


def _from_list(marginals: list[str], exposure: Exposure) -> tuple[str, ...]:
    """Return each asset's marginal. A list that could follow either the position or the data must mean one thing."""
    exposure.source.named_factors().require_lists("marginals is one name, or a table of risk factor and name")
    by_lines = _in_order_of_lines(marginals, exposure)
    by_columns = _in_order_of_columns(marginals, exposure, suits_lines=by_lines is not None)
    readings = {reading for reading in (by_lines, by_columns) if reading is not None}
    if not readings:
        raise BadInput(f"marginals has {len(marginals)} entries for {len(exposure.book.factors)} assets")
    if len(readings) > 1:
        raise BadInput(
            "the position and the data list the assets in different orders; give marginals as two columns, asset "
            "and name"
        )
    return readings.pop()


def read_marginals(value: Any, exposure: Exposure) -> str | tuple[str, ...]:
    """Return one marginal for all the assets, or one for each in the portfolio's order.

    The value is one name; a table of asset and name; or a name for each line of the position, or for each column of
    the data.
    """
    assets = exposure.book.factors
    rows = _entries(value, assets)
    if rows and len(rows[0]) == 2:
        return _from_table(rows, assets)
    marginals = []
    for row in rows:
        for cell in row:
            names = label(cell).replace(";", ",").split(",")
            marginals += [marginal(name, "marginals") for name in names]
    if len(marginals) == 1:
        return str(marginals[0])
    return _from_list(marginals, exposure)
