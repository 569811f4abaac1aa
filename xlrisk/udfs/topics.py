"""The reference's index by task. A row also gives its functions their method's link and their relatives."""

from dataclasses import dataclass

from .risk import FORMULAS


@dataclass(frozen=True)
class Topic:
    """A row of the index: a task, and the functions that do it.

    `method` is a Markdown link to how it is computed. `related` are functions of other rows to see next.
    """

    task: str
    functions: tuple[str, ...]
    method: str
    related: tuple[str, ...]


def _topic(task: str, functions: str, heading: str, related: str = "", page: str = "methods.md") -> Topic:
    anchor = heading.lower().replace(" ", "-")
    return Topic(task, tuple(functions.split()), f"[{heading}]({page}#{anchor})", tuple(related.split()))


def _of_method(name: str, task: str, heading: str, related: str = "") -> Topic:
    formula = FORMULAS[name]
    functions = [formula.pattern.format("VAR"), formula.pattern.format("ES")]
    if formula.fitted:
        functions.append(f"{name.upper()}_FIT")
    return _topic(f"{task} (`{name}`)", " ".join(functions), heading, f"{related} RISK_TABLE ROLLING_VAR")


TASKS = {
    "Get a VaR or an ES": (
        _of_method("hist", "From past returns as they were", "Historical simulation", "FHS_VAR"),
        _of_method("normal", "From a normal distribution", "Normal", "COV_VAR"),
        _of_method("t", "From a distribution with heavy tails", "Student t", "DIST_VAR QQ_POINTS"),
        _of_method("cf", "From a normal adjusted for skew and kurtosis", "Cornish-Fisher", "VAR_NORMAL"),
        _of_method("mc", "From random draws", "Monte Carlo", "COPULA_VAR"),
        _of_method("ewma", "At today's volatility, as in RiskMetrics", "EWMA", "EWMA_VOL"),
        _of_method("garch", "At today's volatility, by a fitted model", "GARCH", "GARCH_VOL"),
        _of_method("fhs", "From past returns rescaled to today's volatility", "Filtered historical simulation"),
        _of_method("gpd", "Far in the tail, from the losses over a threshold", "GPD", "MEAN_EXCESS GPD_STABILITY"),
        _of_method("gev", "Far in the tail, from each block's worst loss", "GEV", "GEV_RETURN_LEVEL"),
        _of_method("pot", "Far in the tail, with explanatory variables", "Point process", "GPD_VAR"),
        _of_method("copula", "With a distribution for each asset", "Copulas", "COPULA_TABLE"),
        _of_method("dcc", "At today's volatilities and correlations", "Dynamic correlations", "DCC_CORR"),
        _topic("From a covariance matrix", "COV_VAR COV_ES", "Delta-normal", "COV_MATRIX EWMA_COV"),
        _topic("From parameters that you give", "DIST_VAR DIST_ES", "Given parameters", "T_FIT GPD_FIT"),
        _topic("An upper bound on both", "EVAR", "Entropic VaR", "ES_HIST"),
        _topic("By several methods, side by side", "RISK_TABLE", "Comparing methods", "MODEL_RANK"),
    ),
    "Understand a portfolio": (
        _topic("See where the risk comes from, and try a trade", "RISK_CONTRIB RISK_WHATIF", "Attribution"),
        _topic("See each asset's and book's risk in one simulation", "COPULA_TABLE", "Copulas", "COPULA_VAR"),
        _topic("Replay a past crisis, or apply shocks", "STRESS_PNL", "Stress tests", "STRESSED_VAR", "stress.md"),
        _topic("Value and revalue options, bonds and swaps", "BOOK_VALUE BOOK_PNL", "Pricing", "VAR_HIST", "books.md"),
        _topic("Price one option", "OPTION_PRICE OPTION_IMPLIED_VOL", "Pricing", "BOOK_VALUE", "books.md"),
    ),
    "Test a model, and meet the rules": (
        _topic("Backtest a VaR or an ES", "ROLLING_VAR VAR_BACKTEST ES_BACKTEST", "Backtests", "MODEL_RANK"),
        _topic("Find the method with the best record", "MODEL_RANK", "Ranking methods", "RISK_TABLE ROLLING_VAR"),
        _topic("Compute the Basel measures", "STRESSED_VAR FRTB_ES PLA_TEST", "Regulation", "VAR_BACKTEST"),
        _topic("Chart a fit against the data", "QQ_POINTS DENSITY_POINTS", "Charts of a fit", "T_FIT"),
    ),
    "Estimate volatility and correlation": (
        _topic("Forecast volatility by weighting recent days", "EWMA_VOL", "EWMA", "GARCH_VOL EWMA_VAR EWMA_COV"),
        _topic("Forecast volatility by a fitted model", "GARCH_VOL", "GARCH", "EWMA_VOL GARCH_FIT GARCH_VAR"),
        _topic("Estimate a matrix", "COV_MATRIX CORR_MATRIX EWMA_COV EWMA_CORR", "Covariance matrices", "COV_VAR"),
        _topic("Follow correlations through time", "DCC_COV DCC_CORR", "Dynamic correlations", "DCC_VAR"),
        _topic("Check or repair a matrix", "PSD_CHECK NEAR_PSD", "Repairing a matrix", "CORR_MATRIX"),
        _topic("Factor a matrix, or draw from it", "CHOL_PSD PCA_TABLE SIM_NORMAL", "Factoring a matrix", "NEAR_PSD"),
        _topic("Regress with heavy-tailed errors", "T_REGRESS", "Student t", "T_FIT PRICE_RETURNS"),
    ),
    "Study extreme losses": (
        _topic("Choose where the tail starts", "MEAN_EXCESS GPD_STABILITY", "Charts of a fit", "GPD_FIT"),
        _topic("Find the loss that comes once in so many years", "GEV_RETURN_LEVEL", "GEV", "GEV_FIT"),
        _topic("Get the GEV's probabilities and quantiles", "GEV_DIST GEV_INV", "GEV", "GEV_FIT"),
        _topic("Get the GPD's probabilities and quantiles", "GPD_DIST GPD_INV", "GPD", "GPD_FIT"),
    ),
    "Check data and errors": (
        _topic("See how the data were read", "DATA_CHECK", "Layout", "RISK_WHY PRICE_RETURNS", "data.md"),
        _topic("Turn prices into returns", "PRICE_RETURNS", "Meaning", "DATA_CHECK", "data.md"),
        _topic(
            "Explain an error or a warning, or report a fault",
            "RISK_WHY RISK_WARNINGS RISK_VERSION",
            "Errors and limits",
            "DATA_CHECK",
            "data.md",
        ),
    ),
}
TOPIC_OF = {name: topic for topics in TASKS.values() for topic in topics for name in topic.functions}
