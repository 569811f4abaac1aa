"""Out-of-sample forecasts, and the tests and rules that judge them."""
