"""From Python, a formula takes its arguments by name as any function does."""

import numpy as np
import pytest

from xlrisk import udfs

DATA = np.random.default_rng(0).normal(0, 0.01, (200, 1)).tolist()


def test_names_stand_for_places():
    assert udfs.VAR_HIST(horizon=4, data=DATA) == udfs.VAR_HIST(DATA, horizon=4) == udfs.VAR_HIST(DATA, None, None, 4)


@pytest.mark.parametrize(
    ("values", "named"),
    [((), {"level": 0.9}), ((DATA,), {"data": DATA}), ((DATA,), {"x": 1}), ((1,) * 9, {"level": 1})],
)
def test_a_missing_repeated_or_unknown_name_is_a_type_error(values, named):
    with pytest.raises(TypeError):
        udfs.VAR_HIST(*values, **named)
