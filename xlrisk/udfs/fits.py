"""Fitted parameters, with their standard errors."""

from functools import partial
from typing import Any

from ..api import fits
from ..api.calls import ReadOptions, relayed
from ..api.method_options import term_readers, with_main_setting
from ..engine.core.arrays import Settings
from ..engine.core.estimates import Estimates
from ..engine.methods.catalogue import METHODS, Method
from .layout import labelled_rows
from .registry import declare, first_required, worksheet
from .risk import COVARIATES_HELP, FORMULAS, Formula

SUBJECT = "Fits"
OUTPUTS = ("table", "covariance", "residuals")


def _spill(estimates: Estimates, options: Settings) -> Any:
    output = options.get("output")
    if output == "residuals":
        return estimates.residuals[:, None]
    if output == "covariance":
        names = list(estimates.parameters)
        return [["Name", *names], *labelled_rows(names, estimates.covariance.tolist())]
    return estimates.table()


def _fit(method: Method, data: Any, setting: Any, options: Settings, covariates: Any = None) -> Any:
    read = ReadOptions(with_main_setting(method, setting, options))
    return _spill(relayed(fits.fit(data, method.name, covariates, options=read)), options)


def _fit_without_setting(method: Method, data: Any, options: Settings, covariates: Any = None) -> Any:
    return _fit(method, data, None, options, covariates)


def _declare_fit(method: Method, formula: Formula) -> None:
    """Declare a method's NAME_FIT. Its main setting is an argument only if it plays a part in the fit."""
    setting = method.settings[0]
    options = fits.fit_options(method)
    if setting in options:
        names = ["data", setting, "options"]
        body = partial(_fit, method)
    else:
        names = ["data", "options"]
        body = partial(_fit_without_setting, method)
    if method.takes_covariates:
        names.append("covariates")
    declare(
        body,
        f"{method.name.upper()}_FIT",
        SUBJECT,
        f"{formula.fitted}, with standard errors, likelihood and criteria.",
        first_required(names, 1),
        "Stocks",
        options=options,
        outputs=OUTPUTS,
        readers=term_readers(method),
        covariates=COVARIATES_HELP,
        **{setting: formula.help},
    )


for _name, _formula in FORMULAS.items():
    if _formula.fitted:
        _declare_fit(METHODS[_name], _formula)


@worksheet(
    SUBJECT,
    "PRICE_RETURNS(Tech), PRICE_RETURNS(Stocks)",
    required=2,
    options=fits.REGRESSION_OPTIONS,
    outputs=OUTPUTS,
    y="One column: what is to be explained.",
    x="One or more columns that explain it, with as many rows.",
)
def t_regress(y: Any, x: Any, options: Settings) -> Any:
    """Linear regression with Student t errors, by maximum likelihood.

    The values are used as they are: prices are not turned into returns.
    """
    return _spill(relayed(fits.regression(y, x, options=options)), options)
