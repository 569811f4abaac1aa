"""What each line of a trade table is read as, and what is refused."""

import pytest

from tests.trades.exports import EXPORTS
from tests.trades.reading import day, doubts, read, terms
from xlrisk.engine.core.errors import BadInput

OPTION = "Type,Underlying,Quantity,Multiplier,Maturity,Strike"
CALL = "call,ACME,2,100,2025-09-19,105"
BOND = "Type,Quantity,Maturity,Coupon"
SEPTEMBER = day("2025-09-19")


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_is_its_plain_form(name):
    export, plain, options = EXPORTS[name]
    assert terms(read(export, **options)) == terms(read(plain))
    assert ("Price is left out" in doubts(read(export, **options))) == (name == "fx_blotter")
    if options:
        with pytest.raises(BadInput, match="no Multiplier; add multiplier=100"):
            read(export)


def test_a_position_has_the_names_books_and_quantities_of_its_trades():
    position = read(f"Id,Book,{OPTION}|,A,{CALL}|T2,a,stock,BOLT,-5,,,|,B,put,ACME,0,,nonsense,")
    assert position.names == ["ACME 105 call 2025-09-19", "T2"]
    assert (position.books, position.amounts.tolist(), position.column) == (["A", "A"], [2, -5], "Quantity")
    assert position.trades[0].place == "position row 2 (ACME 105 call 2025-09-19)"
    assert [decision.text for decision in position.decisions] == ["position row 4: a quantity of 0"]
    assert not doubts(position)


def test_a_table_of_zeros_has_no_trades():
    assert read("Type,Underlying,Quantity|swaption,ACME,0").trades == ()


