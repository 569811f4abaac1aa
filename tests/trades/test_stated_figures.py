"""A stated value, price or volatility is held against ours. A gap is a warning, and a clean book is quiet."""

import numpy as np
import pytest

from tests.trades import oracle
from tests.trades.amount_cases import LAST, doubts_of_value, first_remedy, market, refused, worth
from tests.trades.sample_books import day

OPTION = "Type,Underlying,Quantity,Multiplier,Currency,Maturity,Strike,Price,Vol"
BOND = "Type,Quantity,Currency,Maturity,Coupon,Price,Market Value"
SPOT = LAST["ACME"]


def option(kind="call", days=91, strike=85, price="", vol=""):
    return f"{kind},ACME,10,100,USD,{day(days):%Y-%m-%d},{strike},{price},{vol}"


def premium(kind="call", days=91, strike=85, vol=0.3, spot=SPOT):
    return oracle.european(1 if kind == "call" else -1, spot, strike, days / 365, 0.04, 0.0, vol)


@pytest.mark.parametrize("placeholder", [0, 0.00001])
def test_a_placeholder_gives_way_to_the_price(placeholder):
    book = f"{OPTION}|{option(price=5.3, vol=placeholder)}|{option(price=round(premium(), 2), vol=30)}"
    assert worth(book) == pytest.approx(5300 + 1000 * premium())
    assert "placeholder" in doubts_of_value(book)


def test_a_placeholder_with_no_price_is_used_with_a_warning():
    assert "placeholder" in doubts_of_value(f"{OPTION}|{option(vol=0.00001)}")


@pytest.mark.parametrize("kind", ["call", "put"])
@pytest.mark.parametrize("vol", [0.0625, 0.125, 0.9])
def test_a_vol_that_does_not_give_the_price_is_warned_of(kind, vol):
    assert "does not give the Price" in doubts_of_value(f"{OPTION}|{option(kind, price=premium(kind), vol=vol)}")


def test_a_mixture_of_units_may_go_by_the_prices():
    book = f"{OPTION}|{option(price=5.3, vol=0.3)}|{option(price=5.1, vol=4.2)}"
    assert worth(book, first_remedy(refused(book, "", market()))) == pytest.approx(10400)


@pytest.mark.parametrize("kind", ["call", "put"])
@pytest.mark.parametrize("slip", [1 / SPOT, 0.01, 5])
def test_a_premium_in_another_unit_is_warned_of(kind, slip):
    strike = 90 if kind == "call" else 78
    book = f"{OPTION}|{option(kind, strike=strike, price=premium(kind, strike=strike) * slip)}"
    assert "implies a volatility" in doubts_of_value(book)


@pytest.mark.parametrize("vol", [0.019, 0.14, 0.65])
def test_a_vol_far_from_the_markets_is_warned_of(vol):
    assert "under half or over twice" in doubts_of_value(f"{OPTION}|{option(vol=vol)}")


@pytest.mark.parametrize("seed", range(5))
def test_a_skewed_chain_with_prices_of_yesterday_is_quiet(seed):
    rng = np.random.default_rng(seed)
    yesterday = SPOT * np.exp(rng.uniform(-0.02, 0.02))
    lines = []
    for days in (3, 17, 60, 365):
        for strike in range(45, 130, 7):
            distance = np.log(strike / SPOT) / np.sqrt(days / 365)
            vol = min(0.3 - 0.12 * distance + 0.08 * distance**2, 2.9)
            kind = "call" if strike > SPOT else "put"
            price = max(round(premium(kind, days + 1, strike, vol, yesterday), 2), 0.01)
            lines.append(option(kind, days, strike, price, round(vol, 3)))
    assert not doubts_of_value("|".join([OPTION, *lines]))


def test_an_option_worth_a_tick_may_be_rounded():
    header = "Type,Underlying,Quantity,Multiplier,Currency,Maturity,Strike,Price,Market Value"
    assert not doubts_of_value(f"{header}|{option(strike=130, price=0.01, vol=14)}")
    assert not doubts_of_value(f"{header}|{option(strike=140, vol=25)}")
    assert "over 10%" in doubts_of_value(f"{header}|{option(vol=2500)}")


