"""Every option: the reader of its value, and what the reference says of it."""

import math
from dataclasses import dataclass
from typing import Any

from ...engine.core import limits
from ...engine.core.errors import BadInput
from ...engine.losses.rules import SCALINGS
from ..base.currencies import currency_of
from ..base.units import KINDS, UNITS
from ..cells.dates import column_dates
from ..cells.grid import label, shown
from ..cells.numbers import is_number, number
from .values import Reader, between, choice, confidence, flag, items, keyword, lags, or_word, positive, whole

_FIRST_SERIAL_THAT_IS_NO_YEAR = 2200


@dataclass(frozen=True)
class Option:
    """`help`, `choices` and `default` are Markdown for the reference. The code that uses an option sets its default."""

    read: Reader
    help: str
    choices: str
    default: str


def _marginals(cell: Any, what: str) -> str | tuple[str, ...]:
    kinds = tuple(marginal(item, what) for item in items(cell, what))
    return kinds[0] if len(kinds) == 1 else kinds


def _currency(cell: Any, what: str) -> str:
    if (code := currency_of(label(cell))) is None:
        raise BadInput(f"{what} must be a currency's code, such as USD; got {shown(cell)}")
    return code


def _date(cell: Any, what: str) -> float:
    serial = float(column_dates([cell], lambda index: what)[0])
    is_year = is_number(cell) and serial < _FIRST_SERIAL_THAT_IS_NO_YEAR
    if math.isnan(serial) or is_year:
        raise BadInput(f"{what} must be a whole date, such as 2008-09-12; got {shown(cell)}")
    return serial // 1


def _names(cell: Any, what: str) -> tuple[str, ...]:
    names = items(cell, what)
    if not names:
        raise BadInput(f"{what} must name a column, or several with commas between them; got {shown(cell)}")
    return names


marginal = choice("t", "normal", "empirical", gaussian="normal", student="t")
_DECAY = between(0, 1, "(]")

