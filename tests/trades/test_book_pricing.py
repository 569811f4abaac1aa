"""Values, scenario P&L and greeks of each type of trade, against QuantLib."""

import calendar
import datetime

import numpy as np
import pytest
import QuantLib as ql
from numpy.testing import assert_allclose

from tests.support import call, named, refusal
from tests.trades import oracle
from tests.trades.sample_books import (
    MARKET,
    SHORT,
    TODAY,
    TRADES,
    USD,
    bond,
    column,
    day,
    option,
    parts,
    sample_book,
    stock,
    swap,
    table,
    valued,
    world,
)
from xlrisk import samples

TODAYS = [TODAY, *(datetime.datetime(*date) for date in [(2024, 2, 29), (2025, 1, 31), (2025, 2, 28), (2025, 8, 14)])]
FREQUENCIES = (1, 2, 4, 12)
SPOTS = {"ACME": (100, "USD"), "BOLT": (48, "EUR"), "LSE": (640, "GBp"), "OIL": (70, "USD")}
PAIRS = {"EURUSD": 1.1, "USDEUR": 0.91, "USDJPY": 145, "GBPJPY": 188, "EURGBP": 0.85}
EXACT = 1e-11  # For each unit of spot or of face.
TREE = 2e-4  # An American option is to be within 0.02 for each 100 of spot.


def one_of(rng, choices):
    return list(choices)[rng.integers(len(choices))]


def delivery(rng, today):
    """An underlying and its terms, for a quantity that is worth about one unit of its currency."""
    name, days = one_of(rng, [*SPOTS, *PAIRS]), one_of(rng, [1, 2, 7, 45, 200, 365, 900])
    spot, currency = SPOTS.get(name) or (PAIRS[name], name[3:])
    line = {"Underlying": name, "Quantity": one_of(rng, [-1, 1]) / spot, "Multiplier": 1, "Currency": currency}
    line |= {"Maturity": day(days, today), "Strike": spot * rng.uniform(0.7, 1.3)}
    return line if name in PAIRS else line | {"Yield": "future" if name == "OIL" else one_of(rng, [0.0, 0.01, 0.06])}


def linear(rng, today):
    line, kind = delivery(rng, today), one_of(rng, ["stock", "cash", "future", "forward"])
    if kind == "cash" or (kind == "stock" and line["Underlying"] in PAIRS):
        return {"Type": "cash", "Quantity": rng.normal(), "Currency": one_of(rng, ["USD", "EUR", "JPY", "GBP"])}
    kept = line if kind == "forward" else ("Underlying", "Quantity", "Multiplier", "Currency")
    return {"Type": kind} | {name: line[name] for name in kept}


def european(rng, today):
    line = {"Type": one_of(rng, ["call", "put"])} | delivery(rng, today)
    has_vol = line["Underlying"] in ("ACME", "BOLT", "EURUSD", "USDEUR")
    return line if has_vol and rng.random() < 0.5 else line | {"Vol": rng.uniform(0.08, 0.7)}


def american(rng, today):
    return european(rng, today) | {"Style": "american"}


def maturity(rng, today):
    """Soon, or on a month's last days, or on today's day of the month, or on any."""
    year, month = today.year + int(rng.integers(1, 32)), one_of(rng, [2, 8, today.month, int(rng.integers(1, 13))])
    last = calendar.monthrange(year, month)[1]
    date = datetime.datetime(year, month, min(one_of(rng, [31, 30, 29, 28, today.day, 15, 1]), last))
    return day(one_of(rng, [1, 2, 20]), today) if rng.random() < 0.15 else date


def on_a_curve(rng, today):
    line = {"Quantity": one_of(rng, [-1.0, 1.0]), "Currency": one_of(rng, ["USD", "EUR", "GBP", "JPY"])}
    terms = {"Coupon": one_of(rng, [0.0, 0.0025, 0.04, 0.085]), "Frequency": one_of(rng, FREQUENCIES)}
    return line | terms | {"Maturity": maturity(rng, today), "Basis": int(rng.integers(5))}


def bonds(rng, today):
    line = {"Type": "bond"} | on_a_curve(rng, today)
    if rng.random() < 0.7:
        line["Price"] = rng.uniform(70, 120) if line["Maturity"] > day(150, today) else rng.uniform(99.9, 100.1)
    return line | ({"Credit": "BBB"} if rng.random() < 0.5 else {})


def swaps(rng, today):
    line = {"Type": "swap"} | on_a_curve(rng, today)
    days, stage = (line["Maturity"] - today).days, one_of(rng, ["running", "just begun", "today", "forward"])
    if stage in ("today", "forward"):
        return line | {"Start": day(rng.integers(min(days, 900)) if stage == "forward" else 0, today)}
    return line | {"Fixing": rng.uniform(-0.01, 0.06)} | ({"Start": day(-9, today)} if stage == "just begun" else {})


