"""Budgets for codes with a sparse check matrix: loading, memory, and growth with n."""

from __future__ import annotations

import functools
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import scipy.sparse

import pycodes as pc

from .budgets import PEAK, PYCODES, Budget
from .harness import BEST

SHORT, LONG = 6_480, 64_800
BITS_A_RUN = 1 << 24
ROUNDS = 9


def _repeat_accumulate(n: int) -> scipy.sparse.csr_array:
    """H = [A | staircase] at rate 1/2, with the column weights of DVB-S2's: 8, 3 and 2."""
    k = n // 2
    columns = np.repeat(np.arange(k), np.where(np.arange(k) < 0.4 * k, 8, 3))
    rows = np.random.default_rng(1).permutation(len(columns)) % k
    repeats = scipy.sparse.coo_array((np.ones(len(rows), bool), (rows, columns)), (k, k)).tocsr()
    staircase = scipy.sparse.eye_array(k) + scipy.sparse.eye_array(k, k=-1)
    return scipy.sparse.hstack([repeats, staircase], "csr", np.uint8)


def _run_on_file(n: int, ending: str, command: list[str]) -> tuple[float, bytes]:
    """The seconds and the output of a command that is given a file with H."""
    with tempfile.TemporaryDirectory() as folder:
        pc.write_matrix(path := Path(folder, f"H{ending}"), _repeat_accumulate(n))
        start = time.perf_counter()
        output = subprocess.run([*command, path], capture_output=True, check=True).stdout
        return time.perf_counter() - start, output


@functools.cache
def _loading(n: int, ending: str) -> tuple[float, int]:
    """The seconds and the peak bytes of a process that loads the code and encodes a message."""
    program = f"""
import sys, numpy as np, pycodes as pc
code = pc.load_code(sys.argv[1], "check")
assert code.k == {n // 2} and not code.detect(code.encode(np.ones(code.k, np.uint8)))"""
    seconds, output = _run_on_file(n, ending, [sys.executable, "-c", program + PEAK])
    return seconds, int(output)


def _memory_growth() -> float:
    """Both peaks are counted from that of a code of 20 bits, which is Python's and NumPy's own."""
    long, short, idle = (_loading(n, ".alist")[1] for n in (LONG, SHORT, 20))
    return (long - idle) / (short - idle)


def _timer(n: int, operation: str) -> Callable[[], float]:
    """A function that runs the job once, and gives its seconds a frame."""
    check = _repeat_accumulate(n)
    code, count = pc.LinearCode(check=check), BITS_A_RUN // n // 64 * 64
    messages = pc.pack(np.random.default_rng(2).integers(0, 2, (count, code.k), np.uint8))
    codewords = code.encode(messages)
    if (check @ codewords.unpack()[:64].T % 2).any():
        raise RuntimeError("a codeword fails a check")
    if operation == "encode":
        run = functools.partial(code.encode, messages, out=codewords)
    else:
        job = pc.BPDecoder(code), pc.AWGN(ebn0=2.5, rate=code.rate)
        run = functools.partial(pc.simulate, *job, words=count, seed=1, workers=1)
    return lambda: timeit.timeit(run, number=1) / count


def _microseconds_to_encode(n: int) -> float:
    timer = _timer(n, "encode")
    return 1e6 * statistics.median(timer() for _ in range(ROUNDS))


def _time_growth(operation: str, backend: str) -> float:
    """The two lengths take turns, since the machine's speed drifts."""
    long, short = _timer(LONG, operation), _timer(SHORT, operation)
    with pc.use_backend(backend):
        return statistics.median(long() / short() for _ in range(ROUNDS))


def budgets() -> Iterator[Budget]:
    name, growth = "sparse (64800,32400)", "sparse, n = 64,800 against 6,480"
    for ending in (".alist", ".mtx", ".npz"):
        job = f"{name}, start, load {ending} and encode"
        yield Budget(job, "s", lambda ending=ending: _loading(LONG, ending)[0], most=5)
        yield Budget(job, "MB", lambda ending=ending: _loading(LONG, ending)[1] / 1e6, most=300)
    yield Budget(f"{growth}, memory", "x", _memory_growth, most=15)
    for operation, backend in (("encode", BEST), ("simulate", BEST), ("simulate", "c")):
        measure = functools.partial(_time_growth, operation, backend)
        yield Budget(f"{growth}, time to {operation} a frame, `{backend}`", "x", measure, most=15)
    yield Budget(
        "sparse (576,288), encode a frame", "us", lambda: _microseconds_to_encode(576), 0.5
    )
    yield Budget(
        "sparse (6480,3240), pycodes info",
        "s",
        lambda: _run_on_file(SHORT, ".alist", [*PYCODES, "info"])[0],
        most=2,
    )
