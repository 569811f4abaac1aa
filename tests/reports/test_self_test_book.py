"""What the self-test workbook expects of a book of trades, against QuantLib."""

import openpyxl
import pytest

from tests.cli import books
from tests.support import ROOT
from tests.trades import oracle


def test_the_self_test_expects_quantlibs_figures():
    sheet = openpyxl.load_workbook(ROOT / "workbooks" / "self_test.xlsx", data_only=True)["Self-test"]
    expected = {row[0]: row[3] for row in sheet.iter_rows(values_only=True)}
    assert expected["Book of trades"] == books.near(books.var_and_es(books.trade_pnl(10).sum(axis=1))[0])
    assert expected["OPTION_PRICE"] == pytest.approx(oracle.european(-1, 100, 105, 0.5, 0.04, 0.01, 0.25))
    assert oracle.european(-1, 100, 105, 0.5, 0.04, 0.01, expected["OPTION_IMPLIED_VOL"]) == pytest.approx(9)
    assert min(expected["BOOK_VALUE"], expected["BOOK_PNL"]) > 0