def drawn(draw, today, count):
    rng = np.random.default_rng(today.toordinal())
    return table(*(draw(rng, today) for _ in range(count)))


def in_base(market, trades, base):
    """What one unit of each trade's currency is worth, which is the scale of its errors."""
    book = oracle.Book(market, trades, base)
    pence = [100 if trade.line["Currency"] == "GBp" else 1 for trade in book.trades]
    return np.array([book.market.today.fx(trade.currency, base) for trade in book.trades]) / pence


@pytest.mark.parametrize("today", TODAYS, ids=lambda today: f"{today:%F}")
@pytest.mark.parametrize("draw", [linear, european, bonds, swaps])
def test_random_trades_are_priced_as_quantlib_prices_them(draw, today):
    base = ("USD", "EUR", "JPY", "GBP", "USD")[TODAYS.index(today)]
    market, trades, options = world(today, 3), drawn(draw, today, 40), f"base={base}"
    scale = in_base(market, trades, base)
    assert_allclose(valued(market, trades, options) / scale, oracle.values(market, trades, base) / scale, 0, EXACT)
    assert_allclose(parts(market, trades, 1, options) / scale, oracle.trade_pnl(market, trades, base) / scale, 0, EXACT)


@pytest.mark.parametrize("draw", [linear, european, bonds, swaps])
@pytest.mark.parametrize("horizon", [1, 10, 150])
def test_random_trades_roll_through_coupons_expiries_and_resets(draw, horizon):
    market, trades = world(TODAY, 3), drawn(draw, TODAY, 30)
    scale, expected = in_base(market, trades, "USD"), oracle.trade_pnl(market, trades, "USD", horizon, roll=True)
    assert_allclose(parts(market, trades, horizon, f"{USD}; time=roll") / scale, expected / scale, 0, EXACT)


@pytest.mark.parametrize("roll", [False, True])
def test_random_american_options_are_near_quantlibs(roll):
    market, trades = world(TODAY, 2), drawn(american, TODAY, 40)
    scale, expected = in_base(market, trades, "USD"), oracle.trade_pnl(market, trades, "USD", 5, roll=roll)
    assert_allclose(valued(market, trades) / scale, oracle.values(market, trades, "USD") / scale, 0, TREE)
    options = f"{USD}; time={'roll' if roll else 'frozen'}"
    assert_allclose(parts(market, trades, 5, options) / scale, expected / scale, 0, TREE)


def test_the_sample_book_with_its_american_puts():
    expected, got = oracle.trade_pnl(SHORT, samples.TRADES, "USD"), parts(SHORT, samples.TRADES)
    assert_allclose(got[:, 2], expected[:, 2], 0, TREE * 600_000)
    assert_allclose(np.delete(got, 2, axis=1), np.delete(expected, 2, axis=1), 0, 1e-6)


@pytest.mark.parametrize(("style", "tolerance"), [("european", 1e-9), ("american", TREE)])
def test_a_price_sets_the_volatility_unless_there_is_a_vol(style, tolerance):
    put = option("put", quantity=1, Multiplier=1, Style=style)
    trades = table(put | {"Price": 7.5}, put | {"Price": 7.5, "Vol": 0.2}, put)
    implied = oracle.Book(SHORT, trades, "USD").trades[0].vol
    assert_allclose(valued(SHORT, trades, name="Vol"), [implied, 0.2, 0.28], 0, tolerance)
    assert valued(SHORT, trades)[0] == pytest.approx(7.5, abs=1e-7)
    assert_allclose(parts(SHORT, trades), oracle.trade_pnl(SHORT, trades, "USD"), 0, 100 * tolerance)


