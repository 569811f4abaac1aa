"""Fitted parameters, with their standard errors."""

from functools import partial
from typing import Any

from ..api import fits
from ..api.calls import ReadOptions, relayed
from ..api.method_options import term_readers, with_main_setting
from ..engine.core.arrays import Settings
from ..engine.core.estimates import Estimates
from ..engine.methods.catalogue import METHODS, Method
from .registry import declare, worksheet
from .risk import COVARIATES_HELP, FORMULAS, Formula

SUBJECT = "Fits"
OUTPUTS = ("table", "covariance", "residuals")


def _spill(found: Estimates, options: Settings) -> Any:
    names = list(found.parameters)
    if options.get("output") == "residuals":
        return found.residuals[:, None]
    if options.get("output") == "covariance":
        return [["Name", *names], *([name, *row] for name, row in zip(names, found.covariance.tolist(), strict=True))]
    return found.table()


def _fit(method: Method, data: Any, setting: Any, options: Settings, covariates: Any = None) -> Any:
    read = ReadOptions(with_main_setting(method, setting, options))
    return _spill(relayed(fits.fit(data, method.name, covariates, options=read)), options)


def _fit_without_setting(method: Method, data: Any, options: Settings, covariates: Any = None) -> Any:
    return _fit(method, data, None, options, covariates)


def _declare_fit(method: Method, formula: Formula) -> None:
    """The main setting is an argument only if it plays a part in the fit."""
    setting, options = method.settings[0], fits.fit_options(method)
    names = ["data", setting, "options"] if setting in options else ["data", "options"]
    if method.takes_covariates:
        names.append("covariates")
    declare(
        partial(_fit if setting in options else _fit_without_setting, method),
        f"{method.name.upper()}_FIT",
        SUBJECT,
        f"{formula.fitted}, with standard errors, likelihood and criteria.",
        [(name, name == "data") for name in names],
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
