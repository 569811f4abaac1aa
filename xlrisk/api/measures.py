"""VaR and ES from a history, by any one method."""

from collections.abc import Callable
from typing import Any, Literal

from ..assembly.each_column import Subjects, read_subjects
from ..assembly.exposure import Exposure, read_portfolio
from ..assembly.model_choice import build_model, for_history, matched, read_model
from ..engine.core.arrays import Settings
from ..engine.core.errors import BadInput
from ..engine.core.limits import check_simulation
from ..engine.measurement.in_sample import risk_path
from ..engine.measurement.model import Model, Risk, finite
from ..engine.measurement.model import measure as measure_book
from ..engine.methods.catalogue import Method
from ..inputs.options.values import choice, read_horizon, read_level, read_levels
from .calls import keeps_warnings, read_keywords
from .method_options import (
    ANY_METHOD,
    COMMON,
    covariate_settings,
    joint_inputs,
    named_method,
    term_options,
    term_readers,
    with_main_setting,
)
from .shared_results import Figures, Paths

Measure = Literal["var", "es"]
MEASURES: dict[Measure, str] = {"var": "Value at risk", "es": "Expected shortfall"}
read_measure = choice(*MEASURES)


@keeps_warnings
def risk(
    data: Any, level: float = 0.99, position: Any = None, horizon: int = 1, method: str = "hist", **options: Any
) -> Risk:
    """VaR and ES of one series or one portfolio.

    Parameters
    ----------
    data : Prices, returns or P&L: a list, an array, a Series or a DataFrame. A date index puts the rows in order.
    level : The confidence level. 0.99, 0.01 and 99 all mean 99%.
    position : Money held, negative if short: one amount, one for each column, or a dict or Series by column name.
    horizon : Whole periods of the data.
    method : The method's name. Its main setting may follow a colon, as in "garch:t".
    **options : Those of the method's formulas, such as `kind`, `window` and `scaling`.

    Returns
    -------
    Both figures as positive losses. `es` is None where it is infinite, and a warning then says so.
    """
    read = read_keywords(options, ANY_METHOD)
    model = read_model(method, read, read_horizon(horizon))
    exposure = read_portfolio(data, position, read, equal=model.method.joint)
    return measure_book(exposure.book, matched(model, exposure), read_level(level))


def measure_options(method: Method) -> tuple[str, ...]:
    """Return the options that a method's VaR and ES take."""
    return (*COMMON, *method.settings, *term_options(method))


def _each_series(
    method: Method, data: Any, position: Any, horizon: int, setting: Any, options: Settings
) -> tuple[Subjects, Callable[[Exposure], Model]]:
    """Return the portfolio, or each column alone, with a function that gives the model for it."""
    if method.joint:
        portfolio, joint_model = joint_inputs(method, data, position, horizon, setting, options)
        return Subjects.of_one(portfolio), lambda _: joint_model

    model = build_model(method, with_main_setting(method, setting, options), horizon)
    subjects = read_subjects(data, position, options)

    def model_for(exposure: Exposure) -> Model:
        return for_history(model, exposure.history)

    if len(subjects.names) > 1:  # Each forecast checks its own.
        check_simulation(sum(model_for(exposure).draws(exposure.book) for exposure in subjects.exposures))
    return subjects, model_for


def _with_covariates(model: Model, covariates: Any, exposure: Exposure, options: Settings) -> Model:
    settings = covariate_settings(model.method, covariates, exposure.history, options)
    if not settings:
        return model
    if model.sample(exposure.book) is not exposure.book:
        raise BadInput("scaling=overlap cannot be combined with covariates")
    return model.with_settings(**settings)


def _figures(
    measure: Measure,
    data: Any,
    level: Any,
    position: Any,
    horizon: int,
    method: str,
    setting: Any,
    covariates: Any,
    options: Settings,
) -> Figures:
    """Return VaR or ES, with a row for each level and a column for each series."""
    chosen, setting = named_method(method, setting)
    read = read_keywords(options, measure_options(chosen), term_readers(chosen))
    levels = read_levels(level)
    subjects, model_for = _each_series(chosen, data, position, read_horizon(horizon), setting, read)

    def figures_of(exposure: Exposure) -> list[float]:
        loss = _with_covariates(model_for(exposure), covariates, exposure, read).forecast(exposure.book)
        figure_at = loss.var if measure == "var" else loss.es
        return [finite(figure_at(confidence), MEASURES[measure]) for confidence in levels]

    return Figures.of_each("Level", levels, subjects, figures_of)


@keeps_warnings
def value_at_risk(
    data: Any,
    level: Any = 0.99,
    position: Any = None,
    horizon: int = 1,
    method: str = "hist",
    setting: Any = None,
    covariates: Any = None,
    **options: Any,
) -> Figures:
    """VaR at one or several levels, of a portfolio or of each column alone.

    Parameters
    ----------
    data, horizon, method, **options : As for `risk`.
    level : One confidence level, or a list of them.
    position : As for `risk`. With none, or one amount, each column is measured alone, on its own rows. One that
        fails is NaN, with a warning.
    setting : The method's main setting. For a copula it may be a dict of each asset's marginal.
    covariates : For the point process: columns, with a row for each return. The result is for the last row.

    Returns
    -------
    Positive losses, with a row for each level and a column for each series.
    """
    return _figures("var", data, level, position, horizon, method, setting, covariates, options)


@keeps_warnings
def expected_shortfall(
    data: Any,
    level: Any = 0.99,
    position: Any = None,
    horizon: int = 1,
    method: str = "hist",
    setting: Any = None,
    covariates: Any = None,
    **options: Any,
) -> Figures:
    """ES, the mean loss beyond VaR, at one or several levels, of a portfolio or of each column alone.

    Parameters
    ----------
    data, level, position, horizon, method, setting, covariates, **options : As for `value_at_risk`.

    Returns
    -------
    Positive losses, with a row for each level and a column for each series. An infinite ES raises `NoAnswer`.
    """
    return _figures("es", data, level, position, horizon, method, setting, covariates, options)


@keeps_warnings
def risk_series(
    data: Any,
    level: float = 0.99,
    position: Any = None,
    horizon: int = 1,
    method: str = "ewma",
    setting: Any = None,
    measure: Measure = "var",
    **options: Any,
) -> Paths:
    """Each period's VaR or ES, from the volatility that was known before it.

    The parameters of the model are fitted once, on the whole history. `rolling` is out of sample.

    Parameters
    ----------
    data, position, setting, **options : As for `value_at_risk`.
    level, horizon : One level, and a horizon of 1.
    method : One that has a volatility for each period, such as "ewma" or "garch".
    measure : "var" or "es".

    Returns
    -------
    A path of positive losses for each series.
    """
    chosen, setting = named_method(method, setting)
    if not chosen.has_volatility:
        raise BadInput(f"{chosen.name} has no volatility for each period; rolling gives its daily forecasts")
    read = read_keywords(options, measure_options(chosen))
    levels = read_levels(level)
    if len(levels) > 1 or read_horizon(horizon) > 1:
        raise BadInput("output=series takes one level and a horizon of 1")
    subjects, model_for = _each_series(chosen, data, position, 1, setting, read)
    which = read_measure(measure, "measure")
    return Paths.of_each(subjects, lambda exposure: risk_path(exposure.book, model_for(exposure), which, levels[0]))
