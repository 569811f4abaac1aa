"""Simulation past the limit is refused before any of it is done."""

import numpy as np
import pytest

from tests.support import call, refusal, returns, three_assets
from xlrisk.engine.core import limits
from xlrisk.engine.measurement.model import Model

ONE, THREE, HELD = returns()[:1000], three_assets(), [[1.0, 2.0, -1.0]]
MOST = "paths=10000000"
WIDE = np.random.default_rng(0).normal(0, 0.01, (50, 300))
TOO_MUCH = {
    "long paths": (10**11, "FHS_VAR", ONE, 0.99, 1, 10_000, None, MOST),
    "each of three columns": (3 * 10**10, "FHS_ES", THREE, 0.99, 1, 1000, None, MOST),
    "EGARCH's variance": (3 * 10**10, "GARCH_VAR", ONE, 0.99, 1, 3000, None, f"model=egarch; {MOST}"),
    "APARCH's steps": (3 * 10**10, "GARCH_VOL", ONE, None, f"model=aparch; output=forecast; steps=3000; {MOST}"),
    "rolling windows": (750 * 3 * 10**7, "ROLLING_VAR", THREE, 0.99, HELD, 250, "copula", MOST),
    "ranked methods": (600 * 4 * 10**7, "MODEL_RANK", THREE, 0.99, HELD, 400, "hist, mc, copula", MOST),
    "stressed windows": (751 * 10**8, "STRESSED_VAR", ONE, 0.99, 1, 10, "fhs", MOST),
    "resamples": (201 * 10**8 + 200_000, "RISK_TABLE", ONE, 0.99, 1, 10, "fhs", f"interval=0.9; {MOST}"),
    "contributions": (14 * 10**10, "RISK_CONTRIB", THREE, 0.99, HELD, 1000, "fhs", MOST),
    "a copula's table": (151 * 300 * 10**7, "COPULA_TABLE", WIDE, 0.99, 1, 1, "normal", MOST),
}


@pytest.mark.parametrize("case", TOO_MUCH.values(), ids=TOO_MUCH)
def test_it_is_refused_before_anything_is_fitted(case, monkeypatch):
    values, name, *arguments = case
    monkeypatch.setattr(Model, "fit", lambda *_: pytest.fail("the work began"))
    message = refusal(name, *arguments)
    assert f"would simulate {values:,} values" in message and "the limit is 20,000,000,000" in message


def test_only_what_is_simulated_counts(monkeypatch):
    monkeypatch.setattr(limits, "SIMULATED_VALUES", 10_000)
    assert call("FHS_VAR", ONE, 0.99, 1, 10, None, "paths=1000") > 0
    assert "10,010 values" in refusal("FHS_VAR", ONE, 0.99, 1, 10, None, "paths=1001")
    assert call("FHS_VAR", ONE, 0.99, 1, 4, None, f"scaling=sqrt; {MOST}") == pytest.approx(2 * call("FHS_VAR", ONE))
    assert call("GARCH_VAR", ONE, 0.99, 1, 10_000, None, MOST) > 0
    assert len(call("ROLLING_VAR", ONE, 0.99, 1, 900, "mc", "paths=1000; refit=10")) == 101
    assert "limit" in refusal("VAR_BACKTEST", ONE, np.full(1000, 0.02), 0.99, "pvalue=simulated")


def test_variances_with_a_closed_form_count_no_paths():
    assert len(call("GARCH_VOL", ONE, None, f"model=gjr; output=forecast; steps=3000; {MOST}")) == 3000
