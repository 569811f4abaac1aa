"""A desk's range gives the clean range's number, or an error that names the cause and the row."""

import datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import call, col, named, refusal, returns, three_assets, warnings_of
from xlrisk import samples, udfs
from xlrisk.inputs.cells.dates import to_serial

ROWS = [[day, round(price, 2)] for day, price in samples.prices("SP500", since=2018)[1:]]
PRICES = [price for _, price in ROWS]
CLEAN = udfs.EWMA_VAR(col(PRICES))  # EWMA depends on every value and on their order.
NA, DIV0, SPILL, SKIPPED = -2146826246, -2146826281, -2146826243, -2147352572


def inserted(row, at=100, rows=ROWS):
    return [*rows[:at], row, *rows[at:]]


HOLIDAY = ROWS[99][0] + datetime.timedelta(hours=12)
LAYOUTS = {
    "a flat list": PRICES,
    "a row with a label": [["Close", *PRICES, None]],
    "dates across": [["Date", *(day for day, _ in ROWS)], ["Close", *PRICES]],
    "tuples": tuple(map(tuple, ROWS)),
    "an array": np.array(PRICES),
    "a series": pd.Series(dict(ROWS[::-1]), name="Close"),
    "a whole column": [["Close"], *col(PRICES), *[[None]] * 1_048_000],
    "a desk's range": [
        ["Desk prices", None],
        [None, None],
        ["Date", "SPX"],
        *inserted([HOLIDAY, "#N/A"])[::-1],
        [None, None],
        ["", ""],
    ],
    "titles with values": [["As of", datetime.date(2019, 1, 2)], ["Notional", 1e6], ["Date", "PX_LAST"], *ROWS],
    "a numeric ticker": [["Date", 7203.0], *ROWS],
    "blank columns": [[None, day, None, price] for day, price in ROWS],
    "shuffled": [ROWS[i] for i in np.random.default_rng(0).permutation(len(ROWS))],
    "shuffled serials": [[to_serial(ROWS[i][0]), PRICES[i]] for i in np.random.default_rng(0).permutation(len(ROWS))],
    "a repeated row": inserted(ROWS[5]),
    "a row counter": [[i, price] for i, price in enumerate(PRICES)],
    "decimals": [[Decimal(str(price))] for price in PRICES],
    "pennies": [[round(100 * price)] for price in PRICES],
    **{
        f"missing as {gap!r}": inserted([gap], rows=col(PRICES))
        for gap in (None, "", " ", "#N/A", NA, float(NA), "null", "NA", ".", "#N/A N/A", np.nan)
    },
    **{
        f"numbers as {form}": [[form.format(price)] for price in PRICES]
        for form in ("{}", " {:,.2f} ", "${:,.2f}", "{:.2f} €", "USD {}", "{:+.6e}")
    },
    "decimal commas": [[f"{price:,.2f}".translate(str.maketrans(",.", ".,"))] for price in PRICES],
    "spaced thousands": [[f"{price:,.2f}".translate(str.maketrans(",.", "\u00a0,"))] for price in PRICES],
    "serial dates": [[to_serial(day), price] for day, price in ROWS[::-1]],
    "yyyymmdd": [[int(f"{day:%Y%m%d}"), price] for day, price in ROWS[::-1]],
    "aware datetimes": [[day.replace(tzinfo=datetime.UTC), price] for day, price in ROWS[::-1]],
    **{
        f"dates as {form}": [[day.strftime(form), price] for day, price in ROWS[::-1]]
        for form in [
            "%Y-%m-%d",
            "%Y%m%d",
            "%d/%m/%Y",
            "%m/%d/%Y",
            "%d.%m.%y",
            "%y/%m/%d",
            "%d-%b-%y",
            "%b %d, %Y",
            "%A, %d %B %Y",
            "%Y-%m-%dT16:00:00Z",
            "%Y-%m-%d 00:00:00-05:00",
            "%m/%d/%Y 4:00 PM",
            "%d%b%Y",
            "%Y年%m月%d日",
        ]
    },
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_it_gives_the_clean_ranges_number(layout):
    assert udfs.EWMA_VAR(LAYOUTS[layout]) == pytest.approx(CLEAN, rel=1e-12)


@given(st.lists(st.integers(1, 240), max_size=20), st.booleans(), st.integers(0, 3))
def test_holidays_titles_and_order_never_change_the_number(holidays, newest_first, titles):
    rows = [*ROWS, *([ROWS[i][0] + datetime.timedelta(hours=1), "#N/A"] for i in set(holidays))]
    rows.sort(key=lambda row: row[0], reverse=newest_first)
    assert udfs.EWMA_VAR([*[["Prices", None]] * titles, *rows]) == CLEAN


@pytest.mark.parametrize(
    "cell", ["oops", "#DIV/0!", DIV0, SPILL, float(SPILL), "#N/A Requesting Data...", True, float("inf"), "1.2.3", "+"]
)
@pytest.mark.parametrize("at", [0, 3, 251])
def test_a_bad_cell_is_named_by_row_and_column(cell, at):
    message = udfs.VAR_T([["Date", "SPX"], *inserted([HOLIDAY, cell], at)])
    assert message.startswith(f"#VALUE! data row {at + 2}, column 2 (SPX)")


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (inserted(["oops"], 4, col(PRICES)), "row 5, column 1"),
        (inserted([ROWS[5][0], 1.0]), "row 101 repeats the date 2018-01-09 of row 6"),
        (inserted([None, 2700.0]), "row 101 has a value but no date"),
        (inserted(["soon", 2700.0]), "row 101, column 1"),
        (inserted(["2018-02-30", 2700.0]), "row 101, column 1"),
        ([[f"01/{month:02}/2020", 100.0 + month] for month in range(1, 13)], "dates=dmy or dates=mdy"),
        (
            [
                [day.replace(day=day.month, month=day.day) if day.day <= 12 else f"{day:%d/%m/%Y}", price]
                for day, price in ROWS
            ],
            "swapped",
        ),
        (col(["1,234", "1,240", "1,238"]), "decimal=point or decimal=comma"),
        (col(["1,5", "1.25", "1,75"]), "row 2"),
        ([[price if i % 3 else None] for i, price in enumerate(PRICES)], "missing=skip"),
        (np.abs(returns()[:500]) + 1e-9, "kind=losses"),
        (1 + returns()[:500], "kind="),
        (np.cumsum(returns()[:2000]), "crosses zero"),
        (np.array(PRICES) / 1e5, "yield"),
        (np.column_stack([PRICES, returns()[:251]]), "mixed"),
        ([["Return"], *col(PRICES)], "header"),
        ([["Close"], *col(returns()[:251])], "header"),
        ([["Loss/Gain"], *col(returns()[:251])], "kind=losses"),
        ([["10y yield"], *col(np.array(PRICES) / 1000)], "change=diff"),
        ([[to_serial(day)] for day, _ in ROWS], "looks like dates"),
        (col(range(1, 101)), "kind="),
        ([["Price"], [None]], "no numbers"),
        (None, "required"),
    ],
)
def test_what_is_unclear_is_refused_with_its_remedy(data, words):
    assert words in refusal("VAR_NORMAL", data)


