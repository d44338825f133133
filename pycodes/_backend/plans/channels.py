"""Channels, as the integers from which noise is drawn. docs/noise.md defines how."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..layout import Limbs

SEED_BYTES = 7 * 3 * 64
"""Seven generators, each three rows of eight limbs."""

GAP_BATCH = 128

NO_GAPS: Limbs = np.zeros((0, 256), np.uint64)


class BitLaw(NamedTuple):
    """A bit is set with chance digits / 2^depth, or else by the gaps; then inverted, if asked.

    `gaps` has an alias table for each base-256 digit of the gap between set bits, top digit first.
    A top digit of 255 means a long stretch with no set bit at its end.
    """

    digits: int = 0
    depth: int = 0
    inverted: bool = False
    gaps: Limbs = NO_GAPS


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
    start_bad: int
    """The chance of starting in the bad state, in units of 2^-63."""

    def cost(self, bits: int) -> float:
        return 1 + 4.0 * bits
