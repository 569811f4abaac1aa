"""A VaR against its limit."""

import math
from dataclasses import dataclass

from ..engine.analytics.limit_use import breaches, share_used
from ..engine.core.errors import BadInput
from ..engine.core.results import Labelled, Rows


@dataclass(frozen=True, eq=False, repr=False)
class LimitUse(Labelled):
    """How much of a limit a VaR uses.

    The VaR as a share of the limit is `used`. It and `breach` are None without both a VaR and a limit.
    """

    var: float | None
    limit: float | None
    used: float | None
    breach: bool | None

    @property
    def status(self) -> str:
        if self.limit is None:
            return "no limit"
        if self.breach is None:
            return "n/a"
        return "BREACH" if self.breach else "within limit"

    def table(self) -> Rows:
        return [
            ["Name", "Value"],
            ["VaR", self.var],
            ["Limit", self.limit],
            ["Used", self.used],
            ["Status", self.status],
        ]


def require_limit(limit: float | None, what: str = "limit") -> None:
    if limit is not None and not 0 < limit < math.inf:
        raise BadInput(f"{what} must be above 0; got {limit:g}")


def limit_use(var: float | None, limit: float | None) -> LimitUse:
    """How much of a limit a VaR uses.

    Parameters
    ----------
    var : A positive loss. None or NaN if it is not known.
    limit : In the same money, and above 0. None for no limit.

    Returns
    -------
    The share used, and whether the limit is breached. A VaR that equals its limit is within it.
    """
    require_limit(limit)
    if var is None or limit is None or math.isnan(var):
        return LimitUse(var, limit, None, None)
    return LimitUse(var, limit, share_used(var, limit), breaches(var, limit))
