"""Curves with tenors that are blank, zero, or headed unlike the rest."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.trades.sample_books import USD, bond, day, pnl, recast, refused, table, total, warned, with_cell

DAYS = 100
TENORS = {"USD zero 1Y %": 1.0, "USD zero 10Y %": 2.0, "USD zero 20Y %": 3.5, "USD zero 30Y %": 4.0}


def market(blank="", rows=()):
    """Every tenor rises by 1bp a day, to the rates above."""
    lines = [["Date", *TENORS]]
    for i in range(DAYS):
        rates = [None if name == blank and i in rows else rate + (i + 1 - DAYS) / 100 for name, rate in TENORS.items()]
        lines.append([day(i + 1 - DAYS), *rates])
    return lines


def strip(years):
    return table(bond(Coupon=0.0, Maturity=day(365 * years)))


def worth(years, percent):
    return 1e6 * math.exp(-years * percent / 100)


def said(data, options=USD):
    return warned(data, strip(30), options)


def test_a_tenor_that_says_neither_zero_nor_par():
    data = recast(market(), "USD zero 30Y %", "USD 30Y %")
    assert "curve=USD zero %" in refused(data, strip(30))
    assert total(data, strip(30), f"{USD}; curve=USD zero %") == pytest.approx(worth(30, 4))


@pytest.mark.parametrize("header", ["30Y", "DGS30", "zero 30Y %"])
def test_a_tenor_with_no_currency_is_left_out_with_a_warning(header):
    assert f"read without {header}" in said(recast(market(), "USD zero 30Y %", header))


def test_a_row_of_zeros():
    data = market()
    data[50][1:] = [0.0] * len(TENORS)
    assert "zeros=missing" in said(data)
    assert "drops to 0" not in said(data, f"{USD}; zeros=keep")
    assert pnl(data, strip(30), 1, f"{USD}; zeros=missing").min() == pytest.approx(worth(30, 4.02) - worth(30, 4))


def test_a_row_that_lacks_the_long_end_is_not_today():
    data = with_cell(market(), "USD zero 30Y %", DAYS, None)
    assert "USD zero 30Y % is missing after it" in said(data)
    assert total(data, strip(25)) == pytest.approx(worth(25 + 1 / 365, 3.74 + 0.05 / 365))


@pytest.mark.parametrize("rows", [range(40), range(3), range(30, 70), range(60, DAYS)], ids=str)
@pytest.mark.parametrize("years", [1, 20, 30])
def test_a_tenor_that_starts_or_stops_makes_no_shock(years, rows):
    name = f"USD zero {years}Y %"
    loss = worth(years, TENORS[name] + 0.01) - worth(years, TENORS[name])
    assert_allclose(pnl(market(name, rows), strip(years)), np.full(DAYS - 1, loss))


def test_a_curve_that_is_extrapolated_today_warns():
    assert "extrapolated today, for want of USD zero 30Y %" in said(market("USD zero 30Y %", range(60, DAYS)))
