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


@dataclass(frozen=True)
class Settings(MethodSettings):
    mean: float | None = None
    ddof: Ddof | None = None

    in_data_units = per_period = ("mean",)


@dataclass(frozen=True)
class CornishFisher(Forecast):
    """A loss with these moments. `kurtosis` is the excess over 3."""

    location: float
    sd: float
    skew: float
    kurtosis: float

    def __post_init__(self) -> None:
        require_spread(self.sd, "the standard deviation")
        s2, k = self.skew**2, self.kurtosis
        if 27 * k * k - (216 + 66 * s2) * k + 40 * s2 * s2 + 336 * s2 > 0 or abs(self.skew) > 6 * (math.sqrt(2) - 1):
            raise NoAnswer(
                f"Cornish-Fisher is outside its domain of validity at a loss skew of {self.skew:.2f} and excess "
                f"kurtosis of {k:.2f}: its quantiles would not rise with the level. Use the t or a historical method"
            )

    def var(self, level: float) -> float:
        require_level(level)
        z, s, k = float(ndtri(level)), self.skew, self.kurtosis
        quantile = z + (z * z - 1) * s / 6 + (z**3 - 3 * z) * k / 24 - (2 * z**3 - 5 * z) * s * s / 36
        return self.location + self.sd * quantile

    def es(self, level: float) -> float:
        """The integral of the quantile above, term by term."""
        require_level(level)
        z, s, k = float(ndtri(level)), self.skew, self.kurtosis
        factor = 1 + z * s / 6 + (z * z - 1) * k / 24 - (2 * z * z - 1) * s * s / 36
        return self.location + self.sd * factor * normal_density(z) / (1 - level)

    @property
    def mean(self) -> float:
        return self.location

    @property
    def light_tailed(self) -> bool:
        return self.skew == self.kurtosis == 0


@checked(Settings)
def fit(returns: Floats, side: int = 1, mean: float | None = None, ddof: int = 1) -> CornishFisher:
    z, sample_mean, spread = standardise(returns, 4, "Cornish-Fisher")
    count, squares = len(z), z * z
    return CornishFisher(
        -side * (sample_mean if mean is None else mean),
        spread * math.sqrt(count / (count - ddof)),
        -side * float(squares @ z) / count,
        float(squares @ squares) / count - 3,
    )
