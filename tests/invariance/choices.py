"""The values of an option, found by offering words and numbers to its own reader."""

import re
from functools import cache

from tests.invariance import tables
from tests.invariance.meanings import DATES, DIMENSIONS, ECONOMIES, MOST
from xlrisk.engine.core.errors import RiskError
from xlrisk.engine.methods.catalogue import METHODS
from xlrisk.inputs.options.option_table import OPTIONS
from xlrisk.inputs.options.parsing import reader_of
from xlrisk.udfs import FUNCTIONS

NUMBERS = (0, 0.08, 0.2, 0.9, 0.97, 1, 2, 4, 5, 8, 15, 40, 252, 330)
# A reader that takes any number is a coefficient's, which only the model can judge.
COEFFICIENTS = (0.05, 0.1, 0.8, 1.5)
# A reader that takes any text is given the name of something in the call.
NAMES = {
    "column": tables.ASSETS[:1],
    "amount": (tables.AMOUNT,),
    "method": tuple(METHODS),
    "base": ("USD", "EUR"),
    "curve": ("USD zero %",),
    "by": ("trade", "book", "factor", "class", "currency"),
    "absolute": ("ACME",),
    "headers": (f"{tables.AMOUNT}:amount",),
    "fill": ("book:Main",),
    "alias": (f"Another name:{tables.ASSETS[0]}",),
    "skip": ("unpriced",),
    "checked": tables.ASSETS[:1],
}
NONSENSE = "zzz"


def _refusal(read, value):
    try:
        read(value, "it")
    except RiskError as error:
        return str(error)
    return ""


@cache
def values_of(function_name, option):
    """Words come from the listed choices, and from what the reader says that it wants when it is given nonsense."""
    read = FUNCTIONS[function_name].readers.get(option) or reader_of(option)
    if option in ECONOMIES:
        return (ECONOMIES[option],)
    if option in DATES:
        return (DATES[option],)
    if option in NAMES:
        return NAMES[option]
    wanted = _refusal(read, NONSENSE)
    if not wanted:
        return (tables.COVARIATE, "none")
    text = f"{OPTIONS[option].choices if option in OPTIONS else ''} {wanted}"
    words = [word for word in dict.fromkeys(re.findall(r"[a-z][a-z_]*", text)) if not _refusal(read, word)]
    if option in DIMENSIONS:
        numbers = (DIMENSIONS[option][1],)
    else:
        numbers = NUMBERS if _refusal(read, -12345.678) else COEFFICIENTS
    return (*words, *(x for x in numbers if x <= MOST.get(option, x) and not _refusal(read, x)))
