"""Random bits, drawn from NumPy's own SFC64. docs/noise.md defines the bits that a seed gives."""

from __future__ import annotations

import functools
from collections.abc import Callable

import numpy as np

from ..bit_laws import BLOCK_BITS, FAIR_BITS, BitLaw, DartLaw
from ..layout import Array, Bits, Limbs, Slots, slot_for, to_slots
from ..plans import Corrupt


class Generator:
    """Eight SFC64 generators side by side, from a seed of shape (3, 8)."""

    def __init__(self, seed: Limbs) -> None:
        self._states = np.ones((8, 4), np.uint64)
        self._states[:, :3] = seed.T

    @functools.cached_property
    def _engine(self) -> np.random.SFC64:
        """It is slow to make, so it takes each lane's state in turn."""
        return np.random.SFC64(0)

    def rows(self, count: int) -> Limbs:
        rows = np.empty((count, 8), np.uint64)
        if count:
            engine, whole = self._engine, self._engine.state
            for lane, state in enumerate(self._states):
                whole["state"]["state"] = state
                engine.state = whole
                rows[:, lane] = engine.random_raw(count)
                state[:] = engine.state["state"]["state"]
        return rows


class ByteSource:
    """Bytes whose bits are set with chance digits / 2^depth."""

    def __init__(self, law: BitLaw, seed: Limbs) -> None:
        self._law, self._generator = law, Generator(seed)
        self._spare = np.zeros(0, np.uint8)

    def take(self, size: int) -> Array:
        rows = max(0, -((len(self._spare) - size) // 64))
        fair = self._generator.rows(rows * self._law.depth).reshape(rows, self._law.depth, 8)
        bits = fair[:, 0].copy()
        for digit in range(1, self._law.depth):
            if self._law.digits >> digit & 1:
                bits |= fair[:, digit]
            else:
                bits &= fair[:, digit]
        available = np.concatenate([self._spare, bits.view(np.uint8).reshape(-1)])
        self._spare = available[size:].copy()
        return available[:size]


def alias_outcomes(table: Limbs, draws: Limbs) -> Array:
    """Walker's alias method. The low bits of a draw pick an entry. The entry is a threshold for the
    draw, with the other outcome in its own low bits."""
    low_bits = len(table) - 1
    return np.asarray(np.minimum(draws, table[draws & low_bits]) & low_bits, np.int64)


class Darts:
    """The positions that darts hit on an endless line of blocks."""

    def __init__(self, law: DartLaw, seeds: Limbs) -> None:
        self._law = law
        self._counter, self._thrower = ByteSource(FAIR_BITS, seeds[0]), Generator(seeds[1])
        # The last block's darts that lie past what was taken wait here for the next call.
        self._ahead = np.zeros(0, np.int64)
        self._covered = 0

    def take(self, length: int) -> Array:
        if not len(self._law.table):
            return self._ahead
        blocks = max(0, -((self._covered - length) // BLOCK_BITS))
        draws = self._counter.take(8 * blocks).view(np.uint64)
        counts = self._law.least + alias_outcomes(self._law.table, draws)
        # A block takes whole rows of 32 darts, and leaves the rest of its last row unused.
        rows = -(-counts // 32)
        darts = self._thrower.rows(int(rows.sum())).view(np.uint16).reshape(-1) % BLOCK_BITS
        block = np.repeat(np.arange(blocks), 32 * rows)
        used = np.arange(len(darts)) < (32 * (np.cumsum(rows) - rows) + counts)[block]
        hits = np.concatenate([self._ahead, (self._covered + block * BLOCK_BITS + darts)[used]])
        self._ahead = hits[hits >= length] - length
        self._covered += blocks * BLOCK_BITS - length
        return hits[hits < length]


class BitSource:
    """Independent bits, from three seeds."""

    def __init__(self, law: BitLaw, seeds: Limbs) -> None:
        self._law = law
        self._coarse, self._darts = ByteSource(law, seeds[0]), Darts(law.darts, seeds[1:])

    def take(self, size: int) -> Bits:
        """The next 8 * size bits."""
        hits = self._darts.take(8 * size)
        if self._law.depth:
            bits = np.unpackbits(self._coarse.take(size), bitorder="little")
            bits[hits] = 1
        else:
            bits = np.zeros(8 * size, np.uint8)
            np.add.at(bits, hits, np.uint8(1))
            bits &= 1
        bits ^= self._law.inverted
        return bits


def adding_flips(take: Callable[[int], Bits]) -> Corrupt:
    """A channel whose flips lie on one line, of which `take` gives the next 8 * size bits."""

    def corrupt(words: Slots, bits: int) -> Slots:
        length = bits * len(words)
        return words ^ to_slots(take(-(-length // 8))[:length].reshape(len(words), bits))

    return corrupt


def uniform_words(source: ByteSource, bits: int, count: int) -> Slots:
    words = source.take(count * slot_for(bits)).reshape(count, slot_for(bits))
    return words & to_slots(np.ones((1, bits), np.uint8))
