"""The rules that turn a one-period forecast into the figure asked for: the horizon, and what it is measured from."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

from ..core.errors import NoAnswer
from ..core.preconditions import require_choice, require_horizon
from .forecast import Affine, Forecast

__all__ = ["SCALINGS", "Rules", "Scaling"]

Scaling = Literal["model", "sqrt", "overlap", "alpha_root", "simulate"]
SCALINGS: tuple[str, ...] = get_args(Scaling)


@dataclass(frozen=True)
class Rules:
    """How a one-period forecast becomes the loss that is asked for. `rules.apply(forecast)` returns that loss.

    Parameters
    ----------
    horizon : int, default 1
        The number of periods, h, from 1 to 10,000. A period is one row of the data.
    scaling : {"model", "sqrt", "overlap", "alpha_root", "simulate"}, default "model"
        - "model" is the method's own rule, `Forecast.over`.
        - "sqrt" multiplies the one-period loss by √h.
        - "overlap" is for a fit to overlapping changes of h periods, which `apply` does not scale.
        - "alpha_root" multiplies by h to the power of the tail's shape (Danielsson and de Vries 2000). It needs an
          extreme value model with a shape above 0.
        - "simulate" sums the model's own paths, which only GARCH and filtered historical simulation have.
    relative : bool, default False
        Whether to measure from the mean loss, and not from 0.
    strict : bool, default False
        Whether it is an error, and not a warning, for a long portfolio to lose more than it holds. `apply` does not
        know what is held, so this matters only where a portfolio is measured.
    """

    horizon: int = 1
    scaling: Scaling = "model"
    relative: bool = False
    strict: bool = False

    def __post_init__(self) -> None:
        require_horizon(self.horizon)
        require_choice(self.scaling, SCALINGS, "scaling")

    @property
    def scales(self) -> bool:
        """Whether a one-period forecast has to be stretched. With overlap, the fit is of the whole horizon already."""
        return self.horizon > 1 and self.scaling != "overlap"

    @property
    def overlaps(self) -> bool:
        """Whether the fit is to overlapping changes of several periods."""
        return self.horizon > 1 and self.scaling == "overlap"

    @property
    def own_periods(self) -> int:
        """The number of periods that the method's own rule or paths must cover."""
        return self.horizon if self.scaling in ("model", "simulate") else 1

    def apply(self, loss: Forecast) -> Forecast:
        """Return the loss over the horizon, from a one-period loss or, with overlap, one fitted to the horizon."""
        if self.scaling == "alpha_root":
            if loss.tail_shape <= 0:
                raise NoAnswer(f"scaling=alpha_root needs a heavy tail, with xi above 0; xi is {loss.tail_shape:.3f}")
            loss = Affine(loss, 0.0, self.horizon**loss.tail_shape)
        elif self.scaling == "simulate":
            loss = loss.simulated(self.horizon)
        elif self.scales and self.scaling == "model":
            loss = loss.over(self.horizon)
        elif self.scales:
            loss = Affine(loss, 0.0, math.sqrt(self.horizon))
        return self.centred(loss)

    def centred(self, loss: Forecast) -> Forecast:
        """Return the loss less its mean if risk is relative, and otherwise as it is."""
        if self.relative:
            return Affine(loss, -loss.mean, 1.0)
        return loss

    def factors(self, drifts: bool) -> tuple[float, float]:
        """Return what multiplies a one-period figure's distance from the mean, and what multiplies the mean.

        `drifts` is for a method whose own rule grows the mean with the horizon. This does not serve alpha_root.
        """
        root = 1.0 if self.scaling == "overlap" else math.sqrt(self.horizon)
        if self.relative:
            return root, 0.0
        if drifts and self.scaling in ("model", "simulate"):
            return root, self.horizon
        return root, root
