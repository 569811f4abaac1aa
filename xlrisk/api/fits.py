"""Fitted parameters, with their standard errors."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ..assembly.exposure import read_series
from ..assembly.model_choice import build_model, for_history
from ..engine.analytics.regression import t_regression
from ..engine.core.errors import BadInput
from ..engine.core.estimates import Estimates
from ..engine.core.notes import warn
from ..engine.core.results import read_only
from ..engine.methods.catalogue import METHODS, Method
from ..inputs.arguments.aligned import side_by_side
from ..inputs.base.decisions import disclose, doubt
from ..inputs.layout.table_reader import read_table
from ..inputs.options.parsing import READING, TEXT, subset
from ..inputs.options.values import choice
from .calls import keeps_warnings, read_keywords
from .method_options import covariate_settings, side_of, term_options, term_readers

REGRESSION_OPTIONS = (*TEXT, "df", "intercept")


@functools.cache
def _estimated_with(estimate: Callable[..., Estimates], settings: tuple[str, ...]) -> tuple[str, ...]:
    """The settings that an estimator takes. Those of a simulation play no part in a fit."""
    parameters = inspect.signature(estimate).parameters
    takes_any = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())
    return tuple(name for name in settings if name not in ("paths", "seed") and (takes_any or name in parameters))


def fit_options(method: Method) -> tuple[str, ...]:
    assert method.estimate is not None
    side = ("side",) if method.one_tail else ()
    return (*READING, "window", *_estimated_with(method.estimate, method.settings), *side, *term_options(method))


def _frozen(found: Estimates) -> Estimates:
    return replace(found, covariance=read_only(found.covariance), residuals=read_only(found.residuals))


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
    chosen = METHODS[choice(*(name for name, known in METHODS.items() if known.estimate))(method, "method")]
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
    left, right = read_table(y, read, "y"), read_table(x, read, "x")
    explained, regressors = left.measured(read), right.measured(read)
    if len(explained) > 1:
        raise BadInput(f"y must be one column; it has {len(explained)}")
    values = np.hstack(side_by_side([left, right], [explained, regressors], read))
    complete = ~np.isnan(values).any(axis=1)
    if not complete.all():
        disclose([doubt("Missing", f"{np.sum(~complete)} rows were skipped for a missing value")], read)
    names = [right.names[j] if right.headed else f"x{j + 1}" for j in regressors]
    return _frozen(t_regression(values[complete, 0], values[complete, 1:], names, **subset(read, ("df", "intercept"))))
