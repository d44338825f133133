"""Runs chunks here, on threads, or on a user's executor, and yields their counts in order."""

from __future__ import annotations

import concurrent.futures
import contextlib
import functools
import hashlib
import itertools
import math
import pickle
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterator
from typing import Any

from ..._support.checks import short_repr
from ..._support.errors import InputError, warn
from ..._support.objects import lazy, lock_for
from ..._support.threads import in_order, worker_count
from ...channels.user import channel_engine_of
from ...decoders.base import engine_of
from .chunks import Chunk, Point
from .counts import Counts

TASK_SECONDS = 0.2
"""Chunks go to another process in tasks of about this length, to hide the cost of the trip."""
THREAD_TASK_SECONDS = 0.02
WAIT_SECONDS = 0.1
MOST_CHUNKS_PER_TASK = 256
TASKS_PER_WORKER = 3
CLUSTER_POLL_SECONDS = 0.5
"""A Dask scheduler is asked for the size of its cluster at most this often."""
CLUSTER_REPLY_SECONDS = 2.0

Steps = Generator[tuple[Chunk, Counts] | None]
"""Chunks in order, with None now and then during a wait. The last may have been stopped early."""

_arrived: dict[str, PickledOnce] = {}
"""A worker process keeps its last few decoders here, so that each builds its table once."""


class PickledOnce:
    """Carries an object to other processes. It is pickled once, and unpickled once in each."""

    def __init__(self, content: Any) -> None:
        self.content = content

    @lazy
    def _wrapped(self) -> tuple[str, bytes]:
        # Dask brings cloudpickle, which can also send classes that a script or a notebook defines.
        data = sys.modules.get("cloudpickle", pickle).dumps(self.content)
        return hashlib.sha256(data).hexdigest(), data

    def __reduce__(self) -> tuple[Any, ...]:
        return _unwrap, self._wrapped


def _unwrap(digest: str, data: bytes) -> PickledOnce:
    with lock_for(_arrived, "unwrap"):
        package = _arrived.pop(digest, None) or PickledOnce(pickle.loads(data))
        _arrived[digest] = package
        for oldest in list(_arrived)[:-4]:
            del _arrived[oldest]
        return package


def _run_task(
    point: Point, chunks: list[Chunk], stop: Callable[[], bool] = lambda: False
) -> tuple[list[tuple[Chunk, Counts]], float]:
    start = time.monotonic()
    return [(chunk, point.run(chunk, stop)) for chunk in chunks], time.monotonic() - start


def _run_remote_task(decoder: PickledOnce, settings: tuple[Any, ...], chunks: list[Chunk]) -> Any:
    channel, seed, index = settings
    point = Point(engine_of(decoder.content), channel_engine_of(channel), seed, index)
    return _run_task(point, chunks)


def _pooled(
    submit: Callable[[list[Chunk]], Any],
    chunks: Iterator[Chunk],
    workers: Callable[[], int],
    seconds: float,
) -> Steps:
    words_per_task = 0.0

    def tasks() -> Iterator[list[Chunk]]:
        for first in chunks:
            more = min(int(words_per_task / first.words), MOST_CHUNKS_PER_TASK) - 1
            # While the sizes still double, the first chunk says little about the rest.
            growing = first.number < 20
            yield [first, *itertools.islice(chunks, 0 if growing else max(0, more))]

    futures = in_order(submit, tasks(), lambda: TASKS_PER_WORKER * workers())
    with contextlib.closing(futures):
        for future in futures:
            arrived = threading.Event()
            future.add_done_callback(lambda _, arrived=arrived: arrived.set())
            while not arrived.wait(WAIT_SECONDS):
                yield None
            finished, took = future.result()
            words_per_task = sum(chunk.words for chunk, _ in finished) * seconds / max(took, 1e-4)
            yield from finished


