"""The terms of each line, as its kind declares them."""
