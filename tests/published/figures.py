"""How a user gets each figure of published.csv from the worksheet functions.

A recipe is a pattern for the figure's id, and a function of the pattern's groups.
"""

import math
import re
from functools import cache

import numpy as np
from scipy import stats

from tests.support import call, named, pick, reference

RECIPES = []
NOT_COVERED = {
    r"001\.(mu|sigma|hist_.*)": "the data (crsp.ew, a portfolio made for the course) were not found",
    r"004\.nh_x5": "it is a cell of the data file, and no result",
}
SPREAD = {"var": "VAR", "es": "ES"}


def recipe(pattern):
    def register(function):
        RECIPES.append((re.compile(pattern), function))
        return function

    return register


def compute(figure):
    """None if no recipe covers it."""
    return next(
        (function(*match.groups()) for pattern, function in RECIPES if (match := pattern.fullmatch(figure))), None
    )


def fit(name, *arguments, column=1):
    return named(call(name, *arguments), column)


def ibm():
    return reference("ibm_1990_2025.csv")


def tsay(column="log_return_pct"):
    return pick(reference("ibm_1962_1998.csv"), "date", column)


def tsay_decimal():
    return [[date, value / 100] for date, value in tsay()[1:]]


def from_parameters(measure, dist, parameters, *rest):
    return call(f"DIST_{measure.upper()}", dist, parameters, *rest)


# STAD70


@recipe(r"000\.t_(var|es)")
def _(measure):
    return call(f"{measure.upper()}_T", ibm(), 0.99)


@recipe(r"000\.hist_(var|es|floor)(\d)")
def _(measure, tail):
    value = call("ES_HIST" if measure == "es" else "VAR_HIST", ibm(), int(tail) / 100, 1000 if tail == "5" else None)
    return 1000 - value if measure == "floor" else value


@recipe(r"(000\.garch|ext\.fcp)_(se_)?(mu|omega|alpha|beta|ll|ll_norm|aic|bic|hqic|jb|lb_z2?_\d+)")
def _(source, error, name):
    table = fit("GARCH_FIT", ibm() if source.startswith("000") else reference("dem2gbp.csv"), column=2 if error else 1)
    if name.startswith("lb"):
        return table[f"Ljung-Box{' squared' * ('z2' in name)} ({name.split('_')[-1]})"]
    value = table[
        {"ll": "log-likelihood", "ll_norm": "log-likelihood", "jb": "Jarque-Bera"}.get(
            name, name.upper() if "ic" in name else name
        )
    ]
    return value / table["observations"] if name in ("ll_norm", "aic", "bic", "hqic") else value


@recipe(r"000\.ko_(q|pdf|var|es)(_params)?")
def _(name, given):
    if given:
        return from_parameters(name, "t", [0.000527511869, 0.00844313544, 3.2086454], 0.95, 4000)
    prices = pick(reference("coke_pepsi_2007_2012.csv"), "KO")
    if name in SPREAD:
        return call(f"{name.upper()}_T", prices, 0.95, 4000)
    df = fit("T_FIT", prices)["df"]
    quantile = -from_parameters("var", "t", [0, 1, df], 0.95)
    return quantile if name == "q" else stats.t.pdf(quantile, df)  # Excel's own T.DIST.


@recipe(r"000\.evar(\d)(_z)?")
def _(bonds, minimiser):
    losses, chances = ([95, -5], [0.04, 0.96]) if bonds == "1" else ([190, 90, -10], [0.0016, 0.0768, 0.9216])
    return call("EVAR", losses, 0.95, None, None, chances, "kind=losses" + "; output=minimiser" * bool(minimiser))


@recipe(r"001\.norm_(var|es)(\d)")
def _(measure, tail):
    return from_parameters(measure, "normal", "mean=0.00163303157814819; sd=0.0120990503250133", int(tail) / 100, 1e6)


# FinTech 545


@recipe(r"002\.1\.1\.(\d)")
def _(part):
    return call(
        "COV_MATRIX" if part in "13" else "CORR_MATRIX",
        reference("ft545_test1.csv"),
        "rows" if part in "12" else "pairwise",
    )


@recipe(r"002\.1\.2\.(\d)")
def _(part):
    name, *rest = {"1": ("EWMA_COV", 0.97), "2": ("EWMA_CORR", 0.94), "3": ("EWMA_COV", 0.97, "corr_decay=0.94")}[part]
    return call(name, reference("ft545_test2.csv"), *rest)


@recipe(r"002\.1\.3\.(\d)")
def _(part):
    return call(
        "NEAR_PSD",
        reference(f"expected/ft545_testout_1_{3 if part in '13' else 4}.csv"),
        "clip" if part in "12" else "higham",
    )[1:]


