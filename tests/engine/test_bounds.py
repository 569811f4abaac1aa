"""A parameter on a bound is a warning in a table of parameters, and a note beside a risk figure."""

import numpy as np
import pytest

import xlrisk
from xlrisk.engine.core.messages import largest_first
from xlrisk.engine.core.notes import Notes, warn

CALM = np.random.default_rng(0).uniform(-0.02, 0.02, (400, 5))  # No clustering, and tails thinner than a normal's.
GROWING = np.random.default_rng(1).normal(0, 1, (500, 5)) * np.geomspace(0.0005, 0.01, 500)[:, None]


def test_a_fit_on_its_bound_is_told_with_its_parameters_and_not_with_its_var():
    assert "limit" in " ".join(xlrisk.evaluate("GARCH_FIT", CALM[:, 0], dist="t").warnings)
    assert xlrisk.evaluate("GARCH_VAR", CALM[:, 0], dist="t").warnings == ()
    assert xlrisk.evaluate("VAR_T", CALM[:, 0]).warnings == ()
    assert xlrisk.evaluate("ROLLING_VAR", CALM[:270, 0], method="garch", window=250).warnings == ()


@pytest.mark.parametrize(
    ("function", "options"), [("FHS_VAR", "filter_by=asset"), ("DCC_VAR", ""), ("COPULA_VAR", "paths=2000")]
)
def test_the_bounds_of_single_assets_are_notes(function, options):
    assert xlrisk.evaluate(function, CALM, 0.99, [1] * 5, options=options).warnings == ()


def test_shocks_that_never_fade_bear_on_a_long_horizon_only():
    def said(horizon):
        return xlrisk.evaluate(
            "FHS_VAR", GROWING, 0.99, [1, 1, 1, 1, -1], horizon, filter_by="asset", paths=1000
        ).warnings

    assert said(10) == ()
    (summary,) = said(20)
    assert "warnings are alike" in summary and "never fade" in summary


def test_only_warnings_that_are_alike_are_shown_as_one():
    with Notes() as heard:
        for k, name in enumerate("ABCDE"):
            with Notes(f"{name}: "):
                warn(f"{name} lacks {10**k:,} rows", effect=k)
                if k < 3:
                    warn("it is odd")
    shown = largest_first(heard)
    assert shown == (
        "5 warnings are alike (E, D, C, B, A), such as: E: E lacks 10,000 rows",
        *(f"{name}: it is odd" for name in "ABC"),
    )
    assert largest_first(shown) == shown
