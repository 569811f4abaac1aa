"""The warning for a stated value that is not its shares at the market's last price, with the likeliest cause."""

import numpy as np

from ....engine.core.arrays import Floats
from ....engine.core.messages import OTHER_SCALE
from ...base.currencies import minor_unit
from ...base.decisions import Decision, doubt, listed
from ...options.entries import option_text
from ..table.distinct_cells import lines_where
from .arithmetic import NEAR_THE_MARKET, PER_100, ratio
from .held_amounts import PerShare
from .reconciling import SAME_DAY, gap

_STALE_FROM = 0.05  # The gap between a stated value and its shares at today's price.
_OTHER_UNIT_FROM = 2  # A value this many times the shares' worth is more likely in another unit than out of date.
_OTHER_SCALES = np.array([1e-6, 1e-3, 0.01, 100, 1000])  # Millions, thousands, pence, per 100, and listed options.
_NEAR_A_SCALE = 0.1
_FEWEST_OF_TODAY = 2  # So many lines that agree with the market to the day show that the table is today's.


def value_gaps(names: list[str], stated: PerShare, prices: Floats, in_shares: bool) -> list[Decision]:
    """Return a warning of the widest gap. One that is a few days' move is settled by valuing the shares."""
    ratios = ratio(stated.by_value, prices)
    is_off = np.abs(ratios - 1) > _STALE_FROM
    if not is_off.any():
        return []
    gaps = gap(ratios, 1.0)
    is_beyond_days = gaps > NEAR_THE_MARKET
    if not in_shares:  # A value is what the line is worth, in whatever unit its shares are priced.
        is_off &= ~(gap(ratios[:, None], _OTHER_SCALES) < _NEAR_A_SCALE).any(axis=1)
    is_near = gaps < np.log(_OTHER_UNIT_FROM)

    has_price = ~np.isnan(stated.by_price)
    is_own_product = gap(stated.by_value, stated.by_price) < _STALE_FROM
    of_today = int(np.count_nonzero(gaps < SAME_DAY))
    others_are_of_today = of_today >= max(_FEWEST_OF_TODAY, int(np.count_nonzero(gaps > SAME_DAY)))
    is_of_another_day = is_near & np.where(has_price, is_own_product, not others_are_of_today)
    # A value that is far off is still what the line is worth, unless something says that the table is today's.
    matters = is_near | (has_price & ~is_own_product) | others_are_of_today | in_shares
    unexplained = is_off & ~is_of_another_day & matters

    def widest(lines: np.ndarray) -> str:
        line = int(np.argmax(np.where(lines, gaps, 0)))
        more = f", as is that of {lines.sum() - 1} more" if lines.sum() > 1 and lines is unexplained else ""
        size = f"{ratios[line] - 1:+.0%} from" if is_near[line] else f"{ratios[line]:.3g} times"
        return f"{names[line]}'s amount under {stated.title} is {size} its shares at the last price{more}"

    if unexplained.any():
        used = "the shares are valued at that price, unconverted" if in_shares else "that amount is held as a stock"
        text = (
            f"{widest(unexplained)}, which no other day's price explains; {used}, so check for prices in another "
            "currency, whose risk is left out, or for pence, a contract or a split"
        )
        return [doubt("Position", text)]
    stale = is_off & is_of_another_day
    if not stale.any():
        return []
    if is_beyond_days.any():
        used = "the shares are valued at that price, unconverted" if in_shares else "the amounts are held as they stand"
        text = (
            f"{widest(is_beyond_days)}, which is more than some days' move; {used}, so check whether the table is "
            "old, or the prices are in pence or in another currency"
        )
        return [doubt("Position", text)]
    if in_shares:
        return []
    text = f"{widest(stale)}, and may be of another day; add holdings=shares to value the shares instead"
    return [doubt("Position", text)]


def prices_in_hundredths(names: list[str], stated: PerShare, prices: Floats, base: str) -> list[Decision]:
    """Return a warning if shares that are valued in the base come to 100 times their stated value."""
    lines = gap(ratio(stated.by_value, prices), PER_100) < _NEAR_A_SCALE
    if not lines.any():
        return []
    hundredfold = list(dict.fromkeys(names[line] for line in lines_where(lines)))
    text = (
        f"the shares of {listed(hundredfold)} come to 100 times their {stated.title}; if their prices are in "
        f"hundredths of one {base}"
    )
    entries = (
        [("currency", minor_unit(base))]
        if lines.all()
        else [(f"currency of {name}", minor_unit(base)) for name in hundredfold]
    )
    return [doubt("Position", text, option_text("fill", *entries), OTHER_SCALE)]
