"""Every filled column of holdings is used, harmless or warned of, and the exports of vendors are quiet."""

# ruff: noqa: E501
import datetime

import pytest

from tests.trades.reading import day, read
from xlrisk.engine.core.errors import BadInput
from xlrisk.inputs.holdings.argument import read_position

TODAY = day("2025-06-30")
BOND = "Type,Face,Maturity,Coupon,Price,{}|bond,1000000,2035-08-01,5,{},{}"
SWAP = "Type,Notional,Maturity,Fixed Rate,Currency,{}|swap,1000000,2035-08-01,4,USD,{}"
PUT = "Type,Underlying,Quantity,Multiplier,Maturity,Strike,{}|put,ACME,5,100,2025-12-19,95,{}"


def bond(headers, cells, price=100.5):
    return BOND.format(headers, price, cells)


def said(table, **options):
    holdings = read(table, date=TODAY, **options)
    return [str(decision.message) for decision in holdings.decisions if decision.doubtful]


def notes(table):
    return " ".join(decision.text for decision in read(table, date=TODAY).decisions if not decision.doubtful)


def uses(table, **options):
    return {column.title: column.use for column in read(table, date=TODAY, **options).columns}


def test_each_filled_column_has_its_class():
    table = (
        "Id,Type,Face,Maturity,Coupon,Price,Market Value,Desk,Sector,Gain,Empty,Zork|"
        "A,bond,1000000,2035-08-01,5,98,980000,Rates,Energy,120,,7.7"
    )
    assert uses(table) == {
        "Id": "a name", "Type": "a term", "Face": "the amount", "Maturity": "a term", "Coupon": "a term", "Price": "a term",
        "Market Value": "a check", "Desk": "a label", "Sector": "a label", "Gain": "harmless", "Zork": "unread",
    }  # fmt: skip


def test_the_cells_are_the_evidence_where_the_header_is_none():
    columns = read("Aaa,Bbb,Shares,Price,Ccc|ACME,Buy,10,100,1000|BOLT,Sell,30,48,1440", holdings="shares").columns
    by_title = {column.title: column for column in columns}
    assert (by_title["Aaa"].use, by_title["Bbb"].role) == ("a name", "side")
    assert "cells" in by_title["Aaa"].evidence and by_title["Shares"].evidence == "its header"


def test_all_the_unread_columns_share_one_warning():
    [warning] = said(bond('Zork,"Blip, net",Zork,', "7.7,some,3.3,9.1"))
    assert warning.endswith("add headers=6:label, 'Blip, net':label, 8:label, 9:label")


@pytest.mark.parametrize(("cell", "role"), [("American", "style"), ("Quarterly", "frequency"), ("Act/365", "basis")])
def test_a_term_that_the_cells_spell_out_is_offered_first(cell, role):
    [warning] = said((PUT.format if role == "style" else bond)("Zork", cell))
    assert warning.endswith(f"add headers=Zork:{role}, or headers=Zork:label")


def test_an_unread_column_on_stocks_and_cash_alone_is_quiet():
    assert not said("Type,Underlying,Quantity,Maturity,Coupon,Zork|stock,ACME,5,,,7.7|cash,,90,,,1.5|bond,,1e6,5,4,")


THREE = "Type,Face,Maturity,Coupon,Price,Zork|bond,1000000,2031-08-01,5,98,{}|bond,500000,2033-08-01,4,91,{}|bond,2000000,2035-08-01,6,104,{}"


@pytest.mark.parametrize(
    "cells",
    [
        (1, 2, 3), (1e6, 5e5, 2e6), (980000, 455000, 2080000), (27.88, 12.94, 59.17), ("T-101", "T-102", "X9"),
        ("US0378331005", "US0378331005", ""), ("Bullet", "Bullet", "Senior Unsecured"), ("bond", "bond", "bond"), (0, 0, 0),
    ],
)  # fmt: skip
def test_a_count_a_copy_a_product_a_weight_or_a_code_is_quiet(cells):
    assert not said(THREE.format(*cells))


@pytest.mark.parametrize(
    "cells", [(1, 2, 2), (5, 4, 6), (1.31e6, 6.55e5, 2.62e6), ("3M", "6M", "1M"), ("aa", "bb", "cc")]
)
def test_other_cells_may_be_terms(cells):
    assert "Zork" in said(THREE.format(*cells))[0]


