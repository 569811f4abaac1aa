"""An instrument that is only a declaration and a pricer gives its own figures everywhere, and forgetting is loud."""

import datetime
import json
import math
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import xlrisk
from tests import brute_force, support
from tests.support import ROOT, call, csv_rows, in_process, named, refusal, same, warnings_of, write_csv
from tests.toy_instrument import GEARING, SQUARE, Squares
from tests.trades.reading import cells, day, doubts, read
from xlrisk.batch.jobs import Batch
from xlrisk.engine.core.errors import BadInput
from xlrisk.engine.instruments.protocol import Instruments
from xlrisk.engine.instruments.trade_arrays import BadDeclaration
from xlrisk.inputs.cells.grid import grid
from xlrisk.inputs.holdings.kinds import terms
from xlrisk.inputs.holdings.kinds.bond import BOND
from xlrisk.inputs.holdings.kinds.forward import FORWARD
from xlrisk.inputs.holdings.kinds.registry import KINDS, register, unregister
from xlrisk.inputs.lexicon.words import vocabulary

SCENARIOS = 310
_steps = np.random.default_rng(7).standard_normal((2, SCENARIOS + 1)).cumsum(axis=1)
PRICES = 50 * np.exp(0.01 * (_steps[0] - _steps[0, -1]))
RATES = 0.04 + 0.0005 * (_steps[1] - _steps[1, -1])
DAYS = np.busday_offset("2025-06-30", np.arange(-SCENARIOS, 1)).astype("datetime64[s]").tolist()
MARKET = [
    ["Date", "ACME", "USD zero 2Y %"],
    *map(list, zip(DAYS, PRICES.tolist(), (100 * RATES).tolist(), strict=True)),
]
HEADER = "Book,Type,Underlying,Quantity,Currency,Maturity,Gearing"
TRADES = cells(f"{HEADER}|Toys,square,ACME,300,USD,2027-06-30,8|Shares,stock,ACME,-1000,USD,,")
NAME = "ACME 8% square 2027-06-30"


def worth(price=50.0, rate=0.04, years=2.0):
    return 300 * 0.08 * price**2 * np.exp(-rate * years)


MOVED_PRICES = 50 * PRICES[1:] / PRICES[:-1]
TOY_PNL = worth(MOVED_PRICES, 0.04 + np.diff(RATES)) - worth()
SHARES_PNL = -1000 * (MOVED_PRICES - 50)
PNL = TOY_PNL + SHARES_PNL


def var_of(pnl):
    return brute_force.hist(pnl, 0.99)[0]


@pytest.fixture
def add():
    """A function that registers an instrument until the test ends."""
    before = set(KINDS)
    yield register
    for name in set(KINDS) - before:
        unregister(name)


@pytest.fixture
def toy(add):
    add(SQUARE)


def test_it_is_known_only_while_it_is_registered(add):
    unknown = '"square" under Type; write stock, cash, future'
    assert unknown in refusal("BOOK_VALUE", MARKET, TRADES)
    add(SQUARE)
    assert read(TRADES).trades[0].term("gearing") == 0.08
    assert " or square" in refusal("BOOK_VALUE", MARKET, cells("Type,Underlying,Quantity|cube,ACME,1"))
    unregister("square")
    assert unknown in refusal("BOOK_VALUE", MARKET, TRADES)
    assert not doubts(read("Type,Underlying,Quantity,Gearing|stock,ACME,1,8"))


@pytest.mark.parametrize(
    "table",
    [
        "Type,Underlying,Quantity,Maturity,Gearing|square,ACME,-3,2027-06-30,8%",
        "Symbol,Type,Qty,Side,Expiry,Hebel (bp)|ACME,Quadrat,3,Sell,2027-06-30,800",
        "Instrument,Underlying,Quantity,Maturity,Gearing|Square,ACME,-3,2027-06-30,0.08",
        "Symbol,Asset Class,Type,Qty,Maturity,Gearing|ACME,Equity,square,-3,2027-06-30,8",
    ],
)
def test_the_reader(toy, table):
    position = read(table)
    (trade,) = position.trades
    assert (trade.name, trade.kind, trade.underlying, trade.quantity) == (NAME, "square", "ACME", -3)
    assert (trade.maturity, trade.term("gearing"), doubts(position)) == (day("2027-06-30"), 0.08, "")


@pytest.mark.parametrize(
    ("table", "reason"),
    [
        ("Type,Underlying,Quantity,Maturity|square,ACME,3,2027-06-30", r"row 2 \(ACME\) is a square with no Gearing"),
        ("Symbol,Type,Quantity|ACME,square,3", "is a square with no Maturity"),
        ("Symbol,Type,Value|ACME,square,3000", "has no Quantity"),
        ("Symbol,Type,Qty,Maturity,Gearing|ACME,square,3,2,8", "needs a date under Maturity"),
        ("Symbol,Type,Qty,Maturity,Gearing|ACME,square,3,2027-06-30,high", "under Gearing"),
        ("Symbol,Type,Qty,Maturity,Gearing (pips)|ACME,square,3,2027-06-30,8", "write it as 4.5%, under Gearing"),
        ("Symbol,Type,Qty,Barrier|ACME,square,3,60", "is a square with a barrier, by its Barrier"),
        ("Symbol,Type,Qty,Call/Put|ACME,square,3,Put", "marked both as a square and as a put"),
    ],
)
def test_a_faulty_line_is_refused(toy, table, reason):
    with pytest.raises(BadInput, match=reason):
        read(table)


