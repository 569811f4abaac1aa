"""A risk figure against its limit."""


def share_used(figure: float, limit: float) -> float:
    """Return the figure as a share of the limit."""
    return figure / limit


def breaches(figure: float, limit: float) -> bool:
    """Return whether the figure is over the limit. One that equals the limit is within it."""
    return bool(figure > limit)
