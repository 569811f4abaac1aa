"""Hands jobs to workers a few at a time, and gathers their rows in order."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager

from ..engine.errors import BadInput, NoAnswer
from ..version import __version__
from .jobs import Batch, Job, Row, failed, run_jobs
from .journal import Journal

_JOBS_PER_TASK = 8


def _follow_parent() -> None:
    """A worker leaves Ctrl+C to its parent, and does not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent is not None

    def watch() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def local_workers(count: int) -> Iterator[tuple[Executor, int]]:
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _follow_parent)
    try:
        yield pool, count
    except BaseException:
        for worker in multiprocessing.active_children():
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _version() -> str:
    return __version__


@contextmanager
def dask_workers(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client
    except ImportError:
        raise BadInput('--scheduler needs Dask; install xlrisk with its extra, as in pip install ".[dask]"') from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise BadInput(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=120)
            versions = set(client.run(_version).values())
        except (TimeoutError, ImportError) as error:
            raise BadInput(f"the cluster at {address} has no worker with xlrisk installed: {error}") from None
        if versions != {__version__}:
            raise BadInput(f"the workers have xlrisk {', '.join(sorted(versions))}, and this machine has {__version__}")
        yield client.get_executor(pure=False), max(sum(client.nthreads().values()), 1)


def run(
    batch: Batch, journal: Journal, executor: Executor, slots: int, advance: Callable[[int], None]
) -> tuple[list[Row], int]:
    """Every row in order, and how many came from the journal."""
    keys: list[str] = []
    pending: dict[Future[list[Row]], dict[str, Job]] = {}
    resumed, size = 0, max(min(_JOBS_PER_TASK, len(batch.parts) // (8 * slots)), 1)

    def submit(jobs: dict[str, Job]) -> None:
        pending[executor.submit(run_jobs, list(jobs.values()), batch.plan)] = jobs

    def gather(most: int) -> None:
        while len(pending) > most:
            for future in wait(pending, return_when=FIRST_COMPLETED).done:
                jobs = pending.pop(future)
                if type(future.exception()).__name__ != "KilledWorker":
                    journal.add(dict(zip(jobs, future.result(), strict=True)))
                    advance(len(jobs))
                elif len(jobs) > 1:  # Dask gave up on a task that kept killing its worker. Find the job to blame.
                    for key, job in jobs.items():
                        submit({key: job})
                else:
                    journal.rows |= {
                        key: failed(job.name, "its worker died at every attempt") for key, job in jobs.items()
                    }
                    advance(1)

    waiting: dict[str, Job] = {}
    try:
        for index in range(len(batch.parts)):
            job = batch.job(index)
            keys.append(key := job.key(batch.plan))
            if key in journal.rows or key in waiting:
                resumed += 1
                advance(1)
            else:
                waiting[key] = job
            if waiting and (len(waiting) == size or index == len(batch.parts) - 1):
                submit(waiting)
                waiting = {}
                gather(4 * slots)
        gather(0)
    except BrokenExecutor:
        raise NoAnswer("a worker process died, perhaps for want of memory; run the command again to resume") from None
    return [journal.rows[key] for key in keys], resumed
