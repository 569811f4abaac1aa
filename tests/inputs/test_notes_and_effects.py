"""A note is no warning, and a warning keeps its class and its effect wherever it goes."""

import pickle
import warnings

import numpy as np
import pytest

from xlrisk.engine.core.absurd import Absurd
from xlrisk.engine.core.cache import cached
from xlrisk.engine.core.messages import effect_of, largest_first
from xlrisk.engine.core.notes import Notes, note, warn
from xlrisk.inputs.base.decisions import Decision, StrictRefusal, disclose, doubt


def test_a_note_is_kept_beside_the_warnings_and_relayed():
    with Notes() as outer, Notes("A: ") as inner:
        note("usual", "Fit")
        disclose([Decision("Prices", "Close is used")], {"strict": True})
        warn("odd")
    assert (inner, inner.notes) == (["odd"], ("usual", "Close is used"))
    assert (outer, outer.notes) == (["A: odd"], ("A: usual", "A: Close is used"))
    assert [message.subject for message in outer.notes] == ["Fit", "Prices"]
    outer.clear()
    assert outer.with_notes() == ()


def test_a_note_that_nobody_hears_is_no_python_warning():
    with warnings.catch_warnings(record=True) as issued:
        warnings.simplefilter("always")
        note("usual")
    assert issued == []


def test_class_and_effect_survive_the_cache_a_relay_and_pickling():
    @cached
    def fit(values):
        warn("small", effect=0.001)
        warn("plain")
        note("usual")
        disclose([doubt("Calendar", Absurd("mad"), "kind=prices"), doubt("Units", "cents")], {})
        return (1.0,)

    for _ in range(2):
        with Notes() as heard, Notes("A: "):
            fit(np.ones(3))
        shown = largest_first(pickle.loads(pickle.dumps(tuple(heard))))
        assert shown == ("A: mad; add kind=prices", "A: cents", "A: plain", "A: small")
        assert isinstance(shown[0], Absurd)
        assert effect_of(shown[-1]) == 0.001
        assert heard.notes == ("A: usual",)


def test_strict_names_the_largest_warning_and_counts_the_rest():
    doubts = [doubt("Calendar", "a gap"), doubt("Units", "cents"), doubt("Units", "a penny", effect=0.001)]
    with pytest.raises(StrictRefusal, match=r"no warning: cents \(and 2 more") as refused:
        disclose(doubts, {"strict": True})
    assert str(pickle.loads(pickle.dumps(refused.value))) == str(refused.value)
    with Notes() as heard:
        disclose([*doubts, doubt("Position", "a count", effect=50)], {})
        warn("a doubtful fit", effect=99)
    assert "no warning: a count (and 3 more" in str(refused.value.among(heard))
