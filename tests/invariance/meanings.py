"""All that the test is told by hand about options and figures. Everything else comes from the registry."""

import re

from xlrisk.inputs.options.parsing import TRADING

# An option in the unit of the data, or of money for a portfolio: its power of that unit, and a likely size in decimals.
DIMENSIONS = {"mean": (1, 4e-4), "mu": (1, 4e-4), "threshold": (1, 6e-3), "omega": (2, 4e-6)}

# The defaults of these cost seconds, so they are always given where they apply.
ECONOMIES = {"paths": 2000, "resamples": 20}

# The option `window` of these is rolled over the history, with a fit at each step, so it is always nearly all of it.
ROLLED = ("STRESSED_VAR",)

# Options that name a day of the data, and how far through its rows that day is.
DATES = {"start": 0.1, "end": 0.9, "date": 0.97}

# Options that only a book of trades takes, and those that it has no use for.
FOR_TRADES = (*TRADING, "base")
NOT_FOR_TRADES = ("kind", "change", "units", "column", "amount", "holdings", "money")

# With more lags than this a fit takes seconds, and with a larger coefficient the model explodes.
MOST = {"p": 2, "q": 2, "ar": 5, "phi": 0.1, "alpha": 0.1, "gamma": 0.1, "beta": 0.8}

# Figures that are no power of the unit: a logarithm shifts with it.
LOGARITHMS = re.compile(r"log-likelihood|AIC|BIC|HQIC|log scale|FZ loss")

# Figures in money, which must follow a position's unit exactly. Any other may be any power of it.
MONEY = re.compile(r"(Stand-alone |Component |Incremental )?(VaR|ES)( lower| upper)?|P&L|Position")

# Words for a person to read, which name rows, columns and amounts as they were given.
PROSE = ("Note", "Detail")

# DATA_CHECK's rows that describe the layout, and so are meant to change with it.
LAYOUT = {
    "the order of rows": ("Order",),
    "a line split in two": ("Position lines",),
    "a line of zero": ("Position lines", "Columns", "Values from", "Columns not used", "Position rows left out"),
    "a column that is not held": ("Columns not used",),
    "the trading days of a column that is not held": ("Columns not used", "Rows skipped", "Warnings"),
    "percent": ("Units",),
}


def describes_the_layout(row, change):
    """DATA_CHECK also numbers a row for each trade, column and note, in the order in which they stand."""
    is_numbered = isinstance(row, str) and re.fullmatch(r"(Trade|Column|Left out row|Note) \d+", row)
    return bool(is_numbered) or row in LAYOUT.get(change, ())


def refits_a_filter(call):
    """Such a call may take a second, so it is given a few of the changes, at random."""
    return bool(call.setting("method") or call.setting("methods")) and any(map(call.uses, ("garch", "fhs", "dcc")))


def forbids_blanks(call):
    """The caller has asked for a refusal if a column that is read has a blank."""
    return call.options.get("missing") == "error" or call.options.get("strict") in ("true", 1)


def follows_the_order_of_assets(call):
    """A triangular root is defined by the order, and so is each draw that is made from one."""
    return call.name in ("CHOL_PSD", "SIM_NORMAL")


def draws_for_each_asset(call):
    """Assets in another order then get each other's random numbers."""
    return call.uses("copula")


def omega_has_no_power(call):
    """EGARCH's constant is of a log variance, and APARCH's of a fitted power."""
    return call.options.get("model") in ("egarch", "aparch")