def test_the_remedies_work():
    monthly = [[f"01/{month:02}/2020", PRICES[month]] for month in range(12, 0, -1)]
    assert call("EWMA_VOL", monthly, None, "dates=dmy") == call("EWMA_VOL", PRICES[1:13])
    assert call("EWMA_VAR", PRICES[::-1], None, None, None, None, "order=newest_first") == CLEAN
    assert call("PRICE_RETURNS", col(["1,234", "1,240"]), "diff", "decimal=point") == [[6]]
    sparse = [[price if i % 3 else None] for i, price in enumerate(PRICES)]
    assert call("EWMA_VOL", sparse, None, "missing=skip") == call("EWMA_VOL", [row for row in sparse if row[0]])
    assert "row 101" in refusal("EWMA_VOL", inserted([None], rows=col(PRICES)), None, "missing=error")
    assert warnings_of("EWMA_VOL", inserted([NA], rows=col(PRICES))) == "1 row was skipped for a missing value"


def test_a_column_that_starts_late_or_ends_early_is_counted():
    rows = [["a", "b"], [None, None], *([price, price if 9 < i < 249 else None] for i, price in enumerate(PRICES))]
    assert not warnings_of("VAR_NORMAL", rows)
    assert named(call("DATA_CHECK", rows))["Rows skipped"] == 12
    assert "row 3, column 2" in refusal("VAR_NORMAL", rows, None, None, None, None, "missing=error")
    assert not warnings_of("VAR_NORMAL", [row[:1] for row in rows], None, None, None, None, "missing=error")


