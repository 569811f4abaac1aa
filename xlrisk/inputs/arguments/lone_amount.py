"""The position of a function that has one distribution, and no data."""

from ...engine.core.errors import BadInput
from ..holdings.result import Holdings, require_plain


def lone_amount(position: Holdings | None) -> float | None:
    """Return the one amount that is held, or None if no position is given."""
    if position is None:
        return None
    require_plain(position)
    if len(position.amounts) > 1:
        raise BadInput("position must be one amount, as the parameters describe one series")
    return float(position.amounts[0])
