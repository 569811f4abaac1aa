"""Across hundreds of real windows, our log-likelihood is never below the peer's."""

import numpy as np
import pytest
from scipy import optimize, stats

from tests.support import returns
from xlrisk.engine.core.errors import NoAnswer
from xlrisk.engine.core.estimates import covariance_from
from xlrisk.engine.core.notes import RiskWarning
from xlrisk.engine.extremes.block_maxima import block_maxima, fit_gev
from xlrisk.engine.extremes.pareto import fit_pareto
from xlrisk.engine.methods import garch
from xlrisk.engine.methods.student import fit_student

pytestmark = pytest.mark.filterwarnings("ignore")


def windows(lengths=(250, 1000), stride=120):
    series = [100 * returns(name) for name in ("SP500", "NASDAQ", "WTI")]
    return [
        x[start : start + length] for x in series for length in lengths for start in range(0, len(x) - length, stride)
    ]


def test_t():
    assert len(windows()) > 200
    for x in windows():
        ours = fit_student(x, None)
        assert stats.t.logpdf(x, ours.df, ours.location, ours.scale).sum() == pytest.approx(
            ours.log_likelihood, abs=1e-3
        )
        assert ours.log_likelihood >= stats.t.logpdf(x, *stats.t.fit(x)).sum() - 1e-6


def test_gpd():
    for x in windows():
        losses = np.sort(-x)[-len(x) // 10 - 1 :]
        excesses = losses[1:] - losses[0]
        ours, peer = fit_pareto(excesses), stats.genpareto.fit(excesses, floc=0)
        assert stats.genpareto.logpdf(excesses, ours.shape, 0, ours.scale).sum() == pytest.approx(ours.log_likelihood)
        # Below a shape of -1 the likelihood is unbounded, so SciPy's stopping place there is no maximum.
        assert peer[0] < -1 or ours.log_likelihood >= stats.genpareto.logpdf(excesses, *peer).sum() - 1e-6


def test_gev():
    for x in windows((500, 2000), 240):
        maxima = block_maxima(-x, 21, False)
        ours = fit_gev(maxima)
        assert stats.genextreme.logpdf(maxima, -ours.shape, ours.location, ours.scale).sum() == pytest.approx(
            ours.log_likelihood
        )
        assert ours.log_likelihood >= stats.genextreme.logpdf(maxima, *stats.genextreme.fit(maxima)).sum() - 1e-6


def test_a_fit_that_has_no_maximum_is_refused():
    noise = np.random.default_rng(0).normal(size=300)
    with pytest.raises(NoAnswer, match="tied"):
        fit_student(np.where(np.arange(300) % 3, 0.0, noise), None)
    with pytest.raises(NoAnswer, match="run of equal values"):
        garch.fit_garch(np.append(noise, np.zeros(150)), garch.specify())
    with pytest.raises(NoAnswer, match="equal"):
        fit_pareto(np.ones(20))


@pytest.mark.parametrize("theta", [0.0, 1e-9, -9e-4, 9.9e-4, 1.01e-3, -1.1e-3, 0.02, -0.7, 3.0, 400.0])
def test_gpd_lands_on_the_stationary_point_near_an_exponential_tail_and_far_from_one(theta):
    """The sample is chosen so that the likelihood equation (Grimshaw 1993) holds at this theta."""
    quantiles = (np.arange(200) + 0.5) / 200

    def sample(shape):
        excesses = stats.genpareto.ppf(quantiles, shape)
        return excesses / excesses.max()

    def equation(shape):
        y = sample(shape).astype(np.longdouble)
        if abs(theta) < 1e-8:
            return float(np.mean(y * y) - 2 * np.mean(y) ** 2)
        return float(((1 + np.log1p(theta * y).mean()) * np.mean(1 / (1 + theta * y)) - 1) / theta**2)

    y = sample(optimize.brentq(equation, -0.4, 1.5, xtol=1e-14))
    found = fit_pareto(7 * y)
    assert found.shape == pytest.approx(np.log1p(theta * y).mean(), abs=2e-9)
    assert found.scale == pytest.approx(7 * (np.log1p(theta * y).mean() / theta if theta else y.mean()), rel=2e-9)


@pytest.mark.parametrize("count", [12, 30, 100, 500, 2000, 20_000])
@pytest.mark.parametrize("shape", [-0.6, -0.8, -0.88, -0.95, -0.98, -1.0])
def test_gpd_finds_the_peak_of_a_tail_that_ends_abruptly(count, shape):
    """Against every end of the support on a fine grid, each with its best shape, and against the uniform."""
    rng = np.random.default_rng(count)
    for tails in ((np.arange(count) + 0.5) / count, rng.random(count)):
        excesses = stats.genpareto.ppf(tails, shape)
        ends = excesses.max() * (1 + np.geomspace(1e-11, 10, 400))
        shapes = np.array([np.log1p(-excesses / end).mean() for end in ends])
        likelihoods = -count * (np.log(-shapes * ends) + shapes + 1)
        best = max([-count * np.log(excesses.max()), *likelihoods[shapes > -1]])
        assert best - 1e-6 <= fit_pareto(excesses).log_likelihood < best + 0.01 + 1e-5 * count


@pytest.mark.parametrize("rounding", [0.0, 1e-16, -1e-16, 3e-16])
def test_a_likelihood_that_is_flat_but_for_rounding_has_no_standard_errors(rounding):
    units = np.array([1e-6, 1.0, 1e7])
    flat = np.array([[1, 1 - rounding, 0.2], [1 - rounding, 1, 0.2], [0.2, 0.2, 1]]) * np.outer(units, units)
    with pytest.warns(RiskWarning, match="no standard errors"):
        assert np.isnan(covariance_from(-flat, np.eye(3))).all()
    assert np.diag(covariance_from(-np.diag(units**2), np.eye(3))) == pytest.approx(units**-2)
