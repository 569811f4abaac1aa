"""Volatility forecasts."""

from typing import Any, NamedTuple

from ..assembly.each_column import Subjects, read_subjects
from ..assembly.exposure import Exposure
from ..assembly.model_choice import build_model, for_history
from ..engine.analytics.volatility import future_variances, past_variances, periods_in_a_year, volatility_over
from ..engine.core.arrays import Floats, Settings
from ..engine.core.errors import BadInput
from ..engine.core.limits import check_simulation
from ..engine.losses.conditional import Conditional
from ..engine.measurement.model import Model
from ..engine.methods.catalogue import METHODS, Method
from ..engine.methods.ewma import Ewma
from ..engine.methods.garch import variance_draws
from ..inputs.meaning.history import History
from ..inputs.options.option_table import OPTIONS
from ..inputs.options.parsing import READING, SAMPLE
from ..inputs.options.values import argument
from .calls import keeps_warnings, read_keywords
from .method_options import named_method, with_main_setting
from .shared_results import Figures, Paths

VOLATILITY_OPTIONS = (*READING, *SAMPLE, "annualize")


def volatility_options(method: Method) -> tuple[str, ...]:
    """Return the names of the options that `volatility` takes for a method."""
    return (*VOLATILITY_OPTIONS, *method.settings)


def _periods_asked_for(history: History, options: Settings) -> float:
    """Return the number of periods that a volatility is to cover. `annualize=true` follows `period` and the dates."""
    asked = options.get("annualize", 1.0)
    if asked is True:
        return periods_in_a_year(history.dates, options.get("period", "day"))
    return float(asked)


class _VolatilityInputs(NamedTuple):
    subjects: Subjects
    model: Model
    options: Settings


def _read_inputs(data: Any, method: str, options: Settings) -> _VolatilityInputs:
    chosen, setting = named_method(method)
    if not chosen.has_volatility:
        suitable = " or ".join(name for name in METHODS if METHODS[name].has_volatility)
        raise BadInput(f"{chosen.name} has no volatility for each period; method must be {suitable}")
    read = with_main_setting(chosen, setting, read_keywords(options, volatility_options(chosen)))
    return _VolatilityInputs(read_subjects(data, None, read), build_model(chosen, read), read)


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
    subjects, model, read = _read_inputs(data, method, options)
    if count is not None:
        check_simulation(len(subjects.exposures) * variance_draws(count, **model.settings))

    def volatilities_of(exposure: Exposure) -> Floats:
        variances = future_variances(_fitted(model, exposure), count)
        return volatility_over(variances, _periods_asked_for(exposure.history, read))

    periods_ahead = range(1, (count or 1) + 1)
    return Figures.of_each("Periods ahead", periods_ahead, subjects, volatilities_of)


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
    subjects, model, read = _read_inputs(data, method, options)

    def path_of(exposure: Exposure) -> Floats:
        variances = past_variances(_fitted(model, exposure))
        return volatility_over(variances, _periods_asked_for(exposure.history, read))

    return Paths.of_each(subjects, path_of)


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
    model = build_model(method, read)

    def decay_of(exposure: Exposure) -> float:
        fitted = model.fit(exposure.book)
        assert isinstance(fitted, Ewma)
        return fitted.decay

    return Figures.of_each("Name", ("Decay",), read_subjects(data, None, read), decay_of)
