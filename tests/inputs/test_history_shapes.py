"""The shape of a table is judged across all of it: bars, preambles, grids of months, and dates that are spoilt."""

import datetime

import numpy as np
import pytest

import xlrisk
from tests.inputs.clean import DAYS as ALL_DAYS
from tests.inputs.clean import PRICES, changes, dated, ewma_var, hist_var, table
from tests.inputs.routes import as_file, as_range, first_remedy
from tests.support import call, named, refusal, same

DAYS = ALL_DAYS[-800:]
CLOSE = PRICES[-800:, 0].round(2)
RIGHT = ewma_var(changes(CLOSE))  # It depends on the order of the rows.
RNG = np.random.default_rng(21)


def ewma(rows, options=None):
    return xlrisk.evaluate("EWMA_VAR", as_range(rows), options=options)


def bars(close):
    opening = np.append(close[0], close[:-1]) + RNG.normal(0, 1, len(close)).round(2)
    high = np.maximum(opening, close) + RNG.uniform(0, 8, len(close)).round(2)
    low = np.minimum(opening, close) - RNG.uniform(0, 8, len(close)).round(2)
    return np.array([opening, high, low, close, RNG.integers(1000, 90_000, len(close))])


@pytest.mark.parametrize("flat", [slice(0, 650), slice(150, 800), slice(100, 700)], ids=str)
@pytest.mark.parametrize("step", [1, -1])
def test_bars_with_no_header_are_known_wherever_they_are_not_flat(flat, step):
    fields = bars(CLOSE)
    fields[:4, flat] = CLOSE[flat]
    fields[4, flat] = 1
    result = ewma(table("DOHLCV", DAYS, *fields)[1:][::step])
    assert (result.value, result.warnings) == (same(RIGHT), ())


def test_bars_whose_early_rows_have_only_a_close():
    fields = bars(CLOSE)
    fields[[0, 1, 2, 4], :650] = np.nan
    assert ewma(table("DOHLCV", DAYS, *fields)[1:]).value == same(RIGHT)


INPUTS = [
    ["Stand:", datetime.datetime(2024, 1, 1)],
    *([f"Hinweis {letter}:", "siehe Methode"] for letter in "ABCDEFG"),
    [],
    *([f"Annahme {letter}", None, 1.5 * k, None, 100] for k, letter in enumerate("ABCDEFGHIJKLMNOP")),
    ["Welcher Satz?", None, "LT"],
    [],
]


@pytest.mark.parametrize("repeats", [1, 4])
@pytest.mark.parametrize("clock", ["dates", "years", "none"])
def test_inputs_above_the_table_are_left_out(clock, repeats):
    moves = changes(PRICES[-201:, :2])
    rows = table(["A", "B"], *moves.T)
    if clock != "none":
        times = DAYS[-200:] if clock == "dates" else range(1820, 2020)
        rows = table(["Date" if clock == "dates" else "Year", "A", "B"], times, *moves.T)
    result = ewma([*INPUTS * repeats, *rows])
    assert (result.value, result.warnings) == (same([[ewma_var(moves[:, 0]), ewma_var(moves[:, 1])]]), ())


MONTHLY = RNG.normal(0.6, 3, 120).round(2)
MONTHLY[MONTHLY == 0] = 0.01
MONTHLY[:4] = MONTHLY[-5:] = np.nan
BY_YEAR = MONTHLY.reshape(10, 12)
TOTALS = (100 * (np.nanprod(1 + BY_YEAR / 100, axis=1) - 1)).round(2)
OF_MONTHS = ewma_var(MONTHLY[4:-5])
HEADERS = {
    "English": "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec",
    "French": "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
    "Hungarian": "január február március április május június július augusztus szeptember október november december",
    "Czech": "Led Úno Bře Dub Kvě Čvn Čvc Srp Zář Říj Lis Pro",
    "Greek": "Ιαν Φεβ Μαρ Απρ Μαϊ Ιουν Ιουλ Αυγ Σεπ Οκτ Νοε Δεκ",
    "Japanese": " ".join(f"{month}月" for month in range(1, 13)),
    "initials": "J F M A M J J A S O N D",
    "Roman": "I II III IV V VI VII VIII IX X XI XII",
    "unknown": "ม.ค. ก.พ. มี.ค. เม.ย. พ.ค. มิ.ย. ก.ค. ส.ค. ก.ย. ต.ค. พ.ย. ธ.ค.",
}


def grid(months, spelt=lambda value: value, blank=None):
    cells = [[blank if np.isnan(value) else spelt(value) for value in row] for row in BY_YEAR.tolist()]
    lines = zip(range(2014, 2024), cells, TOTALS.tolist(), strict=True)
    return [["Year", *months, "YTD"], *([year, *row, spelt(total)] for year, row, total in lines)]


