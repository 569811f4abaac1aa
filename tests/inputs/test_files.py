"""Files as people save them give the clean file's table."""

import datetime

import openpyxl
import pytest
import xlsxwriter

from tests.support import call
from xlrisk import samples
from xlrisk.engine.core.errors import BadInput
from xlrisk.inputs.files.file_reader import FileOptions, read_file
from xlrisk.udfs import FUNCTIONS

ROWS = [[day, round(a, 2), round(b, 2)] for day, a, b in samples.prices("SP500", "NASDAQ", since=2018)[1:60]]
NAMES = ["Société", "NASDAQ"]
BOTH = call("PRICE_RETURNS", [["Date", *NAMES], *ROWS], "diff")


def lines(header, form, rows=ROWS):
    return "\n".join([*header.split("\n"), *(form.format(*row) for row in rows)]) + "\n"


def european(text):
    return text.replace(".", ",").replace("/", ".")


def changes(tmp_path, content, **options):
    path = tmp_path / "prices.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    outcome = FUNCTIONS["PRICE_RETURNS"].evaluate(read_file(str(path), FileOptions(**options)), "diff")
    if outcome.error:
        raise outcome.error
    return outcome.value


PLAIN = lines("Date,Société,NASDAQ", "{:%Y-%m-%d},{},{}")
TWO_ASSETS = {
    **{
        encoding: PLAIN.encode(encoding)
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "double spaced": PLAIN.replace("\n", "\n\n"),
    "decomposed accents": PLAIN.replace("é", "e\u0301"),
    "tabs": PLAIN.replace(",", "\t"),
    "spaces": PLAIN.replace(",", " "),
    "declared separator": "sep=|\n" + PLAIN.replace(",", "|"),
    "semicolons and decimal commas": european(lines("Datum;Société;NASDAQ", "{:%d/%m/%Y};{};{}")),
    "quoted thousands": lines("Date,Société,NASDAQ", '"{:%b %d, %Y}","{:,.2f}","${:,.2f}"'),
    "titles and a footer": "Closing prices\nExported, by hand\n\n" + PLAIN + "\nTotal,1,2\nSource: the desk\n",
    "a pandas index": lines(
        ",Date,Société,NASDAQ", "{3},{0:%Y-%m-%d},{1},{2}", [[*row, i] for i, row in enumerate(ROWS)]
    ),
    "R row names": lines("Société,NASDAQ", "{:%Y-%m-%d},{},{}"),
    "a column of words": lines("Date,Société,Currency,NASDAQ", "{:%Y-%m-%d},{},USD,{}"),
    "long": lines("date,ticker,price", "{0:%Y-%m-%d},Société,{1}\n{0:%Y-%m-%d},NASDAQ,{2}"),
    "a volume beside the assets": lines("Date,Société,Volume,NASDAQ", "{:%Y-%m-%d},{},7,{}"),
    "long with fields": lines(
        "Symbol,Date,Open,Adj Close,Volume", "Société,{0:%Y%m%d},1,{1},9\nNASDAQ,{0:%Y%m%d},1,{2},9"
    ),
    "yfinance": lines(
        "Price,Close,Close,Volume,Volume\nTicker,Société,NASDAQ,Société,NASDAQ\nDate,,,,", "{:%Y-%m-%d},{},{},5,6"
    ),
    "quantmod": lines("Index,Société.Close,Société.Adjusted,NASDAQ.Volume,NASDAQ.Adjusted", "{:%Y-%m-%d},1,{},5,{}"),
    "Bloomberg fields": lines(",Société,,NASDAQ,\nDates,PX_LAST,PX_VOLUME,PX_LAST,PX_VOLUME", "{:%m/%d/%Y},{},5,{},6"),
    "Bloomberg blocks": lines(
        "Société,,,NASDAQ,\nDate,PX_LAST,,Date,PX_LAST",
        "{0:%m/%d/%Y},{1},,{2:%m/%d/%Y},{3}",
        [[*a[:2], *b[::2]] for a, b in zip(ROWS, ROWS[::-1], strict=True)],
    ),
}
ONE_ASSET = {
    "Yahoo": lines("Date,Open,High,Low,Close,Adj Close,Volume", "{0:%Y-%m-%d},1,2,3,{2},{1},1000")
    + "2018-12-25,null,null,null,null,null,null\n",
    "no adjusted close": lines("Date,Close/Last,Volume,Open", "{0:%m/%d/%Y},${1},1000,${2}", ROWS[::-1]),
    "FRED": lines("observation_date,SP500\n2018-01-01,.", "{0:%Y-%m-%d},{1}"),
    "Bloomberg": lines(
        "Security,SPX Index\nStart Date,1/2/2018\nPeriod,D\n\nDate,PX_LAST,PX_VOLUME", "{0:%m/%d/%Y},{1},5"
    )
    + "12/25/2018,#N/A N/A,0\n",
    "decimal commas alone": european(lines("Kurs", "{1}")),
    "thousands alone": lines("Close", "{1:,.2f}"),
}


@pytest.mark.parametrize("form", TWO_ASSETS)
def test_two_assets(tmp_path, form):
    assert changes(tmp_path, TWO_ASSETS[form]) == BOTH


@pytest.mark.parametrize("form", ONE_ASSET)
def test_one_asset(tmp_path, form):
    found = changes(tmp_path, ONE_ASSET[form])
    assert [row[-1] for row in found[1:]] == [row[1] for row in BOTH[1:]] and len(found[0]) <= 2


@pytest.mark.parametrize("header", ["Stock,Bond", "Asset,ID", "Gold price,Fund NAV"])
def test_assets_named_like_other_things_are_kept(tmp_path, header):
    assert changes(tmp_path, PLAIN.replace("Société,NASDAQ", header))[1:] == BOTH[1:]


def test_a_position_finds_its_asset_under_a_fields_name():
    rows = [["Date", "A.Adjusted", "B Close"], *ROWS]
    assert call("VAR_T", rows, 0.99, [["b", 2], ["a", 1]]) == call("VAR_T", rows, 0.99, [1, 2])


def test_tickers_that_are_also_fields_are_kept(tmp_path):
    assert len(changes(tmp_path, PLAIN.replace("Société,NASDAQ", "LOW,OPEN"))[0]) == 3


@pytest.mark.parametrize(
    ("content", "words", "settled"),
    [
        (lines("Date,A,B", "{:%d/%m/%Y},{},{}", ROWS[:6]), "dates=dmy", {"dates": "dmy"}),
        (lines("Date;A", "{0:%Y-%m-%d};{1:,.0f}"), "decimal=point", {"decimal": "point"}),
        (european(lines("", "{1:.2f}")), "--decimal comma", {"decimal": "comma"}),
        (lines("Date,A,B", "{:%Y-%m-%d},{:,.2f},{:,.2f}"), "line 2 has 5 fields", None),
        (
            lines("date,ticker,price", "{0:%Y-%m-%d},A,{1}\n{0:%Y-%m-%d},A,{2}"),
            "row 3 repeats the date 2018-01-02 of row 2",
            None,
        ),
        (lines("Date,Volume", "{0:%Y-%m-%d},{1}").replace("Volume", "A") + '"2018-12-25,5\n1\n2\n3\n', "quote", None),
        ("", "empty", None),
        (b"\x89PNG\x00\x01\x02" + bytes(range(1, 200)), "neither", None),
        (b"PK\x03\x04 cut short", "cannot be read as a workbook", None),
    ],
)
def test_what_is_ambiguous_names_its_flag(tmp_path, content, words, settled):
    with pytest.raises(BadInput, match=words):
        changes(tmp_path, content)
    if settled:
        assert changes(tmp_path, content, **settled)


def test_long_form_with_numeric_tickers(tmp_path):
    found = changes(tmp_path, lines("ticker,date,close", "7203,{0:%Y%m%d},{1}\n6758,{0:%Y%m%d},{2}"))
    assert found == [["Date", "7203", "6758"], *BOTH[1:]]


def test_another_code_page(tmp_path):
    assert changes(tmp_path, PLAIN.replace("Société", "Газпром").encode("cp1251"), encoding="cp1251")[0][1] == "Газпром"


def workbook(tmp_path, spoil=None, sheets=("Notes", "Data")):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx", {"default_date_format": "yyyy-mm-dd"}) as book:
        for name in sheets:
            sheet = book.add_worksheet(name)
            for i, row in enumerate([["Read me"]] if name == "Notes" else [["Date", *NAMES], *ROWS], 2):
                sheet.write_row(i, 1, row)
        if spoil:
            sheet.write_row(70, 1, [datetime.date(2018, 12, 25), None, 1])
            sheet.write_formula(70, 2, "=X1", None, spoil)
    return (tmp_path / "book.xlsx").read_bytes()


def test_workbooks(tmp_path):
    assert changes(tmp_path, workbook(tmp_path)) == changes(tmp_path, workbook(tmp_path, "#N/A")) == BOTH
    with pytest.raises(BadInput, match='row 71, column 3 .* holds "#DIV/0!"'):
        changes(tmp_path, workbook(tmp_path, "#DIV/0!"))
    two = workbook(tmp_path, sheets=("Old", "New"))
    with pytest.raises(BadInput, match="--sheet"):
        changes(tmp_path, two)
    assert changes(tmp_path, two, sheet="new") == BOTH


def test_a_formula_that_was_never_calculated_is_no_holiday(tmp_path):
    book = openpyxl.Workbook()
    for row in [[100], [101], ["=A2+1"], [103]]:
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(BadInput, match="no saved value in A3"):
        changes(tmp_path, (tmp_path / "book.xlsx").read_bytes())
