"""Native Excel charts. A live workbook's series are defined names, so they follow the data."""

from dataclasses import dataclass
from typing import Any

from ..udfs.registry import NotAvailable
from .styles import BLUE, NAVY
from .workbook import Ref, Sheet

_FONT = {"size": 8, "color": "#56606B"}
_LEVEL = 0.01  # Degrees. Labels that may not slant are thinned out, and XlsxWriter takes 0 for automatic.


@dataclass(frozen=True)
class Series:
    """`look` is line, dashed, dots or bars."""

    name: str
    x: Ref
    y: Ref
    colour: str = BLUE
    look: str = "line"


def _source(ref: Ref) -> tuple[str, list[Any]]:
    """The formula, and the values that a reader shows until it recalculates."""
    cached = [None if isinstance(cell, NotAvailable) or cell == "" else cell for row in ref.value for cell in row]
    return f"={ref.text}" if "!" in ref.text else f"=[0]!{ref.text}", cached


def _describe(series: Series) -> dict[str, Any]:
    (x, x_values), (y, y_values) = _source(series.x), _source(series.y)
    described: dict[str, Any] = {
        "name": series.name,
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
    chart = sheet.book.file.add_chart({"type": "line" if kind == "dates" else kind})
    for one in series:
        chart.add_series(_describe(one))
    chart.set_title({"name": title, "name_font": {"size": 10, "color": NAVY}})
    axes = [
        {
            "name": name,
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
        axes[0] |= {"date_axis": "y" in x_axis[1], "num_font": _FONT | {"rotation": _LEVEL}}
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
