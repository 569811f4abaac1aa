"""A statement of several tables: the positions are found, and nothing held is dropped in silence."""

import pytest

from tests.inputs.mapped import figure, outcome

STOCKS = "Symbol,Quantity\nKORV,200\nMELD,-300"
WITH_PUT = f"{STOCKS}\nSPX 260918P05200000,-2"
PUTS = "Symbol,Contracts,Multiplier\nSPX 260918P05200000,-2,100"
TRADES = "Symbol,Trade Date,Quantity,Price\nC,2026-03-02,50,61\nKORV,2026-03-03,20,80"
ACTIVITY = """Statement,Header,Field Name,Field Value
Statement,Data,Title,Activity Statement
Net Asset Value,Header,Asset Class,Prior Total,Current Long,Current Short,Current Total
Net Asset Value,Data,Stock,4000,16800,-12000,4800
Performance Summary,Header,Asset Category,Symbol,Prior Quantity,Current Quantity,Prior Price,Current Price
Performance Summary,Data,Stocks,C,50,0,61,60
Performance Summary,Data,Stocks,KORV,180,200,80,84
Open Positions,Header,DataDiscriminator,Asset Category,Currency,Symbol,Quantity,Mult,Cost Price,Close Price,Value
Open Positions,Data,Summary,Stocks,USD,KORV,200,1,70,84,16800
Open Positions,Data,Lot,Stocks,USD,KORV,200,1,70,84,16800
Open Positions,Data,Summary,Stocks,USD,MELD,-300,1,44,40,-12000
Open Positions,Total,,Stocks,USD,,,,,,4800
Open Positions,Header,DataDiscriminator,Asset Category,Currency,Symbol,Quantity,Mult,Cost Price,Close Price,Value
Open Positions,Data,Summary,Equity and Index Options,USD,SPX 18SEP26 5200 P,-2,100,140,,
Codes,Header,Kürzel,Meaning
Codes,Data,C,Closing Trade
Trades,Header,DataDiscriminator,Asset Category,Currency,Symbol,Date/Time,Quantity,T. Price,Proceeds
Trades,Data,Order,Stocks,USD,C,2026-03-02,-50,61,3050"""
FLEX = """BOS,Performance
Symbol,Multiplier,RealizedPnl,UnrealizedPnl,Currency
KORV,1,0,1310.5,USD
EOS,1
BOS,Open Positions
Symbol,Quantity,Multiplier,MarkPrice
KORV,200,1,84
MELD,-300,1,40
EOS,2"""


@pytest.mark.parametrize(
    ("text", "held", "said"),
    [
        (ACTIVITY, WITH_PUT, "7 tables"),
        (FLEX, STOCKS, ""),
        (f"Stocks\n{STOCKS}\nTotal,-100\n\nOptions\n{PUTS}", WITH_PUT, ""),
        (f"{PUTS}\nSymbol,Shares,Price,Sector\nKORV,200,84,A\nMELD,-300,40,B", WITH_PUT, "2 tables"),
        (f"Transactions\n{TRADES}\nHoldings\n{STOCKS}", STOCKS, ""),
        (f"{STOCKS}\n{TRADES}", STOCKS, "2 tables"),
        (f"{STOCKS}\nSymbol,Kiedy,Quantity\nC,2026-03-02,50", STOCKS, "2 tables"),
        (f"{STOCKS}\nSymbol,Shares,Cost\nKORV,150,70\nKORV,50,71\nC,5,1", STOCKS, "2 tables"),
        (f"{STOCKS}\nSymbol,Dividend,Currency\nC,12,USD", STOCKS, "2 tables"),
        (f"{STOCKS}\nWatchlist\nTicker,Shares\nC,10", STOCKS, "2 tables"),
        (f"{STOCKS}\nSymbol,Value\nC,1000", STOCKS, "2 tables"),
        ("Symbol,Quantity\nKORV,200\nSymbol,Quantity\nMELD,-300", STOCKS, ""),
        (
            f"Equities\n{STOCKS}\nFutures\nSymbol,Qty,Multiplier\nES,2,50\nBonds\nName,Par,Maturity,Coupon\nB1,1e6,5,4",
            "Type,Symbol,Quantity,Multiplier,Maturity,Coupon\nstock,KORV,200\nstock,MELD,-300\nfuture,ES,2,50\n"
            "bond,B1,1e6,,5,4",
            "",
        ),
    ],
)
def test_the_positions_are_found(text, held, said):
    result = outcome(text)
    assert result.value == pytest.approx(figure(held)), result.cell
    about_tables = [warning for warning in result.warnings if "tables" in warning]
    assert bool(about_tables) == bool(said) and said in str(about_tables)


def test_named_headers_find_each_table():
    text = "Walor,Ilość\nKORV,200\nMELD,-300\nSeria,Kontrakty,Mnożnik\nSPX 260918P05200000,-2,100"
    options = "headers=Walor:asset, Seria:asset, Ilość:quantity, Kontrakty:quantity, Mnożnik:multiplier"
    assert figure(text, options) == figure(WITH_PUT)
    assert "lacks" not in str(outcome(text, options).warnings)


def test_shorts_under_a_title_are_never_held_long():
    result = outcome("Long positions\nSymbol,Quantity\nKORV,200\nShort positions\nTicker,Shares\nMELD,300")
    assert "short positions" in result.cell or result.value == pytest.approx(figure(STOCKS))
