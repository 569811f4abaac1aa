from pathlib import Path

from xlrisk.addin.dispatcher import answer
from xlrisk.udfs import FUNCTIONS

FEW = ((0.01,), (-0.02,), (0.03,))


def test_a_recorded_reason_belongs_to_its_cell_and_its_formula():
    def why(cell):
        return answer("why", "", (cell, "S!A1", 0.05, "", None))

    cell = "[a]S!$A$1\n=IFERROR(VAR_T(B:B),VAR_NORMAL(B:B))"
    assert answer("VAR_T", cell, (FEW,)) == 2036 and type(answer("VAR_NORMAL", cell, (FEW,))) is float
    assert why(cell) == "VAR_T: a t fit needs at least 5 observations; got 3"
    assert "not known" in why("[a]S!$A$1\n=ES_T(C:C)")  # Another formula has moved to that address.
    answer("VAR_T", cell, (((0.5,), *FEW, (0.0,), (0.011,), (0.02,)),))
    assert "at least 5" not in why(cell)


def test_only_our_own_gaps_become_errors_and_text_fits_a_cell():
    table = answer("RISK_TABLE", "", (FEW, 0.6, None, None, "garch"))
    assert table[1][:3] == ["garch", 2042, 2042]
    labelled = answer("NEAR_PSD", "", ((("#NUM!x" * 60, "b"), (1.0, 0.0), (0.0, 1.0)),))
    assert labelled[0] == [("#NUM!x" * 60)[:255], "b"]


def test_help_is_a_local_page_of_every_function():
    page = Path(answer("help", "", ())).read_text(encoding="utf-8")
    assert all(f">{name}</h3>" in page for name in FUNCTIONS)
