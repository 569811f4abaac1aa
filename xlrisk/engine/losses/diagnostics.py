"""Tests on standardised residuals. They are tested against statsmodels, which takes seconds to import."""

import numpy as np
from scipy.special import chdtrc

from ..core.arrays import Floats, standardise
from ..core.estimates import Statistic
from ..core.preconditions import require_count, require_series


def chi_square(value: float, df: int) -> Statistic:
    value = max(float(value), 0.0)
    return Statistic(value, float(chdtrc(df, value)))


def jarque_bera(residuals: Floats) -> Statistic:
    z = standardise(residuals, 4, "Jarque-Bera")[0]
    return chi_square(len(z) / 6 * (np.mean(z**3) ** 2 + (np.mean(z**4) - 3) ** 2 / 4), 2)


def ljung_box(series: Floats, lags: int) -> Statistic:
    require_series(series)
    require_count(lags, 1, "lags")
    z, count = series - series.mean(), len(series)
    total = sum((z[lag:] @ z[:-lag] / (z @ z)) ** 2 / (count - lag) for lag in range(1, lags + 1))
    return chi_square(count * (count + 2) * total, lags)


def arch_lm(residuals: Floats, lags: int) -> Statistic:
    """Engle (1982): squared residuals regressed on their own lags."""
    require_series(residuals)
    require_count(lags, 1, "lags")
    rows = np.lib.stride_tricks.sliding_window_view(residuals**2, lags + 1)
    rows = rows - rows.mean(axis=0)
    explained = rows[:, :-1] @ np.linalg.lstsq(rows[:, :-1], rows[:, -1], rcond=None)[0]
    return chi_square(len(rows) * (explained @ explained) / (rows[:, -1] @ rows[:, -1]), lags)


def residual_tests(residuals: Floats) -> dict[str, Statistic]:
    tests = {"Jarque-Bera": jarque_bera(residuals)}
    if np.ptp(residuals**2) < 1e-9:
        return tests
    for label, series in (("Ljung-Box", residuals), ("Ljung-Box squared", residuals**2)):
        tests |= {f"{label} ({lags})": ljung_box(series, lags) for lags in (10, 15, 20)}
    return tests | {"ARCH-LM (12)": arch_lm(residuals, 12)}
