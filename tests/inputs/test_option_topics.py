"""The options are declared by topic, and joined in one table."""

import pytest

from xlrisk.inputs.options.option_entry import Option, joined
from xlrisk.inputs.options.values import flag

SWITCH = Option(flag, "Turns it on.", "`true`, `false`", "`false`")


def test_an_option_in_two_topics_is_refused_and_not_overridden():
    assert list(joined({"a": SWITCH}, {"b": SWITCH})) == ["a", "b"]
    with pytest.raises(ValueError, match="the option a is declared twice"):
        joined({"a": SWITCH}, {"b": SWITCH}, {"a": SWITCH})
