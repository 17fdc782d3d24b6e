"""One way to run many solves: in this process, in fresh local processes, or on a Dask cluster."""

import pickle
from collections.abc import Callable, Iterable, Iterator
from concurrent import futures
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any, Self, TypeVar

from holdshort.errors import InputError
from holdshort.runtime.pool import WorkerPool
from holdshort.runtime.threads import core_count
from holdshort.runtime.worker import Caller, Worker, WorkerLostError

__all__ = ["Executor", "WorkerLostError"]

Item = TypeVar("Item")
Value = TypeVar("Value")
Stop = Callable[[], bool]

MOST_WORKERS = 256  # on one machine
MOST_BY_DEFAULT = 4  # a national day takes up to 1 GB
POLL_SECONDS = 0.2
ATTEMPTS = 3


class Executor:
    """Where many solves run: in this process, in local processes, or on a Dask cluster.

    Use it in a `with` block; leaving the block ends whatever still runs. A task whose worker dies is run
    again on another. A task's function must be importable, and its arguments and value picklable.

    Parameters
    ----------
    workers
        How many local processes share the cores: by default one for each core, up to four. With 1, tasks run
        in this process.
    cluster
        The address of a Dask scheduler, whose workers are used in place of local ones.
    """

    def __init__(self, workers: int | None = None, cluster: str | None = None) -> None:
        if workers is not None and workers < 1:
            raise InputError(f"The number of workers must be 1 or more; it is {workers}.")
        if workers is not None and workers > MOST_WORKERS:
            raise InputError(f"The number of workers must be at most {MOST_WORKERS}; it is {workers:,}.")
        if workers is not None and cluster is not None:
            raise InputError("Give a number of local workers or a cluster, not both.")
        self._workers = workers or min(core_count(), MOST_BY_DEFAULT)
        self._pool: Any = None
        if cluster is not None:
            from holdshort.runtime.cluster import Cluster

            self._pool = Cluster(cluster)
        elif self._workers > 1:
            self._pool = _LocalWorkers(self._workers, max(core_count() // self._workers, 1))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._pool is not None:
            self._pool.close()

    @property
    def in_process(self) -> bool:
        """Tasks run here, one at a time, so they can be handed callbacks."""
        return self._pool is None

    @property
    def slots(self) -> int:
        """How many tasks can run at once."""
        return 1 if self._pool is None else self._pool.slots

    def submit(self, function: Callable[[Item], Value], item: Item) -> futures.Future[Value]:
        if self._pool is not None:
            return self._pool.submit(function, item)
        future: futures.Future[Value] = futures.Future()
        try:
            future.set_result(function(item))
        except Exception as error:
            future.set_exception(error)
        return future

    def completed(
        self, function: Callable[[Item], Value], items: Iterable[Item], stop: Stop | None = None
    ) -> Iterator[tuple[int, futures.Future[Value]]]:
        """Each item's position and finished future, as they finish. It ends early once `stop()` is true.

        Items are drawn only as there is room for them, so a long run holds few in memory.
        """
        waiting, running = enumerate(items), dict[futures.Future[Value], int]()
        while stop is None or not stop():
            for position, item in islice(waiting, max(self.slots - len(running), 0)):
                running[self.submit(function, item)] = position
            if not running:
                return
            for future in first_finished(running, stop):
                yield running.pop(future), future

    def map(
        self, function: Callable[[Item], Value], items: Iterable[Item], stop: Stop | None = None
    ) -> Iterator[Value]:
        """The values in the order of the items. A task's error is raised in its turn."""
        finished, due = {}, 0
        for position, future in self.completed(function, items, stop):
            finished[position] = future
            while due in finished:
                yield finished.pop(due).result()
                due += 1


class _LocalWorkers:
    """The pool, behind futures. A task whose worker dies is run again."""

    def __init__(self, slots: int, threads_each: int) -> None:
        self.slots = slots
        self._pool = WorkerPool(slots, partial(Worker, environment={"HOLDSHORT_THREADS": str(threads_each)}))
        self._threads = futures.ThreadPoolExecutor(slots, "worker")

    def submit(self, function: Callable[[Any], Any], item: Any) -> futures.Future[Any]:
        # Pickled at once, since the caller may go on to change the item.
        return self._threads.submit(self._run, pickle.dumps((function, item), pickle.HIGHEST_PROTOCOL))

    def close(self) -> None:
        self._pool.close()
        self._threads.shutdown(cancel_futures=True)

    def _run(self, call: bytes) -> Any:
        for _ in range(ATTEMPTS):
            with suppress(WorkerLostError), self._pool.borrow() as worker:
                assert worker is not None
                return worker.run(partial(_apply, call))
        raise WorkerLostError(f"Its worker died {ATTEMPTS} times. The computer may be short of memory.")


def _apply(call: bytes, _: Caller) -> Any:
    function, item = pickle.loads(call)
    return function(item)


def first_finished(running: Iterable[futures.Future[Value]], stop: Stop | None) -> set[futures.Future[Value]]:
    """Wait until at least one is finished, or `stop()` is true."""
    while True:
        done, _ = futures.wait(running, POLL_SECONDS, futures.FIRST_COMPLETED)
        if done or (stop is not None and stop()):
            return done