OPTIONS = {
    "kind": Option(
        choice(*KINDS, price="prices", loss="losses", log="log_returns", **{"return": "returns", "p&l": "pnl"}),
        "What the data are. Give it when xlrisk says that it cannot tell.",
        "`prices`, `returns`, `log_returns`, `pnl`, `losses`",
        "read from the data, where that is clear",
    ),
    "change": Option(
        choice("simple", "log", "diff"),
        "How prices become changes: simple returns, log returns or differences.",
        "`simple`, `log`, `diff`",
        "`simple`",
    ),
    "units": Option(
        choice(*UNITS, bps="bp"),
        "The unit of returns. With `percent`, 1.2 means 1.2%. With `bp`, 120 means 1.2%.",
        "`decimal`, `percent`, `bp`",
        "by the header, or else `decimal`",
    ),
    "shocks": Option(
        choice("decimal", "percent", "diff"),
        "What a plain number means as a shock. A fall of 20% is -0.2 as `decimal` and -20 as `percent`. `diff` is a "
        "change in the data's own units.",
        "`decimal`, `percent`, `diff`",
        "judged from each scenario's numbers",
    ),
    "strict": Option(flag, "`true` turns every warning about the data into an error.", "`true`, `false`", "`false`"),
    "calendar": Option(
        choice("all", "weekdays"), "`weekdays` leaves out Saturdays and Sundays.", "`all`, `weekdays`", "`all`"
    ),
    "zeros": Option(
        choice("missing", "keep"),
        "What a 0 among prices means. `missing` treats it as a blank, and `keep` treats it as a real price.",
        "`missing`, `keep`",
        "an error asks which",
    ),
    "amount": Option(
        lambda cell, what: label(cell),
        "Which column of the position table holds the amounts.",
        "a header, or a column's number from 1",
        "found from the headers",
    ),
    "order": Option(
        choice("oldest_first", "newest_first"),
        "The order of rows that have no dates.",
        "`oldest_first`, `newest_first`",
        "`oldest_first`",
    ),
    "dates": Option(
        choice("dmy", "mdy", "ymd"),
        "The order of day, month and year in text dates such as 01/02/2024.",
        "`dmy`, `mdy`, `ymd`",
        "read from the column, where that is clear",
    ),
    "decimal": Option(
        choice("point", "comma"),
        "The decimal mark in numbers that are saved as text.",
        "`point`, `comma`",
        "read from the table, where that is clear",
    ),
    "column": Option(
        lambda cell, what: label(cell),
        "Measure only this column of the data.",
        "a header, or a column's number from 1",
        "every column",
    ),
    "missing": Option(
        choice("skip", "error"),
        "What to do about rows with a missing value. `skip` skips any number of them, and `error` allows none.",
        "`skip`, `error`",
        "skip up to 20% of the rows, with a warning",
    ),
    "window": Option(
        whole(2, limits.CELLS),
        "Use only this many of the latest changes. In `STRESSED_VAR` it is the length of the stressed period.",
        "a whole number from 2",
        "all the data; 250 in `STRESSED_VAR`",
    ),
    "period": Option(
        choice(
            "day",
            "week",
            "month",
            "quarter",
            "year",
            daily="day",
            weekly="week",
            monthly="month",
            quarterly="quarter",
            yearly="year",
        ),
        "Turn the data into weekly, monthly or other changes, from the last value of one period to the last of the "
        "next.",
        "`day`, `week`, `month`, `quarter`, `year`",
        "each row is a period",
    ),
    "holdings": Option(
        choice("value", "shares", money="value"),
        "Whether positions are money or numbers of shares. Shares are multiplied by the last price.",
        "`value`, `shares`",
        "by the header, or else `value`",
    ),
    "money": Option(
        choice("linear", "exact"),
        "How a log return r becomes money. `linear` is the position times r, and `exact` is the position times exp(r)"
        " - 1.",
        "`linear`, `exact`",
        "`linear`",
    ),
    "relative": Option(
        flag, "`true` measures the loss from the mean P&L instead of from zero.", "`true`, `false`", "`false`"
    ),
    "scaling": Option(
        choice(*SCALINGS),
        "How to get from one period to a horizon of h. `model` is the method's own rule, `sqrt` multiplies by √h, "
        "`overlap` refits on overlapping h-period changes, `alpha_root` multiplies by h to the power of the tail's "
        "shape, and `simulate` runs the model's paths.",
        "`model`, `sqrt`, `overlap`, `alpha_root`, `simulate`",
        "`model`",
    ),
    "side": Option(
        choice("long", "short"),
        "Which tail to study. `short` takes the rises, which are a short position's losses.",
        "`long`, `short`",
        "`long`",
    ),
    "mean": Option(
        or_word(number, zero=0.0, sample=None, constant=None),
        "The mean return per period. With `kind=losses`, it is the mean loss.",
        "`sample`, `zero` or a number",
        "`sample`",
    ),
    "ddof": Option(whole(0, 1), "The variance divides by the number of observations minus this.", "0 or 1", "1"),
    "decay": Option(
        or_word(_DECAY, fit="fit"),
        "Each observation weighs this much of the next newer one. An EWMA can also `fit` it to the data.",
        "above 0 and up to 1, or `fit`",
        "0.94 in an EWMA; equal weights in normal and hist",
    ),
    "df": Option(
        or_word(positive, fit=None, fitted=None),
        "The degrees of freedom of a t distribution or a t copula. Fewer mean heavier tails.",
        "a positive number, or `fitted`",
        "`fitted`",
    ),
    "rule": Option(
        whole(1, 9),
        "Which of Hyndman and Fan's quantile rules to use, numbered as in R. Rule 7 is Excel's PERCENTILE.INC.",
        "1 to 9",
        "7, or 1 with `decay`",
    ),
    "es": Option(
        choice("beyond", "exact"),
        "How ES is taken from scenarios. `beyond` averages the losses strictly above VaR. `exact` averages exactly "
        "the worst 1% at 99%, counting part of a scenario if need be.",
        "`beyond`, `exact`",
        "`beyond`",
    ),
    "dist": Option(
        choice("normal", "t", "skewt", "ged", "bootstrap", gaussian="normal", student="t"),
        "The distribution of returns, or of a volatility model's shocks. `skewt` and `ged` are for GARCH and FHS, and"
        " `bootstrap` is for Monte Carlo.",
        "`normal`, `t`, `skewt`, `ged`, `bootstrap`",
        "`normal`; the sample itself in `EVAR`",
    ),
    "paths": Option(
        whole(2, limits.PATHS),
        "The number of simulated paths.",
        "2 to 10,000,000",
        "100,000; 10,000 for copula and dcc on a trade table",
    ),
    "seed": Option(
        whole(0, 2**53),
        "The seed of the random numbers. The same seed gives the same result.",
        "a whole number from 0",
        "0",
    ),
    "model": Option(
        choice("garch", "gjr", "egarch", "aparch"),
        "The GARCH model. All but `garch` let a fall raise volatility more than a rise does.",
        "`garch`, `gjr`, `egarch`, `aparch`",
        "`garch`",
    ),
    "p": Option(whole(1, 10), "The number of past shocks in the GARCH variance equation.", "1 to 10", "1"),
    "q": Option(whole(0, 10), "The number of past variances in the GARCH variance equation.", "0 to 10", "1"),
    "ar": Option(
        lags,
        "The past returns in the GARCH mean equation. `ar=2` is lag 2 alone, and `ar=1,2` is both.",
        "a list of lags",
        "no lags",
    ),
    "mu": Option(
        number,
        "Fixes the constant of the GARCH mean equation. All fixed coefficients are in the returns' units.",
        "a number",
        "fitted",
    ),
    "phi": Option(
        number,
        "Fixes the coefficient of a past return in the GARCH mean equation. `phi2` is that of lag 2, and so on.",
        "a number",
        "fitted",
    ),
    "omega": Option(number, "Fixes the constant of the GARCH variance equation.", "a number", "fitted"),
    "alpha": Option(
        number,
        "Fixes the GARCH coefficient of the last shock. `alpha2` is that of the shock before.",
        "a number",
        "fitted",
    ),
    "gamma": Option(number, "Fixes the asymmetry coefficient of GJR, EGARCH or APARCH.", "a number", "fitted"),
    "beta": Option(
        number,
        "Fixes the GARCH coefficient of the last variance. `beta2` is that of the variance before.",
        "a number",
        "fitted",
    ),
    "delta": Option(number, "Fixes APARCH's power.", "a number", "fitted"),
    "skew": Option(number, "Fixes the skewed t's asymmetry.", "a number", "fitted"),
    "shape": Option(
        number,
        "In GARCH, fixes the shape of the GED. In the point process, names the covariates on which the tail's shape "
        "depends.",
        "a number; or covariates, as for `location`",
        "fitted; all covariates",
    ),
    "location": Option(
        items, "The covariates on which the point process's location depends.", "names, column numbers or `none`", "all"
    ),
    "scale": Option(
        items,
        "The covariates on which the point process's log scale depends.",
        "names, column numbers or `none`",
        "all",
    ),
    "filter": Option(
        choice("garch", "gjr", "ewma"),
        "The volatility model with which filtered historical simulation rescales past returns.",
        "`garch`, `gjr`, `ewma`",
        "`garch`",
    ),
    "filter_by": Option(
        choice("total", "asset"),
        "`total` fits one volatility model to the portfolio's P&L, and `asset` fits one to each asset.",
        "`total`, `asset`",
        "`total`",
    ),
    "tail": Option(
        choice("empirical", "gpd"),
        "In filtered historical simulation, `gpd` fits a Pareto tail to the rescaled returns, and `empirical` uses "
        "them as they are.",
        "`empirical`, `gpd`",
        "`empirical`",
    ),
    "threshold": Option(
        number,
        "The loss at which the tail starts, in the data's units. For a portfolio it is in money.",
        "a number",
        "set by `share`",
    ),
    "share": Option(between(0, 1), "The share of the observations that make up the tail.", "between 0 and 1", "0.1"),
    "exceedances": Option(
        whole(1, limits.CELLS),
        "The number of observations that make up the tail, in place of `share`.",
        "a whole number from 1",
        "set by `share`",
    ),
    "block": Option(
        whole(1, limits.CELLS),
        "The number of periods in a block. The GEV is fitted to the worst loss of each block.",
        "a whole number from 1",
        "21",
    ),
    "partial": Option(
        choice("drop", "keep"),
        "Whether to use a last block that is shorter than the others.",
        "`drop`, `keep`",
        "`drop`",
    ),
    "year": Option(positive, "The number of periods in a year, for the point process.", "a positive number", "252"),
    "marginals": Option(
        _marginals,
        "The distribution of each asset's own returns in a copula.",
        "`t`, `normal`, `empirical`, or a list with one for each asset",
        "`t`; `empirical` on a trade table",
    ),
    "copula": Option(
        choice("gaussian", "t", normal="gaussian"),
        "How the assets move together. With `t`, large moves coincide more often.",
        "`gaussian`, `t`",
        "`gaussian`",
    ),
    "corr": Option(
        choice("spearman", "spearman_raw", "kendall"),
        "The rank correlation behind the copula. `spearman` is converted by 2 sin(πρ/6) and `kendall` by sin(πτ/2). "
        "`spearman_raw` is not converted.",
        "`spearman`, `spearman_raw`, `kendall`",
        "`spearman`",
    ),
    "explained": Option(
        between(0, 1, "(]"),
        "Simulate from the fewest principal components that hold this share of the variance.",
        "above 0 and up to 1",
        "all components",
    ),
    "style": Option(
        choice("european", "american"),
        "When an option may be exercised: at expiry only, or at any time.",
        "`european`, `american`",
        "`european`",
    ),
    "output": Option(
        lambda cell, what: keyword(cell),
        "Gives another form of result.",
        "listed under each function",
        "the first listed",
    ),
    "annualize": Option(
        or_word(positive, true=True, false=None),
        "Gives volatility per year, by multiplying by the square root of the periods in a year. `true` takes their "
        "number from `period` and the dates.",
        "a number such as 252, `true` or `false`",
        "`false`",
    ),
    "steps": Option(
        whole(1, limits.HORIZON), "The number of periods ahead for `output=forecast`.", "1 to 10,000", "10"
    ),
    "intercept": Option(flag, "`false` fits the regression with no constant.", "`true`, `false`", "`true`"),
    "interval": Option(
        confidence,
        "The coverage of a confidence interval around the result.",
        "a level such as 0.9",
        "0.95 in `GEV_RETURN_LEVEL`; no interval in `RISK_TABLE`",
    ),
    "resamples": Option(
        whole(20, 1_000_000),
        "The number of resampled or simulated histories behind an interval or a p-value.",
        "20 to 1,000,000",
        "200 in `RISK_TABLE`, 999 in `VAR_BACKTEST`, 9,999 in `ES_BACKTEST`",
    ),
    "points": Option(
        whole(2, limits.SHEET_ROWS - 1),
        "The largest number of points to return for a chart.",
        "a whole number from 2",
        "50 in `MEAN_EXCESS`, 30 in `GPD_STABILITY`, all in `QQ_POINTS`",
    ),
    "shrink": Option(
        choice("none", "ledoit_wolf"),
        "`ledoit_wolf` pulls the matrix toward equal variances and no correlation, which steadies it when assets are "
        "many and rows are few.",
        "`none`, `ledoit_wolf`",
        "`none`",
    ),
    "labels": Option(
        flag, "`true` adds the assets' names as a first row and a first column.", "`true`, `false`", "`false`"
    ),
    "corr_decay": Option(
        _DECAY,
        "A separate decay for the correlations. The variances still use `decay`.",
        "above 0 and up to 1",
        "the same as `decay`",
    ),
    "floor": Option(
        between(0, 1, "[)"),
        "The smallest eigenvalue allowed in the repaired correlation matrix.",
        "from 0 to under 1",
        "0",
    ),
    "repair": Option(
        choice("clip", "higham", "none"),
        "How to repair a matrix that is not positive semi-definite, as in `NEAR_PSD`. With `none`, such a matrix is "
        "an error.",
        "`clip`, `higham`, `none`",
        "`none`",
    ),
    "top": Option(
        whole(1, limits.SHEET_ROWS),
        "Show only this many lines, those with the largest component VaR. The rest are joined in one row.",
        "a whole number from 1",
        "every line",
    ),
    "refit": Option(
        whole(1, limits.CELLS),
        "Fit the model again every so many days, and keep its parameters in between.",
        "a whole number from 1",
        "1",
    ),
    "lags": Option(whole(1, 50), "The number of past days' exceptions in the dynamic quantile test.", "1 to 50", "4"),
    "pvalue": Option(
        choice("asymptotic", "simulated"),
        "How p-values are found. `asymptotic` uses the chi-square distribution. `simulated` is right for a short "
        "record too.",
        "`asymptotic`, `simulated`",
        "`asymptotic`",
    ),
    "level": Option(confidence, "The confidence level of `FRTB_ES`.", "a level such as 0.99", "0.975"),
    "method": Option(lambda cell, what: label(cell), "The method of `FRTB_ES`.", "a method's name", "`hist`"),
    "base": Option(
        _currency,
        "The currency of the results. A book in several currencies needs it.",
        "a code such as USD",
        "the book's only currency",
    ),
    "multiplier": Option(
        positive,
        "The number of units in an option contract, for options whose row in the trade table gives none.",
        "a positive number such as 100",
        "none",
    ),
    "curve": Option(
        lambda cell, what: label(cell),
        "Says which curve the market's columns belong to when their headers are only tenors, such as `10 Yr`.",
        "text such as `USD par %`",
        "none",
    ),
    "rate": Option(
        between(-0.3, 0.3, "[]"),
        "A continuously compounded interest rate for options and forwards whose currency has no curve in the market.",
        "-0.3 to 0.3, such as 0.04",
        "none",
    ),
    "date": Option(
        _date,
        "Today. Later rows are left out, and shares and trades are valued on this day.",
        "a date that has values",
        "the last row; for a trade table, the last that has every value needed",
    ),
    "start": Option(
        _date,
        "Use only the changes after the close of this day. Levels and holdings stay today's, as in a stressed VaR.",
        "a date",
        "the first row",
    ),
    "end": Option(
        _date,
        "Use only the changes up to the close of this day. Levels and holdings stay today's.",
        "a date",
        "today",
    ),
    "unshocked": Option(
        choice("still", "follow"),
        "With `follow`, a price that has no shock makes its expected move given the shocked ones. For a trade table, "
        "a curve's other tenors are also interpolated between its shocked ones, and are flat beyond them.",
        "`still`, `follow`",
        "`follow` for a plain table, and `still` for a trade table",
    ),
    "absolute": Option(
        items,
        "The prices whose past moves are applied as differences instead of percentages, as in `absolute=WTI`.",
        "names of the market's columns",
        "none",
    ),
    "time": Option(
        choice("frozen", "roll"),
        "`roll` brings the trades closer to maturity by the horizon, and `frozen` keeps today's date.",
        "`frozen`, `roll`",
        "`frozen`",
    ),
    "pricing": Option(
        choice("full", "delta", "delta_gamma"),
        "`full` prices each trade again in each scenario. `delta` and `delta_gamma` estimate its P&L from the greeks.",
        "`full`, `delta`, `delta_gamma`",
        "`full`",
    ),
    "by": Option(
        _names,
        "Splits the figures. Several headers, as in `by=Desk, Book`, give subtotals. `class` is the class of risk "
        "factor: Price, FX, Rates, Spread or Volatility.",
        "any headers of the position; `trade`, `book`, `currency`, `class`, `factor`",
        "each line and each book; in `BOOK_PNL`, the total alone",
    ),
    "horizon": Option(
        whole(1, limits.HORIZON),
        "In `FRTB_ES`, the number of rows of data that make 10 days. Give 1 if each row is already a 10-day shock.",
        "1 to 10,000",
        "10",
    ),
}
