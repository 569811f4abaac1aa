"""The Cornish-Fisher expansion, inside its domain of validity (Maillard 2012)."""

import math
from dataclasses import dataclass

from scipy.special import ndtri

from ..core.arrays import Floats, standardise
from ..core.errors import NoAnswer
from ..core.preconditions import require_level, require_spread
from ..core.settings import Ddof, MethodSettings
from ..losses.distributions import normal_density
from ..losses.forecast import Forecast
from .checked import checked

# Beyond this skew, no kurtosis makes the expansion a distribution.
_LARGEST_SKEW = 6 * (math.sqrt(2) - 1)


@dataclass(frozen=True)
class CornishFisherSettings(MethodSettings):
    """The settings of `fit`."""

    mean: float | None = None
    ddof: Ddof | None = None

    in_data_units = per_period = ("mean",)


Settings = CornishFisherSettings  # The released name.


@dataclass(frozen=True)
class CornishFisher(Forecast):
    """A loss with these four moments. The kurtosis is the excess over 3."""

    location: float
    sd: float
    skew: float
    kurtosis: float

    def __post_init__(self) -> None:
        require_spread(self.sd, "the standard deviation")
        s2 = self.skew**2
        k = self.kurtosis
        # Where this is positive, the quantile's slope changes its sign.
        discriminant = 27 * k * k - (216 + 66 * s2) * k + 40 * s2 * s2 + 336 * s2
        if discriminant > 0 or abs(self.skew) > _LARGEST_SKEW:
            raise NoAnswer(
                f"Cornish-Fisher is outside its domain of validity at a loss skew of {self.skew:.2f} and excess "
                f"kurtosis of {k:.2f}: its quantiles would not rise with the level. Use the t or a historical method"
            )

    def var(self, level: float) -> float:
        require_level(level)
        z = float(ndtri(level))
        s = self.skew
        k = self.kurtosis
        quantile = z + (z * z - 1) * s / 6 + (z**3 - 3 * z) * k / 24 - (2 * z**3 - 5 * z) * s * s / 36
        return self.location + self.sd * quantile

    def es(self, level: float) -> float:
        """Return the mean of the quantile over the tail, which is integrated term by term."""
        require_level(level)
        z = float(ndtri(level))
        s = self.skew
        k = self.kurtosis
        factor = 1 + z * s / 6 + (z * z - 1) * k / 24 - (2 * z * z - 1) * s * s / 36
        return self.location + self.sd * factor * normal_density(z) / (1 - level)

    @property
    def mean(self) -> float:
        return self.location

    @property
    def light_tailed(self) -> bool:
        return self.skew == self.kurtosis == 0


@checked(CornishFisherSettings)
def fit(returns: Floats, side: int = 1, mean: float | None = None, ddof: int = 1) -> CornishFisher:
    """Fit the Cornish-Fisher expansion, and return the loss of one unit for one period.

    Parameters
    ----------
    returns : ndarray of shape (periods,)
        Returns or P&L, oldest first, in any unit. A gain is positive. All must be finite.
    side : {1, -1}, default 1
        1 for a long position, and -1 for a short one.
    mean : float, optional
        The mean return for one period, in the units of `returns`. The default is the sample's. The other moments are
        about the sample's mean in either case.
    ddof : {0, 1}, default 1
        The variance's divisor is the number of periods less this. The skew and kurtosis have no such correction.

    Returns
    -------
    CornishFisher
        The loss, in the units of `returns`.

    Raises
    ------
    NoAnswer
        If there are fewer than 4 returns, if they do not vary, or if the expansion is not a distribution.

    Notes
    -----
    With the skew S and the excess kurtosis K of the losses, and the normal quantile z,

        VaR = -side mean + sd (z + (z^2 - 1) S / 6 + (z^3 - 3 z) K / 24 - (2 z^3 - 5 z) S^2 / 36)

    and ES is its mean over the tail. The expansion is a distribution only if |S| <= 6 (sqrt(2) - 1) and

        27 K^2 - (216 + 66 S^2) K + 40 S^4 + 336 S^2 <= 0

    (Maillard 2012). So K must not be negative, and many samples that are close to normal get no figure.
    """
    z, sample_mean, spread = standardise(returns, 4, "Cornish-Fisher")
    if mean is None:
        mean = sample_mean
    count = len(z)
    squares = z * z
    sd = spread * math.sqrt(count / (count - ddof))
    loss_skew = -side * float(squares @ z) / count
    excess_kurtosis = float(squares @ squares) / count - 3
    return CornishFisher(-side * mean, sd, loss_skew, excess_kurtosis)
