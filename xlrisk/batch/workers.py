"""The workers of a batch: local processes, or a Dask cluster."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import (
    CancelledError,
    Executor,
    ProcessPoolExecutor,
)
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from ..engine.core.compiled import announcing
from ..engine.core.errors import BadInput, NoAnswer
from ..version import __version__

_SECONDS_TO_CONNECT = 10
_SECONDS_TO_WAIT_FOR_A_WORKER = 120  # A cluster may start its workers only when they are needed.
_for_life = ExitStack()  # What a worker process stays inside until it ends.


@dataclass(frozen=True)
class Workers:
    """Where tasks are sent, and how many of them run at once.

    A future may never finish once `are_reachable` is false.
    """

    executor: Executor
    slots: int
    are_reachable: Callable[[], bool] = lambda: True


def _follow_parent() -> None:
    """Make this worker leave Ctrl+C to its parent, and end when the parent does."""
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
    """Start so many processes. The text `compiling` is printed by the first of them that has to compile a kernel."""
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
        client.wait_for_workers(1, timeout=_SECONDS_TO_WAIT_FOR_A_WORKER)
        versions = set(client.run(_version).values())
    except (TimeoutError, ImportError) as error:
        raise BadInput(f"the cluster at {address} has no worker with xlrisk installed: {error}") from None
    if versions != {__version__}:
        raise BadInput(f"the workers have xlrisk {', '.join(sorted(versions))}, and this machine has {__version__}")


@contextmanager
def dask_workers(address: str) -> Iterator[Workers]:
    """Connect to the Dask scheduler at this address. Its workers must have this version of xlrisk."""
    try:
        from distributed import Client
    except ImportError:
        raise BadInput('--scheduler needs Dask; install xlrisk with its extra, as in pip install ".[dask]"') from None
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise BadInput(f"cannot reach a Dask scheduler at {address}: {error}") from None

    def is_connected() -> bool:
        connection = client.scheduler_comm
        return bool(client.status == "running" and connection is not None and not connection.comm.closed())

    # Dask would log a traceback of its attempts to connect again, above our one line.
    logging.getLogger("distributed.client").addFilter(lambda _: is_connected())
    logging.getLogger("distributed.batched").setLevel(logging.WARNING)  # And of a message that it was still sending.
    try:
        _check_workers(client, address)
        executor = client.get_executor(pure=False)
        threads = sum(client.nthreads().values())
        yield Workers(executor, max(threads, 1), is_connected)
    except Exception as error:  # Dask has many ways to fail for this one cause.
        if is_connected() and not isinstance(error, CancelledError):
            raise
        raise NoAnswer(f"the Dask scheduler at {address} has stopped, or cannot be reached; start it again") from None
    finally:
        with suppress(OSError):
            client.close()
