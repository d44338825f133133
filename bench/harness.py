"""Times the contenders of a row in turn, round after round, after checking each one's answer."""

from __future__ import annotations

import contextlib
import gc
import statistics
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

import pycodes as pc

BEST = pc.backends()[-1]
PAGE = 4096
LEAST_SECONDS = 0.03
"""A quick call is repeated until it fills this long."""
MOST_SECONDS = 4.0
"""A slow contender sits out further rounds after this long, once it has had three."""


@dataclass
class Contender:
    name: str
    run: Callable[[], Any]
    units: float
    """How much one call does, in the row's unit."""
    check: Callable[[Any], Any]
    unprepared: bool = False
    """Every call starts from nothing, so the one that is checked may count as a round."""


@dataclass
class Row:
    section: str
    job: str
    unit: str
    contenders: Callable[[], Iterable[Contender | None]]
    """Builds the data only when the row is run. None stands for a peer that is not installed."""
    targets: dict[str, float] = field(default_factory=dict)
    """The least speed of our best backend, relative to another contender."""


def ours(run: Callable[[], Any], units: float, check: Callable[[Any], Any]) -> list[Contender]:
    return [Contender(name, run, units, check) for name in pc.backends()]


def apart(first: int, second: int) -> tuple[np.ndarray, np.ndarray]:
    """Two zeroed buffers, half a page out of step. On some CPUs the C library copies ten times
    slower between addresses that are close within their pages, which would flatter us."""
    memory = np.full(first + second + 3 * PAGE, 0, np.uint8)
    start = -memory.ctypes.data % PAGE
    return memory[start:][:first], memory[start + first // PAGE * PAGE + 3 * PAGE // 2 :][:second]


def memcpy(moved_bytes: int, units: float) -> Contender:
    """A copy that reads and writes as many bytes in all as the job does."""
    source, target = apart(*[max(1, moved_bytes // 2)] * 2)
    source[:] = 1
    return Contender("memcpy", lambda: np.copyto(target, source), units, lambda _: target.all())


def _time(contender: Contender, calls: int) -> tuple[float, Any]:
    is_ours = contender.name in pc.backends()
    with pc.use_backend(contender.name) if is_ours else contextlib.nullcontext():
        if is_ours and pc.backend() != contender.name:
            raise RuntimeError(f"{pc.backend()} is in use, not {contender.name}")
        start = time.perf_counter()
        for _ in range(calls - 1):
            contender.run()
        result = contender.run()
        return (time.perf_counter() - start) / calls, result


def _summary(values: list[float]) -> dict[str, float]:
    low, median, high = np.percentile(values, [25, 50, 75]).tolist()
    return {"median": median, "low": low, "high": high}


def measure(row: Row, rounds: int, skip: Callable[[str], Any]) -> dict[str, Any]:
    contenders = [c for c in row.contenders() if c is not None and not skip(c.name)]
    calls, seconds = {}, {c.name: [] for c in contenders}
    for contender in contenders:
        took, result = _time(contender, 1)
        if not contender.check(result):
            raise RuntimeError(f"{contender.name} gave a wrong answer in {row.job!r}")
        del result
        if took > 2 * MOST_SECONDS and contender.unprepared:
            seconds[contender.name].append(took)
        elif took < 0.2:  # the first call may have built tables, so it is a poor guide
            took = _time(contender, 1)[0]
        calls[contender.name] = max(1, round(LEAST_SECONDS / max(took, 1e-6)))
    gc.collect()
    for _ in range(rounds):
        for contender in contenders:
            so_far = seconds[contender.name]
            if len(so_far) < 3 or sum(so_far) < MOST_SECONDS:
                so_far.append(_time(contender, calls[contender.name])[0])
    speeds = {c.name: [c.units / took for took in seconds[c.name]] for c in contenders}
    medians = {name: statistics.median(values) for name, values in speeds.items()}
    return {
        "section": row.section,
        "job": row.job,
        "unit": row.unit,
        "per_second": {name: _summary(values) for name, values in speeds.items()},
        "ratios": {name: medians[BEST] / medians[name] for name in medians if name != BEST},
        "targets": row.targets,
    }