class _Cluster:
    """A Dask client, whose workers may come and go, and whose scheduler may be lost."""

    def __init__(self, client: Any, workers: int | None) -> None:
        self._client, self._asked = client, workers
        self._threads, self._polled_at = 1, -math.inf

    def steps(self, run_task: Callable[[list[Chunk]], Any], chunks: Iterator[Chunk]) -> Steps:
        """Run the chunks as `_pooled` does. Losing the cluster raises `BrokenExecutor`."""
        submit = functools.partial(self._client.submit, run_task, pure=False)
        try:
            with contextlib.closing(_pooled(submit, chunks, self._size, TASK_SECONDS)) as steps:
                for step in steps:
                    yield step
                    # A task that is submitted while the client is reconnecting may never end.
                    if self._client.status != "running":
                        raise ConnectionError
        except Exception as error:
            from distributed import KilledWorker
            from distributed.comm import CommClosedError

            if isinstance(error, KilledWorker | CommClosedError):
                raise concurrent.futures.BrokenExecutor(str(error)) from error
            # A closed client raises errors of many types, so its status is what tells.
            if self._client.status != "running":
                cause = "the Dask client is not connected"
                raise concurrent.futures.BrokenExecutor(cause) from error
            raise

    def _size(self) -> int:
        """How many tasks the cluster can run at once, as of a moment ago."""
        if self._asked is not None:
            return self._asked
        if time.monotonic() - self._polled_at >= CLUSTER_POLL_SECONDS:
            # A scheduler that does not answer may only be busy, so the last size stands.
            with contextlib.suppress(OSError):
                threads = self._client.nthreads(callback_timeout=CLUSTER_REPLY_SECONDS)
                # An empty cluster still gets tasks, since they are what makes an adaptive one grow.
                self._threads = sum(threads.values()) or worker_count(None)
            self._polled_at = time.monotonic()
        return self._threads


class Runner:
    def __init__(self, workers: int | None, executor: Any, threadable: bool) -> None:
        if executor is not None and not callable(getattr(executor, "submit", None)):
            raise InputError(
                "executor must be a concurrent.futures.Executor or a Dask Client, not "
                f"{short_repr(executor)}"
            )
        self._executor = executor
        self._packages: dict[int, PickledOnce] = {}
        self._asked = None if workers is None else worker_count(workers)
        self.threads = self._asked or (worker_count(None) if threadable else 1)

    def steps(
        self, decoder: object, point: Point, chunks: Callable[[], Iterator[Chunk]], deadline: float
    ) -> Steps:
        """Run the chunks that `chunks()` lists as not yet counted, until the deadline.

        `decoder` is the public one of the point, which is what other processes get.
        """

        def is_late() -> bool:
            return time.monotonic() > deadline

        if self._executor is not None:
            try:
                with contextlib.closing(self._on_executor(decoder, point, chunks())) as steps:
                    for step in steps:
                        yield step
                        if is_late():
                            break
                return
            except (concurrent.futures.BrokenExecutor, concurrent.futures.CancelledError) as error:
                # A Dask scheduler that restarts cancels every task.
                self._executor = None
                cause = str(error) or "its tasks were cancelled"
                message = f"the executor broke, so the simulation goes on in this process: {cause}"
                warn(message, RuntimeWarning)
        remaining = chunks()
        for chunk in remaining:
            # Small chunks are over before a thread could take them.
            if self.threads > 1 and chunk.words * point.decoder.cost > 1e6:
                yield from self._on_threads(point, itertools.chain([chunk], remaining), is_late)
                return
            counts = point.run(chunk, is_late)
            yield chunk, counts
            if counts.words < chunk.words:
                return

    def _on_threads(
        self, point: Point, chunks: Iterator[Chunk], is_late: Callable[[], bool]
    ) -> Steps:
        stop, pool = (
            threading.Event(),
            concurrent.futures.ThreadPoolExecutor(self.threads, "pycodes"),
        )
        steps = _pooled(
            lambda task: pool.submit(_run_task, point, task, lambda: stop.is_set() or is_late()),
            chunks,
            lambda: self.threads,
            THREAD_TASK_SECONDS,
        )
        try:
            for step in steps:
                yield step
                if step is not None and step[1].words < step[0].words:
                    return
        finally:
            stop.set()
            steps.close()
            pool.shutdown(cancel_futures=True)

    def _on_executor(self, decoder: object, point: Point, chunks: Iterator[Chunk]) -> Steps:
        # Dask looks inside the arguments of a task, and takes a tuple that starts with a callable
        # for another task. A channel may be callable, so it travels inside the function instead.
        settings = point.channel.channel, point.seed, point.index
        package = self._packages.setdefault(id(decoder), PickledOnce(decoder))
        run_task = functools.partial(_run_remote_task, package, settings)
        executor = self._executor
        # A Dask Client is known by this method, so that Dask need not be imported.
        if hasattr(executor, "scheduler_info"):
            return _Cluster(executor, self._asked).steps(run_task, chunks)
        workers = self._asked or getattr(executor, "_max_workers", 0) or worker_count(None)
        submit = functools.partial(executor.submit, run_task)
        return _pooled(submit, chunks, lambda: workers, TASK_SECONDS)
