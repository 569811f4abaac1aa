"""Every option: how it is read, and what the reference says of it."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any, get_args

from ..engine import limits
from ..engine.arrays import Settings
from ..engine.errors import BadInput
from ..engine.methods.catalogue import METHODS
from ..engine.rules import SCALINGS
from .cells.dates import column_dates
from .cells.grid import grid, is_absent, label, plain, shown
from .cells.numbers import is_number, number
from .meaning.kinds import KINDS
from .meaning.units import UNITS
from .trades.currencies import currency_of
from .values import Reader, between, choice, confidence, flag, items, keyword, lags, nearest, or_word, positive, whole


@dataclass(frozen=True)
class Option:
    read: Reader
    help: str


def _marginals(cell: Any, what: str) -> str | tuple[str, ...]:
    kinds = tuple(marginal(item, what) for item in items(cell, what))
    return kinds[0] if len(kinds) == 1 else kinds


def _currency(cell: Any, what: str) -> str:
    if (code := currency_of(label(cell))) is None:
        raise BadInput(f"{what} must be a currency's code, such as USD; got {shown(cell)}")
    return code


def _date(cell: Any, what: str) -> float:
    return float(column_dates([cell], lambda index: what)[0] // 1)


marginal = choice("t", "normal", "empirical", gaussian="normal", student="t")
_DECAY = between(0, 1, "(]")

OPTIONS = {
    "kind": Option(
        choice(*KINDS, price="prices", loss="losses", log="log_returns", **{"return": "returns", "p&l": "pnl"}),
        "What the data are: `prices`, `returns`, `log_returns`, `pnl` or `losses`. Left out, only clear cases "
        "are read.",
    ),
    "change": Option(
        choice("simple", "log", "diff"), "How prices become changes: `simple` (default), `log` or `diff`."
    ),
    "units": Option(
        choice(*UNITS, bps="bp"), "`percent` says that 1.2 means 1.2%, and `bp` that 120 does. Default: by the header."
    ),
    "shocks": Option(
        choice("decimal", "percent", "diff"),
        "A plain shock of a fifth is 0.2 as `decimal` and 20 as `percent`. `diff` is a change in the data's own units.",
    ),
    "strict": Option(flag, "`true` makes every warning about the data an error."),
    "calendar": Option(choice("all", "weekdays"), "`weekdays` leaves out Saturdays and Sundays. Default `all`."),
    "zeros": Option(choice("missing", "keep"), "`missing` takes a 0 for no value; `keep` takes it for a true level."),
    "amount": Option(
        lambda cell, what: label(cell), "The position table's column of amounts: its header, or its number from 1."
    ),
    "order": Option(choice("oldest_first", "newest_first"), "`newest_first`, for rows without dates."),
    "dates": Option(choice("dmy", "mdy", "ymd"), "`dmy`, `mdy` or `ymd`, for text dates that do not settle it."),
    "decimal": Option(choice("point", "comma"), "`point` or `comma`, for numbers saved as text that do not settle it."),
    "column": Option(
        lambda cell, what: label(cell), "Use only this column of values: its header, or its number from 1."
    ),
    "missing": Option(choice("skip", "error"), "`skip` allows over 20% of rows to be missing; `error` allows none."),
    "window": Option(whole(2, limits.CELLS), "Use only this many of the latest changes."),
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
        "`week`, `month`, `quarter` or `year`: changes from the last value of one period to the last of the next.",
    ),
    "holdings": Option(
        choice("value", "shares", money="value"), "`shares` multiplies each position by its last price."
    ),
    "money": Option(choice("linear", "exact"), "`exact` turns log returns into money through exp. Default `linear`."),
    "relative": Option(flag, "`true` measures the loss from the mean."),
    "scaling": Option(
        choice(*SCALINGS),
        "The horizon rule: `model` (default), `sqrt` (the one-period figure times √h), `overlap`, `alpha_root`, or "
        "`simulate` (the model's own paths).",
    ),
    "side": Option(choice("long", "short"), "`short` studies the gains, which are a short position's losses."),
    "mean": Option(
        or_word(number, zero=0.0, sample=None, constant=None),
        "The mean per period: `sample` (default), `zero` or a number. With `kind=losses`, it is the mean loss.",
    ),
    "ddof": Option(whole(0, 1), "The variance divides by n minus this: 1 (default) or 0."),
    "decay": Option(
        or_word(_DECAY, fit="fit"), "The factor by which a weight shrinks with each period of age; `fit` for an EWMA."
    ),
    "df": Option(
        or_word(positive, fit=None, fitted=None), "Degrees of freedom of a t, or of the t copula. Default: fitted."
    ),
    "rule": Option(whole(1, 9), "Hyndman and Fan's quantile rule, 1 to 9. Default 7, or 1 with `decay`."),
    "es": Option(
        choice("beyond", "exact"),
        "`beyond` (default): the mean loss strictly beyond VaR. `exact`: Acerbi and Tasche's.",
    ),
    "dist": Option(
        choice("normal", "t", "skewt", "ged", "bootstrap", gaussian="normal", student="t"),
        "The distribution: `normal` (default), `t`, and for GARCH `skewt` or `ged`, or for Monte Carlo `bootstrap`.",
    ),
    "paths": Option(whole(2, limits.PATHS), "The number of simulated paths. Default 100,000."),
    "seed": Option(whole(0, 2**53), "The seed of the simulation. Default 0."),
    "model": Option(choice("garch", "gjr", "egarch", "aparch"), "`garch` (default), `gjr`, `egarch` or `aparch`."),
    "p": Option(whole(1, 10), "Lags of the shock. Default 1."),
    "q": Option(whole(0, 10), "Lags of the variance. Default 1."),
    "ar": Option(lags, "Autoregressive lags, as a list: `ar=2` is lag 2 alone, and `ar=1,2` is both."),
    "mu": Option(number, "Fixes the constant of the mean equation. All fixed coefficients are in the returns' units."),
    "phi": Option(number, "`phi2` fixes the autoregressive coefficient of lag 2, and so on."),
    "omega": Option(number, "Fixes the constant of the variance equation."),
    "alpha": Option(number, "Fixes the shock's coefficient; `alpha2` is the second lag's."),
    "gamma": Option(number, "Fixes the asymmetry of GJR, EGARCH or APARCH."),
    "beta": Option(number, "Fixes the lagged variance's coefficient; `beta2` is the second lag's."),
    "delta": Option(number, "Fixes APARCH's power."),
    "skew": Option(number, "Fixes the skewed t's asymmetry."),
    "shape": Option(number, "Fixes the GED's shape. With covariates: the columns on which the tail's shape depends."),
    "location": Option(items, "The covariates on which the location depends: names, numbers or `none`. Default: all."),
    "scale": Option(items, "The covariates on which the log scale depends."),
    "filter": Option(choice("garch", "gjr", "ewma"), "The volatility filter: `garch` (default), `gjr` or `ewma`."),
    "filter_by": Option(
        choice("total", "asset"), "`total` (default) filters the portfolio's P&L, and `asset` each asset by itself."
    ),
    "tail": Option(choice("empirical", "gpd"), "`gpd` fits a Pareto tail to the filtered residuals."),
    "threshold": Option(number, "Where the tail starts: a loss in the data's units, or for a portfolio in money."),
    "share": Option(between(0, 1), "The share of observations in the tail. Default 0.1."),
    "exceedances": Option(whole(1, limits.CELLS), "The number of observations in the tail."),
    "block": Option(whole(1, limits.CELLS), "Periods in a block. Default 21."),
    "partial": Option(choice("drop", "keep"), "`keep` counts a short last block."),
    "year": Option(positive, "Periods in the point process's year. Default 252."),
    "marginals": Option(_marginals, "`t` (default), `normal` or `empirical`, or a list with one for each asset."),
    "copula": Option(choice("gaussian", "t", normal="gaussian"), "`gaussian` (default) or `t`."),
    "corr": Option(
        choice("spearman", "spearman_raw", "kendall"),
        "`spearman` (default; mapped by 2 sin(πρ/6)), `spearman_raw`, or `kendall` (mapped by sin(πτ/2)).",
    ),
    "explained": Option(
        between(0, 1, "(]"), "Simulate from the fewest principal components that hold this share of variance."
    ),
    "style": Option(choice("european", "american"), "An option's exercise: `european` (default) or `american`."),
    "output": Option(lambda cell, what: keyword(cell), "Another form of result. Each function lists its own."),
    "annualize": Option(
        or_word(positive, true=True, false=None),
        "Periods in a year, or `true` to take that from `period` and the dates. Volatility is multiplied by its root.",
    ),
    "steps": Option(whole(1, limits.HORIZON), "Periods ahead for `output=forecast`. Default 10."),
    "intercept": Option(flag, "`false` fits no constant."),
    "interval": Option(confidence, "The coverage of an interval, such as 0.9."),
    "resamples": Option(whole(20, 1_000_000), "The number of bootstrap or Monte Carlo replicates."),
    "points": Option(whole(2, limits.SHEET_ROWS - 1), "The most points to return."),
    "shrink": Option(choice("none", "ledoit_wolf"), "`ledoit_wolf` shrinks toward a multiple of the identity."),
    "labels": Option(flag, "`true` adds the names as a first row and column."),
    "corr_decay": Option(_DECAY, "A decay for the correlations, while the variances keep the other."),
    "floor": Option(between(0, 1, "[)"), "The least eigenvalue of the repaired correlation matrix. Default 0."),
    "repair": Option(choice("clip", "higham", "none"), "`clip` or `higham` repairs a matrix that is not PSD."),
    "top": Option(whole(1, limits.SHEET_ROWS), "Only the lines of largest component VaR, then the rest as one row."),
    "refit": Option(whole(1, limits.CELLS), "Fit afresh every so many days. Default 1."),
    "lags": Option(whole(1, 50), "Lagged exceptions in the dynamic quantile test. Default 4."),
    "pvalue": Option(choice("asymptotic", "simulated"), "`simulated` gives p-values that hold in a short sample."),
    "level": Option(confidence, "The confidence level. Default 0.975."),
    "method": Option(lambda cell, what: label(cell), "The method. Default `hist`."),
    "base": Option(_currency, "The currency of the figures. A book in several currencies needs it."),
    "multiplier": Option(positive, "The multiplier of each option in a trade table that has none, such as 100."),
    "curve": Option(
        lambda cell, what: label(cell), "What the market's bare tenors, such as `10 Yr`, are: `curve=USD par %`."
    ),
    "rate": Option(
        between(-0.3, 0.3, "[]"), "A continuous rate, such as 0.04, for options and forwards whose curve is missing."
    ),
    "date": Option(_date, "Today, for a trade table. Default: the market's last row that has all that is needed."),
    "absolute": Option(items, "The prices whose shocks are differences and not ratios, as in `absolute=WTI`."),
    "time": Option(choice("frozen", "roll"), "`roll` ages the trades by the horizon. Default `frozen`."),
    "pricing": Option(
        choice("full", "delta", "delta_gamma"), "`full` (default) prices each trade again; `delta` or `delta_gamma`."
    ),
    "by": Option(choice("trade", "book", "factor"), "What a trade table's figures are split by."),
    "horizon": Option(
        whole(1, limits.HORIZON),
        "Rows of data in the 10-day base horizon. Default 10; 1 if each row is a 10-day shock.",
    ),
}
_ALIASES = {
    "annualise": "annualize",
    "lambda": "decay",
    "nu": "df",
    "alpha1": "alpha",
    "beta1": "beta",
    "gamma1": "gamma",
    "phi": "phi1",
}
_LAGGED = re.compile(r"(phi|alpha|gamma|beta)[1-9]\d{0,2}")

TEXT = ("order", "dates", "decimal", "strict")
READING = ("kind", "change", "units", *TEXT, "column", "missing", "zeros", "calendar", "period")
TRADING = ("multiplier", "curve", "rate", "date", "absolute", "time", "pricing")  # For a trade table only.
HOLDING = ("amount", "holdings", "money", "base", *TRADING)
RULES = ("relative", "scaling")


def stem(name: str) -> str:
    """`alpha2` is an option of the kind `alpha`."""
    match = _LAGGED.fullmatch(name)
    return match[1] if match else name


def _by_annotation(annotation: Any) -> Reader:
    """For a method's setting that has no entry above. Its dataclass checks the value."""
    kinds = [own for argument in get_args(annotation) for own in (argument, *get_args(argument))]

    def read(cell: Any, what: str) -> Any:
        if bool in kinds:
            return flag(cell, what)
        if not is_number(plain(cell)):
            return keyword(cell)
        value = number(cell, what)
        return int(value) if value.is_integer() and float not in kinds else value

    return read