# The headers are those of the vendors' exports, and the lines are made up.
EXPORTS = {
    "iShares bonds": (
        "Name,Sector,Asset Class,Market Value,Weight (%),Notional Value,Par Value,CUSIP,ISIN,SEDOL,Price,Location,Exchange,Currency,Duration,YTM (%),FX Rate,Maturity,Coupon (%),Mod. Duration,Yield to Call (%),Yield to Worst (%),Real Duration,Real YTM (%),Market Currency,Accrual Date,Effective Date|"
        'CPI WIDGETS,Industrial,Fixed Income,"2,003,625.00",58.97,"2,003,625.00","2,000,000.00",000000AA0,US000000AA01,B000001,98.4,United States,-,USD,7.4,4.96,1,"Feb 15, 2035",4.75,7.5,4.97,4.96,7.4,4.96,USD,"Feb 15, 2025","Feb 18, 2025"|'
        'TREASURY NOTE,Treasury,Fixed Income,"1,394,125.00",41.03,"1,394,125.00","1,500,000.00",000000AB8,US000000AB84,B000002,92.9,United States,-,USD,1.8,4.32,1,"Apr 30, 2027",0.25,1.8,-,4.32,1.8,4.32,USD,"Apr 30, 2021","Apr 30, 2021"'
    ),
    "iShares stocks": (
        "Ticker,Name,Sector,Asset Class,Market Value,Weight (%),Notional Value,Shares,Price,Location,Exchange,Currency,FX Rate,Market Currency,Accrual Date|"
        "ACME,ACME WIDGETS,Industrials,Equity,1000,41,1000,10,100,United States,NASDAQ,USD,1,USD,-|"
        "BOLT,BOLT MOTORS,Energy,Equity,1440,59,1440,30,48,Ireland,New York Stock Exchange Inc.,USD,1,USD,-"
    ),
    "iShares in German": (
        "Emittententicker,Name,Sektor,Anlageklasse,Marktwert,Gewichtung (%),Nominalwert,Nominale,Kurs,Standort,Börse,Marktwährung|"
        "ACME,ACME WIDGETS,IT,Aktien,909,38.7,909,10,100,Vereinigte Staaten,NASDAQ,USD|"
        "BOLT,BOLT MOTORS,Industrie,Aktien,1440,61.3,1440,30,48,Deutschland,Xetra,EUR"
    ),
    "SPDR stocks": (
        "Name,Ticker,Identifier,SEDOL,Weight,Sector,Shares Held,Local Currency|"
        "ACME WIDGETS,ACME,000000101,B000001,41,Industrials,10,USD|BOLT MOTORS,BOLT,000000202,B000002,59,Energy,30,USD"
    ),
    "SPDR bonds": (
        "Name,Identifier,SEDOL,Weight,Coupon,Par Value,Market Value,Local Currency,Maturity|"
        "ACME WIDGETS 02/35 4.75,US000000AA01,B000001,58.97,4.75,2000000,2003625,USD,02/15/2035|"
        "BOLT MOTORS 04/27 0.25,US000000AB84,-,41.03,0.25,1500000,1394125,USD,04/30/2027"
    ),
    "Vanguard stocks": (
        "SEDOL,HOLDINGS,TICKER,% OF FUNDS*,SUB-INDUSTRY,COUNTRY,MARKET VALUE|"
        "B000001,Acme Widgets,ACME,41%,Machinery,US,1000|B000002,Bolt Motors,BOLT,59%,Automobiles,DK,1440"
    ),
    "thinkorswim": (
        "Instrument,Qty,Days,Trade Price,Mark,Mrk Chng,Delta,% Change,P/L Open,P/L Day,BP Effect|"
        "ACME  250919C00105000,-2,81,4.1,3.41,0.11,-82,3.3%,138,-22,-2000"
    ),
    "Invesco bonds": (
        "Fund Ticker,Security Identifier,Holding Ticker,Name,PercentageOfFund,Shares/Par Value,Price,CouponRate,MaturityDate,Rating,PositionDate|"
        "FUND,000000AA0,--,ACME WIDGETS,2.5,5000000,101,4.125,05/15/2028,AAA,06/30/2025|"
        "FUND,000000AB8,--,BOLT MOTORS,1.1,1000000,103,5.2,03/15/2033,A,06/30/2025"
    ),
    "Fidelity": (
        "Account Number,Account Name,Symbol,Description,Quantity,Last Price,Last Price Change,Current Value,Today's Gain/Loss Dollar,Today's Gain/Loss Percent,Total Gain/Loss Dollar,Total Gain/Loss Percent,Percent Of Account,Cost Basis Total,Average Cost Basis,Type|"
        "Z1,Main,ACME,ACME WIDGETS,300,$100.00,+$1.00,$30000.00,+$300.00,+1.01%,+$3000.00,+11.11%,96%,$27000.00,$90.00,Margin|"
        "Z1,Main, -ACME250919C105,ACME SEP 19 2025 $105 CALL,3,$3.41,+$0.11,$1023.00,+$33.00,+3.33%,-$207.00,-16.83%,4%,$1230.00,$4.10,Cash"
    ),
    "Schwab": (
        "Symbol,Description,Qty (Quantity),Cost/Share,Price,Prev Close,Price Chng $ (Price Change $),Price Chng % (Price Change %),Mkt Val (Market Value),Day Chng $ (Day Change $),Cost Basis,Gain % (Gain/Loss %),Ratings,Reinvest?,Reinvest Capital Gains?,% of Acct (% of Account),Last Tr (ET),Margin Req,52 Wk Low,Intr Val,ITM,Ex-Div (Ex-Dividend Date),Div Pay Date,Security Type|"
        "ACME,ACME WIDGETS,300,$90,100,99,1,1.01%,$30000,$300,$27000,11.11%,B,No,N/A,96%,4:00 PM,$9000,71,N/A,N/A,09/12/2025,10/01/2025,Equity|"
        "ACME 09/19/2025 105.00 C,CALL ACME WIDGETS $105 EXP 09/19/25,3,$4.1,3.41,3.3,0.11,3.33%,$1023,$33,$1230,-16.83%,-,N/A,N/A,4%,3:58 PM,$1023,0.4,-5,OTM,N/A,N/A,Option"
    ),
    "IBKR Flex": (
        "ClientAccountID,AccountAlias,Model,CurrencyPrimary,FXRateToBase,AssetClass,SubCategory,Symbol,Description,Conid,FIGI,ListingExchange,UnderlyingConid,UnderlyingSymbol,UnderlyingSecurityID,UnderlyingListingExchange,IssuerCountryCode,Multiplier,Strike,Expiry,Put/Call,PrincipalAdjustFactor,ReportDate,Quantity,MarkPrice,PositionValue,OpenPrice,CostBasisPrice,CostBasisMoney,PercentOfNAV,FifoPnlUnrealized,Side,LevelOfDetail,OpenDateTime,HoldingPeriodDateTime,OriginatingOrderID,AccruedInterest,Fineness,Weight|"
        "U1,Main,Core,USD,1,STK,COMMON,ACME,ACME WIDGETS,1111,BBG000000001,NASDAQ,,ACME,,,US,1,,,,,20250630,300,100,30000,90,90,27000,96,3000,Long,SUMMARY,,,,,0,0|"
        "U1,Main,Core,USD,1,OPT,C,ACME  250919C00105000,ACME 19SEP25 105 C,2222,BBG000000002,CBOE,1111,ACME,US0000001011,NASDAQ,US,100,105,20250919,C,,20250630,3,3.41,1023,4.1,4.1,1230,4,-207,Long,SUMMARY,20250602;101500,20250602;101500,77123,,0,0"
    ),
    "IBKR statement": (
        "Open Positions,Header,DataDiscriminator,Asset Category,Currency,Symbol,Quantity,Mult,Cost Price,Cost Basis,Close Price,Value,Unrealized P/L,% of NAV,Code|"
        "Open Positions,Data,Summary,Equity and Index Options,USD,ACME 19SEP25 105 C,3,100,4.1,1230,3.41,1023,-207,100,"
    ),
    "tastytrade": (
        "Account,Symbol,Type,Quantity,Exp Date,DTE,Strike Price,Call/Put,Underlying Symbol,Trade Price,Bid (Sell),Ask (Buy),Delta,Theta,P/L Day,Net Liq|"
        "5W1,ACME  250919C00105000,Equity Option,-2,09/19/2025,81,105,CALL,ACME,4.1,3.35,3.47,-82,6.1,-22,-682"
    ),
    "a blotter of swaps": (
        "Trade Id,Type,Counterparty,Trader,Trade Date,Effective Date,Maturity,Notional,Currency,Fixed Rate,Day Count,Float Index,Direction,Clearing House,DV01|"
        "S1,IRS,Bank A,JD,2025-06-30,2025-07-02,2030-07-02,1e7,USD,3.9,30/360,USD-SOFR-COMPOUND,Pay,LCH,4500"
    ),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_a_vendors_export_is_quiet(name):
    assert not said(EXPORTS[name])


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        *(
            (SWAP.format("Zork", cell), "inflation")
            for cell in ("USCPI", "UK RPI", "EUR-HICPxT", "CPI-U 3M lag", "IPCA")
        ),
        (SWAP.format("Name", "USD CPI 10Y"), "inflation"),
        *((SWAP.format(header, "US CPI Urban NSA"), "inflation") for header in ("Category", "Index")),
        (bond("Base CPI", 251.3), "inflation"),
        (bond("Is Inflation Linked", "TRUE"), "inflation"),
        (bond("Kuponart", "variabel"), "floater"),
        (bond("Floater?", "Y"), "floater"),
        (bond("Convertible", "Yes"), "convertible"),
        (bond("Ref,Quoted Margin", "3M EURIBOR,85").replace("Ref", "Index"), "index and a margin"),
        (bond("Zork", "SOFR + 1.2%"), "index and a margin"),
        (bond("Index Ratio", 1.31), "1.31 under Index Ratio"),
        (bond("Poolfaktor", "62%"), "0.62 under Poolfaktor"),
        (PUT.format("Payoff", "Down-and-Out"), "exotic"),
    ],
)
def test_a_term_that_is_not_priced_is_refused_in_any_column(table, cause):
    with pytest.raises(BadInput, match=cause):
        said(table)


