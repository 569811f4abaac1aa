"""Across hundreds of real windows, our log-likelihood is never below the peer's."""

import numpy as np
import pytest
from scipy import stats

from tests.support import returns
from xlrisk.engine.errors import NoAnswer
from xlrisk.engine.extremes.maxima import block_maxima, fit_gev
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
