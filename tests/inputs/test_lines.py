"""Lines that are no holding are left out with a reason, and no day or lot is counted twice."""

import random

import pytest

from tests.trades.reading import doubts, read
from xlrisk.engine.core.errors import BadInput

HEADER = "Symbol,Description,Asset Class,Quantity,Price,Market Value,Currency"
STOCKS = "ACME,Acme,Equity,10,50,500,USD|BOLT,Bolt,Equity,20,10,200,USD"
OPTION = "-ACME260717C90,,Option,-1,3,-300,USD"


def notes(position):
    return " ".join(decision.text for decision in position.decisions if not decision.doubtful)


def held(position):
    return list(zip(position.names, position.amounts.tolist(), strict=True))


@pytest.mark.parametrize(
    "line",
    [
        "ZZFUT,CASH COLLATERAL USD ZZFUT,Cash Collateral and Margins,70,1,70,USD",
        ",Other Assets less Liabilities,,,,70,USD",
        ",Cash & Other,,70,1,70,USD",
        "Pending Activity,,,,,70,",
        ",Accrued Interest,,,,70,USD",
        "Forderungen und Verbindlichkeiten,,,,,70,USD",
        "FGXXX,First American Government Obligations,,70,1,70,USD",
    ],
)
def test_money_in_the_base_is_left_out_with_a_note_of_its_value(line):
    position = read(f"{HEADER}|{STOCKS}|{line}")
    assert held(position) == [("ACME", 500), ("BOLT", 200)]
    assert not doubts(position) and "70.00" in notes(position)


@pytest.mark.parametrize(
    "line",
    [
        "EUR,EUR CASH,Cash,60,1.17,70,EUR",
        ",Dividends Receivable,,,,70,EUR",
        "Należności netto,,,,,70,USD",
        "Private Fund LP,,,,,70,USD",
        "Środki pieniężne,,,70,1,70,USD",
        "CASH,Pathward Financial,Equity,1,70,70,USD",
        "Escrow Old Co,,,5,0,0,USD",
    ],
)
def test_what_may_have_a_risk_is_left_out_with_a_warning(line):
    position = read(f"{HEADER}|{STOCKS}|{line}")
    assert held(position) == [("ACME", 500), ("BOLT", 200)]
    assert "stated value" in doubts(position)


@pytest.mark.parametrize(
    "line",
    ["ZZZ,Pending Corp,Equity,7,10,70,USD", "ZZZ,,,,,70,USD", "Accrued Capital Inc,,,7,10,70,USD", "ZZZ,,,70,1,70,USD"],
)
def test_a_holding_without_prices_is_not_left_out(line):
    assert len(read(f"{HEADER}|{STOCKS}|{line}").names) == 3


@pytest.mark.parametrize("line", ["Pending Activity,,,,,,", "Unsettled trades,,,,,70,USD", "Net Receivables,,,,,70,"])
def test_an_entry_does_not_stop_a_table_of_trades(line):
    position = read(f"{HEADER}|{STOCKS}|{line}|{OPTION}")
    assert held(position) == held(read(f"{HEADER}|{STOCKS}|{OPTION}"))
    assert not doubts(position)


def test_a_disclaimer_is_a_note_and_a_name_with_no_amount_a_warning():
    prose = "The data and information in this spreadsheet is provided to you solely for your use"
    assert not doubts(read(f"{HEADER}|{STOCKS}|{prose},,,,,,|Date downloaded 04/14/2026 4:01 PM ET,,,,,,"))
    assert "left out" in doubts(read(f"{HEADER}|{STOCKS}|Cogs and Wheels,,,,,,"))


@pytest.mark.parametrize(
    "table",
    [
        "Date,Id,Type,Underlying,Quantity|2026-04-13,T1,stock,ACME,40|2026-04-14,T1,stock,ACME,45|2026-04-14,T2,stock,IDX,3",
        "Date,Id,Ticker,Value|2026-04-13,7,ACME,40|2026-04-14,7,ACME,41|2026-04-14,8,IDX,3",
        "Date,Ticker,Qty|13 Apr,ACME,40|13 Apr,BOLT,9|14 Apr,ACME,40|14 Apr,BOLT,9|14 Apr,IDX,3",
    ],
)
def test_stacked_days_are_refused(table):
    with pytest.raises(BadInput, match="several days"):
        read(table)


