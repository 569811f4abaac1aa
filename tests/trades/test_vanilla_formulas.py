"""OPTION_PRICE and OPTION_IMPLIED_VOL: the published figures, ranges, and the slips that people make."""

import csv
import datetime
import math
from fractions import Fraction

import numpy as np
import pytest

import xlrisk
from tests.support import REFERENCE, call, col, named, needs_reference, refusal, warnings_of

PUT = {"call_put": "put", "spot": 100, "strike": 105, "years": 0.5, "rate": 0.04, "vol": 0.25, "dividend": 0.01}
GREEKS = ("Delta", "Gamma", "Vega", "Theta", "Rho")


def put(**changes):
    return list((PUT | changes).values())


def rows_of(name):
    with (REFERENCE / "books" / name).open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def course_figures(row, style):
    years = float(row["DaysToMaturity"]) / float(row["DayPerYear"])
    terms = [row[name] for name in ("Option Type", "Underlying", "Strike")]
    terms += [years, *(row[name] for name in ("RiskFreeRate", "ImpliedVol", "DividendRate"))]
    return named(call("OPTION_PRICE", *terms, f"style={style}; output=greeks"))


def published(row):
    last = row["id"].split(".")[-1].title()
    figure = last if last in GREEKS else "Price"
    if row["id"].startswith("ft545"):
        option = rows_of("ft545_test12_1.csv")[int(row["inputs"].split()[-1]) - 1]
        return course_figures(option, row["convention"].split(";")[0])[figure]
    kind, *parts = row["inputs"].split("; ")
    given = {name: float(Fraction(value)) for name, value in (part.split("=") for part in parts)}
    if "F" in given:
        given |= {"S": given["F"], "q": given["r"]}
    if "price" in given:
        return call("OPTION_IMPLIED_VOL", kind, *(given[name] for name in ("S", "K", "T", "r", "price", "q")))
    terms = [kind, *(given[name] for name in ("S", "K", "T", "r", "vol", "q"))]
    if row["id"].startswith("alo"):
        return call("OPTION_PRICE", *terms, "style=american") - call("OPTION_PRICE", *terms)
    return named(call("OPTION_PRICE", *terms, "output=greeks"))[figure]


@needs_reference
def test_every_published_option_figure():
    rows = [row for row in rows_of("figures.csv") if row["inputs"].startswith(("call;", "put;", "ft545_test12"))]
    assert len(rows) >= 16
    for row in rows:
        expected = float(row["recomputed" if row["status"] == "wrong as printed" else "printed"])
        assert published(row) == pytest.approx(expected, abs=float(row["tolerance"]), rel=0), row["id"]


@needs_reference
def test_the_courses_european_values_and_greeks():
    for option, row in zip(rows_of("ft545_test12_1.csv"), rows_of("ft545_testout12_1.csv"), strict=True):
        expected = {"Price": float(row["Value"])} | {name: float(row[name]) for name in GREEKS}
        assert course_figures(option, "european") == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize("style", ["european", "american"])
def test_the_formulas_invert_each_other_and_are_the_api(style):
    price = call("OPTION_PRICE", *put(), f"style={style}")
    assert price == float(xlrisk.option_price(**PUT, style=style))
    assert call("OPTION_IMPLIED_VOL", *put(vol=price), f"style={style}") == pytest.approx(0.25, abs=1e-10)
    assert float(xlrisk.implied_volatility(*put(vol=price), style=style)) == pytest.approx(0.25, abs=1e-10)
    table = call("OPTION_PRICE", *put(), f"style={style}; output=greeks")
    assert [row[0] for row in table] == ["Name", "Price", *GREEKS]
    assert table[1][1] == price


def test_words_and_percent_text():
    for word in ("P", "p", " Put ", "PUT"):
        assert call("OPTION_PRICE", *put(call_put=word, vol="25%", rate="4%")) == call("OPTION_PRICE", *put())
    assert call("OPTION_PRICE", *put(call_put="C")) == call("OPTION_PRICE", *put(call_put="Call"))
    assert call("OPTION_PRICE", *put(dividend=None)) == call("OPTION_PRICE", *put(dividend=0))
    assert not warnings_of("OPTION_PRICE", *put(vol="350%"))


def test_ranges_spill():
    strikes, lives = [95, 105, 110], [0.25, 1]
    expected = [[call("OPTION_PRICE", *put(strike=strike, years=years)) for years in lives] for strike in strikes]
    assert call("OPTION_PRICE", *put(strike=col([*strikes, None]), years=[lives])) == expected
    greeks = call("OPTION_PRICE", *put(strike=col(strikes), years=1), "output=greeks")
    assert greeks[1] == ["Price", *(row[1] for row in expected)]
    paired = xlrisk.option_price(*put(strike=np.array(strikes[:2]), years=lives))
    assert paired["Price"].tolist() == [expected[0][0], expected[1][1]]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"vol": 20}, "write 0.2 for 20%"),
        ({"rate": 5}, "write 0.05 for 5%"),
        ({"rate": 1}, "write 0.01 for 1%"),
        ({"dividend": 2}, "dividend is a decimal"),
        ({"years": 46000}, "not a date"),
        ({"years": datetime.datetime(2027, 1, 15)}, "not a date"),
        ({"years": -0.1}, "years must be at least 0"),
        ({"vol": -0.2}, "vol must be at least 0"),
        ({"spot": 0}, "spot must be above 0"),
        ({"call_put": 1}, "must be one of call, put"),
        ({"strike": None}, "strike is required"),
        ({"strike": col([95, None, 105])}, "row 2"),
        ({"strike": col([95, 105]), "vol": col([0.2, None])}, "row 2"),
        ({"strike": col([95, 105]), "vol": col([0.2, 0.3, 0.4])}, "strike is 2 x 1, vol is 3 x 1"),
    ],
)
def test_slips_are_refused(changes, words):
    assert words in refusal("OPTION_PRICE", *put(**changes))


@pytest.mark.parametrize(("name", "value"), [("years", 30), ("rate", 0.5), ("dividend", -0.5), ("vol", 2.5)])
def test_doubtful_terms_are_warned_of(name, value):
    assert warnings_of("OPTION_PRICE", *put(**{name: value})).startswith(name)


@pytest.mark.parametrize(
    ("kind", "strike", "price", "style", "words"),
    [
        ("call", 80, 20, "european", f"above {100 - 80 * math.exp(-0.05):.10g}, its value with no volatility"),
        ("call", 80, 2500, "european", "below 100, the present value of the spot"),
        ("put", 120, 118, "european", f"below {120 * math.exp(-0.05):.10g}, the present value of the strike"),
        ("put", 120, 20, "american", "above 20, its intrinsic value"),
        ("put", 120, 121, "american", "below 120, the strike"),
        ("put", 80, 0, "european", "above 0,"),
    ],
)
def test_the_error_gives_the_bound(kind, strike, price, style, words):
    error = refusal("OPTION_IMPLIED_VOL", kind, 100, strike, 1, 0.05, price, 0, f"style={style}")
    assert error.startswith("#NUM!") and words in error


def test_one_bad_price_in_a_range_leaves_the_rest():
    terms = put(vol=col([9, 1]))
    assert call("OPTION_IMPLIED_VOL", *terms) == [[call("OPTION_IMPLIED_VOL", *put(vol=9))], ["#N/A"]]
    assert "at option 2, the put's price must be above" in warnings_of("OPTION_IMPLIED_VOL", *terms)