@pytest.mark.parametrize(
    "table",
    [
        bond("Index Ratio,Pool Factor", "1,100%"),
        bond("Issuer Ticker,Desk,Benchmark,Spread", "CPI,Inflation,SOFR,120"),
        bond("Floating,Inflation Linked,Callable", "N,No,FALSE"),
        bond("Coupon Type,Settlement Date,Next Coupon Date", "Fixed,2025-07-01,2025-08-01"),
        SWAP.format("Float Index,Basis", "SOFR,Act/365"),
        "Ticker,Value,Sector|AGG,1000,Inflation-Linked|ACME,500,Floating Rate",
    ],
)
def test_what_only_resembles_such_a_term_is_quiet(table):
    assert not said(table)


@pytest.mark.parametrize(
    ("table", "named"),
    [
        (bond("Coupon Type", "Step-up"), "Step-up"),
        (bond("Sector", "MBS Pass-Through"), "MBS"),
        (bond("Fixing", 4.3), "Fixing"),
        (bond("Description", "ACME SOFR+120"), "SOFR+120"),
        (SWAP.format("Style", "Bermudan"), "Style"),
        (SWAP.format("Basis", "Act/360"), "Act/360"),
        (SWAP.format("Float Index", "EURIBOR 6M"), "Float Index"),
        (PUT.format("Start", "2025-09-19"), "Start"),
    ],
)
def test_a_term_that_is_left_out_is_said_to_be(table, named):
    [warning] = said(table)
    assert named in warning