def test_a_book_on_two_days_is_never_added_up_in_silence():
    generator = random.Random(4)
    for _ in range(60):
        names = generator.sample(["ACME", "BOLT", "OILF", "IDX", "AGG"], generator.randint(3, 5))
        moves = generator.choice([0, 1])
        rows = [f"2026-04-13,{name},{10 + place}" for place, name in enumerate(names[:-1])]
        rows += [f"2026-04-14,{name},{10 + place + moves}" for place, name in enumerate(names)]
        generator.shuffle(rows)
        try:
            said = doubts(read("|".join([f"{generator.choice(['Date', 'Dzien'])},Ticker,Value", *rows])))
        except BadInput as refusal:
            said = str(refusal)
        assert "several days" in said


@pytest.mark.parametrize(
    "table",
    [
        "Date,Ticker,Qty|2026-01-05,ACME,40|2026-02-09,BOLT,9|2026-03-02,ACME,15",
        "Date,Id,Ticker,Side,Qty|2026-01-05,1,ACME,Buy,40|2026-02-09,2,BOLT,Buy,9|2026-03-02,1,ACME,Buy,15",
        "Ticker,Acquired,Qty|ACME,,40|ACME,2026-03-02,15|BOLT,2026-02-09,9",
    ],
)
def test_purchases_add_up_quietly(table):
    position = read(table)
    assert position.amounts.sum() == 64 and not doubts(position)


@pytest.mark.parametrize(
    "table",
    [
        "Symbol,Date Acquired,Qty|ACME,,30|ACME,2025-01-06,10|ACME,2025-03-17,20|BOLT,,9|BOLT,2024-05-06,9",
        "Symbol,Kaufdatum,Qty|ACME,06.01.2025,10|ACME,17.03.2025,20|ACME,diverse,30|BOLT,06.05.2024,9",
        "Symbol,Qty|ACME,30|01/06/2025,10|03/17/2025,20|BOLT,9|05/06/2024,9",
        "Symbol,Date,Qty|ACME,,30|,2025-01-06,10|,2025-03-17,20|BOLT,,9",
    ],
)
def test_a_summary_and_its_dated_lots_are_counted_once(table):
    position = read(table)
    assert held(position) == [("ACME", 30), ("BOLT", 9)]
    assert "lots" in notes(position) and not doubts(position)


def test_a_lone_lot_of_the_same_size_is_kept_with_a_warning():
    position = read("Symbol,Trade Date,Qty|ACME,,30|ACME,2025-01-06,30")
    assert position.amounts.sum() == 60 and "summary" in doubts(position)


@pytest.mark.parametrize("other", ["ACME,Acme,Stocks,5,50,250", "-ACME260717C90,,Option,-1,3,-300"])
@pytest.mark.parametrize("fund", ["AGG,Core Aggregate,Bonds,20000,98,1960000", "AGG,Core Bond Fund,Bonds,300,,"])
def test_units_of_a_bond_fund_are_units(fund, other):
    position = read(
        f"Symbol,Description,Type,Quantity,Price,Value|{fund}|{other}", holdings="shares", amount="Quantity"
    )
    assert position.amounts[0] == float(fund.split(",")[3])
    assert position.trades is None or position.trades[0].kind == "stock"
    assert "units" not in doubts(position)


def test_a_nameless_trade_is_no_total_though_it_happens_to_add_up():
    table = "Type,Underlying,Quantity,Maturity,Coupon|stock,ACME,100,,|bond,,1e6,2030-12-21,0.05|{},,1e6,,"
    with pytest.raises(BadInput, match="swaption"):
        read(table.format("swaption"))
    assert "as a total" in doubts(read(table.format("Razem")))
