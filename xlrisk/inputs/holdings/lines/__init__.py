"""Accounting for every line of a table: it is held, or it is left out with a reason."""
