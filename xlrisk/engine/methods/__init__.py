"""The risk methods. Each has its settings and a fit that gives a forecast of the loss, and `catalogue` lists them."""
