"""Hands jobs to workers a few at a time, and gathers their rows in order."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from ..engine.core.compiled import announcing
from ..engine.core.errors import BadInput, NoAnswer
from ..version import __version__
from .jobs import Batch, Job, Row, failed, run_jobs
from .journal import Journal

_JOBS_PER_TASK = 8
_for_life = ExitStack()  # What a worker process stays inside until it ends.


@dataclass(frozen=True)
class Workers:
    """`slots` is how many jobs run at once. A future may never finish once `are_reachable` is false."""

    executor: Executor
    slots: int
    are_reachable: Callable[[], bool] = lambda: True


def _follow_parent() -> None:
    """A worker leaves Ctrl+C to its parent, and does not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent is not None

    def watch() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _start_worker(compiling: str, first_to_say: Any) -> None:
    def tell() -> None:
        if first_to_say.acquire(block=False) and sys.stderr is not None:
            print(compiling, file=sys.stderr)

    _follow_parent()
    _for_life.enter_context(announcing(tell))


@contextmanager
def local_workers(count: int, compiling: str) -> Iterator[Workers]:
    """`compiling` is printed by the first of them that has to compile a kernel."""
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(count, context, _start_worker, (compiling, context.Semaphore()))
    try:
        yield Workers(pool, count)
    except BaseException:
        for worker in multiprocessing.active_children():
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _version() -> str:
    return __version__


def _check_workers(client: Any, address: str) -> None:
    try:
        client.wait_for_workers(1, timeout=120)
        versions = set(client.run(_version).values())
    except (TimeoutError, ImportError) as error:
        raise BadInput(f"the cluster at {address} has no worker with xlrisk installed: {error}") from None
    if versions != {__version__}:
        raise BadInput(f"the workers have xlrisk {', '.join(sorted(versions))}, and this machine has {__version__}")


@contextmanager
def dask_workers(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client
    except ImportError:
        raise BadInput('--scheduler needs Dask; install xlrisk with its extra, as in pip install ".[dask]"') from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise BadInput(f"cannot reach a Dask scheduler at {address}: {error}") from None

    def is_connected() -> bool:
        connection = client.scheduler_comm
        return bool(client.status == "running" and connection is not None and not connection.comm.closed())

    # Dask would log a traceback of its attempts to connect again, above our one line.
    logging.getLogger("distributed.client").addFilter(lambda _: is_connected())
    try:
        _check_workers(client, address)
        yield Workers(client.get_executor(pure=False), max(sum(client.nthreads().values()), 1), is_connected)
    except Exception as error:  # Dask has many ways to fail for this one cause.
        if is_connected() and not isinstance(error, CancelledError):
            raise
        raise NoAnswer(f"the Dask scheduler at {address} has stopped, or cannot be reached; start it again") from None
    finally:
        with suppress(OSError):
            client.close()


def run(batch: Batch, journal: Journal, workers: Workers, advance: Callable[[int], None]) -> tuple[list[Row], int]:
    """Every row in order, and how many came from the journal."""
    keys: list[str] = []
    given_up: dict[str, Row] = {}  # Not in the journal, so that a resumed run tries them again.
    pending: dict[Future[list[Row]], dict[str, Job]] = {}
    resumed, size = 0, max(min(_JOBS_PER_TASK, len(batch.parts) // (8 * workers.slots)), 1)

    def submit(jobs: dict[str, Job]) -> None:
        pending[workers.executor.submit(run_jobs, list(jobs.values()), batch.plan)] = jobs

    def gather(most: int) -> None:
        while len(pending) > most:
            done = wait(pending, timeout=1, return_when=FIRST_COMPLETED).done
            if not done and not workers.are_reachable():
                raise CancelledError
            # Rows that did arrive are saved before a failure is raised.
            for future in sorted(done, key=lambda own: own.cancelled() or own.exception() is not None):
                jobs = pending.pop(future)
                if type(future.exception()).__name__ != "KilledWorker":
                    journal.add(dict(zip(jobs, future.result(), strict=True)))
                    advance(len(jobs))
                elif len(jobs) > 1:  # Dask gave up on a task that kept killing its worker. Find the job to blame.
                    for key, job in jobs.items():
                        submit({key: job})
                else:
                    for key, job in jobs.items():
                        given_up[key] = failed(job.name, "its worker died at every attempt")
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
                gather(4 * workers.slots)
        gather(0)
    except BrokenExecutor:
        raise NoAnswer("a worker process died, perhaps for want of memory") from None
    return [journal.rows.get(key) or given_up[key] for key in keys], resumed
