"""Volatility forecasts."""

from typing import Any

import numpy as np

from ..assembly.exposure import Exposure, naming, read_exposures
from ..assembly.model_choice import build_model, for_history
from ..engine.core.arrays import Settings
from ..engine.core.errors import BadInput
from ..engine.core.limits import check_simulation
from ..engine.core.notes import warn
from ..engine.losses.conditional import Conditional
from ..engine.measurement.model import Model
from ..engine.methods.catalogue import METHODS, Method
from ..engine.methods.garch import variance_draws
from ..inputs.meaning.history import History
from ..inputs.options.catalogue import OPTIONS
from ..inputs.options.parsing import READING
from ..inputs.options.values import argument
from .calls import keeps_warnings, read_keywords
from .measures import series_name
from .method_options import named_method, with_main_setting
from .shared_results import Figures, Paths, Timeline

VOLATILITY_OPTIONS = (*READING, "window", "annualize")
_IN_A_YEAR = {"day": 252.0, "week": 52.0, "month": 12.0, "quarter": 4.0, "year": 1.0}
_USUAL_COUNTS = (52.0, 26.0, 12.0, 6.0, 4.0, 2.0, 1.0)


def periods_in_a_year(history: History, options: Settings) -> float:
    """What `annualize` multiplies a variance by. `true` follows `period` and the dates, and without them is 252."""
    asked = options.get("annualize", 1.0)
    if asked is not True:
        return float(asked)
    by_period = _IN_A_YEAR[options.get("period", "day")]
    if history.dates is None or len(history.dates) < 2:
        return by_period
    days_apart = float(np.median(np.diff(history.dates)))
    if days_apart < 0.5:
        warn("annualize=true counts 252 periods in a year, but the rows are less than a day apart; give their number")
    if days_apart < 5:
        return by_period
    by_dates = 365.25 / days_apart
    usual = [count for count in _USUAL_COUNTS if abs(by_dates / count - 1) < 0.1]
    return min(by_period, usual[0] if usual else by_dates)


def _read(data: Any, method: str, options: Settings) -> tuple[list[Exposure], Model, Settings]:
    chosen, setting = named_method(method)
    if not chosen.has_volatility:
        able = " or ".join(name for name, known in METHODS.items() if known.has_volatility)
        raise BadInput(f"{chosen.name} has no volatility for each period; method must be {able}")
    read = with_main_setting(chosen, setting, read_keywords(options, volatility_options(chosen)))
    return read_exposures(data, None, read), build_model(chosen, read), read


def volatility_options(method: Method) -> tuple[str, ...]:
    return (*VOLATILITY_OPTIONS, *method.settings)


def _fitted(model: Model, exposure: Exposure) -> Conditional:
    fitted = for_history(model, exposure.history).fit(exposure.book)
    assert isinstance(fitted, Conditional)
    return fitted


@keeps_warnings
def volatility(data: Any, method: str = "ewma", steps: int | None = None, **options: Any) -> Figures:
    """The volatility of each column in the next period, or in each of several.

    Parameters
    ----------
    data : Prices, returns or P&L. Each column is fitted alone.
    method : "ewma" or "garch". Its main setting may follow a colon, as in "garch:t".
    steps : The number of periods ahead. Each is on its own, and not cumulative.
    **options : The method's settings. `annualize` is the number of periods in a year, or True to take that from
        `period` and the dates.

    Returns
    -------
    Standard deviations in the data's units, with a row for each period ahead.
    """
    count = argument(steps, "steps", OPTIONS["steps"].read)
    exposures, model, read = _read(data, method, options)
    if count is not None:
        check_simulation(len(exposures) * variance_draws(count, **model.settings))
    columns = []
    for exposure in exposures:
        with naming(exposure.book.names[0], len(exposures) > 1):
            fitted = _fitted(model, exposure)
            variances = np.array([fitted.next_period[1]]) if count is None else fitted.variances_ahead(count)
            columns.append(np.sqrt(variances * periods_in_a_year(exposure.history, read)))
    values = np.column_stack(columns)
    return Figures("Periods ahead", tuple(range(1, len(values) + 1)), tuple(map(series_name, exposures)), values)


@keeps_warnings
def volatility_series(data: Any, method: str = "ewma", **options: Any) -> Paths:
    """Each period's volatility, as it was forecast from the periods before.

    Parameters
    ----------
    data, method, **options : As for `volatility`.

    Returns
    -------
    A path for each column. The model's parameters are fitted once, on the whole history.
    """
    exposures, model, read = _read(data, method, options)
    paths = []
    for exposure in exposures:
        with naming(exposure.book.names[0], len(exposures) > 1):
            variances = _fitted(model, exposure).path[1][:-1]
            paths.append(np.sqrt(variances * periods_in_a_year(exposure.history, read)))
    return Paths(tuple(map(series_name, exposures)), tuple(Timeline.of(e.history) for e in exposures), tuple(paths))


@keeps_warnings
def ewma_decay(data: Any, decay: float | str | None = "fit", **options: Any) -> Figures:
    """The decay of an EWMA of each column (J.P. Morgan 1996).

    Parameters
    ----------
    data : Prices, returns or P&L. Each column is fitted alone, and a fit needs 30 changes.
    decay : "fit" finds the decay of greatest normal likelihood. A number is returned as it is.
    **options : `window`, and those that say how the data are read.

    Returns
    -------
    One decay for each column.
    """
    method = METHODS["ewma"]
    read = with_main_setting(method, decay, read_keywords(options, volatility_options(method)))
    model, exposures = build_model(method, read), read_exposures(data, None, read)
    decays = [vars(model.fit(exposure.book))["decay"] for exposure in exposures]
    return Figures("Name", ("Decay",), tuple(map(series_name, exposures)), np.array([decays], dtype=float))
