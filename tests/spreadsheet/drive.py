"""Runs in the Python that has `uno`: recalculates workbooks in headless LibreOffice, and reports their cells.

LibreOffice 7 has fixed arrays where Excel has spills, so each array formula is given its result's size here.
"""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from references import with_reference_flags

SEND = """
Function XlrSend(request)
  Static script As Object
  If IsNull(script) Then script = createUnoService("com.sun.star.script.provider.MasterScriptProviderFactory") _
    .createScriptProvider("").getScript("vnd.sun.star.script:bridge.py$send?language=Python&location=user")
  Dim rows, i As Long, j As Long
  rows = script.invoke(Array(request), Array(), Array())
  Dim cells(UBound(rows), UBound(rows(0)))
  For i = 0 To UBound(rows) : For j = 0 To UBound(rows(0)) : cells(i, j) = rows(i)(j) : Next j : Next i
  If UBound(rows) + UBound(rows(0)) = 0 Then XlrSend = cells(0, 0) Else XlrSend = cells
End Function
"""
# In place of SEND, for an engine that cannot start.
SEND_NOTHING = """
Function XlrSend(request)
  If request(0) = "RISK_VERSION" Then XlrSend = "The xlrisk engine is not running." Else XlrSend = CVErr(2042)
End Function
"""
FORMULAS, EVERYTHING = 16, 1 + 2 + 4 + 16


def properties(**values):
    return tuple(PropertyValue(name, 0, value, 0) for name, value in values.items())


def wrappers(signatures, engine_starts):
    lines = [SEND if engine_starts else SEND_NOTHING]
    for name, count in signatures.items():
        lines += [
            f"Function {name}(flags{''.join(f', Optional p{i}' for i in range(count))})",
            f"  Dim a({count + 1})",
            f'  a(0) = "{name}"',
            "  a(1) = flags",
        ]
        lines += [f"  If Not IsMissing(p{i}) Then a({i + 2}) = p{i}" for i in range(count)]
        lines += [f"  {name} = XlrSend(a)", "End Function"]
    return "\n".join(lines)


def take_formulas(document, functions):
    """Removes every formula, as one that was loaded before its function existed stays #NAME?."""
    plain, arrays = [], []
    for sheet in document.Sheets:
        while True:
            blocks = sheet.queryContentCells(FORMULAS).RangeAddresses
            if not blocks:
                break
            for block in blocks:
                cell = sheet.getCellByPosition(block.StartColumn, block.StartRow)
                if cell.getArrayFormula():
                    area = sheet.createCursorByRange(cell)
                    area.collapseToCurrentArray()
                    at = area.RangeAddress
                    formula = with_reference_flags(cell.Formula[2:-1], functions)
                    arrays.append([sheet, at.StartColumn, at.StartRow, formula, (area.Rows.Count, area.Columns.Count)])
                    area.setArrayFormula("")
                elif cell.Formula.startswith("="):
                    plain.append((cell, with_reference_flags(cell.Formula, functions)))
                    cell.Formula = ""
    return plain, arrays


def area_of(sheet, left, top, size):
    return sheet.getCellRangeByPosition(left, top, left + size[1] - 1, top + size[0] - 1)


def spill(document, arrays):
    """Resizes arrays until all fit, since one's size may follow from another's."""
    document.Sheets.insertNewByName("scratch", document.Sheets.Count)
    probe = document.Sheets.getByName("scratch").getCellRangeByPosition(0, 0, 0, 0)

    def measure(formula):
        probe.setArrayFormula(f"=ROWS({formula})*10000+COLUMNS({formula})")
        document.calculate()
        size = divmod(int(probe.getCellByPosition(0, 0).Value), 10000)
        probe.setArrayFormula("")
        return size if min(size) else (1, 1)

    for _ in range(6):
        settled = True
        for entry in arrays:
            sheet, left, top, formula, size = entry
            if size != (1, 1) and (wanted := measure(formula)) != size:
                area_of(sheet, left, top, size).setArrayFormula("")
                if area_of(sheet, left, top, wanted).queryContentCells(EVERYTHING).Count:
                    raise RuntimeError(f"#SPILL!: something is in the way of {formula} on {sheet.Name}")
                area_of(sheet, left, top, wanted).setArrayFormula(f"={formula}")
                entry[4], settled = wanted, False
                document.calculate()
        if settled:
            break
    document.Sheets.removeByName("scratch")


