"""The tail study template: one asset's losses, under a Pareto tail and under block maxima."""

from ... import samples
from ..kit.formulas import option_text
from ..kit.input_sheets import write_prices
from ..kit.native_charts import ChartSeries, add_chart
from ..kit.notice import add_notice
from ..kit.references import Ref, call
from ..kit.settings_sheet import Setting, data_options_setting, source_setting, write_settings
from ..kit.spills import Spill, write_spill
from ..kit.styles import BLUE, GREY
from ..kit.summary_parts import column_labels, period_line, section, set_up_summary, small_table, source_line
from ..kit.table_sheets import write_data_check, write_table
from ..kit.workbook import Workbook
from ..kit.workings import Workings
from ..kit.worksheet import Worksheet, add_sheets

_TITLE = "Tail study"
_SHEETS = (
    "Summary", "Settings", "Prices", "GPD fit", "GEV fit", "Mean excess", "Stability", "QQ GPD", "QQ GEV",
    "Data check", "Workings",
)  # fmt: skip
_GUIDE = ("Prices: clear the sheet, then paste any history at A1. Asset chooses the column to study.",)
_SETTINGS = [
    Setting("Asset", "Asset", 1, "A header of the Prices sheet, or the number of a column of values."),
    Setting("Side", "Side", "long", "short studies the gains.", choices=("long", "short")),
    Setting(
        "TailShare",
        "Share in the GPD tail",
        0.05,
        "Choose it where the shape is level and the mean excess straight.",
        "percent",
    ),
    Setting("Block", "GEV block (days)", 21, "21 is a month."),
    data_options_setting(),
    source_setting(samples.CREDIT),
]
_LEVELS = (0.975, 0.99, 0.995, 0.999)
_RETURN_PERIODS = (6, 12, 60, 120)
_MODELS = {"gpd": "Pareto tail", "gev": "Block maxima"}
_KEY = (
    "Pareto tail: a generalised Pareto distribution (GPD), fitted to the losses over a threshold. Block maxima: a "
    "generalised extreme value distribution (GEV), fitted to each block's worst loss."
)
_CHART_SIZE = (412, 262)
_FINE = (13, "fine")
_COUNT = (13, "count")
_FIT_LAYOUT = [(18, "text"), (14, "fine"), (14, "fine")]
_FIT_STYLES = dict.fromkeys(("exceedances", "observations", "side", "block", "blocks"), "count")


def _show_fits(summary: Worksheet, gpd: Spill, gev: Spill) -> None:
    section(summary, "A4", 3, "The two fits")
    rows = [
        [label, gpd.lookup(name, column, "undefined"), gev.lookup(name, column, "undefined")]
        for label, name, column in (("Shape (xi)", "xi", 1), ("its standard error", "xi", 2), ("Scale", "scale", 1))
    ]
    rows.append(["Threshold, location", gpd.lookup("threshold"), gev.lookup("location")])
    small_table(summary, "A5", ["Parameter", *_MODELS.values()], rows, ["fit", "fine", "fine"])
    points = ["Points fitted", gpd.lookup("exceedances"), gev.lookup("blocks")]
    summary.rows("A10", [points], ["text", "count", "count"])


def _show_return_levels(summary: Worksheet, workings: Workings, prices: Ref, block: Ref, options: Ref) -> None:
    section(summary, "E4", 4, "Return levels, with 95% bounds")
    column_labels(summary, "E5", ["Once in (blocks)", "Loss", "Lower", "Upper"])
    for i, period in enumerate(_RETURN_PERIODS):
        period_cell = summary.put(f"E{6 + i}", period, "count input left")
        formula = call("GEV_RETURN_LEVEL", prices, period_cell, block, options).ref
        return_level = write_spill(workings.sheet, f"D{4 + 5 * i}", formula, lambda row, column: "fine")
        loss_and_bounds = [return_level.cell(row, 1, "undefined") for row in (1, 2, 3)]
        summary.rows(f"F{6 + i}", [loss_and_bounds], "basis")


def _show_risk(summary: Worksheet, workings: Workings, fits: dict[str, Spill]) -> None:
    section(summary, "A12", 5, "Daily VaR and ES")
    column_labels(summary, "A13", ["Level", "Pareto VaR", "Pareto ES", "Maxima VaR", "Maxima ES"])
    summary.merged("F13:H17", _KEY, "note wrap indent")
    for number, level in enumerate(_LEVELS, 1):
        level_cell = summary.put(f"A{13 + number}", level, "percent input left")
        figures = []
        for model, fit in fits.items():
            parameters = fit.sheet.area(fit.top, 0, fit.top + len(fit.rows) - 1, 2)
            for measure in ("VaR", "ES"):
                formula = call(f"DIST_{measure.upper()}", model, parameters, level_cell).ref
                figure = workings.add(f"{_MODELS[model]}: {measure} at level {number}", formula)
                figures.append(summary.book.unless_failed(figure))
        summary.rows(f"B{13 + number}", [figures], "basis")