@pytest.mark.parametrize(
    ("maturity", "last_coupon"),
    [("2035-08-01", "2025-02-01"), ("2031-12-15", "2025-06-15"), ("2030-09-30", "2025-03-31")],
)
def test_a_bonds_start_matters_only_after_its_last_coupon_date(maturity, last_coupon):
    def table(start):
        return [["Type", "Face", "Maturity", "Coupon", "Issue Date"], ["bond", 1e6, maturity, 0.06, start]]

    begun = datetime.date.fromisoformat(last_coupon)
    assert not said(table(begun)) and not said(table(begun - datetime.timedelta(40)))
    assert f"{600 * 14 / 365:.1f}bp" in said(table(begun + datetime.timedelta(14)))[0]


@pytest.mark.parametrize(
    ("headers", "cells", "price", "warns"),
    [
        ("Next Call Date", "2026-08-01", 100.6, True),
        ("Next_Call_Date", 46235, 98, True),
        ("First Call Date,Call Price", '"Aug 01, 2026",104', 102, True),
        ("Callable", "Yes", 101, True),
        ("Call Date,Call Price", "2026-08-01,106%", 99, False),
        ("Call Date", "2026-08-01", 88, False),
        ("Par Call Date", "2035-02-01", 104, False),
    ],
)
def test_a_call_warns_if_it_is_likely_and_early_and_is_otherwise_a_note(headers, cells, price, warns):
    table = bond(headers, cells, price)
    assert ["call under" in warning for warning in said(table)] == [True] * warns
    assert ("call under" in notes(table)) is not warns