@recipe(r"002\.1\.4")
def _():
    return call("CHOL_PSD", reference("expected/ft545_testout_3_1.csv"))


@recipe(r"002\.1\.5\.(\d)")
def _(part):
    file, option = {
        "1": (1, ""),
        "2": (2, ""),
        "3": (3, "repair=clip"),
        "4": (3, "repair=higham"),
        "5": (2, "explained=0.99"),
    }[part]
    return call("SIM_NORMAL", reference(f"ft545_test5_{file}.csv"), 100_000, f"output=covariance; {option}")


@recipe(r"002\.1\.([78])\.1")
def _(part):
    rows = call("PRICE_RETURNS", reference("ft545_test6_prices.csv"), "simple" if part == "7" else "log")
    return [[f"{row[0]:%Y-%m-%d}", *row[1:]] for row in rows[1:]]


@recipe(r"002\.1\.9\.(\d)_(\w+)")
def _(part, name):
    data = reference(f"ft545_test7_{part}.csv")
    if part == "1":
        return fit("NORMAL_FIT", data, "ddof=0")[{"mu": "mean", "sigma": "sd"}[name]]
    if part == "2":
        return fit("T_FIT", data)[{"mu": "location", "sigma": "scale", "nu": "df"}[name]]
    y, x = pick(data, "y"), pick(data, "x1", "x2", "x3")
    if name == "mu":  # The location of the errors, which the intercept has absorbed.
        table = fit("T_REGRESS", y, x)
        return table["scale"] * fit("T_FIT", call("T_REGRESS", y, x, "output=residuals"))["location"]
    return fit("T_REGRESS", y, x)[{"sigma": "scale", "nu": "df", "alpha": "intercept"}.get(name, f"x{name[-1]}")]


@recipe(r"002\.(1\.10_normal|1\.10_t|1\.10_sim|2a|2b|2c)_(var|es)(_dm)?")
def _(part, measure, from_mean):
    file, method, setting, options = {
        "1.10_normal": ("test7_1", "NORMAL", None, "ddof=0"),
        "1.10_t": ("test7_2", "T", None, ""),
        "1.10_sim": ("test7_2", "MC", "t", "paths=10000"),
        "2a": ("problem1", "NORMAL", None, "decay=0.97"),
        "2b": ("problem1", "T", None, ""),
        "2c": ("problem1", "HIST", 1, "es=exact"),
    }[part]
    return call(
        f"{measure.upper()}_{method}",
        reference(f"ft545_{file}.csv"),
        0.95,
        None,
        1,
        setting,
        f"relative={bool(from_mean)}; {options}",
    )


@recipe(r"002\.1\.11_(A|B|total)_(var|es)")
def _(name, measure):
    given = (
        reference("ft545_test9_1_returns.csv"),
        0.95,
        [2000, 3000],
        1,
        ["normal", "t"],
        "corr=spearman_raw; ddof=0",
    )
    if name == "total":
        return call(f"COPULA_{measure.upper()}", *given)
    return fit("COPULA_TABLE", *given, column="VaR" if measure == "var" else "ES")[name]


@cache
def three_books():
    holdings = reference("ft545_portfolio.csv")
    marginals = [[stock, "normal" if book == "C" else "t"] for book, stock, _ in holdings[1:]]
    return call(
        "COPULA_TABLE",
        reference("ft545_daily_prices.csv"),
        0.95,
        holdings,
        1,
        marginals,
        "holdings=shares; corr=spearman_raw; ddof=0",
    )


@recipe(r"002\.3_(A|B|C|all)_(var|es|stocks)")
def _(book, measure):
    table = three_books()
    if measure == "stocks":
        return {row[0]: row[2:4] for row in table[1:100] if row[-1] == book}
    return named([table[0], *table[100:]], "VaR" if measure == "var" else "ES")["Total" if book == "all" else book]


# Financial Risk Management with R. Its figures are signed returns, so a loss is negative.


@recipe(r"003\.(wil|gold|yen|z)_(\w+)")
def _(series, name):
    level = 0.99 if series == "yen" else 0.95
    if series == "z":
        draws = call("SIM_NORMAL", [[1.0]], 100_000)
        return -call(f"{name.lstrip('n').upper()}_{'NORMAL' if name[0] == 'n' else 'HIST'}", draws, level)
    data = reference(
        {"wil": "wilshire5000_1979_2017.csv", "gold": "gold_1980_2017.csv", "yen": "dexjpus_1979_2017.csv"}[series]
    )
    if series == "yen":
        data = [[date, 1 / rate] for date, rate in data[1:]]

    def loss(function, setting=None, position=None, options=""):
        return -call(function, data, level, position, 1, setting, f"change=log; {options}")

    if name in ("mu", "sd"):
        return fit("NORMAL_FIT", data, "change=log")["mean" if name == "mu" else "sd"]
    if name[0] in "nb":
        return loss(f"{name[1:].upper()}_MC", "normal" if name[0] == "n" else "bootstrap")
    if name == "es_money":  # The note's shortcut, which is not the expected loss.
        shortfall = loss("ES_MC", "bootstrap") if series == "yen" else round(loss("ES_NORMAL"), 6)
        return 1000 * math.expm1(shortfall)
    measure, _, money = name.partition("_")
    return loss(f"{measure.upper()}_NORMAL", None, 1000, "money=exact") if money else loss(f"{measure.upper()}_NORMAL")