def reader_of(name: str) -> Reader:
    if stem(name) in OPTIONS:
        return OPTIONS[stem(name)].read
    typed = next(method.typed for method in METHODS.values() if name in method.settings)
    return _by_annotation(typed and typed.annotations()[name])


def _split(text: str, what: str) -> Iterator[tuple[Any, Any]]:
    # A comma or a space before the next name is forgiven.
    text = re.sub(r"(=\s*[^\s=;][^=;\n]*?)[,\s]+(?=[A-Za-z_]\w*\s*=)", r"\1;", text)
    for part in filter(str.strip, re.split(r"[;\n]", text)):
        name, equals, value = part.partition("=")
        if not equals or not value.strip():
            raise BadInput(f'{what} are written name=value, as in "kind=prices; seed=7"; got {shown(part)}')
        yield name, value.strip().strip("\"'")


def pairs(value: Any, what: str = "options") -> Iterator[tuple[Any, Any]]:
    """Names and values from text, a dict, or a two-column range in which a blank value means the default."""
    if isinstance(value, dict):
        yield from ((name, cell) for name, cell in value.items() if cell is not None)
    elif isinstance(value, str):
        yield from _split(value, what)
    elif not is_absent(value):
        for row_number, row in grid(value, what).rows():
            if all(cell is None or "=" in label(cell) for cell in row):
                yield from _split(";".join(map(label, row)), what)
            elif (
                len(row) > 2
                or row[0] is None
                or not isinstance(row[0], str)
                or (len(row) == 1 and keyword(row[0]) not in OPTIONS)
            ):
                raise BadInput(
                    f"{what} must be name=value text, or two columns of names and values; see row {row_number}"
                )
            elif len(row) == 2 and row[1] is not None and keyword(row[1]) != "value":
                yield row[0], row[1]


