"""Engle's dynamic conditional correlation, on standardised residuals."""
