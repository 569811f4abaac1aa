"""The other ranges that functions take: matrices, scenarios, backtests, covariates and parameters."""
