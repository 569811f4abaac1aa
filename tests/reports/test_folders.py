"""The kit imports no report, and no report imports another."""

import re

from tests.test_floors import PACKAGE, imports_of

REPORTS = PACKAGE / "reports"
FILES = sorted(REPORTS.glob("*/**/*.py"))


def test_each_folder_imports_only_itself_and_the_kit():
    crossings = set()
    for file in FILES:
        folder = file.relative_to(REPORTS).parts[0]
        used = {name.split(".")[2] for name in imports_of(file) if name.startswith("xlrisk.reports.")}
        crossings |= {(folder, other) for other in used - {folder}}
    assert ("desk", "kit") in crossings
    assert {other for _, other in crossings} == {"kit"}


def test_only_the_list_of_templates_stands_outside_the_folders():
    assert sorted(file.name for file in REPORTS.glob("*.py")) == ["__init__.py", "templates.py"]
    assert not [name for name in imports_of(REPORTS / "templates.py") if name.startswith("xlrisk")]


def test_one_file_asks_what_a_portfolio_holds():
    question = re.compile(r"\.trades\b|(if|and|or|not) [\w.]*\.priced\b|isinstance\([\w.]*book\b")
    assert [file.name for file in FILES if question.search(file.read_text(encoding="utf-8"))] == ["contents.py"]
