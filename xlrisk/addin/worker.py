"""Work on a thread of its own, so that no call from Excel has to last long.

Excel raises a dialog when a COM call has lasted a minute, and cannot be interrupted during one. So each call waits
only a moment for the work, and the add-in asks again until it is done. Work that nobody asks for is given up.
"""

import itertools
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any

from ..engine.core.progress import Stopped, checkpoint, stopped_when

WAIT_SECONDS = 0.5
PATIENCE_SECONDS = 3.0

# One thread, as Excel asks for one formula at a time. A job that was given up ends before the next begins.
_worker = ThreadPoolExecutor(1, "xlrisk")
_tickets = itertools.count(1)


class Task:
    """One piece of work, which starts at once. `ticket` is the number by which it is asked for again."""

    def __init__(self, work: Callable[[], Any]) -> None:
        self.ticket = next(_tickets)
        self._work, self._stopped = work, False
        self._future = self._start()

    def _start(self) -> Future[Any]:
        self._asked_at = time.monotonic()
        return _worker.submit(self._run)

    def _run(self) -> Any:
        with stopped_when(self._unwanted):
            checkpoint()
            return self._work()

    def _unwanted(self) -> bool:
        return self._stopped or time.monotonic() - self._asked_at > PATIENCE_SECONDS

    def stop(self) -> None:
        self._stopped = True

    def wait(self) -> bool:
        """Wait a moment, and say whether there is a result."""
        self._asked_at = time.monotonic()
        if not wait([self._future], WAIT_SECONDS).done:
            return False
        if isinstance(self._future.exception(), Stopped):
            self._future = self._start()  # It is wanted after all: the machine slept, perhaps.
            return False
        return True

    def result(self) -> Any:
        return self._future.result()
