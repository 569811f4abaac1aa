"""Other ways to make the same call. Each gives its outcome."""

import pandas as pd

import xlrisk
from tests.invariance.calls import is_table
from tests.invariance.meanings import ECONOMIES
from tests.support import write_csv
from xlrisk.assembly.model_choice import METHOD_SETTINGS
from xlrisk.engine.core.cache import FITS
from xlrisk.engine.core.errors import RiskError
from xlrisk.inputs.files.file_reader import FileOptions, read_file
from xlrisk.udfs.registry import Outcome


def _each_table(call, convert):
    return call.having(**{name: convert(name, value) for name, value in call.arguments.items() if is_table(value)})


def saved(call, name, folder):
    """An argument as a CSV file, with the decimal mark that the call's options say it has."""
    rows, path = call.arguments[name], folder / f"{name}.csv"
    if call.options.get("decimal") != "comma":
        return write_csv(path, rows)
    commas = [[str(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in row] for row in rows]
    return write_csv(path, commas, delimiter=";")


def files(call, folder):
    return _each_table(call, lambda name, _: read_file(str(saved(call, name, folder)), FileOptions())).evaluate()


def frames(call, folder):
    def frame(name, table):
        if not all(isinstance(cell, str) for cell in table[0]):
            return table
        return pd.DataFrame(table[1:], columns=table[0]).set_index(table[0][0])

    return _each_table(call, frame).evaluate()


def keywords(call, folder):
    try:
        result = xlrisk.evaluate(call.name, **call.arguments, **call.options)
    except RiskError as error:
        return Outcome(error=error)
    return Outcome(result.value, result.warnings)


def warm_cache(call, folder):
    return call.evaluate()


def cache_of_other_calls(call, folder):
    """The calls that a key with something left out would take for this one come first."""
    FITS.clear()
    for option in call.options:
        if option in METHOD_SETTINGS and option not in ECONOMIES:
            call.without(option).evaluate()
    if call.lines:
        header = call.arguments["position"][0]
        call.having(position=[header, *([name, -amount, *book] for name, amount, *book in call.lines)]).evaluate()
    return call.evaluate()


ROUTES = {
    "a warm cache": warm_cache,
    "files": files,
    "DataFrames": frames,
    "xlrisk.evaluate": keywords,
    "the cache of other calls": cache_of_other_calls,
}
