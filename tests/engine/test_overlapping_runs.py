"""Overlapping changes are found a block at a time, so that a long horizon on a long history can be stopped."""

import numpy as np
import pytest

from xlrisk.engine.core.progress import stopped_when
from xlrisk.engine.portfolio import portfolio as book


@pytest.mark.parametrize("simple_unit", [None, 1.0])
def test_each_block_has_a_checkpoint_and_the_changes_are_those_of_each_run(simple_unit, monkeypatch):
    monkeypatch.setattr(book, "_TERMS_AT_ONCE", 300)
    changes, asked = np.random.default_rng(0).normal(0, 0.01, (209, 3)), []
    with stopped_when(lambda: asked.append(1)):
        found = book.Portfolio(changes, np.ones(3), ("A", "B", "C"), simple_unit).overlapping(10).changes
    runs = [changes[first : first + 10] for first in range(200)]
    expected = [(1 + run).prod(axis=0) - 1 if simple_unit else run.sum(axis=0) for run in runs]
    assert found == pytest.approx(np.array(expected), abs=1e-15)
    assert len(asked) == 20
