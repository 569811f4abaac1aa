"""A batch of windows or of lines gives what a fit to each does, with the same refusals and warnings."""

from dataclasses import replace

import numpy as np
import pytest

from tests.support import returns
from xlrisk.engine.analytics.attribution import contributions
from xlrisk.engine.core.cache import FITS
from xlrisk.engine.core.errors import RiskError
from xlrisk.engine.core.notes import Notes
from xlrisk.engine.extremes import block_maxima as maxima
from xlrisk.engine.measurement import shortcuts
from xlrisk.engine.measurement.model import Model, Rules
from xlrisk.engine.methods import garch
from xlrisk.engine.methods.catalogue import METHODS
from xlrisk.engine.portfolio.lines import Lines, by_asset
from xlrisk.engine.portfolio.portfolio import Portfolio
from xlrisk.engine.validation.rolling import roll, window_forecasts

CASES = [
    ("normal", {}),
    ("normal", {"mean": 0.001, "ddof": 0}),
    ("normal", {"decay": 0.97}),
    ("t", {}),
    ("t", {"df": 4.0}),
    *[("hist", {"rule": rule}) for rule in range(1, 10)],
    ("hist", {"es": "exact"}),
    ("hist", {"decay": 0.99}),
    ("ewma", {}),
    ("ewma", {"decay": 0.7}),
    ("gpd", {}),
    ("gpd", {"share": 0.6}),
    ("gpd", {"exceedances": 12}),
    ("gpd", {"threshold": 0.012}),
    ("gev", {}),
    ("gev", {"block": 7, "partial": "keep"}),
]
FILTERS = [
    ("garch", {}),
    ("garch", {"dist": "t"}),
    ("garch", {"df": 6.0, "mean": 0.0}),
    ("fhs", {}),
    ("fhs", {"dist": "t", "rule": 1, "es": "exact"}),
    ("fhs", {"share": 0.2}),
    ("fhs", {"tail": "gpd", "share": 0.2}),
    ("fhs", {"filter": "ewma"}),
]
RULES = [Rules(), Rules(10), Rules(relative=True), Rules(4, "sqrt"), Rules(9, relative=True), Rules(2000, strict=True)]


def long_way(model):
    return replace(model, method=replace(model.method, batch=None, fit_windows=None))


def outcome(work, *arguments):
    try:
        with Notes() as heard, np.errstate(all="ignore"):
            return work(*arguments), heard
    except RiskError as error:
        return None, [type(error), str(error)]