def turned(rows):
    return [list(column) for column in zip(*as_range(rows), strict=True)]


ENGLISH = grid(HEADERS["English"].split())


@pytest.mark.parametrize("months", [*(text.split() for text in HEADERS.values()), range(1, 13)], ids=[*HEADERS, "1-12"])
@pytest.mark.parametrize("turn", [list, turned])
def test_a_grid_of_years_by_months_is_one_series(months, turn):
    result = ewma(turn(grid(months, blank="–")))
    assert (result.value, result.warnings) == (same(OF_MONTHS), ())


@pytest.mark.parametrize(
    "rows",
    [
        pytest.param([ENGLISH[0], *ENGLISH[:0:-1]], id="newest first"),
        pytest.param([row[:-1] for row in ENGLISH], id="no total"),
        pytest.param([[row[0], row[-1], *row[1:-1]] for row in ENGLISH], id="the total first"),
        pytest.param([[row[0], *row[12:0:-1]] for row in ENGLISH], id="December first"),
        pytest.param([["Fund"], ["Since", 2014], [], *ENGLISH, ["Average", *[0.5] * 13]], id="a title and a summary"),
        pytest.param([[None, *row] for row in [*ENGLISH[:-1], ["2023*", *ENGLISH[-1][1:]]]], id="a footnote"),
        pytest.param(
            [[*row[:4], "Q1" if row is ENGLISH[0] else 9.0, *row[4:]] for row in ENGLISH], id="a quarter's total"
        ),
        pytest.param(
            grid(ENGLISH[0][4:13] + ENGLISH[0][1:4]),
            id="fiscal years",
        ),
    ],
)
def test_other_grids_of_months(rows):
    result = ewma(rows)
    assert (result.value, result.warnings) == (same(OF_MONTHS), ())


def test_a_grid_of_percent_text_in_a_file(tmp_path):
    rows = grid(HEADERS["French"].split(), lambda value: f"{value:.2f}%".replace(".", ","))
    assert call("EWMA_VAR", as_file(rows, tmp_path, delimiter=";"), 0.99, 1e6) == same(1e4 * OF_MONTHS)


def test_the_title_of_a_grid_gives_its_unit():
    assert call("EWMA_VAR", as_range([["Monthly returns (%)"], *ENGLISH]), 0.99, 1e6) == same(1e4 * OF_MONTHS)


def test_a_grid_has_dates_and_names_its_own_cells():
    check = named(call("DATA_CHECK", as_range(ENGLISH)))
    assert (check["First date"], check["Last date"]) == (datetime.datetime(2014, 5, 1), datetime.datetime(2023, 7, 1))
    spoilt = as_range(ENGLISH)
    spoilt[3][7] = "oops"
    assert "row 4, column 8" in refusal("EWMA_VAR", spoilt)
    assert "row 8, column 4" in refusal("EWMA_VAR", turned(spoilt))


def test_a_benchmark_under_each_year_is_a_second_series():
    rows = [["Year", None, *ENGLISH[0][1:]]]
    for year, *cells in ENGLISH[1:]:
        rows += [[year, "Fund", *cells], [None, "Peers", *(cell and 2 * cell for cell in cells)]]
    assert ewma(rows).value == same([[OF_MONTHS, 2 * OF_MONTHS]])
    assert ewma(rows, "column=Peers").value == same(2 * OF_MONTHS)


def test_a_second_grid_is_left_out_with_a_warning():
    result = ewma([*ENGLISH, [], *grid(HEADERS["English"].split(), lambda value: 2 * value)])
    assert result.value == same(OF_MONTHS) and "left out" in result.warnings[0]


@pytest.mark.parametrize("names", [[*"ABCDEFGHIJKL"], [*range(1, 16)], ["MAR", "JUN", "DEC", *"BCEGHIKLP"]])
def test_yearly_returns_of_many_assets_are_no_grid(names):
    moves = RNG.normal(0.05, 0.2, (len(names), 30))
    rows = as_range(table(["Year", *map("P{}".format, names)], range(1990, 2020), *moves))
    assert call("VAR_HIST", rows, 0.9) == same([[hist_var(column, 0.9) for column in moves]])


def test_one_column_of_a_grid_can_be_asked_for():
    assert call("VAR_HIST", as_range(ENGLISH), 0.8, None, 1, None, "column=YTD") == same(hist_var(TOTALS, 0.8))


def swapped(day):
    return day.replace(month=day.day, day=day.month) if day.day <= 12 else day


