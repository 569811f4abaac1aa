"""The tail study template."""

from itertools import product

from ... import samples
from ..kit import parts
from ..kit.native_charts import Series, add_chart
from ..kit.notice import add_notice
from ..kit.parts import Setting, Workings, block, joined, section, table_sheet
from ..kit.styles import BLUE, GREY
from ..kit.workbook import Spill, Workbook, call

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
    parts.data_options_setting(),
    parts.source_setting(samples.CREDIT),
]
_LEVELS = (0.975, 0.99, 0.995, 0.999)
_MODELS = {"gpd": "Pareto tail", "gev": "Block maxima"}
_KEY = (
    "Pareto tail: a generalised Pareto distribution (GPD), fitted to the losses over a threshold. Block maxima: a "
    "generalised extreme value distribution (GEV), fitted to each block's worst loss."
)
_PERIODS = (6, 12, 60, 120)
_SIZE = (412, 262)


def _banded(table: Spill, name: str, label: str) -> list[Series]:
    x = table.column(0, f"{name}Threshold")
    bounds = [
        Series(f"95% {side.lower()}", x, table.column(j, name + side), GREY, "dashed")
        for j, side in ((2, "Lower"), (3, "Upper"))
    ]
    return [Series(label, x, table.column(1, f"{name}Value"), BLUE), *bounds]


def template() -> bytes:
    book = Workbook("Tail study")
    names = (
        "Summary",
        "Settings",
        "Prices",
        "GPD fit",
        "GEV fit",
        "Mean excess",
        "Stability",
        "QQ GPD",
        "QQ GEV",
        "Data check",
        "Workings",
    )
    sheets = parts.new_sheets(book, *names)
    summary, workings = sheets["Summary"], Workings(sheets["Workings"])
    settings = parts.settings_sheet(sheets["Settings"], _SETTINGS, _GUIDE)
    prices, share, size = (
        workings.prices(sheets["Prices"], samples.prices()),
        ("share=", settings["TailShare"]),
        settings["Block"],
    )
    reading = [("", settings["DataOptions"]), ("column=", settings["Asset"])]
    sided = [*reading, ("side=", settings["Side"])]
    plain, study = workings.add("Reading", joined(*reading)), workings.add("Study", joined(*sided))
    tail, blocks = (
        workings.add("GPD fit", joined(*sided, share)),
        workings.add("GEV fit", joined(*sided, ("block=", size))),
    )

    layout, counts = (
        [(18, "text"), (14, "fine"), (14, "fine")],
        dict.fromkeys(("exceedances", "observations", "side", "block", "blocks"), "count"),
    )
    gpd = table_sheet(
        sheets["GPD fit"], "Generalised Pareto fit", layout, None, "GPD_FIT", prices, None, tail, row_styles=counts
    )[0]
    gev = table_sheet(
        sheets["GEV fit"], "Block maxima fit", layout, None, "GEV_FIT", prices, size, study, row_styles=counts
    )[0]
    fine, count = (13, "fine"), (13, "count")
    excess = table_sheet(
        sheets["Mean excess"], "Mean excess", [*[fine] * 4, count], None, "MEAN_EXCESS", prices, study
    )[0]
    stability = table_sheet(
        sheets["Stability"], "Shape by threshold", [*[fine] * 5, count], None, "GPD_STABILITY", prices, study
    )[0]
    check = parts.data_sheet(sheets["Data check"], prices, plain)[0]

    parts.summary_sheet(
        summary, "Tail study", parts.period_line(check, "Daily losses. "), (18, 13, 13, 13, 15, 14, 14, 14), 49
    )
    summary.merged("F1:H1", check.lookup("Columns", 2), "title right fit")
    section(summary, "A4", 3, "The two fits")
    rows = [
        [label, gpd.lookup(name, column, "undefined"), gev.lookup(name, column, "undefined")]
        for label, name, column in (("Shape (xi)", "xi", 1), ("its standard error", "xi", 2), ("Scale", "scale", 1))
    ]
    rows.append(["Threshold, location", gpd.lookup("threshold"), gev.lookup("location")])
    block(summary, "A5", ["Parameter", "Pareto tail", "Block maxima"], rows, ["fit", "fine", "fine"])
    summary.rows(
        "A10", [["Points fitted", gpd.lookup("exceedances"), gev.lookup("blocks")]], ["text", "count", "count"]
    )
    section(summary, "E4", 4, "Return levels, with 95% bounds")
    block(summary, "E5", ["Once in (blocks)", "Loss", "Lower", "Upper"], [], [])
    for i, period in enumerate(_PERIODS):
        chosen = summary.put((5 + i, 4), period, "count input left")
        found = workings.sheet.spill(
            f"D{4 + 5 * i}", call("GEV_RETURN_LEVEL", prices, chosen, size, study)[0], lambda i, j: "fine"
        )
        summary.rows(f"F{6 + i}", [[found.cell(row, 1, "undefined") for row in (1, 2, 3)]], "basis")
    section(summary, "A12", 5, "Daily VaR and ES")
    block(summary, "A13", ["Level", "Pareto VaR", "Pareto ES", "Maxima VaR", "Maxima ES"], [], [])
    summary.merged("F13:H17", _KEY, "note wrap indent")
    fits = {
        name: table.sheet.area(table.top, 0, table.top + len(table.rows) - 1, 2)
        for name, table in (("gpd", gpd), ("gev", gev))
    }
    for i, level in enumerate(_LEVELS, 13):
        chosen = summary.put((i, 0), level, "percent input left")
        for column, (name, measure) in enumerate(product(fits, ("VaR", "ES")), 1):
            figure = call(f"DIST_{measure.upper()}", name, fits[name], chosen)[0]
            source = workings.add(f"{_MODELS[name]}: {measure} at level {i - 12}", figure)
            summary.put((i, column), book.unless_failed(source), "basis")

    threshold = ("Threshold", "0.0%")
    add_chart(
        summary,
        "A19",
        "scatter",
        "Mean excess",
        threshold,
        ("Mean excess", "0.0%"),
        _banded(excess, "Excess", "Mean excess"),
        _SIZE,
    )
    add_chart(
        summary,
        "E19",
        "scatter",
        "Stability of the shape",
        threshold,
        ("Shape (xi)", "0.0"),
        _banded(stability, "Shape", "Shape"),
        _SIZE,
    )
    for cell, name, options in (("A33", "gpd", tail), ("E33", "gev", blocks)):
        table = table_sheet(
            sheets[f"QQ {name.upper()}"],
            f"QQ points, {name.upper()}",
            [fine, fine],
            None,
            "QQ_POINTS",
            prices,
            name,
            options,
        )[0]
        model, sample = table.column(0, f"Model_{name}"), table.column(1, f"Sample_{name}")
        series = [Series("Losses", model, sample, BLUE, "dots"), Series("Perfect fit", model, model, GREY)]
        add_chart(
            summary,
            cell,
            "scatter",
            f"{_MODELS[name]}: QQ plot",
            ("Model quantile", "0%"),
            ("Sample quantile", "0%"),
            series,
            _SIZE,
        )
    parts.source_line(summary, "A48:H48", settings)
    add_notice(summary, "A3:H3", explain=True)
    return book.close()