def test_intraday_rows_are_ordered_by_their_times():
    rows = [[datetime.datetime(2018, 1, 2) + datetime.timedelta(minutes=i), price] for i, price in enumerate(PRICES)]
    assert udfs.EWMA_VAR(rows[::-1]) == CLEAN


def test_an_index_in_the_range_of_serial_dates_is_an_asset():
    dow = np.round(np.array(PRICES) * 15)
    assert np.shape(call("VAR_NORMAL", np.column_stack([dow, PRICES]))) == (1, 2)


def test_real_prices_and_their_returns_are_told_apart_at_every_length():
    for name in ("SP500", "WTI"):
        prices = np.array([row[1] for row in samples.prices(name)[1:] if row[1]])
        for length in (15, 30, 60, 100, 250):
            for start in range(0, 4700, 47):
                assert named(call("DATA_CHECK", prices[start : start + length]))["Kind"] == "prices"
                assert named(call("DATA_CHECK", returns(name)[start : start + length]))["Kind"] == "returns"


def test_percent():
    x, var = returns()[-500:], call("VAR_HIST", returns()[-500:])
    signed = [[f"({-100 * r:.12f}%)" if r < 0 else f"{100 * r:.12f}%"] for r in x]
    assert call("VAR_HIST", signed, 0.99, 1e6) == pytest.approx(1e6 * var)
    for data in (100 * x, signed):
        assert call("VAR_HIST", data, 0.99, None, 1, None, "units=percent") == pytest.approx(100 * var)
        assert call("VAR_HIST", data, 0.99, 1e6, 1, None, "units=percent") == pytest.approx(1e6 * var)
    message = refusal("VAR_HIST", 100 * x, 0.99, 1e6)
    assert "units=percent" in message and "kind=pnl" in message
    assert call("VAR_HIST", 100 * x, 0.99, 2, 1, None, "kind=pnl") == pytest.approx(200 * var)


@pytest.mark.parametrize("level", [0.99, 0.01, 99, "99%", "1%", " 0,99 ", [[0.99]], None, SKIPPED, [[None]], ""])
def test_levels(level):
    assert udfs.EWMA_VAR(PRICES, level) == CLEAN


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        *(((level,), "level must be") for level in (0, 1, 7, 100, -0.5, "high", True, NA)),
        *(((0.99, 1, horizon), "horizon") for horizon in (0, 2.5, -1, "ten")),
        ((0.99, "lots"), "position"),
        ((0.99, NA), "position"),
        ((0.99, 1, 1, 1.5), "decay"),
        ((0.99, 1, 1, None, "knd=prices"), "did you mean kind?"),
        ((0.99, 1, 1, None, "kind=prics"), "did you mean prices?"),
        ((0.99, 1, 1, None, "threshold=1"), "does not apply"),
        ((0.99, 1, 1, None, "prices"), "name=value"),
        ((0.99, 1, 1, 0.9, "decay=0.8"), "twice"),
        ((0.99, 1, 1, None, "window=9999"), "window=9999"),
    ],
)
def test_bad_arguments(arguments, words):
    assert words in refusal("EWMA_VAR", PRICES, *arguments)


@pytest.mark.parametrize(
    "options",
    [
        "Kind = Prices ; window=100;",
        "kind=prices, window=100",
        [["kind", "prices"], ["window", 100.0], ["units", None], [None, None]],
        [["kind=prices"], ["window=100"]],
    ],
)
def test_options_as_text_or_a_range(options):
    assert call("EWMA_VOL", PRICES, None, options) == call("EWMA_VOL", PRICES[-101:])


BOOK = [
    ["a", "b", "c", "unused"],
    *([*row, "junk" if i == 50 else None] for i, row in enumerate(three_assets().tolist())),
]


