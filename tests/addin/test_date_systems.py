"""A workbook that counts its dates from 1904 gives the figures of one that counts from 1900."""

import datetime
import itertools

import pytest

from tests.invariance import draws
from tests.support import close, warnings_of
from xlrisk import samples
from xlrisk.addin import dispatcher, packing
from xlrisk.inputs.cells.date_system import counting_from
from xlrisk.inputs.cells.grid import ERROR_NUMBERS
from xlrisk.udfs import FUNCTIONS, examples

DAY_ZERO = {1900: datetime.datetime(1899, 12, 30), 1904: datetime.datetime(1904, 1, 1)}
PRICES = samples.prices("SP500", since=2004)[:1700]
CLOSES = dict(PRICES[1:])
START, END = datetime.datetime(2008, 9, 12), datetime.datetime(2008, 10, 10)
HEADER = ["Scenario", "Start", "End"]
LEHMAN = 1e6 * (CLOSES[END] / CLOSES[START] - 1)


def stored(value, year):
    """As a workbook holds it."""
    if isinstance(value, list):
        return [stored(item, year) for item in value]
    if isinstance(value, datetime.datetime):
        return (value - DAY_ZERO[year]) / datetime.timedelta(days=1)
    return float(value) if type(value) is int else value


def assert_same_in(years, name, arguments):
    """The formula's year is first. Python's own dates say which cells of the result are dates."""
    outcome = FUNCTIONS[name].evaluate(*arguments)
    value = outcome.value if outcome.error is None else ERROR_NUMBERS[outcome.error.excel_error]
    dated = value if isinstance(value, list) else [[value]]
    expected = [[2042 if cell == "#N/A" else cell for cell in row] for row in stored(dated, years[0])]
    got = dispatcher.answer(name, "", list(map(stored, arguments, years[1:])), years)
    got = got if isinstance(got, list) else [[got]]
    if name == "DATA_CHECK":  # It says in what form the dates came.
        of_dates = {"Dates from", "Dates"}
        got, expected = ([row for row in table if of_dates.isdisjoint(row[:2])] for table in (got, expected))
    assert close(got, expected), (years, outcome.why)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_function_in_one_workbook_and_with_each_table_in_another(name):
    drawn = [call.values() for call in draws.calls(name, [FUNCTIONS[name]], 1)]
    for arguments in [examples.arguments(FUNCTIONS[name]), *drawn]:
        assert_same_in([1904] * (1 + len(arguments)), name, arguments)
        for position, argument in enumerate(arguments, 1):
            if stored(argument, 1900) != stored(argument, 1904):
                years = [1900] * (1 + len(arguments))
                years[position] = 1904
                assert_same_in(years, name, arguments)


@pytest.mark.parametrize("years", list(itertools.product([1900, 1904], repeat=4)))
def test_scenarios_trades_and_options_each_count_from_their_own_year(years):
    assert_same_in(years, "STRESS_PNL", [PRICES, 1e6, [HEADER, ["Lehman", START, END]]])
    market = samples.market()
    assert_same_in(years, "BOOK_VALUE", [market, samples.TRADES, [["base", "USD"], ["date", market[-1][0]]]])


@pytest.mark.parametrize(("counted", "read"), list(itertools.product([1900, 1904], repeat=2)))
def test_an_array_of_another_workbooks_dates_is_given_away_by_its_weekdays(counted, read):
    with counting_from(read):
        said = warnings_of("VAR_HIST", stored(PRICES, counted))
    assert (f"counts from {counted}" in said) == (counted != read)


def stress(data, scenario, *years):
    table = dispatcher.answer("STRESS_PNL", "", (data, 1e6, [HEADER, scenario]), years)
    return dict(zip(*table[:2], strict=True))


@pytest.mark.parametrize("send", [list, packing.packed])
@pytest.mark.parametrize(("caller", "data"), [(1904, 1904), (1900, 1904), (1904, 1900), (0, 1904), (1900, 1900)])
def test_dates_as_text_find_their_days_and_come_back_in_the_formulas_system(caller, data, send):
    prices = send(stored(PRICES, data))
    assert stress(prices, ["Lehman", "2008-09-12", "2008-10-10"], caller, data, 0, 0)["P&L"] == pytest.approx(LEHMAN)
    rolling = dispatcher.answer("ROLLING_VAR", "", (prices,), (caller, data))
    assert rolling[-1][0] == stored(PRICES[-1][0], caller or data)


def test_the_same_numbers_are_other_days_in_the_other_system():
    prices = packing.packed(stored(PRICES, 1904))
    scenario = ["Lehman", "2004-09-13", "2004-10-11"]
    figures = [stress(prices, scenario, year, year, 0, 0)["P&L"] for year in (1904, 1900, 1904)]
    assert figures[0] == figures[2] != figures[1]


def test_through_the_vba(excel, engine):
    excel.evaluate("Worksheets.Add()").vba_set("Name", "Old")
    engine.sheets_of_1904.add("Old")
    old, new = excel.sheet("Old"), excel.sheet("Sheet1")
    for row, (day, price) in enumerate(stored(PRICES[1150:1250], 1904), 1):
        old.set_value(f"A{row}", day)
        old.set_value(f"B{row}", price)
    for sheet, year in ((old, 1904), (new, 1900)):
        for column, header, cell in zip("DEF", HEADER, ["Lehman", *stored([START, END], year)], strict=True):
            sheet.set_value(f"{column}1", header)
            sheet.set_value(f"{column}2", cell)

    def entered(sheet, scenarios):
        sheet.set_value("H1", f"=INDEX(STRESS_PNL(Old!A1:B100,1000000,{scenarios}),2,2)")
        new.set_value("H2", f"=RISK_WHY({'Old!' if sheet is old else ''}H1)")
        return sheet.value("H1"), new.value("H2")

    def typed(start, end):
        return f'{{"Scenario","Start","End";"Lehman",{start},{end}}}'

    right = (pytest.approx(LEHMAN), "No warnings")
    assert entered(old, typed(*stored([START, END], 1904))) == right
    assert entered(new, "Old!D1:F2") == right
    assert entered(new, typed('"2008-09-12"', '"2008-10-10"')) == right
    assert entered(new, "D1:F2") == right