SYMBOLS = ["ACME  250919C00105000", "-ACME250919C105", "ACME 09/19/2025 105.00 C", "ACME 19SEP25 105 C"]
BY_SYMBOL = {"kind": "call", "underlying": "ACME", "strike": 105, "maturity": SEPTEMBER, "multiplier": 100}
# The table, and some fields of its last line.
READ = [
    *((f"Symbol,Quantity|BOLT,1|{symbol},2", BY_SYMBOL) for symbol in SYMBOLS),
    ("Symbol,Description,Qty|ACME,ACME 19SEP25 105 C,2", BY_SYMBOL),
    ("Symbol,Underlying Symbol,Asset Class,Put/Call,Qty|ACME 19SEP25 105 C,ACME,OPT,C,2", BY_SYMBOL),
    ("Symbol,Underlying,Qty,Mult|SPXW 19SEP25 105 P,IDX,2,10", {"underlying": "IDX", "multiplier": 10}),
    (f"{OPTION},Put/Call|FOP,OILF,2,1000,2025-09-19,70,P", {"kind": "put", "on_future": True}),
    (f"{OPTION}|call,/OILF,2,1000,2025-09-19,70", {"underlying": "OILF", "on_future": True}),
    (f"{OPTION},Yield|{CALL},Future", {"on_future": True, "dividend": 0}),
    (f"{OPTION},Yield,Vol,Style|{CALL},2,28,American", {"dividend": 0.02, "vol": 0.28, "american": True}),
    (f"{OPTION},Vol|{CALL},28%|{CALL},0.3", {"vol": 0.3}),
    (f"{OPTION},Trade Price,Avg Price,Cost|{CALL},3,3,600", {"price": None}),
    (f"{OPTION},Last,Mark|{CALL},3,4", {"price": 4}),
    (f"{OPTION},Trade Date,Price|{CALL},2025-06-02,4", {"price": 4, "trade_date": day("2025-06-02")}),
    (f"{OPTION},Side|{CALL},Sell", {"quantity": -2}),
    (f"{OPTION}|forward,GBP/JPY,1000,,2025-09-19,190", {"kind": "forward", "multiplier": 1, "currency": "JPY"}),
    ("Symbol,Type,Contracts,Multiplier|OILF,FUT,3,1000", {"kind": "future", "quantity": 3, "multiplier": 1000}),
    ("Symbol,Type,Qty,Mult,Market Value|OILF,FUT,3,1000,120", {"kind": "future", "quantity": 3}),
    ("Symbol,Type,Position,Mult,Expiry|OILF,FUT,3,1000,Sep 2025", {"quantity": 3, "maturity": None}),
    (f"{BOND},Yield|bond,100,10,4,4.5", {"years": 10, "dividend": 0}),
    (f"{BOND},Frequency,Basis|bond,100,10,4,Annual,Act/Act", {"frequency": 1, "basis": 1}),
    ("Symbol,Type,Quantity,Maturity,Coupon|ACME,Bond,100,10,4", {"kind": "bond", "underlying": ""}),
    ("Pair,Type,Notional,Maturity,Strike|EURUSD,FX Forward,100,2025-09-19,1.1", {"kind": "forward"}),
    (f"{BOND},Basis,Credit,Price|bond,100,18M,0,4,BBB,98.4%", {"years": 1.5, "credit": "BBB", "price": 98.4}),
    (f"{BOND}|bond,100,11/21/46,4.75%", {"maturity": day("2046-11-21"), "coupon": 0.0475}),
    (f"{BOND}|bond,100,5,4|bond,100,5,0.25", {"coupon": 0.0025}),
    (f"{BOND}|bond,0,5,4|bond,100,5,0.04", {"coupon": 0.04}),
    (f"{BOND}|bond,100,5,4|bond,200,6,4|bond,300,7,4", {"quantity": 300}),
    (f"{BOND}|bond,100,5,4|bond,200,6,4|Total,300,,", {"quantity": 200}),
    ("Name,Face,Maturity,Coupon|Total SA,100,5,4", {"kind": "bond", "underlying": ""}),
    ("Direction,Notional,End Date,Fixed Rate,Fixing|Pay,100,5,3.9,4.1", {"quantity": -100, "fixing": 0.041}),
    (f"{BOND},Side|swap,100,5,4,Pay Float", {"quantity": 100}),
    (f"{BOND},Leg|swap,100,5,4,Pay Fixed / Receive Float", {"quantity": -100}),
    (f"Symbol,Type,Quantity|{SYMBOLS[1]},Margin,1|NOK,Cash,5", {"kind": "stock", "underlying": "NOK"}),
    (f"Id,{BOND},Credit|B1,bond,100,5,4,BBB", {"kind": "bond", "credit": "BBB"}),
    (f"{BOND},Pay Leg|swap,100,5,4,Fixed", {"quantity": -100}),
    (f"{BOND},Pay/Receive|swap,-100,5,4,P", {"quantity": -100}),
    (f"{BOND},Side|swap,100,5,4,Receive|bond,100,5,4,Sell", {"quantity": -100}),
    (f"{BOND}|Payer Swap,100,5,4", {"kind": "swap", "quantity": -100}),
    (f"{BOND},Start|swap,100,06/30/2030,4,07/01/2026", {"start": day("2026-07-01")}),
    ("Symbol,Shares,Face,Maturity,Coupon|ACME,5,,,|T 4 2030,,1000,5,4", {"kind": "bond", "quantity": 1000}),
    ("Type,Underlying,Quantity,Value|stock,ACME,,500", {"counts": "money", "quantity": 500, "market_value": None}),
    ("Type,Underlying,Quantity,Value EUR|stock,ACME,,500", {"counts": "converted", "amount_currency": "EUR"}),
    ("Type,Underlying,Quantity,Currency,Price,Value|stock,ACME,10,GBp,250,25", {"market_value": 2500}),
    ("Type,Underlying,Quantity|stock,ACME,500|cash,EUR,500", {"kind": "cash", "currency": "EUR", "underlying": ""}),
    (f"Symbol,Type,Quantity|{SYMBOLS[1]},Margin,1|ZZZ,Cash,5", {"kind": "stock", "underlying": "ZZZ"}),
    (f"Symbol,Type,Quantity|{SYMBOLS[1]},Margin,1|ACME,Short,5", {"kind": "stock", "quantity": -5}),
    (f"Symbol,Asset Class,Quantity|{SYMBOLS[1]},Option,1|AGG,Fixed Income,5", {"kind": "stock"}),
    (f"Symbol,Qty,Price,Market Value|{SYMBOLS[1]},1,3,300|MONEY FUND,5,20,100", {"kind": "cash", "quantity": 100}),
    (f"Symbol,Detail,Qty|{SYMBOLS[1]},Summary,3|{SYMBOLS[1]},Lot,1|{SYMBOLS[1]},Lot,2", {"quantity": 3}),
    (f"Symbol,Qty,Status|{SYMBOLS[1]},3,Filled|{SYMBOLS[0]},1,Cancelled|Call us on 555 0100,,", {"quantity": 3}),
]  # fmt: skip
REFUSED = [
    (f"{OPTION}|call,ACME,2,100,2025-09-19,", r"row 2 \(ACME\) is a call with no Strike"),
    (f"{OPTION}|call,ACME,2,100,,105", "no Maturity"),
    (f"{OPTION}|call,,2,100,2025-09-19,105", "no Underlying"),
    (f"{OPTION}|{CALL}|call,EURGBP,,1,2025-09-19,1", "row 3 .* no Quantity"),
    (f"{OPTION}|call,ACME,2,100,0.5,105", "needs a date"),
    (f"{OPTION}|call,ACME,2,100,Sep 2025,105", "not a date with its day"),
    (f"{OPTION}|call,ACME,2,100,03/04/2026,105", "dates=mdy or dates=dmy"),
    (f"{OPTION}|call,ACME,2,100,2025-09-19,ATM", "under Strike"),
    (f"{OPTION}|option,ACME,2,100,2025-09-19,105", "neither call nor put"),
    (f"{OPTION}|future,OILF,2,,,", "future with no Multiplier"),
    (f"{OPTION}|forward,ACME,2,,2025-09-19,", "agreed price"),
    (f"{OPTION}|stock,ACME,2,100,,", "can only be 1"),
    (f"{OPTION}|stock,ACME,2,,2025-09-19,", "marked as a stock"),
    (f"{OPTION}|gadget,ACME,2,,,", '"gadget" under Type'),
    (f"{OPTION},Style|{CALL},Bermudan", "european or american"),
    (f"{OPTION},Barrier|{CALL},120", "barrier option"),
    (f"{OPTION},Vol|{CALL},28|{CALL},0.3", "row 3 .* others are in percent"),
    (f"{OPTION},Notional|{CALL},5000", "two quantities.*amount=Quantity"),
    (f"{OPTION},Currency|call,EURUSD,2,,2025-09-19,1.1,EUR", "second currency"),
    (f"{OPTION},Currency|{CALL},Dollars", "such as USD"),
    (f"Symbol,Qty,Strike|{SYMBOLS[0]},1,100", "symbol says 105"),
    (f"Symbol,Qty,Expiry|{SYMBOLS[0]},1,2025-09-20", "symbol says 2025-09-19"),
    (f"Symbol,Qty,Call/Put|{SYMBOLS[0]},1,Put", "both as a call and as a put"),
    (f"Symbol,Qty,Underlying|{SYMBOLS[0]},1,BOLT", "symbol says ACME"),
    (f"Symbol,Qty|{SYMBOLS[0]},|ACME,1|{SYMBOLS[1]},1", "row 2 .* no Quantity"),
    (f"Symbol,Qty|{SYMBOLS[1]},|ACME,1|{SYMBOLS[1]},1", "row 2 .* no Quantity"),
    (f"Symbol,Qty|ACME,1|{SYMBOLS[1]},", "no Quantity|no amount"),
    ("Symbol,Underlying,Qty|ACME1 250919C00105000,ACME,1", "is an option"),
    (f"Symbol,Market Value|{SYMBOLS[0]},300", "no Quantity"),
    (f"Symbol,Notional|{SYMBOLS[0]},21000", "count of contracts"),
    (f"Symbol,Qty|ACME,1|Short positions,|{SYMBOLS[0]},1", "title of short positions"),
    (f"As of,Symbol,Qty|2025-06-27,{SYMBOLS[0]},1|2025-06-30,{SYMBOLS[0]},1", "several days"),
    ("Name,Quantity,Maturity|Deposit 7,100,2030-01-15", "no Type"),
    (f"{BOND}|bond,100,5,", "no Coupon"),
    (f"{BOND}|bond,100,2030,4", "not a date"),
    (f"{BOND} (%)|bond,100,5,0.25", "could be 0.25% or 25%"),
    (f"{BOND},Frequency|bond,100,5,4,6", "payments a year"),
    (f"{BOND},Basis|bond,100,5,4,Bus/252", "Excel's code"),
    ("Type,Face (mm),Maturity,Coupon|bond,2,5,4", "in full"),
    (f"{BOND},Buy Sell|swap,100,5,4,Buy", "pay or receive"),
    (f"{BOND},Description|swap,100,5,4,USD 5Y pay 4%", "pay or receive"),
    (f"{BOND},Side|swap,100,5,4,Pay|swap,100,5,4,", "row 3 .* pay or receive"),
    (f"{BOND},Payer|swap,100,5,4,TRUE", "pay or receive"),
    (f"{OPTION}|Short Call,ACME,2,100,2025-09-19,105", "under Type"),
    (f"{BOND},Side|swap,-100,5,4,Receive", "negative, but receives"),
    (f"{BOND},Name|bond,100,5,4,ACME FRN 2030", "is a floater"),
    (f"{BOND},Coupon Type|bond,100,5,4,Floating", "is a floater"),
    (f"{BOND},Name|bond,100,5,1,US Treasury TIPS", "inflation"),
    (f"{BOND},Call/Put|bond,100,5,4,Call", "option's terms"),
    *((f"{BOND}|{kind},100,5,4", name) for kind, name in (
        ("CDS", "credit default"), ("Swaption", "swaption"), ("Warrant", "warrant"), ("FRN", "floater"),
        ("Inflation Linked Bond", "inflation"), ("Total Return Swap", "fixed for floating"), ("Cap", "cap or a floor"),
    )),
]  # fmt: skip


