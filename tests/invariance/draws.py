"""Seeded calls of any function, from the names of its arguments, its example and its options."""

import datetime
import math
import os
import random
import re
from functools import cache

from tests.invariance import tables
from tests.invariance.calls import Call, is_table
from tests.invariance.choices import values_of
from tests.invariance.meanings import DATES, DIMENSIONS, ECONOMIES, FOR_TRADES, NOT_FOR_TRADES, ROLLED
from xlrisk.assembly.model_choice import METHOD_SETTINGS
from xlrisk.engine.methods.catalogue import METHODS
from xlrisk.inputs.base.units import UNITS
from xlrisk.inputs.options.parsing import READING
from xlrisk.udfs import FUNCTIONS, examples

# XLRISK_DRAWS=10 draws ten times as many calls.
ROUNDS = int(os.environ.get("XLRISK_DRAWS", "1"))
# The days to forecast by one method, and the fewest on which several are ranked.
FORECAST_DAYS, RANKED_DAYS = 4, 20
ATTEMPTS = 400


@cache
def _example(name):
    function = FUNCTIONS[name]
    return dict(zip((argument.name for argument in function.arguments), examples.arguments(function), strict=False))


def _methods(rng, function, wanted):
    """The methods to name, if the function takes any. The first has the wanted option."""
    if not all(name in function.options for name in METHOD_SETTINGS):
        return []
    count = 2 if any(argument.name == "methods" for argument in function.arguments) else 1
    fitting = [name for name, method in METHODS.items() if wanted in method.settings] or list(METHODS)
    first = rng.choice(fitting)
    return [first, rng.choice([name for name in METHODS if name != first])][:count]


def _is_of_trades(rng, function, wanted):
    if "pricing" not in function.options:
        return "Trades" in function.example
    return "Trades" in function.example or wanted in FOR_TRADES or (wanted not in NOT_FOR_TRADES and rng.random() < 0.2)


def _options(rng, function, methods, wanted, of_trades):
    """A few options for reading and more for the model. Of methods' settings, only those of the named methods."""
    settings = {name for method in methods for name in METHODS[method].settings}
    usable = [name for name in function.options if not methods or name not in METHOD_SETTINGS or name in settings]
    usable = [name for name in usable if name == wanted or name not in (NOT_FOR_TRADES if of_trades else FOR_TRADES)]
    reading = [name for name in usable if name in READING]
    others = [name for name in usable if name not in READING]
    names = [
        *(name for name in reading if rng.random() < {"kind": 0.5, "change": 0.3}.get(name, 0.07)),
        *rng.sample(others, min(len(others), rng.randint(1, 5))),
        *(name for name in usable if name in ECONOMIES or name == wanted),
    ]
    for name in names:
        assert values_of(function.name, name), f"no value can be drawn for the option {name} of {function.name}"
    options = {name: rng.choice(values_of(function.name, name)) for name in names}
    options = ({"base": "USD"} if of_trades else {}) | options
    return options | ({"method": methods[0]} if "method" in usable else {})


def _market(rng, function, options):
    """The data and the position, for a function that takes them."""
    required = {argument.name: argument.required for argument in function.arguments}
    example = _example(function.name)
    if "data" not in required:
        return {"position": tables.position(rng, tables.ASSETS)} if is_table(example.get("position")) else {}
    if "base" in options:
        return {"data": tables.market(options), "position": tables.trades(rng, rng.randint(2, 5))}
    several = "position" in required or len(example["data"][0]) > 2 or "column" in options
    names = tables.ASSETS if several else [rng.choice(tables.ASSETS)]
    market = {"data": tables.as_kind(tables.prices(rng, names), options)}
    if "position" in required:
        held = required["position"] or ("column" not in options and rng.random() < 0.85)
        market["position"] = tables.position(rng, rng.sample(names, rng.choice((1, 2, 2, 3, 3)))) if held else None
    return market


def window(arguments, days):
    """One that leaves so many days to forecast."""
    header, *rows = arguments["data"]
    names = [line[0] for line in (arguments.get("position") or [])[1:]]
    held = [header.index(name) for name in names if name in header] or range(len(header))
    return sum(all(row[j] is not None for j in held) for row in rows) - 1 - days


def _labelled(matrix):
    if isinstance(matrix[0][1], str):
        return matrix
    return [["", *tables.ASSETS], *([name, *row] for name, row in zip(tables.ASSETS, matrix, strict=True))]


