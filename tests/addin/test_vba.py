"""The add-in's own VBA, run in pyopenvba's interpreter. Only the module that touches the DLL is replaced."""

import re

import pytest
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter import EMPTY, VBAArray, VBAErrorValue, VBAInt, VBAObject, member, method

from tests.support import close
from xlrisk.addin import dispatcher
from xlrisk.reports.workbook import serial
from xlrisk.udfs import FUNCTIONS, examples

STAND_IN = """
Public engine As Object
Public callerCell As Variant
Public Sub CallFrom(ByVal address As String)
    Set callerCell = Range(address)
End Sub
Public Sub Attach(ByVal given As Object)
    Set engine = given
End Sub
Public Function XlrServer(ByVal suffix As String) As Object
    If Not engine.Start(suffix) Then Err.Raise 1000, "xlrisk", "Python did not start"
    Set XlrServer = engine
End Function
Public Sub XlrStopServer(ByVal suffix As String)
End Sub
Public Function XlrAsk(ByVal server As Object, request As Variant) As Variant
    XlrAsk = server.Ask(request)
End Function
"""


def to_python(value):
    """As COM would deliver it."""
    if isinstance(value, VBAArray):
        items = [to_python(item) for item in value.elements()]
        if len(value.bounds) == 1:
            return tuple(items)
        rows = range(value.bounds[0][0], value.bounds[0][1] + 1)
        return tuple(
            tuple(to_python(value.get([i, j])) for j in range(value.bounds[1][0], value.bounds[1][1] + 1)) for i in rows
        )
    if isinstance(value, VBAErrorValue):
        return -2146828288 + value.number
    assert not isinstance(value, VBAObject), "an object must never cross to Python"
    return None if value is EMPTY else float(value) if isinstance(value, VBAInt) else value


def to_vba(value):
    if isinstance(value, list):
        array = VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)])
        for i, row in enumerate(value):
            for j, cell in enumerate(row):
                array.set([i, j], to_vba(serial(cell)))
        return array
    return VBAInt(value, "Long") if type(value) is int else EMPTY if value is None else value


class Engine(VBAObject):
    """Like the DLL, it never revives a command line whose server has died."""

    def __init__(self):
        super().__init__()
        self.requests, self.starts, self.dead, self.broken = [], [], set(), False

    @method
    def Start(self, suffix):
        self.starts.append(suffix)
        return not self.broken and suffix not in self.dead

    @member
    def Ask(self, request):
        self.requests.append(to_python(request))
        return to_vba(dispatcher.dispatch(*self.requests[-1])[0][0])


def load(sources, wizard_open):
    """The interpreter has neither command bars nor a calling cell, so those two are stood in for as well."""
    app, engine = ExcelApplication(), Engine()
    app.add_workbook()
    for name, code in (sources | {"XlrDll": STAND_IN}).items():
        code = code.replace('Application.CommandBars("Standard").Controls(1).Enabled', str(not wizard_open))
        app.add_module(re.sub(r"(?m)^Attribute .*\n", "", code.replace("Application.Caller", "callerCell")), name=name)
    app.interpreter.run("Attach", [engine])
    for row in range(1, 101):
        app.sheet(1).set_value(f"A{row + 2}", -float(row))
    return app, engine


@pytest.fixture
def excel(sources):
    return load(sources, wizard_open=False)


def run(app, name, *arguments):
    return to_python(app.interpreter.run(name, [to_vba(argument) for argument in arguments]))


def test_every_wrapper_passes_its_arguments_and_returns_the_result(excel):
    for name, function in FUNCTIONS.items():
        given = examples.arguments(function)
        got, expected = run(excel[0], name, *given), function.evaluate(*given).value
        if isinstance(expected, list):
            expected = [[-2146826246 if cell == "#N/A" else serial(cell) for cell in row] for row in expected]
        assert close(got, expected), name


def test_a_whole_column_is_trimmed_and_keeps_its_row_numbers(excel):
    app, engine = excel
    assert app.evaluate('VAR_HIST(Range("A:A"), 0.95, , , , "kind=pnl")') == pytest.approx(95.05)
    data, level, position, *_ = engine.requests[-1][2]
    assert (len(data), data[2], level, position) == (102, (-1.0,), 0.95, None)
    app.evaluate('IsError(VAR_HIST(Range("3:4")))')
    assert engine.requests[-1][2][0] == ((-1.0,), (-2.0,))


def test_errors_are_true_errors_and_risk_why_has_each_cells_reason(excel):
    app, _ = excel
    cases = {
        "C1": ("VAR_HIST", "0.999", "Error 2036", "no observation in the tail"),
        "C2": ("VAR_HIST", '"high"', "Error 2015", "level must be"),
        "C3": ("GPD_VAR", "0.5", "50", "below the threshold"),
        "C4": ("VAR_HIST", "0.95", "95.05", "No warnings"),
    }
    for cell, (name, level, shown, _) in cases.items():
        app.run("CallFrom", cell)
        assert app.evaluate(f'CStr({name}(Range("A1:A200"), {level}, , , , "kind=pnl"))') == shown
    for cell, (*_, words) in cases.items():
        assert words in app.evaluate(f'RISK_WHY(Range("{cell}"))')


def test_nothing_runs_while_the_wizard_is_open(sources):
    app, engine = load(sources, wizard_open=True)
    assert app.evaluate('IsError(GARCH_VAR(Range("A:A")))') and not engine.starts


def test_a_dead_python_is_started_again(excel):
    app, engine = excel
    first = run(app, "GEV_INV", 0.95, 0.0, 1.0, 0.5)
    engine.dead.add(engine.starts[-1])
    assert run(app, "GEV_INV", 0.95, 0.0, 1.0, 0.5) == first == run(app, "GEV_INV", 0.95, 0.0, 1.0, 0.5)
    assert len(engine.starts) == 4 and len(set(engine.starts)) == 2


def test_when_python_cannot_start_cells_fail_fast_and_say_what_to_do(excel):
    app, engine = excel
    engine.broken = True
    assert all(app.evaluate("IsError(GEV_INV(0.95, 0, 1, 0.5))") for _ in range(20))
    why = app.evaluate('RISK_WHY(Range("A1"))')
    assert len(engine.starts) == 2 and "install.bat" in why and "Python did not start" in why
    engine.broken = False
    app.run("XlrRestart")
    assert app.evaluate("RISK_VERSION()").startswith("xlrisk ")


@pytest.mark.parametrize("link", ["'C:\\Users\\O''Neil\\XLSTART\\xlrisk.xlam'!", "XLRISK.xlam!", "_xludf.", ""])
def test_links_are_repaired(excel, link):
    assert (
        excel[0].run("XlrUnlinked", f"={link}VAR_T('My prices'!B:B)+{link}ES_T(B:B)")
        == "=VAR_T('My prices'!B:B)+ES_T(B:B)"
    )


def test_re_entering_touches_only_our_formulas(excel):
    app, _ = excel
    app.sheet(1).set_value("C1", "=_xludf.GEV_INV(0.95,0,1,0.5)")
    app.sheet(1).set_value("C2", "=SUM(A3:A4)")
    assert app.evaluate("XlrReenter(ActiveWorkbook)") == "Re-entered 1 formulas."
    assert (app.sheet(1).formula("C1"), app.sheet(1).value("C2")) == ("=GEV_INV(0.95,0,1,0.5)", -3)
