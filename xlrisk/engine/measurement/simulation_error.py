"""How far a simulated VaR or ES may be from the figure that endless paths would give."""

from typing import NamedTuple

from ..losses.forecast import Affine, Forecast, LongOnly
from ..methods.monte_carlo import Simulated


class SimulationErrors(NamedTuple):
    """The standard errors of a simulation, in the units of its VaR and ES."""

    var: float
    es: float


def simulation_errors(loss: Forecast, level: float) -> SimulationErrors:
    """Return the standard errors of a simulated VaR and ES.

    They are zero for a loss that does not come from paths, such as a copula's single asset, whose marginal is exact.
    """
    if isinstance(loss, LongOnly):
        loss = loss.loss
    scale = 1.0
    while isinstance(loss, Affine):
        scale *= loss.scale
        loss = loss.base
    if isinstance(loss, Simulated) and loss.loss.counted == "paths":
        var_error, es_error = loss.loss.standard_errors(level)
        return SimulationErrors(scale * var_error, scale * es_error)
    return SimulationErrors(0.0, 0.0)