# Tsay. The position is ten million, and his k is minus xi.

TAILS = {"5": 0.05, "1": 0.01, "01": 0.001}
PRINTED = {
    "garch": "mu=0.00066; phi2=-0.0247; omega=0.00000389; alpha=0.0799; beta=0.9073",
    "garcht": "mu=0.0003; phi2=-0.0335; omega=0.000003; alpha=0.0559; beta=0.935; df=5",
}
GEV_PRINTED = {"63": [2.583, 0.945, 0.335, 63], "21": [1.902, 0.823, 0.197, 21]}
PERCENT = "units=percent"


@recipe(r"004\.rm_var_(last|next)")
def _(day):
    return (
        call("EWMA_VOL", tsay_decimal(), 0.9396, "output=series")[-1][0]
        if day == "last"
        else call("EWMA_VOL", tsay_decimal(), 0.9396)
    ) ** 2


@recipe(r"004\.rm_lambda")
def _():
    return call("EWMA_VOL", tsay(), "fit", "output=decay")


@recipe(r"004\.rm_(5|1|01)")
def _(tail):
    return from_parameters(
        "var", "normal", "variance=0.000336", stats.norm.cdf(1.65) if tail == "5" else TAILS[tail], 1e7
    )


@recipe(r"004\.(garcht?)_(mean|var_next|var_last)")
def _(model, name):
    if name == "var_last":
        return call("GARCH_VOL", tsay_decimal(), None, f"output=series; {PRINTED[model]}")[-1][0] ** 2
    table = fit("GARCH_FIT", tsay_decimal(), None, PRINTED[model])
    return table["next mean"] if name == "mean" else table["next volatility"] ** 2


@recipe(r"004\.(garcht?)_(5|1|01)(_refit|_summary)?")
def _(model, tail, variant):
    if variant == "_refit":
        return call("GARCH_VAR", tsay(), TAILS[tail], 1e7, 1, None, f"ar=2; {PERCENT}" + "; df=5" * (model == "garcht"))
    given = (
        ("normal", "mean=0.00071; variance=0.0003211")
        if model == "garch"
        else ("t", f"mean=0.000367; sd={0.0003386**0.5}; df=5")
    )
    return from_parameters("var", *given, TAILS[tail], 1e7)


@recipe(r"004\.(garcht?)_(c|phi2|omega|alpha|beta)")
def _(model, name):
    return fit("GARCH_FIT", tsay_decimal(), None, "ar=2" + "; df=5" * (model == "garcht"))[
        "mu" if name == "c" else name
    ]


@recipe(r"004\.h15_(mean|var|var5|sqrt|rm)")
def _(name):
    if name == "mean":  # The median loss is minus the mean.
        return -call("GARCH_VAR", tsay_decimal(), 0.5, None, 15, None, PRINTED["garch"])
    if name == "var":
        return sum(
            row[0] ** 2
            for row in call("GARCH_VOL", tsay_decimal(), None, f"output=forecast; steps=15; {PRINTED['garch']}")
        )
    if name == "var5":
        return from_parameters("var", "normal", "mean=0.00998; variance=0.0047948", 0.05, 1e7)
    one_day = 0.02877 if name == "sqrt" else 0.03025
    return from_parameters("var", "normal", [0, one_day / stats.norm.ppf(0.95)], 0.05, 1e7, 15)


@recipe(r"004\.emp_(5|1|01)")
def _(tail):
    return call("VAR_HIST", tsay(), TAILS[tail], 1e7, 1, 4, PERCENT)


@recipe(r"004\.gev_(min|max)(\d+)_(scale|loc|k)(_se)?")
def _(end, block, name, error):
    table = fit("GEV_FIT", tsay(), int(block), "side=short" if end == "max" else None, column=2 if error else 1)
    value = table[{"loc": "location", "k": "xi"}.get(name, name)]
    return -value if not error and (name == "k" or (name, end) == ("loc", "min")) else value


