import csv

import pytest

from tests.support import call, same, write_csv, xlrisk
from xlrisk import samples

ROWS = samples.prices("SP500", "NASDAQ", since=2018)


@pytest.fixture
def prices(tmp_path):
    return write_csv(tmp_path / "prices.csv", [["Date", "=1+1", "[red]"], *ROWS[1:], ["Today", 2500, 6600]])


def test_a_number_is_printed_alone_at_full_precision(prices):
    done = xlrisk("calc", "var_t", prices, "99%", "-1e6", "", "", "column=1")
    assert (done.returncode, done.stdout) == (0, f"{float(done.stdout)!r}\n") and len(done.stdout) > 15
    assert float(done.stdout) == same(call("VAR_T", ROWS, 0.99, -1e6)[0][0])
    assert done.stderr.startswith("warning: data row") and "left out" in done.stderr


def test_a_table_is_csv_in_which_names_stay_text(prices, tmp_path):
    positions = write_csv(tmp_path / "held.txt", [["[RED]", "-1,000.50"], ["=1+1", 2000]], delimiter="\t")
    rows = list(csv.reader(xlrisk("calc", "RISK_CONTRIB", prices, "", positions).stdout.splitlines()))
    assert [row[:2] for row in rows[1:]] == [["[red]", "-1000.5"], ["'=1+1", "2000"], ["Total", "999.5"]]
    assert float(rows[3][2]) == same(call("VAR_HIST", ROWS, 0.99, [2000, -1000.5]))


def test_arrays_and_the_output_of_one_call_as_the_input_of_another(prices, tmp_path):
    assert float(xlrisk("calc", "EVAR", "{-95;5}", 0.95, "", "", "{0.04;0.96}").stdout) == pytest.approx(92.10402)
    (tmp_path / "rolled.csv").write_text(xlrisk("calc", "ROLLING_VAR", prices, 0.95, "{1,1}", 100).stdout)
    assert (
        "Observations,150,"
        in xlrisk("calc", "VAR_BACKTEST", tmp_path / "rolled.csv", tmp_path / "rolled.csv", 0.95).stdout
    )


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["VAR_TT"], "did you mean VAR_T"),
        (["VAR_T", "absent.csv"], "cannot read absent.csv"),
        (["VAR_T"], "data is required"),
        (["VAR_HIST", "{prices}", "0.999"], "#NUM! "),
        (["VAR_T", "{prices}", "--levle"], "no flag --levle"),
        (["PSD_CHECK", "{prices}", "1"], "at most 1"),
    ],
)
def test_a_mistake_exits_non_zero_with_one_line(prices, arguments, words):
    done = xlrisk("calc", *(argument.format(prices=prices) for argument in arguments))
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1) and words in done.stderr


def test_off_windows_install_and_doctor_say_so():
    assert "Windows only" in xlrisk("install").stderr
    done = xlrisk("doctor")
    assert done.returncode == 0 and "ok    Engine" in done.stdout and "xlrisk.log" in done.stdout


@pytest.mark.parametrize(("order", "last"), [("dmy", "2018-02-03"), ("mdy", "2018-03-02")])
def test_the_dates_flag_settles_the_order_of_day_and_month(tmp_path, order, last):
    file = write_csv(tmp_path / "p.csv", [["Date", "A"], ["01/02/2018", 100], ["02/02/2018", 80], ["03/02/2018", 120]])
    assert xlrisk("calc", "PRICE_RETURNS", file, "--dates", order).stdout.splitlines()[-1] == f"{last},0.5"