@pytest.mark.parametrize(("table", "fields"), READ)
def test_a_line_is_read_as_what_it_is(table, fields):
    trade = read(table).trades[-1]
    assert {name: getattr(trade, name) for name in fields} == fields


@pytest.mark.parametrize(("table", "reason"), REFUSED)
def test_a_line_that_could_mislead_is_refused(table, reason):
    with pytest.raises(BadInput, match=reason):
        read(table)


def test_the_remedies_settle_what_was_unclear():
    assert read(f"{OPTION},Notional|{CALL},21000", amount="Quantity").amounts.tolist() == [2]
    assert read(f"{OPTION}|call,ACME,2,100,03/04/2026,105", dates="dmy").trades[0].maturity == day("2026-04-03")


def test_a_large_decimal_coupon_is_a_doubt():
    assert "taken for 25%" in doubts(read(f"{BOND}|bond,100,5,0.25"))
    with pytest.raises(BadInput, match="strict"):
        read(f"{BOND}|bond,100,5,0.25", strict=True)


@pytest.mark.parametrize(
    "table",
    [
        "Asset,Type,Value|ACME,Equity,60000|BOLT,Bond,40000|OILF,Future,10000",
        "Asset,Type,Contracts,Exposure|OILF,Future,2,140000",
        "Underlying,Type,Exposure,Expiry|OILF,Future,140000,2025-09-19",
        "Asset,Value,Maturity,Coupon|BOLT,40000,2030-01-15,4",
        "Asset,Value,Currency|ACME,100,EUR|BOLT,100,USD",
    ],
)
def test_lines_with_their_own_prices_stay_plain(table):
    assert read(table).trades is None