@pytest.mark.parametrize(
    ("table", "advice"),
    [
        ("Ticker,Strona,Quantity|ACME,Kupno,40|BOLT,Sprzedaż,9", "headers=Strona:side; alias=Kupno:buy, Sprzedaż:sell"),
        ("Yön,Ticker,Value|Alış,ACME,40|Satış,BOLT,9|Alış,OILF,3", "headers=Yön:side"),
        ("Ticker,Type,Value|ACME,Osto,40|BOLT,Myynti,9|OILF,osto,3", "headers=Type:side"),
        ("Ticker,Market Side,Value|ACME,,40|BOLT,Myynti,9", "headers=Market Side:side"),
        ("Ticker,Position,Value|ACME,Pitkä,40|BOLT,Lyhyt,9", "headers=Position:side"),
        ("Ticker,Quantity,Value Date|EURUSD,5e5,2026-03-19", "headers=Value Date:maturity"),
        ("Ticker,Transaction Type,Value|ACME,Osto,40|BOLT,Myynti,9", "headers=Transaction Type:side"),
        ("Ticker,Value,Short?|ACME,40,|BOLT,9,tak", "headers=Short?:side"),
        ("Ticker,Quantity,Basispreis|ACME,40,95", "headers=Basispreis:ROLE"),
        ("Ticker,Quantity,Zork,Blip|ACME,40,P,95", "headers=Blip:ROLE"),
        ("Ticker,Quantity,Art,Fälligkeit|ACME,5,VO,2025-12-19", "headers=Art:type"),
        ("Ticker,Value,Zork|ACME,40,1|BOLT,9,-1|OILF,3,1", "headers=Zork:side"),
        (
            "Type,Underlying,Quantity,Multiplier,Suunta|future,OILF,4,1000,Osto|future,IDX,2,50,Myynti",
            "headers=Suunta:side",
        ),
        ("Symbol,Rodzaj,Quantity|ACME,Opcja sprzedaży,60", "headers=Rodzaj:type; alias=Opcja sprzedaży:TYPE"),
        ("Symbol,Zork,Quantity|ACME,认沽期权,60|BOLT,股票,5", "headers=Zork:type"),
        ("Symbol,Type,Quantity|ACME,Stock,60|BOLT,Mini Long,5", "add alias=Mini Long:TYPE"),
        ("Symbol,Typ,Quantity,Pris|ACME,Säljrätt,60,95", "headers=Typ:type"),
        ("Symbol,Quantity,Vencto|ACME,60,19/12/2025|BOLT,5,", "headers=Vencto:maturity"),
        ("Symbol,Quantity,Zork|ACME,60,46010", "headers=Zork:maturity"),
        ("Symbol,Quantity,Waluta|ACME,60,USD|BOLT,5,PLN", "headers=Waluta:currency"),
        ("Id,Notional,Maturity,Fixed Rate|A,1e7,5,3.9|B,-5e6,10,4.1", "fill=type:swap"),
        ("Name,Quantity,Maturity,Coupon,Price|USD IRS,1e7,5,3.9,100.4", "fill=type:swap"),
    ],
)
def test_what_may_change_a_lines_side_kind_or_currency_is_warned_of(table, advice):
    assert any(advice in warning for warning in said(table))