@pytest.mark.parametrize("step", [1, -1])
def test_dates_that_became_decimals(step):
    days = [float(f"{day.day}.{day:%m%Y}") for day in DAYS]
    assert ewma(table(["Tarih", "A"], days[::step], CLOSE[::step])).value == same(RIGHT)


@pytest.mark.parametrize("values", [CLOSE[1:], changes(CLOSE)], ids=["prices", "returns"])
def test_days_and_months_that_were_swapped_are_swapped_back(values):
    result = ewma(dated(list(map(swapped, DAYS[1:])), A=values))
    assert result.value == same(ewma_var(changes(values) if values[0] > 1 else values))
    assert "swapped" in result.warnings[0]


@pytest.mark.parametrize("step", [1, -1])
def test_dates_that_turn_a_price_into_noise_are_refused(step):
    days = [float(f"{day.month}.{day:%d%y}") for day in DAYS]
    rows = as_range(table(["Date", "A"], days[::step], CLOSE[::step]))
    message = refusal("EWMA_VAR", rows)
    assert "dates are probably wrong" in message
    assert ewma(rows, first_remedy(message)).value == same(RIGHT)


def test_dates_that_are_swapped_in_one_year_are_doubted():
    days = [swapped(day) if day.year == 2017 else day for day in DAYS]
    (warning,) = (text for text in ewma(dated(days, A=CLOSE)).warnings if "dates are probably wrong" in text)
    assert ewma(dated(days, A=CLOSE), first_remedy(warning)).value == same(RIGHT)


@pytest.mark.parametrize(
    "order",
    [np.argsort(CLOSE), np.argsort(-CLOSE), RNG.permutation(800), np.roll(np.arange(800), 300)],
    ids=["by price", "by price, falling", "shuffled", "two blocks"],
)
def test_true_dates_in_any_order_are_trusted(order):
    result = ewma(dated([DAYS[i] for i in order], A=CLOSE[order]))
    assert (result.value, result.warnings) == (same(RIGHT), ())


@pytest.mark.parametrize("form", ["%d%m%Y", "%m%d%Y", "%y%m%d"])
def test_dates_as_digits_in_other_orders(form):
    result = ewma(dated([int(format(day, form)) for day in DAYS[::-1]], A=CLOSE[::-1]))
    assert (result.value, result.warnings) == (same(RIGHT), ())


def test_dates_in_japanese_eras():
    days = ["S64.1.6", "H1.1.9", "平成31年4月26日", "R1.5.7"]
    check = named(call("DATA_CHECK", dated(days, A=CLOSE[:4])))
    assert check["Last date"] == datetime.datetime(2019, 5, 7)


@pytest.mark.parametrize("parts", [("year", "month", "day"), ("day", "month", "year"), ("month", "day", "year")])
def test_parts_of_dates_are_known_by_their_cells(parts):
    columns = [[getattr(day, part) for day in DAYS[::-1]] for part in parts]
    result = ewma(table("XYZA", *columns, CLOSE[::-1]))
    assert (result.value, result.warnings) == (same(RIGHT), ())


@pytest.mark.parametrize("years", [2019.0 - np.arange(200), 2019 - np.arange(200) / 12], ids=["whole", "decimal"])
def test_years_are_known_under_any_header(years):
    assert ewma(table(["Rok", "A"], years.round(4), CLOSE[:200][::-1])).value == same(ewma_var(changes(CLOSE[:200])))


def test_zeros_that_pad_a_grid_are_no_months():
    result = ewma(grid(HEADERS["English"].split(), blank=0.0))
    assert result.value == same(OF_MONTHS) and "9 in all" in result.warnings[0]


def test_a_grid_of_quarters_is_doubted():
    rows = table(["Year", "Q1", "Q2", "Q3", "Q4"], range(1990, 2020), *RNG.normal(0, 0.05, (4, 30)))
    assert "quarters" in ewma(rows).warnings[0]


def test_a_code_that_looks_like_an_amount_names_the_assets():
    rows = [["Date", "D1", "Value"]]
    for day, price in zip(DAYS, CLOSE.tolist(), strict=True):
        rows += [[day, "EUR1", price], [day, "GBP1", 2 * price]]
    assert ewma(rows).value == same([[RIGHT, RIGHT]])


def test_rows_that_were_sorted_by_a_column_that_is_not_used():
    other = CLOSE + RNG.normal(0, 0.5, 800)
    order = np.argsort(other)
    result = ewma(dated([DAYS[i] for i in order], A=CLOSE[order], B=other[order]), "column=A")
    assert (result.value, result.warnings) == (same(RIGHT), ())
