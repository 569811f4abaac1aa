"""Other ways to write a trade: a time to run, a yield, a Start in years, two legs, and the second currency."""

import datetime
import math
import re

import numpy as np
import pytest
import QuantLib as ql

from tests.support import call, refusal
from tests.trades.reading import cells, doubts, read
from xlrisk.api.method_options import ANY_METHOD
from xlrisk.assembly.exposure import read_inputs
from xlrisk.assembly.priced import price_book
from xlrisk.batch.jobs import Batch, run_job
from xlrisk.engine.core.notes import Notes
from xlrisk.inputs.cells.grid import grid
from xlrisk.inputs.holdings.columns.untyped_forwards import forward_remedies
from xlrisk.inputs.holdings.reader import find_table
from xlrisk.inputs.options.parsing import read_options

DAYS = [datetime.datetime.fromisoformat(str(day)) for day in np.busday_offset("2025-01-06", np.arange(300))]
TODAY = DAYS[-1]
LEVELS = {
    "ACME": 100.0, "EURUSD": 1.1, "USDJPY": 150.0, "USD zero 5Y %": 4.0, "EUR zero 5Y %": 2.0, "JPY zero 5Y %": 1.0,
}  # fmt: skip
_WALKS = np.cumsum(np.random.default_rng(7).normal(0, 0.005, (len(DAYS), len(LEVELS))), axis=0)
_PATHS = np.exp(_WALKS - _WALKS[-1]) * list(LEVELS.values())
MARKET = [["Date", *LEVELS], *([day, *row] for day, row in zip(DAYS, _PATHS.tolist(), strict=True))]


def value(table, options=""):
    rows = call("BOOK_VALUE", MARKET, cells(table), f"base=USD; {options}")
    return rows[-1][rows[0].index("Value")]


def warnings(table, options=""):
    settings = read_options(f"base=USD; {options}", ANY_METHOD)
    with Notes() as notes:
        market, held = read_inputs(grid(MARKET), grid(cells(table)), settings)
        price_book(market, held.trades, settings, for_risk=False)
    return " ".join(notes)


def refused(table, options=""):
    return refusal("BOOK_VALUE", MARKET, cells(table), f"base=USD; {options}")


def black(right, spot, strike, years, rate, carry, vol):
    forward = spot * math.exp((rate - carry) * years)
    return ql.blackFormula(right, strike, forward, vol * math.sqrt(years), math.exp(-rate * years))


OPTION = "Type,Underlying,Quantity,Multiplier,Strike,Vol,{}|put,ACME,-3,10,95,0.25,{}"


@pytest.mark.parametrize(
    ("header", "cell", "options", "years"),
    [
        ("Expiry (years)", 0.0833, "", 0.0833),
        ("Years to Maturity", 2.5, "", 2.5),
        ("Maturity (months)", 7, "", 7 / 12),
        ("Expiry (days)", 180, "", 180 / 365),
        ("Expiry", 0.004, "headers=expiry:maturity years", 0.004),
        ("Expiry", "18M", "headers=expiry:maturity years", 1.5),
        ("Expiry", 3, "headers=expiry:maturity months", 0.25),
        ("Expiry (years)", 400, "headers=Expiry (years):maturity days", 400 / 365),
        ("Restlaufzeit in Tagen", 45, "headers=Restlaufzeit in Tagen:maturity", 45 / 365),
    ],
)
def test_an_expiry_may_be_a_time_to_run(header, cell, options, years):
    expected = -30 * black(ql.Option.Put, 100, 95, years, 0.04, 0, 0.25)
    assert value(OPTION.format(header, cell), options) == pytest.approx(expected, rel=1e-8, abs=1e-9)


def test_a_forward_and_a_future_take_a_time_to_run():
    table = "Type,Underlying,Quantity,Multiplier,Strike,Expiry (days)|forward,EURUSD,1e6,,1.08,100|future,ACME,2,50,,30"
    assert value(table) == pytest.approx(1e6 * (1.1 * math.exp(-2 / 365) - 1.08 * math.exp(-4 / 365)))