def test_its_value_and_greeks(toy):
    table = call("BOOK_VALUE", MARKET, TRADES)
    expected = {
        "Value": 60_000 * math.exp(-0.08),
        "Cash delta": 2 * worth(),
        "Cash gamma": 2 * worth() / 100,
        "Vega": 0,
        "Theta": worth(years=2 - 1 / 365) - worth(),
        "DV01": worth(rate=0.0399) - worth(),
    }
    assert {header: named(table, header)[NAME] for header in expected} == pytest.approx(expected, rel=1e-9)
    assert not warnings_of("BOOK_VALUE", MARKET, TRADES)


def test_its_var_and_contributions(toy):
    assert call("VAR_HIST", MARKET, 0.99, TRADES) == same(var_of(PNL))
    table = call("RISK_CONTRIB", MARKET, 0.99, TRADES, 1, "hist")
    beyond_var = -var_of(PNL) > PNL
    assert named(table, "Component ES")[NAME] == same(-TOY_PNL[beyond_var].mean())
    assert named(table, "Stand-alone VaR")[NAME] == same(var_of(TOY_PNL))


def test_its_stress(toy):
    table = call("STRESS_PNL", MARKET, TRADES, [["Name", "ACME", "USD zero 2Y %"], ["Crash", "-20%", "+100bp"]])
    assert named(table)["Crash"] == same(worth(40.0, 0.05) - worth() + 10_000)


def test_data_check_describes_it(toy):
    texts = [str(cell) for row in call("DATA_CHECK", MARKET, None, TRADES) for cell in row]
    assert f"{NAME}: 300 square on ACME in USD, to 2027-06-30, gearing 8%; moved by ACME, USD zero 2Y %" in texts


def files(folder):
    return write_csv(folder / "market.csv", MARKET), "--positions", write_csv(folder / "trades.csv", TRADES)


def test_the_report(toy, tmp_path):
    done = support.xlrisk("report", *files(tmp_path), "--json", "--out", tmp_path / "report.xlsx")
    assert done.returncode == 0, done.stderr
    figures = json.loads(done.stdout)
    assert (figures["var"], figures["errors"]) == (same(var_of(PNL)), {})
    assert {row["name"]: row["value"] for row in figures["values"]}[NAME] == same(worth())
    workbook = openpyxl.load_workbook(tmp_path / "report.xlsx", read_only=True)
    assert any("Gearing" in row for sheet in workbook for row in sheet.iter_rows(max_row=10, values_only=True))
    workbook.close()


def test_batch_in_worker_processes(toy, tmp_path):
    done = in_process(("batch", *files(tmp_path), "--workers", 2), ROOT)
    assert done.returncode == 0, done.stderr
    expected = {"Toys": var_of(TOY_PNL), "Shares": var_of(SHARES_PNL)}
    assert named(csv_rows(done.stdout), "VaR") == pytest.approx(expected, rel=1e-9)


def test_batch_does_not_reuse_a_row_when_its_own_term_changes(toy):
    def key(gearing):
        trades = cells(f"Id,{HEADER}|T1,Toys,square,ACME,300,USD,2027-06-30,{gearing}")
        work = Batch(grid(MARKET), grid(trades), "hist", 0.99, 1, 250, "")
        return work.job(0).key(work.plan)

    assert key(8) == key(8) != key(9)


def test_a_term_that_is_not_declared_earns_a_warning(toy):
    trades = cells(f"{HEADER},Strike,Price|A,square,ACME,3,USD,2027-06-30,8,45,180|A,stock,ACME,1,USD,,8,,")
    warnings = warnings_of("BOOK_VALUE", MARKET, trades)
    assert "position row 2 (ACME): Strike is left out, as a square has no such term" in warnings
    assert "position row 3 (ACME): Gearing is left out, as a stock has no such term" in warnings
    assert "Price" not in warnings
    assert "strict=true allows no warning" in refusal("BOOK_VALUE", MARKET, trades, "strict=true")


def test_a_new_term_may_be_harmless_on_other_instruments(add):
    gearing = replace(GEARING, harmless_on=("stock",))
    add(replace(SQUARE, required=(terms.UNDERLYING, terms.MATURITY, gearing)))
    assert not doubts(read("Type,Underlying,Quantity,Gearing|stock,ACME,1,8"))


