"""The ranges that calls are made of: real prices, with their holidays."""

import math
from functools import cache

from xlrisk import samples
from xlrisk.inputs.base.units import UNITS

ASSETS = ("SP500", "NASDAQ", "WTI")
AMOUNT = "Value"
QUANTITY = "Quantity"
COVARIATE = "Cycle"
STRANGER = "Gold"
DAYS = 420

_history = cache(samples.prices)


def prices(rng, names):
    header, *rows = _history()
    first = rng.randrange(len(rows) - DAYS)
    columns = [0, *map(header.index, names)]
    return [[row[j] for j in columns] for row in [header, *rows[first : first + DAYS]]]


def as_kind(table, options):
    """The prices as the options say that the data are. A change spans a holiday."""
    kind = options.get("kind", "prices")
    if kind == "prices":
        return table
    size = (-1 if kind == "losses" else 1) / UNITS[options.get("units", "decimal")]
    last, rows = {}, []
    for date, *levels in table[1:]:
        rows.append([date])
        for j, level in enumerate(levels):
            ratio = level / last[j] if level and j in last else None
            rows[-1].append(ratio and size * (math.log(ratio) if kind == "log_returns" else ratio - 1))
            if level:
                last[j] = level
    return [table[0], *rows[1:]]


def stranger(rng, count, options):
    """A column for an asset that is not held: oil at another time, closed on a day in twenty."""
    oil = [[None, row[3]] for row in _history()[1:] if row[3]][: count + 1]
    values = [row[1] for row in as_kind([None, *oil], options)[-count:]]
    return [None if rng.random() < 0.05 or i == count - 1 else value for i, value in enumerate(values)]


def position(rng, names):
    """Unequal and hedged, and sometimes in two books."""
    lines = [[name, rng.choice((1, 1, -1)) * 1e4 * rng.randrange(30, 200)] for name in names]
    if len(lines) > 1 and rng.random() < 0.25:
        return [["Asset", AMOUNT, "Book"], *([*line, ("North", "South")[i % 2]] for i, line in enumerate(lines))]
    return [["Asset", AMOUNT], *lines]


def market(options):
    """The simulated market. With `curve`, the dollar's tenors are bare."""
    header, *rows = samples.market()
    if "curve" in options:
        header = [name.removeprefix("USD zero ").removesuffix(" %") if "USD zero" in name else name for name in header]
    return [header, *rows]


def trades(rng, count):
    """Some of the sample's trades in other sizes, with the name and the quantity first, as in a plain position."""
    header, *lines = samples.TRADES
    order = sorted(range(len(header)), key=lambda j: header[j] not in ("Id", QUANTITY))
    header, *lines = ([row[j] for j in order] for row in [header, lines[0], *rng.sample(lines[1:], count - 1)])
    return [header, *([name, quantity * rng.choice((-2, 1, 3)), *rest] for name, quantity, *rest in lines)]


def scenarios(rng, data):
    start = rng.randrange(len(data) - 150, len(data) - 60)
    return [
        ["Name", "Start", "End", *data[0][1:3]],
        ["Past", data[start][0], data[start + rng.randrange(1, 50)][0], *[None] * len(data[0][1:3])],
        ["Crash", None, None, "-20%", *[None] * len(data[0][2:3])],
    ]


def scaled(table, factor, columns=None):
    """Every number under the header, or those of some columns."""
    return [
        table[0],
        *(
            [
                cell * factor if isinstance(cell, float) and (columns is None or name in columns) else cell
                for name, cell in zip(table[0], row, strict=True)
            ]
            for row in table[1:]
        ),
    ]
