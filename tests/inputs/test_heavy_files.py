"""Files with stray cells, long blanks, another date system or too much in them."""

import io
import re
import struct
import subprocess
import sys
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.inputs.workbook_files import ods, serial, unzipped, xls, xlsb, xlsx, zipped
from tests.support import ROOT, call, xlrisk
from xlrisk.engine.core import limits
from xlrisk.engine.core.errors import BadInput
from xlrisk.inputs.files import delimited
from xlrisk.inputs.files.file_reader import FileOptions, read_file
from xlrisk.inputs.files.formats import package

RETURNS = np.random.default_rng(1).normal(0, 0.01, 300).round(6).tolist()
DAYS = np.busday_offset("2020-01-01", np.arange(300)).tolist()
TABLE = [["Return"], *([value] for value in RETURNS)]
FORMATS = pytest.mark.parametrize("write", [xlsx, xlsb, xls, ods])
SHEET = "xl/worksheets/sheet1.xml"


def sheet(rows, top=1, left=1):
    return {(i, j): cell for i, row in enumerate(rows, top) for j, cell in enumerate(row, left) if cell is not None}


def filled(cells):
    return sheet(map(cells.row, range(cells.filled)))


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    def save(content, name="book"):
        path = folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return str(path)

    folder = tmp_path_factory.mktemp("files")
    return save


@pytest.fixture(scope="module")
def read(saved):
    return lambda content, **options: read_file(saved(content), FileOptions(**options))


@FORMATS
@given(
    st.dictionaries(st.tuples(st.integers(1, 2500), st.integers(1, 30)), st.sampled_from([0.0, 1.5, "a"]), min_size=1)
)
def test_every_cell_keeps_its_place(read, write, cells):
    assert filled(read(write({"Data": cells}))) == cells


@pytest.mark.parametrize("write", [xlsx, xlsb, ods])
@pytest.mark.parametrize(("place", "name"), [((1_048_576, 52), "AZ1048576"), ((5000, 16_384), "XFD5000")])
def test_a_far_stray_cell_is_named(read, write, place, name):
    with pytest.raises(BadInput, match=f"sheet Data of book is filled as far as {name}, .* limit is 20,000,000"):
        read(write({"Data": sheet(TABLE) | {place: "x"}}))


def test_two_stray_cells_are_both_named(read):
    with pytest.raises(BadInput, match="as far as A900000 and ZZ1,"):
        read(xlsx({"Data": sheet(TABLE) | {(900_000, 1): 1, (1, 702): 1}}))


@FORMATS
def test_a_near_stray_cell_is_read(read, write):
    cells = read(write({"Data": sheet(TABLE) | {(5000, 250): "x"}}))
    assert call("VAR_HIST", cells, 0.95) == pytest.approx(-np.quantile(RETURNS, 0.05))


@FORMATS
def test_a_stray_cell_does_not_hide_the_numbers_of_another_sheet(read, write):
    content = write({"Old": sheet([["1.5"], ["2.5"]], 500) | {(65_536, 256): "x"}, "New": sheet(TABLE)})
    with pytest.raises(BadInput, match="has data on the sheets Old, New"):
        read(content)
    assert filled(read(content, sheet="new")) == sheet(TABLE)


@pytest.mark.skipif(sys.platform != "linux", reason="reads the memory that Linux reports")
def test_stray_cells_on_other_sheets_and_a_footer_of_commas_cost_no_memory(saved):
    files = [saved("\n".join(map(str, RETURNS * 100)) + "\n" + "," * 16_000, "footer")]
    for write in (xlsx, xlsb, xls, ods):
        notes = {(1, 1): "Read me", (65_536, 256) if write is xls else (1_048_576, 16_384): "x"}
        files.append(saved(write({"Notes": notes, "Data": sheet(TABLE), "More": notes}), write.__name__))
    script = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
