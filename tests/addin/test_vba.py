"""The add-in's own VBA, run in the stand-in for Excel."""

import datetime

import openpyxl
import pytest

from tests.addin.excel import ERROR_BASE, Excel, to_python, to_vba
from tests.support import ROOT, close
from xlrisk.reports.kit.references import serial
from xlrisk.udfs import FUNCTIONS, examples
from xlrisk.udfs.registry import SHARED_NAMES


def serials(value):
    return [[serial(cell) for cell in row] for row in value] if isinstance(value, list) else value


def run(app, name, *arguments):
    return to_python(app.interpreter.run(name, [to_vba(serials(argument), flat_row=True) for argument in arguments]))


def test_every_wrapper_passes_its_arguments_and_returns_the_result(excel):
    for name, function in FUNCTIONS.items():
        given = [serials(argument) for argument in examples.arguments(function)]
        got, expected = run(excel, name, *given), serials(function.evaluate(*given).value)
        if isinstance(expected, list):
            expected = [[ERROR_BASE + 2042 if cell == "#N/A" else cell for cell in row] for row in expected]
        assert close(got, expected), name


def test_the_self_test_passes_while_the_workbook_is_opening(sources, engine):
    app = Excel(sources, engine, ROOT / "workbooks" / "self_test.xlsx")
    assert app.self_test() == ("PASS", [])


def test_a_constant_of_one_row_arrives_flat_and_is_read_as_a_row(excel, engine):
    excel.sheet(1).set_value("A2", "DAX")
    assert excel.enter("C1", '=VAR_HIST(A2:A102,0.95,{"DAX",2},,,{"kind","pnl"})') == pytest.approx(2 * 95.05)
    assert engine.requests[-1][2][2] == ("DAX", 2.0)


def test_a_whole_column_is_trimmed_and_keeps_its_row_numbers(excel, engine):
    assert excel.enter("C1", '=VAR_HIST(A:A,0.95,,,,"kind=pnl")') == pytest.approx(95.05)
    data, level, position, *_ = next(request for request in engine.requests if request[0] == "VAR_HIST")[2]
    assert (len(data), data[2], level, position) == (102, (-1.0,), 0.95, None)
    excel.evaluate('IsError(VAR_HIST(Range("3:4")))')
    assert [row[0] for row in engine.requests[-1][2][0]] == [-1.0, -2.0]


def test_a_dead_python_is_started_again(excel, engine):
    first = run(excel, "GEV_INV", 0.95, 0.0, 1.0, 0.5)
    engine.dead.add(engine.starts[-1])
    assert run(excel, "GEV_INV", 0.95, 0.0, 1.0, 0.5) == first == run(excel, "GEV_INV", 0.95, 0.0, 1.0, 0.5)
    assert len(engine.starts) == len(set(engine.starts)) == 2


def test_a_python_that_keeps_dying_is_given_a_rest(excel, engine):
    excel.freeze_clock(datetime.datetime(2024, 1, 2, 9))
    engine.before_asking = lambda request: engine.die()
    assert all(excel.evaluate("IsError(GEV_INV(0.95, 0, 1, 0.5))") for _ in range(5))
    assert len(engine.starts) == 2
    engine.before_asking = lambda request: None
    excel.freeze_clock(datetime.datetime(2024, 1, 2, 9, 1))
    assert excel.evaluate("GEV_INV(0.95, 0, 1, 0.5)") == pytest.approx(6.830793)


@pytest.mark.parametrize("was_running", [False, True])
def test_a_server_that_cannot_be_reached_costs_one_wait_until_restart(excel, engine, was_running):
    if was_running:
        excel.evaluate("RISK_VERSION()")
        engine.dead.add(engine.starts[-1])
    engine.broken = True
    for hour in range(9, 14):
        excel.freeze_clock(datetime.datetime(2024, 1, 2, hour))
        assert excel.evaluate("IsError(GEV_INV(0.95, 0, 1, 0.5))")
    for formula in ("RISK_WHY", "RISK_WARNINGS"):
        why = excel.evaluate(f'{formula}(Range("A1"))')
        assert "Restart engine" in why and 'xlrisk" doctor' in why and "Python did not start" in why
    assert len(engine.starts) == 1 + was_running
    engine.broken = False
    excel.run("XlrRestart")
    assert excel.evaluate("RISK_VERSION()").startswith("xlrisk ")


