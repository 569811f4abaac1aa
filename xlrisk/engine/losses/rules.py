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
    """`scaling` is model (the method's own rule), sqrt, overlap, alpha_root or simulate.

    `relative` measures from the mean. With `strict`, a long position's loss of more than it holds is an error.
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
        """To a one-period loss; or, with overlap, to one that was fitted on the whole horizon."""
        if self.scaling == "alpha_root":
            if loss.tail_shape <= 0:
                raise NoAnswer(f"scaling=alpha_root needs a heavy tail, with xi above 0; xi is {loss.tail_shape:.3f}")
            loss = Affine(loss, 0.0, self.horizon**loss.tail_shape)
        elif self.scaling == "simulate":
            loss = loss.simulated(self.horizon)
        elif self.scales:
            loss = loss.over(self.horizon) if self.scaling == "model" else Affine(loss, 0.0, math.sqrt(self.horizon))
        return self.centred(loss)

    def centred(self, loss: Forecast) -> Forecast:
        return Affine(loss, -loss.mean, 1.0) if self.relative else loss

    def factors(self, drifts: bool) -> tuple[float, float]:
        """What multiplies a one-period figure's distance from the mean, and what multiplies the mean.

        `drifts` is for a method whose own rule grows the mean with the horizon. Not for alpha_root.
        """
        root = 1.0 if self.scaling == "overlap" else math.sqrt(self.horizon)
        if self.relative:
            return root, 0.0
        return root, self.horizon if drifts and self.scaling in ("model", "simulate") else root
