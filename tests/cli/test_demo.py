import openpyxl
import pytest

from tests.support import xlrisk

FORMULA_ROWS = (*range(9, 15), 17, 24)


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """The sheet and the finished command, for values and then for formulas."""
    folder, found = tmp_path_factory.mktemp("demo"), []
    for flags in ([], ["--live"]):
        done = xlrisk("demo", *flags, cwd=folder)
        assert done.returncode == 0, done.stderr
        found.append((openpyxl.load_workbook(folder / "xlrisk_demo.xlsx")["Demo"], done))
    return found


def test_the_text_beside_each_figure_is_the_live_formula(runs):
    (values, _), (live, _) = runs
    assert not [cell for sheet in values.parent for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]
    for row in FORMULA_ROWS:
        formula = live[f"B{row}"].value.text.replace("Demo!", "").replace("$", "")
        assert values[f"E{row}"].value == live[f"E{row}"].value == formula
        assert values[f"B{row}"].value > 0


def test_only_the_live_one_offers_inputs(runs):
    assert [sheet["B4"].fill.fill_type for sheet, _ in runs] == [None, "solid"]


def test_both_print_the_same_and_a_second_run_compiles_nothing(runs):
    (_, first), (_, second) = runs
    assert first.stdout == second.stdout and "Compiling" not in second.stderr
