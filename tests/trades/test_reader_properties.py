"""What must not change the trades that are read, on seeded books."""

import datetime
import random
import time

import pytest

from tests.trades.reading import read, terms

ALIASES = {
    "Type": ["Security Type", "Asset Class", "Instrument Type"],
    "Underlying": ["Underlying Symbol", "Cross", "Pair"],
    "Quantity": ["Qty", "Holding", "Position", "Shares", "Par Value", "Face", "Nominal"],
    "Multiplier": ["Mult"],
    "Currency": ["Ccy"],
    "Maturity": ["Expiry", "Expiration", "Exp Date", "End Date"],
    "Strike": ["Strike Price"],
    "Vol": ["Implied Vol"],
    "Price": ["Mark", "Last Price", "Market Price", "Current Price", "Close Price"],
    "Coupon": ["Fixed Rate"],
    "Frequency": ["Coupon Frequency"],
}
TYPES = {"stock": "STK", "future": "FUT", "bond": "Fixed Income", "call": "OPT", "put": "Option", "swap": "IRS"}


def line(draw, kind):
    found = {"Type": kind, "Quantity": float(draw.choice([-3, -2, -1, 1, 2, 3]) * 1000), "Currency": "USD"}
    if kind not in ("stock", "cash"):
        found["Maturity"] = datetime.date(2026, 1, 1) + datetime.timedelta(draw.randrange(5000))
    if kind in ("bond", "swap"):
        found |= {"Coupon": draw.randrange(4, 64) / 800, "Frequency": draw.choice([1, 2, 4])}
    elif kind != "cash":
        found["Underlying"] = draw.choice(["EURUSD"] if kind == "forward" else ["ACME", "BOLT"])
    if kind in ("call", "put", "future"):
        found["Multiplier"] = draw.choice([1.0, 100.0])
    if kind in ("call", "put", "forward"):
        found["Strike"] = draw.randrange(100, 300) / 2
    if kind in ("call", "put", "bond"):
        found |= {"Vol": draw.randrange(10, 60) / 100} if kind != "bond" else {"Price": draw.randrange(320, 440) / 4}
    return found


def book(draw, count=None):
    kinds = draw.choices(["stock", "cash", "future", "forward", "call", "put", "bond", "swap"], k=count or 7)
    return [line(draw, kind) for kind in ["put", *kinds]]


def table(lines, headers=tuple(ALIASES)):
    return [list(headers), *([entry.get(header) for header in headers] for entry in lines)]


@pytest.mark.parametrize("seed", range(25))
def test_the_order_of_lines_and_columns_and_the_letter_case(seed):
    draw = random.Random(seed)
    lines = book(draw, draw.choice([2, 7, 40]))
    order, case = draw.sample(range(len(lines)), len(lines)), draw.choice([str.upper, str.lower, str.title])
    shuffled = table([lines[i] | {"Type": case(lines[i]["Type"])} for i in order], draw.sample(list(ALIASES), 11))
    shuffled[0] = list(map(case, shuffled[0]))
    expected = terms(read(table(lines)))
    assert [(trade.kind, trade.quantity) for trade in expected] == [(own["Type"], own["Quantity"]) for own in lines]
    assert terms(read(shuffled)) == [expected[i] for i in order]


def dressed(entry):
    kind, long = entry["Type"], entry["Quantity"] > 0
    sides = ("Pay", "Receive") if kind == "swap" else ("Sell", "Buy")
    found = entry | {"Type": TYPES.get(kind, kind), "Side": sides[long], "Quantity": f"{abs(entry['Quantity']):,.2f}"}
    found |= {name: 100 * entry[name] for name in ("Coupon", "Vol") if name in entry}
    if "Maturity" in entry:
        found["Maturity"] = entry["Maturity"].strftime("%b %d, %Y")
    if "Frequency" in entry:
        found["Frequency"] = {1: "Annual", 2: "Semi-Annual", 4: "Quarterly"}[entry["Frequency"]]
    return found | {"Put/Call": {"call": "C", "put": "P"}.get(kind, "-"), "Avg Price": 7.0}


@pytest.mark.parametrize("seed", range(25))
def test_a_dressed_table_is_its_plain_form(seed):
    draw = random.Random(seed)
    lines = book(draw)
    entries = [*map(dressed, lines), {"Type": "Warrant", "Quantity": 0.0, "Coupon": 900.0}]
    entries.append({"Underlying": "Grand Total", "Quantity": 5.0})
    rows = table(entries, draw.sample([*ALIASES, "Side", "Put/Call", "Avg Price"], 14))
    rows[0] = [draw.choice(ALIASES.get(header, [header])) for header in rows[0]]
    assert terms(read([["Made-up statement"], [], *rows, ["These prices are indicative"]])) == terms(read(table(lines)))


def test_reading_takes_linear_time():
    def seconds(count):
        rows, start = table(book(random.Random(0), count)), time.process_time()
        assert len(read(rows).trades) == count + 1
        return time.process_time() - start

    assert min(seconds(10_000), seconds(10_000)) < 40 * seconds(1000)
