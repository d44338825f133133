"""Channels, as the integers from which noise is drawn. docs/noise.md defines how."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..layout import Limbs

GENERATORS = 9
SEED_BYTES = GENERATORS * 3 * 64
"""Each generator has three rows of eight limbs."""

BLOCK_BITS = 8192
MOST_DARTS = 2048


class DartLaw(NamedTuple):
    """A block of bits gets `least` darts, plus an outcome of the alias table, if there is one."""

    table: Limbs = np.zeros(0, np.uint64)
    least: int = 0


class BitLaw(NamedTuple):
    """A bit is set with chance digits / 2^depth, or else by a dart; then inverted, if asked.

    With depth zero, each dart toggles its bit.
    """

    digits: int = 0
    depth: int = 0
    inverted: bool = False
    darts: DartLaw = DartLaw()


FAIR_BITS = BitLaw(digits=1, depth=1)


@dataclass(frozen=True, eq=False)
class ChannelPlan:
    def cost(self, bits: int) -> float:
        return 1 + bits / 8


@dataclass(frozen=True, eq=False)
class Symmetric(ChannelPlan):
    flips: BitLaw


@dataclass(frozen=True, eq=False)
class FixedWeight(ChannelPlan):
    weight: int

    def cost(self, bits: int) -> float:
        return 1 + bits / 8 + 4 * self.weight


@dataclass(frozen=True, eq=False)
class Burst(ChannelPlan):
    good: BitLaw
    bad: BitLaw
    leave_good: Limbs
    leave_bad: Limbs
    """An alias table for each base-256 digit of the length of a stay, top digit first."""
    start_bad: int
    """The chance of starting in the bad state, in units of 2^-63."""

    def cost(self, bits: int) -> float:
        return 1 + 8.0 * bits
