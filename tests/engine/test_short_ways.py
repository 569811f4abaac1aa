"""Each short way in the engine gives what the long way does."""

import numpy as np
import pytest

from xlrisk.engine.core import optimise
from xlrisk.engine.core.arrays import has_nan, highest, lowest
from xlrisk.engine.core.cache import cached
from xlrisk.engine.core.errors import BadInput
from xlrisk.engine.core.preconditions import require_finite
from xlrisk.engine.garch._kernel.vectors import carry


def test_the_step_in_three_coordinates_is_the_general_one():
    rng, concave_seen = np.random.default_rng(0), set()
    for _ in range(300):
        root = rng.normal(size=(3, 3))
        gradient, hessian = rng.normal(size=3).tolist(), (rng.choice([0, 1]) * np.eye(3) - root @ root.T).tolist()
        step, concave = optimise._ascent(gradient, hessian, [0, 1, 2])
        assert optimise._ascent_in_three(gradient, hessian) == (pytest.approx(step, rel=1e-9) if concave else None)
        concave_seen.add(concave)
    assert concave_seen == {True, False}


@pytest.mark.parametrize("spoiler", [0.0, np.nan, np.inf, -np.inf])
@pytest.mark.parametrize("order", ["C", "F"])
def test_the_quick_scans_agree_with_numpy(spoiler, order):
    rng = np.random.default_rng(1)
    for _ in range(20):
        values = np.array(rng.normal(size=(40, 3)), order=order)
        values[rng.integers(40), rng.integers(3)] = spoiler
        for part in (values, values[::-1], values[:, 1]):
            np.testing.assert_equal((lowest(part), highest(part)), (part.min(), part.max()))
            assert has_nan(part) == np.isnan(part).any()
            if np.isfinite(part).all():
                require_finite(part)
            else:
                with pytest.raises(BadInput):
                    require_finite(part)


@pytest.mark.parametrize("count", [1, 3, 4, 101, 102])
def test_four_periods_a_step_are_one_at_a_time(count):
    values = np.random.default_rng(count).uniform(size=count)
    expected = np.convolve(values, 0.9 ** np.arange(count))[:count]
    carry.py_func(values, np.array([0.9]))
    np.testing.assert_allclose(values, expected, rtol=1e-13)


def test_a_tuple_that_holds_an_array_is_still_copied():
    pair = cached(lambda size: (1.0, np.zeros(size)))
    pair(2)[1][:] = 7
    assert pair(2)[1].tolist() == [0, 0]
