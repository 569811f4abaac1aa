"""What the numbers of a history can be, and their units."""

KINDS = ("prices", "returns", "log_returns", "pnl", "losses")
UNITS = {"decimal": 1.0, "percent": 0.01, "bp": 0.0001}
LARGEST_USUAL_MOVE = 0.12  # The median log change of a price is smaller, even from month to month.