@pytest.mark.parametrize(
    ("maturity", "coupon", "price"),
    [("2061-06-01", 0.055, 19.4), ("2055-06-01", 0.0425, 24.6), ("2025-12-26", 0, 4.2), ("2027-06-01", 0.01, 160)],
)
def test_a_price_that_is_not_per_100_is_warned_of(maturity, coupon, price):
    assert "implies a spread" in doubts_of_value(f"{BOND}|bond,50000,USD,{maturity},{coupon},{price},")


@pytest.mark.parametrize(
    ("maturity", "coupon", "price"), [("2025-07-02", 0.05, 99.7), ("2055-02-15", 0, 24.1), ("2030-02-15", 0.08, 72)]
)
def test_a_bond_about_to_mature_a_long_strip_and_a_junk_bond_are_quiet(maturity, coupon, price):
    assert not doubts_of_value(f"{BOND}|bond,50000,USD,{maturity},{coupon},{price},")


@pytest.mark.parametrize("face", [1e6, -1e6])
@pytest.mark.parametrize(("share", "is_far"), [(0.93, False), (1.04, False), (0.7, True)])
def test_a_bond_with_no_price_is_worth_its_stated_value(face, share, is_far):
    book = f"{BOND}|bond,{face},USD,2035-02-15,0.04,,{face * share}"
    assert worth(book) == pytest.approx(face * share)
    assert bool(doubts_of_value(book)) == is_far


def test_a_clean_value_that_the_curve_gives_changes_nothing():
    on_the_curve = worth(f"{BOND}|bond,1000000,USD,2035-02-15,0.06,,")
    accrued = 1e6 * 0.06 * 135 / 360
    book = f"{BOND}|bond,1000000,USD,2035-02-15,0.06,,{on_the_curve - accrued}"
    assert worth(book) == on_the_curve
    assert not doubts_of_value(book)


def test_a_foreign_bond_may_be_valued_in_either_currency():
    line = f"{BOND}|bond,1000000,EUR,2030-06-30,0.02,,"
    assert not doubts_of_value(f"{line}1000000") and not doubts_of_value(f"{line}1100000")
    assert "over 5%" in doubts_of_value(f"{line}925000")
    assert "over 10%" in doubts_of_value(f"{line}700000".replace("Market Value", "Market Value (USD)"))


def test_a_value_that_repeats_the_face_or_may_be_the_cost_sets_no_spread():
    line = f"{BOND}|bond,50000,USD,2045-01-15,0.01,,"
    assert worth(f"{line}50000") == worth(line)
    assert worth(line.replace("Market Value", "Value,Trade Date") + "40000,2021-03-01") == worth(line)


def test_a_gap_beside_a_price_is_a_warning_and_accrued_interest_is_none():
    assert "over 3%" in doubts_of_value(f"{BOND}|bond,1000000,USD,2035-02-15,0.04,98,915000")
    assert not doubts_of_value(f"{BOND}|bond,1000000,USD,2035-07-15,12,98,1035000")


@pytest.mark.parametrize(
    ("columns", "cells", "value"),
    [
        ("valUSD", "4510000", 4510000),
        ("Wartość,Rendite", "4510000,6.1", 4510000),
        ("Érték,Ár", "4500000,75", 4.5e6),
        ("Cena", "75", 4.5e6),
    ],
)
def test_what_looks_like_a_value_is_named_and_its_remedy_is_right(columns, cells, value):
    book = f"Name,Face,Currency,Maturity,Coupon,{columns}|Quarry,6000000,USD,2045-06-30,3.9,{cells}"
    said = doubts_of_value(book)
    assert "valued on the market's curve" in said
    remedy = first_remedy(said[said.index("valued on the market's curve") :])
    assert worth(book, remedy) == pytest.approx(value)
