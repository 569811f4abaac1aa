"""DCC written out a day at a time, with NumPy and SciPy alone."""

import math
from itertools import combinations

import numpy as np
from scipy import stats


def simulated(assets, days, seed, a=0.04, b=0.92, df=math.inf):
    """Returns from a DCC on GARCH margins."""
    rng = np.random.default_rng(seed)
    loadings = rng.uniform(0.4, 0.8, assets)
    target = np.outer(loadings, loadings) + np.diag(1 - loadings**2)
    q, variances, returns = target, np.ones(assets), np.empty((days, assets))
    for day in range(days):
        z = np.linalg.cholesky(q) @ rng.standard_normal(assets) / np.sqrt(np.diag(q))
        z *= 1 if df == math.inf else math.sqrt((df - 2) / rng.chisquare(df))
        returns[day] = np.sqrt(variances) * z
        variances = 0.04 + 0.08 * returns[day] ** 2 + 0.88 * variances
        q = (1 - a - b) * target + a * np.outer(z, z) + b * q
    return (returns + 0.05) / 100


def scaled(q):
    return q / np.sqrt(np.outer(np.diag(q), np.diag(q)))


def correlations(z, a, b, target=None):
    """Of each day, and of the next."""
    q = target = np.cov(z.T) if target is None else target
    found = [scaled(q)]
    for row in z:
        q = (1 - a - b) * target + a * np.outer(row, row) + b * q
        found.append(scaled(q))
    return np.array(found)


def likelihood(z, a, b, df=math.inf):
    """The density of the residuals made uncorrelated, over the determinants of the roots that do it."""
    roots, size = np.linalg.cholesky(correlations(z, a, b)[:-1]), z.shape[1]
    white = np.linalg.solve(roots, z[:, :, None])[:, :, 0]
    if df == math.inf:
        densities = stats.norm.logpdf(white)
    else:
        densities = stats.multivariate_t(shape=np.eye(size) * (df - 2) / df, df=df).logpdf(white)
    return densities.sum() - np.log(np.linalg.det(roots)).sum()


def composite(z, a, b, df=math.inf):
    pairs = combinations(range(z.shape[1]), 2)
    return sum(likelihood(z[:, pair], a, b, df) for pair in pairs) / (z.shape[1] - 1)


def variances(returns, mu, omega, alpha, beta, ahead=1):
    """Of each day, and of so many more. The parameters have an entry for each asset."""
    errors = returns - mu
    found = [omega + (alpha + beta) * np.mean(errors**2, axis=0)]
    for error in errors:
        found.append(omega + alpha * error**2 + beta * found[-1])
    for _ in range(ahead - 1):
        found.append(omega + (alpha + beta) * found[-1])
    return np.array(found)


def residuals(returns, margins):
    return (returns - margins[0]) / np.sqrt(variances(returns, *margins)[:-1])


def moments(returns, margins, a, b, horizon=1, target=None):
    """The mean and the covariance of the sum of the next returns."""
    z = residuals(returns, margins)
    target = np.cov(z.T) if target is None else target
    correlation, total = correlations(z, a, b, target)[-1], 0
    for variance in variances(returns, *margins, horizon)[-horizon:]:
        total = total + correlation * np.sqrt(np.outer(variance, variance))
        correlation = (1 - a - b) * scaled(target) + (a + b) * correlation
    return horizon * margins[0], total


def risk(mean, covariance, amounts, level, df=math.inf):
    """VaR, and ES by integration."""
    shape = stats.norm() if df == math.inf else stats.t(df, scale=math.sqrt((df - 2) / df))
    quantile = shape.ppf(level)
    tail = np.array([quantile, shape.expect(lb=quantile, conditional=True)])
    return (math.sqrt(amounts @ covariance @ amounts) * tail - mean @ amounts).tolist()