def _series_with_bounds(table: Spill, name: str, label: str) -> list[ChartSeries]:
    """Return a figure by threshold, and its two bounds. The defined names of their columns start with `name`."""
    thresholds = table.column(0, f"{name}Threshold")
    return [
        ChartSeries(label, thresholds, table.column(1, f"{name}Value"), BLUE),
        ChartSeries("95% lower", thresholds, table.column(2, f"{name}Lower"), GREY, "dashed"),
        ChartSeries("95% upper", thresholds, table.column(3, f"{name}Upper"), GREY, "dashed"),
    ]


def _show_threshold_charts(summary: Worksheet, mean_excess: Spill, stability: Spill) -> None:
    threshold = ("Threshold", "0.0%")
    series = _series_with_bounds(mean_excess, "Excess", "Mean excess")
    add_chart(summary, "A19", "scatter", "Mean excess", threshold, ("Mean excess", "0.0%"), series, _CHART_SIZE)
    series = _series_with_bounds(stability, "Shape", "Shape")
    title = "Stability of the shape"
    add_chart(summary, "E19", "scatter", title, threshold, ("Shape (xi)", "0.0"), series, _CHART_SIZE)


def _show_qq_plot(summary: Worksheet, cell: str, sheet: Worksheet, model: str, prices: Ref, options: Ref) -> None:
    """Write a model's QQ points on their sheet, and chart them on the summary."""
    formula = call("QQ_POINTS", prices, model, options)
    points = write_table(sheet, f"QQ points, {model.upper()}", formula, [_FINE, _FINE])
    fitted = points.column(0, f"Model_{model}")
    observed = points.column(1, f"Sample_{model}")
    series = [ChartSeries("Losses", fitted, observed, BLUE, "dots"), ChartSeries("Perfect fit", fitted, fitted, GREY)]
    title = f"{_MODELS[model]}: QQ plot"
    add_chart(summary, cell, "scatter", title, ("Model quantile", "0%"), ("Sample quantile", "0%"), series, _CHART_SIZE)


def template() -> bytes:
    book = Workbook(_TITLE)
    sheets = add_sheets(book, *_SHEETS)
    workings = Workings(sheets["Workings"])
    settings = write_settings(sheets["Settings"], _SETTINGS, _GUIDE)
    prices = write_prices(sheets["Prices"], workings, samples.prices())
    block = settings["Block"]

    asset = [("", settings["DataOptions"]), ("column=", settings["Asset"])]
    side = ("side=", settings["Side"])
    reading_options = workings.add("Reading", option_text(*asset))
    study_options = workings.add("Study", option_text(*asset, side))
    gpd_options = workings.add("GPD fit", option_text(*asset, side, ("share=", settings["TailShare"])))
    gev_options = workings.add("GEV fit", option_text(*asset, side, ("block=", block)))

    formula = call("GPD_FIT", prices, None, gpd_options)
    gpd = write_table(sheets["GPD fit"], "Generalised Pareto fit", formula, _FIT_LAYOUT, row_styles=_FIT_STYLES)
    formula = call("GEV_FIT", prices, block, study_options)
    gev = write_table(sheets["GEV fit"], "Block maxima fit", formula, _FIT_LAYOUT, row_styles=_FIT_STYLES)
    formula = call("MEAN_EXCESS", prices, study_options)
    mean_excess = write_table(sheets["Mean excess"], "Mean excess", formula, [_FINE] * 4 + [_COUNT])
    formula = call("GPD_STABILITY", prices, study_options)
    stability = write_table(sheets["Stability"], "Shape by threshold", formula, [_FINE] * 5 + [_COUNT])
    data_check = write_data_check(sheets["Data check"], call("DATA_CHECK", prices, reading_options))

    summary = sheets["Summary"]
    widths = (18, 13, 13, 13, 15, 14, 14, 14)
    set_up_summary(summary, _TITLE, period_line(data_check, "Daily losses. "), widths, last_row=49)
    summary.merged("F1:H1", data_check.lookup("Columns", 2), "title right fit")
    _show_fits(summary, gpd, gev)
    _show_return_levels(summary, workings, prices, block, study_options)
    _show_risk(summary, workings, {"gpd": gpd, "gev": gev})
    _show_threshold_charts(summary, mean_excess, stability)
    _show_qq_plot(summary, "A33", sheets["QQ GPD"], "gpd", prices, gpd_options)
    _show_qq_plot(summary, "E33", sheets["QQ GEV"], "gev", prices, gev_options)
    source_line(summary, "A48:H48", settings["Source"])
    add_notice(summary, "A3:H3", explain=True)
    return book.close()
