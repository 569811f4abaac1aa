"""Native Excel charts. A live workbook's series are defined names, so they follow the data."""

import math
from dataclasses import dataclass
from typing import Any, Literal

from ...udfs.registry import NotAvailable
from .references import Ref
from .styles import BLUE, NAVY
from .workbook import Workbook
from .worksheet import Worksheet

ChartKind = Literal["scatter", "column", "bar", "dates"]
Axis = tuple[str, str]  # Its title and its number format.
DATE_AXIS = ("Date", "yyyy-mm")
_FONT = {"size": 8, "color": "#56606B"}
_LABELS = 5  # As many as fit on a horizontal axis.
_DAYS_IN_A_MONTH = 30.4
_LEAST_WITHOUT_DECIMALS = 20  # An axis of smaller figures would repeat its labels, if they were whole numbers.


@dataclass(frozen=True)
class ChartSeries:
    """The points of one series, and how they are drawn."""

    name: str
    x: Ref
    y: Ref
    colour: str = BLUE
    look: Literal["line", "dashed", "dots", "bars"] = "line"


def axis_format(typical: Any) -> str:
    """Return the number format of an axis of money, given a figure that is typical of it."""
    if isinstance(typical, float) and abs(typical) < _LEAST_WITHOUT_DECIMALS:
        return "0.000"
    return "#,##0"


def _source(points: Ref) -> str:
    """Return a range, or a defined name, as a chart refers to it."""
    if "!" in points.text:
        return f"={points.text}"
    return f"=[0]!{points.text}"


def _saved_points(book: Workbook, points: Ref) -> list[Any]:
    """Return the values that a reader shows until it recalculates."""
    cells = [cell for row in points.value for cell in row]
    return [None if isinstance(cell, NotAvailable) or cell == "" else book.saved(cell) for cell in cells]


def _series_look(series: ChartSeries) -> dict[str, Any]:
    colour = {"color": series.colour}
    if series.look == "bars":
        return {"fill": colour, "gap": 60, "invert_if_negative": False}
    if series.look == "dots":
        return {"line": {"none": True}, "marker": {"type": "circle", "size": 4, "fill": colour, "border": colour}}
    dash_type = "dash" if series.look == "dashed" else "solid"
    return {"line": colour | {"width": 1.0, "dash_type": dash_type}, "marker": {"type": "none"}}


def _series_options(book: Workbook, series: ChartSeries) -> dict[str, Any]:
    return {
        "name": book.saved(series.name),
        "categories": _source(series.x),
        "categories_data": _saved_points(book, series.x),
        "values": _source(series.y),
        "values_data": _saved_points(book, series.y),
        **_series_look(series),
    }


def _axis_options(book: Workbook, axis: Axis) -> dict[str, Any]:
    title, number_format = axis
    return {
        "name": book.saved(title),
        "name_font": _FONT | {"bold": False},
        "num_font": _FONT,
        "num_format": number_format,
        "label_position": "low",
        "major_tick_mark": "none",
        "line": {"color": "#C9CFD6"},
    }


def _span(ranges: list[Ref], with_zero: bool = False) -> float:
    """Return the distance from the least number in these ranges to the greatest."""
    numbers = [cell for points in ranges for row in points.value for cell in row if isinstance(cell, float)]
    if with_zero:
        numbers.append(0.0)
    return max(numbers, default=0.0) - min(numbers, default=0.0)


def _date_steps(days: float) -> dict[str, Any]:
    """Return the options of an axis of dates, with a label every few months or years."""
    least_months = days / _DAYS_IN_A_MONTH / _LABELS
    whole_years = 12 * math.ceil(least_months / 12)
    months = next((step for step in (1, 2, 3, 6) if least_months <= step), whole_years)
    return {"date_axis": True, "num_font": _FONT | {"rotation": -45}, "major_unit": months, "major_unit_type": "months"}


def _round_steps(span: float) -> dict[str, Any]:
    """Return the option that puts an axis's labels a round number apart."""
    if not span:
        return {}
    least = span / (_LABELS - 1)
    power = 10.0 ** math.floor(math.log10(least))
    return {"major_unit": next(step * power for step in (1, 2, 5, 10, 20) if step * power >= least)}


def add_chart(
    sheet: Worksheet,
    cell: str,
    kind: ChartKind,
    title: str,
    x_axis: Axis,
    y_axis: Axis,
    series: list[ChartSeries],
    size: tuple[int, int],
    shift: int = 0,
) -> None:
    """Draw a chart at a cell, or `shift` pixels to the right of it. Its width and height are in pixels too."""
    book = sheet.book
    title = book.saved(title)
    chart = book.file.add_chart({"type": "line" if kind == "dates" else kind})
    for one in series:
        chart.add_series(_series_options(book, one))
    chart.set_title({"name": title, "name_font": {"size": 10, "color": NAVY}})

    x_options = _axis_options(book, x_axis)
    y_options = _axis_options(book, y_axis)
    y_options["major_gridlines"] = {"visible": True, "line": {"color": "#E6E9ED"}}
    # In a live workbook, a fixed step between figures would not suit whatever is pasted.
    if kind == "dates":
        x_options |= _date_steps(_span([one.x for one in series]))
    elif kind == "scatter" and not book.live:
        x_options |= _round_steps(_span([one.x for one in series]))
    elif kind == "bar" and not book.live:
        y_options |= _round_steps(_span([one.y for one in series], with_zero=True))
    if kind == "bar":
        # The largest comes first, at the top, and the figures stay at the foot.
        chart.set_x_axis(y_options | {"label_position": "high"})
        chart.set_y_axis(x_options | {"reverse": True})
    else:
        chart.set_x_axis(x_options)
        chart.set_y_axis(y_options)

    if len(series) > 1:
        chart.set_legend({"position": "bottom", "font": _FONT})
    else:
        chart.set_legend({"none": True})
    width, height = size
    chart.set_size({"width": width, "height": height})
    chart.set_chartarea({"border": {"color": "#C9CFD6"}})
    chart.show_na_as_empty_cell()
    sheet.page.insert_chart(cell, chart, {"x_offset": 3 + shift, "y_offset": 4, "description": title})
