import os

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, max_examples=30, deadline=None, database=None)
settings.load_profile("seeded")
# The matrices here are small, and idle BLAS threads would spin against the other test processes.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(autouse=True)
def no_unexpected_exceptions(tmp_path_factory, monkeypatch, request):
    """An exception becomes a #VALUE! and a log entry, and a test of errors could mistake it for a refusal."""
    home = tmp_path_factory.mktemp("state")
    monkeypatch.setenv("XDG_STATE_HOME", str(home))
    yield
    log = home / "xlrisk" / "xlrisk.log"
    if log.exists() and "logs" not in request.keywords:
        pytest.fail(log.read_text())


@pytest.fixture(autouse=True)
def advice_that_works(monkeypatch, request):
    """The first remedy of every refusal in the suite is applied, and must give an answer."""
    from tests.followed_advice import follow_all_advice

    failures = [] if "counts_calls" in request.keywords else follow_all_advice(monkeypatch)
    yield
    assert not failures


def pytest_configure(config):
    config.addinivalue_line("markers", "logs: the test raises an unexpected exception on purpose")
    config.addinivalue_line("markers", "counts_calls: the test counts the work of a refusal, so no advice is followed")
    if not hasattr(config, "workerinput") and config.args_source != config.ArgsSource.ARGS:
        # The whole suite needs this kernel. Compiled here, it is not compiled by each worker.
        import xlrisk.engine.garch.fitting  # noqa: F401


def pytest_collection_modifyitems(items):
    """The wine tests take one worker for about as long as all the rest take the other, so they start first."""
    items.sort(key=lambda item: item.path.parent.name != "windows")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """Under .ci/run everything is installed, so a skip is a failure. Only absent reference data excuses one."""
    report = yield
    if report.skipped and os.environ.get("XLRISK_NO_SKIPS") and "XLRISK_REFERENCE" not in str(report.longrepr):
        report.outcome, report.longrepr = "failed", f"skipped under .ci/run: {report.longrepr}"
    return report
