"""The hand-written pieces, against the libraries that they stand in for."""

import ast
import math

import numpy as np
import pytest
from scipy import special, stats
from statsmodels.stats import diagnostic

from tests.support import ROOT, call, returns
from xlrisk.engine.copula.tables import QuantileTables
from xlrisk.engine.core.cache import FITS, FitCache
from xlrisk.engine.core.notes import Notes, RiskWarning
from xlrisk.engine.core.optimise import hessian_from_values
from xlrisk.engine.losses import diagnostics
from xlrisk.engine.losses.distributions import t_constant
from xlrisk.engine.matrices import covariance
from xlrisk.engine.methods import student
from xlrisk.engine.released import garch_kernel as kernel


def test_the_engine_imports_none_of_its_siblings():
    engine = ROOT / "xlrisk" / "engine"
    for file in engine.rglob("*.py"):
        depth = len(file.relative_to(engine).parts)
        barred = ("xlrisk", "xlwings") if file.name == "results.py" else ("xlrisk", "xlwings", "pandas")  # to_frame
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                assert node.level <= depth and not (node.module or "").startswith(barred), file
            elif isinstance(node, ast.Import):
                assert not any(alias.name.startswith(barred) for alias in node.names), file


@pytest.mark.parametrize("df", [0.1, 1, 2.5, 13.9, 14.1, 40, 500])
def test_t_constant_and_its_derivatives(df):
    slope = (special.digamma((df + 1) / 2) - special.digamma(df / 2)) / 2 - 1 / (2 * df)
    curve = (special.polygamma(1, (df + 1) / 2) - special.polygamma(1, df / 2)) / 4 + 1 / (2 * df**2)
    value, first, second = t_constant(1 / df)
    assert value == pytest.approx(math.lgamma((df + 1) / 2) - math.lgamma(df / 2) - math.log(df / 2) / 2, abs=1e-12)
    assert first == pytest.approx(-(df**2) * slope, abs=1e-9)
    assert second == pytest.approx(df**4 * curve + 2 * df**3 * slope, abs=1e-6)


@pytest.mark.parametrize("score_df", [math.inf, 1.0, 4.0, 50.0])
def test_quantile_tables_keep_their_bound_into_the_far_tail(score_df):
    dfs = np.array([0.6, 1.0, 1.5, 2.1, 3.0, 5.0, 30.0, 1e5, math.inf])
    scores = np.concatenate([np.linspace(0.003, 9, 4001), [4.999999999, 5.0]])
    got = np.tile(np.concatenate([scores, -scores]), (len(dfs), 1))
    QuantileTables(score_df, dfs).apply(got)
    tails = stats.norm.sf(scores) if score_df == math.inf else stats.t.sf(scores, score_df)
    for row, df in zip(got, dfs, strict=True):
        exact = stats.norm.isf(tails) if df == math.inf else stats.t.isf(tails, df)
        np.testing.assert_allclose(row, np.concatenate([exact, -exact]), rtol=1e-7)


def test_the_compiled_hessian_is_the_likelihoods():
    x = stats.zscore(returns()[-400:])

    def likelihood(point):
        mu, omega, alpha, beta, eta = point
        variance = square = np.mean((x - mu) ** 2)
        variances = []
        for value in x:
            variance, square = omega + alpha * square + beta * variance, (value - mu) ** 2
            variances.append(variance)
        return stats.t.logpdf(x, 1 / eta, mu, np.sqrt(np.array(variances) * (1 - 2 * eta))).sum()

    point, hessian = np.array([0.2, 0.05, 0.15, 0.8, 0.2]), np.empty((5, 5))
    kernel.hessian_at(x, point, hessian)
    np.testing.assert_allclose(hessian, hessian_from_values(likelihood, point, np.full(5, 2e-5)), rtol=1e-4)


def test_residual_tests_agree_with_statsmodels():
    x = returns()[:800]
    assert diagnostics.jarque_bera(x).value == pytest.approx(stats.jarque_bera(x).statistic)
    assert tuple(vars(diagnostics.ljung_box(x, 10)).values()) == pytest.approx(
        diagnostic.acorr_ljungbox(x, [10]).iloc[0].tolist()
    )
    assert tuple(vars(diagnostics.arch_lm(x, 12)).values()) == pytest.approx(diagnostic.het_arch(x, 12)[:2])


@pytest.mark.parametrize("days", [100, 700])
def test_rank_correlations_agree_with_scipy_under_ties(days):
    x = np.random.default_rng(0).integers(0, 9, (days, 3)).cumsum(axis=1).astype(float)
    assert covariance.spearman(x, "abc") == pytest.approx(stats.spearmanr(x).statistic)
    assert covariance.kendall(x, "abc")[0, 2] == pytest.approx(stats.kendalltau(x[:, 0], x[:, 2]).statistic)


@pytest.mark.parametrize(
    "names", [("VAR_T", "ES_T", "T_FIT"), *((f"{m}_VAR", f"{m}_ES", f"{m}_FIT") for m in ("GARCH", "GPD", "GEV"))]
)
def test_var_es_and_the_table_share_one_fit(names):
    FITS.clear()
    before = FITS.misses
    for name in names:
        call(name, returns().copy())
    assert FITS.misses == before + 1
    changed = returns().copy()
    changed[2000] = -0.2
    assert call(names[0], changed) != call(names[0], returns())


def test_the_cache_is_bounded_in_bytes():
    cache = FitCache(100_000)
    for key in range(50):
        cache.put(key, np.zeros(1000))
        cache.get(0)
    cache.put("too large", np.zeros(1_000_000))
    assert 80_000 < cache.size <= 100_000
    assert [cache.get(key) is not None for key in (0, 1, 49, "too large")] == [True, False, True, False]


def test_a_cached_fit_warns_again_and_an_unheard_warning_is_not_lost():
    flat = np.linspace(-1, 1, 100)
    with pytest.warns(RiskWarning, match="infinity"):
        student.fit(flat)
    with Notes() as heard:
        student.fit(flat)
    assert heard == [student.NORMAL_LIMIT]
