"""The correlation workbench template: an estimate, overridden and repaired, and what each matrix does to risk."""

from itertools import product

from xlsxwriter.utility import xl_range

from ... import samples
from ..kit.input_sheets import write_positions, write_prices
from ..kit.native_charts import DATE_AXIS, ChartSeries, add_chart
from ..kit.notice import add_notice
from ..kit.references import Ref, call
from ..kit.settings_sheet import (
    PASTE_PRICES,
    Setting,
    data_options_setting,
    level_setting,
    source_setting,
    write_settings,
)
from ..kit.spills import Spill, write_spill
from ..kit.styles import BLUE, RED
from ..kit.summary_parts import Tile, section, set_up_summary, small_table, source_line, traffic_lights, write_tiles
from ..kit.workbook import Workbook
from ..kit.workings import Workings
from ..kit.worksheet import Worksheet, add_sheets
from .matrix_sheets import (
    CORRELATION_REACH,
    MOVE_REACH,
    as_covariance,
    difference,
    heat_map,
    volatilities_of,
    write_computed_matrix,
    write_matrix,
    write_overrides,
)

_TITLE = "Correlation workbench"
_SUBTITLE = "Delta-normal risk under each matrix. Losses are positive."
_SHEETS = (
    "Summary", "Settings", "Positions", "Prices", "Overrides", "Estimate", "Stressed", "Clip", "Higham", "Clip moves",
    "Higham moves", "Covariance", "DCC", "DCC path", "Workings",
)  # fmt: skip
_GUIDE = (
    PASTE_PRICES,
    "Positions: a row for each holding, under the headers Asset and Value.",
    "Overrides: type a correlation in either triangle. Overrides stay in their cells, so clear them when the "
    "assets change.",
)
_SETTINGS = [
    level_setting(),
    Setting("Horizon", "Horizon (days)", 1, "Whole periods of the data."),
    data_options_setting(),
    source_setting(samples.CREDIT),
]
_ASSETS_SHOWN = 7  # As many as fit across the summary.
_NOT_VALID = "not valid"
_OVERRIDDEN = "Overridden"
_REPAIRS = {"Clip": "Clipped", "Higham": "Nearest (Higham)"}  # Each repair's sheet, and its label on the summary.
_KEY = (
    "A matrix that is not valid (positive semi-definite) has no VaR until it is repaired. Clipping raises its "
    "negative eigenvalues to zero. Higham's method finds the nearest valid matrix."
)


def _write_dcc_path(sheet: Worksheet, prices: Ref, options: Ref) -> ChartSeries:
    """Write the correlation of the first two assets through time. That of every pair would not fit on a sheet."""
    sheet.columns((12, "date"), (13, "fine"), (13, "fine"), (3, "text"), (13, "ratio"))
    sheet.page.freeze_panes(3, 0)
    sheet.set_row(2, None, "bold right fit")
    sheet.put("A1", "DCC of the first two assets alone", "title")

    last_cell = f"INDEX({prices.text},ROWS({prices.text}),MIN(3,COLUMNS({prices.text})))"
    first_columns = Ref(f"INDEX({prices.text},1,1):{last_cell}", [row[:3] for row in prices.value])
    pair = sheet.book.define("FirstPair", first_columns)
    changes = write_spill(sheet, "A3", call("PRICE_RETURNS", pair, None, options).ref)
    dates = changes.column(0, "DccDates")
    second = changes.column(2, "DccSecond")
    both_columns = f"{sheet.address(2, 1)}:INDEX({second.text},ROWS({second.text}))"
    undated = sheet.book.define("DccChanges", Ref(both_columns, [row[1:] for row in changes.rows]))
    # Correlations are the same in any unit, so the changes need not say which they are in.
    path = write_spill(sheet, "E3", call("DCC_CORR", undated, None, "kind=pnl; output=series").ref)
    sheet.put("A2", Ref('IF(ISERROR(A3),RISK_WHY(A3),IF(ISERROR(E3),RISK_WHY(E3),""))', ""), "alert")
    return ChartSeries("Correlation", dates, path.column(0, "DccCorrelations"))


def _write_volatilities(sheet: Worksheet, covariance: Ref) -> Ref:
    sheet.put("H3", "Volatility", "bold right")
    spill = write_spill(sheet, "H4", volatilities_of(covariance), lambda row, column: "fine")
    return spill.column(0, "Volatilities", header=False)


def _show_validity(summary: Worksheet, psd_check: Spill) -> Ref:
    """Write the tiles, and return the one that says whether the overridden matrix is valid."""
    tiles = [
        Tile("A", "Valid as typed?", psd_check.lookup("PSD"), "text"),
        Tile("B:C", "Least eigenvalue", psd_check.lookup("Least eigenvalue"), "ratio"),
        Tile("D:E", "Largest move, clipping", psd_check.lookup("Largest move, clip"), "ratio"),
        Tile("F:H", "Largest move, Higham's method", psd_check.lookup("Largest move, higham"), "ratio"),
    ]
    valid, *_ = write_tiles(summary, 4, tiles)
    traffic_lights(summary, "A5", {"yes": "green", "no": "red"})
    return valid


def _if_valid(valid: Ref, figure: Ref) -> Ref:
    value = _NOT_VALID if valid.value == "no" else figure.value
    return Ref(f'IF({valid.text}="no","{_NOT_VALID}",{figure.text})', value)


