"""Historical simulation."""

from dataclasses import dataclass
from typing import Any, Literal

from ..core.arrays import Floats, age_weights
from ..core.settings import Decay, MethodSettings, Rule
from ..instruments.pricing import pnl_of
from ..losses.batches import BatchFigures
from ..losses.empirical import Empirical, row_figures
from ..losses.euler import scenario_weights
from .checked import checked


@dataclass(frozen=True)
class Settings(MethodSettings):
    rule: Rule | None = None
    es: Literal["beyond", "exact"] | None = None
    decay: Decay | None = None


@checked(Settings)
def fit(
    returns: Floats, side: int = 1, rule: int | None = None, es: str = "beyond", decay: float | None = None
) -> Empirical:
    """`decay` weights by age (Boudoukh, Richardson and Whitelaw 1998). The default rule is then 1, and otherwise 7."""
    if decay is None or decay == 1:
        return Empirical.of(side * returns, rule or 7, es == "exact")
    return Empirical.of(side * returns, rule or 1, es == "exact", age_weights(len(returns), decay))


def batch(
    samples: Floats, level: float, side: int, rule: int | None = None, es: str = "beyond", decay: float | None = None
) -> BatchFigures:
    if decay is None or decay == 1:
        return row_figures(samples if side == 1 else -samples, level, rule or 7, es == "exact")
    return BatchFigures.unknown(len(samples))


def marginal(
    gains: Floats, amounts: Floats, fitted: Empirical, level: float, decay: float | None = None, **settings: Any
) -> tuple[Floats, Floats]:
    """Each asset's mean loss in the scenarios that make the VaR and the ES."""
    weights = scenario_weights(pnl_of(gains, amounts), fitted, level)
    return -weights @ gains, -age_weights(len(gains), decay or 1.0) @ gains
