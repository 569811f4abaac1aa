"""The tutorial's and the README's formulas give the figures that they print, and the tutorial's commands run."""

import re
import shlex
import shutil
import statistics

import numpy as np
import pytest

from tests.docs import tutorial
from tests.inputs.routes import run
from tests.support import ROOT

PAGE = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")


def cells(line):
    return [cell.strip() for cell in line.strip().strip("|").split("|")]


def as_printed(value, printed):
    if hasattr(value, "date"):
        return f"{value:%Y-%m-%d}"
    return f"{value + 0.0:,.{len(printed.partition('.')[2])}f}" if isinstance(value, float) else value


@pytest.mark.parametrize(("page", "count"), [("docs/tutorial.md", 5), ("README.md", 7)])
def test_single_figures(page, count):
    found = re.findall(r"\| `(=.*?)` \| (-?[\d,.]+) \|", (ROOT / page).read_text(encoding="utf-8"))
    assert len(found) == count
    for formula, printed in found:
        assert as_printed(tutorial.evaluate(formula, tutorial.sheets()), printed) == printed, formula


def test_spills():
    book, found = tutorial.sheets(), re.findall(r"```\n(=.*)\n```\n\n((?:\|.*\n)+)", PAGE)
    assert len(found) == 4
    for formula, table in found:
        (header, *rows), (titles, _, *shown) = tutorial.evaluate(formula, book), map(cells, table.splitlines())
        by_name = {as_printed(row[0], ""): dict(zip(header, row, strict=True)) for row in rows}
        for line in shown:
            assert [as_printed(by_name[line[0]][title], cell) for title, cell in zip(titles, line, strict=True)] == line


def test_its_first_figures_are_numpys():
    prices = np.array([row[1:3] for row in tutorial.sheets()["Market"][1:]])
    returns = prices[1:] / prices[:-1] - 1
    for amounts in ([1e6, 0], [1e6, -4e5]):
        assert f"| {-np.quantile(returns @ amounts, 0.01):,.0f} |" in PAGE


def test_commands(tmp_path, monkeypatch):
    shutil.copytree(tutorial.FOLDER, tmp_path / "docs" / "tutorial")
    monkeypatch.chdir(tmp_path)
    printed = []
    for line in re.findall(r"^xlrisk (.*)$", PAGE, re.MULTILINE):
        command, _, target = line.partition(" > ")
        done = run(*shlex.split(command))
        assert done.code == 0, (line, done.err)
        printed.append(done.out)
        if target:
            (tmp_path / target).write_text(done.out)
    assert (round(float(printed[0])), round(float(printed[5]))) == (44_758, 28_033)
    assert "Zone,green" in printed[3]
    assert (tmp_path / "report.xlsx").stat().st_size


def test_the_formulas_that_match_other_tools():
    prices = np.array([row[1] for row in tutorial.sheets()["Market"][1:]])
    x = np.sort(prices[1:] / prices[:-1] - 1)
    z = statistics.NormalDist().inv_cdf(0.99)
    expected = {
        "Excel's `-PERCENTILE` ": -np.quantile(x, 0.01),
        "Excel's `-PERCENTILE.EXC": -np.quantile(x, 0.01, method="weibull"),
        "MATLAB": -np.quantile(x, 0.01, method="hazen"),
        "Hull's fifth": -x[4],
        "Hull's model": z * x.std(),
        "`NORM.S.INV": z * x.std(ddof=1),
        "An ES": -x[:5].mean(),
    }
    page = (ROOT / "docs" / "which-method.md").read_text(encoding="utf-8")
    for tool, formula in re.findall(r"^\| (.*) \| `(=.*)` \|$", page, re.MULTILINE):
        found = tutorial.evaluate(formula, tutorial.sheets())
        for start in [start for start in expected if tool.startswith(start)]:
            assert found == pytest.approx(expected.pop(start)), formula
    assert not expected
