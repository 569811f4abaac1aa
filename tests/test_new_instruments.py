"""An instrument that is only a declaration and a pricer gives its own figures everywhere, and forgetting is loud."""

import datetime
import json
import math
import re
import sys
import types
from dataclasses import dataclass, replace

import numpy as np
import openpyxl
import pytest
import QuantLib as ql
from scipy.special import ndtr

import xlrisk
from tests import brute_force, support
from tests.support import ROOT, call, csv_rows, in_process, named, refusal, same, warnings_of, write_csv
from tests.toy_instrument import GEARING, SQUARE, Squares
from tests.trades.reading import cells, day, doubts, read
from xlrisk.batch.jobs import Batch
from xlrisk.engine.core.errors import BadInput
from xlrisk.engine.instruments.protocol import Instruments
from xlrisk.engine.instruments.trade_arrays import BadDeclaration, Volatilities
from xlrisk.inputs.cells.grid import grid
from xlrisk.inputs.files.from_1904 import with_true_dates
from xlrisk.inputs.holdings.kinds import terms, unpriced
from xlrisk.inputs.holdings.kinds.bond import BOND
from xlrisk.inputs.holdings.kinds.declaration import Kind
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


WARNED_OF = {
    "future": ["pay receive"],
    "forward": ["coupon", "fixing", "pay receive"],
    "call": ["fixing", "bond price", "pay receive"],
    "put": ["fixing", "bond price", "pay receive"],
    "bond": ["fixing", "pay receive"],
}


@pytest.mark.parametrize("name", ["stock", "cash", "future", "forward", "call", "put", "bond", "swap"])
def test_a_released_instrument_accounts_for_every_shared_term_or_warns_of_it(name):
    assert [term.name for term in terms.SHARED_TERMS if not KINDS[name].accounts_for(term)] == WARNED_OF.get(name, [])


class WithoutScenarios(Squares):
    def values(self, state):
        return super().values(state)[:, 0]


class Ageless(Squares):
    def values(self, state):
        return self.gearings[:, None] * state.rows[self.rows] ** 2 * state.discounts(self.curves, self.years)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"required": (terms.UNDERLYING, terms.MATURITY), "checked": (GEARING,)}, 'reads "gearing", which is neither'),
        ({"needs": ("price",)}, 'reads the market\'s "curve", which its declaration does not need'),
        ({"optional": (terms.STRIKE,)}, 'never reads "strike"'),
        ({"needs": ("price", "curve", "yield_curve")}, 'never reads the market\'s "yield_curve"'),
        ({"pricer": WithoutScenarios}, r"WithoutScenarios.values gives the shape \(1,\), and not \(1, 1\)"),
        ({"pricer": Ageless}, "never calls state.left"),
    ],
)
def test_a_pricer_that_departs_from_its_declaration_fails(add, changes, reason):
    add(replace(SQUARE, **changes))
    with pytest.raises(BadDeclaration, match=reason):
        xlrisk.book_value(MARKET, cells(f"{HEADER},Strike|A,square,ACME,3,USD,2027-06-30,8,45"))


def with_term(name, headers, reading="rate", unit_advice="write it as 4.5%"):
    return {"optional": (terms.Term(name, vocabulary(en=headers), reading, unit_advice),)}


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"name": "bond"}, "its name is taken"),
        ({"words": vocabulary(en="cube")}, "among its words"),
        ({"pricer": Instruments}, "lacks values and work; its pricer lacks from_trades"),
        ({"is_option": True}, "must require MULTIPLIER"),
        ({"needs": ("price", "curve", "vol")}, "must say is_option"),
        ({"optional": (terms.VOL,)}, "takes VOL, and does not need a vol"),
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


@dataclass(frozen=True)
class Digitals(Instruments):
    """Cash-or-nothing calls, whose pricer gives nothing that it may omit."""

    rows: np.ndarray
    curves: np.ndarray
    vols: Volatilities
    strikes: np.ndarray
    years: np.ndarray
    payouts: np.ndarray

    @classmethod
    def from_trades(cls, trades):
        market = (trades.link("price"), trades.link("curve"), trades.volatilities())
        return cls(*market, trades.term("strike"), trades.years_to("maturity"), trades.term("payout"))

    def values(self, state):
        years = state.left(self.years)
        discounts = state.discounts(self.curves, years)
        deviations = self.vols.at(state) * np.sqrt(years)[:, None]
        d2 = np.log(state.rows[self.rows] / discounts / self.strikes[:, None]) / deviations - deviations / 2
        return self.payouts[:, None] * discounts * ndtr(d2)

    @property
    def work(self):
        return len(self.rows)


