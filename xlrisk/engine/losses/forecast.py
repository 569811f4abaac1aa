"""The protocol that every method answers, and the rules that are written once over it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.arrays import Floats
from ..core.errors import BadInput, NoAnswer
from ..core.notes import Notes, warn
from ..core.preconditions import require_horizon, require_side, require_spread
from ..instruments.pricing import LogReturns

Transform = Callable[[Any], Any]

# Below this tail probability, a level can no longer be told from 1.
_LEAST_TAIL = 2e-16
_INTEGRAL_TOLERANCE = 1e-10
# A loss of exactly what is held may round to a little more.
_WORTH_ROUNDING = 1e-12

NO_MEAN_OF_A_SHORT = (
    "ES is infinite: with money=exact, a short position has no mean loss under a heavy-tailed log return; "
    "use simple returns"
)


class Forecast(ABC):
    """The distribution of the next loss. Each method's `fit` returns one.

    A loss is positive, in the units of the data that were fitted. A `level` is a confidence such as 0.99, and one that
    is not above 0 and below 1 raises `BadInput`. A figure that does not exist, such as an infinite ES, raises
    `NoAnswer`.

    A subclass writes `var`, `es` and `mean`. It then has the horizon rule of `over`, and works with `Rules`.

    Methods
    -------
    var(level)
        The value at risk, which is the quantile of the loss at `level`.
    es(level)
        The expected shortfall, which is the mean loss beyond the VaR.
    over(horizon)
        The `Forecast` of the total loss of several periods.

    Attributes
    ----------
    mean : float
        The central loss, from which relative risk is measured.
    """

    @abstractmethod
    def var(self, level: float) -> float:
        """Return the loss that is exceeded with probability 1 - level."""

    @abstractmethod
    def es(self, level: float) -> float:
        """Return the mean loss beyond the VaR."""

    @property
    @abstractmethod
    def mean(self) -> float:
        """The central loss, from which relative risk is measured."""

    def smoothed_var(self, level: float) -> float:
        """Return the VaR without its dependence on a single scenario, whose derivative would be noise."""
        return self.var(level)

    @property
    def drift(self) -> float:
        """The part of the loss that grows in proportion to the horizon. It is 0 for a method without a mean."""
        return self.mean

    @property
    def light_tailed(self) -> bool:
        """Whether exp(loss) has a mean."""
        return True

    @property
    def tail_shape(self) -> float:
        """The extreme value shape, xi."""
        raise BadInput("scaling=alpha_root needs a tail shape, which only the gpd, gev and pot methods have")

    def over(self, horizon: int) -> "Forecast":
        """Return the total loss of several periods. The drift grows with the horizon, and the rest with its root."""
        require_horizon(horizon)
        root = math.sqrt(horizon)
        return Affine(self, (horizon - root) * self.drift, root)

    def simulated(self, horizon: int) -> "Forecast":
        """Return the total loss of several periods, from the model's own paths."""
        raise BadInput("scaling=simulate needs a model with paths of its own, as garch and fhs have")

    def carried_to(self, returns: Floats) -> "Forecast":
        """Return the forecast after other returns, with the parameters held. Only a volatility filter moves."""
        return self

    def resample(self, returns: Floats, rng: np.random.Generator) -> Floats:
        """Return another history that the model finds as likely as `returns`, for a bootstrap."""
        return rng.choice(returns, len(returns))

    def as_estimate_for(self, returns: Floats) -> "Forecast":
        """Return what this fit to a resample says about the day after `returns`."""
        return self.carried_to(returns)

    def tail_mean(self, transform: Transform, level: float) -> float:
        """Return the mean of an increasing `transform` of the loss, beyond the VaR."""
        from scipy.integrate import quad

        tail = 1 - level

        def integrand(depth: float) -> float:
            weight = math.exp(-depth)
            return float(transform(self.var(1 - tail * weight))) * weight

        self.var(level)  # Its warnings concern the user's level; those of the deeper levels below do not.
        deepest = math.log(tail / _LEAST_TAIL)
        with Notes():
            integral = quad(integrand, 0, deepest, epsabs=0, epsrel=_INTEGRAL_TOLERANCE, full_output=1)[0]
        return float(integral)


@dataclass(frozen=True)
class Affine(Forecast):
    """A loss that is `shift + scale * base`, for a scale that is not negative."""

    base: Forecast
    shift: float
    scale: float

    def __post_init__(self) -> None:
        require_spread(self.scale, "the scale")

    def var(self, level: float) -> float:
        return self.shift + self.scale * self.base.var(level)

    def es(self, level: float) -> float:
        return self.shift + self.scale * self.base.es(level)

    def smoothed_var(self, level: float) -> float:
        return self.shift + self.scale * self.base.smoothed_var(level)

    @property
    def mean(self) -> float:
        return self.shift + self.scale * self.base.mean

    @property
    def light_tailed(self) -> bool:
        return self.base.light_tailed

    def tail_mean(self, transform: Transform, level: float) -> float:
        return self.base.tail_mean(lambda loss: transform(self.shift + self.scale * loss), level)


class Wrapped(Forecast):
    """A forecast that answers as its `loss` does, and adds behaviour of its own."""

    loss: Forecast

    def var(self, level: float) -> float:
        return self.loss.var(level)

    def es(self, level: float) -> float:
        return self.loss.es(level)

    def smoothed_var(self, level: float) -> float:
        return self.loss.smoothed_var(level)

    @property
    def mean(self) -> float:
        return self.loss.mean

    @property
    def light_tailed(self) -> bool:
        return self.loss.light_tailed

    def tail_mean(self, transform: Transform, level: float) -> float:
        return self.loss.tail_mean(transform, level)


@dataclass(frozen=True)
class LongOnly(Wrapped):
    """The loss of a long position that is `worth` so much. A figure above that has stretched a rule too far."""

    loss: Forecast
    worth: float
    strict: bool = False

    def _checked(self, figure: float) -> float:
        if figure > self.worth * (1 + _WORTH_ROUNDING):
            message = (
                "a long position cannot lose more than it holds: the horizon rule or the linear money has been "
                "stretched too far; for prices, add change=log; money=exact"
            )
            if self.strict:
                raise BadInput(f"strict=true allows no warning: {message}")
            warn(message, effect=figure / self.worth - 1 if self.worth else None)
        return figure

    def var(self, level: float) -> float:
        return self._checked(self.loss.var(level))

    def es(self, level: float) -> float:
        return self._checked(self.loss.es(level))


@dataclass(frozen=True)
class ExactMoney(Forecast):
    """A loss in log returns as a share of the position. `unit` is 0.01 for returns in percent, else 1."""

    base: Forecast
    side: int
    unit: float

    def __post_init__(self) -> None:
        require_side(self.side)

    def _money(self, loss: Any) -> Any:
        return -self.side * LogReturns(self.unit).gains(-self.side * loss)

    def var(self, level: float) -> float:
        return float(self._money(self.base.var(level)))

    def smoothed_var(self, level: float) -> float:
        return float(self._money(self.base.smoothed_var(level)))

    def es(self, level: float) -> float:
        if self.side < 0 and not self.base.light_tailed:
            raise NoAnswer(NO_MEAN_OF_A_SHORT)
        return self.base.tail_mean(self._money, level)

    @property
    def mean(self) -> float:
        return float(self._money(self.base.mean))
