"""One module per risk method. Each has a `fit` that returns a `Forecast`; `catalogue` lists them."""