@pytest.mark.parametrize(
    "table",
    [
        "Ticker,Quantity,Sector,Account,Kraj|ACME,40,Tech,IRA,Polska|BOLT,9,Energy,Joint,Niemcy",
        "Ticker,Quantity,Zork|ACME,40,Kupno|BOLT,-9,Sprzedaż",
        "Ticker,Quantity,Zork|ACME,40,Acme Widgets|BOLT,9,Nuts and Screws Ltd",
        "Ticker,Quantity,Zork|ACME,40,2024-03-15|BOLT,9,2025-06-30",
        "Ticker,Quantity,Next Earnings,Ex-Div Date|ACME,40,2025-08-15,2025-09-15",
        "Ticker,Type,Quantity,Zork|ACME,Stock,40,2025-12-19",
        "Ticker,Type,Quantity|ACME,Stock,40|OILF,Commodity,9|AGG,ETF,3",
        "Ticker,Type,Quantity|ACME,Tech,40|BOLT,Autos,9",
        "Ticker,Quantity,Order Type,Position Type|ACME,40,Limit,Cash|BOLT,9,Market,Margin",
        "Ticker,Weight,Type|ACME,0.6,Risky|BOLT,0.4,Safe",
        "Ticker,Value,Type|ACME,60,Stock|BOLT,40,Timber",
        "Ticker,Quantity,Notes|ACME,40,keep|BOLT,9,trim",
        "Ticker,Typ,Quantity|ACME,Aktie,40|AGG,Fonds,9",
        "Name,Face,Maturity,Fixed Rate|Acme,1e6,5,3.9",
    ],
)
def test_labels_beside_stocks_are_quiet(table):
    assert not said(table)


@pytest.mark.parametrize(
    ("table", "remedy"),
    [
        ("Underlying,Side,Quantity,Strike,Maturity|ACME,C,5,95,2025-12-19", "headers=Side:call put"),
        (SWAP.format("Side", "Maksaja"), "alias=Maksaja:LEG"),
        ("Name,Quantity,Maturity|Thing,1e6,2030-06-30", "fill=type:TYPE"),
        ("Name,Quantity,Maturity,Rt,Price|Thing,1e6,2030-06-30,4.6,101", "add headers=Rt:coupon"),
        ("Type,Underlying,Quantity|Aktsia,ACME,5", "alias=Aktsia:TYPE"),
        ("Ticker,Side,Quantity|ACME,Osto,5|BOLT,Myynti,3", "alias=Osto:SIDE, Myynti:SIDE"),
    ],
)
def test_an_unknown_word_is_refused_with_its_alias(table, remedy):
    with pytest.raises(BadInput, match=remedy):
        said(table)


def test_the_advice_on_sides_gives_the_table_in_known_words():
    table = "Ticker,{},Quantity|ACME,{},40|BOLT,{},9"
    options = {"headers": (("Strona", "side"),), "alias": (("Kupno", "buy"), ("Sprzedaż", "sell"))}
    assert read(table.format("Strona", "Kupno", "Sprzedaż"), **options).amounts.tolist() == [40, -9]
    assert not said(table.format("Strona", "Kupno", "Sprzedaż"), **options)
    assert not said(table.format("Strona", "Kupno", "Sprzedaż"), headers=(("Strona", "label"),))


def test_a_side_of_c_is_no_ticker():
    rows = [["Underlying", "Side", "Quantity"], ["ACME", "C", 5.0], ["BOLT", "V", 3.0]]
    holdings = read_position(rows, {}, {"ACME", "BOLT", "C", "V"}.__contains__)
    assert (holdings.names, holdings.amounts.tolist()) == (["ACME", "BOLT"], [5, -3])


def test_a_pairs_amount_is_not_read_in_its_first_currency_against_a_column():
    table = "Type,Pair,Notional,{},Strike,Expiry|call,USDJPY,2e6,{},145,2025-10-14"
    assert not said(table.format("Notional Ccy", "USD"))
    with pytest.raises(BadInput, match="first currency"):
        said(table.format("Dealt Currency", "JPY"))
    [warning] = said(table.format("Zork", "JPY"), base="USD")
    assert warning.endswith("add headers=Zork:label")
