"""Affine maps over GF(2), from words of `in_bits` to words of `out_bits`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._support.objects import lazy
from .layout import Array, Limbs, all_sums, limbs_for, to_limbs

MOST_SHUFFLED_LIMBS = 4
"""Longer rows of a matrix are added faster whole than they are looked up by shuffles."""

LARGEST_BYTE_TABLE = 1 << 21
"""Past this many bytes a matrix is tabulated by nibbles, in an eighth of the space."""


@dataclass(frozen=True, eq=False)
class Map:
    in_bits: int
    out_bits: int

    @lazy
    def cost(self) -> float:
        raise NotImplementedError


def _tabulate(rows: Limbs, group_bits: int) -> Limbs:
    """Shape (groups, 2^group_bits, limbs): the sums of each group of rows."""
    by_place = rows.reshape(-1, group_bits, rows.shape[1]).swapaxes(0, 1)
    return np.ascontiguousarray(all_sums(by_place).swapaxes(0, 1))


@dataclass(frozen=True, eq=False)
class Matrix(Map):
    """The sum of `constant` and of the rows that the input's ones pick."""

    rows: Limbs
    constant: Limbs | None = None

    @lazy
    def cost(self) -> float:
        return 2 + self.in_bits * limbs_for(self.out_bits) / 8

    @property
    def group_bits(self) -> int:
        return 8 if 32 * self.rows.nbytes <= LARGEST_BYTE_TABLE else 4

    def _table(self, group_bits: int, multiple: int) -> Limbs:
        height = max(1, -(-self.in_bits // multiple)) * multiple
        padded = np.zeros((height, limbs_for(self.out_bits)), np.uint64)
        padded[: self.in_bits] = self.rows
        table = _tabulate(padded, group_bits)
        if self.constant is not None:
            table[0] ^= self.constant
        return table

    @lazy
    def table(self) -> Limbs:
        """The table covers whole bytes of input, so that no padding bit can lead outside it."""
        return self._table(self.group_bits, 8)

    @lazy
    def shuffles(self) -> Array | None:
        """The table for short outputs, by output limb, input limb, input byte, output byte, nibble
        and value."""
        limbs = limbs_for(self.out_bits)
        if limbs > 1 and (limbs > MOST_SHUFFLED_LIMBS or limbs * limbs_for(self.in_bits) > 64):
            return None
        table = self._table(4, 64).view(np.uint8).reshape(-1, 8, 2, 16, limbs, 8)
        return np.ascontiguousarray(table.transpose(4, 0, 1, 5, 2, 3))


@dataclass(frozen=True, eq=False)
class Remainder(Map):
    """m(x) x^r mod g(x), where m is `length` input bits from `start` on, and r is `out_bits`.

    Bit i of m and of the result is the coefficient of x^i; with `descending`, both are reversed.
    """

    start: int
    length: int
    generator: int
    descending: bool

    @lazy
    def cost(self) -> float:
        return 10 + self.length * limbs_for(self.out_bits) / 8

    @lazy
    def table(self) -> Limbs:
        """The remainder of each byte of a limb, as a state whose limb 0 has the highest powers."""
        r, limbs = self.out_bits, limbs_for(self.out_bits)
        remainder, as_bytes = self.generator ^ 1 << r, bytearray()
        for _ in range(64):
            as_bytes += (remainder << 64 * limbs - r).to_bytes(8 * limbs, "little")
            remainder <<= 1
            if remainder >> r:
                remainder ^= self.generator
        powers = np.unpackbits(np.frombuffer(as_bytes, np.uint8), bitorder="little").reshape(64, -1)
        rows = to_limbs(powers[::-1, ::-1]) if self.descending else to_limbs(powers)[:, ::-1]
        return _tabulate(rows, 8)

    @lazy
    def factors(self) -> tuple[int, ...]:
        """The remainders of x^256 and x^320, which fold a dividend's top two limbs into the four
        below if r <= 128. Their low limbs come first, each pair in the order of the dividend."""
        remainders = [1]
        for _ in range(320):
            shifted = remainders[-1] << 1
            remainders.append(shifted ^ self.generator if shifted >> self.out_bits else shifted)
        # A product of reversed limbs comes out one power too high.
        powers = (319, 255) if self.descending else (256, 320)
        limbs = [
            remainders[power] >> shift & (1 << 64) - 1 for shift in (0, 64) for power in powers
        ]
        return tuple(int(f"{limb:064b}"[::-1], 2) if self.descending else limb for limb in limbs)


class Run(NamedTuple):
    source: int
    target: int
    length: int


@dataclass(frozen=True, eq=False)
class CopiedRuns(Map):
    """The sum of runs copied from the input, and of runs copied from the input's image under
    `inner`. A systematic encoder copies the message, and computes only the checks."""

    runs: tuple[Run, ...]
    inner: Map | None = None
    inner_runs: tuple[Run, ...] = ()
    constant: Limbs | None = None
    """One word that is added to the sum."""
    mirrors_bytes: bool = False
    """Whether each byte of the sum is reversed before that. The output must be whole bytes."""

    @lazy
    def moves_whole_bytes(self) -> bool:
        sizes = (self.in_bits, self.out_bits, *(part for run in self.runs for part in run))
        only_copies = self.inner is None and self.constant is None and not self.mirrors_bytes
        return only_copies and not any(size % 8 for size in sizes)

    @lazy
    def _copying_cost(self) -> float:
        return sum(2 + run.length / 64 for run in self.runs + self.inner_runs)

    @lazy
    def cost(self) -> float:
        inner_cost = self.inner.cost if self.inner else 0
        return 2 + (self.in_bits + self.out_bits) / 64 + self._copying_cost + inner_cost


@dataclass(frozen=True, eq=False)
class InterleavedMap(Map):
    """`inner` on each of `depth` parts. On one side the parts lie end to end. On the other they
    are interleaved: bit i of part j is at i * depth + j."""

    inner: Map
    depth: int
    input_interleaved: bool

    @lazy
    def cost(self) -> float:
        return self.depth * (self.inner.cost + 4) + self.in_bits + self.out_bits


@dataclass(frozen=True, eq=False)
class Butterfly(Map):
    """The polar transform of a word whose length is a power of two. Output bit j is the sum of the
    input bits i whose index has all the ones of j. It is its own inverse."""

    chosen: Array | None = None
    """If one side is shorter, the positions that it stands for, in rising order. The other inputs
    are zero, or the other outputs are dropped."""

    @property
    def n(self) -> int:
        return max(self.in_bits, self.out_bits)

    @lazy
    def cost(self) -> float:
        return 2 + limbs_for(self.n) * self.n.bit_length() / 2

    def slides(self, chosen: Array) -> tuple[Limbs, Array]:
        """The table and the starts that csrc/kernels/butterfly.c describes."""
        starts = np.searchsorted(chosen, 64 * np.arange(limbs_for(self.n) + 1))
        distances = chosen % 64 - (np.arange(len(chosen)) - starts[chosen // 64])
        marks = np.zeros((7, self.n), np.uint8)
        marks[0, chosen] = 1
        for step in range(6):
            marks[step + 1, chosen - distances % (1 << step)] = distances >> step & 1
        return to_limbs(marks), starts


@dataclass(frozen=True, eq=False)
class Chain(Map):
    """`inner`, then `outer`."""

    inner: Map
    outer: Map

    @lazy
    def cost(self) -> float:
        return self.inner.cost + self.outer.cost


@dataclass(frozen=True, eq=False)
class Circuit(Map):
    """A network of XOR gates, which suits a sparse matrix. It runs on 64 words or more at once.

    Its signals are the input bits and then the gates. Gate i is the sum of the earlier signals
    terms[starts[i] : starts[i + 1]], and output bit j is signal outputs[j].
    """

    starts: Array
    terms: Array
    outputs: Array

    @lazy
    def cost(self) -> float:
        return 4 + (self.in_bits + self.out_bits) / 12 + (len(self.starts) + len(self.terms)) / 64