def test_on_a_pc_with_only_the_addin_a_cell_says_to_install(excel, engine):
    engine.installed = False
    why = excel.evaluate('RISK_WHY(Range("A1"))')
    assert "not installed on this PC" in why and "install.bat" in why and "doctor" not in why


LINK = "'C:\\Users\\O''Neil\\XLSTART\\xlrisk.xlam'!"


@pytest.mark.parametrize("link", [LINK, "XLRISK.xlam!", "_xludf.", ""])
def test_links_are_repaired(excel, link):
    assert (
        excel.run("XlrUnlinked", f"={link}VAR_T('My prices'!B:B)+{link}ES_T(B:B)")
        == "=VAR_T('My prices'!B:B)+ES_T(B:B)"
    )


@pytest.mark.parametrize("link", [LINK, "xlrisk.xlam!"])
def test_a_name_that_another_addin_has_keeps_its_prefix(excel, link):
    assert excel.run("XlrUnlinked", f"={link}GEV_FIT(B:B)") == "=xlrisk.xlam!GEV_FIT(B:B)"


def test_re_entering_touches_only_our_formulas(excel):
    formulas = {
        "C1": "=_xludf.VAR_HIST(A3:A102,0.95)",
        "C2": "=SUM(A3:A4)",
        "C3": "=_xludf.GEV_INV(0.95,0,1,0.5)",
        "C4": "=GPD_INV(0.5,0,1,0)",  # It works, and so may be another add-in's.
        "C5": "=GPD_INV(7,0,1,0)",
        "C6": "=GPD_INV(0.5,0,1,0)+unknown",
    }
    for address, formula in formulas.items():
        excel.enter(address, formula)
    said = excel.evaluate("XlrReenter(ActiveWorkbook)")
    assert said.startswith("Re-entered 3 formulas. Left 2 alone, such as Sheet1!C5")
    assert [excel.sheet(1).formula(address) for address in formulas] == [
        formula.replace("_xludf.", "") for formula in formulas.values()
    ]


def test_every_formula_of_the_self_test_that_has_a_shared_name_shows_when_it_is_not_found():
    """Or Re-enter formulas would leave it broken."""
    sheet = openpyxl.load_workbook(ROOT / "workbooks" / "self_test.xlsx")["Self-test"]
    formulas = [row[2].text for row in sheet.iter_rows(values_only=True) if row[0] in SHARED_NAMES]
    assert len(formulas) == len(SHARED_NAMES)
    assert all("IFERROR" not in formula or "+0*ROWS(" in formula for formula in formulas)


@pytest.mark.parametrize(
    ("line", "error"),
    [
        ("target.Formula2 = XlrUnlinked(target.Formula2)", 18),
        ("Set FormulasOf = page.UsedRange.SpecialCells(xlCellTypeFormulas)", 18),
        ("Set found = FormulasOf(page)", 18),
        ("Set found = FormulasOf(page)", 1004),
    ],
)
@pytest.mark.parametrize("mode", ["xlCalculationAutomatic", "xlCalculationSemiautomatic"])
def test_after_esc_or_an_error_excel_calculates_as_it_did(sources, engine, line, error, mode):
    """Error 18 is what Esc raises, at whatever line is running, but only if the cancel key is set to do so."""
    assert line in sources["XlrRibbon"]
    interruption = f"If cancelKeySetting = xlErrorHandler Then Err.Raise {error}"
    app = Excel(sources | {"XlrRibbon": sources["XlrRibbon"].replace(line, interruption)}, engine)
    app.sheet(1).set_value("C1", "=_xludf.VAR_HIST(A3:A102)")
    app.evaluate("Application").vba_set("Calculation", app.evaluate(mode))
    assert "stopped before the end" in app.evaluate("XlrReenter(ActiveWorkbook)")
    assert app.evaluate(f"Application.Calculation = {mode} And cancelKeySetting = xlInterrupt")
