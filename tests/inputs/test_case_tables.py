"""Made-up tables in the shapes of real files. `case_tables/cases.json` has each one's fault, and its right figure."""

import json
import math
import re
from pathlib import Path

import pytest

from tests.followed_advice import first_remedy_of
from tests.support import csv_rows, in_process

FOLDER = Path(__file__).parent / "case_tables"
CASES = [case for case in json.loads((FOLDER / "cases.json").read_text("utf-8")) if case["part"] == "reading"]
AS_WRITTEN = 2e-4  # The right figures are given to the cent.


def calculated(case, options):
    """The figures, or None for a refusal, and all that was said."""
    done = in_process(["calc", case["function"], *case["arguments"], options], FOLDER)
    said = " ".join(done.stderr.split())
    if done.returncode:
        return None, said
    last_row = csv_rows(done.stdout)[-1]
    cells = last_row[1:2] if case["function"] == "BOOK_VALUE" else last_row
    return [math.nan if cell == "#N/A" else cell for cell in cells], said


def is_right(figures, case):
    right = case["right"] if isinstance(case["right"], list) else [case["right"]]
    expected = [math.nan if figure is None else figure for figure in right]
    return case["right"] is not None and figures == pytest.approx(expected, rel=AS_WRITTEN, nan_ok=True)


def wanting(outcome):
    cases = [case for case in CASES if case["want"] == outcome]
    return pytest.mark.parametrize("case", cases, ids=[case["name"] for case in cases])


@wanting("quiet")
def test_the_right_figure_with_no_warning(case):
    figures, said = calculated(case, case["options"])
    assert is_right(figures, case) and not said


@wanting("said")
def test_the_right_figure_or_a_message_that_names_the_cause(case):
    figures, said = calculated(case, case["options"])
    assert is_right(figures, case) or re.search(case["names"], said, re.IGNORECASE), said


@wanting("figure")
def test_the_right_figure_at_once_or_after_one_remedy(case):
    figures, said = calculated(case, case["options"])
    if figures is None:
        figures, said = calculated(case, "; ".join(filter(None, [case["options"], first_remedy_of(said)])))
    assert is_right(figures, case), (figures, said)
