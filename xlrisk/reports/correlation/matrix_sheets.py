"""The correlation workbench's sheets of matrices. Each matrix has labels in its first row and column."""

from typing import Any

import numpy as np
from xlsxwriter.utility import xl_range

from ...engine.core.arrays import Floats
from ...udfs.registry import Rows
from ..kit.references import FunctionCall, Ref
from ..kit.spills import Spill, write_spill
from ..kit.worksheet import Worksheet

# The figures at which a heat map has its deepest colours.
CORRELATION_REACH = 1.0
MOVE_REACH = 0.15
_FIGURES = xl_range(3, 1, 2002, 2000)  # Room for 2,000 assets.
_SAMPLE_OVERRIDES = {(1, 3): 0.7, (2, 3): -0.2}  # By the assets' places, which count from 1.


def numbers_of(matrix: Ref) -> Floats:
    """Return a matrix's figures, without its labels."""
    return np.array([row[1:] for row in matrix.value[1:]], dtype=float)


def labelled(figures: Floats, like: Ref) -> Rows:
    """Return figures with the labels of another matrix."""
    header, *rows = like.value
    return [header, *([row[0], *numbers] for row, numbers in zip(rows, figures.tolist(), strict=True))]


def heat_map(sheet: Worksheet, cells: str, reach: float) -> None:
    """Colour cells from blue at `-reach` to red at `reach`."""
    scale: dict[str, Any] = {"type": "3_color_scale"}
    for end, value, colour in (("min", -reach, "#7FA8D9"), ("mid", 0, "#FFFFFF"), ("max", reach, "#E88B80")):
        scale |= {f"{end}_type": "num", f"{end}_value": value, f"{end}_color": colour}
    sheet.page.conditional_format(cells, scale)


def _set_up(sheet: Worksheet, title: str, style: str) -> None:
    sheet.columns((16, "bold fit"), rest=(11, style))
    sheet.page.set_landscape()
    sheet.page.freeze_panes(3, 1)
    sheet.set_row(2, None, "bold right fit")
    sheet.put("A1", title, "title")


def write_matrix(
    sheet: Worksheet, title: str, matrix: Ref, style: str = "ratio", reach: float | None = CORRELATION_REACH
) -> Spill:
    """Write a matrix, as a heat map unless `reach` is None."""
    _set_up(sheet, title, style)
    if reach is not None:
        heat_map(sheet, _FIGURES, reach)
    return write_spill(sheet, "A3", matrix)


def write_computed_matrix(
    sheet: Worksheet, title: str, formula: FunctionCall, style: str = "ratio", reach: float | None = CORRELATION_REACH
) -> Spill:
    """Write the matrix of an xlrisk function, and above it the reason if it fails."""
    spill = write_matrix(sheet, title, formula.ref, style, reach)
    sheet.put("A2", Ref('IF(ISERROR(A3),RISK_WHY(A3),"")', ""), "alert")
    return spill


def write_overrides(sheet: Worksheet, estimate: Ref) -> Ref:
    """Write a grid of inputs under the estimate's own labels, and return the estimate with them applied."""
    _set_up(sheet, "Overrides", "ratio input")
    for row in (0, 1):
        sheet.set_row(row, None, "bold right fit")
    sheet.put("A2", "Type a correlation in either triangle. A blank keeps the estimate.", "note")
    size = f"ROWS({estimate.text})"
    write_spill(sheet, "A3", Ref(f'INDEX({estimate.text},1,0)&""', estimate.value[:1]))
    first_column = f"INDEX({estimate.text},2,1):INDEX({estimate.text},{size},1)"
    write_spill(sheet, "A4", Ref(first_column, [row[:1] for row in estimate.value[1:]]))
    correlations_only = {"validate": "decimal", "criteria": "between", "minimum": -1, "maximum": 1}
    sheet.page.data_validation(_FIGURES, correlations_only)

    figures = numbers_of(estimate)
    for (i, j), correlation in _SAMPLE_OVERRIDES.items():
        sheet.put((2 + i, j), correlation)
        figures[i - 1, j - 1] = correlation
        figures[j - 1, i - 1] = correlation
    grid = Ref(f"{sheet.address(2, 0)}:INDEX({sheet.everything},2+{size},{size})", None)
    typed = sheet.book.define("Overrides", grid).text
    mirrored = f"TRANSPOSE({typed})"
    text = f"IF(ISNUMBER({typed}),{typed},IF(ISNUMBER({mirrored}),{mirrored},{estimate.text}))"
    return Ref(text, labelled(figures, estimate))


def difference(after: Ref, before: Ref) -> Ref:
    """Return one matrix less another, with their labels."""
    text = f"IF(ISNUMBER({after.text}),{after.text}-{before.text},{after.text})"
    return Ref(text, labelled(numbers_of(after) - numbers_of(before), before))


def volatilities_of(covariance: Ref) -> Ref:
    """Return the roots of a covariance matrix's diagonal as a column, with 0 in the row of the labels."""
    places = f"ROW(INDEX({covariance.text},0,1))"
    diagonal = f"IF(ISNUMBER({covariance.text}),{covariance.text},0)*({places}=TRANSPOSE({places}))"
    roots = np.sqrt(np.diag(numbers_of(covariance)))
    return Ref(f"SQRT(MMULT({diagonal},{places}^0))", [[0.0], *roots[:, None].tolist()])


def as_covariance(correlation: Ref, volatilities: Ref) -> Ref:
    """Return a correlation matrix scaled by a column from `volatilities_of`."""
    scaled = f"{correlation.text}*{volatilities.text}*TRANSPOSE({volatilities.text})"
    roots = [root for (root,) in volatilities.value[1:]]
    figures = numbers_of(correlation) * np.outer(roots, roots)
    return Ref(f"IF(ISNUMBER({correlation.text}),{scaled},{correlation.text})", labelled(figures, correlation))
