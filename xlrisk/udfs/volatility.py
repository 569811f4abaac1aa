"""Volatility forecasts."""

from typing import Any

from ..api import volatilities
from ..api.calls import ReadOptions, relayed
from ..api.method_options import with_main_setting
from ..engine.core.arrays import Settings
from ..engine.core.errors import BadInput
from ..engine.methods.catalogue import METHODS, Method
from .layout import beside_input, number_or_rows
from .registry import section
from .risk import FORMULAS

worksheet = section("Returns and volatility")
_OPTIONS = (*volatilities.VOLATILITY_OPTIONS, "steps")
_OUTPUTS = ("value", "series", "forecast")
_DEFAULT_STEPS = 10


def _volatility(method: Method, data: Any, setting: Any, options: Settings) -> Any:
    read = ReadOptions(with_main_setting(method, setting, options))
    output = options.get("output", "value")
    if output == "forecast":
        steps = options.get("steps", _DEFAULT_STEPS)
        return relayed(volatilities.volatility(data, method.name, steps, options=read)).values
    if "steps" in options:
        raise BadInput("steps needs output=forecast")
    if output == "series":
        return beside_input(relayed(volatilities.volatility_series(data, method.name, options=read)), "Volatility")
    return number_or_rows(relayed(volatilities.volatility(data, method.name, options=read)).values)


@worksheet(
    'Stocks, 0.94, "annualize=252"',
    options=(*_OPTIONS, "decay"),
    outputs=(*_OUTPUTS, "decay"),
    decay=FORMULAS["ewma"].help,
)
def ewma_vol(data: Any, decay: Any, options: Settings) -> Any:
    """Next period's volatility by RiskMetrics' weighted variance.

    `output=series` gives each row the forecast that was made for it from earlier rows. `output=decay` gives the decay
    itself, which shows the value that `fit` chose.
    """
    if options.get("output") == "decay":
        return number_or_rows(relayed(volatilities.ewma_decay(data, decay, options=options)).values)
    return _volatility(METHODS["ewma"], data, decay, options)


@worksheet(
    'Stocks, "normal", "output=forecast; steps=5"',
    options=(*_OPTIONS, *METHODS["garch"].settings),
    outputs=_OUTPUTS,
    dist=FORMULAS["garch"].help,
)
def garch_vol(data: Any, dist: Any, options: Settings) -> Any:
    """Next period's volatility by a GARCH model.

    `output=forecast` gives a column with the volatility of each of the next `steps` periods. It is not cumulative.
    """
    return _volatility(METHODS["garch"], data, dist, options)
