"""The avx512 backend gives some jobs to the kernels of avx2."""

import pytest

import pycodes as pc

from ..helpers import python

pytestmark = pytest.mark.skipif("avx512" not in pc.backends(), reason="this CPU has no AVX-512")

SPY = """
import numpy as np, pycodes as pc
from pycodes._backend.native import lib, widths

names, used = {lib.pcx_backend(name.encode()): name for name in ("avx2", "avx512")}, []
choose = widths.Tables.for_job
widths.Tables.for_job = lambda *job: used.append(choose(*job)) or used[-1]

def width(job):
    with pc.use_backend("c"):
        expected = job()
    used.clear()
    with pc.use_backend("avx512"):
        assert np.array_equal(job(), expected)
    return names[used[-1]]

def errors(code, p, words):
    return pc.simulate(code, p, words=words, seed=1, workers=1).bit_error.count

golay, words = pc.GolayCode(), np.random.default_rng(1).integers(0, 2, (50_000, 23), np.uint8)
print(
    width(lambda: golay.decode(words[0])),
    width(lambda: golay.decode(words[:500])),
    width(lambda: golay.decode(words)),
    width(lambda: errors(golay, 0.05, 1 << 17)),
    width(lambda: errors(pc.BCHCode(4200, 4096), 0.002, 256)),
)
"""


def test_small_and_scalar_jobs_get_narrow_vectors_and_the_same_answers():
    result = python("-c", SPY, text=True)
    assert not result.stderr
    assert result.stdout.split() == ["avx2", "avx2", "avx512", "avx512", "avx2"]
