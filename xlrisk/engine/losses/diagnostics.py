"""Tests on standardised residuals. They are tested against statsmodels, which takes seconds to import."""

import numpy as np
from scipy.special import chdtrc

from ..core.arrays import Floats, standardise
from ..core.estimates import Statistic
from ..core.preconditions import require_count, require_series

_LJUNG_BOX_LAGS = (10, 15, 20)
_ARCH_LAGS = 12
# Squared residuals with a range below this are constant, and have no autocorrelation to test.
_LEAST_RANGE = 1e-9


def chi_square(value: float, df: int) -> Statistic:
    """Return a statistic with its chi-square p-value. One that rounding has made negative is 0."""
    value = max(float(value), 0.0)
    return Statistic(value, float(chdtrc(df, value)))


def jarque_bera(residuals: Floats) -> Statistic:
    """Return the test that the skewness and the kurtosis are a normal's."""
    z, _, _ = standardise(residuals, 4, "Jarque-Bera")
    skewness = np.mean(z**3)
    excess_kurtosis = np.mean(z**4) - 3
    return chi_square(len(z) / 6 * (skewness**2 + excess_kurtosis**2 / 4), 2)


def ljung_box(series: Floats, lags: int) -> Statistic:
    """Return the test that the first `lags` autocorrelations are all 0."""
    require_series(series)
    require_count(lags, 1, "lags")
    count = len(series)
    centred = series - series.mean()
    total = 0.0
    for lag in range(1, lags + 1):
        autocorrelation = centred[lag:] @ centred[:-lag] / (centred @ centred)
        total += autocorrelation**2 / (count - lag)
    return chi_square(count * (count + 2) * total, lags)


def arch_lm(residuals: Floats, lags: int) -> Statistic:
    """Return Engle's (1982) test for clustered volatility, which regresses squared residuals on their own lags."""
    require_series(residuals)
    require_count(lags, 1, "lags")
    rows = np.lib.stride_tricks.sliding_window_view(residuals**2, lags + 1)
    rows = rows - rows.mean(axis=0)
    lagged = rows[:, :-1]
    latest = rows[:, -1]
    coefficients = np.linalg.lstsq(lagged, latest, rcond=None)[0]
    explained = lagged @ coefficients
    return chi_square(len(rows) * (explained @ explained) / (latest @ latest), lags)


def residual_tests(residuals: Floats) -> dict[str, Statistic]:
    """Return the tests that a fit reports, by name."""
    tests = {"Jarque-Bera": jarque_bera(residuals)}
    squares = residuals**2
    if np.ptp(squares) < _LEAST_RANGE:
        return tests
    for label, series in (("Ljung-Box", residuals), ("Ljung-Box squared", squares)):
        for lags in _LJUNG_BOX_LAGS:
            tests[f"{label} ({lags})"] = ljung_box(series, lags)
    tests[f"ARCH-LM ({_ARCH_LAGS})"] = arch_lm(residuals, _ARCH_LAGS)
    return tests
