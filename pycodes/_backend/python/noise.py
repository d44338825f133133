"""Channels, drawn from NumPy's own SFC64. docs/noise.md defines the bits that a seed gives."""

from __future__ import annotations

import numpy as np

from ..layout import Array, Bits, Limbs, Slots, slot_for, to_slots
from ..plans.channels import FAIR_BITS, GAP_BATCH, BitLaw, Burst, FixedWeight


class Generator:
    """Eight SFC64 generators side by side, from a seed of shape (3, 8)."""

    def __init__(self, seed: Limbs) -> None:
        self._seed = seed
        self._lanes: list[np.random.SFC64] = []

    def rows(self, count: int) -> Limbs:
        for a, b, c in self._seed.T.tolist()[len(self._lanes) :]:  # started on first use
            lane = np.random.SFC64(0)
            state = lane.state
            state["state"]["state"][:] = a, b, c, 1
            lane.state = state
            self._lanes.append(lane)
        return np.stack([lane.random_raw(count) for lane in self._lanes], axis=1)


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


class Gaps:
    """The positions of rare events on an endless line, counted from what has been passed."""

    def __init__(self, tables: Limbs, seed: Limbs) -> None:
        self._tables, self._generator = tables, Generator(seed)
        self._events = np.zeros(0, np.int64)
        self._drawn = 0  # all events before this position are known
        self._batches = 1

    def _draw(self) -> None:
        levels = len(self._tables)
        draws = self._generator.rows(self._batches * levels * GAP_BATCH // 8)
        skips: Array = np.zeros((self._batches, GAP_BATCH), np.uint64)
        for table, level in zip(
            self._tables, draws.reshape(-1, levels, GAP_BATCH).swapaxes(0, 1), strict=True
        ):
            entries = table.take(level.astype(np.uint8))
            skips = skips << 8 | np.minimum(level, entries) & 255
        longest = 255 << 8 * (levels - 1)
        skips = skips.reshape(-1).view(np.int64)
        happens = skips < longest
        ends = self._drawn + np.cumsum(np.minimum(skips + 1, longest))
        self._events = np.concatenate([self._events, ends[happens] - 1])
        self._drawn = int(ends[-1])

    def before(self, end: int) -> Array:
        while len(self._tables) and self._drawn < end:
            self._draw()
            if self._drawn < end:
                self._batches = min(2 * self._batches, 64)
        return self._events[: np.searchsorted(self._events, end)]

    def advance(self, length: int) -> None:
        passed = len(self.before(length))
        self._events = self._events[passed:] - length
        self._drawn -= length


class BitSource:
    """Independent bits, from two seeds."""

    def __init__(self, law: BitLaw, seeds: Limbs) -> None:
        self._law = law
        self._coarse, self._rest = ByteSource(law, seeds[0]), Gaps(law.gaps, seeds[1])

    def take(self, size: int) -> Bits:
        """The next 8 * size bits."""
        if self._law.depth:
            bits = np.unpackbits(self._coarse.take(size), bitorder="little")
        else:
            bits = np.zeros(8 * size, np.uint8)
        bits[self._rest.before(8 * size)] = 1
        self._rest.advance(8 * size)
        bits ^= self._law.inverted
        return bits


class BurstSource:
    """Draws bits for both states, and keeps those of the state that the chain is in."""

    def __init__(self, plan: Burst, seeds: Limbs, first_draw: int) -> None:
        self._flips = BitSource(plan.good, seeds[0:2]), BitSource(plan.bad, seeds[2:4])
        self._changes = Gaps(plan.leave_good, seeds[4]), Gaps(plan.leave_bad, seeds[5])
        self._state = int(first_draw >> 1 < plan.start_bad)

    def _states(self, length: int) -> Array:
        # Each state's changes are on its own clock, which runs only while the chain is in it.
        stays = [
            np.diff(self._changes[state].before(length) + 1, prepend=0, append=2 * length + 1)
            for state in (self._state, 1 - self._state)
        ]
        pairs = min(map(len, stays))
        in_turn = np.stack([stay[:pairs] for stay in stays], axis=1).reshape(-1)
        changes = np.cumsum(np.append(in_turn, stays[0][pairs : pairs + 1]))
        changes = changes[changes <= length]
        toggles = np.zeros(length + 1, np.uint8)
        toggles[changes] = 1
        states = np.bitwise_xor.accumulate(toggles) ^ self._state
        self._state, in_bad = int(states[-1]), int(np.count_nonzero(states[:-1]))
        self._changes[0].advance(length - in_bad)
        self._changes[1].advance(in_bad)
        return states[:-1]

    def take(self, size: int) -> Bits:
        good, bad = (source.take(size) for source in self._flips)
        return np.where(self._states(8 * size), bad, good)


class PatternSource:
    """Floyd's sampling: one draw for each flip, and every set of positions equally likely."""

    def __init__(self, plan: FixedWeight, seed: Limbs) -> None:
        self._weight, self._draws = plan.weight, ByteSource(FAIR_BITS, seed)

    def patterns(self, bits: int, count: int) -> Slots:
        draws = self._draws.take(8 * count * self._weight).view(np.uint64)
        draws = draws.reshape(count, self._weight)
        bounds = np.arange(bits - self._weight + 1, bits + 1, dtype=np.uint64)
        scaled = (draws >> 32) * bounds + ((draws & 0xFFFFFFFF) * bounds >> 32) >> 32
        patterns, rows = np.zeros((count, bits), np.uint8), np.arange(count)
        for last, position in enumerate(scaled.astype(np.int64).T, bits - self._weight):
            patterns[rows, np.where(patterns[rows, position], last, position)] = 1
        return to_slots(patterns)


def uniform_words(source: ByteSource, bits: int, count: int) -> Slots:
    words = source.take(count * slot_for(bits)).reshape(count, slot_for(bits))
    return words & to_slots(np.ones((1, bits), np.uint8))