@pytest.mark.parametrize(
    ("header", "cell", "units"),
    [
        ("Expiry", 0.5, ["years", "months", "days"]),
        ("Expiry", 6, ["months", "years", "days"]),
        ("Expiry", 45, ["days", "months"]),
        ("Expiry", 400, ["days"]),
        ("Days to Expiry", 6, ["days"]),
        ("T", 0.5, ["years", "months", "days"]),
    ],
)
def test_a_time_with_no_unit_is_refused_with_the_likeliest_first(header, cell, units):
    assert re.findall(rf"{header}:maturity (\w+)", refused(OPTION.format(header, cell))) == units


@pytest.mark.parametrize(
    ("header", "cell", "options", "words"),
    [
        ("Expiry", 6, "headers=expiry:maturity weeks", "unit is not read"),
        ("Expiry (trading days)", 20, "", "working days"),
        ("Expiry (years)", 0, "", "no time left"),
        ("Expiry (days)", -3, "", "no time left"),
    ],
)
def test_a_time_that_cannot_be_counted_is_refused(header, cell, options, words):
    assert words in refused(OPTION.format(header, cell), options)


def test_a_time_beside_an_earlier_trade_date_earns_a_warning():
    assert "counted from today" in warnings(OPTION.format("Expiry (years),Trade Date", "1,2025-03-14"))