DIGITAL = Kind(
    name="digital",
    words=vocabulary(en="digitals?( call)?"),
    pricer=Digitals,
    needs=("price", "curve", "vol"),
    quantity="units",
    required=(
        terms.UNDERLYING, terms.MULTIPLIER, terms.STRIKE, terms.MATURITY,
        terms.Term("payout", vocabulary(en="payout"), "number", "write it in full"),
    ),
    optional=(terms.VOL,),
    is_option=True,
    named="{underlying} digital",
)  # fmt: skip
DIGITALS = "Type,Underlying,Quantity,Strike,Maturity,Payout,Vol"
ONE_DIGITAL = cells(f"{DIGITALS}|digital,ACME,3,52,2026-06-30,10,30%")


def with_column(header, levels):
    return [[*row, cell] for row, cell in zip(MARKET, [header, *levels], strict=True)]


def digital(vol, spot=50.0):
    """QuantLib's figures for one unit of that digital."""
    payoff = ql.CashOrNothingPayoff(ql.Option.Call, 52.0, 10.0)
    return ql.BlackCalculator(payoff, spot * math.exp(0.04), vol, math.exp(-0.04))


@pytest.mark.parametrize(("stated", "market_vol", "vol"), [("30%", None, 0.3), ("30%", 20.0, 0.3), ("", 20.0, 0.2)])
def test_an_option_gets_its_multiplier_its_vol_and_the_greeks_that_it_omits(add, stated, market_vol, vol):
    add(DIGITAL)
    market = with_column("ACME vol %", [market_vol] * len(DAYS)) if market_vol else MARKET
    table = call("BOOK_VALUE", market, cells(f"{DIGITALS}|digital,ACME,3,52,2026-06-30,10,{stated}"), "multiplier=100")
    one = digital(vol)
    expected = {
        "Value": 300 * one.value(),
        "Cash delta": 300 * 50 * one.delta(50.0),
        "Cash gamma": 300 * 50**2 * one.gamma(50.0) / 100,
        "Vega": 300 * one.vega(1.0) / 100,
    }
    assert {header: named(table, header)["ACME digital"] for header in expected} == pytest.approx(expected, rel=1e-6)


def test_a_stated_vol_moves_in_proportion_to_the_markets(add):
    add(DIGITAL)
    market = with_column("ACME vol %", [20.0] * len(DAYS))
    table = call("STRESS_PNL", market, ONE_DIGITAL, [["Name", "ACME"], ["Fall", "-10%"]], "multiplier=1")
    assert named(table)["Fall"] == same(3 * (digital(0.3, 45.0).value() - digital(0.3).value()))
    market[-2][-1] = 10.0  # It doubles on the last day, and nothing else moves then.
    market[-2][1:3] = market[-1][1:3]
    table = call("STRESS_PNL", market, ONE_DIGITAL, [["Last", DAYS[-2], DAYS[-1]]], "multiplier=1")
    assert named(table)["Last"] == same(3 * (digital(0.6).value() - digital(0.3).value()))


def test_an_option_with_no_vol_is_refused(add):
    add(DIGITAL)
    trades = cells(f"{DIGITALS}|digital,ACME,3,52,2026-06-30,10,")
    assert 'has no Vol, and no column "ACME vol %" in the data' in refusal("BOOK_VALUE", MARKET, trades, "multiplier=1")


@pytest.mark.parametrize("method", ["link", "levels"])
def test_the_markets_row_cannot_pass_for_a_vol(add, method):
    class RawVols(Digitals):
        @classmethod
        def from_trades(cls, trades):
            return getattr(trades, method)("vol")

    add(replace(DIGITAL, pricer=RawVols))
    with pytest.raises(BadDeclaration, match=r"must take its vol from trades\.volatilities"):
        xlrisk.book_value(MARKET, ONE_DIGITAL, multiplier=1)


class WithoutGreeks(Squares):
    spot_greeks = Instruments.spot_greeks


@pytest.mark.parametrize("pricer", [Squares, WithoutGreeks])
def test_a_second_order_needs_no_declaring(add, pricer):
    add(replace(SQUARE, pricer=pricer))
    returns = MOVED_PRICES / 50 - 1
    rises = np.diff(RATES)
    pnl = worth() * (2 * returns + returns**2 - 2 * rises + 2 * rises**2) + SHARES_PNL
    assert xlrisk.risk(MARKET, position=TRADES, pricing="delta_gamma").var == pytest.approx(var_of(pnl), rel=1e-7)
    assert "a book with options" in warnings_of("VAR_NORMAL", MARKET, 0.99, TRADES)


