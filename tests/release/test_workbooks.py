"""Workbooks that the releases wrote, recalculated by LibreOffice through today's functions."""

import pytest
from openpyxl.utils import get_column_letter

from tests.release import promises, record
from tests.spreadsheet import office

pytestmark = pytest.mark.skipif(not office.AVAILABLE, reason="needs LibreOffice and python3-uno")
FILES = [f"{release}/{name}" for release, name in record.files("*.xlsx")]
SELF_TESTS = [name for name in FILES if name.endswith("/self_test.xlsx")]
NO_BOOKS = [["Asset", "Value"], ["SP500", 1e6], ["WTI", -2e5]]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    jobs = {name: {"file": record.FOLDER / name} for name in FILES}
    jobs["no books"] = {"file": record.FOLDER / "f4529c7" / "desk_report.xlsx", "paste": {"Positions": NO_BOOKS}}
    return office.recalculate(tmp_path_factory.mktemp("office"), jobs)


def corrected(name):
    return {case for case in record.corrected_since(name.partition("/")[0]) if case.startswith(f"{name} ")}


def assert_only_corrections(name, changed):
    """A correction names a cell, as in `f4529c7/demo.xlsx Demo!B9`, or a sheet: `f4529c7/demo.xlsx Demo!`."""
    listed = corrected(name)
    sheets = {case: case.partition("!")[0] + "!" for case in changed}
    assert not {case: change for case, change in changed.items() if not {case, sheets[case]} & listed}
    assert not listed - changed.keys() - set(sheets.values()), "in corrections.toml, and as they were released"


def is_message(saved, beside):
    """A message may be reworded, and a warning may come or go. The figures' names are all shorter than a sentence."""
    is_sentence = isinstance(saved, str) and (len(saved.split()) > 4 or saved.startswith("As for "))
    return beside == "Warnings" or saved == "No warnings" or is_sentence


@pytest.mark.parametrize("name", [name for name in FILES if name not in SELF_TESTS])
def test_its_formulas_give_their_saved_values(results, name):
    now, saved = results[name]["cells"], office.cached_values(record.FOLDER / name)
    changed = {}
    for (sheet, row, column), value in saved.items():
        found = now.get((sheet, row, column))
        if is_message(value, saved.get((sheet, row, column - 1))):
            same = found != office.ERROR
        else:
            same = not promises.differences(value, found)
        if not same:
            changed[f"{name} {sheet}!{get_column_letter(column + 1)}{row + 1}"] = (value, found)
    assert len(saved) > 500
    assert_only_corrections(name, changed)


@pytest.mark.parametrize("name", SELF_TESTS)
def test_the_self_test_gives_what_it_expects(results, name):
    rows = results[name]["sheets"]["Self-test"]
    changed = {}
    for number, (check, compared, found, expected, verdict) in enumerate(rows[5:], 6):
        if check in ("Warning", "Warnings", "RISK_WHY", "RISK_WARNINGS", "RISK_VERSION"):
            same = verdict == "ok" or (isinstance(found, str) and bool(found))
        elif compared == "a checksum of the table":
            # A new row or column adds to the sum. The replay of the formulas holds the released ones to their values.
            same = verdict == "ok" or (found is not None and found > expected)
        else:
            same = verdict == "ok"
        if not same:
            changed[f"{name} Self-test!C{number}"] = (check, expected, found)
    assert len(rows) > 70
    assert_only_corrections(name, changed)


def test_a_released_desk_report_takes_no_new_column_for_books(results):
    """It looks for them in the cell after the last figure's header."""
    summary = [cell for row in results["no books"]["sheets"]["Summary"] for cell in row]
    assert "Total (no book is named)" in summary
    assert not {"line", "total"}.intersection(summary)