def changes(rng, days, assets, spoilt):
    """Real returns. Spoilt ones are rounded into ties, and then stand still."""
    series, starts = returns("NASDAQ"), rng.integers(4000, size=assets)
    found = np.column_stack([series[start : start + days] for start in starts])
    if spoilt:
        found = found.round(2)
        found[-days // 5 :] = 0
    return found


@pytest.mark.parametrize(("case", "name", "settings"), [(i, *case) for i, case in enumerate(CASES + FILTERS)])
def test_windows(case, name, settings):
    rng = np.random.default_rng(case)
    for turn, rules in enumerate([Rules(), Rules(), Rules(), *RULES]):
        amounts = np.array([[1.0], [-3e5], [2.0, -1.0, 0.0], [0.5, 0.25]][rng.integers(4)])
        window, level = int(rng.choice([220, 251, 300])), float(rng.choice([0.9, 0.95, 0.975, 0.99, 0.999]))
        data, log_unit = changes(rng, window + 59, len(amounts), spoilt=turn == 1), 1.0 if turn == 2 else None
        book = Portfolio(data, amounts, ("a", "b", "c")[: len(amounts)], log_unit=log_unit, return_unit=1.0)
        model, count = Model(METHODS[name], settings, rules), 60
        if (name, settings) in FILTERS and rules.scales:  # These may simulate, which is slow.
            model, count = Model(METHODS[name], settings | {"paths": 1000}, replace(rules, horizon=3)), 3
        held = amounts * rng.uniform(0.5, 2, (count, len(amounts))) if rng.random() < 0.4 else None
        refit = 7 if rng.random() < 0.2 else 1
        (quick, said), (slow, expected) = (
            outcome(window_forecasts, book, way, level, window, count, refit, held) for way in (model, long_way(model))
        )
        assert said == expected
        if slow is not None:
            assert quick.problems == slow.problems
            np.testing.assert_allclose([quick.var, quick.es], [slow.var, slow.es], rtol=1e-9, atol=1e-15)


@pytest.mark.parametrize("name", ["normal", "t", "hist", "ewma", "garch", "fhs", "gpd", "gev"])
def test_most_windows_of_real_data_take_the_short_way(name):
    book = Portfolio(returns("SP500")[2000:2800, None], np.ones(1), ("a",))
    with Notes():
        figures, _ = shortcuts.window_figures(book, Model(METHODS[name]), 0.99, 500, 300)
    assert np.isfinite(figures).mean() > 0.8


def test_garch_and_fhs_share_their_fits(monkeypatch):
    book, searches, search = Portfolio(returns("SP500")[:300, None], np.ones(1), ("a",)), [], garch.fit_windows
    monkeypatch.setattr(garch, "fit_windows", lambda *given, **named: searches.append(1) or search(*given, **named))
    FITS.clear()
    with Notes():
        for name in ("garch", "fhs"):
            roll(book, Model(METHODS[name]), 0.99)
    assert len(searches) == 1


@pytest.mark.parametrize(("case", "name", "settings"), [(i, *case) for i, case in enumerate(CASES[:15])])
def test_lines(case, name, settings):
    rng = np.random.default_rng(case)
    for turn, rules in enumerate([Rules(), Rules(), *RULES]):
        assets = [(0, 1, 2, 3), (0, 1), (2, 0, 2, 1, 3), (0,)][rng.integers(4)]
        amounts = rng.choice([1e9, 2.0, -1.0, 0.3, 0.0], len(assets))
        lines = Lines(assets, amounts, tuple(rng.choice(["x", "y"], len(assets))) if turn % 2 else None)
        width, level = max(assets) + 1, float(rng.choice([0.9, 0.975, 0.99]))
        data = changes(rng, 401, width, spoilt=turn < 2)
        book = Portfolio(data, by_asset(assets, amounts, width), tuple("abcd"[:width]), return_unit=1.0, lines=lines)
        model = Model(METHODS[name], settings, rules)
        (quick, said), (slow, expected) = (outcome(contributions, book, way, level) for way in (model, long_way(model)))
        assert said == expected
        for ours, theirs in zip(quick or [], slow or [], strict=True):
            for shares, other in ((ours.var, theirs.var), (ours.es, theirs.es)):
                assert shares.stand_alone == pytest.approx(other.stand_alone, rel=1e-8)
                assert (shares.marginal, shares.component) == (other.marginal, other.component)
                rounding = 1e-12 * abs(slow[-1].es.stand_alone)
                assert shares.incremental == pytest.approx(other.incremental, rel=1e-8, abs=rounding)


@pytest.mark.parametrize("shape", [-0.2, -1e-5, 0.0, 4e-4, 0.3])
def test_the_gev_derivatives_are_the_differences(shape):
    sample, point = np.random.default_rng(0).uniform(-1.5, 3, 40), np.array([0.1, 0.2, shape])
    with np.errstate(all="ignore"):
        _, gradient, hessian = maxima._expand(sample, *point)
        for i, step in enumerate(1e-5 * np.eye(3)):
            up, down = maxima._expand(sample, *(point + step)), maxima._expand(sample, *(point - step))
            assert gradient[i] == pytest.approx((up[0] - down[0]) / 2e-5, rel=1e-6, abs=1e-6)
            assert hessian[i] == pytest.approx((up[1] - down[1]) / 2e-5, rel=1e-6, abs=1e-6)
