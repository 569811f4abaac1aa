"""The choices that a risk figure rests on, besides its method: all that differs between positions and trades."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from ..core.preconditions import require_choice

__all__ = ["PLAIN", "TRADES", "Conventions"]


@dataclass(frozen=True)
class Conventions:
    """How a portfolio is measured. `PLAIN` and `TRADES` are the two presets.

    Parameters
    ----------
    name : str
        What the preset is called.
    horizon_goes_to : {"loss", "shocks"}
        With "loss", a method fits one period and its own rule carries the loss over the horizon. With "shocks", each
        scenario's moves are carried over the horizon and then priced, so an option cannot lose more than it is worth.
    unshocked : {"follow", "still"}
        In a stress, whether a price with no shock makes its expected move, or none.
    marginal_per : {"money", "quantity"}
        Whether marginal risk is per unit of money added, or per unit of a line's quantity.
    filter_by : {"total", "asset"}, optional
        The default of this setting, for the methods that have it. None leaves each method's own, as in the next two.
    marginals : str, optional
        The default distribution of each factor in a copula.
    paths : int, optional
        The default number of simulated paths.
    """

    name: str
    horizon_goes_to: Literal["loss", "shocks"]
    unshocked: Literal["follow", "still"]
    marginal_per: Literal["money", "quantity"]
    filter_by: Literal["total", "asset"] | None = None
    marginals: str | None = None
    paths: int | None = None

    def __post_init__(self) -> None:
        require_choice(self.horizon_goes_to, ("loss", "shocks"), "horizon_goes_to")
        require_choice(self.unshocked, ("follow", "still"), "unshocked")
        require_choice(self.marginal_per, ("money", "quantity"), "marginal_per")

    @cached_property
    def default_settings(self) -> dict[str, Any]:
        settings = {"paths": self.paths, "marginals": self.marginals, "filter_by": self.filter_by}
        return {name: value for name, value in settings.items() if value is not None}

    @property
    def stretches_shocks(self) -> bool:
        return self.horizon_goes_to == "shocks"


PLAIN = Conventions("plain", horizon_goes_to="loss", unshocked="follow", marginal_per="money")

# A t marginal cannot be fitted to a short rate that is pinned, and gives a short call an infinite ES.
TRADES = Conventions(
    "trades",
    horizon_goes_to="shocks",
    unshocked="still",
    marginal_per="quantity",
    filter_by="asset",
    marginals="empirical",
    paths=10_000,
)
