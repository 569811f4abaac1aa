"""The steps of the reader of holdings: the roles of columns, the form of a table, and the labels that lines keep."""

import pytest

from tests.test_floors import PACKAGE, imports_of
from tests.trades.reading import cells, knows, read
from xlrisk.inputs.holdings.finding.sheet_finder import find_sheet
from xlrisk.inputs.holdings.form_choice import choose_form
from xlrisk.inputs.holdings.table.form import CONVERTED, PLAIN, TRADES
from xlrisk.inputs.holdings.table.header import Evidence

FLOORS = ["faults", "trade", "kinds", "table", "sides", "lines", "amounts", "classifier", "columns", "terms", "finding"]


def sheet_of(table):
    return find_sheet(list(enumerate(cells(table), 1)), "position", knows, {})


@pytest.mark.parametrize(
    ("header", "entries", "role", "field", "evidence"),
    [
        ("Market Value", (1000, 2000), "market value", "market value", Evidence.WHOLE_HEADER),
        ("Notional", (1000, 2000), "value", "notional", Evidence.WHOLE_HEADER),
        ("Clean Price", (99, 101), "other", "price", Evidence.WHOLE_HEADER),
        ("Coupon (bp)", (450, 300), "coupon", "coupon", Evidence.WHOLE_HEADER),
        ("Average Cost", (9, 11), "cost", "cost", Evidence.WORD),
        ("CP", ("call", "put"), "call put", "call put", Evidence.WHOLE_HEADER),
        ("CP", ("Big Bank", "Small Bank"), "other", "other", Evidence.CELLS),
        ("Maturity", ("Open-ended", "Short"), "aside", "aside", Evidence.CELLS),
        ("Colour", ("red", "blue"), "", "", Evidence.NONE),
    ],
)
def test_a_column_has_a_role_and_the_evidence_for_it(header, entries, role, field, evidence):
    column = sheet_of(f"Ticker,Quantity,{header}|ACME,10,{entries[0]}|BOLT,30,{entries[1]}").columns[2]
    assert (column.role, column.field, column.evidence) == (role, field, evidence)


@pytest.mark.parametrize(
    ("table", "options", "form"),
    [
        ("Ticker,Value|ACME,100|BOLT,50", {}, PLAIN),
        ("Ticker,Value,Currency|ACME,100,USD|BOLT,50,USD", {"base": "USD"}, PLAIN),
        ("Ticker,Value,Currency|ACME,100,USD|BOLT,50,EUR", {"base": "USD"}, CONVERTED),
        ("Ticker,Value,Currency|Cash,100,USD|Cash,50,EUR", {"base": "USD"}, TRADES),
        ("Ticker,Type,Exposure|ACME,Stock,100|OILF,Future,50", {}, PLAIN),
        ("Ticker,Type,Quantity|ACME,Stock,100|OILF,Future,50", {}, TRADES),
        ("Ticker,Value|ACME,100|ACME 250117C00240000,50", {}, TRADES),
    ],
)
def test_the_form_of_a_table(table, options, form):
    assert choose_form(sheet_of(table), options, always_converts=False).sheet.form is form


@pytest.mark.parametrize(
    ("first_headers", "options", "ids", "sectors"),
    [
        ("Type,Ticker,Value", {}, ("b", "c", "d"), ("Tech", "Energy", "Autos")),
        ("Type,Ticker,Value", {"base": "USD"}, ("b", "d", "a"), ("Tech", "Autos", "None of them")),
        ("Type,Underlying,Quantity", {}, ("a", "b", "d"), ("None of them", "Tech", "Autos")),
    ],
)
def test_every_line_that_is_held_keeps_its_id_and_labels(first_headers, options, ids, sectors):
    lines = [
        "cash,EUR,5,a,EUR,None of them",
        "stock,ACME,100,b,USD,Tech",
        "stock,OILF,0,c,USD,Energy",
        "stock,BOLT,50,d,EUR,Autos",
        ",Total,155,,,",
    ]
    holdings = read("|".join([f"{first_headers},Id,Currency,Sector", *lines]), **options)
    assert holdings.labels[holdings.labels.id_header] == ids
    assert holdings.labels["Sector"] == sectors
    assert [{"a": 5, "b": 100, "c": 0, "d": 50}[line] for line in ids] == holdings.amounts.tolist()


def test_no_step_imports_from_a_later_one():
    folder = PACKAGE / "inputs" / "holdings"
    files = list(folder.glob("*/*.py"))
    assert {file.parent.name for file in files} == set(FLOORS[2:])
    for file in files:
        used = {name.split(".")[3] for name in imports_of(file) if name.startswith("xlrisk.inputs.holdings.")}
        assert used <= set(FLOORS[: FLOORS.index(file.parent.name) + 1]), file.name
