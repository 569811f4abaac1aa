"""Changes to a call that must not move its result. Each gives None for a call that it does not apply to."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass

from tests.invariance import meanings, tables
from tests.invariance.calls import Call, is_table
from tests.invariance.draws import rescaled
from tests.invariance.tables import AMOUNT, QUANTITY, STRANGER


@dataclass(frozen=True)
class Changed:
    """`factors` gives what a figure may be multiplied by, and nothing for one that is meant to change."""

    call: Call
    factors: Callable = lambda key: (1,)
    adds_figures: bool = False
    reorders_assets: bool = False


def _shuffled(rng, items):
    """In another order, if there is one."""
    order = list(range(len(items)))
    while len(order) > 1 and order == sorted(order):
        rng.shuffle(order)
    return [items[i] for i in order]


def _tables(call, *names):
    return {name: value for name, value in call.arguments.items() if is_table(value) and (not names or name in names)}


def _dated(call):
    return {name: table for name, table in _tables(call).items() if table[0][0] == "Date"}


def _columns(table, order):
    return [[row[j] for j in order] for row in table]


def order_of_columns(rng, call):
    changed = {}
    for name, table in _tables(call, "data", "scenarios", "matrix", "covariance").items():
        order = [0, *_shuffled(rng, range(1, len(table[0])))]
        changed[name] = _columns([table[i] for i in order] if name in ("matrix", "covariance") else table, order)
    if changed and not meanings.follows_the_order_of_assets(call):
        return Changed(call.having(**changed), reorders_assets=True)
    return None


def order_of_lines(rng, call):
    listed = _tables(call, "position", "horizons", "scenarios")
    changed = {name: [table[0], *_shuffled(rng, table[1:])] for name, table in listed.items()}
    return Changed(call.having(**changed), reorders_assets=True) if changed else None


def order_of_rows(rng, call):
    changed = {name: [table[0], *table[:0:-1]] for name, table in _dated(call).items()}
    # `order` says which way the rows run, so it contradicts one of the two.
    return Changed(call.having(**changed)) if changed and "order" not in call.options else None


def _with_stranger(rng, call):
    """The data with one more column, in any place."""
    data = call.arguments["data"]
    column, at = [STRANGER, *tables.stranger(rng, len(data) - 1, call.options)], rng.randint(1, len(data[0]))
    return call.having(data=[[*row[:at], cell, *row[at:]] for row, cell in zip(data, column, strict=True)])


def column_not_held(rng, call):
    return Changed(_with_stranger(rng, call)) if call.assets and (call.lines or "column" in call.options) else None


def days_not_held(rng, call):
    """The other column trades on the weekdays when the held ones do not, which gives those blanks of their own."""
    if meanings.forbids_blanks(call) or call.arguments.get("covariates") or not (changed := column_not_held(rng, call)):
        return None
    header, *rows = changed.call.arguments["data"]
    at, known = header.index(STRANGER), {row[0] for row in rows}
    for row in rows[:-1]:
        day = row[0] + datetime.timedelta(1)
        if day.weekday() < 5 and day not in known:
            rows.append([day, *(row[j] if j == at else None for j in range(1, len(header)))])
    return Changed(call.having(data=[header, *sorted(rows, key=lambda row: row[0])]))


def line_of_zero(rng, call):
    if not (call.lines and call.assets) or "top" in call.options:
        return None
    position = list(call.arguments["position"])
    position.insert(rng.randint(1, len(position)), [STRANGER, 0.0, *position[1][2:]])
    horizons = {name: [*table, [STRANGER, 40]] for name, table in _tables(call, "horizons").items()}
    return Changed(_with_stranger(rng, call).having(position=position, **horizons), adds_figures=True)


def line_split(rng, call):
    """The line's own row is then of a part, and `top` counts lines."""
    if not call.lines or "top" in call.options:
        return None
    header, (name, amount, *book), *rest = call.arguments["position"]
    position = [header, [name, amount / 4, *book], *rest, [name, 3 * amount / 4, *book]]
    return Changed(call.having(position=position), lambda key: () if name in key else (1,), adds_figures=True)


def another_scenario(rng, call):
    """One shocks an asset that is not held and has its own holidays, and one is of other dates."""
    if "scenarios" not in call.arguments or meanings.forbids_blanks(call):
        return None
    (header, *rows), data = call.arguments["scenarios"], call.arguments["data"]
    blank = [None] * (len(header) - 3)
    table = [
        [*header, STRANGER],
        ["Rush", None, None, *blank, "10%"],
        *([*row, None] for row in rows),
        ["Lately", data[-30][0], data[-5][0], *blank, None],
    ]
    return Changed(_with_stranger(rng, call).having(scenarios=table), adds_figures=True)


def _powers(call, factor, money):
    """Money is multiplied by `money`, where that is known. Any other figure is some power of the unit."""

    def factors(key):
        if any(meanings.LOGARITHMS.search(name) for name in key):
            return ()
        if meanings.omega_has_no_power(call) and "omega" in key:
            return ()
        alone = key == ("", "") and "output" not in call.options
        if money and (alone or meanings.MONEY.fullmatch(key[1]) or meanings.MONEY.fullmatch(key[0])):
            return (money,)
        return tuple(factor**power for power in (0, 1, 2, -1))

    return factors


def _omega_is_fixed_in_its_unit(call):
    return "omega" in call.options and meanings.omega_has_no_power(call)


def millions(rng, call):
    factor, position = 1e-6, call.arguments.get("position")
    changed = {
        name: tables.scaled(table, factor, [AMOUNT, QUANTITY])
        for name, table in _tables(call, "position", "trade").items()
    }
    if isinstance(position, float):
        changed["position"] = position * factor
    if not call.assets:
        changed |= {name: tables.scaled(table, factor) for name, table in _dated(call).items()}
    if not changed or _omega_is_fixed_in_its_unit(call):
        return None
    smaller = rescaled(call, factor) if call.is_portfolio else call
    return Changed(smaller.having(**changed), _powers(call, factor, factor if position else None))


def percent(rng, call):
    """Money stays as it is. With no position, results are in the unit of the data."""
    returns = call.options.get("kind") in ("returns", "log_returns")
    if not (returns and call.assets) or "units" in call.options or _omega_is_fixed_in_its_unit(call):
        return None
    larger = call if call.is_portfolio else rescaled(call, 100)
    changed = larger.having(data=tables.scaled(call.arguments["data"], 100)).with_options(units="percent")
    return Changed(changed) if call.lines else Changed(changed, _powers(call, 100, None))


CHANGES = {
    "the order of columns": order_of_columns,
    "the order of lines": order_of_lines,
    "the order of rows": order_of_rows,
    "a line of zero": line_of_zero,
    "a line split in two": line_split,
    "a column that is not held": column_not_held,
    "the trading days of a column that is not held": days_not_held,
    "another scenario": another_scenario,
    "millions": millions,
    "percent": percent,
}
