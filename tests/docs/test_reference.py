"""The reference finds every function, and tells the truth about each option."""

import re

import pytest

from xlrisk.engine.core.errors import BadInput
from xlrisk.inputs.options.option_table import OPTIONS
from xlrisk.udfs import FUNCTIONS, examples
from xlrisk.udfs.topics import TASKS


def test_the_index_has_each_function_once():
    indexed = [name for topics in TASKS.values() for topic in topics for name in topic.functions]
    assert sorted(indexed) == sorted(FUNCTIONS)


@pytest.mark.parametrize("name", OPTIONS)
def test_an_option_lists_the_words_that_it_takes(name):
    option = OPTIONS[name]
    assert option.help.endswith(".") and option.choices and option.default
    try:
        option.read("zzz", name)
    except BadInput as error:
        if words := re.search("one of (.*?);", str(error)):
            assert re.findall(r"`(\w+)`", option.choices) == words[1].split(", ")


@pytest.mark.parametrize("name", [name for name in OPTIONS if re.fullmatch(r"`\w+`|[\d.]+", OPTIONS[name].default)])
def test_giving_the_stated_default_changes_nothing(name):
    """Tried on the first function whose example does not set the option, and has a use for it."""
    setting = f"{name}={OPTIONS[name].default.strip('`')}"
    for function in FUNCTIONS.values():
        if name not in function.options or name in function.example:
            continue
        names = [argument.name for argument in function.arguments]
        given = dict.fromkeys(names) | dict(zip(names, examples.arguments(function), strict=False))
        if given.get(name) is not None:
            continue
        stated = function.evaluate(*(given | {"options": f"{given['options'] or ''}; {setting}"}).values())
        if stated.error is None and "would be refused" not in stated.why:
            assert stated.value == function.evaluate(*given.values()).value, function.name
            return
    assert name in ("steps", "time", "pricing"), "no example can try this default"
