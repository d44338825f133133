"""Runs tasks on an executor, a bounded number at a time, and yields their results in order."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable
from typing import Any, TypeVar

from ._checks import whole

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

MAX_WORKERS = 4096


def worker_count(workers: int | None) -> int:
    """As many as were asked for, or else one for each CPU that this process may use."""
    if workers is not None:
        return whole("workers", workers, 1, MAX_WORKERS)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def in_order(
    submit: Callable[[Task], Any], tasks: Iterable[Task], in_flight: int
) -> Generator[Any]:
    """Yield a future for each task. Closing the generator cancels those not yet taken."""
    pending: deque[Any] = deque()
    try:
        for task in tasks:
            pending.append(submit(task))
            if len(pending) >= in_flight:
                yield pending[0]
                pending.popleft()
        while pending:
            yield pending[0]
            pending.popleft()
    finally:
        for future in pending:
            future.cancel()


def threaded_map(
    function: Callable[[Task], Outcome], tasks: Iterable[Task], workers: int
) -> Generator[Outcome]:
    if workers == 1:
        yield from map(function, tasks)
        return
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(workers, "pycodes")
    try:
        for future in in_order(lambda task: pool.submit(function, task), tasks, 2 * workers):
            yield future.result()
    finally:
        pool.shutdown(cancel_futures=True)
