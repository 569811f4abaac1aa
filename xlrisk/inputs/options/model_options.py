"""The options that are settings of a method, or of the estimate of a matrix."""

from typing import Any

from ...engine.core import limits
from ..cells.numbers import number
from .option_entry import Option
from .values import between, choice, flag, items, lags, or_word, positive, read_decay, whole

marginal = choice("t", "normal", "empirical", gaussian="normal", student="t")


def _marginals(cell: Any, what: str) -> str | tuple[str, ...]:
    """Return one distribution for all the assets, or a tuple with one for each."""
    kinds = tuple(marginal(item, what) for item in items(cell, what))
    return kinds[0] if len(kinds) == 1 else kinds


MODEL_OPTIONS = {
    # Several methods share these.
    "mean": Option(
        or_word(number, zero=0.0, sample=None, constant=None),
        "The mean return per period. With `kind=losses`, it is the mean loss.",
        "`sample`, `zero` or a number",
        "`sample`",
    ),
    "ddof": Option(whole(0, 1), "The variance divides by the number of observations minus this.", "0 or 1", "1"),
    "decay": Option(
        or_word(read_decay, fit="fit"),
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
    # GARCH.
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
    # Filtered historical simulation.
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
    # Extreme values.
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
    "location": Option(
        items, "The covariates on which the point process's location depends.", "names, column numbers or `none`", "all"
    ),
    "scale": Option(
        items,
        "The covariates on which the point process's log scale depends.",
        "names, column numbers or `none`",
        "all",
    ),
    # Copulas.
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
    # Matrices and regression.
    "explained": Option(
        between(0, 1, "(]"),
        "Simulate from the fewest principal components that hold this share of the variance.",
        "above 0 and up to 1",
        "all components",
    ),
    "shrink": Option(
        choice("none", "ledoit_wolf"),
        "`ledoit_wolf` pulls the matrix toward equal variances and no correlation, which steadies it when assets are "
        "many and rows are few.",
        "`none`, `ledoit_wolf`",
        "`none`",
    ),
    "corr_decay": Option(
        read_decay,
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
    "intercept": Option(flag, "`false` fits the regression with no constant.", "`true`, `false`", "`true`"),
}