from xlrisk.inputs.files.file_reader import FileOptions, read_file
print([read_file(file, FileOptions()).filled for file in sys.argv[1:]], open("/proc/self/status").read())
"""
    done = subprocess.run([sys.executable, "-c", script, *files], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout.startswith("[30000, 301, 301, 301, 301]"), done.stderr
    assert int(re.search(r"VmHWM:\s*(\d+)", done.stdout)[1]) < 250_000


RESPELLINGS = {
    "no references to cells": lambda xml: re.sub(rb'<c r="[A-Z]\d+"', b"<c", xml),
    "references last": lambda xml: re.sub(rb'<c (r="\w+")', rb'<c s="0" \1', xml),
    "a prefix": lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
    "indented": lambda xml: re.sub(rb"(<c |<v>|</c>|<row)", rb"\n  \1", xml),
    "a false extent": lambda xml: xml.replace(b'ref="A1"', b'ref="A1:XFD1048576"'),
    "formatted blanks": lambda xml: xml.replace(
        b"</sheetData>", b'<row r="999999"><c r="XFC999999" s="1"/><c r="XFD999999" s="1"></c></row></sheetData>'
    ),
}


@pytest.mark.parametrize("respell", RESPELLINGS.values(), ids=RESPELLINGS)
def test_sheets_as_other_programs_write_them(read, respell, monkeypatch):
    def respelled(cells):
        parts = unzipped(xlsx({"Data": cells, "Notes": {(1, 1): "Read me"}}))
        return zipped(parts | {SHEET: respell(parts[SHEET])})

    monkeypatch.setattr(package, "CHUNK_BYTES", 1000)
    assert filled(read(respelled(sheet(TABLE)))) == sheet(TABLE)
    with pytest.raises(BadInput, match="as far as AZ1048576"):
        read(respelled(sheet(TABLE) | {(1_048_576, 52): 1}))


def test_repeats_in_an_ods_file_count(read):
    parts = unzipped(ods({"Data": {(1, 1): 1.5}}))
    xml = parts["content.xml"].replace(b"<table:table-row>", b'<table:table-row table:number-rows-repeated="25000">')
    xml = xml.replace(b"office:value=", b'table:number-columns-repeated="1000" office:value=')
    with pytest.raises(BadInput, match="ALL25000, so it spans 25,000,000 cells"):
        read(zipped(parts | {"content.xml": xml}))


def claiming(content, part, size):
    """The zip file, whose directory says that the part inflates to that size."""
    entry = content.rindex(part.encode()) - 46
    return content[: entry + 24] + struct.pack("<I", size) + content[entry + 28 :]


@pytest.mark.parametrize(
    ("write", "part", "limit"),
    [(xlsx, SHEET, 600), (xlsx, "xl/styles.xml", 600), (xlsb, SHEET[:-3] + "bin", 300), (ods, "content.xml", 900)],
)
def test_a_size_is_checked_before_inflating_and_a_false_one_is_found_out(read, write, part, limit):
    content = write({"Data": sheet(TABLE)})
    with pytest.raises(BadInput, match=f"once inflated, is 1,00., and the limit is {limit}"):
        read(claiming(content, part, 10**9))
    with pytest.raises(BadInput, match="cannot be read as a workbook"):
        read(claiming(content, part, 20))


def test_a_huge_sheet_that_is_not_read_does_no_harm(read):
    content = xlsx({"Words": sheet([["a"]] * 200), "Data": sheet(TABLE)})
    assert filled(read(claiming(content, SHEET, 10**9))) == sheet(TABLE)


@FORMATS
def test_a_damaged_workbook_is_refused_in_words(read, write):
    content = write({"Data": sheet(TABLE)})
    with pytest.raises(BadInput, match="cannot be read as a workbook"):
        read(content[:700])
    if zipfile.is_zipfile(io.BytesIO(content)):
        parts = unzipped(content)
        for name in parts:
            try:
                assert filled(read(zipped(parts | {name: b"\x9c\x01\x02ab"}))) == sheet(TABLE)
            except BadInput as error:
                assert "book" in str(error)


def test_a_text_file_is_refused_by_its_size_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as stream:
        stream.truncate(501_000_000)
    with pytest.raises(BadInput, match="size in MB of huge.csv is 501, and the limit is 500"):
        read_file(str(tmp_path / "huge.csv"), FileOptions())


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("line", "count", "words"),
    [
        ("1.5", 1001, "lines in book is 1,001"),
        ("1.5;2;3;4", 260, "filled cells in book is 1,03"),
        ("1" + ";" * 99, 60, "fields in book, with the blank ones, is 6,0"),
    ],
)
def test_a_text_file_is_refused_by_its_count_unsplit(read, monkeypatch, ending, line, count, words):
    monkeypatch.setattr(limits, "CELLS", 1000)
    monkeypatch.setattr(limits, "TEXT_FIELDS", 5000)
    monkeypatch.delattr(delimited, "_split")
    with pytest.raises(BadInput, match=words):
        read((line + ending) * count)


def test_commas_in_quotes_part_no_cells(read, monkeypatch):
    monkeypatch.setattr(limits, "CELLS", 1000)
    monkeypatch.setattr(delimited, "_CHUNK", 50)
    assert read('"1,234,567.5","2,345,678.5"\n' * 490).filled == 490


def test_a_stray_field_is_named(read):
    with pytest.raises(BadInput, match="line 9001 is filled as far as field 16,001"):
        read("\n".join(map(str, RETURNS * 30)) + "\n" + "," * 16_000 + "x")


def test_a_sheet_saved_as_text_has_a_sheets_limit(read, monkeypatch):
    monkeypatch.setattr(limits, "CELLS", 1000)
    saved_sheet = "1.5,,,,,,,,,\n" * 100 + ",,,,,,,,,\n" * 100
    assert read(saved_sheet).filled == 100
    with pytest.raises(BadInput, match="line 201 is filled as far as field 10, .* limit is 1,000"):
        read(saved_sheet + ",,,,,,,,,x")


@pytest.mark.parametrize("dated_across", [False, True])
def test_blank_lines_above_dated_returns(read, dated_across):
    rows = [["Date", "Return"], *zip(DAYS[::-1], RETURNS[::-1], strict=True)]
    lines = (",".join(map(str, row)) for row in (zip(*rows, strict=True) if dated_across else rows))
    found = call("VAR_HIST", read("\n" * 400 + "\n".join(lines)), 0.95, None, None, None, "window=100")
    assert found == pytest.approx(-np.quantile(RETURNS[-100:], 0.05))


@pytest.mark.parametrize("blank", ["\n", "\r\n", " \n", ";;\n"])
@pytest.mark.parametrize("count", [400, 3000])
def test_blank_lines_above_a_table(read, blank, count):
    text = "Return\n" + "\n".join(f"{value:f}".replace(".", ",") + ";" for value in RETURNS)
    text = text.replace("Return", "Return;")
    assert call("VAR_HIST", read(blank * count + text), 0.95) == pytest.approx(-np.quantile(RETURNS, 0.05))
    with pytest.raises(BadInput, match="is empty"):
        read(blank * count)
    with pytest.raises(BadInput, match=f"line {count + 3} has 3 fields"):
        read(blank * count + "A;B\n1;2\n1;2;3\n")


@FORMATS
@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize("formatted", [False, True])
def test_dates_of_either_system(saved, write, from_1904, formatted):
    """Prices that are in the range of serial numbers stay prices."""
    prices = (40_000 * np.cumprod(1 + np.array(RETURNS))).round().tolist()
    dates = DAYS if formatted else [serial(day, from_1904) for day in DAYS]
    file = saved(write({"Data": sheet([["Date", "Nikkei"], *zip(dates, prices, strict=True)])}, from_1904))
    done = xlrisk("calc", "PRICE_RETURNS", file, "diff")
    last = DAYS[-1] if formatted or from_1904 else serial(DAYS[-1], False)
    assert done.stdout.splitlines()[-1] == f"{last},{prices[-1] - prices[-2]:.0f}", done.stderr


def test_dates_from_1904_along_a_row(read):
    rows = [["Date", *(serial(day, True) for day in DAYS)], ["Fund", *RETURNS]]
    assert [cell.date() for cell in read(xlsx({"Data": sheet(rows)}, True)).row(0)[1:]] == DAYS


@pytest.mark.parametrize("value", [b"<v/>", b"<v />", b"<v></v>"])
def test_a_far_number_with_no_value_is_a_blank(read, value):
    parts = unzipped(xlsx({"Data": sheet(TABLE)}))
    far = b'<row r="1048576"><c r="AZ1048576" t="n">%b</c></row></sheetData>' % value
    parts[SHEET] = parts[SHEET].replace(b"</sheetData>", far)
    assert filled(read(zipped(parts))) == sheet(TABLE)


def test_the_cells_of_a_large_sheet_are_counted_before_they_are_placed(read, monkeypatch):
    monkeypatch.setattr(limits, "CELLS", 300)
    with pytest.raises(BadInput, match="the number of cells in sheet Data of book is 301, and the limit is 300"):
        read(xlsx({"Data": sheet(TABLE)}))


def test_lines_of_blank_fields_take_no_memory_of_their_own():
    rows = delimited._split("A,B,\n" + ",,\n" * 1000 + "1,2,\n", ",")
    assert rows == [["A", "B", ""], *[["", "", ""]] * 1000, ["1", "2", ""]]
    assert len(set(map(id, rows))) == 3
