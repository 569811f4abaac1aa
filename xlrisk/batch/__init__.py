"""VaR, ES and a backtest for many series or books, on local processes or a Dask cluster."""