def _by_name(rng, function, market, methods):
    """How to make each argument whose name means the same in every function."""
    data, example = market.get("data"), _example(function.name)

    of_trades = bool(data) and data[0][1] not in tables.ASSETS
    factors = data[0][1:] if of_trades else tables.ASSETS

    def dated(title, value):
        return [["Date", title], *([row[0], value(i)] for i, row in enumerate(data[1:]))]

    def probability(i):
        return (i + 1) / math.comb(len(data), 2)

    return {
        "level": lambda: rng.choice((0.95, 0.975, 0.99)),
        "horizon": lambda: rng.choice((1, 1, 3, 10)),
        "window": lambda: window(market, RANKED_DAYS if len(methods) > 1 else FORECAST_DAYS),
        "trade": lambda: tables.trades(rng, 2) if of_trades else tables.position(rng, [rng.choice(tables.ASSETS)]),
        "scenarios": lambda: tables.scenarios(rng, data),
        "horizons": lambda: [["Asset", "Horizon"], *([name, rng.choice((10, 20, 60))] for name in factors)],
        "covariates": lambda: rng.choice((None, dated(tables.COVARIATE, lambda i: math.sin(i / 40)))),
        "probabilities": lambda: rng.choice((None, dated("Probability", probability))),
        "matrix": lambda: _labelled(example["matrix"]),
        "covariance": lambda: _labelled(example["covariance"]),
    } | (dict.fromkeys(("method", "methods"), lambda: ", ".join(methods)) if methods else {})


@cache
def _from_example(function_name, argument):
    """An argument that is no option has no reader to ask. It is as in the example, or a word of its help that works."""
    example = Call(function_name, _example(function_name), {})
    given = example.arguments.get(argument.name)
    if given is not None and not isinstance(given, str):
        return [given]
    words = dict.fromkeys(re.findall(r"[\w.]*\w", argument.help))
    good = [word for word in words if example.having(**{argument.name: word}).evaluate().error is None]
    good += [given] * (given is not None)
    assert good, f"no value can be drawn for the argument {argument.name} of {function_name}"
    return good


def _in_their_unit(call):
    """Options with a dimension are drawn in decimals, and go to the unit of the data or the portfolio's money."""
    size = 1 / UNITS[call.options.get("units", "decimal")]
    if call.is_portfolio:
        size = math.hypot(*(line[1] for line in call.lines))
    return rescaled(call, size)


def rescaled(call, factor):
    """The call, with its options that have a dimension in a unit that is `factor` times smaller."""
    sized = [name for name, value in call.options.items() if name in DIMENSIONS and isinstance(value, float)]
    return call.with_options(**{name: call.options[name] * factor ** DIMENSIONS[name][0] for name in sized})


def _days(arguments, options):
    """The days for the options that name one. A book's swap has a fixing for the last day alone."""
    dated = [table for table in arguments.values() if is_table(table) and table[0][0] == "Date"]
    days = [row[0] for row in dated[0][1:] if None not in row] if dated else [datetime.datetime(2018, 1, 2)]
    shares = {name: options[name] for name in DATES if name in options}
    if "base" in options and "date" in shares:
        shares["date"] = 1
    return {name: f"{days[round(share * (len(days) - 1))]:%Y-%m-%d}" for name, share in shares.items()}


def draw(rng, function, wanted=None, methods=None):
    methods = methods or _methods(rng, function, wanted)
    options = _options(rng, function, methods, wanted, _is_of_trades(rng, function, wanted))
    arguments = _market(rng, function, options)
    if function.name in ROLLED:
        options["window"] = window(arguments, FORECAST_DAYS)
    if len(methods) > 1 and "refit" in function.options:
        options["refit"] = RANKED_DAYS // 2
    makers = _by_name(rng, function, arguments, methods)
    for argument in function.arguments:
        name = argument.name
        # An argument that is also an option is drawn as the option.
        if name in arguments or name == "options" or name in function.options:
            continue
        arguments[name] = makers[name]() if name in makers else rng.choice(_from_example(function.name, argument))
    return _in_their_unit(Call(function.name, arguments, options | _days(arguments, options)))


def _eased(rng, call, reason, wanted):
    """The call without one option, which is one that its refusal names if there is any. None if none is left."""
    kept = (
        wanted,
        "kind",
        "units",
        "method",
        "refit",
        "base",
        "curve",
        *ECONOMIES,
        *["window"] * (call.name in ROLLED),
    )
    spare = [name for name in call.options if name not in kept]
    blamed = [name for name in spare if name in reason.replace("=", " ").split()]
    return call.without(rng.choice(blamed or spare)) if spare else None


def calls(seed, functions, count, wanted=None):
    """`count` calls that give figures, each with the option `wanted`; and the first that was refused on the way."""
    rng, answered, refused = random.Random(seed), [], []
    for _ in range(ATTEMPTS * count):
        call = draw(rng, rng.choice(functions), wanted)
        while call and (outcome := call.evaluate()).error is not None:
            if call.name != "DATA_CHECK":  # Its refusal is a table, which tests of its own look at.
                refused.append(call)
            call = _eased(rng, call, outcome.why, wanted)
        if call and has_figures(outcome.value):
            answered.append(call)
        if len(answered) == count:
            return answered + refused[:ROUNDS]
    raise AssertionError(f"{seed}: only {len(answered)} of {count} calls gave figures; the last: {outcome.why}")


def has_figures(value):
    """A table in which every method says why it cannot run is a refusal too."""
    if not is_table(value) or "Note" not in value[0]:
        return True
    return any(isinstance(row[1], float) or isinstance(row[2], float) for row in value[1:])
