"""GARCH, GJR, EGARCH and APARCH: their specification, their fit by one compiled kernel, and their forecasts."""