@pytest.mark.parametrize("name", ["stock", "cash", "future", "forward", "call", "put", "bond", "swap"])
def test_a_released_instrument_accounts_for_every_shared_term(name):
    assert not [term.name for term in terms.SHARED_TERMS if not KINDS[name].accounts_for(term)]


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"required": (terms.UNDERLYING, terms.MATURITY), "checked": (GEARING,)}, 'reads "gearing", which is neither'),
        ({"needs": ("price",)}, 'reads the market\'s "curve", which its declaration does not need'),
        ({"optional": (terms.STRIKE,)}, 'never reads "strike"'),
    ],
)
def test_a_pricer_that_departs_from_its_declaration_fails(add, changes, reason):
    add(replace(SQUARE, **changes))
    with pytest.raises(BadDeclaration, match=reason):
        xlrisk.book_value(MARKET, cells(f"{HEADER},Strike|A,square,ACME,3,USD,2027-06-30,8,45"))


class WithoutGreeks(Instruments):
    from_trades = vars(Squares)["from_trades"]
    values = Squares.values
    work = Squares.work


def with_term(name, headers, reading="rate", unit_advice="write it as 4.5%"):
    return {"optional": (terms.Term(name, vocabulary(en=headers), reading, unit_advice),)}


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"name": "bond"}, "its name is taken"),
        ({"words": vocabulary(en="cube")}, "among its words"),
        ({"pricer": Instruments}, "lacks values and work; its pricer lacks from_trades"),
        ({"pricer": WithoutGreeks}, "its delta would be 0"),
        ({"needs": ("price", "curve", "weather")}, 'its need "weather" is none of'),
        ({"needs": ("price", "curve", "credit")}, "must both take CREDIT"),
        ({"quantity": "barrels"}, 'its quantity "barrels" is none of'),
        ({"price": "per unit"}, "must both take PRICE"),
        ({"required": (terms.MATURITY, GEARING)}, "does not take UNDERLYING"),
        ({"harmless": (GEARING,)}, "lists gearing twice"),
        ({"defaults": {GEARING: 0.1}}, "a default for gearing, which is not optional"),
        ({"named": "{strike} square"}, "no term that it reads"),
        ({"variety_of": ("cube",)}, "cube, which is not registered"),
        (with_term("fee", "fee", unit_advice=""), "fee has no unit_advice"),
        (with_term("fee", "fee", "choice"), "needs both choose and choice_advice"),
        (with_term("fee", "charge"), "do not include its name"),
        (with_term("fee", "fee|strike"), "would take the column Strike"),
        (with_term("coupon", "coupon"), "the name of the term coupon is taken"),
    ],
)
def test_an_incomplete_declaration_is_refused(add, changes, reason):
    with pytest.raises(BadDeclaration, match=reason):
        add(replace(SQUARE, **changes))
    assert "square" not in KINDS


def test_a_variety_has_its_own_words_marks_and_defaults(add):
    series = terms.Term("series", vocabulary(en="series"), "text")
    declaration = replace(
        BOND,
        name="saver",
        words=vocabulary(en="saver|gilts?"),
        variety_of=("bond",),
        marked_by={series: vocabulary(en="ee"), "name": vocabulary(en="savings")},
        checked=(series,),
        defaults={terms.FREQUENCY: 4},
    )
    add(declaration)
    lines = [",Bond,,,", ",Bond,Saver,,", ",Gilt,,,1", ",Bond,,EE,", "City Savings,Bond,,,"]
    table = "|".join(f"{line},100,5,4" for line in lines)
    trades = read(f"Name,Asset Class,Type,Series,Frequency,Face,Maturity,Coupon|{table}").trades
    assert [trade.kind for trade in trades] == ["bond", "saver", "saver", "saver", "saver"]
    assert [trade.frequency for trade in trades] == [2, 4, 1, 4, 4]


def test_a_trade_may_be_restated_from_terms_of_its_own(add):
    bought = terms.Term("bought euros", vocabulary(en="bought euros"), "number", "write it in full", is_quantity=True)
    sold = terms.Term("sold dollars", vocabulary(en="sold dollars"), "number", "write it in full")

    def restate(trade):
        return trade._replace(underlying="EURUSD", strike=trade.term("sold dollars") / trade.quantity)

    declaration = replace(
        FORWARD,
        name="exchange",
        words=vocabulary(en="exchange"),
        required=(terms.MATURITY,),
        optional=(terms.UNDERLYING, terms.STRIKE, terms.YIELD),
        checked=(bought, sold),
        restate=restate,
        named="exchange {maturity}",
        may_be_plain=False,
    )
    add(declaration)
    market = [["Date", "EURUSD"], [datetime.datetime(2025, 6, 27), 1.19], [datetime.datetime(2025, 6, 30), 1.2]]
    trades = cells("Type,Bought Euros,Sold Dollars,Maturity|exchange,1000,1100,2026-06-30")
    assert named(call("BOOK_VALUE", market, trades, "rate=0; base=USD"))["exchange 2026-06-30"] == same(100.0)