@pytest.mark.parametrize("frequency", FREQUENCIES)
def test_a_bond_is_worth_what_quantlibs_own_bond_is(frequency):
    market = [["Date", "USD zero 1Y %"], [day(-1), 3.1], [TODAY, 3.0]]
    today, count = oracle.as_date(TODAY), ql.ActualActual(ql.ActualActual.ISMA)
    ql.Settings.instance().evaluationDate = today
    dates = ql.MakeSchedule(ql.Date(15, 2, 2020), ql.Date(15, 2, 2034), ql.Period(12 // frequency, ql.Months))
    theirs = ql.FixedRateBond(0, 100, dates, [0.05], count, ql.Unadjusted)
    curve = ql.YieldTermStructureHandle(ql.FlatForward(today, 0.042, ql.Actual365Fixed()))
    theirs.setPricingEngine(ql.DiscountingBondEngine(curve))
    terms = {"Maturity": datetime.datetime(2034, 2, 15), "Frequency": frequency, "Basis": 1}
    trades = table(bond(Quantity=100, Price=theirs.cleanPrice(), **terms))
    assert valued(market, trades) == pytest.approx([theirs.dirtyPrice()], rel=1e-12)
    assert valued(market, trades, name="Spread") == pytest.approx([0.012], rel=1e-9)


@pytest.mark.parametrize("today", TODAYS, ids=lambda today: f"{today:%F}")
def test_years_as_a_maturity(today):
    lines = [make(Maturity=years, Quantity=1.0) for make in (bond, swap) for years in (1, 4, 12)]
    market, trades = world(today, 3), table(*lines, swap(Quantity=1.0, Start=datetime.datetime(2026, 3, 10)))
    assert_allclose(valued(market, trades), oracle.values(market, trades, "USD"), 0, EXACT)
    assert_allclose(parts(market, trades), oracle.trade_pnl(market, trades, "USD"), 0, EXACT)


def test_years_are_counted_in_whole_months():
    today = datetime.datetime(2025, 8, 14)
    market, dated = world(today, 3), table(bond(Maturity=datetime.datetime(2027, 12, 14)))
    assert_allclose(valued(market, table(bond(Maturity=2.3))), oracle.values(market, dated, "USD"), 1e-12)


def test_years_are_refused_for_a_swap_that_has_begun():
    said = refusal("BOOK_VALUE", SHORT, table(swap(Id="old", Start=day(-800), Fixing=0.04)), USD)
    assert "old" in said and "years from start" in said


def test_a_call_less_a_put_is_a_forward():
    rng = np.random.default_rng(5)
    for line in (delivery(rng, TODAY) for _ in range(8)):
        trades = table(*({"Type": kind, "Vol": 0.3} | line for kind in ("call", "put")), {"Type": "forward"} | line)
        assert_allclose(np.vstack([valued(world(), trades), parts(world(), trades)]) @ [1, -1, -1], 0, atol=1e-13)


@pytest.mark.parametrize(("years", "par"), [(1, 0.04), (2, 0.038), (10, 0.043), (30, 0.048)])
def test_a_par_bond_and_a_par_swap_are_at_par(years, par):
    """But for the days by which Act/365 dates miss the curve's half years: a leap day in four years, and a day more."""
    trades = table(bond(Quantity=100, Maturity=years, Coupon=par), swap(Quantity=100, Maturity=years, Coupon=par))
    assert_allclose(valued(world(), trades), [100, 0], 0, 100 * par * (1 + years / 8) / 365)


def test_a_swap_at_its_own_par_rate_is_worth_nothing():
    floating, both = oracle.values(world(), table(swap(Coupon=0.0), swap(Coupon=0.01)), "USD")
    assert valued(world(), table(swap(Coupon=0.01 * floating / (floating - both)))) == pytest.approx([0], abs=1e-7)


def test_pence_are_hundredths_of_a_pound():
    trades = table(stock("LSE", 1000, Currency="GBp"), stock("LSE", 1000, Currency="GBX"))
    assert valued(world(), trades, "base=GBP") == pytest.approx([6400, 6400])
    assert valued(world(), trades) == pytest.approx([6400 * 1.1 / 0.85] * 2)


@pytest.mark.parametrize(("header", "euros"), [("Value", 1100), ("Value (USD)", 1000), ("Value (EUR)", 1100)])
def test_cash_and_stocks_that_are_given_as_money(header, euros):
    position = [["Asset", header, "Currency"], ["BOLT", 1100, "EUR"], ["Cash", 1100, "EUR"]]
    plain = table(stock("BOLT", euros / 48, Currency="EUR"), {"Type": "cash", "Quantity": euros, "Currency": "EUR"})
    assert valued(world(), position) == pytest.approx([1.1 * euros] * 2)
    assert_allclose(parts(world(), position), oracle.trade_pnl(world(), plain, "USD"), 0, 1e-9)


def test_euros_that_are_valued_in_a_statement_of_dollars():
    position = [["Asset", "Market Value", "Currency"], ["ACME", 500, "USD"], ["EUR Cash", 1100, "USD"]]
    plain = table(stock(quantity=5), {"Type": "cash", "Quantity": 1000, "Currency": "EUR"})
    assert_allclose(parts(world(), position), oracle.trade_pnl(world(), plain, "USD"), 0, 1e-9)


@pytest.mark.parametrize("time", ["frozen", "roll"])
def test_a_future_needs_no_maturity(time):
    future = {"Type": "future", "Underlying": "OIL", "Quantity": 3, "Multiplier": 1000, "Currency": "USD"}
    trades, prices = table(future, future | {"Maturity": day(60)}), column(world(), "OIL")
    expected = 3000 * 70 * (prices[1:] / prices[:-1] - 1)
    assert_allclose(parts(world(), trades, 1, f"{USD}; time={time}").T, [expected, expected], 0, 1e-8)


def bumped(book, sizes):
    """Each trade's value after these log changes or differences."""
    return book.values(book.market.shocked(np.array([sizes.get(name, 0.0) for name in book.market.names])))


def spot_differences(trade, today, step=1e-4):
    """Cash delta and cash gamma for 1%, with the rate into the base held still."""
    name, rate = trade.underlying, trade.size * today.fx(trade.currency, trade.base)
    if name not in today.levels:
        return 0.0, 0.0
    down, still, up = (
        rate * trade.unit(today.moved(levels=today.levels | {name: today.levels[name] * (1 + move)}))
        for move in (-step, 0, step)
    )
    return (up - down) / (2 * step), (up + down - 2 * still) / step**2 / 100


def vega(trade, today, step=1e-5):
    if trade.vol is None:
        return 0.0
    rate = trade.size * today.fx(trade.currency, trade.base)
    return rate * (trade._option(today, trade.vol + step) - trade._option(today, trade.vol - step)) / (2 * step) / 100


GREEK_LINES = [
    option(Yield=0.03),
    option("put", "BOLT", -30, Currency="EUR", Strike=50.0, Vol=0.5),
    option("call", "OIL", Yield="future", Strike=72.0, Vol=0.4),
    option("put", "USDJPY", 1e5, Multiplier=1, Currency="JPY", Strike=140.0, Vol=0.1),
    option("call", "LSE", Currency="GBp", Strike=650.0, Vol=0.2),
    {"Type": "forward", "Underlying": "EURUSD", "Quantity": 1e5, "Maturity": day(400), "Strike": 1.05},
    {"Type": "future", "Underlying": "BOLT", "Quantity": -4, "Multiplier": 50, "Currency": "EUR"},
    stock("BOLT", Currency="EUR"),
    bond(Price=97.0, Credit="BBB"),
    bond(Currency="EUR", Maturity=day(1)),
    swap(),
    swap(Quantity=-2e6, Start=day(100), Maturity=day(3000), Currency="GBP"),
]


def greeks_by_differences(book, step=1e-4):
    today, now = book.market.today, book.values()
    points = {name: -1e-4 for curve in today.curves.values() for _, name in curve}
    deltas, gammas = zip(*(spot_differences(trade, today, step) for trade in book.trades), strict=True)
    return {
        "Cash delta": deltas,
        "Cash gamma": gammas,
        "Vega": [vega(trade, today) for trade in book.trades],
        "Theta": book.values(today.moved(elapsed=1 / 365)) - now,
        "DV01": bumped(book, points) - now,
    }


@pytest.mark.parametrize("base", ["USD", "EUR"])
def test_greeks_are_differences_of_the_oracle(base):
    trades = table(*GREEK_LINES)
    for name, expected in greeks_by_differences(oracle.Book(world(), trades, base)).items():
        assert_allclose(valued(world(), trades, f"base={base}", name), expected, 1e-6, 1e-4, err_msg=name)


def test_american_greeks_are_within_a_percent_of_the_oracles():
    trades = table(option("put", Style="american", Strike=105.0), option(Style="american", Yield=0.08))
    for name, expected in greeks_by_differences(oracle.Book(world(), trades, "USD"), 2e-3).items():
        assert_allclose(valued(world(), trades, name=name), expected, 0.01, err_msg=name)


def test_exposures_by_factor_are_differences_of_the_oracle():
    book, result = sample_book(), call("BOOK_VALUE", MARKET, TRADES, f"{USD}; by=factor")
    levels, expected = book.market.today.levels, {}
    for name, by_ratio in zip(book.market.names, book.market.by_ratio, strict=True):
        slope = (bumped(book, {name: 1e-5}) - bumped(book, {name: -1e-5})).sum() / 2e-5
        expected[name] = slope * (0.01 / levels[name] if " vol" in name else 1 if by_ratio else -1e-4)
    assert named(result) == pytest.approx(expected, rel=1e-6)
    assert named(result, "Level") == pytest.approx(levels)
    assert list(column(result, "Measure")) == ["cash delta"] * 4 + ["vega"] * 2 + ["DV01"] * 6


def test_books_and_the_total_are_sums_and_the_rates_used_are_shown():
    result, values = call("BOOK_VALUE", MARKET, TRADES, USD), sample_book().values()
    sums = {"Equities": values[:5].sum(), "Rates": values[5:7].sum(), "FX": values[7], "Total": values.sum()}
    assert {name: named(result)[name] for name in sums} == pytest.approx(sums, rel=1e-10)
    assert named(result, "FX rate")["BOLT shares"] == 1.1
    assert named(result, "Spread")["ACME 2032 bond"] == pytest.approx(sample_book().trades[5].spread)
