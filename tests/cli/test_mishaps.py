"""Names with control characters, and folders, disks, streams and clusters that fail."""

import errno
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import nullcontext
from pathlib import Path

import pytest

from tests.support import ROOT, in_process, returns, write_csv, xlrisk
from xlrisk.batch import runner, workers
from xlrisk.batch.jobs import Batch
from xlrisk.batch.journal import Journal
from xlrisk.cli import flags
from xlrisk.inputs.cells.grid import grid

NAME = "A\x1b]0;x\x07\x1b[2J\x9b\x7f"
ESCAPED = r"A\x1b]0;x\x07\x1b[2J\x9b\x7f"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs a shell and /dev/full")


@pytest.fixture
def data(tmp_path):
    columns = returns()[:900].reshape(3, 300).T.tolist()
    return write_csv(tmp_path / "data.csv", [[NAME, "B", "C"], *columns])


@pytest.fixture
def threads(monkeypatch):
    """A batch's workers, without the seconds that processes take to start."""
    with ThreadPoolExecutor(1) as pool:
        monkeypatch.setattr(workers, "local_workers", lambda *_: nullcontext(workers.Workers(pool, 1)))
        yield


def shell(line, *arguments):
    command = ["sh", "-c", f'"$0" -m xlrisk {line}', sys.executable, *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


@pytest.mark.parametrize(
    "arguments",
    [
        ["calc", "RISK_CONTRIB", "data.csv"],
        ["calc", "VAR_HIST", "data.csv", "column=D"],
        ["calc", "VAR_HIST", f"{NAME}.csv"],
        ["calc", NAME],
        ["report", "data.csv", "--positions", "held.csv", "--json"],
        ["report", "data.csv", NAME],
        ["batch", "data.csv"],
        ["batch", "data.csv", "--out", f"{NAME}.xlsx"],
    ],
)
def test_control_characters_are_spelt_out(data, threads, arguments):
    write_csv(data.with_name("held.csv"), [["Asset", "Value"], [f"Z{NAME}", 1]])
    done = in_process(arguments, data.parent)
    printed = done.stdout + done.stderr
    assert r"\x1b" in printed and not re.search(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", printed)


@on_linux
def test_a_file_gets_the_exact_name(data):
    out = data.with_name("out.csv")
    shell('calc RISK_CONTRIB "$1" > "$2"', data, out)
    assert NAME in out.read_text() and ESCAPED in xlrisk("calc", "RISK_CONTRIB", data).stdout


@on_linux
@pytest.mark.parametrize(
    ("redirection", "words"),
    [("> /dev/full", "cannot write to standard output: No space left"), (">&-", "standard output is closed")],
)
def test_an_output_that_fails_is_named_in_one_line(data, redirection, words):
    done = shell(f'calc VAR_HIST "$1" {redirection}', data)
    assert done.returncode == 1 and done.stderr.startswith(f"error: {words}") and done.stderr.count("\n") == 1


@on_linux
def test_with_no_standard_error_an_error_stays_out_of_the_results():
    done = shell("calc 2>&-")
    assert (done.returncode, done.stdout) == (2, "")


def fail(code):
    def failing(*_):
        raise OSError(code, os.strerror(code))

    return failing


@pytest.mark.parametrize("code", [errno.EACCES, errno.EROFS, errno.ENOSPC])
@pytest.mark.parametrize(("command", "out"), [("report", "r.xlsx"), ("batch", "r.csv")])
def test_a_folder_that_cannot_be_written_is_found_before_the_work(data, monkeypatch, code, command, out):
    monkeypatch.setattr(Path, "write_bytes", fail(code))
    monkeypatch.setattr(Path, "unlink", fail(code))
    monkeypatch.delattr(flags, "read_files")
    done = in_process([command, data, "--out", out], data.parent)
    assert done.returncode == 1 and f"in the folder {data.parent}: {os.strerror(code)}" in done.stderr


def test_a_batch_resumes_after_a_full_disk(data, threads, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fail(errno.ENOSPC))
        done = in_process(["batch", data, "--out", "r.csv"], data.parent)
    assert done.returncode == 1 and "No space" in done.stderr and "same command again to resume" in done.stderr
    assert "3 were resumed" in in_process(["batch", data, "--out", "r.csv"], data.parent).stderr
    assert sorted(file.name for file in data.parent.iterdir()) == ["data.csv", "r.csv"]


def test_a_batch_that_cannot_print_its_table_saves_its_rows(data, threads, monkeypatch):
    table = in_process(["batch", data], data.parent).stdout
    monkeypatch.setattr(tempfile, "tempdir", str(data.parent))
    with monkeypatch.context() as patch:
        measure = runner.run

        def measure_and_fill_the_output(*arguments):
            sys.stdout.stream.write = fail(errno.ENOSPC)
            return measure(*arguments)

        patch.setattr(runner, "run", measure_and_fill_the_output)
        done = in_process(["batch", data], data.parent)
    out = Path(re.search('standard output: No space.* --out "(.*)" to resume', done.stderr)[1])
    assert "3 were resumed" in in_process(["batch", data, "--out", out], data.parent).stderr
    assert out.read_text("utf-8-sig") == table.replace(ESCAPED, NAME)


def test_a_future_that_never_ends_is_given_up_when_its_cluster_has_gone():
    class Silent:
        def submit(self, *_):
            return Future()

    batch = Batch(grid(returns()[:300]), None, "hist", 0.99, 1, 250, "")
    with pytest.raises(CancelledError):
        runner.run(batch, Journal(None), workers.Workers(Silent(), 1, lambda: False), print)
