"""Holdings and a market together: the portfolio that the engine measures."""