def test_horizons_are_never_trades():
    assert read("Asset,Horizon,Currency|ACME,10,EUR", "horizons", True, base="USD").trades is None


def test_mixed_currencies_offer_a_base():
    assert "add base=" in doubts(read("Asset,Value,Currency|ACME,100,EUR|BOLT,100,USD"))


@pytest.mark.parametrize(
    ("header", "counts", "currency"),
    [("Shares", "units", ""), ("Value", "money", ""), ("Value USD", "converted", "USD"), ("Weight", "converted", "")],
)
def test_a_base_makes_a_plain_table_a_book_of_stocks(header, counts, currency):
    position = read(f"Asset,{header},Currency|ACME,100,EUR|IDX,0,EUR|Cash,70,JPY|BOLT,-50,USD", base="USD")
    found = {trade.name: (trade.kind, trade.quantity, trade.currency) for trade in position.trades}
    assert found == {"ACME": ("stock", 100, "EUR"), "BOLT": ("stock", -50, "USD"), "Cash": ("cash", 70, "JPY")}
    assert (position.trades[0].counts, position.trades[0].amount_currency) == (counts, currency)
    assert not doubts(position)


def test_a_value_beside_a_price_in_pence():
    pounds = read("Asset,Shares,Price,Value,Currency|ACME,10,250,25,GBp", base="GBP")
    assert (pounds.trades[0].counts, pounds.trades[0].amount_currency, doubts(pounds)) == ("converted", "GBP", "")
    pence = read("Asset,Shares,Price,Value,Currency|ACME,10,250,2500,GBp", base="GBP")
    assert (pence.trades[0].counts, doubts(pence)) == ("money", "")
    assert "in pence" in doubts(read("Asset,Value,Currency|ACME,2500,GBX", base="GBP"))


def test_any_named_table_can_be_trades():
    trade = read("ACME,-500", "trade", as_trades=True).trades[0]
    assert (trade.kind, trade.underlying, trade.quantity, trade.counts) == ("stock", "ACME", -500, "money")
    assert read("Asset,Value,Currency|Cash,5,EUR", base="USD").trades[0].kind == "cash"
    assert read("A,ACME,5|B,Cash,3", as_trades=True).books == ["A", "B"]
    assert read([[1.0], [2.0]], as_trades=True).trades is None
