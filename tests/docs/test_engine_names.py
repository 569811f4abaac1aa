"""Each engine name that docs/python.md promises can be imported, and describes what it takes and returns."""

import importlib
import inspect
import re

import pytest

from tests.support import ROOT


def promised_names():
    """Each as `module:name`. A row promises each of its names in each of its modules."""
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    section = page.partition("\n### Promised names\n")[2].partition("\n#")[0]
    names = []
    for modules_cell, names_cell in re.findall(r"^\| (`.*?) \| (.*?) \|", section, re.MULTILINE):
        for module in re.findall(r"`(.*?)`", modules_cell):
            names += [f"{module}:{name}" for name in re.findall(r"`(.*?)`", names_cell)]
    return names


PROMISED = promised_names()


def test_the_table_is_read_and_promises_little():
    assert {"core.errors:BadInput", "methods.student:fit", "validation.regulation:zone"} <= set(PROMISED)
    assert 40 <= len(set(PROMISED)) == len(PROMISED) <= 60


@pytest.mark.parametrize("path", PROMISED)
def test_a_promised_name_has_a_numpydoc_docstring(path):
    module, name = f"xlrisk.engine.{path}".split(":")
    promised = getattr(importlib.import_module(module), name)
    assert promised.__module__ == module, "promise a name where it is defined"

    # A class does not inherit `__doc__`, as it does what `inspect.getdoc` finds.
    summary, *parts = re.split(r"\n\n(\w[\w ]*)\n-{3,}\n", inspect.cleandoc(promised.__doc__ or ""))
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    assert summary and sections

    entries = re.findall(r"^(\S.*?) : \S", sections.get("Parameters", ""), re.MULTILINE)
    described = [parameter.lstrip("*") for entry in entries for parameter in entry.split(", ")]
    if not inspect.isclass(promised):
        assert sections.get("Returns")
    if inspect.isclass(promised) and issubclass(promised, Exception):
        assert described == ["args"]
        return
    parameters = inspect.signature(promised).parameters
    assert set(parameters) <= set(described)
    takes_any_keyword = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())
    assert takes_any_keyword or set(described) <= set(parameters)
