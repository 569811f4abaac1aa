"""How often each backtest rejects at 5%, for true and understated models: python benchmarks/backtest_rates.py

Each record is 1,000 days of t returns with 5 degrees of freedom, whose volatility follows a known GARCH(1,1).
"""

import numpy as np
from scipy import stats

from xlrisk import udfs

DAYS, DF = 1000, 5
VAR_TESTS = ("Kupiec", "Independence", "Conditional coverage", "Dynamic quantile")
ES_TESTS = ("Acerbi-Szekely Z1", "Acerbi-Szekely Z2", "Exceedance residuals")
MODELS = ("True", "25% too low", "Normal tails", "Constant volatility")


def record(rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    shocks, variance, sd = rng.standard_t(DF, DAYS) * np.sqrt(1 - 2 / DF), 1.0, np.empty(DAYS)
    for day, shock in enumerate(shocks):
        sd[day] = variance**0.5
        variance = 0.05 + (0.2 * shock**2 + 0.75) * variance
    return sd * shocks, sd


def forecasts(model: str, pnl: np.ndarray, sd: np.ndarray, level: float) -> tuple[np.ndarray, np.ndarray]:
    if model == "Normal tails":
        z = stats.norm.ppf(level)
        return sd * z, sd * stats.norm.pdf(z) / (1 - level)
    z = stats.t.ppf(level, DF)
    size = {"True": sd, "25% too low": 0.75 * sd, "Constant volatility": np.full(DAYS, pnl.std())}[model] * np.sqrt(
        1 - 2 / DF
    )
    return size * z, size * stats.t.pdf(z, DF) / (1 - level) * (DF + z * z) / (DF - 1)


def rejection_rates(model: str, level: float, records: int, simulated: int = 199) -> dict[str, float]:
    """`simulated` is the number of resamples behind the VaR tests' simulated p-values, or 0 to leave those out."""
    rng, rejected = np.random.default_rng(2024), {}
    for index in range(records):
        pnl, sd = record(rng)
        var, es = forecasts(model, pnl, sd, level)
        rows = udfs.VAR_BACKTEST(pnl, var, level) + udfs.ES_BACKTEST(
            pnl, var, es, level, f"resamples=199; seed={index}"
        )
        if simulated:
            table = udfs.VAR_BACKTEST(pnl, var, level, f"pvalue=simulated; resamples={simulated}; seed={index}")
            rows += [[f"{name}, simulated", *figures] for name, *figures in table]
        for name, _, p_value, *_ in rows:
            if name.removesuffix(", simulated") in VAR_TESTS + ES_TESTS:
                rejected.setdefault(name, []).append(isinstance(p_value, float) and p_value <= 0.05)
    return {name: float(np.mean(hits)) for name, hits in rejected.items()}


if __name__ == "__main__":
    columns = {
        f"{model}, {100 * level:g}%": rejection_rates(model, level, 1000)
        for level, models in ((0.99, MODELS[:2]), (0.975, MODELS))
        for model in models
    }
    print(f"| Test | {' | '.join(columns)} |\n" + "|---" * (len(columns) + 1) + "|")
    for test in next(iter(columns.values())):
        print(f"| {test} | {' | '.join(f'{rates[test]:.1%}' for rates in columns.values())} |")
