"""Plans: immutable descriptions of decoders and channels that every backend can run.

A plan names its kernel in the C core. Each field of that kernel's parameter struct is filled from
the plan's attribute of the same name. The plan also holds the same algorithm in NumPy, which the
Python backend runs, and which the C core must equal bit for bit.

A `cost` is a rough time for one word in C, in nanoseconds. It sizes the slices that keep each call
short, and the estimates by which long jobs are refused.
"""

from __future__ import annotations

import enum
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from .._support.objects import lazy
from .layout import Array, Limbs, Slots, Status, nonzero_rows, to_bits
from .llrs import LevelScales, LLRs, equally_reliable, signs
from .maps import Map


class Signal(enum.Enum):
    """What a channel gives, and a decoder takes."""

    BITS = "bits"
    LLRS = "LLRs"


class CodeMaps(NamedTuple):
    encoder: Map
    checker: Map
    """It takes a word to its syndrome: n - k bits, which are zero for a codeword."""
    reader: Map
    """It takes a codeword to its message."""


@dataclass(frozen=True, eq=False)
class DecoderPlan(ABC):
    kernel: ClassVar[str]
    """The name in csrc/decoders/registry.h."""

    maps: CodeMaps
    can_fail: bool

    @abstractmethod
    def correct(self, words: Slots) -> tuple[Slots, Array]:
        """The codeword and the status of each word, by NumPy."""

    def correct_llrs(self, llrs: LLRs) -> tuple[Slots, Array]:
        return self.correct(signs(llrs))

    @property
    def takes(self) -> Signal:
        return Signal.BITS

    @property
    def calibrated(self) -> bool:
        """Whether it needs true LLRs, rather than ones on any scale. See llrs.py."""
        return False

    @property
    def handles_erasures(self) -> bool:
        """Whether it fills LLRs of zero by itself, and fails where that would be a guess."""
        return False

    @property
    def tile_words(self) -> int:
        """The words that the C kernel wants at a time, or 0 for as many as suit the caches."""
        return 0

    @property
    def mostly_scalar(self) -> bool:
        """Whether the C kernel spends most of its time outside vectors. See native/widths.py."""
        return False

    @property
    def correcting_cost(self) -> float:
        """The cost of a word, less that of finding its syndrome and reading its message."""
        return 4 + self.n / 16

    @lazy
    def cost(self) -> float:
        return self.maps.checker.cost + self.maps.reader.cost + self.correcting_cost

    @lazy
    def n(self) -> int:
        return self.maps.encoder.out_bits

    @lazy
    def k(self) -> int:
        return self.maps.encoder.in_bits


@dataclass(frozen=True, eq=False)
class SoftDecoderPlan(DecoderPlan):
    @property
    def takes(self) -> Signal:
        return Signal.LLRS

    @abstractmethod
    def correct_llrs(self, llrs: LLRs) -> tuple[Slots, Array]:
        """The codeword and the status of each word, by NumPy. "As received" means the signs."""

    def posterior(self, llrs: LLRs) -> LLRs:
        """The soft output, by NumPy. A plan that has one also has pcx_NAME_posterior in C."""
        raise NotImplementedError

    def correct(self, words: Slots) -> tuple[Slots, Array]:
        return self.correct_llrs(equally_reliable(words, self.n))


class RunsInnerPlan:
    """The first base of a plan that hands its LLRs to another, and so has that one's needs."""

    inner: DecoderPlan

    @property
    def calibrated(self) -> bool:
        return self.inner.calibrated

    @property
    def handles_erasures(self) -> bool:
        return self.inner.handles_erasures

    @property
    def tile_words(self) -> int:
        return self.inner.tile_words

    @property
    def mostly_scalar(self) -> bool:
        return self.inner.mostly_scalar


def with_status(
    words: Slots, codewords: Slots, failed: Array | None = None, tied: Array | None = None
) -> tuple[Slots, Array]:
    """What `DecoderPlan.correct` returns. The codeword given for a failed word does not matter."""
    status = nonzero_rows(codewords ^ words).astype(np.uint8)
    if tied is not None:
        status[tied] = Status.AMBIGUOUS
    if failed is not None:
        status[failed] = Status.FAILED
        codewords = np.where(failed[:, None], words, codewords)
    return codewords, status


GENERATOR_BYTES = 3 * 64
"""The seed of one random generator is three rows of eight limbs."""

Corrupt = Callable[[Slots, int], Array]
"""It takes words and their length to the words or the levels that are received, and keeps its state
between calls."""


@dataclass(frozen=True, eq=False)
class ChannelPlan(ABC):
    kernel: ClassVar[str]
    """The name in csrc/channels/registry.h."""
    generators: ClassVar[int]
    """How many random generators it needs, with generator 0, which draws the messages."""

    @abstractmethod
    def start(self, seeds: Limbs, draw: Callable[[int], Array]) -> Corrupt:
        """The channel in NumPy. `seeds[i]` starts generator i, and `draw` takes bytes from
        generator 0."""

    def cost(self, bits: int) -> float:
        return 1 + bits / 8

    def shortest_word(self) -> int:
        """The kernel cannot act on fewer bits than this."""
        return 0


@dataclass(frozen=True, eq=False)
class SoftChannelPlan(ChannelPlan):
    """A channel that gives LLRs, and treats zeros and ones alike."""

    scales: LevelScales

    @abstractmethod
    def start_levels(self, seeds: Limbs) -> Callable[[int], Array]:
        """The channel in NumPy: a function that draws the int32 levels of so many zeros."""

    def start(self, seeds: Limbs, draw: Callable[[int], Array]) -> Corrupt:
        draw_levels = self.start_levels(seeds)

        def levels_of(words: Slots, bits: int) -> Array:
            levels = draw_levels(len(words) * bits).reshape(len(words), bits)
            return np.where(to_bits(words, bits), -levels, levels)

        return levels_of

    def cost(self, bits: int) -> float:
        return 1 + 2 * bits
