"""Native Excel charts. A live workbook's series are defined names, so they follow the data."""

import math
from dataclasses import dataclass
from typing import Any

from ...udfs.registry import NotAvailable
from .styles import BLUE, NAVY
from .workbook import Ref, Sheet, Workbook

_FONT = {"size": 8, "color": "#56606B"}
_LABELS = 5  # On a horizontal axis.


@dataclass(frozen=True)
class Series:
    """`look` is line, dashed, dots or bars."""

    name: str
    x: Ref
    y: Ref
    colour: str = BLUE
    look: str = "line"


def _source(book: Workbook, ref: Ref) -> tuple[str, list[Any]]:
    """The formula, and the values that a reader shows until it recalculates."""
    cells = (cell for row in ref.value for cell in row)
    cached = [None if isinstance(cell, NotAvailable) or cell == "" else book.saved(cell) for cell in cells]
    return f"={ref.text}" if "!" in ref.text else f"=[0]!{ref.text}", cached


def _describe(book: Workbook, series: Series) -> dict[str, Any]:
    (x, x_values), (y, y_values) = _source(book, series.x), _source(book, series.y)
    described: dict[str, Any] = {
        "name": book.saved(series.name),
        "categories": x,
        "categories_data": x_values,
        "values": y,
        "values_data": y_values,
    }
    if series.look == "bars":
        return described | {"fill": {"color": series.colour}, "gap": 60, "invert_if_negative": False}
    if series.look == "dots":
        marker = {"type": "circle", "size": 4, "fill": {"color": series.colour}, "border": {"color": series.colour}}
        return described | {"line": {"none": True}, "marker": marker}
    line = {"color": series.colour, "width": 1.0, "dash_type": "dash" if series.look == "dashed" else "solid"}
    return described | {"line": line, "marker": {"type": "none"}}


def _span(refs: list[Ref], *also: float) -> float:
    numbers = [*also, *(cell for ref in refs for row in ref.value for cell in row if isinstance(cell, float))]
    return max(numbers) - min(numbers) if numbers else 0.0


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 2, 5, 10, 20) if step * power >= least)


def add_chart(
    sheet: Sheet,
    cell: str,
    kind: str,
    title: str,
    x_axis: tuple[str, str],
    y_axis: tuple[str, str],
    series: list[Series],
    size: tuple[int, int],
    shift: int = 0,
) -> None:
    """`kind` is scatter, column, bar or dates. An axis is its title and number format. `shift` is pixels rightward."""
    title = sheet.book.saved(title)
    chart = sheet.book.file.add_chart({"type": "line" if kind == "dates" else kind})
    for one in series:
        chart.add_series(_describe(sheet.book, one))
    chart.set_title({"name": title, "name_font": {"size": 10, "color": NAVY}})
    axes: list[dict[str, Any]] = [
        {
            "name": sheet.book.saved(name),
            "name_font": _FONT | {"bold": False},
            "num_font": _FONT,
            "num_format": number_format,
            "label_position": "low",
            "major_tick_mark": "none",
            "line": {"color": "#C9CFD6"},
        }
        for name, number_format in (x_axis, y_axis)
    ]
    if kind == "dates":
        axes[0] |= {"date_axis": "y" in x_axis[1], "num_font": _FONT | {"rotation": -45}}
        if "y" in x_axis[1]:
            months = _span([one.x for one in series]) / 30.4 / _LABELS
            step = next((step for step in (1, 2, 3, 6) if months <= step), 12 * math.ceil(months / 12))
            axes[0] |= {"major_unit": step, "major_unit_type": "months"}
    elif kind in ("bar", "scatter") and not sheet.book.live:  # A fixed step would not suit whatever is pasted.
        span = _span([one.y for one in series], 0.0) if kind == "bar" else _span([one.x for one in series])
        axes[kind == "bar"] |= {"major_unit": _round_step(span / (_LABELS - 1))} if span else {}
    axes[1] |= {"major_gridlines": {"visible": True, "line": {"color": "#E6E9ED"}}}
    if kind == "bar":  # The largest comes first, at the top, and the figures stay at the foot.
        axes = [axes[1] | {"label_position": "high"}, axes[0] | {"reverse": True}]
    chart.set_x_axis(axes[0])
    chart.set_y_axis(axes[1])
    chart.set_legend({"position": "bottom", "font": _FONT} if len(series) > 1 else {"none": True})
    chart.set_chartarea({"border": {"color": "#C9CFD6"}})
    chart.set_size({"width": size[0], "height": size[1]})
    chart.show_na_as_empty_cell()
    sheet.page.insert_chart(cell, chart, {"x_offset": 3 + shift, "y_offset": 4, "description": title})
