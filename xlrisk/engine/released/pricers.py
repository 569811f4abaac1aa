"""The released greeks of a pricer, of which one that is not given is 0."""

from typing import NamedTuple

from ..core.arrays import Floats

__all__ = ["SpotGreeks"]


class SpotGreeks(NamedTuple):
    """For one unit in its own currency: S dV/dS, S² d²V/dS², and dV/dσ."""

    delta: Floats | float = 0.0
    gamma: Floats | float = 0.0
    vega: Floats | float = 0.0
