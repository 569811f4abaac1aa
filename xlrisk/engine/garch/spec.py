"""Which member of the GARCH family to fit, and what a fit of it gives."""

from dataclasses import dataclass
from functools import cached_property

from ..core.bounds import NeverFades, OnBound
from ..core.errors import BadInput, NoAnswer
from ..core.messages import LARGE
from ..core.notes import warn
from ..core.preconditions import require_choice, require_count
from .persistence import expected_persistence

MODELS = ("garch", "gjr", "egarch", "aparch")
DISTRIBUTIONS = ("normal", "t", "skewt", "ged")
LEAST_OBSERVATIONS = 100
LEAST_DF = 2.05
MOST_DF = 1e4
_MOST_DF_UNLESS_PLAIN = 300.0
# A fit whose least variance is under this share of the sample's has collapsed onto a run of equal values.
COLLAPSED_VARIANCE = 1e-5
# A persistence as close to 1 as this is on its bound.
_PERSISTENCE_ROUNDING = 1e-6

Coefficients = dict[str, float]


@dataclass(frozen=True)
class Spec:
    """A model, with `p` lags of the shock, `q` lags of the variance, and the autoregressive lags `ar`.

    `fixed` has the name and the value of each coefficient that is given, and so is not fitted.
    """

    model: str = "garch"
    dist: str = "normal"
    p: int = 1
    q: int = 1
    ar: tuple[int, ...] = ()
    fixed: tuple[tuple[str, float], ...] = ()

    def __post_init__(self) -> None:
        require_choice(self.model, MODELS, "a GARCH model")
        require_count(self.p, 1, "p")
        require_count(self.q, 0, "q")
        if self.dist not in DISTRIBUTIONS:
            raise BadInput(f"a GARCH distribution is {', '.join(DISTRIBUTIONS)}; got {self.dist}")
        for name, value in self.fixed:
            if name not in self.names:
                raise BadInput(f"{name} is not a coefficient of this model, which has {', '.join(self.names)}")
            if name == "df" and value <= 2:
                raise BadInput(f"df must be above 2 for GARCH, whose innovations have unit variance; got {value:g}")

    @staticmethod
    def _lagged(stem: str, count: int) -> tuple[str, ...]:
        """Return the names of `count` lags, such as alpha, alpha2 and alpha3."""
        return tuple(stem if lag == 1 else f"{stem}{lag}" for lag in range(1, count + 1))

    @cached_property
    def alphas(self) -> tuple[str, ...]:
        return self._lagged("alpha", self.p)

    @cached_property
    def gammas(self) -> tuple[str, ...]:
        if self.model == "garch":
            return ()
        return self._lagged("gamma", self.p)

    @cached_property
    def betas(self) -> tuple[str, ...]:
        return self._lagged("beta", self.q)

    @cached_property
    def mean_names(self) -> tuple[str, ...]:
        return ("mu", *(f"phi{lag}" for lag in self.ar))

    @cached_property
    def variance_names(self) -> tuple[str, ...]:
        names = ("omega", *self.alphas, *self.gammas, *self.betas)
        if self.model == "aparch":
            return (*names, "delta")
        return names

    @cached_property
    def shape_names(self) -> tuple[str, ...]:
        return {"normal": (), "t": ("df",), "skewt": ("df", "skew"), "ged": ("shape",)}[self.dist]

    @cached_property
    def names(self) -> tuple[str, ...]:
        return self.mean_names + self.variance_names + self.shape_names

    @cached_property
    def first_order(self) -> bool:
        """Whether it is a GARCH(1,1) or GJR(1,1) about a constant, which can be driven by resampled residuals."""
        return self.model in ("garch", "gjr") and (self.p, self.q, self.ar) == (1, 1, ())

    @cached_property
    def plain(self) -> bool:
        """Whether it is a GARCH(1,1) with normal or t innovations, in which only the mean and df may be given."""
        usual = self.first_order and self.model == "garch" and self.dist in ("normal", "t")
        return usual and all(name == "mu" or (name == "df" and value <= MOST_DF) for name, value in self.fixed)

    @property
    def compiled(self) -> bool:
        """Whether the whole fit is compiled, as that of every model is."""
        return True

    @property
    def most_df(self) -> float:
        return MOST_DF if self.plain else _MOST_DF_UNLESS_PLAIN

    @cached_property
    def least_observations(self) -> int:
        return LEAST_OBSERVATIONS + max(self.ar, default=0)

    @property
    def symmetric(self) -> bool:
        """Whether a rise is as likely as a fall of the same size, over any horizon."""
        return self.model == "garch" and self.dist != "skewt"

    def persistence(self, values: Coefficients) -> float:
        """Return the sum of coefficients that a fit holds to at most 1."""
        value = values.__getitem__
        total = sum(map(value, self.betas), 0.0)
        if self.model != "egarch":
            total += sum(map(value, self.alphas))
        if self.model == "gjr":
            total += 0.5 * sum(map(value, self.gammas))
        return total


@dataclass(frozen=True)
class Fitted:
    """Coefficients in the units of the returns. `bound` names those that stopped on a limit."""

    values: Coefficients
    log_likelihood: float
    next_period: tuple[float, float]
    bound: frozenset[str] = frozenset()


def vet(spec: Spec, fitted: Fitted, least_variance: float) -> Fitted:
    """Return the fit, with a warning if it is on a limit. A degenerate one is refused.

    `least_variance` is the lowest on the fitted path, as a share of the sample's.
    """
    if least_variance < COLLAPSED_VARIANCE:
        raise NoAnswer(
            "the GARCH likelihood has no usable maximum: the variance collapses to zero over a run of equal values. "
            "Remove the stale prices, or use a historical method"
        )
    _warn_of_persistence(spec, fitted.values)
    if fitted.bound:
        _warn_of_limits(spec, fitted)
    return fitted


def _warn_of_persistence(spec: Spec, values: Coefficients) -> None:
    plain_sum = spec.persistence(values)
    expected = plain_sum if spec.model in ("garch", "egarch") else expected_persistence(spec, values)
    if expected > 1 + _PERSISTENCE_ROUNDING:
        warn(
            f"the GARCH is explosive (persistence {expected:.4g}): its volatility is expected to grow without limit",
            effect=LARGE,
        )
    elif expected > 1 - _PERSISTENCE_ROUNDING:
        bound = "the GARCH is at the stationarity bound (persistence 1)"
        warn(NeverFades(f"{bound}: shocks never fade, and no long-run variance exists"))
    elif plain_sum > 1 - _PERSISTENCE_ROUNDING:
        warn(
            OnBound(f"the sum of the coefficients stopped at its limit of 1, though the persistence is {expected:.4g}")
        )


def _warn_of_limits(spec: Spec, fitted: Fitted) -> None:
    if "alpha" in fitted.bound and spec.model != "gjr":
        if spec.q:
            reason = "the returns show little volatility clustering, and beta is poorly determined"
        else:
            reason = "the latest shock says little about the next variance"
        warn(OnBound(f"alpha is on its limit: {reason}"))
    if "df" in fitted.bound:
        df = fitted.values["df"]
        if df > 3:  # The lower limit is just above 2, so this is the upper one.
            warn(OnBound(f"df stopped at its limit of {df:g}: the innovations are as good as normal"))
        else:
            warn(f"df stopped at its limit of {df:g}")
    for name in sorted(fitted.bound & {"shape", "skew", "delta"}):
        warn(f"{name} stopped at its limit of {fitted.values[name]:g}")
