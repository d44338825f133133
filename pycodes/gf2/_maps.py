"""Builds maps in the shape that runs fastest, and reads matrices back from them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._backend import kernels
from .._backend.layout import (
    Array,
    Bits,
    Slots,
    new_slots,
    packed,
    slot_for,
    slots_to_limbs,
    to_bits,
    to_limbs,
    to_slots,
)
from .._backend.maps import Chain, Circuit, CopiedRuns, Map, Matrix, Remainder, Run
from .._backend.python.maps import apply

MOST_RUNS_COPIED = 64
"""Bits that are scattered over more runs than this may be moved faster by a circuit."""


def apply_map(map: Map, words: Slots) -> Slots:
    result = new_slots(len(words), map.out_bits)
    kernels().apply(map, packed(np.ascontiguousarray(words)), packed(result), len(words))
    return result


def unit_words(bits: int, positions: Array) -> Slots:
    words = np.zeros((len(positions), slot_for(bits)), np.uint8)
    words[np.arange(len(positions)), positions >> 3] = 1 << (positions & 7)
    return words


def index_batches(count: int, bits: int) -> Iterator[Array]:
    """The numbers below `count`, in pieces small enough to make a word of each."""
    step = max(1, (1 << 22) // max(8, slot_for(bits)))
    return (np.arange(first, min(first + step, count)) for first in range(0, count, step))


def constant_of(map: Map) -> Slots:
    return apply_map(map, np.zeros((1, slot_for(map.in_bits)), np.uint8))


def rows_of(map: Map) -> Slots:
    """What each input bit adds to the output."""
    rows = new_slots(map.in_bits, map.out_bits)
    if isinstance(map, Matrix):
        rows[:] = map.rows.view(np.uint8)[:, : rows.shape[1]]
        return rows
    for positions in index_batches(map.in_bits, max(map.in_bits, map.out_bits)):
        rows[positions] = apply_map(map, unit_words(map.in_bits, positions))
    return rows ^ constant_of(map)


def matrix_of(map: Map) -> Bits:
    return to_bits(rows_of(map), map.out_bits)


def matrix_map(matrix: Bits, constant: Bits | None = None) -> Matrix:
    shift = None if constant is None else to_limbs(constant[None])
    return Matrix(len(matrix), matrix.shape[1], to_limbs(matrix), shift)


def _is_tiny(map: Map) -> bool:
    """Whether NumPy can run it on a few words in less time than it takes to prepare it for C."""
    if max(map.in_bits, map.out_bits) > 64:
        return False
    if isinstance(map, CopiedRuns):
        return map.inner is None or _is_tiny(map.inner)
    if isinstance(map, Chain):
        return _is_tiny(map.inner) and _is_tiny(map.outer)
    return isinstance(map, Matrix | Remainder)


def as_matrix_if_short(map: Map, longest_input: int = 64) -> Map:
    """One matrix in place of several steps, where the words are short enough for that to pay."""
    if isinstance(map, Matrix) or max(map.in_bits, map.out_bits) > longest_input:
        return map
    units_and_zero = to_slots(np.eye(map.in_bits + 1, map.in_bits, dtype=np.uint8))
    images = slots_to_limbs((apply if _is_tiny(map) else apply_map)(map, units_and_zero))
    return Matrix(map.in_bits, map.out_bits, images[:-1] ^ images[-1], images[-1:].copy())


def runs_between(sources: Any, targets: Any) -> tuple[Run, ...]:
    """The fewest runs that copy bit sources[i] to targets[i], for each i in turn."""
    sources, targets = np.asarray(sources, np.int64), np.asarray(targets, np.int64)
    breaks = np.ones(len(sources) + 1, bool)
    breaks[1:-1] = (sources[1:] - sources[:-1] != 1) | (targets[1:] - targets[:-1] != 1)
    edges = breaks.nonzero()[0]
    starts, lengths = edges[:-1], edges[1:] - edges[:-1]
    return tuple(map(Run, sources[starts].tolist(), targets[starts].tolist(), lengths.tolist()))


def _moving_map(in_bits: int, out_bits: int, sources: Any, targets: Any) -> Map:
    """Copies bit sources[i] to targets[i], among zeros."""
    runs = runs_between(sources, targets)
    if len(runs) <= max(MOST_RUNS_COPIED, (in_bits + out_bits) // 24):
        return as_matrix_if_short(CopiedRuns(in_bits, out_bits, runs))
    # The only gate has no terms, so its signal is zero.
    outputs = np.full(out_bits, in_bits, np.uint32)
    outputs[targets] = sources
    return Circuit(in_bits, out_bits, np.zeros(2, np.uint32), np.zeros(0, np.uint32), outputs)


def selection_map(n: int, positions: Any) -> Map:
    """Takes these positions out of a word."""
    return _moving_map(n, len(positions), positions, np.arange(len(positions)))


def insertion_map(n: int, positions: Any) -> Map:
    """Puts a short word at these positions among zeros."""
    return _moving_map(len(positions), n, np.arange(len(positions)), positions)


def chained(inner: Map, outer: Map) -> Map:
    return Chain(inner.in_bits, outer.out_bits, inner, outer)
