"""The code of docs/python.md runs, and each public function describes what it takes and returns."""

import inspect
import re

import pytest

import xlrisk
from tests.support import ROOT

BLOCKS = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(encoding="utf-8"), re.DOTALL)
PUBLIC = [name for name in xlrisk.__all__ if inspect.isfunction(getattr(xlrisk, name))]


def run(blocks):
    names = {}
    for block in blocks:
        exec(block, names)
    return names


def test_the_page_runs_without_matplotlib():
    names = run(block for block in BLOCKS if "matplotlib" not in block)
    assert names["ten_days"].var > 0 and len(names["valued"].trades) == len(names["trades"])


def test_the_page_draws_its_picture(tmp_path, monkeypatch):
    pytest.importorskip("matplotlib").use("agg")
    monkeypatch.chdir(tmp_path)
    names = run(BLOCKS)
    drawn, shown = (names["plt"].imread(folder / "python_backtest.png") for folder in (tmp_path, ROOT / "docs"))
    assert drawn.shape[:2] == shown.shape[:2] and len(names["exceptions"]) == names["backtest"].exceptions


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_function_describes_each_parameter_and_its_result(name):
    function = getattr(xlrisk, name)
    summary, *parts = re.split(r"\n\n(\w+)\n-{3,}\n", inspect.getdoc(function))
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    assert summary and sections.get("Returns")
    entries = re.findall(r"^(\S.*?) : \S", sections["Parameters"], re.MULTILINE)
    described = [parameter.lstrip("*") for entry in entries for parameter in entry.split(", ")]
    assert sorted(described) == sorted(inspect.signature(function).parameters)