def quantlib_bond(maturity, coupon, frequency, basis):
    end = ql.Date(maturity.day, maturity.month, maturity.year)
    dates = ql.Schedule(
        end - ql.Period(40, ql.Years), end, ql.Period(12 // frequency, ql.Months), ql.NullCalendar(), ql.Unadjusted,
        ql.Unadjusted, ql.DateGeneration.Backward, False,
    )  # fmt: skip
    count = ql.ActualActual(ql.ActualActual.ISMA) if basis == 1 else ql.Thirty360(ql.Thirty360.European)
    return ql.FixedRateBond(0, 100, dates, [coupon], count), count


@pytest.mark.parametrize("seed", range(16))
def test_a_yield_gives_quantlibs_price(seed):
    rng = np.random.default_rng(seed)
    frequency = int(rng.choice([1, 2, 4, 12]))
    basis = int(rng.choice([1, 4]))
    coupon = round(rng.uniform(0, 0.08), 4)
    rate = round(rng.uniform(-0.005, 0.09), 5)
    maturity = (TODAY + datetime.timedelta(int(rng.integers(40, 9000 if seed % 4 else 300)))).replace(day=15)
    bond, count = quantlib_bond(maturity, coupon, frequency, basis)
    today = ql.Date(TODAY.day, TODAY.month, TODAY.year)
    is_last_period = ql.BondFunctions.nextCashFlowDate(bond, today) == bond.maturityDate()
    dirty = bond.dirtyPrice(rate, count, ql.Simple if is_last_period else ql.Compounded, frequency, today)
    table = f"Type,Face,Maturity,Coupon,Frequency,Basis,YTM|bond,1e4,{maturity:%F},{coupon},{frequency},{basis},{rate}"
    assert value(table) == pytest.approx(100 * dirty, rel=1e-9)


BOND = "Type,Currency,Face,Maturity,Coupon,{}|bond,USD,1000,10,5,{}"


@pytest.mark.parametrize(
    ("header", "cell", "options"),
    [
        ("Yield to Maturity (%)", 6, ""),
        ("YTM (bp)", 600, ""),
        ("Rendite", "6%", "headers=Rendite:ytm"),
        ("market_yield", 0.06, "headers=market_yield:yield"),
        ("Yield", 6, "headers=Yield:ytm"),
    ],
)
def test_a_yield_is_read_in_its_unit(header, cell, options):
    table = BOND.format(header, cell)
    assert value(table, options) == pytest.approx(25 * (1 - 1.03**-20) / 0.03 + 1000 * 1.03**-20)
    assert not warnings(table, options)


@pytest.mark.parametrize(
    ("header", "is_offered"),
    [("Yield", True), ("Mid Yield", True), ("Yield to Worst", False), ("Current Yield", False), ("YTM at Cost", False)],
)
def test_only_what_may_be_the_yield_to_maturity_is_offered(header, is_offered):
    said = doubts(read(BOND.format(header, 6)))
    assert f"without its {header}" in said
    assert (f"headers={header}:ytm" in said) == is_offered


@pytest.mark.parametrize(("cell", "words"), [(98.5, "is no price"), (0.35, "")])
def test_a_yield_that_may_be_a_price_earns_a_warning(cell, words):
    said = warnings(BOND.format("YTM", cell))
    assert words in said and bool(said) == bool(words)


@pytest.mark.parametrize(("coupon", "rate", "warns"), [(0.5, 0.08, True), (0.05, 0.35, True), (0.001, 0.045, False)])
def test_a_yield_in_another_unit_than_its_coupon_earns_a_warning(coupon, rate, warns):
    said = doubts(read(f"Type,Face,Maturity,Coupon,YTM|bond,1000,10,{coupon},{rate}"))
    assert ("far from the coupon" in said) == warns


def test_a_bonds_tenor_is_offered_in_years_first():
    assert "add headers=Tenor:maturity years" in refused("Type,Currency,Face,Tenor,Coupon|bond,USD,1000,10,5")


def test_the_yield_of_an_earlier_trade_is_not_todays():
    assert "without its YTM" in warnings(BOND.format("YTM,Trade Date", "6,2025-03-14"))


@pytest.mark.parametrize(("cell", "is_at_odds"), [(5.03, False), ("NM", False), (950, False), (0, False), (7, True)])
def test_beside_a_price_a_yield_is_only_a_check(cell, is_at_odds):
    table = BOND.format("Price,YTM (%)", f"100,{cell}")
    assert value(table) == pytest.approx(1000)
    assert ("is not what its yield" in warnings(table)) == is_at_odds


@pytest.mark.parametrize(
    ("header", "cell", "months"), [("Start", 0, 0), ("Effective", 2, 24), ("Start", "6M", 6), ("Start (months)", 3, 3)]
)
def test_a_start_may_be_a_time_from_today(header, cell, months):
    table = f"Type,Notional,Side,Coupon,Frequency,Maturity,{header}|swap,1e6,receive,0.05,1,3,{cell}"
    today = ql.Date(TODAY.day, TODAY.month, TODAY.year)
    days = [today + ql.Period(months + 12 * year, ql.Months) - today for year in range(4)]
    start, *ends = np.exp(-0.04 * np.array(days) / 365)
    assert value(table) == pytest.approx(1e6 * (0.05 * sum(ends) + ends[-1] - start))
    assert ("are counted from" in warnings(table)) == (months > 0)


EXPIRY = f"{TODAY + datetime.timedelta(365):%F}"
WORTH = {"USD": math.exp(-0.04), "EUR": 1.1 * math.exp(-0.02), "JPY": math.exp(-0.01) / 150}


def test_a_forward_with_no_strike_is_offered_its_rate():
    table = f"Type,Pair,Notional,Expiry,Rate|forward,EURUSD,1e6,{EXPIRY},1.1683696"
    assert "headers=Rate:strike" in refused(table)


@pytest.mark.parametrize(
    ("header", "line", "options"),
    [
        ("Buy Currency,Buy Amount,Sell Currency,Sell Amount,Value Date", "{0},{1},{2},{3}", ""),
        ("Type,Amount Sold,Ccy Sold,Amount Bought,Ccy Bought,Maturity", "FX Forward,-{3},{2},{1},{0}", ""),
        (
            "Leg 1 Direction,Leg 1 Currency,Leg 1 Notional,Leg 2 Direction,Leg 2 Currency,Leg 2 Notional,Payment Date",
            "Pay,{2},{3},Receive,{0},{1}",
            "",
        ),
        ("Ccy1,Amount1,Ccy2,Amount2,Expiry", "{2},-{3},{0},{1}", ""),
        (
            "Kupno,Ile,Sprzedaz,Za,Termin",
            "{0},{1},{2},{3}",
            "headers=Kupno:buy currency, Ile:buy amount, Sprzedaz:sell currency, Za:sell amount, Termin:maturity",
        ),
    ],
)
def test_a_forward_may_have_two_legs(header, line, options):
    deals = [("EUR", 1e6, "USD", 1.05e6), ("JPY", 3e8, "USD", 2.2e6), ("JPY", 1.7e8, "EUR", 1e6)]
    table = "|".join([header, *(f"{line.format(*deal)},{EXPIRY}" for deal in deals)])
    expected = sum(got * WORTH[bought] - paid * WORTH[sold] for bought, got, sold, paid in deals)
    assert value(table, options) == pytest.approx(expected)
    assert not warnings(table, options)


def test_legs_may_stand_among_other_trades():
    table = (
        "Type,Symbol,Quantity,Currency,Buy Ccy,Buy Amount,Sell Ccy,Sell Amount,Maturity|stock,ACME,10,USD,,,,,"
        f"|forward,,,,USD,1.2e6,EUR,1e6,{EXPIRY}"
    )
    assert value(table) == pytest.approx(1000 + 1.2e6 * WORTH["USD"] - 1e6 * WORTH["EUR"])


def test_legs_that_do_not_say_which_is_bought_are_refused():
    assert "one leg that is bought" in refused(f"Ccy1,Amount1,Ccy2,Amount2,Expiry|EUR,1e6,USD,1.1e6,{EXPIRY}")


def test_a_notional_may_be_in_the_second_currency():
    table = f"Type,Pair,Notional,Notional Currency,Strike,Vol,Expiry|{{}},USDJPY,-2.9e8,{{}},145,0.1,{EXPIRY}"
    a_call = black(ql.Option.Call, 150, 145, 1, 0.01, 0.04, 0.1) / 150
    assert value(table.format("call", "JPY")) == pytest.approx(-2e6 * a_call)
    assert not warnings(table.format("call", "JPY"))
    assert value(table.format("forward", "JPY")) == pytest.approx(2.9e8 * WORTH["JPY"] - 2e6 * WORTH["USD"])
    assert "taken to buy the first" in warnings(table.format("forward", "JPY"))
    assert value(table.format("call", "USD")) == pytest.approx(-2.9e8 * a_call)
    assert "neither currency" in refused(table.format("call", "EUR"))


def batch_rows(table, options):
    work = Batch(grid(MARKET), grid(cells(table)), "hist", 0.99, 1, 250, options)
    return [run_job(work.job(index), work.plan) for index in range(len(work.parts))]


def test_a_batch_row_says_what_was_skipped():
    (row,) = batch_rows("Book,Asset,Value|A,ACME,100|A,ZETA,50", "skip=ZETA")
    assert row.var > 0 and "ZETA" in row.warnings


def test_a_batch_row_has_advice_that_was_tried():
    table = "Book,Type,Underlying,Quantity,Strike,Expiry|A,stock,ACME,1,,|B,forward,ACME US Equity,5,90,{}"
    good, mended = batch_rows(table.format(EXPIRY), "base=USD")
    assert good.var > 0 and "add alias=ACME US Equity:ACME" in mended.error
    _, matured = batch_rows(table.format("2025-03-14"), "base=USD")
    assert "add alias=ACME US Equity:ACME" not in matured.error and "not after today" in matured.error


def test_a_running_swap_is_offered_a_fixing():
    table = "Type,Notional,Side,Coupon,Maturity,{}|swap,1e6,receive,0.05,2030-06-15,{}"
    assert "headers=Float Rate:fixing" in refused(table.format("Float Rate", 0.043))
    assert "fill=fixing:R%" in refused(table.format("Currency", "USD"))


@pytest.mark.parametrize("options", ["", "fill=type:forward"])
def test_a_blotter_of_pairs_is_offered_as_forwards(options):
    table = f"Cross,Buy/Sell,Notional,Value Date,Rate|EURJPY,Sell,1e6,{EXPIRY},160.1234"
    sheet = find_table(cells(table), read_options(options, ANY_METHOD), LEVELS.__contains__, "position")
    (remedy,) = forward_remedies(sheet)
    assert value(table, f"{options}; {remedy}") == pytest.approx(1e6 * (160.1234 * WORTH["JPY"] - WORTH["EUR"]))
