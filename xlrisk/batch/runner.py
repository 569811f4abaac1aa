"""Hands jobs to workers a few at a time, and gathers their rows in order."""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait

from ..engine.core.errors import NoAnswer
from .jobs import Batch, BatchPlan, Job, run_jobs
from .journal import Journal
from .rows import BatchRow
from .workers import Workers

# A task is several jobs, to save the cost of sending each. It is small enough that the workers finish together.
_MOST_JOBS_PER_TASK = 8
_LEAST_TASKS_PER_SLOT = 8
_MOST_PENDING_PER_SLOT = 4  # Enough to keep the workers busy. Each pending task holds its data in memory.
_SECONDS_BETWEEN_CHECKS = 1  # Of whether the workers can still be reached.

Task = Future[list[BatchRow]]


def _has_failed(task: Task) -> bool:
    return task.cancelled() or task.exception() is not None


def _kept_killing_its_worker(task: Task) -> bool:
    """Whether Dask gave up on the task. Its error is known by name, as Dask may not be installed."""
    return type(task.exception()).__name__ == "KilledWorker"


class _Tasks:
    """The jobs that are with the workers, by their keys. Their rows go to the journal as they come back."""

    def __init__(self, plan: BatchPlan, journal: Journal, workers: Workers, advance: Callable[[int], None]) -> None:
        self._plan = plan
        self._journal = journal
        self._workers = workers
        self._advance = advance
        self._pending: dict[Task, dict[str, Job]] = {}
        self._given_up: dict[str, BatchRow] = {}  # Not in the journal, so that a resumed run tries them again.

    def submit(self, jobs: dict[str, Job]) -> None:
        task = self._workers.executor.submit(run_jobs, list(jobs.values()), self._plan)
        self._pending[task] = jobs

    def gather(self, most_pending: int) -> None:
        """Take in finished tasks until no more than so many are pending."""
        while len(self._pending) > most_pending:
            done = wait(self._pending, timeout=_SECONDS_BETWEEN_CHECKS, return_when=FIRST_COMPLETED).done
            if not done and not self._workers.are_reachable():
                raise CancelledError
            # Rows that did arrive are saved before a failure is raised.
            for task in sorted(done, key=_has_failed):
                self._take_in(task)

    def _take_in(self, task: Task) -> None:
        jobs = self._pending.pop(task)
        if not _kept_killing_its_worker(task):
            self._journal.add(dict(zip(jobs, task.result(), strict=True)))
            self._advance(len(jobs))
        elif len(jobs) > 1:  # Each is sent again alone, to find the one to blame.
            for key, job in jobs.items():
                self.submit({key: job})
        else:
            for key, job in jobs.items():
                self._given_up[key] = BatchRow(job.name, error="its worker died at every attempt")
            self._advance(1)

    def row_of(self, key: str) -> BatchRow:
        return self._journal.rows.get(key) or self._given_up[key]


def _jobs_per_task(job_count: int, slots: int) -> int:
    to_share_evenly = job_count // (_LEAST_TASKS_PER_SLOT * slots)
    return max(min(_MOST_JOBS_PER_TASK, to_share_evenly), 1)


def run(batch: Batch, journal: Journal, workers: Workers, advance: Callable[[int], None]) -> tuple[list[BatchRow], int]:
    """Return every row in order, and how many came from the journal. `advance` is told of each few that finish."""
    job_count = len(batch.parts)
    task_size = _jobs_per_task(job_count, workers.slots)
    tasks = _Tasks(batch.plan, journal, workers, advance)
    keys = []
    resumed = 0
    waiting: dict[str, Job] = {}
    try:
        for index in range(job_count):
            job = batch.job(index)
            key = job.key(batch.plan)
            keys.append(key)
            if key in journal.rows or key in waiting:
                resumed += 1
                advance(1)
            else:
                waiting[key] = job
            is_last = index == job_count - 1
            if waiting and (len(waiting) == task_size or is_last):
                tasks.submit(waiting)
                waiting = {}
                tasks.gather(_MOST_PENDING_PER_SLOT * workers.slots)
        tasks.gather(0)
    except BrokenExecutor:
        raise NoAnswer("a worker process died, perhaps for want of memory") from None
    return [tasks.row_of(key) for key in keys], resumed
