"""A statement of several tables: the positions are found, and nothing held is dropped in silence."""

import random

import pytest

from tests.inputs.mapped import LEVELS, figure, outcome, table
from xlrisk.engine.core.errors import BadInput
from xlrisk.engine.core.notes import Notes
from xlrisk.inputs.holdings.argument import read_position
from xlrisk.inputs.holdings.kinds.registry import TERMS
from xlrisk.inputs.lexicon.role_words import ROLE_OF_WORDS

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
ACCOUNT = """Account Statement for 123

Cash Balance
DATE,TIME,TYPE,REF #,DESCRIPTION,Misc Fees,AMOUNT,BALANCE
3/17/26,00:00:00,BAL,,Cash balance at the start of the day,,,202146.08

Futures Statements
Trade Date,Exec Date,Type,Ref #,Description,Amount,Balance

Account Trade History
,Exec Time,Spread,Side,Qty,Pos Effect,Symbol,Exp,Strike,Type,Price,Net Price
,3/27/26 09:30:00,SINGLE,SELL,-10,TO OPEN,SPX,18 SEP 26,5000,PUT,3.50,1.50

Equities
Symbol,Description,Qty,Trade Price,Mark,Mark Value
KORV,Korv Inc,200,70,84,16800
MELD,Meld Co,-300,44,40,-12000
,OVERALL TOTALS,,,,4800

Options
Symbol,Option Code,Exp,Strike,Type,Qty,Trade Price
SPX,SPX260918P5200,18 SEP 26,5200,PUT,-2,140

Profits and Losses
Symbol,Description,P/L Open,Margin Req,Mark Value
C,Bank,50,100,500

Account Summary
Net Liquidating Value,95580"""


@pytest.mark.parametrize(
    ("text", "held", "said"),
    [
        (ACTIVITY, WITH_PUT, "7 tables"),
        (FLEX, STOCKS, ""),
        ("Symbol,Quantity\nKORV,200\nStocks,Account B\nMELD,-300", STOCKS, ""),
        (ACCOUNT.replace("Qty,Trade Price\n", "Qty,Mult\n").replace("-2,140", "-2,100"), WITH_PUT, ""),
        (f"{STOCKS}\n\nWalor,Ile,Kiedy\nC,50,2026-03-02", STOCKS, "2 tables"),
        (ACTIVITY.replace("Open Positions", "Long Open Positions", 5), WITH_PUT, "7 tables"),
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


def test_any_stack_gives_the_positions_or_says_how_many_tables_it_has():
    rng = random.Random(4)
    right = figure(WITH_PUT)
    held = {"Stocks": STOCKS, "Options": PUTS}
    others = {"Trades": TRADES, "Income": "Symbol,Dividend,Currency\nC,12,USD", "Cash": "Currency,Balance\nUSD,500"}
    for _ in range(60):
        parts = [*held.items(), *rng.sample(sorted(others.items()), rng.randint(0, 3))]
        rng.shuffle(parts)
        has_titles = rng.random() < 0.5
        text = rng.choice(["\n", "\n\n"]).join(f"{title}\n{rows}" if has_titles else rows for title, rows in parts)
        result = outcome(text)
        is_right = result.value == pytest.approx(right)
        assert is_right or (not has_titles and "tables" in str(result.warnings)), (text, result)


def test_a_damaged_statement_under_any_mapping_is_read_or_refused():
    rng = random.Random(1)
    roles = [*ROLE_OF_WORDS, *TERMS]
    values = ["4", "5%", "short", "USD", "put", "future", "2026-09-18", "SPX", "cash", "EURUSD", "1e400"]
    answered = 0
    for _ in range(300):
        rows = table("\n".join(rng.sample([STOCKS, PUTS, TRADES, ACTIVITY, FLEX, ACCOUNT], rng.randint(1, 3))))
        for _ in range(rng.randint(0, 4)):
            rng.choice(rows)[rng.randrange(len(rows[0]))] = rng.choice([None, "#N/A", 0.0, "x", True])
        names = [str(cell) for row in rows for cell in row if cell] + ["1", "99"]
        entries = {"headers": (names, roles), "fill": (roles, values), "alias": (names, values)}
        options = {name: (tuple(map(rng.choice, entries[name])),) for name in rng.sample(sorted(entries), 2)}
        try:
            with Notes():
                answered += read_position(rows, options, LEVELS.__contains__) is not None
        except BadInput:
            continue
    assert answered > 50