def read_options(value: Any, accepted: Collection[str], readers: dict[str, Reader] | None = None) -> Settings:
    """`readers` overrides how an option is read, for a function that gives it a meaning of its own."""
    options: Settings = {}
    if value is None:
        return options
    for written, cell in pairs(value):
        name = _ALIASES.get(keyword(written), keyword(written))
        if stem(name) not in accepted:
            problem = "does not apply to this function" if stem(name) in OPTIONS else "is unknown"
            raise BadInput(
                f"the option {shown(written)} {problem}{nearest(name, accepted) or '; it takes ' + ', '.join(accepted)}"
            )
        if name in options:
            raise BadInput(f"the option {name} is given twice")
        read = (readers or {}).get(name) or reader_of(name)
        options[name] = read(cell if isinstance(cell, list | tuple) else plain(cell), name)
    return {name: setting for name, setting in options.items() if setting is not None}


def with_setting(options: Settings, name: str, value: Any) -> Settings:
    """The options, with one that was given as an argument of its own."""
    if value is None:
        return options
    if options.get(name, value) != value:
        raise BadInput(f"{name} is given twice, as an argument and as an option")
    return {**options, name: value}


def subset(options: Settings, names: Collection[str]) -> Settings:
    return {name: value for name, value in options.items() if stem(name) in names}
