"""Brute-force references, in plain NumPy, and the codes that the shared tests run on."""

import functools
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import pycodes as pc

DATA = Path(__file__).parent / "data"
ROOT = Path(__file__).parent.parent
REFERENCE = json.loads((DATA / "reference.json").read_text())


def random_bits(seed, *shape):
    return np.random.default_rng(seed).integers(0, 2, shape, dtype=np.uint8)


def all_words(n):
    """In the order of strings."""
    return (np.arange(1 << n)[:, None] >> np.arange(n - 1, -1, -1) & 1).astype(np.uint8)


def times(a, b):
    sums = np.asarray(a, np.float32) @ np.asarray(b, np.float32)  # exact up to 2^24
    return (sums.astype(np.int32) & 1).astype(np.uint8)


def sorted_set(words):
    """The distinct words in the order of strings. np.unique is far slower at this."""
    distinct = sorted(set(map(bytes, np.ascontiguousarray(words, np.uint8))))
    return np.frombuffer(bytearray().join(distinct), np.uint8).reshape(
        len(distinct), words.shape[1]
    )


def span(generator):
    return sorted_set(times(all_words(len(generator)), generator))


@functools.lru_cache(maxsize=4)
def _random_generator(seed, n, k):
    generator = np.hstack([np.eye(k, dtype=np.uint8), random_bits(seed, k, n - k)])
    mixing = np.tril(random_bits(seed + 1, k, k), -1) + np.eye(k, dtype=np.uint8)
    generator = times(mixing, generator) if seed % 2 else generator
    return generator[:, np.random.default_rng(seed).permutation(n)]


def random_code(seed, n, k):
    """Of dimension exactly k, with its columns in random order."""
    return pc.LinearCode(_random_generator(seed, n, k))


def errors_of_weight(seed, count, n, weight):
    order = np.random.default_rng(seed).random((count, n)).argsort(axis=1)
    return (order < np.reshape(weight, (-1, 1))).astype(np.uint8)


def brute_force_correct(codewords, received, radius=None):
    """(codewords, status), with a tie going to the smallest error pattern as a string."""
    n = received.shape[1]
    places = 1 << np.arange(n - 1, -1, -1)
    values = (received @ places)[:, None] ^ (codewords @ places)
    weights = np.bitwise_count(values).astype(np.int64)
    least = weights.min(axis=1)
    best = codewords[((weights << n) + values).argmin(axis=1)]
    status = np.where((weights == least[:, None]).sum(axis=1) > 1, 2, least > 0)
    failed = least > (n if radius is None else radius)
    return np.where(failed[:, None], received, best), np.where(failed, 3, status)


def assert_equal(found, expected, message=""):
    """NumPy's assert_equal, which is slow, is asked only about what is not plainly equal."""
    if not _plainly_equal(found, expected):
        np.testing.assert_equal(found, expected, err_msg=message)


def _plainly_equal(a, b):
    if type(a) is type(b) is np.ndarray:
        return np.array_equal(a, b)
    if type(a) is type(b) and type(a) in (list, tuple):
        return len(a) == len(b) and all(map(_plainly_equal, a, b))
    return False


def same_on_every_backend(compute):
    """Runs `compute` on each backend, and returns what the Python one gave."""
    results = []
    for name in pc.backends():
        with pc.use_backend(name):
            results.append(compute())
        if name != "python":
            assert_equal(results[-1], results[0], f"{name} differs from python")
    return results[0]


def fields(correction):
    return [correction.message, correction.codeword, correction.errors, correction.status]


def python(*arguments, env=None, **options):
    command = [sys.executable, *map(str, arguments)]
    env = os.environ | (env or {})
    return subprocess.run(command, capture_output=True, env=env, timeout=120, **options)


def nordstrom_robinson():
    """The Golay codewords that are zero on an octad, or have there its last point and one more."""
    words = pc.GolayCode(extended=True).codewords()
    octad = np.flatnonzero(words[words.sum(axis=1) == 8][0])
    ones = words[:, octad].sum(axis=1)
    chosen = words[(ones == 0) | ((ones == 2) & (words[:, octad[-1]] == 1))]
    return pc.Codebook(np.delete(chosen, octad, axis=1))


# Its roots are a^-4 to a^4, which is a run of nine that does not start at a.
REVERSIBLE = pc.BCHCode(127, 113).generator_polynomial
REVERSIBLE = REVERSIBLE * REVERSIBLE.reciprocal() * "x + 1"

