"""The backtest and model validation template."""
