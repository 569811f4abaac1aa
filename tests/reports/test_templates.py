import html
import io
import re
import zipfile

import openpyxl
import pytest

from tests.support import ROOT, close
from xlrisk.reports import templates
from xlrisk.reports.kit import notice
from xlrisk.udfs import FUNCTIONS


def parts(content):
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        return {name: package.read(name).decode() for name in package.namelist() if name != "docProps/core.xml"}


def shipped(name):
    return parts((ROOT / "workbooks" / f"{name}.xlsx").read_bytes())


def pieces(xml):
    """The text, with each saved value as a number, since the last digits differ between machines."""
    return [
        float(piece) if i % 2 else piece
        for i, piece in enumerate(re.split(r"(?<=v>)(-?[\d.]+(?:[eE][-+]?\d+)?)(?=</)", xml))
    ]


@pytest.mark.parametrize("name", templates.WORKBOOKS)
def test_the_shipped_workbook_is_not_stale(name):
    built, saved = parts(templates.build(name)), shipped(name)
    assert built.keys() == saved.keys()
    assert not [part for part in built if not close(pieces(built[part]), pieces(saved[part]), 1e-6)], (
        "run: xlrisk templates"
    )


@pytest.mark.parametrize("name", templates.TEMPLATES)
def test_formulas_are_bare_and_dynamic_with_saved_values(name):
    package = shipped(name)
    sheets = "".join(xml for part, xml in package.items() if part.startswith("xl/worksheets/sheet"))
    ours = [
        cell for cell in re.findall(r"<c [^>]*><f.*?</c>", sheets) if set(re.findall(r"(\w+)\(", cell)) & set(FUNCTIONS)
    ]
    assert ours and all('cm="1"' in cell and 't="array"' in cell and "<v>" in cell for cell in ours)
    for xml in package.values():  # Excel allows no array formula in merged cells.
        assert not set(re.findall(r'<mergeCell ref="(\w+):', xml)) & set(re.findall(r't="array" ref="(\w+)', xml))
    assert all('t="str"' in cell for cell in re.findall(r"(<c [^>]*>)<f[^>]*>[^<]*</f><v></v>", sheets))
    assert not re.search(r"_xludf|\[1\]!|<f></f>|XLRISK_", sheets)
    assert ("fullCalcOnLoad" in package["xl/workbook.xml"]) == (name == "self_test")
    assert ("is simulated" if name == "book_report" else "Yahoo Finance") in package["xl/sharedStrings.xml"]
    for chart in (xml for part, xml in package.items() if part.startswith("xl/charts/chart")):
        assert chart.count("<c:title>") == 3 and "<c:pt " in chart


@pytest.mark.parametrize("name", [name for name in templates.WORKBOOKS if name != "self_test"])
def test_the_summary_prints_on_one_page(name):
    summary = shipped(name)["xl/worksheets/sheet1.xml"]
    assert 'fitToPage="1"' in summary and not re.search("fitTo(Height|Width)", summary)


@pytest.mark.parametrize("name", templates.TEMPLATES)
def test_the_notice_watches_every_xlrisk_formula(name):
    calling, watched = set(), set()
    for sheet in openpyxl.load_workbook(ROOT / "workbooks" / f"{name}.xlsx"):
        formulas = [cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]
        for cell in formulas:
            text = getattr(cell.value, "text", cell.value)
            if sheet.title == notice.SHEET:
                watched |= set(re.findall(r"ERROR\.TYPE\((.*?)\)", text.replace("'", "").replace("$", "")))
            elif set(re.findall(r"(\w+)\(", text)) & set(FUNCTIONS):
                calling.add(f"{sheet.title}!{cell.coordinate}")
    assert calling and watched == calling


def test_the_folder_holds_what_the_command_builds():
    assert {file.stem for file in (ROOT / "workbooks").iterdir()} == set(templates.WORKBOOKS)


@pytest.mark.parametrize("name", templates.TEMPLATES)
def test_no_string_in_a_formula_is_longer_than_excel_allows(name):
    formulas = re.findall(r"<f[^>]*>([^<]*)</f>", "".join(shipped(name).values()))
    strings = [string for formula in formulas for string in re.findall(r'"((?:[^"]|"")*)"', html.unescape(formula))]
    assert 200 < max(len(string.replace('""', '"')) for string in strings) <= 255
