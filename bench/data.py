"""Seeded codes and words, and checks that do not rely on the library."""

from __future__ import annotations

import math

import numpy as np

import pycodes as pc

MILLION = 1_000_000
P = 0.01


def bits(seed: int, *shape: int) -> np.ndarray:
    return np.random.default_rng(seed).integers(0, 2, shape, dtype=np.uint8)


def random_generator(n: int, k: int) -> np.ndarray:
    return np.hstack([np.eye(k, dtype=np.uint8), bits(n, k, n - k)])


def random_code(n: int, k: int) -> pc.LinearCode:
    return pc.LinearCode(random_generator(n, k))


def product(words: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    return (words.astype(np.float32) @ matrix.astype(np.float32) % 2).astype(np.uint8)


def plausible(count: float, trials: float, rate: float) -> bool:
    return abs(count - trials * rate) <= 6 * math.sqrt(trials * rate * (1 - rate)) + 3


def same(found, expected: np.ndarray, among=slice(None)) -> bool:
    """Whether words in any form begin with the expected bits, at the rows `among`."""
    if isinstance(found, pc.Packed):
        found = found[: len(expected)].unpack()
    elif isinstance(found, str | list):
        found = np.frombuffer("".join(found).encode(), np.uint8) - ord("0")
    found = np.asarray(found).reshape(-1, expected.shape[1])[: len(expected)]
    return np.array_equal(found[among], expected[among])


def in_form(words: np.ndarray, form: str, count: int):
    """`count` words, repeating these. A single word has no batch axis."""
    if form == "packed":
        sample = pc.pack(words)
        return pc.Packed(np.resize(sample.array, (count, *sample.array.shape[1:])), sample.n)
    words = words[0] if count == 1 else np.resize(words, (count, words.shape[1]))
    return pc.to_text(words) if form == "text" else words.astype(form)


def size_of(words) -> int:
    if isinstance(words, str | list):
        return len("".join(words))
    return words.array.nbytes if isinstance(words, pc.Packed) else np.asarray(words).nbytes