def test_a_value_that_is_no_number_is_refused_by_its_line(add):
    class Faulty(Squares):
        def values(self, state):
            return np.where(self.gearings[:, None] > 0.5, np.nan, super().values(state))

    add(replace(SQUARE, pricer=Faulty))
    trades = cells(f"Id,{HEADER}|T1,A,square,ACME,3,USD,2027-06-30,8|T2,A,square,ACME,3,USD,2027-06-30,60")
    assert "position row 3 (T2) has no finite value today" in refusal("BOOK_VALUE", MARKET, trades)


@pytest.mark.parametrize(("underlying", "what"), [("EURUSD", "a currency pair"), ("/ACME", "a futures price")])
def test_an_underlying_with_a_carry_is_refused_unless_the_declaration_allows_for_it(add, underlying, what):
    market = with_column("EURUSD", PRICES.tolist())
    trades = cells(f"{HEADER}|A,square,{underlying},300,USD,2027-06-30,8")
    add(SQUARE)
    assert f"is on {what}, and a square is not priced with" in refusal("BOOK_VALUE", market, trades, "base=USD")
    unregister("square")
    add(replace(SQUARE, ignores_carry=True))
    assert xlrisk.book_value(market, trades, base="USD").total.value == same(worth())


@pytest.mark.parametrize(
    ("table", "options", "warning"),
    [
        ("Symbol,Qty,Gearing,Currency|ACME,10,8,USD|BOLT,5,,USD", {}, "row 2 (ACME): Gearing is left out, as a stock"),
        ("Type,Symbol,Qty,Gearing|stock,BOLT,5,|stock,ACME,10,8", {}, "row 3 (ACME): Gearing is left out, as a stock"),
        ("Symbol,Qty,Gearing,Currency|ACME,10,8,EUR", {"base": "USD"}, "row 2 (ACME): Gearing is left out, as a stock"),
        ("Symbol,Qty,Gearing,Currency|ACME,10,,EUR|Cash,5,8,EUR", {"base": "USD"}, "row 3 (Cash): Gearing is left out"),
    ],
)
def test_a_new_term_earns_its_warning_in_a_plain_table(add, table, options, warning):
    assert not doubts(read(table, **options))
    add(SQUARE)
    assert warning in doubts(read(table, **options))
    unregister("square")
    add(replace(SQUARE, named="square", required=(terms.UNDERLYING, replace(GEARING, harmless_on=("stock", "cash")))))
    assert not doubts(read(table, **options))


def test_a_name_that_says_the_other_right_is_refused(add):
    def named_as(name):
        return read(f"Name,{DIGITALS}|{name},digital,ACME,3,52,2026-06-30,10,30%", multiplier=1)

    add(DIGITAL)
    assert named_as("ACME digital call").trades[0].kind == "digital"
    with pytest.raises(BadInput, match="is marked both as a digital and as a put, by its Name"):
        named_as("ACME digital put")


def test_a_new_date_counts_from_1904_in_such_a_file(add):
    add(replace(SQUARE, **with_term("reset", "reset", "date", "give a date")))
    table = with_true_dates(grid([["Type", "Quantity", "Reset"], ["square", 45_000, 45_000]]), "position")
    assert table.row(1) == ["square", 45_000, datetime.datetime(1904, 1, 1) + datetime.timedelta(45_000)]


def recipe():
    page = (ROOT / "docs" / "development.md").read_text(encoding="utf-8")
    return page.split("\n## Adding an instrument\n")[1].split("\n## ")[0]


def test_the_manuals_example_runs_as_it_is_written(add, monkeypatch, capsys):
    *sources, example = re.findall(r"```python\n(.*?)```", recipe(), re.DOTALL)
    for path, source in zip(re.findall(r"in `(xlrisk/\S+)\.py`", recipe()), sources, strict=True):
        module = types.ModuleType(path.replace("/", "."))
        module.__package__ = module.__name__.rpartition(".")[0]
        monkeypatch.setitem(sys.modules, module.__name__, module)
        exec(source, vars(module))
    add(module.TRACKER)
    names = {}
    exec(example, names)
    value = 100 * 50 * math.exp(-0.02)
    assert capsys.readouterr().out == f"{value:,.2f}\n"

    table = call("BOOK_VALUE", names["market"], names["trades"])
    assert named(table, "Cash delta")["Total"] == same(value)
    assert named(table, "Cash gamma")["Total"] == 0


def test_the_manual_lists_what_a_description_may_refuse():
    names = [name for name, entry in vars(unpriced).items() if isinstance(entry, unpriced.Unpriced)]
    assert names
    assert not [name for name in names if f"`{name}`" not in recipe()]
