"""Fitted parameters, with their standard errors."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ..assembly.exposure import read_series
from ..assembly.model_choice import build_model, for_history
from ..engine.analytics.regression import complete_rows, t_regression
from ..engine.core.errors import BadInput
from ..engine.core.estimates import Estimates
from ..engine.core.notes import warn
from ..engine.core.results import read_only
from ..engine.methods.catalogue import METHODS, Method
from ..inputs.arguments.aligned import side_by_side
from ..inputs.base.decisions import disclose, doubt
from ..inputs.layout.table_reader import read_table
from ..inputs.options.parsing import READING, SAMPLE, TEXT, subset
from ..inputs.options.values import choice
from .calls import keeps_warnings, read_keywords
from .method_options import covariate_settings, side_of, term_options, term_readers

REGRESSION_OPTIONS = (*TEXT, "date", "df", "intercept")


@functools.cache
def _estimated_with(estimate: Callable[..., Estimates], settings: tuple[str, ...]) -> tuple[str, ...]:
    """Return the settings that an estimator takes. Those of a simulation play no part in a fit."""
    parameters = inspect.signature(estimate).parameters
    takes_any = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())
    return tuple(name for name in settings if name not in ("paths", "seed") and (takes_any or name in parameters))


def fit_options(method: Method) -> tuple[str, ...]:
    """Return the names of the options that `fit` takes for a method."""
    assert method.estimate is not None
    side = ("side",) if method.one_tail else ()
    return (*READING, *SAMPLE, *_estimated_with(method.estimate, method.settings), *side, *term_options(method))


def _frozen(estimates: Estimates) -> Estimates:
    return replace(estimates, covariance=read_only(estimates.covariance), residuals=read_only(estimates.residuals))


@keeps_warnings
def fit(data: Any, method: str, covariates: Any = None, **options: Any) -> Estimates:
    """The parameters of a method, with their standard errors.

    Parameters
    ----------
    data : One series of prices, returns or P&L.
    method : One that has parameters, such as "normal", "t", "garch", "gpd", "gev" or "pot".
    covariates : For the point process: columns, with a row for each return.
    **options : The method's settings. A model of one tail takes `side="short"`, to study the gains.

    Returns
    -------
    The estimates, with their covariance, likelihood, criteria and residuals. A parameter that is fixed, or on a bound,
    has no standard error.
    """
    names_with_parameters = [name for name in METHODS if METHODS[name].estimate]
    chosen = METHODS[choice(*names_with_parameters)(method, "method")]
    assert chosen.estimate is not None
    read = read_keywords(options, fit_options(chosen), term_readers(chosen))
    history = read_series(data, read)
    settings = dict(for_history(build_model(chosen, read), history).settings)
    if chosen.one_tail:
        settings["side"] = side_of(read)
    elif history.kind == "losses":
        warn("the parameters describe gains, which are the losses with their sign turned")
    settings |= covariate_settings(chosen, covariates, history, read)
    return _frozen(chosen.estimate(history.changes[:, 0], **settings))


@keeps_warnings
def regression(y: Any, x: Any, **options: Any) -> Estimates:
    """Linear regression with Student t errors, by maximum likelihood.

    Parameters
    ----------
    y : One column: what is to be explained. Prices are not turned into returns.
    x : One or more columns that explain it. A row with a missing value is skipped, with a warning.
    **options : `df` fixes the degrees of freedom, and `intercept=False` fits no constant.

    Returns
    -------
    The coefficients, the scale and the degrees of freedom, as `fit` gives them.
    """
    read = read_keywords(options, REGRESSION_OPTIONS)
    y_table = read_table(y, read, "y")
    x_table = read_table(x, read, "x")
    y_columns = y_table.measured(read)
    x_columns = x_table.measured(read)
    if len(y_columns) > 1:
        raise BadInput(f"y must be one column; it has {len(y_columns)}")
    values = np.hstack(side_by_side([y_table, x_table], [y_columns, x_columns], read))
    complete = complete_rows(values)
    if not complete.all():
        disclose([doubt("Missing", f"{np.sum(~complete)} rows were skipped for a missing value")], read)
    names = [x_table.names[column] if x_table.headed else f"x{column + 1}" for column in x_columns]
    settings = subset(read, ("df", "intercept"))
    return _frozen(t_regression(values[complete, 0], values[complete, 1:], names, **settings))