# Each with the number of errors that its own decoder must always correct.
CATALOGUE = {
    "generator": (lambda: pc.LinearCode(["1101000", "0110100", "0011010", "0001101"]), 1),
    "check": (lambda: pc.LinearCode(check=["10101010", "01100110", "00011110", "11111111"]), 1),
    "codebook": (
        lambda: pc.Codebook({"00": "00001", "01": "01110", "10": "10111", "11": "11000"}),
        1,
    ),
    "nordstrom-robinson": (nordstrom_robinson, 2),
    "parity": (lambda: pc.ParityCode(8), 0),
    "odd parity": (lambda: pc.ParityCode(6, odd=True), 0),
    "long odd parity": (lambda: pc.ParityCode(1500, odd=True), 0),
    "repetition": (lambda: pc.RepetitionCode(3, k=3), 1),
    "bit repetition": (lambda: pc.RepetitionCode(6, k=70, layout="bit"), 2),
    "block repetition": (lambda: pc.RepetitionCode(4, k=70), 1),
    "whole-limb repetition": (lambda: pc.RepetitionCode(3, k=640), 1),
    "long repetition": (lambda: pc.RepetitionCode(131), 65),
    "hamming": (lambda: pc.HammingCode(3), 1),
    "positional hamming": (lambda: pc.HammingCode(k=100, layout="positional"), 1),
    "matlab hamming": (lambda: pc.HammingCode(5, layout="matlab"), 1),
    "extended hamming": (lambda: pc.HammingCode(3, extended=True), 1),
    "long hamming": (lambda: pc.HammingCode(10), 1),
    "golay": (pc.GolayCode, 3),
    "extended golay": (lambda: pc.GolayCode(extended=True), 3),
    "hsiao": (lambda: pc.HsiaoCode(64), 1),
    "short hsiao": (lambda: pc.HsiaoCode(32), 1),
    "varshamov-tenengolts": (lambda: pc.VTCode(12), 0),
    "lexicode": (lambda: pc.Lexicode(17, 5), 2),
    "simplex": (lambda: pc.SimplexCode(5), 7),
    "long simplex": (lambda: pc.SimplexCode(9), 127),
    "cyclic": (lambda: pc.CyclicCode(15, "x^8+x^7+x^6+x^4+1", systematic=False), 2),
    "crc": (lambda: pc.PolynomialCode(616, 0x11021, descending=True), 1),
    "residue": (lambda: pc.QuadraticResidueCode(31), 3),
    "bch": (lambda: pc.BCHCode(63, 45), 3),
    "algebraic bch": (lambda: pc.BCHCode(255, 131), 18),
    "sector bch": (lambda: pc.BCHCode(4200, 4096, descending=True), 8),
    "ascending sector bch": (lambda: pc.BCHCode(1100, 1023), 7),
    "ascending long bch": (lambda: pc.BCHCode(1023, 698), 35),
    "multiplied bch": (lambda: pc.BCHCode(600, 550, systematic=False, descending=True), 5),
    "shortened bch": (lambda: pc.BCHCode(127, 99).shorten([30, 77, 78, 126]), 4),
    "bch shortened on checks": (lambda: pc.BCHCode(63, 36).shorten([0, 5, 40]), 5),
    "reed-muller": (lambda: pc.ReedMullerCode(2, 5), 3),
    "long reed-muller": (lambda: pc.ReedMullerCode(3, 8), 15),
    "shortened reed-muller": (lambda: pc.ReedMullerCode(2, 6).shorten([0, 9]), 7),
    "polar": (lambda: pc.PolarCode(32, 16), 1),
    "polar with a crc": (lambda: pc.PolarCode(512, 100, crc=11), 7),
    "interleaved hamming": (lambda: pc.HammingCode(3).interleave(5), 1),
    "interleaved hsiao": (lambda: pc.HsiaoCode(64).interleave(11), 1),
    "interleaved odd parity": (lambda: pc.ParityCode(3, odd=True).interleave(3), 0),
    "extended bch": (lambda: pc.BCHCode(128, 99, descending=True, extended=True), 4),
    "punctured bch": (lambda: pc.BCHCode(127, 64).puncture([3, 70, 71]), 8),
    "bch with parity": (lambda: pc.BCHCode(63, 30).extend(), 6),
    "permuted bch": (lambda: pc.BCHCode(63, 36).permute([5 * i % 63 for i in range(63)]), 5),
    "reversible cyclic": (lambda: pc.CyclicCode(127, REVERSIBLE), 4),
    "crc-32": (lambda: pc.PolynomialCode(104, 0x104C11DB7), 3),
    "long residue": (lambda: pc.QuadraticResidueCode(71), 5),
    "shortened interleaved": (lambda: pc.GolayCode(True).interleave(2).shorten([1, 2]), 3),
    "quasi-cyclic": (lambda: pc.QuasiCyclicCode([[0, 0, 0, 0], [0, 1, 2, 4], [0, 2, -1, 1]], 5), 1),
    "ldpc": (lambda: pc.LDPCCode(30, 14), 1),
    "offset bch": (lambda: pc.BCHCode(15, 5, descending=True).offset(0x5412), 3),
    "offset sector bch": (lambda: pc.BCHCode(1100, 1023).offset(random_bits(1, 1100)), 7),
    "offset hamming": (lambda: pc.HammingCode(4, extended=True).offset(0xBEEF), 1),
    "offset reed-muller": (lambda: pc.ReedMullerCode(2, 5).offset(0xC0FFEE).shorten([9]), 3),
    "offset repetition": (lambda: pc.RepetitionCode(5, k=30).offset(random_bits(1, 150)), 2),
    "even bch": (lambda: pc.BCHCode(127, t=5, even=True), 5),
    "bch in a larger field": (lambda: pc.BCHCode(k=80, t=3, m=9, descending=True), 3),
    "subcode": (lambda: pc.BCHCode(127, 92).subcode(range(3, 80)), 5),
    "named crc": (lambda: pc.CRCCode("CRC-32", k=72), 0),
    "long reflected crc": (lambda: pc.CRCCode("CRC-16/KERMIT", k=1000), 0),
    "crc by parameters": (lambda: pc.CRCCode(0x1D5, k=21, init=7, xorout=0x80), 0),
    "interleaved offset": (lambda: pc.HsiaoCode(64).offset(0x3C1).interleave(5), 1),
}
# Codes never change, so the tests share each one, and with it the tables that it has built.
CATALOGUE = {name: (functools.cache(make), radius) for name, (make, radius) in CATALOGUE.items()}


# A folder of other projects' matrices, which cannot be kept here, with n, k and d in SOURCES.tsv.
SAMPLES = Path(os.environ.get("PYCODES_SAMPLE_MATRICES", ROOT.parent / "shared/data/matrices"))


def sample_code(name):
    if not (SAMPLES / name).exists():
        pytest.skip("no folder of sample matrices")
    return pc.load_code(SAMPLES / name, "check")
