"""arch's recursions and densities, under our start and our limits."""

import warnings

import numpy as np
from arch import arch_model

from tests.support import returns


def windows(lengths, stride):
    series = [100 * returns(name) for name in ("SP500", "NASDAQ", "WTI")]
    return [x[at : at + length] for x in series for length in lengths for at in range(0, len(x) - length, stride)]


def peer(x, spec):
    volatility = {"egarch": "EGARCH", "aparch": "APARCH"}.get(spec.model, "GARCH")
    mean = {"mean": "AR", "lags": list(spec.ar)} if spec.ar else {}
    return arch_model(x, vol=volatility, p=spec.p, o=len(spec.gammas), q=spec.q, dist=spec.dist, rescale=False, **mean)


def variances_of(model, x, spec, coefficients):
    """The errors and their variances, from the mean squared error."""
    coefficients, skip, means = np.array(coefficients), max(spec.ar, default=0), len(spec.mean_names)
    errors = x[skip:] - coefficients[0]
    for lag, phi in zip(spec.ar, coefficients[1:], strict=False):
        errors = errors - phi * x[skip - lag : len(x) - lag]
    errors[np.abs(errors) < 1e-12] = 0  # A small power makes much of rounding.
    start = np.log(np.mean(errors**2)) if spec.model == "egarch" else np.mean(errors**2)
    own, guard = coefficients[means : means + len(spec.variance_names)], np.tile([1e-12, 1e12], (len(errors), 1))
    return errors, model.volatility.compute_variance(own, errors, np.empty(len(errors)), float(start), guard)


def likelihood(model, x, spec, coefficients):
    shape = np.array(coefficients[len(spec.names) - len(spec.shape_names) :])
    return model.distribution.loglikelihood(shape, *variances_of(model, x, spec, coefficients))


def best_of_arch(model, x, spec):
    """Its coefficients, brought within the limits that docs/methods.md states. It may end a hair outside its own."""
    start = x.var()  # It takes the log itself, for EGARCH.
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        found = dict(zip(spec.names, model.fit(disp="off", backcast=start, show_warning=False).params, strict=True))
    limits = {"df": (2.05, spec.most_df), "skew": (-0.99, 0.99), "shape": (1.01, 50), "delta": (0.1, 3.99)}
    limits |= dict.fromkeys(spec.betas, (0, 1))
    if spec.model == "egarch":
        limits |= dict.fromkeys(spec.alphas + spec.gammas, (-2, 2)) | {"alpha": (0, 2)}
    else:
        limits |= dict.fromkeys(spec.alphas, (0, 1)) | {"omega": (1e-9 * x.std() ** found.get("delta", 2), np.inf)}
    found = {name: float(np.clip(value, *limits.get(name, (-np.inf, np.inf)))) for name, value in found.items()}
    if spec.model == "gjr":
        found |= {
            gamma: max(found[gamma], -found[alpha]) for alpha, gamma in zip(spec.alphas, spec.gammas, strict=True)
        }
    if (excess := spec.persistence(found) - 1) > 0:
        found[max(spec.betas or spec.alphas, key=found.get)] -= excess
    return list(found.values())