def _show_risk(
    summary: Worksheet,
    workings: Workings,
    covariances: dict[str, Ref],
    valid: Ref,
    positions: Ref,
    settings: dict[str, Ref],
) -> None:
    """Write and chart the VaR and ES under each covariance matrix, by its label."""
    section(summary, "A7", 3, "Effect on risk")
    rows = []
    for label, covariance in covariances.items():
        figures = []
        for measure in ("VaR", "ES"):
            figure = call(f"COV_{measure.upper()}", covariance, settings["Level"], positions, settings["Horizon"]).ref
            if label == _OVERRIDDEN:
                figure = _if_valid(valid, figure)
            figures.append(summary.book.unless_failed(workings.add(f"{label}: {measure}", figure)))
        rows.append([label, *figures])
    small_table(summary, "A8", ["Matrix", "VaR", "ES"], rows, ["text", "money", "money"])
    summary.merged("A14:C18", _KEY, "note wrap")
    labels = summary.area(8, 0, 11, 0)
    series = [
        ChartSeries("VaR", labels, summary.area(8, 1, 11, 1), BLUE, "bars"),
        ChartSeries("ES", labels, summary.area(8, 2, 11, 2), RED, "bars"),
    ]
    title = "Risk under each matrix"
    add_chart(summary, "D7", "column", title, ("Matrix", "General"), ("Loss", "#,##0"), series, (436, 262))


def _show_corner(summary: Worksheet, top: int, title: str, matrix: Spill, reach: float) -> None:
    """Write a matrix's first rows and columns as a heat map, under a heading in row `top`."""
    section(summary, f"A{top}", _ASSETS_SHOWN + 1, f"{title} (first {_ASSETS_SHOWN} assets)")
    for row, column in product(range(_ASSETS_SHOWN + 1), repeat=2):
        if column == 0:
            style = "bold fit"
        elif row == 0:
            style = "bold fit right"
        else:
            style = "ratio"
        summary.put((top + row, column), matrix.cell(row, column), style)
    heat_map(summary, xl_range(top + 1, 1, top + _ASSETS_SHOWN, _ASSETS_SHOWN), reach)


def _show_dcc_path(summary: Worksheet, path: ChartSeries) -> None:
    section(summary, "A51", _ASSETS_SHOWN + 1, "Correlation through time")
    title = "Dynamic conditional correlation (DCC) of the first two assets"
    add_chart(summary, "A52", "dates", title, DATE_AXIS, ("Correlation", "0.00"), [path], (745, 300))


def template() -> bytes:
    book = Workbook(_TITLE)
    sheets = add_sheets(book, *_SHEETS)
    workings = Workings(sheets["Workings"])
    settings = write_settings(sheets["Settings"], _SETTINGS, _GUIDE)
    prices = write_prices(sheets["Prices"], workings, samples.prices(since=2015))
    positions = write_positions(sheets["Positions"], workings, samples.HOLDINGS)
    options = workings.add("Options", Ref('DataOptions&"; labels=true"', "; labels=true"))

    formula = call("CORR_MATRIX", prices, None, options)
    estimate = write_computed_matrix(sheets["Estimate"], "Estimated correlation", formula).whole("Estimate")
    formula = call("COV_MATRIX", prices, None, options)
    covariance_spill = write_computed_matrix(sheets["Covariance"], "Estimated covariance", formula, "tiny", reach=None)
    covariance = covariance_spill.whole("Covariance")
    formula = call("DCC_CORR", prices, None, options)
    write_computed_matrix(sheets["DCC"], "Next period's correlation, by DCC", formula)
    dcc_path = _write_dcc_path(sheets["DCC path"], prices, settings["DataOptions"])

    overridden = write_overrides(sheets["Overrides"], estimate)
    stressed_spill = write_matrix(sheets["Stressed"], "With the overrides", overridden)
    stressed = stressed_spill.whole("Stressed")
    correlations = {"As estimated": estimate, _OVERRIDDEN: stressed}
    moves = {}
    for name, label in _REPAIRS.items():
        repair = name.lower()
        formula = call("NEAR_PSD", stressed, repair)
        repaired = write_computed_matrix(sheets[name], f"Repaired by {repair}", formula).whole(f"Repaired{name}")
        correlations[label] = repaired
        moved = difference(repaired, stressed)
        moves[name] = write_matrix(sheets[f"{name} moves"], f"What {repair} moved", moved, reach=MOVE_REACH)

    volatilities = _write_volatilities(workings.sheet, covariance)
    covariances = {label: as_covariance(matrix, volatilities) for label, matrix in correlations.items()}
    formula = call("PSD_CHECK", stressed)
    psd_check = write_spill(workings.sheet, "D4", formula.ref, lambda row, column: "fit" if column == 0 else "ratio")

    summary = sheets["Summary"]
    set_up_summary(summary, _TITLE, _SUBTITLE, [18] + [12] * _ASSETS_SHOWN, last_row=69)
    valid = _show_validity(summary, psd_check)
    _show_risk(summary, workings, covariances, valid, positions, settings)
    _show_corner(summary, 21, "With the overrides", stressed_spill, CORRELATION_REACH)
    _show_corner(summary, 31, "What clipping moved", moves["Clip"], MOVE_REACH)
    _show_corner(summary, 41, "What Higham's method moved", moves["Higham"], MOVE_REACH)
    _show_dcc_path(summary, dcc_path)
    source_line(summary, "A68:H68", settings["Source"])
    add_notice(summary, "A3:H3", explain=True)
    return book.close()
