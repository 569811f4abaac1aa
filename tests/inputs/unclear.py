"""Natural inputs that have two readings. Each has the figure that its owner means, by NumPy."""

import datetime
from typing import Any, NamedTuple

import numpy as np

from tests.inputs.clean import DAYS as ALL_DAYS
from tests.inputs.clean import PRICES, changes, dated, ewma_var, hist_var, table


class Case(NamedTuple):
    """`says` is a part of the refusal, which shows that the case reaches the one that it is meant for."""

    says: str
    data: list
    right: float
    position: Any = None
    options: str = ""
    function: str = "VAR_HIST"
    level: float = 0.99


DAYS, (SPX, NDX, OIL) = ALL_DAYS[-400:], PRICES[-400:].round(2).T
MOVES = changes(SPX)
VAR, PNL = hist_var(MOVES), (1e6 * MOVES).round(2)
MARKET = dated(DAYS, SP500=SPX, WTI=OIL)
SPREAD, YIELD = (OIL - OIL.mean()).round(2), (OIL / 20).round(2)
NEGATIVE = np.where(np.arange(400) == 200, -37.63, OIL)
HOLIDAYS = np.arange(400) % 45 == 20
THIRDS = np.arange(400) % 3 > 0
CALM = (MOVES * 100 * 0.06 / (MOVES * 100).std()).round(3)
MONTHS = [datetime.date(2000 + i // 12, i % 12 + 1, 1) for i in range(120)]
WEEKS = np.array([(day.toordinal() - 1) // 7 for day in DAYS[1:]])
WEEKLY = np.array([np.prod(1 + MOVES[week == WEEKS]) - 1 for week in np.unique(WEEKS)])
SHARES = np.array([400, -9000])
VALUES = SHARES * [SPX[-1], OIL[-1]]
BOOK_VAR = hist_var(changes(np.column_stack([SPX, OIL])) @ VALUES)


def one(header, values):
    return table(["Date", header], DAYS[-len(values) :], values)


def held(header, *columns):
    return table(["Asset", *header], ["SP500", "WTI"], *columns)


def differences(values):
    return hist_var(np.diff(values))


CASES = {
    "day and month": Case(
        "day/month order",
        table(["Date", "A"], [f"{month:%d/%m/%Y}" for month in MONTHS], SPX[:120]),
        ewma_var(changes(SPX[:120])),
        function="EWMA_VAR",
    ),
    "a decimal mark": Case(
        "which could be", one("A", [f"{x:,.0f}" for x in SPX]), differences(SPX.round()), options="change=diff"
    ),
    "dates that are not read": Case(
        "order of the rows",
        table(["Date", "A"], [f"day {i} of trading" for i in range(400)], SPX),
        ewma_var(MOVES),
        function="EWMA_VAR",
    ),
    "two closes": Case(
        "could each be the price",
        table(["Date", "Open", "Close", "Closing Price", "Volume"], DAYS, SPX - 1, SPX, SPX + 5, 1e4 * OIL),
        VAR,
    ),
    "no close": Case("no close or price", dated(DAYS, Bid=SPX, Ask=SPX + 0.25, Volume=1e4 * OIL), VAR),
    "long form of two values": Case(
        "long form",
        [["Date", "Ticker", "Alpha", "Beta"]]
        + [[d, n, p, 2 * p] for n in ("A", "B") for d, p in zip(DAYS, SPX.tolist(), strict=True)],
        VAR,
    ),
    "a level that crosses zero": Case("crosses zero", one("A", SPREAD), differences(SPREAD)),
    "a negative price": Case("is not positive", one("Price", NEGATIVE), differences(NEGATIVE)),
    "a negative price, declared": Case(
        "needs positive prices", one("A", NEGATIVE), differences(NEGATIVE), options="kind=prices"
    ),
    "returns headed as prices": Case("says prices", one("Close", MOVES), VAR),
    "prices headed as returns": Case("says returns", one("Return", SPX), VAR),
    "a balance headed as P&L": Case("says pnl", one("P&L", 1e3 * SPX), differences(1e3 * SPX)),
    "a yield": Case("a yield, a spread", one("DGS10", YIELD), differences(YIELD)),
    "a yield in decimals": Case("tiny positive level", one("A", YIELD / 100), differences(YIELD / 100)),
    "cumulative P&L": Case("cumulative", one("Cumulative P&L", PNL.cumsum()), hist_var(PNL[1:])),
    "either sign": Case("whether a loss is positive", one("Loss/Gain", PNL), hist_var(PNL)),
    "claims": Case("noise of one sign", one("A", abs(PNL) + 1), hist_var(-abs(PNL) - 1)),
    "only losing days": Case("noise of one sign", one("A", -abs(PNL) - 1), hist_var(-abs(PNL) - 1)),
    "sorted claims": Case("moves one way", table(["A"], np.sort(abs(PNL) + 1)), hist_var(-abs(PNL) - 1)),
    "a constant": Case("is the same", one("A", np.full(400, 100.0)), 0.0),
    "prices like dates": Case(
        "looks like dates", table(["A"], 40_000.0 + np.arange(400)), hist_var(changes(4e4 + np.arange(400)))
    ),
    "prices beside returns": Case("mixed", dated(DAYS[1:], B=changes(SPX), A=SPX[1:]), hist_var(MOVES[1:])),
    "prices beside a yield": Case("a yield, a spread", dated(DAYS, DGS10=YIELD, A=SPX), VAR),
    "zeros for holidays": Case("holiday", one("A", np.where(HOLIDAYS, 0, SPX)), hist_var(changes(SPX[~HOLIDAYS]))),
    "many gaps": Case("more than 20%", one("A", np.where(THIRDS, SPX, None)), hist_var(changes(SPX[THIRDS]))),
    "units for a level": Case("look like a level", one("A", SPX), 100 * VAR, options="units=percent"),
    "calm percent": Case("says percent", one("Return (%)", CALM), 1e4 * hist_var(CALM), 1e6),
    "wild decimals": Case("says percent", one("Return (%)", 7 * MOVES), 7e6 * VAR, 1e6),
    "percent with no sign of it": Case("below -100%", one("A", 100 * MOVES), 1e6 * VAR, 1e6),
    "money times a position": Case("below -100%", one("A", PNL), 3 * hist_var(PNL), 3.0),
    "weeks of noise": Case("compound", one("A", MOVES), hist_var(WEEKLY, 0.95), options="period=week", level=0.95),
    "two amounts": Case("two columns of numbers", MARKET, BOOK_VAR, held(["Value", "Exposure"], VALUES, 2 * VALUES)),
    "an amount beside a price": Case(
        "shares or money", MARKET, BOOK_VAR, held(["Amount", "Price"], SHARES, [SPX[-1], OIL[-1]])
    ),
    "only a cost": Case("no column of values", MARKET, BOOK_VAR, held(["Trade ID", "Cost"], [101, 102], VALUES)),
    "a blank value": Case(
        "has no amount", MARKET, BOOK_VAR, held(["Quantity", "Value"], SHARES, [float(VALUES[0]), None])
    ),
    "shares of returns": Case(
        "needs prices", dated(DAYS[1:], SP500=MOVES, WTI=changes(OIL)), BOOK_VAR, held(["Units"], VALUES)
    ),
}