@pytest.mark.parametrize(
    "position",
    [
        [["C", 3], ["a", 1], [" B ", -2]],
        [["Asset", "Value"], ["c", "3"], ["a", "$1.00"], ["b", "(2)"], [None, None]],
        [["Desk", "Ticker", "Market value"], ["x", "a", 4], ["y", "a", -3], ["x", "b", -2], ["y", "c", 3]],
        [["x", "a", 1], ["x", "b", -2], ["y", "c", 3]],
        [["Value", "Sector", "Book", "Asset"], [1, "s", "x", "a"], [-2, "s", "x", "b"], [3, "s", "x", "c"]],
        [["b", "a", "c"], [-2, 1, 3]],
        [["Positions", None], ["Asset", "Value"], ["a", 1], ["b", -2], ["c", 3], ["Total", 2]],
        {"a": 1, "b": -2, "c": 3},
        pd.Series({"c": 3, "a": 1, "b": -2}),
    ],
)
def test_positions_are_matched_by_name(position):
    assert call("VAR_HIST", BOOK, 0.99, position) == pytest.approx(-np.quantile(three_assets() @ [1, -2, 3], 0.01))


@pytest.mark.parametrize(
    ("position", "words"),
    [
        ([1, 2], "2 amounts"),
        ([1, None, 3, 4], "no amount"),
        ([["a", 1], ["gold", 2]], '"gold"'),
        ([["a", None], ["b", 2]], "(a) has no amount"),
        ([["a", "tbd"], ["b", 2]], "(a)"),
        ([["a", "#N/A"], ["b", 2]], "(a) has no amount"),
        ([["a", 1], ["unused", 2]], "junk"),
        ([["Asset", "Shares"], ["a", 1]], "needs prices"),
    ],
)
def test_bad_positions(position, words):
    assert words in refusal("VAR_HIST", BOOK, 0.99, position)


def test_shares_of_differences_are_not_multiplied_by_the_price():
    expected = -10 * np.quantile(np.diff(PRICES), 0.01)
    assert call("VAR_HIST", PRICES, 0.99, 10, 1, None, "change=diff; holdings=shares") == pytest.approx(expected)


def test_marginals_follow_names_and_an_unclear_order_is_refused():
    data, position = [row[:3] for row in BOOK], [["c", 3], ["a", 1], ["b", -2]]
    expected = call("COPULA_VAR", data, 0.99, [1, -2, 3], 1, ["t", "t", "normal"])
    assert call("COPULA_VAR", data, 0.99, position, 1, [["C", "normal"], ["a", "t"], ["b", "t"]]) == expected
    assert call("COPULA_VAR", BOOK, 0.99, position, 1, ["normal", "t", "t"]) == expected
    assert "different orders" in refusal("COPULA_VAR", data, 0.99, position, 1, ["normal", "t", "t"])


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("RISK_TABLE", lambda held, options: (0.99, held, 1, "copula", options)),
        ("RISK_CONTRIB", lambda held, options: (0.99, held, 1, "copula", options)),
        ("RISK_WHATIF", lambda held, options: (0.99, held, [["a", 1]], "copula", options)),
        ("ROLLING_VAR", lambda held, options: (0.99, held, 290, "copula", options)),
        ("MODEL_RANK", lambda held, options: (0.99, held, 250, "copula, hist", options)),
        ("STRESSED_VAR", lambda held, options: (0.99, held, 1, "copula", f"{options}; window=290")),
        ("FRTB_ES", lambda held, options: (held, 10, f"{options}; method=copula")),
    ],
)
def test_every_function_matches_a_list_of_marginals_to_the_position(name, arguments):
    def figures(data, held, marginals):
        cells = call(name, data, *arguments(held, f"marginals={marginals}; paths=2000"))
        return sorted(cell for cell in np.array(cells, dtype=object).ravel() if isinstance(cell, float))

    data, ordered, reverse = [row[:3] for row in BOOK[:301]], [["a", 1], ["c", 3]], [["c", 3], ["a", 1]]
    expected = figures(data, ordered, "empirical,normal")
    assert figures(data, reverse, "normal,empirical") == pytest.approx(expected, rel=1e-12)
    assert figures(data, ordered, "normal,empirical") != pytest.approx(expected, rel=1e-3)
    assert "different orders" in refusal(name, data, *arguments([*reverse, ["b", -2]], "marginals=normal,t,t"))
