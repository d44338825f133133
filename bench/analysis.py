"""Rows for weight distributions and minimum distances, on one thread, from a new code each time."""

from __future__ import annotations

import functools

import numpy as np

import pycodes as pc

from . import peers
from .data import random_generator
from .harness import Contender, Row, ours


def _has_the_right_moments(counts, generator) -> bool:
    """With no zero or repeated column, the weights have the mean and the variance of n fair
    bits."""
    k, n = generator.shape
    sums = [
        sum(int(count) * (n - 2 * w) ** power for w, count in enumerate(counts))
        for power in range(3)
    ]
    return sums == [2**k, 0, n * 2**k]


def _weights():
    generator = random_generator(64, 28)
    check = functools.partial(_has_the_right_moments, generator=generator)
    yield from ours(lambda: pc.LinearCode(generator).weight_distribution(workers=1), 2**28, check)
    if peers.komm:  # a subcode, as komm would take a minute on the whole
        rows = generator[:22].astype(int)
        expected = pc.LinearCode(rows).weight_distribution()

        def run():
            return peers.komm.BlockCode(generator_matrix=rows).codeword_weight_distribution()

        yield Contender("komm", run, 2**22, lambda counts: np.array_equal(counts, expected))


def _distance(n: int, k: int):
    generator = random_generator(n, k)
    witness = pc.LinearCode(generator).minimum_weight_word()
    is_codeword = np.array_equal(witness[:k].astype(int) @ generator % 2, witness)

    def check(distance):
        return is_codeword and distance == witness.sum()

    yield from ours(lambda: pc.LinearCode(generator).minimum_distance(), 1, check)
    if peers.guava:
        yield Contender("GUAVA", lambda: peers.guava_distance(generator), 1, check, unprepared=True)


def rows():
    yield Row("Analysis", "weight distribution, random (64,28)", "words", _weights, {"komm": 60})
    for n, k in ((100, 50), (128, 64)):
        job = f"minimum distance, random ({n},{k})"
        yield Row("Analysis", job, "codes", functools.partial(_distance, n, k), {"GUAVA": 3})