@recipe(r"004\.gev(\d+)_var_([\d.]+)(_refit)?")
def _(block, tail, refit):
    if refit:
        return call("GEV_VAR", tsay(), float(tail), 1e7, 1, int(block), PERCENT)
    return from_parameters("var", "gev", GEV_PRINTED[block], float(tail), 1e7, 1, PERCENT)


@recipe(r"004\.evt30")
def _():
    return from_parameters("var", "gev", GEV_PRINTED["21"], 0.05, 1e7, 30, f"{PERCENT}; scaling=alpha_root")


def process_figure(table, name):
    return -table["xi"] if name == "k" else table[{"n": "exceedances", "lnscale": "log scale", "loc": "location"}[name]]


@recipe(r"004\.pp_(raw|dm)([\d.]+)_(n|k|lnscale|loc|var_[\d.]+)(_se)?")
def _(series, threshold, name, error):
    data = tsay() if series == "raw" else tsay("demeaned_log_return_pct")
    if name.startswith("var"):
        return call("POT_VAR", data, float(name[4:]), 1e7, 1, float(threshold), PERCENT)
    value = process_figure(fit("POT_FIT", data, float(threshold), column=2 if error else 1), name)
    return abs(value) if error else value


@cache
def varying_process():
    covariates = pick(reference("ibm_1962_1998.csv"), "x3_big_moves_5d", "x4_trend", "x5_garch_vol")
    return fit("POT_FIT", tsay("demeaned_log_return_pct"), 2.5, "location=2,3; scale=1,2; shape=1,2,3", covariates)


@recipe(r"004\.nh_dec(30|31)_(k|lnscale|loc|var_[\d.]+)")
def _(day, name):
    if name.startswith("var"):
        k, log_scale, location = (-0.25, 0.52385, 5.8834) if day == "30" else (-0.01195, 0.19331, 6.105)
        return from_parameters(
            "var", "pot", f"xi={-k}; log scale={log_scale}; location={location}", float(name[4:]), 1e7, 1, PERCENT
        )
    at = dict(
        zip(("co", "x3", "x4", "x5"), (1, 1, 0.9737, 1.8757) if day == "30" else (1, 0, 0.9737, 1.9766), strict=True)
    )
    terms = [(*row.split(": "), value) for row, value in varying_process().items() if ": " in row]
    sums = {
        parameter: sum(value * at[term[:2]] for own, term, value in terms if own == parameter)
        for parameter, *_ in terms
    }
    return process_figure(sums, name)


@recipe(r"004\.qgev")
def _():
    return call("GEV_INV", 0.95, 0, 1, 0.5)


@recipe(r"004\.evir_pmax")
def _():
    return 1 - call("GEV_DIST", -min(value for _, value in tsay()[1:]), 1.90, 0.824, 0.196, True)


@recipe(r"004\.evir_rl(_lo|_hi)?")
def _(bound):
    return fit("GEV_RETURN_LEVEL", tsay(), 36, 21, "partial=keep")[
        {None: "Return level", "_lo": "Lower", "_hi": "Upper"}[bound]
    ]


@recipe(r"004\.evir_gpd_(var|es)_([\d.]+)(_params)?")
def _(measure, tail, given):
    if given:
        return from_parameters(
            measure,
            "gpd",
            "xi=0.2641593; beta=0.7786761; threshold=2.5; exceedances=310; observations=9190",
            float(tail),
        )
    return call(f"GPD_{measure.upper()}", tsay(), float(tail), None, 1, 2.5)


@recipe(r"(?:004\.evir_(gev|gpd)|ext\.(danish))_([a-z]+)(\d\d)?(_se)?")
def _(model, danish, name, pair, error):
    if danish:  # Several claims share a date, so the dates are left out.
        formula = ("GPD_FIT", pick(reference("danish_fire.csv"), "loss_mdkk"), 10, "kind=losses")
    else:
        formula = ("GEV_FIT", tsay(), 21, "partial=keep") if model == "gev" else ("GPD_FIT", tsay(), 2.5, "")
    if name == "cov":
        i, j = map(int, pair or "12")
        return call(*formula[:3], f"{formula[3]}; output=covariance")[i][j]
    table = fit(*formula, column=2 if error else 1)
    if name in ("nll", "p"):
        return -table["log-likelihood"] if name == "nll" else 1 - table["share"]
    return table[
        {"n": "blocks" if model == "gev" else "exceedances", "sigma": "scale", "beta": "scale", "mu": "location"}.get(
            name, name
        )
    ]


@recipe(r"ext\.high02_(12|13|dist)")
def _(entry):
    matrix = reference("corr_high02.csv")
    return (
        fit("PSD_CHECK", matrix)["Distance, higham"]
        if entry == "dist"
        else np.array(call("NEAR_PSD", matrix, "higham")[1:])[0, int(entry[1]) - 1]
    )
