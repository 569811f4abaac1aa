"""A batch's row has a name for each column, and is a plain list in a `.partial` file."""

from xlrisk.batch.journal import Journal
from xlrisk.batch.rows import HEADER, BatchRow

SAVED = '\n["key", ["WTI", 500, 0.05, null, 250, 3, 2.5, 0.76, 0.9, "green", "an error", "a warning"]]'
ROW = BatchRow(
    name="WTI",
    observations=500,
    var=0.05,
    backtest_days=250,
    exceptions=3,
    expected=2.5,
    kupiec_p=0.76,
    coverage_p=0.9,
    zone="green",
    error="an error",
    warnings="a warning",
)


def test_each_field_is_under_its_own_header():
    assert [title.lower().replace(" ", "_") for title in HEADER] == list(BatchRow._fields)


def test_a_row_is_saved_as_a_list_and_comes_back_with_its_names(tmp_path):
    path = tmp_path / "out.csv.partial"
    Journal(path).add({"key": ROW})
    assert path.read_text() == SAVED
    assert Journal(path).rows["key"]._asdict() == ROW._asdict()


def test_a_saved_row_that_lacks_cells_is_left_to_be_measured_again(tmp_path):
    path = tmp_path / "out.csv.partial"
    path.write_text('["short", ["WTI", 500]]' + SAVED)
    assert list(Journal(path).rows) == ["key"]