def contents(sheet):
    area = sheet.createCursor()
    area.gotoEndOfUsedArea(False)
    return sheet.getCellRangeByPosition(0, 0, area.RangeAddress.EndColumn, area.RangeAddress.EndRow).DataArray


def name_heights(document, names):
    cell = document.Sheets.getByIndex(0).getCellRangeByPosition(60, 0, 60, 0)
    heights = {}
    for name in names:
        cell.setArrayFormula(f"=ROWS({name})")
        document.calculate()
        heights[name] = cell.getCellByPosition(0, 0).Value
        cell.setArrayFormula("")
    return heights


def all_contents(document):
    return {sheet.Name: contents(sheet) for sheet in document.Sheets}


def enter_formulas(document, job, signatures):
    """Enters every formula again, with the job's functions and on its pasted data, and calculates them all."""
    document.enableAutomaticCalculation(False)
    plain, arrays = take_formulas(document, signatures)
    for name, rows in job.get("paste", {}).items():
        sheet = document.Sheets.getByName(name)
        sheet.clearContents(EVERYTHING)
        area_of(sheet, 0, 0, (len(rows), len(rows[0]))).DataArray = [
            ["" if c is None else c for c in row] for row in rows
        ]
    if job.get("functions", True):
        libraries = document.BasicLibraries
        library = (
            libraries.getByName("Standard") if libraries.hasByName("Standard") else libraries.createLibrary("Standard")
        )
        library.insertByName("Xlrisk", wrappers(signatures, job.get("engine", True)))
    for cell, formula in plain:
        cell.Formula = formula
    for sheet, left, top, formula, size in arrays:
        area_of(sheet, left, top, size).setArrayFormula(f"={formula}")
    document.enableAutomaticCalculation(True)
    document.calculateAll()
    if "paste" in job:
        spill(document, arrays)
        document.calculateAll()


def edit_without_functions(document, sheet, cell, number):
    """Only what depends on the cell is recalculated, and the rest keep their values, as saved values do in Excel.

    Opening the file would not show that, since LibreOffice then recalculates every array formula.
    """
    document.BasicLibraries.getByName("Standard").removeByName("Xlrisk")
    document.Sheets.getByName(sheet).getCellRangeByName(cell).Value = number


def recalculate(desktop, job, signatures):
    document = desktop.loadComponentFromURL(
        Path(job["file"]).as_uri(), "_blank", 0, properties(Hidden=True, MacroExecutionMode=4)
    )
    result = {}
    if "edit" in job:
        result["opened"] = all_contents(document)
    enter_formulas(document, job, signatures)
    result["sheets"] = all_contents(document)
    result["heights"] = name_heights(document, job.get("names", []))
    if "edit" in job:
        edit_without_functions(document, *job["edit"])
        result["edited"] = all_contents(document)
    document.close(True)
    return result


def main(folder):
    plan = json.loads((folder / "plan.json").read_text())
    scripts = folder / "profile" / "user" / "Scripts" / "python"
    scripts.mkdir(parents=True)
    shutil.copy(Path(__file__).with_name("bridge.py"), scripts)
    pipe = f"pipe,name=xlrisk{os.getpid()};urp;"
    office = subprocess.Popen(
        [
            "soffice",
            "--headless",
            "--norestore",
            f"-env:UserInstallation={(folder / 'profile').as_uri()}",
            f"--accept={pipe}",
        ],
        env=os.environ | {"PATH": "/usr/bin:/bin", "XLRISK_WORKER": json.dumps(plan["worker"])},
        start_new_session=True,
    )
    try:
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
        for _ in range(600):
            try:
                context = resolver.resolve(f"uno:{pipe}StarOffice.ComponentContext")
                break
            except NoConnectException:
                time.sleep(0.2)
        desktop = context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
        results = {key: recalculate(desktop, job, plan["signatures"]) for key, job in plan["jobs"].items()}
        (folder / "results.json").write_text(json.dumps(results))
    finally:
        os.killpg(office.pid, signal.SIGKILL)


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    main(Path(sys.argv[1]))
    os._exit(0)  # In an orderly exit, UNO frees its types while its own thread still uses them, and may crash.
