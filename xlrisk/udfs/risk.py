"""VaR and ES by each method. All have one shape, so they are declared from a table."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from ..api import entropic, measures, parametric
from ..api.calls import relayed
from ..api.measures import MEASURES, Measure
from ..api.method_options import term_readers
from ..engine.core.arrays import Settings
from ..engine.methods.catalogue import METHODS, Method
from ..inputs.arguments.parameters import PARAMETERS
from .layout import beside_input, number_or_rows
from .registry import declare, first_required, worksheet

SUBJECT = "VaR and ES"
COVARIATES_HELP = (
    "Columns that may explain the tail, with a row for each return. Location, log scale and shape are linear in them. "
    "The result is for the last row."
)


@dataclass(frozen=True)
class Formula:
    """A method's formulas.

    `pattern` has {} where VAR or ES goes. `help` describes the method's main setting. `fitted` says what its formula
    NAME_FIT gives, if it has one.
    """

    pattern: str
    help: str
    example: str = "Stocks, 0.99, 1000000"
    fitted: str = ""


_MEAN = "The mean per period: the sample's (default), or a number."
_THRESHOLD = "Where the tail starts, as a loss in the data's units. Default: the worst 10%."
FORMULAS = {
    "normal": Formula("{}_NORMAL", _MEAN, fitted="The mean and standard deviation"),
    "t": Formula(
        "{}_T",
        "Degrees of freedom: fitted (default), or a number.",
        fitted="The location, scale and degrees of freedom of a Student t",
    ),
    "hist": Formula(
        "{}_HIST", "Quantile rule: 7 (default, as PERCENTILE.INC), or Hyndman-Fan 1 to 9.", "Prices, 0.99, Holdings"
    ),
    "mc": Formula("{}_MC", "What to draw from: normal (default), t or bootstrap.", 'Stocks, 0.99, 1000000, 1, "t"'),
    "cf": Formula("{}_CF", _MEAN),
    "ewma": Formula("EWMA_{}", "The weight of each day relative to the next: 0.94 (default), a number, or fit."),
    "garch": Formula(
        "GARCH_{}",
        "The distribution of the shocks: normal (default), t, skewt or ged.",
        'Stocks, 0.99, 1000000, 10, "t"',
        fitted="The coefficients of a GARCH model and the tests of its residuals",
    ),
    "fhs": Formula("FHS_{}", "The volatility model that rescales past returns: garch (default), gjr or ewma."),
    "gpd": Formula("GPD_{}", _THRESHOLD, fitted="The shape (xi) and scale of the losses beyond a threshold"),
    "gev": Formula(
        "GEV_{}",
        "The number of periods in each block whose worst loss is fitted. Default 21.",
        fitted="The shape (xi), scale and location of block maxima of losses",
    ),
    "pot": Formula("POT_{}", _THRESHOLD, fitted="The Poisson point process of the losses beyond a threshold"),
    "copula": Formula(
        "COPULA_{}",
        "Each asset's own distribution: t (default), normal or empirical; or a list with one for each asset.",
        "Prices, 0.99, Holdings",
    ),
    "dcc": Formula("DCC_{}", "The distribution of the shocks: normal (default) or t.", "Prices, 0.99, Holdings"),
}


def _measure(
    method: Method,
    measure: Measure,
    data: Any,
    level: Any,
    position: Any,
    horizon: Any,
    setting: Any,
    options: Settings,
    covariates: Any = None,
) -> Any:
    arguments = (data, level, position, horizon, method.name, setting)
    if options.get("output") == "series":
        paths = relayed(measures.risk_series(*arguments, measure, options=options))
        return beside_input(paths, "VaR" if measure == "var" else "ES")
    function = measures.value_at_risk if measure == "var" else measures.expected_shortfall
    return number_or_rows(relayed(function(*arguments, covariates, options=options)).values)


def _declare_pair(method: Method, formula: Formula) -> None:
    """Declare a method's VaR and its ES."""
    setting = method.settings[0]
    names = ["data", "level", "position", "horizon", setting, "options"]
    if method.takes_covariates:
        names.append("covariates")
    for measure, title in MEASURES.items():
        declare(
            partial(_measure, method, measure),
            formula.pattern.format(measure.upper()),
            SUBJECT,
            f"{title} by {method.title}. A loss is positive.",
            first_required(names, 1),
            formula.example,
            options=measures.measure_options(method),
            outputs=("value", "series") if method.has_volatility else (),
            readers=term_readers(method),
            covariates=COVARIATES_HELP,
            **{setting: formula.help},
        )


for _name, _formula in FORMULAS.items():
    _declare_pair(METHODS[_name], _formula)


@worksheet(
    SUBJECT,
    "{-95; 5}, 0.95, 1, 1, {0.04; 0.96}",
    options=entropic.EVAR_OPTIONS,
    readers=entropic.EVAR_READERS,
    outputs=("value", "minimiser"),
    probabilities="One for each scenario, summing to 1. Default: equal. With them, the data are scenario P&L.",
)
def evar(data: Any, level: Any, position: Any, horizon: Any, probabilities: Any, options: Settings) -> Any:
    """Entropic value at risk: a coherent upper bound on both VaR and ES.

    It uses the data as they are, or with `dist=normal` a fitted normal distribution. `output=minimiser` gives the z
    that minimises the one-period formula.
    """
    risk = relayed(entropic.evar(data, level, position, horizon, probabilities, options=options))
    if options.get("output") == "minimiser":
        return number_or_rows(risk.minimisers)
    return number_or_rows(risk.values)


def _from_parameters(
    measure: Measure, dist: Any, parameters: Any, level: Any, position: Any, horizon: Any, options: Settings
) -> Any:
    figures = parametric.risk_from_parameters(dist, parameters, level, position, horizon, measure, options=options)
    return number_or_rows(relayed(figures).values)


_PARAMETER_ORDERS = "; ".join(f"for `{dist}`, {', '.join(names)}" for dist, names in PARAMETERS.items())
_PARAMETERS_DETAIL = (
    f"Parameters without names are read in this order: {_PARAMETER_ORDERS}. "
    "By name, the normal also takes `variance`, the t `sd`, the GPD `exceedances` and `observations`, "
    "and the point process `log scale`. The normal and the t describe returns, and the others describe losses."
)

for _measure_name, _title in MEASURES.items():
    declare(
        partial(_from_parameters, _measure_name),
        f"DIST_{_measure_name.upper()}",
        SUBJECT,
        f"{_title} from given parameters, or from the table that a fit spilled.",
        first_required(["dist", "parameters", "level", "position", "horizon", "options"], 2),
        '"t", "location=0; scale=0.01; df=4", 0.99, 1000000',
        options=parametric.PARAMETER_OPTIONS,
        detail=_PARAMETERS_DETAIL,
        dist="normal, t, gpd, gev or pot.",
        parameters="Text such as location=0; scale=0.01; df=4, a range of names and values, or a fit's table.",
        position="Money held, negative if short. Default 1.",
    )
